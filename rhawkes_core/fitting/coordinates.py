"""Free parameters as unconstrained numbers that do not depend on the unit of time."""

import re
from collections.abc import Iterable, Mapping

import numpy as np

from rhawkes_core.data.base import Data
from rhawkes_core.errors import InputError, names_in
from rhawkes_core.models.base import Model
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import builder, resolve, slots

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


class Coordinates:
    """Maps between a model's free parameters and a point that an optimiser can move.

    Each parameter is measured in units of the mean gap. Positive ones then become logarithms.
    Shares become log ratios to the last free share of their field, which takes up the rest.
    One that may not exceed another, its leader, becomes their ratio.
    """

    def __init__(
        self, template: Model, fixed: frozenset[str], data: Data, within: Limits | None = None
    ) -> None:
        """`within` narrows the usual limits of some positive parameters."""
        self.template = template
        described = slots(template)
        self.paths = list(described)
        self.descriptions = [slot.description for slot in described.values()]
        self.held = np.array([slot.value for slot in described.values()])
        scales = data.mean_gap, data.end
        self.units = np.array([each.unit(*scales) for each in self.descriptions])
        self.linear = np.array([each.kind == "real" for each in self.descriptions])
        self.moves = np.array([path not in fixed for path in self.paths])

        self.leaders = {
            k: self.paths.index(f"{self.paths[k].rpartition('.')[0]}.{each.share_of}")
            for k, each in enumerate(self.descriptions)
            if each.share_of and self.moves[k]
        }
        groups: dict[str, list[int]] = {}
        for k, path in enumerate(self.paths):
            if self.descriptions[k].kind == "share" and self.moves[k]:
                groups.setdefault(re.sub(r"\[\d+\]$", "", path), []).append(k)
        self.groups = list(groups.values())
        rests = {group[-1] for group in self.groups}
        self.free = np.array([k for k in np.flatnonzero(self.moves) if k not in rests], dtype=int)
        for group in self.groups:
            self.moves[group] = len(group) > 1

        limits = np.array([each.limits for each in self.descriptions])
        limits[~self.linear] = np.log(limits[~self.linear])
        for stream in template.streams:
            for path, ceiling in stream.immigration.ceilings(data).items():
                k = self.paths.index(f"{stream.immigration_path}.{path}")
                limits[k, 1] = np.log(ceiling / self.units[k])
        for path, floor in template.floors(data).items():
            k = self.paths.index(path)
            limits[k, 0] = np.log(floor / self.units[k])
        for path, ends in (within or {}).items():
            k = self.paths.index(path)
            limits[k] = np.log(np.clip(np.divide(ends, self.units[k]), *np.exp(limits[k])))
        self.within = within
        self.lower, self.upper = limits[self.free].T
        self._logs, self._free_units = ~self.linear[self.free], self.units[self.free]
        moving = {path for path, moves in zip(self.paths, self.moves, strict=True) if moves}
        self._build = builder(template, moving)
        self._offsets: dict[str, int] = {}

    def point(self, model: Model) -> Floats:
        """Where `model` lies, or the nearest point within the limits."""
        scaled = np.array([slot.value for slot in slots(model).values()]) / self.units
        point = np.where(self.linear, scaled, np.log(np.maximum(scaled, 1e-300)))
        for k, leader in self.leaders.items():
            point[k] = scaled[k] / scaled[leader]
        for group in self.groups:
            point[group] -= point[group[-1]]
        return np.clip(point[self.free], self.lower, self.upper)

    def values(self, point: Floats) -> Floats:
        """Every parameter at `point`, fixed ones included."""
        values = self.held.copy()
        values[self.free] = np.exp(point, out=point.copy(), where=self._logs) * self._free_units
        for k, leader in self.leaders.items():
            values[k] = min(max(values[k] / self.units[k], -1), 1) * values[leader]
        for group in self.groups:
            values[group[-1]] = 1.0
            values[group] *= self.held[group].sum() / values[group].sum()
        return values

    def model(self, point: Floats) -> Model:
        return self._build(self.values(point).tolist())

    def jacobian(self, point: Floats) -> Floats:
        """The derivative of each parameter (rows) by each coordinate (columns)."""
        values = self.values(point)
        jacobian = np.diag(np.where(self.linear, self.units, values))
        for k, leader in self.leaders.items():
            jacobian[k, k], jacobian[k, leader] = values[leader], values[k]
        for group in self.groups:
            shares = values[group]
            jacobian[np.ix_(group, group)] -= np.outer(shares, shares) / shares.sum()
        return jacobian[:, self.free]

    def flatten(self, gradient: Mapping[str, Floats]) -> Floats:
        """Derivatives that are listed by the path of their owner, in the order of `paths`."""
        flat = np.zeros(len(self.paths))
        for owner, derivatives in gradient.items():
            if len(derivatives):
                if owner not in self._offsets:
                    starts = [
                        f"{path}.".startswith((f"{owner}.", f"{owner}[")) for path in self.paths
                    ]
                    self._offsets[owner] = starts.index(True)
                flat[self._offsets[owner] :][: len(derivatives)] += derivatives
        return flat
