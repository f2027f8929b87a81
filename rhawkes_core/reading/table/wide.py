"""Wide tables, with a column for each date, unit or event, as a row for each value."""

from dataclasses import replace

import numpy as np

from rhawkes_core.reading.bytes.lines import are_sequences, long_grid, unpadded
from rhawkes_core.reading.cells.kinds import DATE, NUMBER, kind_of, words_of
from rhawkes_core.reading.table.header import unique_names
from rhawkes_core.reading.table.table import Table


def by_date(table: Table) -> Table:
    """Columns that are headed by dates become rows."""
    dates = [name for name in table.columns if kind_of(name) == DATE]
    if len(dates) < 5 or DATE in table.kinds.values():
        return table
    labels = [name for name in table.columns if name not in dates]
    *_, date, count = unique_names([*labels, "date", "count"])
    frame = table.frame.melt(labels, dates, date, count)
    notes = (*table.notes, "The dates in the header were turned into rows.")
    return replace(table, frame=frame, lines=np.tile(table.lines, len(dates)), notes=notes)


def as_lines(table: Table, ragged: bool = False) -> Table | None:
    """A sequence in each column, or in each row under no header. `ragged`: of unequal lengths."""
    if len(table.columns) < 3 or not set(table.kinds.values()) <= {NUMBER, "empty"}:
        return None
    cells = np.column_stack([table.text(name) for name in table.columns])
    unnamed = all(words_of(name) == ["column"] for name in table.columns)
    for word, own in [("line", cells)] * unnamed + [("column", cells.T)]:
        lines = unpadded(own.tolist())
        if are_sequences(lines) and (
            len(set(map(len, lines))) > 1 or (word == "line" and not ragged)
        ):
            grid = long_grid(lines, table.columns if word == "column" else ())
            notes = (*table.notes, f"Each {word} is one sequence.")
            return Table(
                grid.cells.set_axis(grid.names, axis=1), grid.lines, word, notes, per_line=True
            )
    return None
