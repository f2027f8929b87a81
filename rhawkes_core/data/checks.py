"""The checks on what a user gives to Events, Sequences or Counts."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from rhawkes_core.data.base import Timed
from rhawkes_core.errors import InputError, finite_array, finite_number
from rhawkes_core.numerics.arrays import Floats


def checked_start(start: object, end: float) -> float:
    opening = finite_number(start, "The start of the window")
    if not 0 <= opening < end:
        raise InputError(
            f"The start of the window must be 0 or more and lie before its end ({end:g}), "
            f"but it is {opening:g}."
        )
    return opening


def is_frozen(values: object) -> bool:
    """Whether nothing can write to this array's memory, so that it need not be copied."""
    if not isinstance(values, np.ndarray) or values.flags.writeable or not values.flags.contiguous:
        return False
    return values.base is None or is_frozen(values.base)


def check_times(times: Floats, end: float) -> None:
    if times.ndim != 1:
        raise InputError("Event times must be a flat list of numbers, one per event.")
    stalled = np.flatnonzero(times[1:] <= times[:-1])
    if len(stalled):
        at = stalled[0]
        fault = "are tied" if times[at] == times[at + 1] else "are out of order"
        raise InputError(
            f"Event times must increase strictly, but those at positions {at} and {at + 1} "
            f"{fault} ({times[at]:g}, {times[at + 1]:g}). read_events sorts them and spreads ties."
        )
    if len(times) and times[0] < 0:
        raise InputError(
            f"The first event time is negative ({times[0]:g}), but the window starts at 0. "
            "Shift the times, or use read_events."
        )
    if len(times) and times[-1] > end:
        raise InputError(
            f"The last event ({times[-1]:g}) lies after the end of the window ({end:g}). "
            "Give a later end."
        )


def checked_places(values: Any, count: int) -> Floats:
    try:
        places = np.array(values, dtype=float, order="C")
    except (TypeError, ValueError):
        raise InputError("The places must be numbers: an x and a y for each event.") from None
    if places.shape != (count, 2) and (count or places.size):
        raise InputError(
            f"There are {count} events, so the places need {count} rows of an x and a y. "
            f"They have the shape {places.shape}."
        )
    places = places.reshape(count, 2)
    if (np.abs(places) > 1e100).any():
        raise InputError("A place is infinitely far away. Give NaN for a place that is not known.")
    places[np.isnan(places).any(axis=1)] = np.nan
    return places


def checked_column(values: object, name: str, count: int, least: int | None) -> np.ndarray:
    """One value per event; whole numbers from `least` upward if that is given."""
    whole = least is not None and isinstance(values, np.ndarray) and values.dtype.kind == "i"
    column = (
        np.array(values, copy=not is_frozen(values))
        if whole
        else finite_array(values, f"The {name}")
    )
    if column.shape != (count,):
        raise InputError(f"There are {count} events but {column.size} {name}. Give one per event.")
    if least is None:
        return column
    if (column < least).any() or not (whole or (column == np.rint(column)).all()):
        raise InputError(f"The {name} must be whole numbers counted from {least}.")
    return column.astype(np.int64, copy=False)


def checked_names(names: Iterable[object] | None, count: int) -> tuple[str, ...]:
    if names is None:
        return tuple(str(number) for number in range(1, count + 1))
    given = tuple(map(str, names)) if np.iterable(names) and not isinstance(names, str) else ()
    if len(given) != count:
        raise InputError(f"There are {count} sequences, so `names` must be a list of {count}.")
    return given


def joined_column(runs: Sequence[Timed], column: str) -> np.ndarray | None:
    parts = [getattr(run, column) for run in runs]
    given = [part for part in parts if part is not None]
    if not given:
        return None
    if any(part is None and len(run.times) for part, run in zip(parts, runs, strict=True)):
        raise InputError(
            f"Only some of the sequences have {column}. Give them for all or for none."
        )
    joined = np.concatenate(given)
    joined.flags.writeable = False
    return joined


def common_value(values: set, what: str) -> object:
    if len(values) > 1:
        raise InputError(
            f"The sequences have different {what}: {', '.join(sorted(map(str, values))):.200}. "
            "Read them all in the same way."
        )
    return next(iter(values), None)
