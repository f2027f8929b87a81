"""One stream's parameters, and its term of the likelihood as a function of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from rhawkes_core.curves.base import RATE
from rhawkes_core.data.base import Timed
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.by_source import decays_by_source
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.errors import InputError
from rhawkes_core.likelihood.terms import Gradient
from rhawkes_core.models.base import BRANCHING_RATIO, Model
from rhawkes_core.models.multi import MultiHawkes
from rhawkes_core.numerics.arrays import Floats, Ints, read_only
from rhawkes_core.parameters import Component, parameter, part, slots


@dataclass(frozen=True)
class Row(Component):
    rate: float = parameter(replace(RATE, may_vanish=True))
    ratios: tuple[float, ...] = parameter(BRANCHING_RATIO, depth=1)
    delay: Distribution = part()

    @classmethod
    def of(cls, model: Model, number: int) -> Self:
        stream = model.streams[number]
        ratios = tuple(link.ratio for link in stream.links)
        return cls(stream.immigration.mean_rate, ratios, stream.links[0].delay)

    @property
    def idle(self) -> frozenset[str]:
        return frozenset(() if any(self.ratios) else (f"delay.{x}" for x in slots(self.delay)))

    @property
    def weights(self) -> Floats:
        return np.array([self.rate, *self.ratios])

    def with_weights(self, weights: Floats, delay: Distribution) -> Self:
        return replace(self, rate=weights[0], ratios=tuple(weights[1:].tolist()), delay=delay)

    def paths_in_model(self, stream: int) -> dict[str, str]:
        """From its own paths to those of a MultiHawkes."""
        owners = {"rate": "immigration[{}].rate", "ratios": "branching[{}]", "delay": "delays[{}]"}
        return {
            path: whole.format(stream) + path.removeprefix(own)
            for path in slots(self)
            for own, whole in owners.items()
            if path.startswith(own)
        }

    def values_in_model(self, stream: int) -> dict[str, float]:
        names = self.paths_in_model(stream)
        return {names[path]: slot.value for path, slot in slots(self).items()}


def check_stream(data: Timed, stream: int, events: int, parameters: int) -> None:
    if events < parameters:
        names = data.type_names
        name = f"“{names[stream]}”" if stream < len(names) else stream
        raise InputError(
            f"There are not enough events of type {name}: it has {events}, and its stream has "
            f"{parameters} parameters. Use more data, or leave that type out."
        )


def has_rows(model: Model) -> bool:
    """Whether every stream has a constant rate and one delay, and no marks tie them together."""
    return (
        isinstance(model, MultiHawkes)
        and model.impact is None
        and all(each.variant == "poisson" for each in model.immigration)
        and not any(isinstance(delay, tuple) for delay in model.delays)
    )


class Design(NamedTuple):
    """At one delay, with a column for the rate and one for each parent stream.

    sums: at each event, what a weight of 1 adds to the intensity. masses: the same, integrated.
    Each is followed, along its first axis, by its derivatives by the delay's parameters.
    """

    sums: Floats
    masses: Floats

    def with_gradient(self, weights: Floats) -> tuple[float, Gradient]:
        intensities, masses = self.sums @ weights, self.masses @ weights
        with np.errstate(divide="ignore", invalid="ignore"):
            value, inverse = np.log(intensities[0]).sum() - masses[0], 1 / intensities[0]
            slopes = inverse @ self.sums[0] - self.masses[0]
            by_delay = intensities[1:] @ inverse - masses[1:]
        return float(value), {"rate": slopes[:1], "ratios": slopes[1:], "delay": by_delay}


class Designs:
    """Makes one stream's Design at any delay, and keeps the last."""

    def __init__(self, model: Model, data: Timed, sources: list[Sources], stream: int) -> None:
        self.data, self.sources, self.stream = data, sources, stream
        self.columns = np.ones(len(data.times), np.int64) if data.types is None else data.types + 1
        own = sources[stream]
        self.scored = data.runs.keeping(members := model.members(data, stream)).later(
            own.times, data.runs.starts
        )
        self.places = members[self.scored]
        self._last: tuple[Distribution, Design] | None = None

    def at(self, delay: Distribution) -> Design:
        if self._last is None or self._last[0] != delay:
            self._last = delay, Design(self._sums(delay), self._masses(delay))
        return self._last[1]

    def _sums(self, delay: Distribution) -> Floats:
        sums = np.zeros((1 + delay.size, len(self.places), 1 + len(self.sources)))
        if delay.memoryless:
            data, rate = self.data, 1 / delay.expectation
            arrays = read_only(data.times), self.columns, data.runs.bounds
            decays_by_source(rate, *arrays, self.places, sums[0], sums[1])
            sums[0] *= rate
            sums[1] = rate * (rate**2 * sums[1] - sums[0])
        else:
            own = self.sources[self.stream]
            for column, source in enumerate(self.sources, start=1):
                found = delay.density_sums(source.toward(own.bounds), own.times, True)
                sums[:, :, column] = found[:, self.scored]
        sums[0, :, 0] = 1.0
        return sums

    def _masses(self, delay: Distribution) -> Floats:
        masses = self._born_by(delay, self._ages[0]) - self._born_by(delay, self._ages[1])
        masses[0, 0] = self.data.exposure
        return masses

    @cached_property
    def _ages(self) -> list[tuple[Floats, Ints, Ints]]:
        """At the windows' ends and at their starts: the events' sorted ages, columns and number."""
        found, runs = [], self.data.runs
        for moments in (runs.ends, runs.starts):
            ages = runs.per_event(moments) - self.data.times
            order = np.flatnonzero(ages > 0)[::-1]
            order = order[np.argsort(ages[order], kind="stable")]
            columns = self.columns[order]
            found.append(
                (ages[order], columns, np.bincount(columns, minlength=1 + len(self.sources)))
            )
        return found

    def _born_by(self, delay: Distribution, events: tuple[Floats, Ints, Ints]) -> Floats:
        ages, columns, totals = events
        near = slice(np.searchsorted(ages, delay.reach))
        slopes = np.vstack([np.ones(near.stop), delay.log_survival_gradient(ages[near])])
        unborn = slopes * delay.survival(ages[near])
        born = -np.array([np.bincount(columns[near], row, len(totals)) for row in unborn], float)
        born[0] += totals
        return born
