"""Fit a model to events."""

from collections.abc import Iterable
from dataclasses import replace

from rhawkes_core.data.base import Data
from rhawkes_core.data.counts import Counts
from rhawkes_core.errors import InputError, one_of
from rhawkes_core.fitting.blocks import peaks_by_block, reachable_peaks
from rhawkes_core.fitting.climbing import Peak, climb, newton
from rhawkes_core.fitting.coordinates import fixed_paths
from rhawkes_core.fitting.counts import (
    check_not_empty,
    fit_counts,
    has_many_ratios,
    plain_peak,
)
from rhawkes_core.fitting.em.fits import fit_by_em, fit_by_mcem
from rhawkes_core.fitting.methods import check_method
from rhawkes_core.fitting.near_ties import near_tie_warnings
from rhawkes_core.fitting.objective import HOPELESS, Objective, objective_for, with_zeros_raised
from rhawkes_core.fitting.optimisers import DEFAULT, OPTIMISERS
from rhawkes_core.fitting.result import Fit
from rhawkes_core.fitting.row import has_rows
from rhawkes_core.fitting.spatial import peak_in_space
from rhawkes_core.fitting.streams.fit import fit_rows
from rhawkes_core.fitting.summary import summarise
from rhawkes_core.likelihood.shapes import form_for
from rhawkes_core.models.base import Model, timed
from rhawkes_core.models.fitted import takes_fit
from rhawkes_core.models.multi import MultiHawkes
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.notes import of_kind
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import altered, slots
from rhawkes_core.progress import Progress, portion, report
from rhawkes_core.seeds import Seed

MANY_PARAMETERS = 40
"""Beyond this many, a fit of several streams keeps to its quadratic intervals and normal law."""
_MAY_HAVE_TWO_PEAKS = 5000
"""With more events, two peaks are seldom within 2 of each other, and a search is slow."""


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
    if isinstance(model, MultiHawkes):
        model = model.for_data(events)
    check_method(model, events, method)
    one_of(optimizer, OPTIMISERS, "The optimizer")
    if model.smoothed:
        model = altered(model, immigration=model.initial_guess(events, 1.0).streams[0].immigration)
    held = fixed_paths(model, fixed)
    if not restarts and (method, optimizer) != ("mle", DEFAULT):
        raise InputError("restarts=False goes with the default method and optimizer only.")
    if isinstance(model, SpatialHawkes) and optimizer != DEFAULT:
        raise InputError("A model with places has a search of its own. Leave the optimizer out.")
    if method == "mcem":
        result = fit_by_mcem(objective_for(model, events, held), held, seed, progress)
    elif method != "mle":
        result = fit_by_em(objective_for(model, events, held), held, method, progress)
    else:
        result = _by_likelihood(model, events, held, optimizer, restarts, progress)
    report(progress, 1.0)
    return finished(result)


def reopened(model: Model, data: Data, fixed: Iterable[str]) -> Fit:
    """The fit that a saved model came from. Only a new search can show a second peak again."""
    result = fit(model, data, fixed=fixed, restarts=False)
    if data.size > _MAY_HAVE_TWO_PEAKS or isinstance(model, SpatialHawkes):
        return result
    searched = fit(model, data, fixed=fixed)
    is_same = abs(searched.log_likelihood - result.log_likelihood) < 0.01
    return result._warned(of_kind(searched.warnings, "second peak")) if is_same else result


def _by_likelihood(
    model: Model,
    data: Data,
    held: frozenset[str],
    optimizer: str,
    restarts: bool,
    progress: Progress,
) -> Fit:
    if isinstance(model, SpatialHawkes) and (restarts or model.background is None):
        objective, peak = peak_in_space(model, data, held, restarts, portion(progress, 0.0, 0.8))
        return summarise(objective, [peak], held, "mle")
    by_stream = data if isinstance(data, Counts) and data.type_names else None
    if by_stream:
        check_not_empty(model, by_stream, held)
    if not restarts:
        return _at_nearest_peak(objective_for(model, data, held), model, held)
    if by_stream:
        return fit_counts(model, by_stream, held, optimizer, progress)
    if _has_many_rows(model, data) and optimizer == DEFAULT:
        return fit_rows(with_zeros_raised(model, data, held), timed(model, data), held, progress)
    objective = objective_for(model, data, held)
    peaks = peaks_by_block(objective, optimizer, portion(progress, 0.0, 0.9))
    result = summarise(objective, peaks, held, "mle", polish=optimizer == DEFAULT)
    return result._warned(near_tie_warnings(objective, result))


def _has_many_rows(model: Model, data: Data) -> bool:
    is_timed = not data.bin_width and len(model.streams) > 1
    return is_timed and has_rows(model) and len(slots(model)) > MANY_PARAMETERS


def finished(result: Fit) -> Fit:
    model, ratio = result.model.after_fit(result.events), result._estimates.get("branching_ratio")
    warnings = model.mark_warnings(result.events, ratio.std_error if ratio else 0.0)
    return (result if model is result.model else replace(result, model=model))._warned(warnings)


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


def refit(
    model: Model, events: Data, fixed: Iterable[str] = (), curvature: Floats | None = None
) -> Model:
    """The nearest peak to `model`, with no errors: for data that are like its own.

    curvature: at the peak of those, which spares most of the steps.
    """
    if _has_many_rows(model, events):
        return fit(model, events, fixed=fixed).model
    objective = objective_for(model, events, fixed_paths(model, fixed))
    coordinates = objective.coordinates
    if len(coordinates.free) == 0:
        return model
    if events.bin_width and has_many_ratios(model):
        return plain_peak(objective, model)
    start = coordinates.point(coordinates.template)
    if curvature is not None and len(curvature) == len(start):
        peak = newton(objective, Peak(start, *objective(start)), curvature)
    else:
        peak = climb(objective, start)
    return coordinates.model(peak.point).after_fit(events)
