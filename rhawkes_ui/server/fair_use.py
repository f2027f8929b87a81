"""How long each visitor has been computing lately, so that a public server is shared fairly."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from rhawkes_ui.server.limits import REMEDY, limits

FREE_SECONDS = 1.0
"""Work this short is never stopped, so a visitor with no time left can still use the pages."""


class UsedUpError(Exception):
    """Not an InputError, which a study would take for one failed fit among many."""

    def __init__(self) -> None:
        super().__init__(
            f"This was stopped, because this public server lets each visitor compute for "
            f"{limits().seconds:g} seconds in any {limits().minutes} minutes. Your data and "
            f"settings are still here, so you can wait a few minutes or ask for less. {REMEDY}"
        )


class Ledger:
    """All of a visitor's tabs draw on one account."""

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock, self._lock = clock, threading.Lock()
        self._spent: dict[int, dict[str, float]] = {}
        """By the second in which it was spent, and then by visitor."""

    def charge(self, visitor: str, seconds: float) -> float:
        """Returns what the visitor has spent in the period that ends now."""
        now = int(self._clock())
        with self._lock:
            for old in [each for each in self._spent if each <= now - 60 * limits().minutes]:
                del self._spent[old]
            latest = self._spent.setdefault(now, {})
            latest[visitor] = latest.get(visitor, 0.0) + seconds
            return sum(each.get(visitor, 0.0) for each in self._spent.values())


LEDGER = Ledger()


class _Meter:
    """Pieces of work that run together share the process's time equally.

    A thread's own time would miss the threads that it starts. The wall clock would stop a whole
    class whose members are only waiting for each other.
    """

    def __init__(self, visitor: str) -> None:
        self.visitor, self.unpaid, self.total = visitor, 0.0, 0.0
        self._read_at = time.process_time()

    def read(self) -> None:
        before, self._read_at = self._read_at, time.process_time()
        if self in _SHARING:
            self.unpaid += (self._read_at - before) / len(_SHARING)

    def pay(self) -> float:
        due, self.unpaid = self.unpaid, 0.0
        self.total += due
        return LEDGER.charge(self.visitor, due)

    def check(self) -> None:
        self.read()
        if self.unpaid > FREE_SECONDS / 10:
            spent = self.pay()
            if spent > limits().seconds and self.total > FREE_SECONDS:
                raise UsedUpError


_SHARING: set[_Meter] = set()
_METER: ContextVar[_Meter | None] = ContextVar("meter", default=None)


@contextmanager
def metered(visitor: str) -> Iterator[None]:
    """Inside this, `check` raises once the visitor's time is used up."""
    if _METER.get():
        yield
        return
    token = _METER.set(meter := _Meter(visitor))
    _SHARING.add(meter)
    try:
        yield
    finally:
        meter.read()
        meter.pay()
        _SHARING.discard(meter)
        _METER.reset(token)


def check() -> None:
    if meter := _METER.get():
        meter.check()


@contextmanager
def elsewhere() -> Iterator[Callable[[float], None]]:
    """For work that another process does. Only the seconds that are reported are charged."""
    meter = _METER.get() or _Meter("")

    def spend(seconds: float) -> None:
        meter.unpaid += seconds

    meter.read()
    _SHARING.discard(meter)
    try:
        yield spend
    finally:
        meter.read()
        if meter is _METER.get():
            _SHARING.add(meter)
