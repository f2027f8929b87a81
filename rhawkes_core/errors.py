"""The error that users can act on, and the checks on plain arguments that raise it."""

import math
from collections.abc import Collection, Iterable
from numbers import Integral, Real

import numpy as np
from numpy.typing import NDArray

from rhawkes_core.advice import Advice
from rhawkes_core.notes import Note


class InputError(ValueError):
    """Input that cannot be used. It is a ValueError.

    Parameters
    ----------
    message : names the cause and the remedy.
    advice : the package's own remedies, which end the message.

    References
    ----------
    The manual of the Python API, docs/api.md.

    Examples
    --------
    >>> try:
    ...     rh.Exponential(mean=-1)
    ... except rh.InputError as error:
    ...     print(error)
    Exponential mean must be positive, but it is -1. Give a value above 0.
    """

    def __init__(self, message: str, *advice: Advice) -> None:
        self.note = message if isinstance(message, Note) else Note(message, *advice)
        super().__init__(self.note)


class TooMuchWork(InputError):
    """A model so far from its data that the exact answer would take quadratic time."""


def finite_number(value: object, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise InputError(f"{name} must be a finite number, but it is {value}.")
    return float(value)


def positive_number(value: object, name: str) -> float:
    number = finite_number(value, name)
    if number <= 0:
        raise InputError(f"{name} must be positive, but it is {number:g}. Give a value above 0.")
    return number


def whole_number(value: object, name: str, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, but it is {value}.")
    return int(value)


def finite_array(values: object, name: str, copy: bool = True) -> NDArray[np.float64]:
    """`values` as floats, which must all be finite."""
    try:
        if np.asarray(values).dtype.kind in "mMc":
            raise TypeError
        array = np.array(values, dtype=float, copy=copy or None)
    except (TypeError, ValueError):
        raise InputError(
            f"{name} must be plain numbers. For dates or text, use read_events."
        ) from None
    if not np.isfinite(array).all():
        position = int(np.flatnonzero(~np.isfinite(array))[0])
        raise InputError(
            f"{name} must be finite, but the value at position {position} is "
            f"{'NaN' if np.isnan(array.flat[position]) else 'infinite'}. Remove or correct it."
        )
    return array


def one_of(value: str, options: Collection[str], name: str) -> str:
    if not isinstance(value, str) or value not in options:
        listed = ", ".join(f'"{option}"' for option in options)
        raise InputError(f"{name} cannot be {value!r}. Choose one of {listed}.")
    return value


def names_in(value: object, argument: str) -> list[str]:
    """One name or several, as a list without repeats."""
    names = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if not all(isinstance(name, str) for name in names):
        raise InputError(
            f"`{argument}` must be a name or a list of names, but it is {value!r:.60}."
        )
    return list(dict.fromkeys(map(str, names)))
