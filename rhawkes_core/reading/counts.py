"""A Table to Counts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, cast

import numpy as np
import pandas as pd

from rhawkes_core.advice import Advice
from rhawkes_core.data.clock import SECONDS_PER_MONTH, SECONDS_PER_UNIT, Clock
from rhawkes_core.data.counts import MOST_BINS, MOST_STREAMS, OFF_GRID, Counts
from rhawkes_core.data.reporting import incomplete_bins
from rhawkes_core.errors import InputError, one_of, positive_number
from rhawkes_core.notes import Remedy, warning, without
from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.reading.cells.kinds import (
    CLOCK,
    DATE,
    NUMBER,
    TEXT,
    is_named,
    time_likeness,
    words_of,
)
from rhawkes_core.reading.cells.numerals import DECIMAL_MARKS, evident_mark
from rhawkes_core.reading.messages import Ambiguous, counted, listed, quoted, which
from rhawkes_core.reading.not_events import codes
from rhawkes_core.reading.roles import count_columns, imported_column, is_count_name
from rhawkes_core.reading.rows import Reading, Selection, columns_in, select, unit_note
from rhawkes_core.reading.table.table import Column, Table
from rhawkes_core.reading.table.wide import as_rows
from rhawkes_core.reading.times.periods import calendar_bins, month_columns, week_columns
from rhawkes_core.reading.times.rewriting import holds_dates
from rhawkes_core.reading.times.split_dates import is_unnamed
from rhawkes_core.reading.times.time_columns import find_time_columns
from rhawkes_core.reading.times.timeline import since

_ROW_NUMBER = "row number"
_PERIOD_WORDS = frozenset({"week", "month", "quarter", "period", "bin", "hour", "minute", "step"})
_MISSING = {
    "zero": "nothing happened in them",
    "next": "they were added to the next report",
    "skip": "they were not observed",
}


def interpret_counts(
    table: Table,
    counts: Column | Sequence[Column] | None = None,
    time: Column | Sequence[Column] | None = None,
    *,
    width: float | None = None,
    start: Any = None,
    end: Any = None,
    history: bool = False,
    cumulative: bool | None = None,
    missing: str | None = None,
    negative: str | None = None,
    imported: Column | None = None,
    types: Column | None = None,
    **options: Any,
) -> Reading[Counts]:
    """Finds the counts in a table. See `read_counts` for the arguments."""
    if wide := columns_in(table, counts) * pd.api.types.is_list_like(counts):
        if types is not None:
            raise InputError("The streams lie in several columns of counts, or in one of types.")
        table = as_rows(table, list(dict.fromkeys(wide)), "stream")
        types, counts = table.columns[-2:]
    if types is not None and imported is not None:
        raise InputError("Imported events go with one stream only. Add them to the counts.")
    if counts is None and imported is None and types is None:
        imported = imported_column(table)
    taken = (*(columns_in(table, time) or week_columns(table)), *columns_in(table, imported))
    name = _count_column(table, cast(Column | None, counts), (*taken, *columns_in(table, types)))
    selection = _timed(table, name, time, width, options | {"types": types})
    timeline, notes = selection.timeline, selection.notes
    notes.append(f"Counts come from {listed(wide or [name])}.")
    rows = selection.rows[np.argsort(timeline.ticks[selection.rows], kind="stable")]
    months, first_days = calendar_bins(timeline, rows) if width is None else (0, {})
    step = months * SECONDS_PER_MONTH * timeline.per_second or _step(selection, rows, width)
    if timeline.dated and options.get("unit") is None:
        timeline = replace(timeline, unit=_unit_for(step / timeline.per_second))
        notes[:] = [*without(notes, "time unit"), unit_note(timeline)]
    selection = replace(selection, timeline=timeline)
    rows, skipped = _windowed(selection, rows, start, end, history, step)
    zero = timeline.ticks[rows[0]].item()
    origin = first_days[zero] if months else timeline.to_file(zero)
    if months:
        notes.append("The bins follow the calendar, and each has its true length.")
    kinds, labels = selection.streams(rows)
    _check_streams(table, types, labels, since(timeline.ticks[rows[-1:]], zero)[0] / step)
    values, unknown, why = _by_bin(selection, name, rows, step, negative is None, kinds)
    for blank in np.flatnonzero(unknown.all(axis=1)):
        raise InputError(f"{quoted(labels[blank])} has no counts. Leave that stream out.")
    fullest = int(values.sum(axis=1).argmax())
    totals = _are_totals(values[fullest, ~unknown[fullest]], name, cumulative)
    # A table that never gives a 0 may leave out the empty bins at a stream's ends too.
    is_sparse = missing == "zero" and not totals and values[~unknown].all()
    outside = _outside_records(unknown, () if is_sparse else labels, notes)
    values = _filled(values, unknown & ~outside, totals, missing, why, notes)
    if totals:
        notes.append("The counts are the steps of a running total, whose first value is left out.")
        # The step after a hole in the totals is only known together with the hole's.
        values = np.diff(values, prepend=values[:, :1])
        for holes in (unknown, outside):
            holes[:, 1:] |= holes[:, :-1].copy()
        skipped = max(skipped, 1)
    if missing == "next":  # No report follows the blanks at the end.
        unknown = np.logical_and.accumulate(unknown[:, ::-1], axis=1)[:, ::-1]
    unknown = outside | (unknown & (missing != "zero"))
    values = _corrected(np.where(outside, 0.0, values), negative, notes)
    size = step / timeline.ticks_per_unit
    arrivals = None
    if imported is not None:
        arrivals = _by_bin(selection, other := table.name(imported), rows, step)[0][0]
        if totals:
            arrivals = np.diff(np.maximum.accumulate(arrivals), prepend=arrivals[0])
        notes.append(f"{quoted(other)} counts events from outside, which only excite.")
    data = Counts(
        values.T.astype(np.int64),
        size,
        months=months,
        start=skipped * size,
        missing=(unknown.T if labels else unknown[0]) if unknown.any() else None,
        type_names=labels,
        imported=None if arrivals is None else arrivals.astype(np.int64),
        notes=tuple(notes),
        clock=Clock(origin, timeline.unit),
    )
    if wide and labels:  # In the order given, which a table of neighbours may follow.
        data = data.only(*(x for x in dict.fromkeys(wide) if x in labels))
    if late := 0 if totals or labels else incomplete_bins(data):
        ticks = timeline.ticks[rows]
        last = ticks[since(ticks, zero) < (len(data) - late - 0.5) * step][-1].item()
        late_reports = warning(
            f"the counts look incomplete in the last {counted(late, 'bin')}, as when reports come "
            "late. That would pull a forecast down.",
            kind="late reports",
            remedy=Remedy("Leave them out", {"end": timeline.to_file(last)}),
        )
        data = replace(data, notes=(*notes, late_reports))
    return selection.reading(data, rows, 0, step, counts=wide or name)


def _check_streams(
    table: Table, types: Column | None, labels: tuple[str, ...], bins: float
) -> None:
    if types is None:
        return
    name = quoted(table.name(types))
    if len(labels) == 1:
        raise InputError(
            f"{name} names only one stream, {quoted(labels[0])}. Fit it as plain counts, or add "
            "the rows of other streams."
        )
    if len(labels) > MOST_STREAMS or len(labels) * bins >= MOST_BINS:
        raise InputError(
            f"{name} names {len(labels):,} streams ({listed(labels, 3)}), but the most is "
            f"{MOST_STREAMS}, with {MOST_BINS:,} counts in all. Merge them into larger regions, or "
            "keep some with a filter."
        )


def _outside_records(unknown: Bools, labels: tuple[str, ...], notes: list[str]) -> Bools:
    """The bins before a stream's first count and after its last."""
    before, after = (np.logical_and.accumulate(unknown[:, ::way], axis=1) for way in (1, -1))
    outside = (before | after[:, ::-1]) & bool(labels)
    if shorter := [labels[k] for k in np.flatnonzero(outside.any(axis=1))]:
        notes.append(
            f"The counts of {listed(shorter)} begin later or end sooner than the table. The fit "
            "skips those bins, and the stream's mean stands in as their parents."
        )
    return outside


def _count_column(table: Table, counts: Column | None, time: tuple[str, ...]) -> str:
    if counts is not None:
        return table.name(counts)
    if len(table.columns) == 1:
        return table.columns[0]
    found = [x for x in count_columns(table, time) if is_count_name(x) or not _is_period(x)]
    if not found:
        cause = f"No column of whole numbers was found among {listed(table.columns)}."
        raise InputError(f"{cause} Choose the column of counts.", Advice.ROWS)
    if len(found) > 1 and not is_count_name(found[0]):
        raise which("Several columns could hold the counts.", "counts", found)
    return found[0]


def stream_columns(table: Table) -> tuple[str, ...]:
    """The columns of a wide table of counts, with a row for each bin, but not their total."""
    try:
        time = _time_columns(table, {})
        ticks = select(table, time, bins=True).timeline.ticks if time else np.arange(len(table))
    except InputError:
        return ()
    steps = np.diff(np.sort(ticks)).astype(float)
    if len(steps) < 2 or not steps.all() or (steps < 1.15 * steps.min()).mean() < 0.8:
        return ()
    names = [x for x in table.numeric_columns() if x not in time and not _is_period(x)]
    values = {x: np.nan_to_num(table.numbers(x)) for x in names}
    values = {x: own for x, own in values.items() if not (own % 1).any()}
    half = sum(values.values()) / 2
    parts = [x for x, own in values.items() if len(values) < 3 or (own != half).any()]
    return tuple(parts) if len(parts) > 1 else ()


def label_columns(table: Table) -> list[str]:
    """In a long table of counts, the columns that could name the streams, likeliest first."""
    if not any(map(is_count_name, table.numeric_columns())):
        return []
    names = [x for x in table.columns if not is_count_name(x) and not _is_period(x)]
    names = [
        x for x in names if table.kinds[x] in (TEXT, NUMBER) and table.text(x).duplicated().any()
    ]
    return sorted(names, key=lambda x: (len(set(table.cells[x])) == 1, table.kinds[x] != TEXT))


def _is_period(name: str) -> bool:
    return bool(time_likeness(name)) or is_named(name, _PERIOD_WORDS)


def _time_columns(table: Table, options: dict[str, Any]) -> list[str]:
    """Of a table without its counts. Unlike events, bins may be numbered or have no time at all."""
    periods, weeks = list(filter(_is_period, table.numeric_columns())), week_columns(table)
    if {DATE, CLOCK} & set(table.kinds.values()) or (len(periods) > 2 and not weeks):
        return find_time_columns(table, False, options.get("date_order"), [])
    written = [x for x in table.columns if table.kinds[x] == TEXT and holds_dates(table.samples[x])]
    unnamed = filter(is_unnamed, table.columns[:1])
    rising = [x for x in unnamed if (np.diff(table.sampled_numbers(x)) > 0).all()]
    return weeks or month_columns(table) or periods * (len(periods) == 1) or (written or rising)[:1]


def _timed(
    table: Table, name: str, time: Any, width: float | None, options: dict[str, Any]
) -> Selection:
    """With the time column; or, if there is none, with the rows as consecutive bins."""
    rest = table.without([name, *columns_in(table, options["types"])])
    if names := columns_in(table, time) or _time_columns(rest, options):
        return select(table, names, bins=True, **options)
    size = 1.0 if width is None else positive_number(width, "The bin width")
    numbered = table.frame.assign(**{_ROW_NUMBER: size * np.arange(len(table))})
    selection = select(replace(table, frame=numbered, bare=False), _ROW_NUMBER, **options)
    selection.notes[:] = without(selection.notes, "time columns")
    selection.notes.append("There is no time column, so the rows are taken as consecutive bins.")
    kinds = selection.streams(selection.rows)[0]
    if len(selection.rows) < len(table) or kinds is not None:
        # The rows that a filter keeps follow each other, and so do those of each stream.
        own = pd.Series(0 * selection.rows if kinds is None else kinds)
        selection.timeline.ticks[selection.rows] = size * own.groupby(own).cumcount().to_numpy()
    return selection


def _step(selection: Selection, rows: Ints, width: float | None) -> float:
    """The width of a bin, in ticks."""
    timeline = selection.timeline
    if width is not None:
        return positive_number(width, "The bin width") * timeline.ticks_per_unit
    gaps = np.diff(np.unique(since(timeline.ticks[rows], timeline.ticks[rows[0]].item())))
    if not len(gaps):
        raise InputError("All the rows have one time, so the bins have no width. Give more rows.")
    shortest = gaps[gaps < 1.3 * np.quantile(gaps, 0.1)]
    step = float(np.median(shortest))
    if timeline.dated:
        return step
    # Numbers may be rounded, as weeks written in years are. The whole span gives more digits.
    return float(f"{gaps.sum() / np.rint(gaps / step).sum():.12g}")


def _unit_for(seconds: float) -> str:
    fitting = [unit for unit, size in SECONDS_PER_UNIT.items() if size <= 1.01 * seconds]
    unit = fitting[-1] if fitting else "nanoseconds"
    return "days" if unit == "weeks" and seconds % SECONDS_PER_UNIT[unit] else unit


def _windowed(
    selection: Selection, rows: Ints, start: Any, end: Any, history: bool, step: float
) -> tuple[Ints, int]:
    """The rows whose bins begin in the window, or before it; and how many bins are history."""
    timeline = selection.timeline
    ticks, kept, skipped = timeline.ticks[rows], np.ones(len(rows), dtype=bool), 0
    if end is not None:
        kept &= since(ticks, timeline.to_tick(end, "The end of the window")) <= 0
    if start is not None:
        offsets = since(ticks, timeline.to_tick(start, "The start of the window"))
        skipped = max(int(np.ceil(-offsets[0] / step - OFF_GRID)), 0) if history else 0
        if not (kept & (offsets >= 0)).any():
            kept[:] = False
        kept &= history | (offsets >= 0)
    if not kept.any():
        raise InputError(
            f"No bin lies in the window: they run from {timeline.to_file(ticks[0])} to "
            f"{timeline.to_file(ticks[-1])}. Change its start or end."
        )
    if not kept.all():
        selection.notes.append(f"Left out {counted(int((~kept).sum()), 'row')} outside the window.")
    return rows[kept], skipped


def _by_bin(
    selection: Selection,
    name: str,
    rows: Ints,
    step: float,
    coded: bool = False,
    kinds: Ints | None = None,
) -> tuple[Floats, Bools, str]:
    """Each bin's value and which bins have none, in a row for each stream; and why.

    coded: whether to look for codes. kinds: each row's stream.
    """
    table, timeline, why = selection.table, selection.timeline, "they have no row or no count"
    places = since(timeline.ticks[rows], timeline.ticks[rows[0]].item()) / step
    bins, values = np.rint(places).astype(np.int64), table.numbers(name)[rows]
    if coded and (odd := codes(values)).any():
        selection.notes.append(f"{values[odd][0]:g} was taken as a code for an unknown count.")
        why += f", or {values[odd][0]:g}, which looks like a code for unknown or withheld"
        values[odd] = np.nan
    if (bad := np.abs(places - bins) > OFF_GRID).any():
        raise InputError(
            f"The bins are not equally wide at {table.where(rows[bad])}. Counts need bins of one "
            "width. If each row is one event, read the file as events."
        )
    if (bad := np.abs(values - np.rint(values)) > 1e-6).any():
        cause = f"{quoted(name)} is not a whole number at {table.where(rows[bad])}."
        if not (table.decimal or evident_mark(table.cells[name])):
            raise Ambiguous(f"{cause} Its points may group thousands.", "decimal", DECIMAL_MARKS)
        raise InputError(f"{cause} Give counts of events, and not rates or averages.")
    if places[-1] >= MOST_BINS:
        raise InputError(f"These times make over {MOST_BINS:,} bins. Check the time column.")
    known = ~np.isnan(values)
    if not known.any():
        raise InputError(f"{quoted(name)} holds no numbers. Choose another column of counts.")
    shape = (1 if kinds is None else kinds.max() + 1), bins[-1] + 1
    bins += 0 if kinds is None else kinds * shape[1]
    per_bin = np.bincount(bins[known], minlength=shape[0] * shape[1])
    if per_bin.max() > 1:
        cause = f"up to {per_bin.max():,} rows share a bin, and were added up."
        remedy = "If they are different series, or include a total, keep one with a filter."
        selection.notes.append(warning(f"{cause} {remedy}"))
    sums = np.bincount(bins[known], np.clip(np.rint(values[known]), -1e15, 1e15), len(per_bin))
    return sums.astype(float).reshape(shape), per_bin.reshape(shape) == 0, why


def _are_totals(values: Floats, name: str, cumulative: bool | None) -> bool:
    if cumulative is not None:
        return bool(cumulative)
    steps = np.diff(values)
    falls = -steps[steps < 0]
    if (steps > 0).sum() < 5 or len(falls) > len(steps) // 20 or falls.sum() > np.ptp(values) / 10:
        return False
    if any(word.startswith(("cum", "kum")) for word in words_of(name)):
        return True
    choices = {True: "a running total", False: "counts per bin"}
    cause = f"{quoted(name)} keeps rising, as a cumulative total does."
    raise Ambiguous(cause, "cumulative", choices)


def _filled(
    values: Floats, unknown: Bools, totals: bool, missing: str | None, why: str, notes: list[str]
) -> Floats:
    if missing is not None:
        one_of(missing, _MISSING, "The treatment of missing bins")
    if not unknown.any():
        return values
    holes = counted(int(unknown.sum()), "bin")
    if missing is None:
        cause = f"Of {values.size:,} bins, {unknown.sum():,} are missing: {why}."
        raise Ambiguous(cause, "missing", _MISSING)
    if missing == "skip":
        notes.append(f"The fit skips {holes} without a count. Neighbours stand in as parents.")
    else:
        late = ", since their events are in the next report" if missing == "next" else ""
        notes.append(f"Took {holes} without a count as empty{late}.")
    if not totals:
        return values
    known = pd.DataFrame(np.where(unknown, np.nan, values).T)
    filled = known.interpolate() if missing == "skip" else known.ffill()
    return np.rint(filled.bfill().to_numpy().T)


def _corrected(values: Floats, negative: str | None, notes: list[str]) -> Floats:
    if negative is not None:
        one_of(negative, ("earlier", "zero"), "The treatment of negative counts")
    if not (values < 0).any():
        return values
    found = counted(int((values < 0).sum()), "negative count")
    if negative is None:
        choices = {"earlier": "take it off the bins before", "zero": "count it as 0"}
        cause = f"Found {found}, as when earlier reports are corrected."
        raise Ambiguous(cause, "negative", choices)
    if negative == "zero":
        notes.append(f"Set {found} to 0.")
        return np.maximum(values, 0)
    notes.append(f"Took {found} off the latest bins before.")
    totals = np.minimum.accumulate(values.cumsum(axis=1)[:, ::-1], axis=1)[:, ::-1]
    return np.diff(np.maximum(totals, 0), prepend=0)
