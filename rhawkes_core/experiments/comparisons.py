"""Each theoretical curve paired with an estimate from runs, on scales that suit the model."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rhawkes_core.distributions.base import Distribution
from rhawkes_core.experiments import counterparts
from rhawkes_core.experiments.counterparts import Measurement
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import parts_of
from rhawkes_core.progress import Progress, portion
from rhawkes_core.simulation.repeat import many_runs
from rhawkes_core.theory import moments

_BINS_PER_SPREAD, _MOST_BINS = 7, 8192
_NARROWEST = 1e-6
"""As a share of the window. Narrower bins would leave too little of each run to measure."""


class CurvePair(NamedTuple):
    x: Floats
    theory: Floats
    estimate: Measurement


class Experiment(NamedTuple):
    model: Hawkes
    end: float
    runs: int
    seed: int

    def simulate(self, progress: Progress = None) -> list[Floats]:
        return many_runs(self.model, self.end, self.runs, self.seed, progress=progress)

    def affordable(self, events: float = 1000) -> "Experiment":
        """With the window cut where the mean count would pass this many events."""
        end = self.end
        for _ in range(8):
            mean = moments.mean_curves(self.model, end, 400)
            if mean.count[-1] <= 1.1 * events:
                break
            end = mean.times[max(int(np.searchsorted(mean.count, events)) - 1, 1)]
        return self._replace(end=float(end))

    def steady(self, start: float = 0.0) -> Hawkes:
        return replace(self.model, immigration=self.model.immigration.averaged(start, self.end))


def means(experiment: Experiment, progress: Progress = None) -> tuple[CurvePair, CurvePair]:
    """The mean intensity and the mean count."""
    runs, mean = experiment.simulate(progress), moments.mean_curves(*experiment[:2])
    return (
        CurvePair(mean.times, mean.intensity, counterparts.mean_intensity(runs, experiment.end)),
        CurvePair(mean.times, mean.count, counterparts.mean_count(runs, experiment.end)),
    )


def regimes(
    experiment: Experiment, ratios: tuple[float, ...], progress: Progress = None
) -> list[CurvePair]:
    """The mean intensity at each ratio, on a window that the largest can afford."""
    variants = [
        experiment._replace(model=replace(experiment.model, branching_ratio=r)) for r in ratios
    ]
    end, share = variants[-1].affordable(500).end, 1 / len(ratios)
    return [
        means(variant._replace(end=end), portion(progress, k * share, (k + 1) * share))[0]
        for k, variant in enumerate(variants)
    ]


class Settled(NamedTuple):
    """Runs that settle for one window, and are then measured in bins for up to another.

    arrival: the mean count of the measured part, as a share of the long-run one.
    """

    steady: Hawkes
    runs: list[Floats]
    edges: Floats
    expected: Floats
    arrival: float


def _spreads(model: Hawkes) -> list[float]:
    """The interquartile range of each law of waiting: the time scales of the covariance."""
    hazards = -np.log([0.75, 0.25])
    laws = parts_of(model, Distribution).values()  # type: ignore[type-abstract]
    return [float(np.ptp(law.time_at_hazard(hazards))) for law in laws]


def settled(experiment: Experiment, bins: int, progress: Progress = None) -> Settled:
    """A window takes so many bins, or narrower ones if those would blur the shortest delay."""
    start = experiment.end
    width = min(start / bins, min(_spreads(experiment.model)) / _BINS_PER_SPREAD)
    width = max(width, _NARROWEST * start)
    edges = start + width * np.arange(min(round(start / width), _MOST_BINS) + 1)
    longer = experiment._replace(end=float(edges[-1]))
    steady, mean = longer.steady(start), moments.mean_curves(*longer[:2])
    expected = np.interp(edges, mean.times, mean.count)
    arrival = (expected[-1] - expected[0]) / (moments.mean_rate(steady) * np.ptp(edges))
    return Settled(steady, longer.simulate(progress), edges, expected, arrival)


def covariance(sample: Settled) -> CurvePair:
    """From a lag of two bins: next-door bins hold pairs at every lag down to 0, spike and all."""
    width = sample.edges[1] - sample.edges[0]
    longest = np.clip(7 * max(_spreads(sample.steady)) / width, 40, len(sample.edges) / 5)
    steps = np.unique(np.geomspace(2, longest, 50).round().astype(int))
    estimate = counterparts.covariance(sample.runs, sample.edges, sample.expected, steps)
    x = np.union1d(estimate.x, np.linspace(estimate.x[0], estimate.x[-1], 40)[1:-1])
    return CurvePair(x, moments.covariance(sample.steady, x), estimate)


def palm_intensity(sample: Settled) -> CurvePair:
    x, _, (lags, values, errors) = covariance(sample)
    rate = moments.mean_rate(sample.steady)
    estimate = Measurement(lags, rate + values / rate, errors / rate)
    return CurvePair(x, moments.palm_intensity(sample.steady, x), estimate)


def spectrum(sample: Settled) -> CurvePair:
    estimate = counterparts.spectrum(sample.runs, sample.edges, sample.expected)
    x = np.geomspace(estimate.x[0], estimate.x[-1], 200)
    return CurvePair(x, moments.spectrum(sample.steady, x), estimate)


def standardised_counts(experiment: Experiment, progress: Progress = None) -> Floats:
    spread = np.sqrt(moments.variance_rate(experiment.steady()) * experiment.end)
    counts = np.array([len(times) for times in experiment.simulate(progress)])
    return (counts - moments.mean_curves(*experiment[:2]).count[-1]) / spread
