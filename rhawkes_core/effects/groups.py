"""Is η the same in several groups, each of which has its own background and its own delay?

Groups share nothing but η, so the likelihood of a shared value is the sum of their profiles.
A drifting background passes for a larger η. So each profile is the highest of several, one for each
kind of background.
"""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from html import escape
from itertools import islice, product
from typing import Any

import numpy as np
import pandas as pd
from scipy import special

from rhawkes_core.curves.calendar import Calendar
from rhawkes_core.curves.smooth import growing_splines
from rhawkes_core.data.base import Data, check_data
from rhawkes_core.diagnostics.bands import NORMAL_95
from rhawkes_core.diagnostics.diagnose import LEVEL
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.distributions.weibull import Weibull
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.fit import fit
from rhawkes_core.fitting.objective import usual_allowance
from rhawkes_core.fitting.profile import Point, Profile
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.immigration.renewal import Renewal
from rhawkes_core.immigration.shot_noise import ShotNoise
from rhawkes_core.immigration.wandering import Wandering
from rhawkes_core.likelihood.shapes import form_for
from rhawkes_core.models.base import Model, check_model
from rhawkes_core.models.fitted import Fitted
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.effort import allowance
from rhawkes_core.parameters import altered, parts_of, slots
from rhawkes_core.progress import Progress, each, portion

MOST_GROUPS, FEWEST_EVENTS = 100, 20
_RATIO = "branching_ratio"
_FREE_PARAMETERS = 3
"""Those of a wandering rate. Each further one costs 1 in log-likelihood, as in AIC."""
_QUICKEST_DRIFT = 5
"""In mean gaps."""
_CLEAR = 3.0
"""The gain from which η is clearly above 0. It exceeds 1.92, since the delay is searched for."""
_LEEWAY = 3.0
"""The factor by which a delay may move along a profile. A far slower one could hide any η."""
_VAGUE = 0.6
"""An interval for η that is wider than this rules out almost nothing."""
_FAR = 4.0
"""In normal deviates. Beyond this a profile is continued as a parabola."""


@dataclass(frozen=True, eq=False, repr=False)
class GroupComparison:
    """The result of `compare_groups`.

    Attributes
    ----------
    table : a row per group: its events, η as estimate, lower_95 and upper_95, and its median_delay.
    p_value : of the likelihood-ratio test that all groups have one η.
    shared : the likeliest value of that one η.
    verdict : the result in a sentence.

    References
    ----------
    Wilks (1938).

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(0.2))
    >>> groups = {name: rh.simulate(model, 100, seed=k) for k, name in enumerate("ab")}
    >>> rh.compare_groups(model, groups).table.index.tolist()
    ['a', 'b']
    """

    table: pd.DataFrame = field(repr=False)
    p_value: float
    shared: float

    @property
    def differ(self) -> bool:
        return self.p_value < LEVEL

    @property
    def verdict(self) -> str:
        table, p = self.table, "p < 0.001" if self.p_value < 0.001 else f"p = {self.p_value:.2g}"
        widths = (table["upper_95"] - table["lower_95"]).sort_values()
        if not self.differ and widths.iloc[1] > _VAGUE:
            return f"The data cannot tell ({p}), as they say little of η for “{widths.index[-1]}”."
        if not self.differ:
            return f"η does not clearly differ ({p}). A shared value would be {self.shared:.2f}."
        low, high = table["upper_95"].idxmin(), table["lower_95"].idxmax()
        if low == high:
            low, high = table["estimate"].idxmin(), table["estimate"].idxmax()
        ends = (f"{table['estimate'][name]:.2f} for “{name}”" for name in (high, low))
        return f"η differs ({p}): it is {', but '.join(ends)}."

    def __repr__(self) -> str:
        return f"{self.table.to_string(float_format='{:.3f}'.format)}\n{self.verdict}"

    def _repr_html_(self) -> str:
        return f"<p>{escape(self.verdict)}</p>{self.table.to_html(float_format='{:.3f}'.format)}"


def compare_groups(
    model: Model | Fitted, groups: Mapping[Any, Data], *, progress: Progress = None
) -> GroupComparison:
    """Estimate η in each group, and test whether it is the same in all.

    Each group has its own background and its own delay. Besides the model's background, one that
    wanders, a smooth one, bursts and uneven gaps are tried, so that none passes for a larger η.

    Parameters
    ----------
    model : a Hawkes or MarkedHawkes model, or a Fit of one. It only names the families.
    groups : from each group's name to its Events, Sequences or Counts. For two periods of one
        record, take `events.between(start, end, history=500)`.
    progress : called with the share of the work done, from 0 to 1.

    Returns
    -------
    GroupComparison

    References
    ----------
    Wheatley, Filimonov and Sornette (2016) show how a changing rate passes for self-excitation.

    Examples
    --------
    >>> calm, lively = (rh.Hawkes(rh.Poisson(1), x, rh.Exponential(0.2)) for x in (0.2, 0.7))
    >>> a, b = rh.simulate(calm, 300, seed=1), rh.simulate(lively, 300, seed=2)
    >>> rh.compare_groups(calm, {"north": a, "south": b}).p_value < 0.001
    True
    """
    family = _checked(model.model if isinstance(model, Fitted) else model, groups)
    first = each(partial(_peaks, family), list(groups.items()), portion(progress, 0.0, 0.3))
    bests = [max(peaks, key=lambda peak: peak.score) for peaks in first]
    clearest = bests[int(np.argmax([_gain(peaks) for peaks in first]))].model.delay
    ratios = np.linspace(0, 2 + 2 * max(peak.model.branching_ratio for peak in bests), 20_001)
    profiles = each(partial(_profile, ratios, clearest), first, portion(progress, 0.3, 1.0))
    rows, falls = zip(*profiles, strict=True)
    total = np.sum(falls, axis=0)
    return GroupComparison(
        pd.DataFrame(list(rows), pd.Index(list(groups), name="group", tupleize_cols=False)),
        float(special.chdtrc(len(groups) - 1, 2 * total.min())),
        float(ratios[total.argmin()]),
    )


def _checked(model: Model, groups: Mapping[Any, Data]) -> OneStream:
    check_model(model)
    if not isinstance(family := model.in_time, OneStream) or family.ratio_curve or family.smoothed:
        raise InputError(
            "Groups are compared by one η each, so give a Hawkes or MarkedHawkes model whose "
            "branching ratio is a number, and whose rate is not kernel-smoothed."
        )
    if not isinstance(groups, Mapping) or not groups:
        raise InputError('Give the groups as a dictionary, such as {"north": a, "south": b}.')
    if len(groups) == 1:
        raise InputError(f"“{next(iter(groups))}” is the only group. Add one to compare it with.")
    if len(groups) > MOST_GROUPS:
        names = list(groups)
        raise InputError(
            f"There are {len(names):,} groups, from “{names[0]}” to “{names[-1]}”, but at most "
            f"{MOST_GROUPS} can each have their own η. Join them into a few Sequences."
        )
    for name, data in groups.items():
        try:
            check_data(data)
            form_for(family, data)
        except InputError as error:
            raise InputError(f"Group “{name}”: {error}") from None
        if data.count < FEWEST_EVENTS:
            count = f"only {data.count}" if data.count else "no"
            raise InputError(
                f"Group “{name}” has {count} event{'s' * (data.count != 1)}, and its own η takes "
                f"at least {FEWEST_EVENTS}. Leave it out, or join it to another."
            )
    return family


class _Peak(Profile[OneStream]):
    """One group on one kind of background, with its profile along η."""

    def __init__(self, data: Data, *starts: OneStream, near: Distribution | None = None) -> None:
        self.data, self.within = data, {}
        if isinstance(starts[0].immigration, Wandering):
            self.within["immigration.memory"] = _QUICKEST_DRIFT * data.time_scale, math.inf
        for path, (value, description) in slots(near or starts[0].delay).items():
            if description.time_power and description.fitted:
                longest = data.exposure / 10  # A slower delay would only stand in for a trend.
                ends = (value / _LEEWAY, value * _LEEWAY) if near else (0.0, longest)
                self.within[f"delay.{path}"] = ends
        self.top, self.model = max((self.refit(x, ()) for x in starts), key=lambda x: x[0])
        self.score = self.top - max(len(slots(self.model.immigration)) - _FREE_PARAMETERS, 0)

    def refit(self, model: OneStream, fixed: Iterable[str]) -> tuple[float, OneStream]:
        with allowance(2 * usual_allowance(self.data), least_gain=0.002):
            return super().refit(model, fixed)

    def held_at(self, model: OneStream, position: float) -> tuple[OneStream, Collection[str]]:
        factor = max(1 - position, 0.1) / max(1 - model.branching_ratio, 0.1)
        as_many = model.immigration.scaled(factor)
        if isinstance(as_many, Wandering) and as_many.spread < 0.15:  # A climb cannot revive that.
            as_many = _wandering(as_many.level, self.data)
        return altered(model, branching_ratio=position, immigration=as_many), [_RATIO]

    def stepped(self, position: float, step: float) -> float:
        return max(position + step, 0.0)

    def next_step(self, last: float, left: float) -> float:
        return 1.5 * last

    def heights(self, ratios: Floats) -> Floats:
        """The score at each of these values of η. Its signed root is nearly a straight line."""
        peak = Point(self.model.branching_ratio, 0.0, self.model)
        roots = {peak.position: 0.0}
        for side in (-1, 1):
            walk = self.walk(peak, side * 1.2 / math.sqrt(self.data.count), _FAR)
            for point in islice(walk, 12 if side > 0 or peak.position else 0):
                roots[point.position] = side * point.deviate
                if not 0 < point.position < ratios[-1]:
                    break
        x, y = np.array(sorted(roots.items())).T
        slopes = np.maximum(np.diff(y) / np.diff(x), 0.0)
        beyond = slopes[0] * np.minimum(ratios - x[0], 0) + slopes[-1] * (ratios - x[-1]).clip(0)
        return self.score - (np.interp(ratios, x, y) + beyond) ** 2 / 2


def _wandering(level: float, data: Data) -> Wandering:
    return Wandering(level, 0.4, 3 * _QUICKEST_DRIFT * data.time_scale)


def _peaks(family: OneStream, group: tuple[Any, Data]) -> list[_Peak]:
    """On the model's own background, and then on each other kind that could pass for offspring."""
    name, data = group
    for calendar in parts_of(family.immigration, Calendar).values():  # A fit leaves its factors be.
        family = altered(
            family, immigration=family.immigration.with_curve(calendar.recounted(data))
        )
    try:
        plain = fit(family.initial_guess(data, data.time_scale), data).model
    except InputError as error:
        raise InputError(f"Group “{name}”: {error}") from None
    assert isinstance(plain, OneStream)
    # If the plain fit has taken drift for slow offspring, a quick delay finds the true ones.
    delays = plain.delay, plain.initial_guess(data, data.time_scale / 3).delay

    def on(background: Any) -> _Peak:
        start = altered(plain, immigration=background, branching_ratio=0.4)
        return _Peak(data, *(altered(start, delay=delay) for delay in delays))

    wandering = _wandering(0.6 / data.mean_gap, data)
    smooth = [on(Poisson(curve.scaled(0.6))) for curve, _ in growing_splines(data)[:3]]
    others = [on(wandering), max(smooth, key=lambda x: x.score)]
    bursts = ShotNoise(0.3 / data.mean_gap, 1.0, Exponential(3 * data.time_scale))
    uneven = Renewal(Weibull(0.8, 1.5 * data.mean_gap))
    kinds = [] if data.bin_width else [bursts, uneven]
    others += [on(kind) for kind in kinds if kind.variant != plain.immigration.variant]
    return [_Peak(data, plain), *others]


def _near_the_best(peaks: list[_Peak]) -> list[_Peak]:
    """The best comes first. Starts that have led to the same peak count once."""
    distinct = {round(x.score, 2): x for x in sorted(peaks, key=lambda x: -x.score)}
    return [x for score, x in distinct.items() if score > max(distinct) - _FAR**2 / 2]


def _gain(peaks: list[_Peak]) -> float:
    """What the best of them gains by having offspring at all."""
    without = max(x.score - x.at(0.0, x.model).deviate ** 2 / 2 for x in _near_the_best(peaks))
    return max(x.score for x in peaks) - without


def _delays(found: list[_Peak], clearest: Distribution) -> list[Distribution]:
    """Offspring may be as in the clearest group, or so slow that they have passed for drift."""
    plain, best = found[0], max(found, key=lambda peak: peak.score)
    slow = plain.model.initial_guess(plain.data, plain.data.time_scale).delay
    kept = [slow]
    for delay in (best.model.delay, plain.model.delay, clearest):
        is_new = all(abs(math.log(delay.median / x.median)) > math.log(_LEEWAY) / 2 for x in kept)
        if is_new and delay.median < plain.data.exposure:
            kept.append(delay)
    return kept


def _profile(ratios: Floats, clearest: Distribution, found: list[_Peak]) -> tuple[dict, Floats]:
    """The group's row of the table, and how far its score has fallen at each of the ratios."""
    starts = product(_near_the_best(found), _delays(found, clearest))
    near = _near_the_best([_Peak(x.data, altered(x.model, delay=y), near=y) for x, y in starts])
    best = near[0]
    falls = best.score - np.max([peak.heights(ratios) for peak in near], axis=0)
    if falls[0] < _CLEAR:  # Then neither the interval nor the test may rule out 0.
        falls[ratios < best.model.branching_ratio] *= NORMAL_95**2 / 2 / _CLEAR
    inside = np.append(ratios[:-1], math.inf)[falls <= NORMAL_95**2 / 2]
    row = {
        "events": best.data.count,
        "estimate": best.model.branching_ratio,
        "lower_95": inside[0],
        "upper_95": inside[-1],
        "median_delay": best.model.delay.median,
    }
    return row, falls
