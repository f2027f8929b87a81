"""One setting each of Tables 5.6.1 and 6.4.1 of Stindl (2019)."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor

import rhawkes_core as rh
from benchmarks.measure import table
from benchmarks.studies.published import beside
from rhawkes_core.experiments.sampling import sample_fits
from rhawkes_core.models.base import Model
from rhawkes_core.parameters import slots

RUNS = 200
STREAMS = rh.MultiHawkes(
    (rh.Renewal(rh.Weibull(3, 1.2)), rh.Renewal(rh.Weibull(1 / 3, 0.2))),
    ((0.3, 0.1), (0.2, 0.7)),
    (rh.Exponential(1), rh.Exponential(1)),
)
# The thesis's mean, spread and mean standard error.
TABLE_5_6_1 = {
    "immigration[0].gap.shape": (3.119, 0.522, 0.479),
    "immigration[0].gap.scale": (1.200, 0.0909, 0.0836),
    "immigration[1].gap.shape": (0.332, 0.0356, 0.0334),
    "immigration[1].gap.scale": (0.231, 0.137, 0.0899),
    "delays[0].mean": (1.151, 0.592, 0.465),
    "delays[1].mean": (1.030, 0.193, 0.177),
    "branching[0][0]": (0.282, 0.0700, 0.0663),
    "branching[0][1]": (0.107, 0.0310, 0.0293),
    "branching[1][0]": (0.213, 0.0827, 0.0799),
    "branching[1][1]": (0.683, 0.0587, 0.0576),
}
MARKED = rh.MarkedHawkes(
    rh.Renewal(rh.Gamma(2, 0.5)),
    0.3,
    rh.Exponential(1),
    rh.AffineImpact(0.1),
    rh.ParetoMarks(0.1, 1, 0.1),
)
TABLE_6_4_1 = {
    "immigration.gap.shape": (2.023, 0.241, 0.254),
    "immigration.gap.scale": (0.500, 0.048, 0.049),
    "delay.mean": (1.081, 0.440, 0.509),
    "branching_ratio": (0.296, 0.051, 0.055),
    "marks.shape": (0.097, 0.034, 0.035),
    "marks.scale": (1.005, 0.058, 0.061),
    "marks.memory": (0.099, 0.033, 0.035),
    "impact.slope": (0.146, 0.162, 0.195),
}


def study(
    truth: Model, end: float, runs: int, thesis: Mapping[str, Sequence[float]], trim: float
) -> None:
    """`runs` is the thesis's number, and `trim` the share that it drops at either end."""
    with ProcessPoolExecutor() as pool:
        fits = sample_fits(truth, end, RUNS, 1, executor=pool)
    rows = []
    for path, theirs in thesis.items():
        ours, value = (
            fits.xs(path, level="parameter").sort_values("estimate"),
            slots(truth)[path].value,
        )
        kept = ours.iloc[int(trim * len(ours)) : len(ours) - int(trim * len(ours))]
        rows.append([f"`{path}`", f"{value:.3g}", *beside(kept, value, theirs, runs)])
    table(["Parameter", "Truth", "Mean", "Spread", "Mean SE", "z of the means"], rows)


if __name__ == "__main__":
    study(STREAMS, 170, 500, TABLE_5_6_1, 0)
    study(MARKED, 700, 1000, TABLE_6_4_1, 0.01)
