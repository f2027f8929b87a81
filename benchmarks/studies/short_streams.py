"""Why the bursty rows of Table 3.6.1 of Stindl (2019) may differ from ours.

A simulator that draws a fixed number of gaps sometimes runs out of immigrants before the end of
the window. This fits samples with that fault, in the setting whose rows differ most.
"""

from concurrent.futures import ProcessPoolExecutor

import pandas as pd

import rhawkes_core as rh
from benchmarks.measure import table
from benchmarks.studies.published import beside
from benchmarks.studies.renewal_mle import PATHS, THESIS

SETTING, GAPS, RUNS = (1 / 3, 0.2, 0.3, 775), 520, 200
TRUTH = rh.Hawkes(rh.Renewal(rh.Weibull(1 / 3, 0.2)), 0.3, rh.Exponential(1))


def fitted(seed: int) -> pd.DataFrame:
    events = rh.simulate(TRUTH, SETTING[3], seed=seed)
    families: list[int] = []
    count = 0
    for parent in events.to_frame()["parent"]:
        count += parent < 0
        families.append(count if parent < 0 else families[parent])
    kept = events.times[[family <= GAPS for family in families]]
    return rh.fit(TRUTH, rh.Events(kept, events.end)).table()


def main() -> None:
    with ProcessPoolExecutor() as pool:
        fits = pd.concat(pool.map(fitted, range(RUNS)))
    rows = [
        [symbol, *beside(fits.loc[path], value, theirs, 1000)]
        for path, symbol, value, theirs in zip(
            PATHS, "κβγη", (1 / 3, 0.2, 1, 0.3), THESIS[SETTING], strict=True
        )
    ]
    table(["", "Mean", "Spread", "Mean SE", "Coverage", "z of the means"], rows)


if __name__ == "__main__":
    main()
