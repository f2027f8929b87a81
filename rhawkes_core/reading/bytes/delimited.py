"""Delimited text as a grid, with the line number of every row.

Arrow's CSV parser is quick, but it wants rows of equal length and forgets their lines. So the
lines are first sorted out here, a whole array at a time.
"""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Ints
from rhawkes_core.reading import limits
from rhawkes_core.reading.bytes.grid import CellGrid
from rhawkes_core.reading.bytes.logs import log_pattern, split_log
from rhawkes_core.reading.bytes.separators import (
    ONE_COLUMN,
    SEPARATOR_NAMES,
    SPACES,
    find_separator,
    split_line,
)
from rhawkes_core.reading.cells.kinds import TEXT, VALUES, kind_of, sample_rows
from rhawkes_core.reading.messages import located

COMMENT = r'^\s*(?:"?#(?:[^N]|N[^/]|$)|%|//)'
BLANK = r'^[\s,;|"]*$'
RULE = r"^[\s|+:]*[-=_]{3}[-=_\s|+:]*$"
DATE_THEN_CLOCK = r"([0-9]+[-/.][0-9]+[-/.][0-9]+) +([0-9]+:[0-9:.,]+(?: [AaPp][Mm]\b)?)"
MOST_LINES_IN_A_CELL = 100


def split_text(text: str, decimal: str | None, notes: list[str]) -> CellGrid:
    # Some writers leave a blank line after every row.
    limits.check_rows(text.count("\n") // 2, spare=limits.HEAD_ROWS)
    lines = pc.split_pattern(pa.array([text.encode(errors="replace")], pa.string()), "\n").flatten()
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
    if separator in SEPARATOR_NAMES and separator != ",":
        notes.append(f"Columns are separated by {SEPARATOR_NAMES[separator]}.")
    header = split_line(comment, separator)
    ragged = separator == SPACES
    if ragged:
        lines, separator = _mark_spaces(lines, [comment, *sample]), ONE_COLUMN

    broken: dict[int, str] = {}
    lines, widths = _mend_quotes(lines, separator, kept, commented, broken)
    _note_comments(commented, notes)
    rows = np.flatnonzero(kept)
    cells = _parse(lines.take(rows), widths[rows], separator)
    return CellGrid(cells, rows + 1, header, broken, ragged, widths=widths[rows])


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


def _measure(lines: pa.Array, separator: str) -> tuple[Ints, np.ndarray]:
    """The number of cells on each line, and whether it leaves a quote open."""
    escaped = f"[{separator}]"
    bare = pc.binary_join_element_wise("", lines, separator)
    bare = pc.replace_substring(bare, '""', "")
    bare = pc.replace_substring_regex(bare, f'{escaped}"[^"]*"', f"{separator}x")
    widths = pc.count_substring(bare, separator).to_numpy().astype(np.int64)
    return widths, _matches(bare, f'{escaped}"')


def _mend_quotes(
    lines: pa.Array, separator: str, kept: np.ndarray, commented: np.ndarray, broken: dict[int, str]
) -> tuple[pa.Array, Ints]:
    """Joins the lines of quoted cells that hold line breaks, updating the three last arguments."""
    if not pc.any(pc.match_substring(lines, '"')).as_py():
        return lines, pc.count_substring(lines, separator).to_numpy().astype(np.int64) + 1
    if _matches(lines, f'(?:^|[{separator}]) +"').any():
        lines = pc.replace_substring_regex(lines, f'(^|[{separator}]) +"', r'\1"')
    widths, unclosed = _measure(lines, separator)
    if not (unclosed & kept).any():
        return lines, widths
    texts = lines.to_pylist()
    cell = f'(?:"(?:[^"]|"")*+"|[^"{separator}][^{separator}]*+|)'
    record = re.compile(f"{cell}(?:[{separator}]{cell})*")
    for at in np.flatnonzero(unclosed).tolist():
        if not kept[at]:
            continue
        for last in range(at + 1, min(at + MOST_LINES_IN_A_CELL, len(texts))):
            if '"' in texts[last] and record.fullmatch(joined := " ".join(texts[at : last + 1])):
                texts[at] = joined
                kept[at + 1 : last + 1] = commented[at + 1 : last + 1] = False
                break
        else:
            kept[at] = False
            broken[at + 1] = "a quotation mark is never closed"
    lines = pa.array(texts, pa.string())
    return lines, _measure(lines, separator)[0]


def _parse(lines: pa.Array, widths: Ints, separator: str) -> pd.DataFrame:
    if not len(lines):
        raise InputError("Every row leaves a quotation mark open. Close or remove the quotes.")
    width = int(widths.max())
    limits.check_shape(len(lines), width)
    padding = pc.binary_repeat(separator, pa.array(width - widths))
    padded = pc.binary_join_element_wise(lines, padding, "\n", "")
    size = pc.sum(pc.binary_length(padded)).as_py()
    names = [str(position) for position in range(width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(padded.buffers()[2][:size]),
            pyarrow.csv.ReadOptions(column_names=names, block_size=2**24),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.large_string())),
        )
    except pa.ArrowInvalid:
        table = None
    if table is None or len(table) != len(lines):
        raise InputError(
            "The rows cannot be split into columns. Check the quotation marks, "
            "or save the table again as CSV."
        )
    columns = (pc.utf8_trim_whitespace(column) for column in table.columns)
    return pd.DataFrame({at: pd.array(column, dtype="str") for at, column in enumerate(columns)})
