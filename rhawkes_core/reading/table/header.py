"""Tells titles and headers from data, and names the columns."""

import re
from collections.abc import Iterable

import numpy as np
import pandas as pd

from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Ints
from rhawkes_core.reading import limits
from rhawkes_core.reading.bytes.grid import CellGrid
from rhawkes_core.reading.cells.kinds import (
    CLOCK,
    DATE,
    EMPTY,
    NUMBER,
    TEXT,
    VALUES,
    kind_of,
    sample_rows,
    time_likeness,
    usual_kind,
)
from rhawkes_core.reading.messages import listed, located

Row = list[str]
YEAR = re.compile("(?<![0-9])(19|20)[0-9]{2}(?![0-9])")


def take_header(grid: CellGrid, word: str, notes: list[str]) -> tuple[pd.DataFrame, Ints]:
    """The named data and its lines. Rows with too many cells are added to `grid.broken`."""
    cells, lines = grid.cells, grid.lines
    if grid.names is not None:
        return cells.set_axis(unique_names(grid.names), axis=1), lines
    head: list[Row] = cells.head(limits.HEAD_ROWS).to_numpy().tolist()
    body = cells.iloc[len(cells) // 3 :]
    sample = body.iloc[sample_rows(len(body))].to_numpy()
    kinds = [usual_kind(column) for column in sample.T]
    usual_width = int(np.median([_width(row) for row in sample.tolist()]))

    at, first = _locate(head, kinds, usual_width)
    header = [] if at is None else head[at]
    if _is_header(grid.comment, kinds, usual_width) and (
        _merit(grid.comment, kinds) > _merit(header, kinds)
    ):
        at, header = None, grid.comment
    elif 0 < _width(header) < usual_width:
        header = _short_header(header, cells.iloc[first:], kinds[:usual_width], grid.ragged)
        at = at if header else None
    if not header:
        notes.append("There is no header, so the columns are numbered.")
    if skipped := [row for row in range(first) if row != at]:
        notes.append(f"Titles or extra headers were skipped on {located(word, lines[skipped])}.")

    cells, lines = cells.iloc[first:], lines[first:]
    width = max(_width(header), usual_width)
    if at is not None and grid.widths is not None and not grid.ragged:
        # The header may end in columns that have no name, and that few rows fill.
        named = int(grid.widths[at])
        if named > width and not (grid.widths[first:] > named).any():
            width = named if (cells.iloc[:, width:] != "").any(axis=None) else width
    # An unquoted separator shifts the cells after it, so no cell of such a row can be trusted.
    if header and not grid.ragged and width < cells.shape[1]:
        long = (cells.iloc[:, width:] != "").any(axis=1).to_numpy()
        reason = f"there are more cells than the table's {width}"
        grid.broken.update(dict.fromkeys(lines[long].tolist(), reason))
        cells, lines = cells.iloc[~long, :width], lines[~long]
    while cells.shape[1] > max(width, 1) and (cells.iloc[:, -1] == "").all():
        cells = cells.iloc[:, :-1]
    names = unique_names((header + [""] * cells.shape[1])[: cells.shape[1]])
    return cells.set_axis(names, axis=1).reset_index(drop=True), lines


def unique_names(names: Iterable[str]) -> list[str]:
    unique: dict[str, None] = {}
    for position, written in enumerate(names, start=1):
        name = " ".join(written.split()) or f"column {position}"
        while name in unique:
            name = f"{name} ({position})"
        unique[name] = None
    return list(unique)


def _width(row: Row) -> int:
    return max((at + 1 for at, cell in enumerate(row) if cell), default=0)


def _locate(head: list[Row], kinds: list[str], width: int) -> tuple[int | None, int]:
    """The position of the header, if there is one, and of the first row of data."""
    valued = [at for at, kind in enumerate(kinds[:width]) if kind in VALUES]
    if not valued:
        # Where dates stand among other words, a year in the first row shows it to be data.
        dated = [any(YEAR.search(cell) for cell in row) for row in head[:2]]
        return (None, 0) if dated == [True, True] else (0, 1)
    dates = sum(kind_of(cell) == DATE for cell in head[0])
    if _numbered_header(head[0]) or (
        dates >= 5 and len(head) > 1 and DATE not in map(kind_of, head[1])
    ):
        return 0, 1
    found = [[kind_of(row[at]) for at in valued] for row in head]
    fitting = [sum(kind in VALUES for kind in row) for row in found]
    # After the date and the clock of a log, any word may stand where numbers usually do.
    clean = [
        at
        for at, row in enumerate(found)
        if (fitting[at] and TEXT not in row) or row[:2] == kinds[:2] == [DATE, CLOCK]
    ]
    first = clean[0] if clean else next((at for at, count in enumerate(fitting) if count), 0)

    # A line such as "Events,483" above the header looks like data, so look a little further.
    later = [
        at
        for at in range(first, min(first + 10, len(head) - 1))
        if set(found[at]) == {TEXT} and max(map(time_likeness, head[at])) >= 15
    ]
    candidates = [at for at in range(first) if 2 * fitting[at] <= len(valued) and TEXT in found[at]]
    # Of equals, the one nearest to the data wins, unless it is a repeat further down.
    header = max(candidates[::-1] + later, key=lambda at: _merit(head[at], kinds), default=None)
    if header is not None and header >= first:
        first = next((at for at in clean if at > header), header + 1)
    # Bad rows at the top of the data are still data, to be dropped with a reason.
    top = 0 if header is None else header + 1
    gap = range(top, first)
    if width == 1:
        bad_rows = header is not None and all(found[at] == [EMPTY] for at in gap)
    else:
        bad_rows = all(2 * fitting[at] >= len(valued) for at in gap)
    return header, top if bad_rows else first


def _numbered_header(row: Row) -> bool:
    """Whether this is what pandas writes above columns without names: ",0" or "0,1,2"."""
    numbers = row[1:] if row[0] == "" else row
    enough = len(row) > (1 if row[0] == "" else 2)
    return enough and numbers == [str(number) for number in range(len(numbers))]


def _merit(row: Row, kinds: list[str]) -> tuple[int, int]:
    """A header has a different word over every column, and one of them speaks of time."""
    names = {cell for cell, kind in zip(row, kinds, strict=False) if kind != EMPTY}
    count = sum(kind_of(name) == TEXT for name in names)
    # Programs leave the name of the row labels out.
    if len(row) > 1 and row[0] == "" and all(row[1 : len(names)]) and count:
        count += 1
    spare = sum(bool(cell) for cell, kind in zip(row, kinds, strict=False) if kind == EMPTY)
    likeness = max(map(time_likeness, row), default=0)
    return count, likeness + (spare > 0 and not likeness)


def _is_header(comment: Row, kinds: list[str], width: int) -> bool:
    if not width <= _width(comment) <= len(kinds):
        return False
    if any(kind_of(cell) in VALUES or ":" in cell for cell in comment):
        return False
    return width > 2 or len(" ".join(comment).split()) <= 2 * width


def _short_header(header: Row, data: pd.DataFrame, kinds: list[str], ragged: bool) -> Row:
    """A header with fewer names than the rows have cells; empty if it is really a title."""
    names = header[: _width(header)]
    labels = data[0].head(50)
    counting = labels.str.fullmatch("[0-9]{1,9}").all() and (np.diff(labels.astype(int)) == 1).all()
    if len(names) == len(kinds) - 1 and counting:
        return ["", *names]  # R's write.table gives the row labels no name.
    if not max(map(time_likeness, names)) or (len(names) == 1 and time_likeness(names[0]) < 20):
        return []
    if not ragged and set(kinds[len(names) :]) == {NUMBER}:
        raise InputError(
            f"The header has {len(names)} names ({listed(names)}), but the rows have {len(kinds)} "
            "cells. Name every column. If numbers hold commas, separate columns with semicolons."
        )
    return names
