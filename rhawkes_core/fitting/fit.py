"""Fit a model to events."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from typing import cast

from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError, one_of
from rhawkes_core.fitting.coordinates import Coordinates, Limits, fixed_paths
from rhawkes_core.fitting.em.fits import fit_by_em, fit_by_mcem
from rhawkes_core.fitting.methods import check_method
from rhawkes_core.fitting.near_ties import near_tie_warnings
from rhawkes_core.fitting.objective import HOPELESS, Objective
from rhawkes_core.fitting.optimisers import DEFAULT, OPTIMISERS
from rhawkes_core.fitting.result import MANY_PARAMETERS, Fit
from rhawkes_core.fitting.search import Peak, climb, distinct, find_peaks, newton, starts
from rhawkes_core.fitting.spatial import peak_in_space
from rhawkes_core.fitting.streams.fit import at_peaks, check_stream, fit_rows
from rhawkes_core.fitting.streams.row import has_rows
from rhawkes_core.fitting.summary import idle_paths, summarise
from rhawkes_core.likelihood.shapes import form_for
from rhawkes_core.models.base import MARKS, Model, timed
from rhawkes_core.models.fitted import takes_fit
from rhawkes_core.models.multi import MultiHawkes
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import altered, slots, with_values
from rhawkes_core.progress import Progress, each, portion, report
from rhawkes_core.seeds import Seed


@takes_fit(lambda fit, _: {"fixed": fit.fixed})
def fit(
    model: Model,
    events: Data,
    method: str = "mle",
    fixed: Iterable[str] = (),
    *,
    optimizer: str = DEFAULT,
    restarts: bool = True,
    seed: Seed = 0,
    progress: Progress = None,
) -> Fit:
    """Estimate the parameters.

    Parameters
    ----------
    model : names the families, and is one start of several.
    events : Events, Sequences or Counts.
        A Fit can stand for the model, and the events are then its own unless others are given.
    method : "mle" maximises the likelihood directly. For one run of event times, "em" and "em-semi"
        reach the same peak by EM, with the parents or only the immigrant labels as missing data.
        "em-published" is the biased EM of 2016, for comparison only. "mcem" is Monte Carlo EM for
        ShotNoise, from the given model alone; it needs no likelihood.
    fixed : parameters to hold at the model's values, named as in `Fit.table()`. Any unambiguous
        part of a name will do, such as "shape", and "delay" holds the whole delay law.
    optimizer : for "mle": "l-bfgs-b", "newton" or "nelder-mead".
    restarts : for "mle". False climbs from the given model alone, and leaves one that is already
        at a peak where it is. That repeats an earlier fit, even if there are other peaks.
    seed : for "mcem".
    progress : called with the share of the work done, from 0 to 1.

    Returns
    -------
    Fit

    References
    ----------
    Stindl (2019), chapters 3 and 4; Wheatley, Filimonov and Sornette (2016) for EM.

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> events = rh.simulate(model, 200, seed=1)
    >>> result = rh.fit(model, events, fixed=["delay"])
    >>> result.converged, result.model.delay
    (True, Exponential(mean=1.0))
    """
    form_for(model, events)
    check_method(model, events, method)
    one_of(optimizer, OPTIMISERS, "The optimizer")
    if model.smoothed:
        model = altered(model, immigration=model.initial_guess(events, 1.0).streams[0].immigration)
    held = fixed_paths(model, fixed)
    if not restarts and (method, optimizer) != ("mle", DEFAULT):
        raise InputError("restarts=False goes with the default method and optimizer only.")
    if isinstance(model, SpatialHawkes) and optimizer != DEFAULT:
        raise InputError("A model with places has a search of its own. Leave the optimizer out.")
    many = has_rows(model) and len(slots(model)) > MANY_PARAMETERS
    if many and optimizer == DEFAULT and restarts:
        start = cast(MultiHawkes, _switched_on(model, events, held))
        result = fit_rows(start, timed(model, events), held, progress)
        report(progress, 1.0)
        return result
    objective = objective_for(model, events, held)
    if isinstance(model, SpatialHawkes) and (restarts or model.background is None):
        result = fit_in_space(model, events, held, progress, restarts)
    elif not restarts:
        result = _at_nearest_peak(objective, model, held)
    elif method == "mle":
        search = _peaks if len(model.blocks) == 1 else _peaks_by_block
        peaks = search(objective, optimizer, portion(progress, 0.0, 0.9))
        result = summarise(objective, peaks, held, method, polish=optimizer == DEFAULT)
        result = replace(result, warnings=(*result.warnings, *near_tie_warnings(objective, result)))
    elif method == "mcem":
        result = fit_by_mcem(objective, held, seed, progress)
    else:
        result = fit_by_em(objective, held, method, progress)
    report(progress, 1.0)
    return finished(result)


def fit_in_space(
    model: SpatialHawkes, events: Data, held: frozenset[str], progress: Progress, restarts: bool
) -> Fit:
    objective_of = partial(objective_for, events=events, fixed=held)
    objective, peak = peak_in_space(model, objective_of, portion(progress, 0.0, 0.8), restarts)
    return summarise(objective, [peak], held, "mle")


def finished(result: Fit) -> Fit:
    model, ratio = result.model.after_fit(result.events), result._estimates.get("branching_ratio")
    warnings = model.mark_warnings(result.events, ratio.std_error if ratio else 0.0)
    return replace(result, model=model, warnings=(*result.warnings, *warnings))


def _at_nearest_peak(objective: Objective, model: Model, held: frozenset[str]) -> Fit:
    """On a flat ridge, further steps would gain nothing and yet change the estimates."""
    coordinates = objective.coordinates
    point = coordinates.point(model)
    given = Peak(point, *objective(point))
    if given.cost < HOPELESS:
        result = summarise(objective, [given], held, "mle", polish=False)
        if result.converged:
            return result
    start = coordinates.point(coordinates.template)
    return summarise(objective, reachable_peaks(objective, [start]), held, "mle")


def _peaks(objective: Objective, optimizer: str, progress: Progress) -> list[Peak]:
    points = starts(objective.coordinates, objective.data)
    return reachable_peaks(objective, points, optimizer, progress)


def reachable_peaks(
    objective: Objective, points: list[Floats], optimizer: str = DEFAULT, progress: Progress = None
) -> list[Peak]:
    """Highest first. It raises if the data are impossible from every one of these starts."""
    if len(objective.coordinates.free) == 0:
        peaks = [Peak(points[0], *objective(points[0]))]
    elif optimizer == DEFAULT:
        peaks = find_peaks(objective, points, progress)
    else:
        peaks = distinct(each(partial(OPTIMISERS[optimizer], objective), points, progress))
    linear = objective.coordinates.template.has_parents  # Otherwise the search saw a softer cost.
    if (peaks[0].cost if linear else objective.cost(peaks[0].point)) >= HOPELESS:
        raise objective.refusal or InputError(
            "The data are all but impossible under this model from every start. "
            "Free the fixed parameters, or choose another family."
        )
    return peaks


def _peaks_by_block(objective: Objective, optimizer: str, progress: Progress) -> list[Peak]:
    """Each term of the likelihood has its own parameters and peaks, so it is searched alone."""
    whole, events = objective.coordinates, objective.data
    model, moving = (
        whole.template,
        {path for path, moves in zip(whole.paths, whole.moves, strict=True) if moves},
    )
    blocks = {term: block & moving for term, block in model.blocks.items() if block & moving}
    if has_rows(model) and optimizer == DEFAULT:
        held = frozenset(whole.paths) - moving
        model, blocks = at_peaks(cast(MultiHawkes, model), timed(model, events), held, progress), {}
    for done, (term, block) in enumerate(blocks.items()):
        alone = Objective(
            Coordinates(model, frozenset(whole.paths) - block, events), events, [term]
        )
        if term != MARKS:
            data = timed(model, events)
            check_stream(data, term, len(model.members(data, term)), len(block))
        share = portion(progress, done / len(blocks), (done + 1) / len(blocks))
        model = alone.coordinates.model(_peaks(alone, optimizer, share)[0].point)
    point = whole.point(model)
    if "impact.slope" in moving and len(model.streams) > 1:  # The streams share it.
        return [climb(objective, point)]
    return [Peak(point, *objective(point))]


def refit(
    model: Model, events: Data, fixed: Iterable[str] = (), curvature: Floats | None = None
) -> Model:
    """The nearest peak to `model`, with no errors: for data that are like its own.

    curvature: at the peak of those, which spares most of the steps.
    """
    if has_rows(model) and len(slots(model)) > MANY_PARAMETERS:
        return fit(model, events, fixed=fixed).model
    objective = objective_for(model, events, fixed_paths(model, fixed))
    coordinates = objective.coordinates
    if len(coordinates.free) == 0:
        return model
    start = coordinates.point(coordinates.template)
    if curvature is not None and len(curvature) == len(start):
        peak = newton(objective, Peak(start, *objective(start)), curvature)
    else:
        peak = climb(objective, start)
    return coordinates.model(peak.point).after_fit(events)


def _switched_on(model: Model, events: Data, fixed: frozenset[str]) -> Model:
    ratios = {link.ratio_path for stream in model.streams for link in stream.links}
    switched_on = {
        path: 0.1 * description.unit(events.mean_gap, events.end)
        for path, (value, description) in slots(model).items()
        if value == 0 and (description.can_be_zero or path in ratios) and path not in fixed
    }
    return with_values(model, switched_on)


def objective_for(
    model: Model, events: Data, fixed: frozenset[str], within: Limits | None = None
) -> Objective:
    """What to minimise. A delay counts as a parameter unless its ratio is fixed at 0."""
    model = _switched_on(model, events, fixed).before_fit(events)
    coordinates = Coordinates(model, fixed | idle_paths(model), events, within)
    objective = Objective(coordinates, events)
    needed = max(len(coordinates.free), 1)
    if events.size < needed:
        raise InputError(
            f"There are not enough events: this model needs at least {needed} after the start of "
            f"the window{', in as many bins' if events.bin_width else ''}, and there are "
            f"{events.size}. "
            "Use more data or a simpler model."
        )
    return objective
