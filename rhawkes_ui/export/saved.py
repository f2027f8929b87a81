"""Loading a model that the app has saved. Each kind has one place that can use it."""

from rhawkes_core import Counts, Covariates, InputError, MultiHawkes, SharedRatios, log_likelihood
from rhawkes_core.data.base import Data, Timed
from rhawkes_core.data.clock import SECONDS_PER_UNIT
from rhawkes_core.models.base import Model
from rhawkes_core.models.saving import LARGEST_FILE, from_json
from rhawkes_core.parameters import parts_of, stretched

LABEL = "Load a saved model (JSON)"
MEGABYTES = LARGEST_FILE // 10**6
HOMES = {
    "export": ("one stream of events", "Fit your data, under “Export”"),
    "causes": ("outside causes", "Fit your data, under “Over time” and then “Outside causes”"),
    "streams": ("several streams", "the Streams page, under “Fit data”"),
}


def home_of(model: Model) -> str:
    if isinstance(model, MultiHawkes):
        return "streams"
    return "causes" if parts_of(model, Covariates) else "export"


def model_for(place: str, content: bytes, data: Data) -> tuple[Model, str]:
    """The file's model in the data's unit of time, and a note if the units differed."""
    model, unit = from_json(content)
    if model.streams[0].links[0].curve:
        raise InputError("This model's branching ratio is a curve, which only Python can load.")
    if parts_of(model, SharedRatios):
        raise InputError("This model's streams share their ratios, which only Python can load.")
    if (home := home_of(model)) != place:
        what, where = HOMES[home]
        raise InputError(f"This file holds a model with {what}. Load it in {where}.")
    types = len(data.type_names) if isinstance(data, Timed | Counts) else 1
    if isinstance(model, MultiHawkes) and len(model.streams) != types:
        raise InputError(
            f"This model has {len(model.streams)} streams, but the data have "
            f"{types}. Choose the data that it was fitted to, or remove the model."
        )
    log_likelihood(model, data, of="marks")  # It refuses data that it has no form for.
    ours = data.clock.unit
    if unit == ours:
        return model, ""
    if unit in SECONDS_PER_UNIT and ours in SECONDS_PER_UNIT:
        factor = SECONDS_PER_UNIT[unit] / SECONDS_PER_UNIT[ours]
        return stretched(model, factor), f"The model was converted from {unit} to {ours}."
    return model, "The model and the data do not both state a unit of time. Check that they agree."
