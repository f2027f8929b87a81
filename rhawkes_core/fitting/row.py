"""One stream's parameters, and its term of the likelihood as a function of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from rhawkes_core.curves.base import RATE
from rhawkes_core.data.base import Timed
from rhawkes_core.data.runs import Runs
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.by_source import decays_by_source
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.errors import InputError
from rhawkes_core.fitting.concave import maximise
from rhawkes_core.models.base import BRANCHING_RATIO, Model
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.models.multi import MultiHawkes
from rhawkes_core.numerics import effort
from rhawkes_core.numerics.arrays import Bools, Floats, Ints, read_only
from rhawkes_core.parameters import Component, parameter, part, slots


@dataclass(frozen=True)
class Row(Component):
    rate: float = parameter(replace(RATE, may_vanish=True))
    ratios: tuple[float, ...] = parameter(BRANCHING_RATIO, depth=1)
    delay: Distribution = part()

    @property
    def idle(self) -> frozenset[str]:
        return frozenset(() if any(self.ratios) else (f"delay.{x}" for x in slots(self.delay)))

    @property
    def weights(self) -> Floats:
        return np.array([self.rate, *self.ratios])

    def paths_in_model(self, model: Model, number: int) -> dict[str, str]:
        stream = model.streams[number]
        delay = [f"{stream.links[0].delay_path}.{path}" for path in slots(self.delay)]
        theirs = [f"{stream.immigration_path}.rate", *(x.ratio_path for x in stream.links), *delay]
        return dict(zip(slots(self), theirs, strict=True))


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
    if isinstance(model, MultiHawkes):
        is_plain = model.impact is None and not any(isinstance(x, tuple) for x in model.delays)
    else:
        is_plain = isinstance(model, Hawkes) and not model.ratio_curve
    return is_plain and all(stream.immigration.variant == "poisson" for stream in model.streams)


class Design(NamedTuple):
    """A stream's likelihood at one delay, in the form that `concave` describes."""

    sums: Floats
    masses: Floats

    def top(self, weights: Floats, free: Bools) -> tuple[float, Floats]:
        """The log-likelihood and its gradient, once the `free` weights are moved to their top."""
        slopes = np.empty(len(weights) + len(self.sums) - 1)
        return maximise(self.sums, self.masses, weights, free, slopes), slopes

    def with_gradient(self, weights: Floats) -> tuple[float, dict[str, Floats]]:
        value, slopes = self.top(weights, np.zeros(len(weights), bool))
        return value, {"": slopes}


class Designs:
    """Makes one stream's Design at any delay, and keeps the last."""

    def __init__(self, model: Model, data: Timed, sources: list[Sources], stream: int) -> None:
        self.data, self.sources, self.stream = data, sources, stream
        own, runs = sources[stream], data.runs
        own_runs = runs if own.bounds is None else Runs(own.bounds, runs.starts, runs.ends)
        self.scored = own_runs.later(own.times, runs.starts)
        self.places = model.members(data, stream)[self.scored]
        self._last: tuple[object, Design] | None = None

    def at(self, delay: Distribution) -> Design:
        key, last = (delay, effort.is_rough()), self._last
        if last is None or last[0] != key:
            self._last = last = key, Design(self._sums(delay), self._masses(delay))
        return last[1]

    def forget(self) -> None:
        """Frees the memory, which a hundred streams would otherwise add up."""
        self._last = None
        for name in ("_types", "_ages"):
            vars(self).pop(name, None)

    def _sums(self, delay: Distribution) -> Floats:
        data, own = self.data, self.sources[self.stream]
        if len(self.sources) == 1:
            found = delay.density_sums(own.toward(own.bounds), own.times, True)
            return np.ascontiguousarray(found[:, None, self.scored])
        sums = np.empty((1 + delay.size, len(self.sources), len(self.places)))
        if delay.memoryless:
            arrays = read_only(data.times), self._types, data.runs.bounds, self.places
            decays_by_source(1 / delay.expectation, *arrays, sums[0], sums[1])
            return sums
        for row, source in enumerate(self.sources):
            found = delay.density_sums(source.toward(own.bounds), own.times, True)
            sums[:, row] = found[:, self.scored]
        return sums

    def _masses(self, delay: Distribution) -> Floats:
        if len(self.sources) == 1:
            born = delay.mass(self.sources[0], self.data.runs, True)[:, None]
        else:
            born = self._born_by(delay, self._ages[0]) - self._born_by(delay, self._ages[1])
        masses = np.zeros((len(born), 1 + len(self.sources)))
        masses[0, 0], masses[:, 1:] = self.data.exposure, born
        return masses

    @cached_property
    def _types(self) -> Ints:
        return np.array(self.data.types)

    @cached_property
    def _ages(self) -> list[tuple[Floats, Ints, Ints]]:
        """At the windows' ends and at their starts: the events' sorted ages, types and number."""
        found, runs = [], self.data.runs
        for moments in (runs.ends, runs.starts):
            ages = runs.per_event(moments) - self.data.times
            order = np.flatnonzero(ages > 0)[::-1]
            order = order[np.argsort(ages[order], kind="stable")]
            types = self._types[order]
            found.append((ages[order], types, np.bincount(types, minlength=len(self.sources))))
        return found

    def _born_by(self, delay: Distribution, events: tuple[Floats, Ints, Ints]) -> Floats:
        ages, types, totals = events
        near = slice(np.searchsorted(ages, delay.reach))
        slopes = np.vstack([np.ones(near.stop), delay.log_survival_gradient(ages[near])])
        unborn = slopes * delay.survival(ages[near])
        born = -np.array([np.bincount(types[near], row, len(totals)) for row in unborn], float)
        born[0] += totals
        return born
