"""Time and memory at 100,000 events, as multiples of those at 10,000."""

import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial

import rhawkes_core as rh
from benchmarks.measure import seconds, table
from benchmarks.studies.streams_and_marks import MARKED, STREAMS
from rhawkes_core.catalogue import delays, immigrations
from rhawkes_core.model import Model

DELAY = rh.Exponential(1)
MODELS: dict[str, Model] = {
    **{f"{law.label} delays": rh.Hawkes(rh.Poisson(0.5), 0.6, law) for law in delays().values()},
    **{
        each.caption: rh.Hawkes(each, 0.6, DELAY)
        for name, each in immigrations().items()
        if each.steady and name != "poisson"
    },
    "Poisson: Sinusoid": rh.Hawkes(rh.Poisson(rh.Sinusoid(0.5, 0.4, 5000, 0)), 0.6, DELAY),
    "Two streams": STREAMS,
    "Marks": MARKED,
}


def _peak_bytes(work: Callable[[], object]) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _costs(model: Model, end: float) -> list[float]:
    simulate = partial(rh.simulate, model, end, seed=1)
    events = simulate()
    works = [
        simulate,
        *(partial(each, model, events) for each in (rh.log_likelihood, rh.residuals, rh.decluster)),
    ]
    costs = [
        *(seconds(work, 2) for work in works),
        timeit.timeit(partial(rh.fit, model, events), number=1),
    ]
    return [cost / len(events) for cost in [*costs, max(map(_peak_bytes, works))]]


def main() -> None:
    def row(name: str, model: Model) -> list[str]:
        pilot = rh.simulate(model, 5000, seed=1)
        small, large = (_costs(model, count * 5000 / len(pilot)) for count in (10_000, 100_000))
        return [name, *(f"{10 * b / a:.1f}" for a, b in zip(small, large, strict=True))]

    header = ["Model", "Simulation", "Likelihood", "Residuals", "Declustering", "Fit", "Memory"]
    table(header, (row(*item) for item in MODELS.items()))
