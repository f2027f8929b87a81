"""Progress reports for long work, and repetition with or without an executor."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Progress = Callable[[float], object] | None
"""Called with the share of the work that is done. It may raise to abandon the work."""

Item = TypeVar("Item")
Result = TypeVar("Result")


_PULSE: ContextVar[Callable[[], object] | None] = ContextVar("pulse", default=None)


@contextmanager
def pulsing(progress: Callable[[float], object]) -> Iterator[Progress]:
    """The same callback, which each `pulse` on this thread repeats with the latest share."""
    latest = 0.0

    def noted(share: float) -> None:
        nonlocal latest
        latest = share
        progress(share)

    token = _PULSE.set(lambda: progress(latest))
    try:
        yield noted
    finally:
        _PULSE.reset(token)


def pulse() -> None:
    """A chance to abandon the work, deep inside a step that cannot tell how far it has come."""
    if repeat := _PULSE.get():
        repeat()


def report(progress: Progress, share: float) -> None:
    if progress is not None:
        progress(share)


def portion(progress: Progress, start: float, stop: float) -> Progress:
    """A callback for a step that takes the whole from `start` to `stop`."""
    return None if progress is None else lambda share: progress(start + share * (stop - start))


def each(
    work: Callable[[Item], Result],
    items: Sequence[Item],
    progress: Progress = None,
    executor: Executor | None = None,
) -> list[Result]:
    """`work` on every item, in order. Progress is reported from the calling thread."""
    futures = [executor.submit(work, item) for item in items] if executor else []
    results = []
    try:
        for done, item in enumerate(items):
            report(progress, done / len(items))
            results.append(futures[done].result() if futures else work(item))
    finally:
        for future in futures[len(results) :]:
            future.cancel()
    report(progress, 1.0)
    return results
