"""Text in which each line lists the times of one sequence."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import dropwhile, pairwise

import numpy as np
import pandas as pd

from rhawkes_core.reading import limits
from rhawkes_core.reading.bytes.grid import CellGrid

COLUMNS = ["sequence", "time"]
_NUMBERS = re.compile(r"(?i)[-+0-9.ena\s,;\[\]]*")
_HEAD = 200


def _cells(line: str) -> list[str]:
    return re.findall(r"[^\s,;\[\]]+", line)


def unpadded(lines: list[list[str]]) -> list[list[str]]:
    """Without the NaNs, zeros or codes that fill short lines up to the longest."""
    pads = {"nan", "na"}
    for last, count in Counter(line[-1] for line in lines if line).most_common(1):
        pads |= (
            {last} if count > 1 and re.fullmatch(r"[0.e+]+|-[19.0e+]+|9{3,}[.0]*", last) else set()
        )
    cut = [[*dropwhile(lambda cell: cell.lower() in pads, line[::-1])][::-1] for line in lines]
    # With only two lengths, this may be a table whose last column is often 0.
    return cut if len(set(map(len, cut))) > 2 else lines


def are_sequences(lines: Sequence[Sequence[object]]) -> bool:
    """Whether these are rising lists of numbers that begin anew, line after line."""
    try:
        filled = [np.array(line, dtype=float) for line in lines if len(line)]
    except (TypeError, ValueError):
        return False
    if len(filled) < 2 or any(line.ndim != 1 or not (np.diff(line) >= 0).all() for line in filled):
        return False
    anew = [after[0] < before[-1] for before, after in pairwise(filled)]
    return bool(np.mean(anew) > 0.5)


def split_lines(text: str, decimal: str | None) -> CellGrid | None:
    """A row per event, if the lines differ in length as those of a table would not."""
    head = text[:200_000]
    if decimal == "," or not _NUMBERS.fullmatch(head):
        return None
    first = unpadded([_cells(line) for line in head.strip().split("\n")[:_HEAD]])
    first = first[:-1] if len(head) < len(text) else first
    lengths = Counter(len(cells) for cells in first if cells)
    if len(lengths) < 2 or max(lengths) < 3 or max(lengths.values()) > 0.8 * lengths.total():
        return None
    if not are_sequences(first):
        return None
    limits.check_rows(len(re.findall(r"[\s,;]+", text)))
    return long_grid(unpadded([_cells(line) for line in text.strip("\n").split("\n")]))


def long_grid(lines: Sequence[Sequence[object]], names: Sequence[str] = ()) -> CellGrid:
    """A blank line is an empty sequence, unless blank lines only set the others apart."""
    numbered = list(enumerate(lines, start=1))
    if sum(not len(cells) for cells in lines) >= (len(lines) - 1) / 2:
        numbered = [(number, cells) for number, cells in numbered if len(cells)]
    rows = [(at, cell) for at, cells in numbered for cell in (cells if len(cells) else [""])]
    cells = pd.DataFrame([(names[at - 1] if names else at, cell) for at, cell in rows])
    return CellGrid(cells.astype("str"), np.array([at for at, _ in rows]), names=COLUMNS)
