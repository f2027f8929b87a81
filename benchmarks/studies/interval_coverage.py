"""How often the 95% intervals of `Fit.table()` cover the truth, beside the quadratic ones."""

import time

import numpy as np

import rhawkes_core as rh
from benchmarks.measure import duration, table
from rhawkes_core.fitting.estimates import uncertainty
from rhawkes_core.fitting.objective import Objective
from rhawkes_core.fitting.result import Fit
from rhawkes_core.parameters import slots

SETTINGS = [(0.2, 200, 200), (0.0, 200, 200), (0.6, 200, 150), (0.6, 2000, 100)]
"""The branching ratio, the expected number of events, and the number of samples."""


def quadratic_ends(fit: Fit) -> np.ndarray:
    """Symmetric on the log scale. A parameter with no standard error gets every value."""
    coordinates, point, _ = fit._neighbourhood
    objective = Objective(coordinates, fit.events)
    found = uncertainty(coordinates, point, objective.curvature(point, objective(point)[1]))
    return np.where(coordinates.moves, [found.lower, found.upper], np.array([[0], [np.inf]]))


def row(ratio: float, count: int, samples: int) -> list[str]:
    model = rh.Hawkes(rh.Poisson(1 - ratio), ratio, rh.Exponential(1))
    truth = np.array([slot.value for slot in slots(model).values()])
    before, after, profiled, seconds = [], [], [], []
    for seed in range(samples):
        fit = rh.fit(model, rh.simulate(model, count, seed=seed))
        start = time.process_time()
        found = fit.table()
        seconds.append(time.process_time() - start)
        lower, upper = quadratic_ends(fit)
        before.append((lower <= truth) & (truth <= upper))
        after.append((found["lower_95"] <= truth) & (truth <= found["upper_95"]))
        profiled.append(bool(fit.profiled))
    cells = list(map("{:.0%} → {:.0%}".format, np.mean(before, axis=0), np.mean(after, axis=0)))
    if ratio == 0:
        cells[-1] = "no true value"
    extras = [f"{np.mean(profiled):.0%}", duration(float(np.mean(seconds)))]
    return [f"{ratio:g}", f"{count:,}", str(samples), *cells, *extras]


def main() -> None:
    header = ["η", "Events", "Samples", "Rate", "η", "Delay", "With a profile", "Time of table()"]
    table(header, (row(*setting) for setting in SETTINGS))


if __name__ == "__main__":
    main()
