"""How hard the current thread works: roughly or exactly, and within what allowance.

Work is counted in units of about a microsecond, from the sizes of the loops and not by a clock.
So a fit that is cut short is cut at the same point on every machine and with every executor.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

_DEAREST_STEP = 0.1
"""The share of an allowance that one evaluation may take. A search needs dozens of them."""


@dataclass
class Allowance:
    limit: float = math.inf
    least_gain: float = 0.02
    """In log-likelihood. A search within a limit stops at a step that gains less."""
    spent: float = 0.0
    cut: bool = False
    """Whether anything was left undone for want of it."""


_ALLOWANCE: ContextVar[Allowance | None] = ContextVar("allowance", default=None)
_ROUGH = ContextVar("rough", default=False)


@contextmanager
def allowance(limit: float, least_gain: float = Allowance.least_gain) -> Iterator[Allowance]:
    token = _ALLOWANCE.set(granted := Allowance(limit, least_gain))
    try:
        yield granted
    finally:
        _ALLOWANCE.reset(token)


def spend(units: float) -> None:
    if granted := _ALLOWANCE.get():
        granted.spent += units


def limited() -> bool:
    granted = _ALLOWANCE.get()
    return granted is not None and granted.limit < math.inf


def least_gain(unhurried: float) -> float:
    granted = _ALLOWANCE.get()
    return granted.least_gain if granted and granted.limit < math.inf else unhurried


def exhausted() -> bool:
    """A search that gets True should stop with the best that it has."""
    granted = _ALLOWANCE.get()
    if granted is None or granted.spent < granted.limit:
        return False
    granted.cut = True
    return True


def too_dear(units: float) -> bool:
    """Whether one evaluation of this cost should be given up."""
    granted = _ALLOWANCE.get()
    if granted is None or units <= _DEAREST_STEP * granted.limit:
        return False
    granted.cut = True
    return True


@contextmanager
def roughly() -> Iterator[None]:
    """On the way up to a peak, six digits of the likelihood will do."""
    token = _ROUGH.set(True)
    try:
        yield
    finally:
        _ROUGH.reset(token)


def is_rough() -> bool:
    return _ROUGH.get()
