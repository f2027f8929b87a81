"""A column of written dates or clock times, as exact whole numbers of ticks."""

import datetime
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from rhawkes_core.notes import warning
from rhawkes_core.numerics.arrays import Bools, Ints
from rhawkes_core.reading.cells.date_layouts import DateLayout, layout_of
from rhawkes_core.reading.messages import Ambiguous, counted, quoted
from rhawkes_core.reading.times.order import in_order, unswapped
from rhawkes_core.reading.times.zones import zone_shift

DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
NANOSECOND_REACH = 9_200_000_000
"""Seconds either side of 1970 that fit in 64 bits of nanoseconds."""

Fields = dict[str, Ints]


@dataclass
class Dates:
    """Ticks since 1970, or since midnight if the cells are clock times without a date.

    ahead: the seconds by which each cell's own clock is ahead of UTC.
    """

    ticks: Ints
    ahead: Ints
    per_second: int
    valid: Bools
    dated: bool
    zoned: bool
    description: str
    order: str | None
    notes: list[str] = field(default_factory=list)


def parse_dates(
    text: pd.Series, order: str | None, carry: bool = False, zone: str | None = None
) -> Dates:
    """`carry` lets 7:60 mean 8:00 and 25:00 the next day, as they do in columns of their own.

    `zone` is the place of the dates that have no zone, or an ambiguous one.
    """
    fields, zones = _gather(text)
    notes: list[str] = []
    dated = 2 * fields["dated"].sum() >= fields["known"].sum()
    valid = (fields["known"] == 1) & (fields["dated"] == dated)
    seconds, on_clock = _seconds_of_day(fields, dated)
    if carry and dated:
        beyond = valid & ~on_clock & (fields["half"] == 0) & (fields["hour"] < 48)
        beyond &= (fields["minute"] <= 60) & (fields["second"] < 70)
        on_clock |= beyond
        if beyond.any():
            rows, example = counted(int(beyond.sum()), "row"), quoted(text[beyond].iloc[0])
            cause = f"the clock runs over in {rows}, as in {example}."
            notes.append(warning(f"{cause} The excess was carried forward."))
    valid &= on_clock
    description = "clock times"
    if dated:
        unordered = valid & (fields["unordered"] == 1)
        if unordered.any():
            order = order or _find_order(fields, unordered, text)
        if (yearless := valid & (fields["yearless"] == 1)).any():
            if 2 * yearless.sum() >= valid.sum():
                valid = yearless
                _supply_years(fields, yearless, notes)
            else:
                valid &= ~yearless
        days, real = _days(fields, order or "ymd")
        valid &= real
        if valid.any() and (mended := unswapped(days[valid], unordered[valid])) is not None:
            at = (mended != days[valid]).argmax()
            read = f"{quoted(text[valid].iloc[at])} was read as {mended.astype('M8[D]')[at]}"
            notes.append(warning(f"days up to 12 seem to be swapped with their months, so {read}."))
            days[valid] = mended
        seconds = seconds + 86400 * days
        description = "dates with times" if fields["timed"].any() else "dates"
        description += f", {DATE_ORDERS[order]}" if order and unordered.any() else ""
        if (short := valid & (fields["short_year"] == 1)).any():
            first, last = (np.datetime64(int(end(days[short])), "D") for end in (np.min, np.max))
            notes.append(f"Dates with years of two digits were taken as {first} to {last}.")
    written = fields["sign"] * (3600 * fields["zone_hour"] + 60 * fields["zone_minute"])
    offsets = np.where(fields["sign"] == 0, np.nan, written)
    shift, zoned = zone_shift(seconds, offsets, zones, zone if dated else None, valid, notes)
    seconds = np.where(valid, seconds - shift, 0)
    nanoseconds = fields["fraction"]
    fine = (nanoseconds % 1000).any() and np.abs(seconds).max() < NANOSECOND_REACH
    per_second = 10**9 if fine else 10**6
    ticks = seconds * per_second + nanoseconds // (10**9 // per_second)
    description += f", in {zone or 'UTC'}" if zoned else ""
    return Dates(ticks, shift, per_second, valid, bool(dated), zoned, description, order, notes)


def _gather(text: pd.Series) -> tuple[Fields, dict[str, Ints]]:
    """Every field of every cell (0 where it has none), and the rows that name each zone."""
    cells = pc.utf8_lower(pa.chunked_array(pa.array(text, pa.large_string())).combine_chunks())
    cells = cells.fill_null("")
    _, offsets, data = cells.buffers()
    starts = np.frombuffer(offsets, np.int64)[cells.offset :]
    letters = np.frombuffer(data or b"", np.uint8)
    nines = np.where((letters >= ord("0")) & (letters <= ord("9")), np.uint8(ord("9")), letters)
    buffers = [None, offsets, pa.py_buffer(nines)]
    shapes = pa.Array.from_buffers(cells.type, len(cells), buffers, offset=cells.offset)
    shapes = shapes.dictionary_encode()
    codes = shapes.indices.to_numpy()
    by_shape = np.argsort(codes, kind="stable")
    edges = np.concatenate([[0], np.cumsum(np.bincount(codes))])

    fields: Fields = defaultdict(lambda: np.zeros(len(cells), np.int64))
    zones = defaultdict(list)
    for code, shape in enumerate(shapes.dictionary.to_pylist()):
        if (layout := layout_of(shape)) is None:
            continue
        rows = by_shape[edges[code] : edges[code + 1]]
        for name, (at, end) in layout.spans.items():
            width = min(end - at, 9)
            first = starts[rows] + len(shape[:at].encode())
            number = np.zeros(len(rows), np.int64)
            for place in range(width):
                number = 10 * number + (letters[first + place] - ord("0"))
            fields[name][rows] = number * 10 ** (9 - width) if name == "fraction" else number
        for name, constant in _constants(layout).items():
            if constant:
                fields[name][rows] = constant
        if layout.zone and not layout.sign:
            zones[layout.zone].append(rows)
    return fields, {zone: np.concatenate(groups) for zone, groups in zones.items()}


def _constants(layout: DateLayout) -> dict[str, int]:
    at, end = layout.spans.get("year") or layout.spans.get("last") or (0, 4)
    return {
        "known": 1,
        "dated": layout.dated,
        "timed": layout.timed,
        "unordered": "first" in layout.spans,
        "yearless": layout.dated and {"year", "first"}.isdisjoint(layout.spans),
        "short_year": end - at <= 2,
        "month": layout.month,
        "day": "day" not in layout.spans,
        "half": {"": 0, "a": 1, "p": 2}[layout.half],
        "sign": {"": 0, "+": 1}.get(layout.sign, -1),
        "stopwatch": layout.timed and "hour" not in layout.spans,
    }


def _seconds_of_day(fields: Fields, dated: bool) -> tuple[Ints, Bools]:
    hour, minute, second, half = (fields[name] for name in ("hour", "minute", "second", "half"))
    # Second 60 is a leap second, or 59.96 rounded.
    valid = ((minute < 60) | (fields["stopwatch"] == 1)) & (second <= 60)
    valid &= (half != 1) | (hour <= 12)
    hour = np.where(half > 0, hour % 12 + 12 * (half - 1), hour)
    seconds = 3600 * hour + 60 * minute + second
    return seconds, valid & (seconds <= 86400) if dated else valid


def _days(fields: Fields, order: str) -> tuple[Ints, Bools]:
    """Days since 1970, and whether the calendar has such a day."""
    year, month, day = fields["year"], fields["month"], fields["day"]
    unordered = fields["unordered"] == 1
    if unordered.any():
        part = dict(zip(order, (fields["first"], fields["middle"], fields["last"]), strict=True))
        # A month that has a name stands in the middle, whatever the order.
        named = month > 0
        outer = fields["last"] if order == "ymd" else fields["first"]
        year = np.where(unordered, part["y"], year)
        day = np.where(unordered, np.where(named, outer, part["d"]), day)
        month = np.where(unordered & ~named, part["m"], month)
    if (short := fields["short_year"] == 1).any():
        year = year.copy()
        year[short] = _with_century(year[short])
    months = 12 * (year - 1970) + month - 1
    first, following = np.array([months, months + 1], "M8[M]").astype("M8[D]").astype(np.int64)
    real = (year >= 1) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first)
    return first + day - 1, real


def _with_century(years: Ints) -> Ints:
    """Years of two digits as one stretch of time, and the latest such that is not in the future."""
    latest = datetime.date.today().year + 1
    whole = np.unwrap(years, period=100).astype(np.int64)
    if not (np.ptp(whole) >= 100 and in_order(whole, 0)):
        whole = latest - (latest - years) % 100
        distinct = np.unique(whole)
        gaps = np.diff(distinct, append=distinct[0] + 100)
        # The last gap lies across the present. If it is narrow, it cuts one stretch in two.
        if gaps.max() > 5 * gaps[-1]:
            whole = whole + 100 * (whole <= distinct[gaps.argmax()])
    # A few slips of the pen may lie in the future.
    return whole + 100 * ((latest - int(np.quantile(whole, 0.9, method="lower"))) // 100)


def _find_order(fields: Fields, rows: Bools, text: pd.Series) -> str:
    """The order in which most of the dates exist. If there are several, that is a question."""
    named = fields["month"][rows].all()
    orders = ["dmy", *["mdy"] * (not named), *["ymd"] * bool(fields["short_year"][rows].all())]
    days, real, cells = {}, {}, text[rows]
    for order in orders:
        days[order], real[order] = (array[rows] for array in _days(fields, order))
    best = max(orders, key=lambda order: real[order].sum())
    if not real[best].any():
        return best
    rivals = [each for each in orders if real[each].sum() == real[best].sum()]
    if "ymd" in rivals[1:]:
        # 25/10/20 is also a date with the year first, but that scatters a month over decades.
        usual, other = days[best][real[best]], days["ymd"][real[best]]
        likely = int(np.ptp(other)) <= (1 if named else 2) * int(np.ptp(usual)) - bool(named)
        if named and in_order(usual, 0) != in_order(other, 0):
            likely = in_order(other, 0)
        rivals = rivals if likely else rivals[:-1]
    differing = np.any([days[order] != days[best] for order in rivals], axis=0)
    example = quoted(cells.iloc[differing.argmax()])
    cause = f"Dates such as {example} can be read in more than one order."
    if not differing.any():
        rivals = [best, "mdy" if best == "dmy" else "dmy"]
        second = real.get(rivals[1], real[best])
        ours, theirs = real[best] & ~second, second & ~real[best]
        if best == "ymd" or theirs.sum() <= ours.sum() / 20:
            return best
        examples = " and ".join(quoted(cells[each].iloc[0]) for each in (ours, theirs))
        cause = f"The dates mix two orders, as in {examples}. Rows that do not fit will be dropped."
    raise Ambiguous(cause, "date_order", {order: DATE_ORDERS[order] for order in rivals})


def _supply_years(fields: Fields, rows: Bools, notes: list[str]) -> None:
    """A new year begins where the months leap back, or forward if the newest row comes first."""
    months, days = fields["month"][rows], fields["day"][rows]
    steps = np.diff(months)
    years = np.concatenate([[0], np.cumsum((steps < -6).astype(int) - (steps > 6))])
    leap_days = years[(months == 2) & (days == 29)]
    years += 2004 - leap_days[0] if len(leap_days) else 2001 - years.min()
    fields["year"][rows] = years
    taken = f"taken to begin in {years.min()} and to run on in the order of the rows"
    notes.append(warning(f"the dates have no year, so they were {taken}."))
