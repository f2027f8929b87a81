"""The public readers."""

from collections.abc import Callable, Sequence
from typing import Any

from rhawkes_core.data.counts import Counts
from rhawkes_core.data.events import Events, Sequences
from rhawkes_core.reading.between import Latest
from rhawkes_core.reading.counts import interpret_counts
from rhawkes_core.reading.interpretation import interpret
from rhawkes_core.reading.places.coordinates import PlaceColumns
from rhawkes_core.reading.rows import D, Reading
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
    zone: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    types: Column | None = None,
    marks: Column | None = None,
    places: PlaceColumns = None,
    degrees: bool | None = None,
    region: Sequence[float] | None = None,
    history: bool = False,
    latest: Latest = None,
    seed: Seed = 0,
) -> Events:
    """Read event times. The result's `notes` list all that was assumed or changed.

    If the file looks like counts, sequences or sessions, a note that begins "Warning:" says so. If
    there is no reading, or several, an InputError names the cause and the remedy.

    Parameters
    ----------
    source : a path, file object or bytes (delimited text, a log, .xlsx, Parquet or JSON, which may
        be compressed), or a DataFrame, Series, array or list of numbers, timestamps or dates.
    time : the time column, by name or by position from 0, or a list of columns that make up a date,
        from the year down to the second. By default the likeliest.
    start, end : the window in the file's own terms. By default the first and the last event.
    history : keep the events before `start` as history, so that they excite those after it.
    unit : for dates, the unit of model time, from "nanoseconds" to "years". For numbers, only a
        label. "plain" keeps numbers that look like dates as numbers.
    where : conditions that a row must all meet, such as [("mag", ">=", 3)].
    ties : "spread" equal times within the recording resolution, or "merge" them into one event.
    gaps : the column holds the waits between events, counted from time 0.
    date_order : "dmy", "mdy" or "ymd", for dates such as 03/04/20.
    zone : the place whose clocks the dates follow, such as "Europe/Berlin". It applies to dates
        with no zone or an ambiguous one, and all dates are then shown in it.
    decimal : "." or ",", for numbers such as 1,234.
    encoding : of a text file. By default it is detected.
    sheet : of a workbook, by name or position; by default the first that holds a table. For a zip
        archive of several files, the one to read.
    types, marks : the columns that give each event's stream, and a number such as its magnitude.
    places : the columns of east and north, such as ["long", "lat"], or one that holds both. By
        default they are found by their names. False reads no places.
    degrees : whether those are longitude and latitude, which are projected to kilometres. By
        default their names tell.
    region : keep the events within (west, east, south, north), in the file's coordinates.
    latest : for events that lie between two times, the column of the second; or False.
    seed : for spreading ties, and for placing coarse times and places within their steps.

    Returns
    -------
    Events

    References
    ----------
    The manual of files, docs/files.md.

    Examples
    --------
    >>> rh.read_events(["2024-05-01 10:00", "2024-05-01 12:30"], unit="hours").times
    array([0. , 2.5])
    """
    return _read(interpret, **locals())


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
    zone: str | None = None,
    types: Column | None = None,
    marks: Column | None = None,
    history: bool = False,
    seed: Seed = 0,
) -> Sequences:
    """Read independent runs, such as trials or patients.

    Parameters
    ----------
    source : as for `read_events`; also text with a sequence on each line, or a list of lists.
    by : the column that names each event's sequence. A row with a name but no time is an empty
        sequence. By default each line is a sequence, or the likeliest column names them.
    start, end : of every sequence, or the name of a column that gives each its own. The notes say
        what was taken if they are left out.
    time, decimal, encoding, sheet, unit, where, ties, date_order, zone, types, marks, history,
    seed : as for `read_events`.

    Returns
    -------
    Sequences

    References
    ----------
    The manual of files, docs/files.md.

    Examples
    --------
    >>> trials = {"trial": ["a", "a", "b"], "time": [0.2, 0.7, 0.4]}
    >>> rh.read_sequences(trials, by="trial", start=0, end=1)
    Sequences(3 events in 2 sequences)
    """
    return _read(interpret_sequences, **locals())


def read_counts(
    source: Any,
    counts: Column | Sequence[Column] | None = None,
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
    zone: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    history: bool = False,
    imported: Column | None = None,
    types: Column | None = None,
) -> Counts:
    """Read counts per bin, such as daily cases.

    Missing bins, a column that keeps rising and negative counts raise an InputError that asks for
    `missing`, `cumulative` or `negative`.

    Parameters
    ----------
    source : as for `read_events`.
    counts : the column of counts. By default the likeliest. A list of columns gives a stream each.
    types : the column that names each row's stream, such as its region.
    time : the column that says where each bin begins. Without one, the rows are consecutive bins.
    width : of a bin. By default the usual step of the times, or 1 if there are none. Months,
        quarters and years then have their true lengths.
    cumulative : whether the column is a running total.
    missing : for bins with no row or no count: "zero"; "next" if their events were added to the
        next report; or "skip" to leave them out of the fit.
    negative : for corrections: "earlier" takes them off the bins before; "zero" ignores them.
    imported : a further column of counts, of events that are known to have come from outside.
    start, end : where the first and the last bin begin.
    unit, where, date_order, zone, decimal, encoding, sheet, history : as for `read_events`.

    Returns
    -------
    Counts

    References
    ----------
    The manual of files, docs/files.md.

    Examples
    --------
    >>> rh.read_counts({"date": ["2024-05-01", "2024-05-02"], "cases": [4, 7]})
    Counts(11 events in 2 bins of width 1 days)
    """
    return _read(interpret_counts, **locals())


def _read(stage: Callable[..., Reading[D]], source: Any, **options: Any) -> D:
    loading = {name: options.pop(name) for name in ("encoding", "sheet", "decimal", "zone")}
    return stage(load_table(source, **loading), **options).events
