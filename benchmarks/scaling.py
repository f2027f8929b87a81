"""Time and memory at 100,000 events, as multiples of those at 10,000."""

import statistics
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import rhawkes_core as rh
from benchmarks.measure import table
from benchmarks.studies.streams_and_marks import MARKED, STREAMS
from rhawkes_core.models.base import Model
from rhawkes_core.models.catalogue import delays, immigrations
from rhawkes_core.simulation.simulate import METHODS

Work = Callable[[], object]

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
ANALYSES: dict[str, Callable[..., object]] = {
    "Likelihood": rh.log_likelihood,
    "Residuals": rh.residuals,
    "Declustering": rh.decluster,
}
SECONDS_PER_RATIO = 0.6


def _processor_time(works: list[Work]) -> float:
    start = time.thread_time()
    for work in works:
        work()
    return time.thread_time() - start


def _growth(small: list[Work], large: Work, rounds: int = 3) -> float:
    """Ten small samples and one large one take turns, so a slow spell falls on both alike."""
    small[0]()
    ratios: list[float] = []
    deadline = time.monotonic() + SECONDS_PER_RATIO
    while len(ratios) < rounds or time.monotonic() < deadline:
        ratios.append(len(small) * _processor_time([large]) / _processor_time(small))
    return statistics.median(ratios)


def _peak_bytes(work: Work) -> int:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def _row(model: Model) -> list[float]:
    end = 10_000 * 50_000 / len(rh.simulate(model, 50_000, seed=1))
    small = [rh.simulate(model, end, seed=seed) for seed in range(10)]
    large = rh.simulate(model, 10 * end, seed=10)
    tasks: list[tuple[list[Work], Work]] = [
        (
            [partial(rh.simulate, model, end, method, seed) for seed in range(10)],
            partial(rh.simulate, model, 10 * end, method, 10),
        )
        for method in METHODS
    ]
    tasks += [
        ([partial(task, model, events) for events in small], partial(task, model, large))
        for task in ANALYSES.values()
    ]
    return [
        *(_growth(*task) for task in tasks),
        _growth([partial(rh.fit, model, small[0])], partial(rh.fit, model, large), rounds=1),
        max(_peak_bytes(large) for _, large in tasks)
        / max(_peak_bytes(small[0]) for small, _ in tasks),
    ]


def main() -> None:
    header = ["Model", *map(str.capitalize, METHODS), *ANALYSES, "Fit", "Memory"]
    rows = ([name, *(f"{x:.1f}" for x in _row(model))] for name, model in MODELS.items())
    table(header, rows)
