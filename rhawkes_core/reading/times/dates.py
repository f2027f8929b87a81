"""A column of written dates or clock times, as exact whole numbers of ticks."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from rhawkes_core.numerics.arrays import Bools, Ints
from rhawkes_core.reading.cells.date_layouts import Layout, layout_of
from rhawkes_core.reading.messages import Ambiguous, counted, quoted

DATE_ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
UNIVERSAL = {"z", "utc", "gmt"}
ZONE_HOURS = {
    **{"est": -5, "edt": -4, "cst": -6, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
    **{"wet": 0, "west": 1, "bst": 1, "cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2},
    **{"eest": 3, "jst": 9, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13},
}
NANOSECOND_REACH = 9_200_000_000
"""Seconds either side of 1970 that fit in 64 bits of nanoseconds."""

Fields = dict[str, Ints]


@dataclass
class Dates:
    """Ticks since 1970, or since midnight if the cells are clock times without a date."""

    ticks: Ints
    per_second: int
    valid: Bools
    dated: bool
    zoned: bool
    description: str
    order: str | None
    notes: list[str] = field(default_factory=list)


def parse_dates(text: pd.Series, order: str | None) -> Dates:
    fields, zones = _gather(text)
    notes: list[str] = []
    dated = 2 * fields["dated"].sum() >= fields["known"].sum()
    valid = (fields["known"] == 1) & (fields["dated"] == dated)
    seconds, on_clock = _seconds_of_day(fields, dated)
    valid &= on_clock
    description = "clock times"
    if dated:
        unordered = valid & (fields["unordered"] == 1)
        if unordered.any():
            order = order or _find_order(fields, unordered, text)
        days, real = _days(fields, order or "ymd")
        seconds, valid = seconds + 86400 * days, valid & real
        description = "dates with times" if fields["timed"].any() else "dates"
        description += f", {DATE_ORDERS[order]}" if order and unordered.any() else ""
        if fields["short_year"][valid].any():
            notes.append("Years of two digits were taken to lie between 1969 and 2068.")
    shift, zoned = _zone_shift(fields, zones, valid, notes)
    seconds = np.where(valid, seconds - shift, 0)
    nanoseconds = fields["fraction"]
    fine = (nanoseconds % 1000).any() and np.abs(seconds).max() < NANOSECOND_REACH
    per_second = 10**9 if fine else 10**6
    ticks = seconds * per_second + nanoseconds // (10**9 // per_second)
    description += ", in UTC" if zoned else ""
    return Dates(ticks, per_second, valid, bool(dated), zoned, description, order, notes)


def _gather(text: pd.Series) -> tuple[Fields, dict[str, list[Ints]]]:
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
    return fields, zones


def _constants(layout: Layout) -> dict[str, int]:
    at, end = layout.spans.get("year") or layout.spans.get("last") or (0, 4)
    return {
        "known": 1,
        "dated": layout.dated,
        "timed": layout.timed,
        "unordered": "first" in layout.spans,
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
        year = np.where(unordered, part["y"], year)
        month = np.where(unordered, part["m"], month)
        day = np.where(unordered, part["d"], day)
    year = year + fields["short_year"] * np.where(year < 69, 2000, 1900)
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    first, following = ((months + step).astype("datetime64[D]").astype(np.int64) for step in (0, 1))
    real = (year >= 1) & (month >= 1) & (month <= 12) & (day >= 1) & (day <= following - first)
    return first + day - 1, real


def _find_order(fields: Fields, rows: Bools, text: pd.Series) -> str:
    orders = list(DATE_ORDERS) if fields["short_year"][rows].all() else ["dmy", "mdy"]
    days, real = {}, {}
    for order in orders:
        days[order], real[order] = (array[rows] for array in _days(fields, order))
    best = max(orders, key=lambda order: real[order].sum())
    cells = text[rows]
    if not real[best].any():
        return best

    rivals = [o for o in orders if real[o].sum() == real[best].sum()]
    # 25/10/20 is also a date with the year first, but that reading scatters a month over decades.
    reach = {order: int(np.ptp(days[order][real[best]])) for order in rivals}
    if reach.get("ymd", 0) > 2 * reach[best]:
        rivals.remove("ymd")
    if any((days[order] != days[best]).any() for order in rivals):
        differing = np.any([days[order] != days[best] for order in rivals], axis=0)
        raise Ambiguous(
            f"Dates such as {quoted(cells[differing].iloc[0])} can be read in more than one order.",
            "date_order",
            {order: DATE_ORDERS[order] for order in rivals},
        )
    if best != "ymd":
        other = "mdy" if best == "dmy" else "dmy"
        only_best, only_other = real[best] & ~real[other], real[other] & ~real[best]
        if only_other.sum() > only_best.sum() / 20:
            raise Ambiguous(
                f"The dates mix two orders, as in {quoted(cells[only_best].iloc[0])} and "
                f"{quoted(cells[only_other].iloc[0])}. Rows that do not fit will be dropped.",
                "date_order",
                {order: DATE_ORDERS[order] for order in (best, other)},
            )
    return best


def _zone_shift(
    fields: Fields, zones: dict[str, list[Ints]], valid: Bools, notes: list[str]
) -> tuple[Ints, bool]:
    """Seconds ahead of UTC, and whether any are stated. Unknown zones are struck from `valid`."""
    shift = fields["sign"] * (3600 * fields["zone_hour"] + 60 * fields["zone_minute"])
    stated = fields["sign"] != 0
    valid &= np.abs(shift) <= 15 * 3600
    # Abbreviations are not unique (IST, CST), and a single one changes no gap.
    if len(zones) == 1 and UNIVERSAL.isdisjoint(zones) and not stated.any():
        notes.append(f"Times stay as written, in {next(iter(zones)).upper()}.")
        return shift, False
    for zone, groups in zones.items():
        rows = np.concatenate(groups)
        stated[rows] = True
        shift[rows] = 3600 * ZONE_HOURS.get(zone, 0)
        valid[rows] &= zone in UNIVERSAL or zone in ZONE_HOURS
    if shift[valid].any():
        notes.append("Times with a zone or an offset were converted to UTC.")
    zoned = bool(stated[valid].any())
    if zoned and (unstated := int((valid & ~stated).sum())):
        notes.append(f"Warning: UTC was assumed for {counted(unstated, 'time')} without a zone.")
    return shift, zoned
