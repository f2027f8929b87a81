"""Table 3.6.2 of Stindl (2019), and the classical model's biases (Wheatley et al. 2016)."""

from concurrent.futures import ProcessPoolExecutor

import rhawkes_core as rh
from benchmarks.measure import table
from rhawkes_core.experiments.misspecification import bursty, fitted_ratios, trending
from rhawkes_core.experiments.sampling import fitting, sample_fits, sampling_summary

TRUTH = rh.Hawkes(rh.Renewal(rh.Weibull(3, 1)), 0.5, rh.Exponential(0.5))
THESIS = {"mle": (0.044, 0.008, -0.001, -0.015), "em-published": (-1.063, -0.165, -0.127, -0.221)}


def main() -> None:
    rows = []
    with ProcessPoolExecutor() as pool:
        for method in ("mle", "em", "em-semi", "em-published"):
            summary = sampling_summary(
                TRUTH,
                sample_fits(TRUTH, 400, 100, 1, by=fitting(TRUTH, method=method), executor=pool),
            )
            errors = summary["spread"] / 10
            rows.append([method, *map("{:+.3f} ± {:.3f}".format, summary["bias"], errors)])
            if method in THESIS:
                rows.append([f"thesis: {method}", *map("{:+.3f}".format, THESIS[method])])
        table(["Bias of", "Shape", "Scale", "Branching ratio", "Delay"], rows)

        rows = []
        for name, truth, end in (
            ("Bursty", bursty(0.5, 0.5, 0.1), 1000),
            ("Trend", trending(1, 0.1, 0.1), 250),
        ):
            right, classical = fitted_ratios([truth], end, 400, 1, executor=pool)[:, 0, 1]
            rows.append([name, str(truth.branching_ratio), f"{right:.3f}", f"{classical:.3f}"])
    table(["Immigration", "True η", "Median η, right model", "Median η, classical model"], rows)


if __name__ == "__main__":
    main()
