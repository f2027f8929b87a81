"""Does one stream really excite another?"""

from collections.abc import Collection
from itertools import permutations
from typing import NamedTuple

import pandas as pd

from rhawkes_core.data.base import Timed
from rhawkes_core.errors import InputError
from rhawkes_core.fitting import fit as fitting
from rhawkes_core.fitting.likelihood_ratio import boundary_p_value
from rhawkes_core.fitting.result import Fit, check_fit
from rhawkes_core.fitting.summary import idle_paths
from rhawkes_core.models.catalogue import delays, immigrations
from rhawkes_core.models.multi import MultiHawkes
from rhawkes_core.parameters import slots, with_values
from rhawkes_core.progress import Progress, each, portion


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

    References
    ----------
    Davies (1977).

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

    def test(pair: tuple[int, int]) -> tuple[int, int, float, float, float]:
        parent, child = pair
        link = model.streams[child].links[parent]
        without, statistic = with_values(model, {link.ratio_path: 0.0}), 0.0
        if link.ratio > 0:
            held = {*slots(model)} - model.blocks[child] | fit.fixed | {link.ratio_path}
            lost = fit.log_likelihood - fitting.fit(without, fit.events, fixed=held).log_likelihood
            statistic = max(2 * lost, 0.0)
        idle = len(idle_paths(without) - idle_paths(model))
        return (
            parent,
            child,
            link.ratio,
            statistic,
            boundary_p_value(statistic, idle, fit.events.size),
        )

    pairs = permutations(range(len(model.streams)), 2)
    free = [(k, m) for k, m in pairs if model.streams[m].links[k].ratio_path not in fit.fixed]
    columns = ["parent", "child", "estimate", "statistic", "p_value"]
    return pd.DataFrame(each(test, free, progress), columns=columns)


class StreamFits(NamedTuple):
    fits: dict[str, Fit]
    effects: dict[str, pd.DataFrame]


def fit_streams(events: Timed, kinds: Collection[str], progress: Progress = None) -> StreamFits:
    """For each kind of immigration, a fit with exponential delays and its cross-effects."""
    count, found, share = len(events.type_names), StreamFits({}, {}), 1 / len(kinds)
    for k, name in enumerate(kinds):
        model = MultiHawkes(
            (immigrations()[name],) * count,
            ((0.1,) * count,) * count,
            (delays()["exponential"],) * count,
        )
        start = model.initial_guess(events, events.time_scale)
        part = portion(progress, k * share, (k + 1) * share)
        found.fits[name] = fitting.fit(start, events, progress=portion(part, 0, 0.5))
        found.effects[name] = cross_effects(found.fits[name], progress=portion(part, 0.5, 1))
    return found
