"""The public readers."""

from collections.abc import Sequence
from typing import Any

from rhawkes_core.data.counts import Counts
from rhawkes_core.data.events import Events
from rhawkes_core.data.sequences import Sequences
from rhawkes_core.reading.counts import interpret_counts
from rhawkes_core.reading.interpretation import interpret
from rhawkes_core.reading.sequences import interpret_sequences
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
    history: bool = False,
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
    history: keep the events before `start` as history, so that they excite those after it.
    seed: for spreading ties, and placing coarse times within their steps.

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
        history=history,
        seed=seed,
    ).events


def read_sequences(
    source: Any,
    by: Column | None = None,
    time: Column | Sequence[Column] | None = None,
    *,
    start: Any = None,
    end: Any = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    unit: str | None = None,
    where: Sequence[Condition] = (),
    ties: str = "spread",
    date_order: str | None = None,
    types: Column | None = None,
    marks: Column | None = None,
    history: bool = False,
    seed: Seed = 0,
) -> Sequences:
    """Reads independent runs, such as trials or patients.

    by: the column that names each event's sequence. A row with a name but no time is an empty
        sequence. By default each line is a sequence, or the likeliest column names them.
    start, end: of every sequence, or the name of a column that gives each its own.
    The other arguments are those of `read_events`.
    """
    table = load_table(source, encoding=encoding, sheet=sheet, decimal=decimal)
    return interpret_sequences(
        table,
        by,
        time,
        start=start,
        end=end,
        unit=unit,
        where=where,
        ties=ties,
        date_order=date_order,
        types=types,
        marks=marks,
        history=history,
        seed=seed,
    ).events


def read_counts(
    source: Any,
    counts: Column | None = None,
    time: Column | Sequence[Column] | None = None,
    *,
    width: float | None = None,
    cumulative: bool | None = None,
    missing: str | None = None,
    negative: str | None = None,
    start: Any = None,
    end: Any = None,
    unit: str | None = None,
    where: Sequence[Condition] = (),
    date_order: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    history: bool = False,
) -> Counts:
    """Reads counts per bin, such as daily cases.

    counts: the column of counts. By default the likeliest.
    time: the column in which each bin begins. Without one, the rows are consecutive bins.
    width: of a bin. By default the usual step of the times, or 1 if there are none.
    cumulative: whether the column is a running total.
    missing: for bins with no row or no count: "zero", or "skip" to leave them out of the fit.
    negative: for corrections: "earlier" takes them off the bins before, and "zero" ignores them.
    start, end: where the first and the last bin begin.
    The other arguments are those of `read_events`.
    """
    table = load_table(source, encoding=encoding, sheet=sheet, decimal=decimal)
    return interpret_counts(
        table,
        counts,
        time,
        width=width,
        cumulative=cumulative,
        missing=missing,
        negative=negative,
        start=start,
        end=end,
        unit=unit,
        where=where,
        date_order=date_order,
        history=history,
    ).events
