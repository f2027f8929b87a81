"""Table 3.6.1 of Stindl (2019): the maximum-likelihood estimates of Weibull renewal models."""

from concurrent.futures import ProcessPoolExecutor

import rhawkes_core as rh
from benchmarks.measure import table
from benchmarks.studies.published import beside
from rhawkes_core.experiments.sampling import sample_fits

RUNS = 1000
PATHS = ["immigration.gap.shape", "immigration.gap.scale", "delay.mean", "branching_ratio"]
# By shape, scale, ratio and window: for each parameter the thesis's mean, spread, mean standard
# error and coverage.
THESIS = {
    (3, 1.2, 0.3, 300): [
        (3.028, 0.297, 0.278, 0.937),
        (1.197, 0.056, 0.052, 0.937),
        (1.319, 1.986, 0.720, 0.874),
        (0.294, 0.044, 0.041, 0.932),
    ],
    (3, 1.2, 0.3, 600): [
        (3.010, 0.215, 0.196, 0.923),
        (1.200, 0.041, 0.038, 0.923),
        (1.134, 0.623, 0.416, 0.919),
        (0.300, 0.030, 0.029, 0.945),
    ],
    (3, 1.2, 0.7, 132): [
        (3.130, 0.800, 0.703, 0.887),
        (1.172, 0.145, 0.127, 0.897),
        (1.034, 0.324, 0.278, 0.920),
        (0.683, 0.063, 0.058, 0.926),
    ],
    (3, 1.2, 0.7, 260): [
        (3.066, 0.573, 0.506, 0.897),
        (1.182, 0.107, 0.093, 0.912),
        (1.018, 0.199, 0.186, 0.934),
        (0.691, 0.044, 0.040, 0.932),
    ],
    (1 / 3, 0.2, 0.3, 375): [
        (0.327, 0.020, 0.018, 0.930),
        (0.225, 0.057, 0.049, 0.968),
        (1.016, 0.233, 0.235, 0.933),
        (0.306, 0.051, 0.050, 0.945),
    ],
    (1 / 3, 0.2, 0.3, 775): [
        (0.326, 0.016, 0.013, 0.873),
        (0.215, 0.038, 0.033, 0.951),
        (0.997, 0.166, 0.158, 0.941),
        (0.310, 0.037, 0.035, 0.941),
    ],
    (1 / 3, 0.2, 0.7, 145): [
        (0.334, 0.033, 0.032, 0.947),
        (0.231, 0.103, 0.084, 0.959),
        (1.025, 0.185, 0.179, 0.960),
        (0.686, 0.062, 0.062, 0.952),
    ],
    (1 / 3, 0.2, 0.7, 320): [
        (0.327, 0.025, 0.022, 0.919),
        (0.228, 0.065, 0.056, 0.951),
        (1.001, 0.122, 0.121, 0.942),
        (0.700, 0.045, 0.043, 0.941),
    ],
}


def main() -> None:
    rows = []
    with ProcessPoolExecutor() as pool:
        for seed, ((shape, scale, ratio, end), theirs) in enumerate(THESIS.items()):
            truth = rh.Hawkes(rh.Renewal(rh.Weibull(shape, scale)), ratio, rh.Exponential(1))
            fits = sample_fits(truth, end, RUNS, seed, executor=pool)
            for path, symbol, value, row in zip(
                PATHS, "κβγη", (shape, scale, 1, ratio), theirs, strict=True
            ):
                ours = fits.xs(path, level="parameter")
                rows.append(
                    [f"κ {shape:.2g}, η {ratio}, T {end}", symbol, *beside(ours, value, row, RUNS)]
                )
    table(["Setting", "", "Mean", "Spread", "Mean SE", "Coverage", "z of the means"], rows)


if __name__ == "__main__":
    main()
