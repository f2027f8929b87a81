"""Free parameters as unconstrained numbers that do not depend on the unit of time."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Generic

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError, names_in
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import C, builder, resolve, slots

Limits = Mapping[str, tuple[float, float]]


def fixed_paths(model: Model, fixed: Iterable[str], held_too: bool = True) -> frozenset[str]:
    """The paths that these names stand for, and by default those that no fit moves."""
    if isinstance(fixed, Mapping):
        raise InputError("`fixed` takes names only. Put the values to hold into the model itself.")
    names = [] if fixed is None else names_in(fixed, "fixed")
    described = slots(model)
    paths = {
        path for name in names for path in ([name] if name in described else resolve(model, name))
    }
    if not held_too:
        return frozenset(paths)
    paths |= {path for path, slot in described.items() if not slot.description.fitted}
    for stream in model.streams:
        prefix = f"{stream.immigration_path}."
        own = {path.removeprefix(prefix) for path in paths if path.startswith(prefix)}
        paths |= {prefix + path for path in stream.immigration.redundant(own)}
    return frozenset(paths)


def idle_paths(model: Model) -> frozenset[str]:
    """The parameters of delays that no event uses, because their ratio or burst size is 0."""
    links = [link for stream in model.streams for link in stream.links]
    idle = {link.delay_path for link in links} - {link.delay_path for link in links if link.ratio}
    idle |= {f"{s.immigration_path}.{name}" for s in model.streams for name in s.immigration.idle}
    owners = tuple(f"{owner}." for owner in idle.union(model.idle))
    return frozenset(path for path in slots(model) if owners and path.startswith(owners))


def _limits_in(model: Model, data: Data) -> Iterator[tuple[str, int, float]]:
    """The limits that these data set: a path, 0 for a floor or 1 for a ceiling, and the value."""
    for stream in model.streams:
        for path, ceiling in stream.immigration.ceilings(data).items():
            yield f"{stream.immigration_path}.{path}", 1, ceiling
    for path, floor in model.floors(data).items():
        yield path, 0, floor


def _log(limit: float) -> float:
    return math.log(limit) if limit > 0 else -math.inf


class Coordinates(Generic[C]):
    """Maps between the free parameters of a model, or of a part, and an optimiser's point.

    Each parameter is measured in units of the mean gap. Positive ones then become logarithms.
    Shares become log ratios to the last free share of their field, which takes up the rest.
    One that may not exceed another, its leader, becomes their ratio.
    """

    def __init__(
        self, template: C, fixed: frozenset[str], data: Data, within: Limits | None = None
    ) -> None:
        """`within` narrows the usual limits of some positive parameters."""
        self.template, self.within = template, within
        described, scales = slots(template), (data.mean_gap, data.end)
        self.paths = list(described)
        self.descriptions = [slot.description for slot in described.values()]
        self.held = np.array([slot.value for slot in described.values()])
        units = [each.unit(*scales) for each in self.descriptions]
        linear = [each.kind == "real" for each in self.descriptions]
        moving = [k for k, path in enumerate(self.paths) if path not in fixed]

        self.leaders: dict[int, int] = {}
        groups: dict[str, list[int]] = {}
        for k in moving:
            path, each = self.paths[k], self.descriptions[k]
            if each.share_of:
                self.leaders[k] = self.paths.index(f"{path.rpartition('.')[0]}.{each.share_of}")
            if each.kind == "share":
                groups.setdefault(re.sub(r"\[\d+\]$", "", path), []).append(k)
        self.groups = list(groups.values())
        rests = {group[-1] for group in self.groups}
        free = [k for k in moving if k not in rests]
        self.moving = {self.paths[k] for k in moving if [k] not in self.groups}

        limits = [list(each.limits) for each in self.descriptions]
        for path, end, limit in _limits_in(template, data) if isinstance(template, Model) else ():
            k = self.paths.index(path)
            limits[k][end] = limit / units[k]
        for path, ends in (within or {}).items():
            k = self.paths.index(path)
            limits[k] = [min(max(end / units[k], limits[k][0]), limits[k][1]) for end in ends]
        self.lower, self.upper = (
            np.array([limits[k][end] if linear[k] else _log(limits[k][end]) for k in free], float)
            for end in (0, 1)
        )
        self.units, self.linear = np.array(units), np.array(linear, bool)
        self.free, self.moves = np.array(free, int), np.array([x in self.moving for x in described])
        self._logs, self._free_units = ~self.linear[self.free], self.units[self.free]
        self._all_logs = not (any(linear) or self.groups or self.leaders)
        self._build = builder(template, self.moving)
        self._offsets: dict[str, int] = {}

    def point(self, model: C) -> Floats:
        """Where `model` lies, or the nearest point within the limits."""
        return self.point_at(np.array([slot.value for slot in slots(model).values()]))

    def point_at(self, values: Floats) -> Floats:
        scaled = values / self.units
        point = np.where(self.linear, scaled, np.log(np.maximum(scaled, 1e-300)))
        for k, leader in self.leaders.items():
            point[k] = scaled[k] / scaled[leader]
        for group in self.groups:
            point[group] -= point[group[-1]]
        return np.minimum(np.maximum(point[self.free], self.lower), self.upper)

    def values(self, point: Floats) -> Floats:
        """Every parameter at `point`, fixed ones included."""
        if self._all_logs and len(point) == len(self.held):
            return np.exp(point) * self.units
        values = self.held.copy()
        values[self.free] = np.exp(point, out=point.copy(), where=self._logs) * self._free_units
        for k, leader in self.leaders.items():
            values[k] = min(max(values[k] / self.units[k], -1), 1) * values[leader]
        for group in self.groups:
            values[group[-1]] = 1.0
            values[group] *= self.held[group].sum() / values[group].sum()
        return values

    def model(self, point: Floats) -> C:
        return self.build(self.values(point))

    def build(self, values: Floats) -> C:
        return self._build(values.tolist())

    def jacobian(self, point: Floats) -> Floats:
        """The derivative of each parameter (rows) by each coordinate (columns)."""
        return self._jacobian(self.values(point))

    def _jacobian(self, values: Floats) -> Floats:
        jacobian = np.diag(np.where(self.linear, self.units, values))
        for k, leader in self.leaders.items():
            jacobian[k, k], jacobian[k, leader] = values[leader], values[k]
        for group in self.groups:
            shares = values[group]
            jacobian[np.ix_(group, group)] -= np.outer(shares, shares) / shares.sum()
        return jacobian[:, self.free]

    def slope(self, values: Floats, gradient: Mapping[str, Floats]) -> Floats:
        """By each coordinate, from derivatives that are listed by the path of their owner.

        The empty path stands for the whole template.
        """
        flat = gradient[""] if "" in gradient else self._flattened(gradient)
        return (flat * values)[self.free] if self._all_logs else flat @ self._jacobian(values)

    def _flattened(self, gradient: Mapping[str, Floats]) -> Floats:
        flat = np.zeros(len(self.paths))
        for owner, derivatives in gradient.items():
            if len(derivatives):
                if owner not in self._offsets:
                    starts = [
                        f"{path}.".startswith((f"{owner}.", f"{owner}[")) for path in self.paths
                    ]
                    self._offsets[owner] = starts.index(True)
                first = self._offsets[owner]
                flat[first : first + len(derivatives)] += derivatives
        return flat
