"""The public reader."""

from collections.abc import Sequence
from typing import Any

from rhawkes_core.data.events import Events
from rhawkes_core.reading.interpretation import interpret
from rhawkes_core.reading.table.loading import load_table
from rhawkes_core.reading.table.table import Column
from rhawkes_core.reading.times.filters import Condition
from rhawkes_core.seeds import Seed


def read_events(
    source: Any,
    time: Column | Sequence[Column] | None = None,
    *,
    start: Any = None,
    end: Any = None,
    unit: str | None = None,
    where: Sequence[Condition] = (),
    ties: str = "spread",
    gaps: bool = False,
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    types: Column | None = None,
    marks: Column | None = None,
    seed: Seed = 0,
) -> Events:
    """Reads event times. The result's `notes` list all that was assumed or changed.

    source: a path, file object or bytes (delimited text, a log, .xlsx, Parquet or JSON, which may
        be compressed), or a DataFrame, Series, array or list of numbers, timestamps or dates.
    time: the time column, by name or by position from 0, or a list of columns that make up a
        date, from the year down to the second. By default the likeliest.
    start, end: the window in the file's own terms. By default the first and the last event.
    unit: for dates, the unit of model time, from "nanoseconds" to "years". For numbers, only a
        label. "plain" keeps numbers that look like dates as numbers.
    where: conditions that a row must all meet, such as [("mag", ">=", 3)].
    ties: "spread" equal times within the recording resolution, or "merge" them into one event.
    gaps: the column holds the waits between events, counted from time 0.
    date_order: "dmy", "mdy" or "ymd", for dates such as 03/04/20.
    decimal: "." or ",", for numbers such as 1,234.
    encoding: of a text file. By default it is detected.
    sheet: of a workbook, by name or position. By default the first that holds a table.
        For a zip archive of several files, the one to read.
    types, marks: the columns that give each event's stream, and a number such as its magnitude.
    seed: for spreading ties.

    Raises InputError, naming the cause and the remedy, if there is no reading or several.
    """
    table = load_table(source, encoding=encoding, sheet=sheet, decimal=decimal)
    return interpret(
        table,
        time,
        start=start,
        end=end,
        unit=unit,
        where=where,
        ties=ties,
        gaps=gaps,
        date_order=date_order,
        types=types,
        marks=marks,
        seed=seed,
    ).events
