"""Wide tables, with a column for each date, unit or event, as a row for each value."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rhawkes_core.reading import limits
from rhawkes_core.reading.bytes.grid import CellGrid
from rhawkes_core.reading.bytes.lines import COLUMNS, are_sequences, long_grid, unpadded
from rhawkes_core.reading.cells.kinds import DATE, NUMBER, kind_of, words_of
from rhawkes_core.reading.table.header import unique_names
from rhawkes_core.reading.table.table import Table


def by_date(table: Table) -> Table:
    """Columns that are headed by dates become rows."""
    dates = [name for name in table.columns if kind_of(name) == DATE]
    if len(dates) < 5 or DATE in table.kinds.values():
        return table
    return as_rows(table, dates, "date")


def as_rows(table: Table, columns: Sequence[str], heading: str) -> Table:
    """The last two columns of the result hold these columns' headings and their counts."""
    labels = [name for name in table.columns if name not in columns]
    *_, label, count = unique_names([*table.columns, heading, "count"])
    limits.check_rows(len(table) * len(columns))
    frame = table.frame.melt(labels, list(columns), label, count)
    notes = (*table.notes, f"The {heading}s in the header were turned into rows.")
    return replace(table, frame=frame, lines=np.tile(table.lines, len(columns)), notes=notes)


def as_lines(table: Table, ragged: bool = False) -> Table | None:
    """A sequence in each column, or in each row under no header. `ragged`: of unequal lengths."""
    numeric = set(table.kinds.values()) <= {NUMBER, "empty"}
    if not numeric or not 3 <= len(table.columns) <= 5 * limits.MOST_ROWS / len(table):
        return None
    cells = np.column_stack([table.text(name) for name in table.columns])
    unnamed = all(words_of(name) == ["column"] for name in table.columns)
    for word, own in [("line", cells)] * unnamed + [("column", cells.T)]:
        lines = unpadded([list(filter(None, line)) for line in own.tolist()])
        uneven = len(set(map(len, lines))) > 2
        if (uneven or (word == "line" and not ragged)) and are_sequences(lines):
            grid = long_grid(lines, table.columns if word == "column" else ())
            return per_line(grid, table.notes, word)
    return None


def per_line(grid: CellGrid, notes: Sequence[str], word: str = "line") -> Table:
    frame, notes = grid.cells.set_axis(COLUMNS, axis=1), (*notes, f"Each {word} is one sequence.")
    return Table(frame, grid.lines, word, notes, per_line=True)
