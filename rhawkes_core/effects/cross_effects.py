"""Does one stream really excite another?"""

from itertools import permutations
from typing import cast

import pandas as pd

from rhawkes_core.curves.sinusoid import Sinusoid
from rhawkes_core.data.base import Timed
from rhawkes_core.data.clock import CYCLES
from rhawkes_core.data.counts import Counts
from rhawkes_core.diagnostics.lead import lead_in_bins, lead_q_values, on_one_line
from rhawkes_core.errors import InputError, finite_number
from rhawkes_core.fitting import fit as fitting
from rhawkes_core.fitting.coordinates import idle_paths
from rhawkes_core.fitting.likelihood_ratio import boundary_p_value
from rhawkes_core.fitting.result import Fit, check_fit
from rhawkes_core.fitting.row import check_stream, has_rows
from rhawkes_core.fitting.streams.effects import losses
from rhawkes_core.likelihood.shapes import log_likelihood
from rhawkes_core.models.catalogue import delays, immigrations
from rhawkes_core.models.marks import ExponentialImpact
from rhawkes_core.models.multi import MultiHawkes, SharedRatios
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import stats
from rhawkes_core.parameters import altered, parts_of, slots, with_values
from rhawkes_core.progress import Progress, each, portion

_FEWEST_WEEKS, _FEWEST_YEARS = 3, 1.9
_OWN_CURVES = 6
"""Counts of more streams than this share the shape of their background."""
Streamed = Timed | Counts


def cross_effects(fit: Fit, *, progress: Progress = None) -> pd.DataFrame:
    """Test, for each free ratio between two streams, whether it is 0.

    Parameters
    ----------
    fit : of a MultiHawkes.
    progress : called with the share of the work done, from 0 to 1.

    Returns
    -------
    A row per pair: parent, child, estimate, and the statistic and p_value of the likelihood-ratio
    test. The p-value allows for 0 being on the boundary, and for a delay that then has no meaning.
    Keeping the pairs whose q_value is below 0.05 makes about 5% of them false, at most, if the
    model is right. A rate that rises and falls in both streams also gives a small q_value, but not
    a small lead_q_value, which tests whether the parent's events tend to come first by more
    than any cycles in the two streams explain.

    References
    ----------
    Davies (1977); Benjamini and Hochberg (1995) for the q-values.

    Examples
    --------
    >>> delays = [rh.Exponential(1)] * 2
    >>> pair = rh.MultiHawkes([rh.Poisson(1)] * 2, [[0.2, 0], [0.5, 0.2]], delays)
    >>> effects = rh.cross_effects(rh.fit(pair, rh.simulate(pair, 300, seed=1)))
    >>> (effects["p_value"] < 0.01).tolist()
    [True, False]
    """
    check_fit(fit)
    model = fit.model
    if len(model.streams) < 2:
        raise InputError("Cross-effects need a fit of several streams. Fit a MultiHawkes.")
    if "branching.neighbour" in slots(model):
        raise InputError(
            "These streams share one cross-effect. Its interval is in the fit's table."
        )

    data, rows = fit.events, []
    by_rows = not data.bin_width and has_rows(model)
    for parent, child, statistic, idle in sorted(
        (losses if by_rows else _refitted_losses)(fit, progress)
    ):
        ratio = model.streams[child].links[parent].ratio
        rows.append((parent, child, ratio, statistic, boundary_p_value(statistic, idle, data.size)))
    table = pd.DataFrame(rows, columns=["parent", "child", "estimate", "statistic", "p_value"])
    return table.assign(
        q_value=stats.false_discovery_control(table["p_value"]) if rows else [],
        lead_q_value=_lead_q_values(fit, [row[:2] for row in rows]) if rows else [],
    )


def _lead_q_values(fit: Fit, pairs: list[tuple[int, int]]) -> Floats:
    data, streams = fit.events, fit.model.streams
    links = [(k, m, streams[m].links[k]) for k, m in pairs]
    if isinstance(data, Counts):
        found = [lead_in_bins(data, k, m, x.delay.median) if x.ratio else 1.0 for k, m, x in links]
        return stats.false_discovery_control(found)
    times = on_one_line(cast(Timed, data), len(streams))
    return lead_q_values([(times[k], times[m], 2 * x.delay.median) for k, m, x in links])


def _refitted_losses(fit: Fit, progress: Progress) -> list[tuple[int, int, float, int]]:
    model, blocks = fit.model, fit.model.blocks
    # An impact or a scatter belongs to every stream, so without this ratio all of them may move.
    shared = "impact.slope" in slots(model).keys() - fit.fixed or fit.events.bin_width

    def test(pair: tuple[int, int]) -> tuple[int, int, float, int]:
        parent, child = pair
        link = model.streams[child].links[parent]
        without, lost = with_values(model, {link.ratio_path: 0.0}), 0.0
        held = fit.fixed | {link.ratio_path}
        if fit.events.bin_width:  # The other streams' ratios would hardly move.
            held |= {x for x in slots(model).keys() - blocks[child] if x.startswith("branching")}
        if link.ratio > 0 and shared:
            lost = fit.log_likelihood - log_likelihood(
                fitting.refit(without, fit.events, held), fit.events
            )
        elif link.ratio > 0:
            held |= slots(model).keys() - blocks[child]
            lost = fit.log_likelihood - fitting.fit(without, fit.events, fixed=held).log_likelihood
        return parent, child, max(2 * lost, 0.0), len(idle_paths(without) - idle_paths(model))

    pairs = permutations(range(len(model.streams)), 2)
    free = [(k, m) for k, m in pairs if model.streams[m].links[k].ratio_path not in fit.fixed]
    return each(test, free, progress)


def keep_effects(
    fit: Fit, effects: pd.DataFrame | None = None, fdr: float = 0.05, *, progress: Progress = None
) -> Fit:
    """Fit again, with the cross-effects that may be noise held at 0.

    No ratio can be below 0, so noise only ever adds to the spectral radius. This takes it out, but
    also any real effect that is too weak to show, so the radius may then be too low. The
    new intervals do not allow for the choice of what to keep.

    Parameters
    ----------
    fit : of a MultiHawkes.
    effects : its `cross_effects`, if they are at hand.
    fdr : the false discovery rate: pairs with a larger q_value are dropped.
    progress : called with the share of the work done, from 0 to 1.

    Returns
    -------
    Fit

    References
    ----------
    Benjamini and Hochberg (1995).

    Examples
    --------
    >>> delays = [rh.Exponential(1)] * 2
    >>> pair = rh.MultiHawkes([rh.Poisson(1)] * 2, [[0.2, 0], [0.5, 0.2]], delays)
    >>> rh.keep_effects(rh.fit(pair, rh.simulate(pair, 300, seed=1))).fixed
    frozenset({'branching[0][1]'})
    """
    check_fit(fit)
    if not 0 < finite_number(fdr, "`fdr`") < 1:
        raise InputError(f"`fdr` is a share between 0 and 1, such as 0.05, but it is {fdr:g}.")
    if effects is None:
        effects = cross_effects(fit, progress=portion(progress, 0.0, 0.6))
    if not isinstance(effects, pd.DataFrame) or not {"parent", "child", "q_value"} <= set(effects):
        raise InputError("`effects` must be the table that cross_effects gives. Or leave it out.")
    noise = effects.loc[effects["q_value"] > fdr, ["child", "parent"]].to_numpy()
    dropped = {f"branching[{child}][{parent}]": 0.0 for child, parent in noise}
    start, held = with_values(fit.model, dropped), [*fit.fixed, *dropped]
    return fitting.fit(start, fit.events, fixed=held, progress=portion(progress, 0.6, 1.0))


def calendar_backgrounds(events: Streamed) -> list[str]:
    """The backgrounds that follow the clock or the week, if these events could show them."""
    if isinstance(events, Counts):
        year = _year(events)
        has_years = 0 < 3.9 * events.width <= year <= events.end / _FEWEST_YEARS
        return ["poisson-sinusoid"] * has_years + ["poisson-weekly"] * bool(events.weekly_cycle)
    if events.shape == "sequences":  # A session's clock starts when it opens.
        return ["poisson-smooth"]
    has_weeks = events.clock.dated and events.end >= _FEWEST_WEEKS * 7 * (events.clock.day or 0)
    return ["poisson-periodic"] * bool(events.daily_cycle) + ["poisson-weekly"] * has_weeks


def _year(data: Counts) -> float:
    return CYCLES["year"] * (data.clock.day or 0.0)


def starting_model(events: Streamed, immigration: str, delay: str) -> MultiHawkes:
    """With these families for every stream, and with the marks if there are any."""
    count, part = len(events.type_names), immigrations()[immigration]
    ratios = ((0.1,) * count,) * count
    if isinstance(events, Counts):  # With one delay for all, since bins say little about it.
        model = MultiHawkes(
            part if count > _OWN_CURVES else (part,) * count, ratios, delays()[delay]
        )
        model = model.initial_guess(events, events.width)
        return with_values(model, dict.fromkeys(_seasons(model, events), _year(events)))
    model = MultiHawkes(
        (part,) * count,
        ratios,
        (delays()[delay],) * count,
        impact=None if events.marks is None else ExponentialImpact(1.0),
    )
    return model.initial_guess(events, events.time_scale)


def _seasons(model: MultiHawkes, data: Streamed) -> list[str]:
    """The periods that are held at a year."""
    return [f"{path}.period" for path in parts_of(model, Sinusoid) if data.bin_width]


def with_shared_effects(fit: Fit, progress: Progress = None) -> Fit:
    """With one ratio within all streams, and one between them. Sparse counts forecast better so."""
    everyone = ((1.0,) * len(fit.model.streams),) * len(fit.model.streams)
    model = altered(fit.model, branching=SharedRatios(0.5, 0.01, everyone))
    held = [path for path in fit.fixed if not path.startswith("branching")]
    return fitting.fit(model, fit.events, fixed=held, progress=progress)


def check_streams(events: Timed) -> None:
    """Refuses a type with too few events for even the plainest model."""
    model = starting_model(events, "poisson", "exponential")
    for stream in range(len(model.streams)):
        check_stream(events, stream, len(model.members(events, stream)), len(model.blocks[stream]))


def fit_streams(events: Streamed, immigration: str, delay: str, progress: Progress = None) -> Fit:
    model = starting_model(events, immigration, delay)
    return fitting.fit(model, events, fixed=_seasons(model, events), progress=progress)
