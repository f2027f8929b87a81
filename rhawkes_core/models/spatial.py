"""Events in space and time. A place is a mark, so any model in time can be given places."""

from dataclasses import dataclass, replace
from typing import Any, Self, cast

import numpy as np

from rhawkes_core.data.base import Data, Timed
from rhawkes_core.data.events import Events
from rhawkes_core.data.projection import Projection
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.errors import InputError, TooMuchWork
from rhawkes_core.models.base import Model, Sums
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.models.marked import MarkedHawkes
from rhawkes_core.models.marking import scored
from rhawkes_core.models.streams import Link, Stream
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import Slot, part, slots
from rhawkes_core.space.backgrounds import BackgroundMap
from rhawkes_core.space.estimated_map import map_of_all
from rhawkes_core.space.kernels import Kernel
from rhawkes_core.space.pairs import Pairs
from rhawkes_core.space.places import is_known, located, remembered, usual_spacing

MOST_EVENTS = 20_000
"""The likelihood is a sum over pairs, so its cost grows with the square of this."""
_EDGE = 0.1


@dataclass(frozen=True)
class SpatialHawkes(Model):
    """Immigrants fall on a background map, and each child lands near its parent.

    The plane has no edge, so the times follow `model` exactly. Its parameters keep their names.

    Parameters
    ----------
    model : a Hawkes or MarkedHawkes model, with any immigration and any delay.
    kernel : GaussianKernel or PowerLawKernel: where a child lands, seen from its parent.
    background : a Rectangle. With None, a fit estimates a map from the events and puts it here.
        A later fit holds that map, unless you set this to None again.

    References
    ----------
    Ogata (1998); Zhuang, Ogata and Vere-Jones (2002) for the map; Stindl (2019), section 7.2, for
    renewal immigration.

    Examples
    --------
    >>> in_time = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> model = rh.SpatialHawkes(in_time, rh.GaussianKernel(2), rh.Rectangle(0, 100, 0, 100))
    >>> fit = rh.fit(model, rh.simulate(model, 200, seed=1))
    >>> round(fit.model.kernel.scale)
    2
    """

    model: OneStream = part(inline=True)
    kernel: Kernel = part()
    background: BackgroundMap | None = None

    label = "Hawkes in space and time"

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.model, OneStream):
            raise InputError(
                "The model in time must be a Hawkes or a MarkedHawkes, in which each child has "
                f"one parent to land near. It is {type(self.model).__name__}."
            )
        if not isinstance(self.kernel, Kernel):
            raise InputError(
                f"The kernel must be GaussianKernel or PowerLawKernel, not {self.kernel!r}."
            )
        if not isinstance(self.background, BackgroundMap | None):
            raise InputError(
                f"The background must be a Rectangle, or None, not {self.background!r:.60}."
            )
        if getattr(self.kernel, "growth", 0) and not isinstance(self.model, MarkedHawkes):
            raise InputError(
                "The kernel grows with the parent's mark, but the model in time has no marks. "
                "Use MarkedHawkes, or a growth of 0."
            )

    def __getattr__(self, name: str) -> Any:
        """The fields of the model in time."""
        if name in MarkedHawkes.__dataclass_fields__:
            return getattr(self.model, name)
        raise AttributeError(f"SpatialHawkes has no attribute {name!r}")

    def redescribed(self, found: dict[str, Slot]) -> dict[str, Slot]:
        if "kernel.growth" in found and not isinstance(self.model, MarkedHawkes):
            value, description = found["kernel.growth"]
            found["kernel.growth"] = Slot(value, replace(description, fitted=False))
        return found

    @property
    def in_time(self) -> OneStream:
        return self.model

    @property
    def streams(self) -> tuple[Stream, ...]:
        return self.model.streams

    @property
    def steady(self) -> bool:
        return self.model.steady

    @property
    def caption(self) -> str:
        return f"{self.model.caption}. Kernel in space: {self.kernel.label}"

    @property
    def idle(self) -> tuple[str, ...]:
        return (*self.model.idle, *(() if self.model.branching_ratio else ("kernel",)))

    @property
    def blocks(self) -> dict[int, set[str]]:
        own = {f"kernel.{path}" for path in slots(self.kernel)}
        return self.model.blocks | {0: self.model.blocks[0] | own}

    @property
    def projection(self) -> Projection:
        return Projection(self.background.centre if self.background else None)

    def workload(self, data: Data) -> int:
        within_reach = min(self.model.delay.reach / data.mean_gap, data.size / 2)
        return round(data.size * (1 + within_reach / 30))

    def floors(self, data: Data) -> dict[str, float]:
        return {"kernel.scale": usual_spacing(data) / 1000}

    def initial_guess(self, data: Data, delay: float) -> Self:
        model = self.model.initial_guess(data, delay)
        spread = self.excess_of(data).std() if isinstance(data, Timed) else 0.0
        kernel = self.kernel.initial_guess(usual_spacing(data) / 2, float(spread))
        return replace(self, model=model, kernel=kernel)

    def before_fit(self, data: Data) -> Self:
        return replace(self, model=self.model.before_fit(data))

    def after_fit(self, data: Data) -> Self:
        return replace(self, model=self.model.after_fit(data))

    def mark_warnings(self, data: Data, ratio_error: float) -> list[str]:
        warnings = self.model.mark_warnings(data, ratio_error)
        if self.model.branching_ratio and (lost := self._share_lost(cast(Timed, data))) > _EDGE:
            warnings.append(
                f"Triggered events land so far away that about {lost:.0%} would fall outside the "
                "region of these data. If such events were not recorded, the branching ratio and "
                "the reach are too low. Use a wider region."
            )
        return warnings

    def _share_lost(self, events: Timed) -> float:
        """Of the children, beyond the box that holds the events."""
        places, offsets = self.typical_children(events)
        low, high = np.nanmin(located(events), axis=0), np.nanmax(located(events), axis=0)
        return float(((places + offsets < low) | (places + offsets > high)).any(axis=1).mean())

    def typical_children(self, events: Timed) -> tuple[Floats, Floats]:
        """A fixed sample of them: each one's parent's place, and its own offset from there."""
        rng, pairs = np.random.default_rng(0), self.pairs(events)
        parents = rng.choice(len(pairs.times), 20_000, p=pairs.weights / pairs.weights.sum())
        uniforms = rng.random((len(parents), 2))
        return pairs.places[parents], self.kernel.offsets(uniforms, pairs.excess[parents])

    def sources(self, events: Timed) -> list[Sources]:
        return self.model.sources(events)

    def weight_gradient(self, events: Timed) -> dict[str, Floats]:
        return self.model.weight_gradient(events)

    def mark_term(self, events: Timed) -> tuple[float, Floats]:
        return self.model.mark_term(events)

    def mark_hazards(self, events: Timed) -> Floats:
        return self.model.mark_hazards(events)

    def draw_marks(self, count: int, seed: int, past: Events | None) -> tuple[Floats, Floats]:
        return self.model.draw_marks(count, seed, past)

    def omori_constants(self, reference: float | None = None) -> dict[str, float]:
        return self.model.omori_constants(reference)

    def excess(self, marks: Floats, like: Timed | None) -> Floats:
        """How far these marks lie above the lowest, which a model may have to take from data."""
        model = self.model
        if not isinstance(model, MarkedHawkes) or len(marks) == 0:
            return np.zeros(len(marks))
        lowest = model.marks.lowest if model.marks else model.lowest_mark
        if lowest is None:
            lowest = (marks if like is None or like.marks is None else like.marks).min()
        return marks - lowest

    def excess_of(self, events: Timed) -> Floats:
        marks = events.marks
        return np.zeros(len(events.times)) if marks is None else self.excess(marks, events)

    def map_for(self, events: Data | None) -> BackgroundMap:
        """With no background of its own, the model takes every event for an immigrant."""
        if self.background and isinstance(events, Events):
            return self.background.seen_from(events.projection)
        if self.background:
            return self.background
        if isinstance(events, Events) and events.places is not None:
            return map_of_all(events)
        raise InputError(
            "This model has no background to place its immigrants on. Give it a Rectangle, or fit "
            "it to events with places first."
        )

    def background_at(self, events: Timed) -> Floats:
        """The density of immigrants at each event, and 1 where the place is unknown."""
        places = located(events)
        if len(places) > MOST_EVENTS:
            raise TooMuchWork(
                f"A model with places takes up to {MOST_EVENTS:,} events, and these are "
                f"{len(places):,}. Keep to the larger magnitudes, a region or a shorter period."
            )

        def compute() -> Floats:
            densities, known = np.ones(len(places)), is_known(places)
            densities[known] = self.map_for(events).at_events(places[known])
            return densities

        return remembered(events, "background", self.background, compute)

    def place_term(self, events: Timed) -> float:
        return float(np.log(self.background_at(events)[scored(events)]).sum())

    def pairs(self, events: Timed) -> Pairs:
        background, weights = self.background_at(events), self.sources(events)[0].weights
        own = (
            weights if len(weights) else np.ones(len(background)),
            self.excess_of(events),
            background,
        )
        return Pairs(self.model.delay, self.kernel, events.times, located(events), *own)

    def excitation_at_events(self, events: Timed, sources: list[Sources], number: int) -> Floats:
        links = self.streams[0].active_links
        if not links:
            return np.zeros(len(located(events)))
        return links[0].ratios(events.times) * self.sums(events, links[0], sources, 0).values

    def sums(self, events: Timed, link: Link, sources: list[Sources], number: int) -> Sums:
        """Over the background at each event, so that the immigration can ignore the places."""
        pairs, slopes = self.pairs(events), self.weight_gradient(events)
        rows = np.vstack([np.empty((0, len(pairs.times))), *slopes.values()])
        # A step in the immigration, in η or in the map leaves the sums as they are.
        key = [x.tobytes() for x in (pairs.weights, pairs.excess, rows)], pairs.delay, pairs.kernel
        found = remembered(
            events,
            "sums",
            (key, None if is_known(pairs.places).all() else self.background),
            lambda: pairs.sums(rows / np.maximum(pairs.weights, 1e-300)),
        )
        in_time, in_space, by_weight = (each / pairs.background for each in found)
        by_path = {link.delay_path: in_time[1:], "kernel": in_space}
        for path, own in slopes.items():
            by_path[path], by_weight = np.split(by_weight, [len(own)])
        return Sums(in_time[0], by_path)
