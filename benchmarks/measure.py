"""Timing, and printing tables that can be pasted into the docs."""

import time
from collections.abc import Callable, Iterable, Sequence

import rhawkes_core as rh
from rhawkes_core.models.base import Model
from rhawkes_core.simulation.simulate import run


def seconds(work: Callable[[], object], repeats: int = 5) -> float:
    """The best of several runs, after one that pays for compiling."""
    times = []
    for _ in range(repeats + 1):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times[1:])


def duration(time_taken: float) -> str:
    return f"{time_taken * 1e3:.3g} ms" if time_taken < 1 else f"{time_taken:.3g} s"


def sample(model: Model, count: int, seed: int = 1) -> rh.Events:
    """Exactly the first `count` events of a realisation."""
    return run(model, 1e4 * count, seed=seed, max_events=count).events


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print("| " + " | ".join(header) + " |\n|" + " --- |" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
    print()
