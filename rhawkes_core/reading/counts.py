"""A Table to Counts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rhawkes_core.advice import Advice
from rhawkes_core.data.clock import SECONDS_PER_MONTH, SECONDS_PER_UNIT, Clock
from rhawkes_core.data.counts import MOST_BINS, OFF_GRID, Counts
from rhawkes_core.data.reporting import incomplete_bins
from rhawkes_core.errors import InputError, one_of, positive_number
from rhawkes_core.notes import Remedy, warning, without
from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.reading.cells.kinds import CLOCK, DATE, TEXT, is_named, time_likeness, words_of
from rhawkes_core.reading.cells.numerals import DECIMAL_MARKS, evident_mark
from rhawkes_core.reading.messages import Ambiguous, counted, listed, quoted, which
from rhawkes_core.reading.not_events import codes
from rhawkes_core.reading.roles import count_columns, imported_column, is_count_name
from rhawkes_core.reading.rows import Reading, Selection, columns_in, select, unit_note
from rhawkes_core.reading.table.table import Column, Table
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
    counts: Column | None = None,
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
    **options: Any,
) -> Reading[Counts]:
    """Finds the counts in a table. See `read_counts` for the arguments."""
    if counts is None and imported is None:
        imported = imported_column(table)
    taken = (*(columns_in(table, time) or week_columns(table)), *columns_in(table, imported))
    name = _count_column(table, counts, taken)
    selection = _timed(table, name, time, width, options)
    timeline, notes = selection.timeline, selection.notes
    notes.append(f"Counts come from {quoted(name)}.")
    rows = selection.rows[np.argsort(timeline.ticks[selection.rows], kind="stable")]
    months, first_days = calendar_bins(timeline, rows) if width is None else (0, {})
    step = months * SECONDS_PER_MONTH * timeline.per_second or _step(selection, rows, width)
    if timeline.dated and options.get("unit") is None:
        timeline = replace(timeline, unit=_unit_for(step / timeline.per_second))
        notes[:] = [*without(notes, "time unit"), unit_note(timeline)]
    selection = replace(selection, timeline=timeline)
    rows, skipped = _windowed(selection, rows, start, end, history, step)
    values, unknown, why = _by_bin(selection, name, rows, step, coded=negative is None)
    zero = timeline.ticks[rows[0]].item()
    origin = first_days[zero] if months else timeline.to_file(zero)
    if months:
        notes.append("The bins follow the calendar, and each has its true length.")
    totals = _are_totals(values[~unknown], name, cumulative)
    values = _filled(values, unknown, totals, missing, why, notes)
    if totals:
        notes.append("The counts are the steps of a running total, whose first value is left out.")
        # The step after a hole in the totals is only known together with the hole's.
        values = np.diff(values, prepend=values[0])
        unknown |= np.append(False, unknown[:-1])
        skipped = max(skipped, 1)
    if missing == "next":  # No report follows the blanks at the end.
        unknown &= np.arange(len(unknown)) > np.flatnonzero(~unknown).max(initial=-1)
    elif missing == "zero":
        unknown[:] = False
    size = step / timeline.ticks_per_unit
    arrivals = None
    if imported is not None:
        arrivals = _by_bin(selection, other := table.name(imported), rows, step)[0]
        if totals:
            arrivals = np.diff(np.maximum.accumulate(arrivals), prepend=arrivals[0])
        notes.append(f"{quoted(other)} counts events from outside, which only excite.")
    data = Counts(
        _corrected(values, negative, notes).astype(np.int64),
        size,
        months=months,
        start=skipped * size,
        missing=unknown if unknown.any() else None,
        imported=None if arrivals is None else arrivals.astype(np.int64),
        notes=tuple(notes),
        clock=Clock(origin, timeline.unit),
    )
    if late := 0 if totals else incomplete_bins(data):
        ticks = timeline.ticks[rows]
        last = ticks[since(ticks, zero) < (len(values) - late - 0.5) * step][-1].item()
        late_reports = warning(
            f"the counts look incomplete in the last {counted(late, 'bin')}, as when reports come "
            "late. That would pull a forecast down.",
            kind="late reports",
            remedy=Remedy("Leave them out", {"end": timeline.to_file(last)}),
        )
        data = replace(data, notes=(*notes, late_reports))
    return selection.reading(data, rows, 0, step, counts=name)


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
    if names := columns_in(table, time) or _time_columns(table.without([name]), options):
        return select(table, names, bins=True, **options)
    size = 1.0 if width is None else positive_number(width, "The bin width")
    numbered = table.frame.assign(**{_ROW_NUMBER: size * np.arange(len(table))})
    selection = select(replace(table, frame=numbered, bare=False), _ROW_NUMBER, **options)
    selection.notes[:] = without(selection.notes, "time columns")
    selection.notes.append("There is no time column, so the rows are taken as consecutive bins.")
    if len(selection.rows) < len(table):  # The rows that a filter keeps follow each other.
        selection.timeline.ticks[selection.rows] = size * np.arange(len(selection.rows))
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
    selection: Selection, name: str, rows: Ints, step: float, coded: bool = False
) -> tuple[Floats, Bools, str]:
    """Each bin's value, which bins have none, and why. `coded`: whether to look for codes."""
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
    per_bin = np.bincount(bins[known], minlength=bins[-1] + 1)
    if per_bin.max() > 1:
        cause = f"up to {per_bin.max():,} rows share a bin, and were added up."
        remedy = "If they are different series, or include a total, keep one with a filter."
        selection.notes.append(warning(f"{cause} {remedy}"))
    sums = np.bincount(bins[known], np.clip(np.rint(values[known]), -1e15, 1e15), len(per_bin))
    return sums.astype(float), per_bin == 0, why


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
        cause = f"Of {len(values):,} bins, {unknown.sum():,} are missing: {why}."
        raise Ambiguous(cause, "missing", _MISSING)
    known = np.flatnonzero(~unknown)
    if missing == "skip":
        notes.append(f"The fit skips {holes} without a count. Neighbours stand in as parents.")
        between = np.rint(np.interp(np.arange(len(values)), known, values[known]))
        return between if totals else values
    late = ", since their events are in the next report" if missing == "next" else ""
    notes.append(f"Took {holes} without a count as empty{late}.")
    latest = np.maximum(np.searchsorted(known, np.arange(len(values)), side="right") - 1, 0)
    return values[known[latest]] if totals else values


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
    totals = np.minimum.accumulate(np.cumsum(values)[::-1])[::-1]
    return np.diff(np.maximum(totals, 0), prepend=0)
