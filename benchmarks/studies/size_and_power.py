"""How often each residual test rejects at 5%, in 2,000 runs of about 1,000 events."""

import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np

import rhawkes_core as rh
from benchmarks.measure import table
from rhawkes_core.checking.bootstrap import NullModel, repeat_tests
from rhawkes_core.diagnostics.poisson_tests import CHECKS, PRINTED_BAND
from rhawkes_core.experiments.size_and_power import rejection_rates
from rhawkes_core.fitting.fit import refit

RUNS, END = 2000, 1000
CLASSICAL = rh.Hawkes(rh.Poisson(0.5), 0.5, rh.Exponential(1))
BURSTY = replace(CLASSICAL, immigration=rh.Renewal(rh.Weibull(0.5, 1)))
REGULAR = replace(CLASSICAL, immigration=rh.Renewal(rh.Gamma(4, 0.5)))
TRIALS = {
    "Size: classical": (CLASSICAL, NullModel(CLASSICAL)),
    "Size: bursty": (BURSTY, NullModel(BURSTY)),
    "Size: regular": (REGULAR, NullModel(REGULAR)),
    "Size: fitted": (CLASSICAL, NullModel(CLASSICAL, refit)),
    "Power: η 0.4": (CLASSICAL, NullModel(replace(CLASSICAL, branching_ratio=0.4))),
    "Power: delay 3": (CLASSICAL, NullModel(replace(CLASSICAL, delay=rh.Exponential(3)))),
    "Power: family": (BURSTY, NullModel(CLASSICAL, refit)),
}


def main() -> None:
    checks = CHECKS | PRINTED_BAND
    with ProcessPoolExecutor() as pool:
        rates = [
            rejection_rates(
                repeat_tests(
                    truth, judge, rh.Events(np.empty(0), END), RUNS, k, checks=checks, executor=pool
                )
            )
            for k, (truth, judge) in enumerate(TRIALS.values())
        ]
    table(["Test", *TRIALS], ([name, *(f"{r[name]:.1%}" for r in rates)] for name in checks))
    if not all(0.03 <= column[name] <= 0.07 for column in rates[:3] for name in CHECKS):
        sys.exit("A test's size lies outside 3% to 7%.")


if __name__ == "__main__":
    main()
