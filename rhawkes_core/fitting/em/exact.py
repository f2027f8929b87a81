"""Expectation–maximisation, with the branching structure as the missing data.

The E step is the backward pass that gives the gradient, so it is exact and linear in time. The M
step maximises the expected complete log-likelihood Q by Newton's method, from the current point.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import NamedTuple, cast

import numpy as np

from rhawkes_core.data.events import Events
from rhawkes_core.distributions.sums import Lags
from rhawkes_core.fitting.climbing import Peak, newton
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.fitting.objective import Objective
from rhawkes_core.immigration.base import Expectation
from rhawkes_core.likelihood.shapes import log_likelihood
from rhawkes_core.likelihood.terms import Gradient, observed_by_stream, with_gradient
from rhawkes_core.models.base import Model
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.progress import Progress, report

VARIANTS = ("em", "em-semi", "em-published")
MOST_ITERATIONS = 5000
REMAINING_GAIN = 1e-4


class Complete(Objective):
    """Minus Q. With "em-semi" only the immigrant labels are missing, and not the parents."""

    def __init__(
        self, coordinates: Coordinates, events: Events, model: Hawkes, variant: str
    ) -> None:
        super().__init__(coordinates, events)
        # With a history, Q is that of all the events, less the likelihood of the history itself.
        self.events = replace(events, start=0.0) if events.start else events
        self.past = self.events.between(0.0, events.start) if events.start else None
        (self.seen,), (self.sources,) = observed_by_stream(model, events), model.sources(events)
        self.expected: Expectation = model.immigration.expectation(
            self.seen, variant == "em-published"
        )
        sensitivity = self.expected.posterior.sensitivity
        self.offspring = sensitivity * self.seen.excitation
        self.lags: Lags | None = None
        if variant != "em-semi" and model.branching_ratio > 0:
            factors = sensitivity * model.branching_ratio
            self.lags = model.delay.lags(self.sources, self.seen.times, factors)

    def evaluate(self, model: Model) -> tuple[float, Gradient]:
        model = cast(Hawkes, model)
        value, slopes = self.expected.complete(model.immigration)
        gradient = {"immigration": slopes}
        if ratio := model.branching_ratio:
            if self.lags is None:
                sums = model.delay.density_sums(self.sources, self.events.times, True)
                sums = sums[:, int(self.seen.opened[0]) :]
                excitation = np.maximum(sums[0], 1e-300)
                rows, weights = (
                    np.vstack([np.log(excitation), sums[1:] / excitation]),
                    self.offspring,
                )
            else:
                rows, weights = model.delay.score(self.lags.values), self.lags.weights
            mass, children = model.delay.mass(self.sources, self.events.runs, True), weights.sum()
            net = np.einsum("pk,k->p", rows, weights) - ratio * mass
            value += children * math.log(ratio) + net[0]
            gradient |= {
                "branching_ratio": np.array([children / ratio - mass[0]]),
                "delay": net[1:],
            }
        if self.past is not None:
            of_past, by_past = with_gradient(model, self.past, [0])
            value -= of_past
            gradient = {path: slopes - by_past.get(path, 0.0) for path, slopes in gradient.items()}
        return value, gradient


class Iteration(NamedTuple):
    """`smoothing` is the degrees of freedom of a kernel-smoothed rate, if there is one."""

    model: Hawkes
    log_likelihood: float
    smoothing: float = 0.0


def iterate(
    start: Model, events: Events, fixed: frozenset[str], variant: str
) -> Iterator[Iteration]:
    """The start, and then the model after each iteration, without end."""
    model, smoothing, curvature = cast(Hawkes, start), 0.0, None
    coordinates = Coordinates(start, fixed, events)
    anchor = coordinates.point(model)
    while True:
        yield Iteration(model, log_likelihood(model, events), smoothing)
        complete = Complete(coordinates, events, model, variant)
        if model.smoothed:
            chances = complete.expected.posterior.immigrant_probability
            immigration, smoothing = model.immigration.smooth(complete.seen, chances)
            model = replace(model, immigration=immigration)
            complete.coordinates = coordinates = Coordinates(model, fixed, events)
        point = coordinates.point(model)
        here = Peak(point, *complete(point))
        if curvature is None or np.abs(point - anchor).max(initial=0.0) > 0.2:
            curvature, anchor = complete.curvature(point, here.slope), point
        model = cast(Hawkes, coordinates.model(newton(complete, here, curvature, steps=4).point))


def run_em(
    start: Model,
    events: Events,
    fixed: frozenset[str],
    variant: str,
    progress: Progress = None,
    most: int = MOST_ITERATIONS,
) -> tuple[list[Iteration], bool]:
    """The iterations, and whether they converged.

    EM closes a fixed share of the remaining gap at each step, so the last two gains tell how much
    is left (Aitken's extrapolation). A small gain alone would stop it far too early.
    """
    path: list[Iteration] = []
    for iteration in islice(iterate(start, events, fixed, variant), most + 1):
        path.append(iteration)
        report(progress, 1 - 0.99 ** len(path))
        if len(path) > 5:
            gains = np.abs(np.diff([each.log_likelihood for each in path[-5:]]))
            shrinking = gains[1:] / np.maximum(gains[:-1], 1e-300)
            # Toward a boundary the gains fall like a power, and add up to about this instead.
            creeping = len(path) > 200 and gains.max() * len(path) < 10 * REMAINING_GAIN
            if creeping or gains.max() < max(1e-9, REMAINING_GAIN * (1 - shrinking.max())):
                return path, True
    return path, False
