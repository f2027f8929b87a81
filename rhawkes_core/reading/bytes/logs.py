"""Lines of free text with a timestamp, which splitting at a separator would cut apart."""

import re
from statistics import median_low

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from rhawkes_core.numerics.arrays import Ints
from rhawkes_core.reading.bytes.grid import CellGrid, columns_of
from rhawkes_core.reading.bytes.separators import ONE_COLUMN, SPACES, split_line
from rhawkes_core.reading.cells.kinds import CLOCK, DATE, TEXT, VALUES, kind_of
from rhawkes_core.reading.cells.stamps import cut_at_stamp, stamp_pattern

MOST_WORDS = 12
"""The words after the timestamp become columns, and the last of them keeps the rest."""


def log_pattern(sample: list[str], separator: str) -> str | None:
    """The pattern of the timestamps, if these lines are a log and not a table."""
    # Messages and stack traces run over several lines.
    pattern = stamp_pattern(sample, share=0.1)
    if pattern is None:
        return None
    stamps = cut_at_stamp(pa.array(sample), pattern)[1].to_pylist()
    rows = [split_line(line, separator) for line in sample]
    stamped = [(row, stamp) for row, stamp in zip(rows, stamps, strict=True) if stamp]
    others = [row for row, stamp in zip(rows, stamps, strict=True) if not stamp]
    widths = [len(row) for row, _ in stamped]
    regular = min(widths) == max(widths) > 1

    # In a table, it is the titles or the remarks that hold timestamps.
    valued = sum(2 * sum(kind_of(cell) in VALUES for cell in row) >= len(row) for row in others)
    if valued >= len(stamped):
        return None
    above = rows[: next(at for at, stamp in enumerate(stamps) if stamp)]
    headed = any(len(row) == median_low(widths) and row[-1] for row in above)
    if headed and separator != ONE_COLUMN and (regular or separator != SPACES):
        return None
    whole = sum(_stays_whole(row, stamp, regular) for row, stamp in stamped)
    return None if 2 * whole > len(stamped) else pattern


def _stays_whole(cells: list[str], stamp: str, regular: bool) -> bool:
    for cell, following in zip(cells, [*cells[1:], ""], strict=True):
        if stamp in cell and (regular or kind_of(cell) == DATE):
            return True
        # "10:00:01,120" before another comma may as well be a time and a number.
        if stamp == f"{cell},{following}" and following.isdigit():
            return True
        pair = re.search(f"{re.escape(cell)}[, ]+{re.escape(following)}$", stamp)
        if pair and pair.start() == 0 and {kind_of(cell), kind_of(following)} == {DATE, CLOCK}:
            return True
    return False


def split_log(lines: pa.Array, numbers: Ints, pattern: str, comment: str) -> CellGrid:
    before, stamps, after = cut_at_stamp(lines, pattern)
    found = pc.not_equal(stamps, "").to_numpy(zero_copy_only=False)
    first = int(found.argmax())
    before = pc.utf8_trim(before.filter(found), ' \t[(<",;|')
    after = pc.replace_substring_regex(after.filter(found), r'^(?:[\])>",;|\s]|[-:](?:\s|$))+', "")
    words = pc.ascii_split_whitespace(pc.utf8_trim_whitespace(after), max_splits=MOST_WORDS - 1)
    cells = columns_of(words).rename(columns=lambda at: f"word {at + 1}")
    cells.insert(0, "time", pd.array(stamps.filter(found), dtype="str"))
    cells.insert(0, "before", pd.array(before, dtype="str"))
    names = [name for name in cells if (cells[name] != "").any()]
    cells = cells[names]
    broken = dict.fromkeys(numbers[~found].tolist(), "there is no timestamp")
    header = re.findall(r"[^\s,;|]+", lines[first - 1].as_py() if first else comment)
    if len(header) == len(names) and first <= 1 and all(kind_of(name) == TEXT for name in header):
        names = header
        broken.pop(int(numbers[0]), None)
    return CellGrid(cells, numbers[found], broken=broken, names=names)
