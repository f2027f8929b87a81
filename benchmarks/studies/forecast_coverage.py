"""How much of the true future a 95% forecast band holds, with and without parameter uncertainty."""

import time

import numpy as np

import rhawkes_core as rh
from benchmarks.measure import duration, sample, table
from rhawkes_core.forecasting.forecast import simulate_futures
from rhawkes_core.models.base import Model

PATHS = 400


def classical(ratio: float) -> Model:
    return rh.Hawkes(rh.Poisson(1 - ratio), ratio, rh.Exponential(1))


MARKED = rh.MarkedHawkes(
    rh.Poisson(0.5), 0.5, rh.Exponential(1), rh.AffineImpact(0.5), rh.ParetoMarks(0.1, 1, 0.2)
)
SETTINGS = {
    "η 0.2, 200 events": (classical(0.2), 200, None, 50),
    "η 0.7, 200 events": (classical(0.7), 200, None, 50),
    "η 0.5, 200 bins": (classical(0.5), 400, 2, 30),
    "Marked, η 0.5, 200 events": (MARKED, 200, None, 30),
    "η 0.5, 2,000 events": (classical(0.5), 2000, None, 40),
}
"""The truth, the window's end, any bin width, and the number of samples."""
TIMED = {
    "Classical": classical(0.5),
    "Renewal": rh.Hawkes(rh.Renewal(rh.Weibull(0.5, 1)), 0.5, rh.Exponential(1)),
    "Power law": rh.Hawkes(rh.Poisson(0.5), 0.5, rh.PowerLaw(1.5, 1)),
    "Bursts": rh.Hawkes(rh.ShotNoise(0.1, 4, rh.Exponential(2)), 0.5, rh.Exponential(0.1)),
    "Marked": MARKED,
}


def coverage(truth: Model, end: float, width: float | None, samples: int) -> list[str]:
    """Each sample scores the share of the truth's own futures in the band, half a window ahead."""
    shares, noted = [], 0
    for seed in range(samples):
        events = rh.simulate(truth, end, seed=seed)
        data = events.binned(width) if width else events
        fit, rng = rh.fit(truth, data), np.random.default_rng([seed, 1])
        real = simulate_futures(truth, events, 1.5 * end, PATHS, rng).counts
        without = simulate_futures(fit.model, data, 1.5 * end, PATHS, rng)
        allowing = simulate_futures(fit.model, data, 1.5 * end, PATHS, rng, fit, least_cap=1000)
        bands = [np.quantile(each.counts, [0.025, 0.975]) for each in (without, allowing)]
        shares.append([np.mean((low <= real) & (real <= high)) for low, high in bands])
        noted += any("allow explosion" in note for note in allowing.notes)
    means, errors = 100 * np.mean(shares, axis=0), 100 * np.std(shares, axis=0) / samples**0.5
    return [str(samples), *map("{:.1f} ± {:.1f}%".format, means, errors), str(noted)]


def times(model: Model, count: int, paths: int) -> list[str]:
    fit, found = rh.fit(model, sample(model, count)), []
    simulate_futures(fit.model, fit.events, 1.2 * fit.events.end, 1, 1)  # Loads compiled code.
    for uncertainty in (None, fit):
        start = time.process_time()
        simulate_futures(fit.model, fit.events, 1.2 * fit.events.end, paths, 1, uncertainty)
        found.append(duration(time.process_time() - start))
    return [f"{count:,}", f"{paths:,}", *found]


def main() -> None:
    table(
        ["Truth", "Samples", "From the model", "From the fit", "Notes of explosion"],
        ([name, *coverage(*setting)] for name, setting in SETTINGS.items()),
    )
    rows = [[name, *times(model, 3000, 1000)] for name, model in TIMED.items()]
    rows.append(["Classical", *times(TIMED["Classical"], 200_000, 100)])
    table(["Model", "Events", "Paths", "From the model", "From the fit"], rows)


if __name__ == "__main__":
    main()
