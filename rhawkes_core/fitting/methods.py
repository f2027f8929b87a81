"""Which method can fit which model. All advice comes from here, so it cannot go in circles."""

from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError, one_of
from rhawkes_core.fitting.em.exact import VARIANTS
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.immigration.renewal import Renewal
from rhawkes_core.models.base import Model
from rhawkes_core.models.hawkes import Hawkes

METHODS = ("mle", *VARIANTS, "mcem")


def check_method(model: Model, data: Data, method: str) -> None:
    """Refuses a method that cannot fit this model, and names one that can if there is any."""
    obstacle = _obstacle(model, data, one_of(method, METHODS, "The fitting method"))
    if not obstacle:
        return
    for other in ("mle", "em", "mcem"):
        if not _obstacle(model, data, other):
            raise InputError(f'{obstacle} Use method="{other}".')
    own = "em" if model.smoothed else "mcem"
    causes = _obstacle(model, data, "mle"), _obstacle(model, data, own)
    raise InputError(
        f"{' '.join(causes)} So this combination is not supported. "
        "Take Smooth for a free-form rate, and visible immigrants with exponential burst delays."
    )


def _obstacle(model: Model, data: Data, method: str) -> str:
    """Why this method cannot fit the model; empty if it can."""
    immigrations = [stream.immigration for stream in model.streams]
    causes = [each.intractable for each in immigrations if each.intractable]
    bursts = any(each.has_bursts for each in immigrations)
    if model.smoothed and method in ("mle", "mcem"):
        return "A kernel-smoothed rate has no peak to climb."
    if causes and method != "mcem":
        return f"With {causes[0]} there is no exact likelihood."
    if method == "mcem" and not bursts:
        return "MCEM is for ShotNoise immigration."
    if method == "em-published" and bursts:
        return "The 2016 E step has no bursts."
    if method != "mle" and not isinstance(model, Hawkes):
        return "EM and MCEM are for a Hawkes model with one stream and no marks."
    if method != "mle" and model.streams[0].links[0].curve:
        return "EM has no M step for a branching ratio that changes."
    if method != "mle" and isinstance(immigrations[0], Renewal) and not model.steady:
        return "EM has no M step for a renewal law with a trend."
    if method != "mle" and data.shape != "events":
        return f"EM and MCEM are for one run of event times, and not for {data.shape}."
    if method == "mcem" and data.has_history:
        return "MCEM takes no history."
    if method != "mle" and data.has_history and immigrations[0] == Poisson(0.0):
        return "EM has to explain the history too, which a rate of 0 cannot."
    return ""
