"""The share of triggered events that the data allow, whichever plausible background is right.

Slow offspring can imitate a moving rate, and a rate that moves quickly can imitate offspring. So
where a model has both, each is kept to its own side of the mean gap.
"""

import math
from abc import abstractmethod
from collections.abc import Collection, Iterable
from contextlib import AbstractContextManager, suppress
from typing import NamedTuple, cast

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.objective import usual_allowance
from rhawkes_core.fitting.profile import Point, Profile
from rhawkes_core.immigration.modulated import Modulated
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.likelihood.decluster import offspring_share
from rhawkes_core.models.hawkes import Hawkes, OneStream
from rhawkes_core.numerics.effort import allowance
from rhawkes_core.parameters import altered, slots, with_values
from rhawkes_core.verdict.entries import Entry

STRONG = 6
"""A lead in BIC that counts as strong evidence (Kass and Raftery 1995)."""
CLEAR = 4
"""The least lead for a yes. The wrong one of two laws gets it under 1 time in 40 (Royall 2000)."""
SLOWEST_DELAY = 3
"""In mean gaps."""
_DROP = 3.0
"""In log-likelihood. It is more than the usual 1.92, since the delay is searched for too."""
DEVIATES = math.sqrt(2 * _DROP)
_RATIO = "branching_ratio"
_ALL = 0.995
"""A share above which the background is as good as gone."""


class Allowed(NamedTuple):
    """needs_quick: whether even a moving background needs offspring within the slowest delay."""

    low: float
    high: float
    needs_quick: bool


def allowed_shares(entries: Iterable[Entry], steady_for: float = 0.0) -> Allowed:
    """steady_for: the background is known to take at least this long to change."""
    ranked = sorted((x for x in entries if x.fit.model.has_parents), key=lambda x: x.bic)
    if not ranked:
        return Allowed(0.0, 1.0, False)
    best, data, quick = ranked[0], ranked[0].fit.events, False
    near = [
        (each.bic - best.bic, _own_range(each)) for each in ranked if each.bic < best.bic + STRONG
    ]
    lows = [min(shares) for behind, shares in near if behind < CLEAR]
    highs = [max(shares) for _, shares in near]
    with suppress(InputError), _enough(data):
        if isinstance(best.fit.model, Hawkes) and not best.candidate.has_offspring:
            highs.append(_Limited(best.fit.model, data).highest())
        moving = [each for each in ranked if _moves(each)]
        mixed = [each for each in moving if each.candidate.has_offspring]
        # Once the background is known to be slow, every kind of slow one has to be allowed for.
        for both in mixed if steady_for else mixed[:1]:
            profile = _Limited(cast(Hawkes, both.fit.model), data, steady_for)
            gain, is_first = profile.top - _without_offspring(both, moving), both is mixed[0]
            is_quick = profile.peak.delay.expectation < 0.99 * SLOWEST_DELAY * data.mean_gap
            quick |= is_first and is_quick and gain > _DROP
            if (
                profile.top > best.scored.log_likelihood - _DROP
                or (is_first and moving[0].bic < best.bic + STRONG)
                or best.failed_tests  # A model that does not fit cannot rule another out.
            ):
                # The usual drop, but one that stops short of the fit without offspring.
                drop = max(min(_DROP, 0.8 * gain) if steady_for else 0.0, CLEAR / 2)
                lows.append(
                    profile.end(profile.peak, -1, math.sqrt(2 * drop)) if gain > drop else 0
                )
                highs.append(profile.highest())
    low, high = np.clip([min(lows), max(highs)], 0.0, 1.0).tolist()
    # Even under the true model, which events are offspring is left to chance.
    below, above = (2 * math.sqrt(x * (1 - x) / max(data.count, 1)) for x in (low, high))
    return Allowed(max(low - below, low / 2), min(high + above, 1.0), quick)


def _without_offspring(entry: Entry, others: list[Entry]) -> float:
    """The log-likelihood of the same kind of background alone."""
    twins = [x for x in others if x.background.variant == entry.background.variant]
    found = [x.scored.log_likelihood for x in twins if not x.candidate.has_offspring]
    return max(found, default=math.inf)


def _moves(entry: Entry) -> bool:
    model = entry.fit.model
    return (
        isinstance(model, Hawkes)
        and isinstance(model.immigration, Modulated)
        and model.delay.memoryless
    )


def _enough(data: Data) -> AbstractContextManager[object]:
    return allowance(4 * usual_allowance(data), least_gain=0.002)


def _own_range(entry: Entry) -> list[float]:
    """The model's share, and that at either end of its interval."""
    (coordinates, point, spread), share = entry.fit._neighbourhood, entry.offspring_share
    if share == 0 or _RATIO not in coordinates.paths:
        return [share]
    model, data = cast(OneStream, entry.fit.model), entry.fit.events
    gradient = coordinates.jacobian(point)[coordinates.paths.index(_RATIO)] @ spread
    error, ratio = float(np.linalg.norm(gradient)), model.branching_ratio
    with suppress(InputError), _enough(data):
        if 0 < error < ratio / DEVIATES and share < _ALL:  # A parabola on the log scale will do.
            step = DEVIATES * spread @ gradient / error
            ends = np.clip([point - step, point + step], coordinates.lower, coordinates.upper)
            return [share, *(offspring_share(coordinates.model(end), data) for end in ends)]
        if share > _ALL or not model.delay.memoryless:  # A heavy tail hides η, but not the share.
            profile = _ByBackground(model, data)
            return [share, *(profile.end(profile.peak, side) for side in (-1, 1))]
    return [0.0, share * (1 + DEVIATES * min(error / ratio, 1.0))]


class _OfShare(Profile[OneStream]):
    """Along one quantity that rises with the share."""

    def __init__(self, model: OneStream, data: Data, *other_starts: OneStream) -> None:
        self.data = data
        peaks = [self.refit(start, ()) for start in (model, *other_starts)]
        self.top, self.peak = max(peaks, key=lambda peak: peak[0])

    @abstractmethod
    def _position(self, model: OneStream) -> float: ...

    def stepped(self, position: float, step: float) -> float:
        return max(position + step, position / 10)

    def next_step(self, last: float, left: float) -> float:
        return min(1.2 * left, 2 * last)

    def end(self, model: OneStream, side: int, deviates: float = DEVIATES) -> float:
        """The share at which the root of twice the fall is `deviates`, from six refits at most."""
        slowness = min(model.delay.expectation / self.data.time_scale, SLOWEST_DELAY)
        step = side * deviates * math.sqrt((1 + 2 * slowness) / self.data.size)
        start = Point(self._position(model), 0.0, model)
        walk = self.walk(start, step, deviates)
        inside, outside = start._replace(model=self.peak), None
        for _ in range(6):
            if outside:
                at = np.interp(deviates, (inside[1], outside[1]), (inside[0], outside[0]))
                here = self.at(float(at), model)
            else:
                here = next(walk)
            if here.deviate < deviates:
                inside, model = here, here.model
            else:
                outside = here
            if abs(here.deviate - deviates) < 0.15 or (outside and outside[1] - inside[1] < 1.5):
                break
        if outside is None and inside.deviate <= deviates - 0.15:
            return max(side, 0)
        ends = [inside, outside] if outside else [inside]
        shares = [offspring_share(end.model, self.data) for end in ends]
        return float(np.interp(deviates, [end.deviate for end in ends], shares))


class _ByBackground(_OfShare):
    """Along the share that is left by a multiple of the fitted background."""

    def _position(self, model: OneStream) -> float:
        return offspring_share(model, self.data)

    def held_at(self, model: OneStream, position: float) -> tuple[OneStream, Collection[str]]:
        left, immigration = 1 - self._position(self.peak), self.peak.immigration
        if left < 1 - _ALL:  # There is nothing to take a multiple of.
            left, immigration = 1.0, Poisson(1 / self.data.mean_gap)
        held = altered(model, immigration=immigration.scaled(max(1 - position, 1e-6) / left))
        return held, [path for path in slots(held) if path.startswith("immigration.")]


class _Limited(_OfShare):
    """Along η, with the delay and the background each kept to its own scale."""

    def __init__(self, model: Hawkes, data: Data, steady_for: float = 0.0) -> None:
        self.slowest = max(SLOWEST_DELAY * data.time_scale, steady_for / 10)
        self.within = {"delay.mean": (0.0, self.slowest)}
        swapped = []
        if isinstance(model.immigration, Modulated):
            times = {f"immigration.{path}": x for path, x in model.immigration.times.items()}
            self.within |= dict.fromkeys(times, (max(data.mean_gap, steady_for), math.inf))
            if min(times.values()) < model.delay.expectation:  # The two have each other's scales.
                slow = dict.fromkeys(times, max(10 * data.mean_gap, steady_for))
                swapped = [with_values(model.initial_guess(data, data.time_scale / 10), slow)]
        start: OneStream = model
        if not model.branching_ratio or model.delay.expectation > self.slowest:
            start, _ = self.held_at(model, min(model.branching_ratio, 0.5) + 0.05)
            start = altered(start, delay=model.delay.with_mean(data.time_scale / 3))
        super().__init__(start, data, *swapped)

    def _position(self, model: OneStream) -> float:
        return model.branching_ratio

    def held_at(self, model: OneStream, position: float) -> tuple[OneStream, Collection[str]]:
        factor = max(1 - position, 0.02) / max(1 - model.branching_ratio, 0.02)
        as_many = model.immigration.scaled(factor)
        return altered(model, branching_ratio=position, immigration=as_many), [_RATIO]

    def highest(self) -> float:
        """Where there may be no offspring, the slowest delay is the one that hides the most."""
        own = self.end(self.peak, 1)
        if self.peak.branching_ratio > 0.2 or self.peak.delay.expectation > self.slowest / 3:
            return own
        slow = altered(self.peak, delay=self.peak.delay.with_mean(self.slowest))
        return max(own, self.end(slow, 1))
