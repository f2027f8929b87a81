"""Each row's coordinates as the file has them, and whether they are places at all."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from rhawkes_core.advice import Advice
from rhawkes_core.errors import InputError
from rhawkes_core.notes import Note
from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.reading.messages import quoted
from rhawkes_core.reading.places import columns
from rhawkes_core.reading.rows import Selection, columns_in
from rhawkes_core.reading.table.table import Column, Table

PlaceColumns = Column | Sequence[Column] | Literal[False] | None
_STAND_INS = [0, 1, *(10**digits - 1 for digits in range(2, 9))]
_FEW = 10


class FilePlaces(NamedTuple):
    """values: east and north for every row of the table. Both are NaN if either is unusable."""

    values: Floats
    degrees: bool
    notes: list[str]


def read_coordinates(
    selection: Selection, rows: Ints, places: PlaceColumns, degrees: bool | None
) -> FilePlaces | None:
    """`rows` are in order of time. Columns that nobody asked for never raise an error."""
    table = selection.table
    unnamed = places is None or isinstance(places, bool)
    names = tuple(columns_in(table, places)) if not unnamed else ()
    names = names or columns.place_columns(table, selection.names)
    if not unnamed or degrees is not None:
        return _read(selection, names, rows, degrees)
    if not names:
        return None
    try:
        found = _read(selection, names, rows, None)
        vague = not found.degrees and not columns.are_named(names, columns.GRID)
        doubt = _doubt(found.values[rows], vague)
    except InputError:
        doubt = "they cannot be read as coordinates"
    if not doubt:
        others = columns.place_columns(table, (*selection.names, *names))
        if others not in ((), names):
            found.notes.append(f"Other columns that could hold places: {_both(others)}.")
        return found
    cause = f"Places were not taken from {_both(names)}, because {doubt}."
    selection.notes.append(Note(cause, Advice.PLACES, kind="places"))
    return None


def _both(names: tuple[str, ...]) -> str:
    return " and ".join(map(quoted, names))


def _read(
    selection: Selection, names: tuple[str, ...], rows: Ints, degrees: bool | None
) -> FilePlaces:
    table = selection.table
    if len(names) not in (1, 2) or len(set(names)) < len(names):
        raise InputError(
            "Places take two different columns, such as longitude and latitude, or one column "
            "that holds both. Choose those."
        )
    if any(columns.are_named(names[::-1], axes) for axes in (columns.DEGREES, columns.GRID)):
        names = names[::-1]
    if degrees is None:
        zmap = columns.is_zmap(table, selection.names) and names == table.columns[:2]
        degrees = zmap or len(names) == 1 or columns.are_named(names, columns.DEGREES)
    if len(names) == 1:
        values = columns.pairs_in(table, names[0])
    else:
        read = columns.angles_in if degrees else Table.numbers
        values = np.column_stack([read(table, name) for name in names])
    usable = np.abs(values).max(axis=1) < 1e100
    if not usable[rows].any():
        raise InputError(f"No row has a place in {_both(names)}. Choose other columns.")
    kind = "longitude and latitude" if degrees else "x and y in the file's own unit"
    notes = [f"Places come from {_both(names)}, read as {kind}."]
    if degrees:
        if _on_earth(values[rows, ::-1]).mean() > _on_earth(values[rows]).mean() + 0.1:
            values = values[:, ::-1]
            notes.append("Places had latitudes beyond 90°, so the two coordinates were swapped.")
        if _on_earth(values[rows]).sum() < usable[rows].sum() / 2:
            raise InputError(f"The numbers in {_both(names)} are not degrees.", Advice.PLANE)
        usable = _on_earth(values)
    values = np.where(usable[:, None], values, np.nan)
    values[_placeholders(values, degrees)] = np.nan
    return FilePlaces(values, degrees, notes)


def _on_earth(values: Floats) -> Bools:
    return (np.abs(values[:, 0]) <= 360) & (np.abs(values[:, 1]) <= 90)


def _placeholders(values: Floats, degrees: bool) -> Bools:
    """Numbers such as 0 or -999, where they lie far from all other places."""
    odd = np.isin(np.abs(values), _STAND_INS)
    odd[:, 1] |= degrees & (np.abs(values[:, 1]) == 90)
    others = values[~odd.any(axis=1) & ~np.isnan(values[:, 0])]
    if len(others) < 2:
        return np.zeros(len(values), dtype=bool)
    low, high = others.min(axis=0), others.max(axis=0)
    reach = (high - low).max()
    far = (odd & ((values < low - reach) | (values > high + reach))).any(axis=1)
    origin = (values == 0).all(axis=1)
    # Among whole numbers, the origin may well be a place.
    return far | (origin & bool((others % 1).any() and (degrees or origin.sum() > 2)))


def _doubt(values: Floats, only_letters: bool) -> str:
    """Why these are unlikely to be the events' places, if they are."""
    known = values[~np.isnan(values[:, 0])]
    if len(known) < len(values) / 2:
        return "most rows have none"
    if min(len(np.unique(axis)) for axis in known.T) < max(min(_FEW, len(known) / 2), 2):
        return "they take too few different values"
    if not only_letters or len(known) < _FEW:
        return ""
    # Any two measurements may be called x and y.
    spreads = known.std(axis=0)
    if spreads.max() > 20 * spreads.min() or np.abs(np.corrcoef(known.T)).min() > 0.98:
        return "they do not spread over an area"
    if (np.diff(known, axis=0).std(axis=0) < 0.45 * spreads).any():
        return "each row carries on from the one before, as measurements and tracks do"
    return ""
