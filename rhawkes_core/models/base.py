"""What every model provides: immigration plus offspring, stream by stream."""

from abc import ABC, abstractmethod
from typing import NamedTuple, Self

import numpy as np

from rhawkes_core.data.events import Events
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.errors import InputError
from rhawkes_core.immigration.base import Immigration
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


class Link(NamedTuple):
    """Each event of stream `source` has Poisson(ratio) children, each after `delay`."""

    source: int
    ratio: float
    delay: Distribution
    ratio_path: str
    delay_path: str


class Stream(NamedTuple):
    """One type of event: its own immigration, and the links that bring it children."""

    immigration: Immigration
    links: tuple[Link, ...]
    immigration_path: str


MARKS = -1
"""Stands for the marks' term, where the streams' terms are numbered from 0."""


class Marking(ABC):
    """What a model whose marks matter adds."""

    @abstractmethod
    def weight_gradient(self, events: Events) -> dict[str, Floats]:
        """By path, the derivatives of the events' weights: a row for each parameter."""

    @abstractmethod
    def mark_term(self, events: Events) -> tuple[float, Floats]:
        """The log-likelihood of the marks, and its gradient."""

    @abstractmethod
    def mark_hazards(self, events: Events) -> Floats:
        """The marks, transformed to unit exponentials."""

    @abstractmethod
    def draw_marks(self, count: int, seed: int, past: Events | None) -> tuple[Floats, Floats]:
        """The next marks and their weights. A larger count starts with the same ones."""


class Model(Component, ABC):
    """What likelihoods and simulators need of a model. Paths are those of `parameters.slots`."""

    @property
    @abstractmethod
    def streams(self) -> tuple[Stream, ...]: ...

    @abstractmethod
    def initial_guess(self, events: Events, delay: float) -> Self:
        """A model of the same families that suits these events, with delays on this scale."""

    def sources(self, events: Events) -> list[Sources]:
        """The events of each stream, with the weight of their excitation."""
        return [Sources(events.times)]

    def members(self, events: Events, stream: int) -> Ints:
        """The places of one stream's events among all."""
        return np.arange(len(events))

    @property
    def marking(self) -> Marking | None:
        return None

    @property
    def response(self) -> str | None:
        """The link function, if the intensity is not just the sum of its parts."""
        return None

    @property
    def idle(self) -> tuple[str, ...]:
        """Its fields, delays aside, that have no effect at these parameters."""
        return ()

    @property
    def blocks(self) -> dict[int, set[str]]:
        """The parameters that belong to each term of the likelihood, in the order to fit them."""
        paths = list(slots(self))
        blocks = {MARKS: {path for path in paths if path.startswith("marks.")}}
        for number, stream in enumerate(self.streams):
            links = [path for link in stream.links for path in (link.ratio_path, link.delay_path)]
            owners = tuple(f"{owner}." for owner in [stream.immigration_path, *links, "impact"])
            blocks[number] = {path for path in paths if f"{path}.".startswith(owners)}
        return {term: block for term, block in blocks.items() if block}

    @property
    def caption(self) -> str:
        """The families, in words."""
        return self.label

    @property
    def steady(self) -> bool:
        return all(stream.immigration.steady for stream in self.streams)

    @property
    def has_likelihood(self) -> bool:
        return all(stream.immigration.has_likelihood for stream in self.streams)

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
        return float(np.abs(np.linalg.eigvals(matrix) if len(matrix) > 1 else matrix).max())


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
            f"but got {type(model).__name__}."
        )
