"""What every model provides: immigration plus offspring, stream by stream."""

from abc import ABC, abstractmethod
from collections import defaultdict
from typing import ClassVar, NamedTuple, Self, cast

import numpy as np

from rhawkes_core.data.base import Data, Timed
from rhawkes_core.data.events import Events
from rhawkes_core.data.projection import Projection
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.errors import InputError
from rhawkes_core.immigration.base import Immigration
from rhawkes_core.models.streams import Link, Stream
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.parameters import Component, Parameter, slots

BRANCHING_RATIO = Parameter(
    "branching ratio",
    "η",
    "The mean number of direct children of each event. From 1 upward the process explodes.",
    (0, 1.5),
    0.6,
    kind="non-negative",
    limits=(1e-10, 100),
)


MARKS = -1
"""Stands for the marks' term, where the streams' terms are numbered from 0."""


class Sums(NamedTuple):
    """Σ weight · h(lag) at each event, and by path a row of derivatives for each parameter."""

    values: Floats
    slopes: dict[str, Floats]


class Model(Component, ABC):
    """The type of every model: Hawkes, MarkedHawkes, SpatialHawkes and the others.

    It is what likelihoods and simulators need. Paths are those of `parameters.slots`.

    Attributes
    ----------
    branching_matrix : the mean number of children of each type (rows) by type of parent.
    spectral_radius : the factor by which generations grow. From 1 upward they explode.
        For a branching ratio that changes, both give its value in the long run.

    References
    ----------
    Daley and Vere-Jones (2003), chapter 7.

    Examples
    --------
    >>> isinstance(rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1)), rh.Model)
    True
    """

    has_parents: ClassVar[bool] = True
    """Whether the intensity is a sum of parts, so that each event has one cause."""

    @property
    @abstractmethod
    def streams(self) -> tuple[Stream, ...]: ...

    @abstractmethod
    def initial_guess(self, data: Data, delay: float) -> Self:
        """A model of the same families that suits these events, with delays on this scale."""

    def before_fit(self, data: Data) -> Self:
        """The model as a fit to these data varies it."""
        return self

    def after_fit(self, data: Data) -> Self:
        """The fitted model, carrying what else it took from the data."""
        return self

    def mark_warnings(self, data: Data, ratio_error: float) -> list[str]:
        """About the marks of a fit whose branching ratio has this standard error."""
        return []

    def sources(self, events: Timed) -> list[Sources]:
        """The events of each stream, with the weight of their excitation."""
        return [Sources(events.times, bounds=events.runs.bounds)]

    def members(self, events: Timed, stream: int) -> Ints:
        """The places of one stream's events among all."""
        return np.arange(len(events.times))

    @property
    def in_time(self) -> "Model":
        """The model that the times follow, without any places."""
        return self

    @property
    def projection(self) -> Projection:
        """That of the places which it simulates."""
        return Projection()

    def workload(self, data: Data) -> int:
        """What one likelihood costs, in observations of a model in time."""
        return data.size

    def floors(self, data: Data) -> dict[str, float]:
        """By path, values that a fit to these data may not go below."""
        return {}

    def excitation_at_events(self, events: Timed, sources: list[Sources], number: int) -> Floats:
        """The excitation at one stream's events, against which its immigration is weighed."""
        own = sources[number]
        return self.streams[number].excitation(sources, own.times, own.bounds)

    def sums(self, events: Timed, link: Link, sources: list[Sources], number: int) -> Sums:
        """One link's part of that excitation, for a ratio of 1."""
        own = sources[number]
        source = sources[link.source].toward(own.bounds)
        rows = link.delay.density_sums(source, own.times, True)
        slopes = {link.delay_path: rows[1:]}
        for path, changes in self.reweighted(events, link, source).items():
            slopes[path] = np.vstack([link.delay.density_sums(each, own.times) for each in changes])
        return Sums(rows[0], slopes)

    def reweighted(self, events: Timed, link: Link, source: Sources) -> dict[str, list[Sources]]:
        """The excitation is linear in the weights, so their derivatives can stand in for them."""
        return {
            path: [source._replace(weights=row[self.members(events, link.source)]) for row in rows]
            for path, rows in self.weight_gradient(events).items()
        }

    def place_term(self, events: Timed) -> float:
        """The log-likelihood that the places would have if every event were an immigrant."""
        return 0.0

    def check_counts(self) -> None:
        """Raises unless the model has a likelihood for counts."""
        raise InputError(
            f"A {type(self).__name__} model has no form for counts. "
            "Use Hawkes with Poisson immigration, which takes any delay and any changing rate."
        )

    def weight_gradient(self, events: Timed) -> dict[str, Floats]:
        """By path, the derivatives of the events' weights: a row for each parameter."""
        return {}

    def mark_term(self, events: Timed) -> tuple[float, Floats]:
        """The log-likelihood of the marks, and its gradient."""
        return 0.0, np.empty(0)

    def mark_hazards(self, events: Timed) -> Floats:
        """The marks, transformed to unit exponentials."""
        raise InputError("This model has no marks, so they have no residuals.")

    def draw_marks(self, count: int, seed: int, past: Events | None) -> tuple[Floats, Floats]:
        """The next marks and their weights, if any. A larger count starts with the same ones."""
        return np.empty(0), np.empty(0)

    def omori_constants(self, reference: float | None = None) -> dict[str, float]:
        """For an Omori delay, K, c and p as seismologists quote them. Otherwise it is empty.

        An event adds K / (t + c) ** p to the intensity. With an exponential impact that is
        multiplied by exp(alpha · (mark − reference)), and "alpha" and "reference" are given too.
        The reference is by default the lowest magnitude.
        """
        return {}

    def respond(self, total: Floats) -> Floats:
        """The intensity, from the sum of what a simulator's parts bring."""
        return total

    @property
    def idle(self) -> tuple[str, ...]:
        """Its fields, delays aside, that have no effect at these parameters."""
        return ()

    @property
    def blocks(self) -> dict[int, set[str]]:
        """The parameters that belong to each term of the likelihood, in the order to fit them."""
        owned: dict[str, set[str]] = defaultdict(set)
        for path in slots(self):
            owned[path.partition(".")[0]].add(path)
        blocks = {MARKS: owned["marks"]}
        for number, stream in enumerate(self.streams):
            links = [path for link in stream.links for path in (link.ratio_path, link.delay_path)]
            owners = [stream.immigration_path, *links, "impact"]
            blocks[number] = {path for owner in owners for path in owned[owner]}
        return {term: block for term, block in blocks.items() if block}

    @property
    def caption(self) -> str:
        """The families, in words."""
        return self.label

    @property
    def steady(self) -> bool:
        return all(stream.immigration.steady for stream in self.streams)

    @property
    def smoothed(self) -> bool:
        return any(stream.immigration.smoothed for stream in self.streams)

    def search_cost(self, data: Data) -> float:
        return sum(stream.immigration.search_cost(data) for stream in self.streams)

    @property
    def has_likelihood(self) -> bool:
        return all(stream.immigration.has_likelihood for stream in self.streams)

    @property
    def delays_in_use(self) -> list[Distribution]:
        return [link.delay for stream in self.streams for link in stream.links if link.ratio > 0]

    @property
    def branching_matrix(self) -> np.ndarray:
        matrix = np.zeros((len(self.streams),) * 2)
        for row, stream in zip(matrix, self.streams, strict=True):
            for link in stream.links:
                row[link.source] += link.ratio
        return matrix

    @property
    def spectral_radius(self) -> float:
        """The factor by which generations grow: the branching ratio, if there is one stream."""
        matrix = self.branching_matrix
        return float(
            np.abs(np.linalg.eigvals(matrix)).max() if len(matrix) > 1 else abs(matrix[0, 0])
        )


def check_immigration(immigration: object) -> None:
    if not isinstance(immigration, Immigration):
        raise InputError(
            "The immigration must be such as Poisson(rate=1) or Renewal(gap), "
            f"but it is {immigration!r}."
        )


def check_model(model: object) -> None:
    if not isinstance(model, Model):
        raise InputError(
            "Expected a model, such as Hawkes(Poisson(1), 0.5, Exponential(1)), "
            f"but got {type(model).__name__}. The model of a fit is fit.model."
        )


def check_parents(model: Model) -> None:
    check_model(model)
    if not model.has_parents:
        raise InputError(
            "A nonlinear model has no family trees, as an event cannot have a negative number "
            "of children. So nobody triggered anybody: look at its intensity and residuals."
        )


def timed(model: Model, data: Data) -> Timed:
    """The data for a model that needs each event's own time."""
    if not isinstance(data, Timed):
        model.check_counts()  # It refuses, and says why.
    return cast(Timed, data)
