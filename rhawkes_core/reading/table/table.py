"""A loaded table: named columns whose meaning is not decided yet."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral

import numpy as np
import pandas as pd
import pyarrow as pa

from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.reading.cells import numerals
from rhawkes_core.reading.cells.kinds import DATE, NUMBER, sample_rows, usual_kind
from rhawkes_core.reading.messages import listed, located, quoted

Column = str | int
"""A name, or a position counted from 0."""
_CELLS = pd.ArrowDtype(pa.string())


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """frame: a file's cells as text, or the columns of a DataFrame as they came.
    lines: each row's line in the file, row in the sheet or position in the DataFrame.
    line_word: which of those three it is.
    broken: lines that are not in the table, and why.
    decimal: the decimal mark, if the user gave it.
    zone: the time zone, if the user gave it.
    bare: whether the source was a plain list of times.
    per_line: whether each line of the source was a sequence, which is now a group of rows.
    """

    frame: pd.DataFrame
    lines: Ints
    line_word: str = "line"
    notes: tuple[str, ...] = ()
    broken: dict[int, str] = field(default_factory=dict)
    decimal: str | None = None
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    bare: bool = False
    per_line: bool = False
    zone: str | None = None

    def __len__(self) -> int:
        return len(self.frame)

    @cached_property
    def columns(self) -> tuple[str, ...]:
        return tuple(self.frame.columns)

    @cached_property
    def cells(self) -> dict[str, list[str]]:
        """Each column's text in evenly spread rows. Lists, as pandas is slow on many columns."""
        rows = self.frame.iloc[sample_rows(len(self))]
        if not all(kind in ("str", _CELLS) for kind in rows.dtypes):
            return {name: _as_text(rows[name]).tolist() for name in self.columns}
        columns = rows.to_numpy(object, na_value="").T
        return {name: [x.strip() for x in own] for name, own in zip(rows, columns, strict=True)}

    @cached_property
    def samples(self) -> dict[str, pd.Series]:
        return {name: pd.Series(own, dtype="str", name=name) for name, own in self.cells.items()}

    def rows(self, names: Sequence[str], rows: Ints) -> "Table":
        """A small table of these columns and rows."""
        frame = self.frame[list(names)].iloc[rows].reset_index(drop=True)
        return Table(frame, self.lines[rows], decimal=self.decimal, zone=self.zone)

    def without(self, names: Sequence[str]) -> "Table":
        return replace(self, frame=self.frame.drop(columns=list(names)))

    @cached_property
    def kinds(self) -> dict[str, str]:
        """What each column mostly holds: "number", "date", "clock", "text" or "empty"."""
        by_dtype = {"M": DATE, "m": NUMBER, "f": NUMBER, "i": NUMBER, "u": NUMBER}
        return {
            name: by_dtype.get(dtype.kind) or usual_kind(self.cells[name])
            for name, dtype in zip(self.columns, self.frame.dtypes, strict=True)
        }

    def numeric_columns(self) -> list[str]:
        return [name for name, kind in self.kinds.items() if kind == NUMBER]

    def label_columns(self, most: int = 20) -> list[str]:
        """The columns with 2 to `most` different values, some of which repeat."""
        few = (name for name, own in self.cells.items() if len(set(own)) <= most + 1)
        return [name for name in few if 2 <= len(self.labels(name)) <= min(most, len(self) - 1)]

    def labels(self, column: Column) -> list[str]:
        """The different values of a column, sorted; by size if they are numbers."""
        labels = sorted(set(self.text(column).unique().tolist()) - {""})
        try:
            return sorted(labels, key=float)
        except ValueError:
            return labels

    def where(self, rows: Ints) -> str:
        """For example "lines 4, 9"."""
        return located(self.line_word, np.sort(self.lines[rows]))

    def name(self, column: Column) -> str:
        names = self.columns
        if isinstance(column, str):
            wanted = " ".join(column.split())
            alike = [name for name in names if name.casefold() == wanted.casefold()]
            if wanted in names or len(alike) == 1:
                return wanted if wanted in names else alike[0]
        elif isinstance(column, Integral) and -len(names) <= column < len(names):
            return names[column]
        raise InputError(
            f"There is no column {quoted(column)}. Choose one of {listed(names, 30)}, "
            "or give a position counted from 0."
        )

    def text(self, column: Column) -> pd.Series:
        """A column as text, empty where it has no value."""
        return _as_text(self.frame[self.name(column)])

    def numbers(self, column: Column) -> Floats:
        """A column as numbers, NaN where it has none. Durations are in seconds."""
        cells = self.frame[self.name(column)]
        if cells.dtype.kind == "m":
            cells = cells.dt.total_seconds()
        if cells.dtype.kind not in "fiub":
            return numerals.to_floats(self.numerals(column))
        values = cells.to_numpy(dtype=float, na_value=np.nan)
        return np.where(np.isfinite(values), values, np.nan)

    def sampled_numbers(self, name: str) -> Floats:
        """The numbers among a column's samples."""
        if name not in self._sampled_numbers:
            self._sampled_numbers[name] = numerals.numbers_among(self.cells[name])
        return self._sampled_numbers[name]

    def first_numbers(self, name: str) -> Floats:
        """The numbers in the first rows, which show how each row follows the one before."""
        return numerals.numbers_among(_as_text(self.frame[name].head(300)).tolist())

    @cached_property
    def _sampled_numbers(self) -> dict[str, Floats]:
        return {}

    def numerals(self, column: Column) -> pd.Series:
        """A column's numbers as plain text, which keeps all their digits."""
        return numerals.plain_numerals(self.text(column), self.decimal_mark(column))

    def decimal_mark(self, column: Column) -> str:
        name = self.name(column)
        if self.decimal:
            return self.decimal
        evident = numerals.evident_mark(self.cells[name])
        return evident or numerals.decimal_mark(self.text(name), self._usual_mark)

    @cached_property
    def _usual_mark(self) -> str | None:
        marks = {numerals.evident_mark(self.cells[name]) for name in self.numeric_columns()}
        return "," if "," in marks else "." if "." in marks else None


def _as_text(cells: pd.Series) -> pd.Series:
    try:
        text = cells.astype("str").fillna("")
    except UnicodeError:  # Bytes that are not text.
        text = cells.map(repr).astype("str")
    # Whole numbers become floats in a column with a missing value.
    return text.str.removesuffix(".0") if cells.dtype.kind == "f" else text.str.strip()
