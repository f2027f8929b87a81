"""A sheet of an .xlsx workbook as a grid of text, so that it is read by the same rules as CSV."""

import datetime
import io
import warnings
import zipfile
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa

from rhawkes_core.errors import InputError
from rhawkes_core.reading import limits
from rhawkes_core.reading.bytes.decoding import plain_letters
from rhawkes_core.reading.bytes.grid import CellGrid, columns_of
from rhawkes_core.reading.cells.kinds import VALUES, kind_of
from rhawkes_core.reading.cells.numerals import unmistakable
from rhawkes_core.reading.messages import listed, picked, quoted

_DAY_ZERO = datetime.datetime(1899, 12, 31)


def split_workbook(
    data: bytes, sheet: str | int | None, notes: list[str]
) -> tuple[CellGrid, tuple[str, ...], str]:
    """The grid, the names of all sheets and the name of the one that was read."""
    import openpyxl  # Slow to import, and most files are text.

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        limits.check_bytes(size, "Unpacked, the workbook is")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for page in book.worksheets:
                page.reset_dimensions()  # Many writers state a wrong size.
            names = tuple(page.title for page in book.worksheets)
            chosen = _first_table(book) if sheet is None else picked(names, sheet, "sheet")
            grid = _grid(book[chosen])
    except InputError:
        raise
    except Exception:  # A damaged workbook fails in the zip, XML or cell layer, each in its way.
        raise InputError(
            "The file is a damaged workbook, or another kind of Office document. "
            "Save the table again as CSV or .xlsx."
        ) from None
    if len(names) > 1 and sheet is None:
        notes.append(f"Of the sheets {listed(names)}, {quoted(chosen)} was read.")
    return grid, names, chosen


def _first_table(book: Any) -> str:
    """The first sheet that holds a table, which a cover sheet does not."""
    sizes = {page.title: _rows_with_values(page) for page in book.worksheets}
    return next(name for name in sizes if 2 * sizes[name] >= max(sizes.values()))


def _rows_with_values(page: Any) -> int:
    rows = islice(page.iter_rows(values_only=True), 40)
    return sum(any(kind_of(_text(cell)) in VALUES for cell in row) for row in rows)


def _grid(page: Any) -> CellGrid:
    rows: dict[int, list[str]] = {}
    width = 0
    for line, row in enumerate(page.iter_rows(values_only=True), start=1):
        limits.check_rows(line, spare=limits.HEAD_ROWS)
        cells = [_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows[line], width = cells, max(width, len(cells))
            limits.check_shape(len(rows), width)
    if not rows:
        raise InputError(f"The sheet {quoted(page.title)} is empty. Give one row per event.")
    return CellGrid(columns_of(pa.array(rows.values())), np.array(list(rows)), ragged=True)


def _text(cell: object) -> str:
    # A clock past midnight, such as 24:30, comes back as a date in the sheet's first days.
    if isinstance(cell, datetime.datetime) and _DAY_ZERO <= cell < datetime.datetime(1900, 1, 3):
        cell -= _DAY_ZERO
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(cell.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(cell, float) and not cell.is_integer():
        return unmistakable(repr(cell))
    return "" if cell is None else plain_letters(str(cell).strip())
