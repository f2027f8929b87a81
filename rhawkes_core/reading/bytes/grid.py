"""Cells of text in rows and columns, before the header is told from the data."""

from dataclasses import dataclass, field

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.arrays import ArrowExtensionArray

from rhawkes_core.numerics.arrays import Ints
from rhawkes_core.reading import limits


@dataclass
class CellGrid:
    """cells: stripped text, with columns numbered from 0.
    lines: each row's line in the file.
    comment: the cells of the comment line above the data, which may be the header.
    broken: lines that could not be split, and why.
    ragged: whether rows may differ in length, as with text between spaces or in a workbook.
    names: those of the columns, if the format gives them. Every row is then data.
    widths: the number of cells that each row had, empty ones included, if that is known.
    per_line: whether the first column names sequences, and the second holds their times.
    """

    cells: pd.DataFrame
    lines: Ints
    comment: list[str] = field(default_factory=list)
    broken: dict[int, str] = field(default_factory=dict)
    ragged: bool = False
    names: list[str] | None = None
    widths: Ints | None = None
    per_line: bool = False


def columns_of(rows: pa.Array) -> pd.DataFrame:
    """From a list of cells for each row. Short rows are filled up with empty cells."""
    width = pc.max(pc.list_value_length(rows)).as_py() or 1
    limits.check_shape(len(rows), width)
    padded = pc.list_slice(rows, 0, width, return_fixed_size_list=True)
    cells = (pc.utf8_trim_whitespace(pc.list_element(padded, at)) for at in range(width))
    # Arrow's own strings take four bytes less for each cell than those of pandas.
    return pd.DataFrame(dict(enumerate(ArrowExtensionArray(x.fill_null("")) for x in cells)))
