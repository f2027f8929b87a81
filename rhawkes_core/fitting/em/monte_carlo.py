"""Monte Carlo EM for shot noise (Wheatley, Schatz and Sornette 2018).

The E step samples the immigrants. The M step maximises the likelihood given those samples. The
paper also treats the parents as missing; here they are summed out, which has the same fixed point
and gets there sooner. The estimate is the mean of the last iterations, and the standard errors
come from Louis's (1982) identity.
"""

import math
from typing import NamedTuple, cast

import numpy as np
import pandas as pd

from rhawkes_core.data.events import Events
from rhawkes_core.distributions.sums import Sources
from rhawkes_core.errors import TooMuchWork
from rhawkes_core.fitting.climbing import Peak, newton
from rhawkes_core.fitting.coordinates import Coordinates
from rhawkes_core.fitting.em import immigrant_sampler as sampler
from rhawkes_core.fitting.objective import Objective
from rhawkes_core.immigration.rated import expected_arrivals
from rhawkes_core.immigration.shot_noise import ShotNoise
from rhawkes_core.likelihood.terms import Gradient, observed_by_stream
from rhawkes_core.models.base import Model
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.budget import over_budget
from rhawkes_core.progress import Progress, report

STAGE, MOST_STAGES = 60, 8
"""Stages of so many iterations follow each other until two in a row agree."""
SAMPLES = 8
TAIL = 1e-7
"""The sampler leaves out this share of a burst."""


class ImmigrantSample(NamedTuple):
    """The immigrants in order of time, and which events they leave to be explained."""

    immigrants: Sources
    explained: np.ndarray


def _parts(model: Model) -> tuple[Hawkes, ShotNoise]:
    hawkes = cast(Hawkes, model)
    return hawkes, cast(ShotNoise, hawkes.immigration)


class ImmigrantChain:
    """It keeps its state from one model to the next, so only the first needs a burn-in."""

    def __init__(self, model: Model, events: Events, rng: np.random.Generator) -> None:
        shots, self.events, self.rng = _parts(model)[1], events, rng
        self.times = events.times[events.times > 0]
        total, self.pinned = len(self.times), len(events) - len(self.times)
        capacity, self.count = 4 * total + 100, len(events)
        self.state = sampler.SamplerState(
            np.zeros(capacity),
            np.ones(capacity),
            np.full(capacity, sampler.NO_EVENT),
            np.ones(total),
        )
        # At first every event has an immigrant of its own.
        own = slice(self.pinned, self.count)
        if shots.hidden:
            self.state.sites[own] = self.times - np.minimum(shots.delay.median, self.times / 2)
        else:
            self.state.sites[own], self.state.events[own] = self.times, np.arange(total)
            self.state.explained[:] = 0.0
        self.draw(model, 40)

    def draw(self, model: Model, samples: int) -> list[ImmigrantSample]:
        shots, times, end = _parts(model)[1], self.times, self.events.end
        law, reach = shots.delay, float(shots.delay.time_at_hazard(-math.log(TAIL)))
        if over_budget(
            10 * int((np.searchsorted(times, times + reach) - np.arange(len(times))).sum()),
            len(times),
        ):
            raise TooMuchWork(
                "Each burst reaches thousands of events. Shorten the burst delay's tail."
            )
        formulas = law.log_density_formula.address, law.log_survival_formula.address, law.address
        scales = shots.burst_size, reach, law.median, end
        setting = sampler.Setting(*formulas, *scales, shots.marked, shots.hidden, self.pinned)
        knots = times
        if shots.hidden:
            knots = np.linspace(0, end, 1 if shots.steady else 20_000, endpoint=False)
        middles = knots + end / len(knots) / 2 if shots.hidden else knots
        rates = np.maximum(shots.curve.values(middles), 1e-300)
        bursts = law.density_sums(self._immigrants(), times)[0]
        totals = observed_by_stream(model, self.events)[0].excitation + shots.burst_size * bursts
        drawn = []
        for _ in range(samples):
            moves = len(times) + 100
            self.count = sampler.sweep(
                setting, times, totals, knots, rates, self.state, self.count, moves, self.rng
            )
            drawn.append(ImmigrantSample(self._immigrants(), self.state.explained > 0))
        return drawn

    def _immigrants(self) -> Sources:
        order = np.argsort(self.state.sites[: self.count])
        return Sources(self.state.sites[order], self.state.marks[order])


class Sampled(Objective):
    """Minus the mean log-likelihood of the events together with each sample of immigrants."""

    def __init__(
        self, coordinates: Coordinates, events: Events, samples: list[ImmigrantSample]
    ) -> None:
        super().__init__(coordinates, events)
        self.events, self.samples = events, samples
        self.sites = np.concatenate([each.immigrants.times for each in samples])
        self.sites = self.sites[self.sites > 0]

    def evaluate(self, model: Model) -> tuple[float, Gradient]:
        (model, shots), events, share = _parts(model), self.events, 1 / len(self.samples)
        skip, (sources,) = len(events) - self.count, model.sources(events)
        times, ratio, size = events.times[skip:], model.branching_ratio, shots.burst_size
        offspring = model.delay.density_sums(sources, sources.times, True)[:, skip:]
        value, by_rate = expected_arrivals(
            shots.curve, self.sites, np.full(len(self.sites), share), events.runs
        )
        sensitivity, by_burst = np.zeros(len(times)), np.zeros(1 + shots.delay.size)
        for immigrants, explained in self.samples:
            bursts = shots.delay.density_sums(immigrants, times, True)
            totals = np.maximum(size * bursts[0] + ratio * offspring[0], 1e-300)
            mass, inverse = shots.delay.mass(immigrants, events.runs, True), explained / totals
            value += share * (np.log(totals[explained]).sum() - size * mass[0])
            by_burst += share * (np.einsum("pn,n->p", bursts, inverse) - mass)
            sensitivity += share * inverse
        mass = model.delay.mass(sources, events.runs, True)
        net = np.einsum("pn,n->p", offspring, sensitivity) - mass
        by_shots = np.concatenate([by_rate, by_burst[:1], size * by_burst[1:]])
        gradient = {"immigration": by_shots, "branching_ratio": net[:1], "delay": ratio * net[1:]}
        return value - ratio * mass[0], gradient


class McemRun(NamedTuple):
    point: Floats
    curvature: Floats | None
    history: pd.DataFrame
    converged: bool


def run_mcem(
    coordinates: Coordinates, events: Events, rng: np.random.Generator, progress: Progress = None
) -> McemRun:
    """From the template. The curvature is worked out only where no likelihood could give it."""
    points = [coordinates.point(coordinates.template)]
    chain, converged = ImmigrantChain(coordinates.model(points[0]), events, rng), False
    while not converged and len(points) < STAGE * MOST_STAGES:
        for step in range(STAGE):
            report(progress, 0.9 * (1 - 0.99 ** len(points)))
            given = Sampled(coordinates, events, chain.draw(coordinates.model(points[-1]), SAMPLES))
            here = Peak(points[-1], *given(points[-1]))
            if step % 20 == 0 or len(points) < 5:
                curvature = given.curvature(here.point, here.slope)
            points.append(newton(given, here, curvature, steps=2).point)
        earlier, later = np.array(points[-2 * STAGE : -STAGE]), np.array(points[-STAGE:])
        drift = later.mean(axis=0) - earlier.mean(axis=0)
        # In the metric of the likelihood, so that an undetermined parameter may wander.
        converged = len(points) > 3 * STAGE and drift @ curvature @ drift < 0.2 * len(drift)

    point = np.mean(points[-2 * STAGE :], axis=0)
    moving = np.array(coordinates.paths)[coordinates.moves]
    history = pd.DataFrame(
        [coordinates.values(each)[coordinates.moves] for each in points], columns=moving
    )
    information = None
    if not coordinates.template.has_likelihood:
        count = int(np.clip(1e6 / len(events), 100, 1000))
        samples = chain.draw(coordinates.model(point), count)
        scores = np.array([Sampled(coordinates, events, [each])(point)[1] for each in samples])
        given = Sampled(coordinates, events, samples[:: count // 50])
        information = given.curvature(point, given(point)[1]) - np.cov(scores, rowvar=False)
    return McemRun(point, information, history.rename_axis("iteration"), bool(converged))
