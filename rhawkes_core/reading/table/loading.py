"""The slow stage of reading: any source to a Table."""

import os
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from rhawkes_core.errors import InputError, one_of
from rhawkes_core.reading import limits
from rhawkes_core.reading.bytes.decoding import contents, decode, tidy
from rhawkes_core.reading.bytes.delimited import lines_of, split_text
from rhawkes_core.reading.bytes.json_tables import is_json, split_json
from rhawkes_core.reading.bytes.lines import are_sequences, long_grid, split_lines
from rhawkes_core.reading.bytes.parquet import PARQUET_MAGIC, read_parquet
from rhawkes_core.reading.bytes.unpacking import ZIP_MAGIC, unpack
from rhawkes_core.reading.bytes.workbook import split_workbook
from rhawkes_core.reading.cells.numerals import DECIMAL_MARKS
from rhawkes_core.reading.table.header import take_header, unique_names
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.table.wide import by_date, per_line

FILES = str | os.PathLike | bytes | bytearray | memoryview


def load_table(
    source: Any,
    *,
    encoding: str | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    zone: str | None = None,
) -> Table:
    """Splits a source into named columns. See `read_events` for the arguments."""
    if decimal is not None:
        one_of(decimal, DECIMAL_MARKS, "The decimal mark")
    # A DataFrame may have a column called "read".
    if isinstance(source, FILES) or callable(getattr(source, "read", None)):
        table = _from_file(contents(source), encoding, sheet, decimal)
    else:
        table = _from_memory(source, decimal)
    if not len(table) or not table.columns:
        raise InputError("There are no events: the table is empty. Give one row per event.")
    limits.check_rows(len(table))
    pa.default_memory_pool().release_unused()
    return replace(by_date(table), zone=zone)


def _from_file(
    data: bytes | str, encoding: str | None, sheet: str | int | None, decimal: str | None
) -> Table:
    notes: list[str] = []
    sheets: tuple[str, ...] = ()
    chosen, word = None, "line"
    if isinstance(data, bytes):
        data, sheets, chosen = unpack(data, sheet, notes)
    if isinstance(data, bytes) and data.startswith(PARQUET_MAGIC):
        table = _from_memory(read_parquet(data, notes), decimal)
        return replace(table, notes=tuple(notes), sheets=sheets, sheet=chosen)
    if isinstance(data, bytes) and data.startswith(ZIP_MAGIC):
        word = "row"
        if chosen is None:
            grid, sheets, chosen = split_workbook(data, sheet, notes)
        else:  # `sheet` has named the file in an archive.
            grid = split_workbook(data, None, notes)[0]
    else:
        # Each step replaces the one before, so that a large file is not held many times over.
        data = data if isinstance(data, str) else decode(data, encoding, notes)
        data = tidy(data)
        if is_json(data):
            grid, word = split_json(data, notes)
        elif sequences := split_lines(data, decimal):
            return per_line(sequences, notes)
        else:
            data = data.encode(errors="replace")
            lines, data = lines_of(data), b""
            grid = split_text(lines, decimal, notes)
    frame, numbers = take_header(grid, word, notes)
    found = frame, numbers, word, tuple(notes), grid.broken, decimal, sheets, chosen
    return Table(*found, per_line=grid.per_line)


def _from_memory(source: Any, decimal: str | None) -> Table:
    indexed = isinstance(getattr(source, "index", None), pd.DatetimeIndex | pd.PeriodIndex)
    nested = _is_nested(source)
    try:
        if isinstance(source, list | tuple) and nested and len(set(map(len, source))) > 1:
            if are_sequences(source):
                return per_line(long_grid(source), [])
            raise TypeError
        if isinstance(source, pd.DataFrame | Mapping) or indexed or nested:
            frame, bare = pd.DataFrame(source), False
        elif pd.api.types.is_list_like(source):
            frame, bare = pd.DataFrame({"time": pd.Series(source).infer_objects()}), True
        else:
            raise TypeError
    except (TypeError, ValueError):
        raise InputError(
            f"Events cannot be read from this {type(source).__name__}. "
            "Give a path, a file object, a DataFrame or a list of times."
        ) from None
    limits.check_rows(len(frame))
    if isinstance(frame.columns, pd.RangeIndex):
        names = [""] * frame.shape[1]
    else:
        names = [" ".join(map(str, c)) if isinstance(c, tuple) else str(c) for c in frame.columns]
    columns = [frame.iloc[:, at].array for at in range(frame.shape[1])]
    # The index goes last, so that positions count the frame's own columns.
    for level, name in enumerate(frame.index.names):
        if not bare and (indexed or name is not None):
            names.append("time" if name is None else str(name))
            columns.append(frame.index.get_level_values(level).array)
    frame = pd.DataFrame(dict(zip(unique_names(names), columns, strict=True))).infer_objects()
    return Table(frame, np.arange(len(frame)), "position", decimal=decimal, bare=bare)


def _is_nested(source: Any) -> bool:
    if isinstance(source, list | tuple):
        return bool(source) and pd.api.types.is_list_like(source[0])
    return isinstance(source, np.ndarray) and (source.ndim > 1 or source.dtype.names is not None)
