"""Tables 2 and 3 of Wheatley, Schatz and Sornette (2018), with the exact likelihood."""

from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import rhawkes_core as rh
from benchmarks.measure import sample, table
from rhawkes_core.fitting.fit import refit
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.parameters import slots

RUNS = 100
NAMES = ["Rate", "Burst size", "Burst delay", "η", "Delay"]
MODELS = {"arma": "ARMA", "neyman-scott": "Neyman–Scott", "hawkes": "Hawkes"}
# The truth, and the paper's mean ARMA estimates.
TABLE_2 = {
    "ARMA": ((0.1, 5, 2, 0.5, 0.1), (0.095, 5.52, 2.03, 0.47, 0.097)),
    "Neyman–Scott": ((0.1, 7, 2, 0, 0.1), (0.10, 6.98, 1.96, 0.01, 2.06)),
    "Hawkes": ((0.1, 0, 2, 0.8, 0.1), (0.09, 0.13, 5.58, 0.79, 0.099)),
}
TABLE_3 = {
    0.1: (0.10, 6.17, 0.54, 0.39, 0.24),
    0.52: (0.57, 5.76, 0.52, 0.40, 0.25),
    0.94: (1.05, 4.76, 0.44, 0.47, 0.29),
    1.58: (1.80, 4.23, 0.40, 0.54, 0.31),
    2.0: (2.23, 3.74, 0.34, 0.60, 0.30),
}


def arma(rate: float, size: float, burst_delay: float, ratio: float, delay: float) -> rh.Hawkes:
    return rh.Hawkes(
        rh.ShotNoise(rate, size, rh.Exponential(burst_delay)), ratio, rh.Exponential(delay)
    )


def compared(truth: rh.Hawkes, seed: int) -> tuple[list[float], str]:
    result = rh.compare(sample(truth, 500, seed), MODELS)
    return [slot.value for slot in slots(result.fits["arma"].model).values()], result.table.index[0]


def estimated(truth: rh.Hawkes, seed: int) -> Floats:
    """The peak nearest the truth. With this much overlap, distant starts are slow."""
    return np.array(
        [slot.value for slot in slots(refit(truth, sample(truth, 1000, seed))).values()]
    )


def main() -> None:
    rows: list[list[object]] = []
    with ProcessPoolExecutor() as pool:
        for name, (truth, paper) in TABLE_2.items():
            estimates, winners = zip(
                *pool.map(partial(compared, arma(*truth)), range(RUNS)), strict=True
            )
            cells = list(
                map(
                    "{:.3g}; {:.3g} ({})".format,
                    np.mean(estimates, 0),
                    np.median(estimates, 0),
                    paper,
                )
            )
            rows.append([name, *cells, *(winners.count(model) for model in MODELS)])
        table(["Truth", *NAMES, *(f"AIC picks {label}" for label in MODELS.values())], rows)
        rows = []
        for rate, paper in TABLE_3.items():
            found = np.array(
                list(pool.map(partial(estimated, arma(rate, 5, 0.5, 0.5, 0.25)), range(RUNS // 2)))
            )
            low, median, high = np.quantile(found, [0.25, 0.5, 0.75], axis=0)
            rows.append(
                [rate, *map("{:.2f} [{:.2f}, {:.2f}] ({:.2f})".format, median, low, high, paper)]
            )
    table(["True rate", *NAMES], rows)


if __name__ == "__main__":
    main()
