"""Delimited text as a grid, with the line number of every row."""

import csv
import re
from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Bools, Ints
from rhawkes_core.reading import limits
from rhawkes_core.reading.bytes.grid import CellGrid, columns_of
from rhawkes_core.reading.bytes.logs import log_pattern, split_log
from rhawkes_core.reading.bytes.separators import ONE_COLUMN, SPACES, find_separator, split_line
from rhawkes_core.reading.cells.kinds import TEXT, VALUES, kind_of, sample_rows
from rhawkes_core.reading.messages import located

COMMENT = r'^\s*(?:"?#(?:[^N]|N[^/]|$)|%|//)'
BLANK = r'^[\s,;|"]*$'
RULE = r"^[\s|+:]*[-=_]{3}[-=_\s|+:]*$"
DATE_THEN_CLOCK = r"([0-9]+[-/.][0-9]+[-/.][0-9]+) +([0-9]+:[0-9:.,]+(?: [AaPp][Mm]\b)?)"
SEPARATOR_NAMES = {"\t": "tabs", ";": "semicolons", "|": "bars", SPACES: "spaces"}
MOST_LINES_IN_A_CELL = 100
_BLOCK = 20_000
"""Lines are split so many at a time, which bounds the memory."""


def lines_of(text: bytes) -> pa.Array:
    # Some writers leave a blank line after every row.
    limits.check_rows(text.count(b"\n") // 2, spare=limits.HEAD_ROWS)
    edges = pa.py_buffer(np.array([0, len(text)], np.int32))  # So the text is not copied.
    whole = pa.StringArray.from_buffers(1, edges, pa.py_buffer(text))
    return pc.split_pattern(whole, "\n").flatten()


def split_text(lines: pa.Array, decimal: str | None, notes: list[str]) -> CellGrid:
    commented = _matches(lines, COMMENT)
    kept = ~commented & ~_matches(lines, f"{BLANK}|{RULE}")
    rows = np.flatnonzero(kept)
    if not len(rows):
        raise InputError("The file is empty, or holds only comments. Give one row per event.")
    limits.check_rows(len(rows), spare=limits.HEAD_ROWS)
    if len(rows) == 1 and (listing := _listed_values(lines[rows[0]].as_py())):
        notes.append("The single line was read as a list of times.")
        return CellGrid(pd.DataFrame({0: listing}, dtype="str"), np.full(len(listing), rows[0] + 1))

    sample = lines.take(np.union1d(rows[:30], rows[sample_rows(len(rows), 100)])).to_pylist()
    comment = _comment_above_data(lines, commented, rows)
    separator = find_separator(sample, comment, decimal)
    if pattern := log_pattern(sample, separator):
        notes.append("The lines were read as a log: a timestamp, and the words around it.")
        _note_comments(commented, notes)
        return split_log(lines.take(rows), rows + 1, pattern, comment)
    if separator in SEPARATOR_NAMES:
        notes.append(f"Columns are separated by {SEPARATOR_NAMES[separator]}.")
    header = split_line(comment, separator)
    ragged = separator == SPACES
    if ragged:
        lines, separator = _mark_spaces(lines, [comment, *sample]), ONE_COLUMN

    broken: dict[int, str] = {}
    blocks, widths = [], []
    for block in np.array_split(rows, 1 + len(rows) // _BLOCK):
        cells = pc.split_pattern(own := lines.take(block := block[kept[block]]), separator)
        if _matches(own, '"').any():
            records = _quoted_rows(lines, block, separator, kept, commented, broken)
            cells = pa.array(records, cells.type)
        widths.append(pc.list_value_length(cells).to_numpy())
        limits.check_shape(len(rows), int(widths[-1].max(initial=0)))
        blocks.append(columns_of(cells))
    if not kept.any():
        raise InputError("Every row leaves a quotation mark open. Close or remove the quotes.")
    _note_comments(commented, notes)
    frame, numbers = pd.concat(blocks, ignore_index=True).fillna(""), np.flatnonzero(kept) + 1
    return CellGrid(frame, numbers, header, broken, ragged, widths=np.concatenate(widths))


def _note_comments(commented: np.ndarray, notes: list[str]) -> None:
    if commented.any():
        notes.append(f"Comments were skipped on {located('line', np.flatnonzero(commented) + 1)}.")


def _matches(lines: pa.Array, pattern: str) -> np.ndarray:
    return pc.match_substring_regex(lines, pattern).to_numpy(zero_copy_only=False)


def _listed_values(line: str) -> list[str]:
    """The cells of a line such as "1.5, 2, 7", if all are values of one kind."""
    line = line.strip("[]() \t,;")
    for separator in (r"\s*[;\t]\s*", r",\s+", r"\s+", ","):
        cells = re.split(separator, line)
        kinds = {kind_of(cells[at]) for at in sample_rows(len(cells))}
        if len(cells) > 1 and len(kinds) == 1 and kinds.issubset(VALUES):
            return cells
    return []


def _comment_above_data(lines: pa.Array, commented: np.ndarray, rows: Ints) -> str:
    head = rows[: limits.HEAD_ROWS]
    with_digits = head[_matches(lines.take(head), "[0-9]")]
    above = np.flatnonzero(commented[: with_digits[0] if len(with_digits) else 0])
    texts = (lines[at].as_py().strip().lstrip("#%/") for at in above[::-1])
    return next((text.strip() for text in texts if re.search(r"\w", text)), "")


def _mark_spaces(lines: pa.Array, sample: list[str]) -> pa.Array:
    """The lines with ONE_COLUMN in place of each run of spaces between cells."""
    last = sample[-1]
    glued = len(split_line(re.sub(DATE_THEN_CLOCK, "x", last), SPACES))
    rows = (split_line(line, SPACES) for line in sample[:30])
    headers = {len(row) for row in rows if all(kind_of(cell) == TEXT for cell in row)}
    if re.search(DATE_THEN_CLOCK, last) and glued in headers and '"' not in last:
        lines = pc.replace_substring_regex(lines, DATE_THEN_CLOCK, r'"\1 \2"')
    lines = pc.utf8_trim_whitespace(lines)
    if not pc.any(pc.match_substring(lines, '"')).as_py():
        return pc.binary_join(pc.ascii_split_whitespace(lines), ONE_COLUMN)
    marked = pc.replace_substring_regex(lines, r'("(?:[^"]|"")*"|\S+)\s*', rf"\1{ONE_COLUMN}")
    return pc.utf8_rtrim(marked, ONE_COLUMN)


def _quoted_rows(
    lines: pa.Array, block: Ints, separator: str, kept: Bools, commented: Bools, broken: dict
) -> Iterator[list[str]]:
    """The cells of each row, of which one may run over lines. Updates the three last arguments."""
    csv.field_size_limit(limits.MOST_BYTES)
    reader = partial(csv.reader, delimiter=separator, skipinitialspace=True)
    for at, line in zip(block.tolist(), lines.take(block).to_pylist(), strict=True):
        if not kept[at]:
            continue
        try:
            if (records := list(reader([line, ""])))[-1]:  # An open quote takes the next line in.
                more = lines[at : at + MOST_LINES_IN_A_CELL].to_pylist()
                rest = reader((each + "\n" for each in more), strict=True)
                records = [[cell.replace("\n", " ") for cell in next(rest)]]
                kept[at + 1 : at + rest.line_num] = commented[at + 1 : at + rest.line_num] = False
            yield records[0]
        except csv.Error:
            kept[at], broken[at + 1] = False, "a quotation mark is never closed"
