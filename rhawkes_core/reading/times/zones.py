"""How far ahead of UTC each time is, from an offset, an abbreviation or the name of a zone."""

import datetime
import zoneinfo
from functools import cache

import numpy as np
import pandas as pd

from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.reading.cells.date_layouts import ZONE_HOURS
from rhawkes_core.reading.messages import counted, listed

UNIVERSAL = {"z", "utc", "gmt"}
EPOCH = datetime.datetime(1970, 1, 1)
HALF_YEAR = datetime.timedelta(days=182)
REACH = (-62_000_000_000, 253_000_000_000)
"""The seconds since 1970 that Python's dates cover, less a margin."""


def zone_shift(
    seconds: Ints, offsets: Floats, zones: dict[str, Ints], valid: Bools, notes: list[str]
) -> tuple[Ints, bool]:
    """Seconds ahead of UTC, and whether any are stated. Unknown zones are struck from `valid`.

    seconds: the times as written. offsets: those written as numbers, and NaN elsewhere.
    zones: the rows that name each zone.
    """
    valid &= ~(np.abs(offsets) > 15 * 3600)
    # Abbreviations are not unique (IST, CST), and a single one changes no gap.
    if len(zones) == 1 and np.isnan(offsets).all():
        (zone,) = zones
        if zone not in UNIVERSAL and "/" not in zone:
            notes.append(f"Times stay as written, in {zone.upper()}.")
            return np.zeros(len(seconds), np.int64), False

    unknown, lost = [], np.zeros(len(seconds), bool)
    for zone, rows in zones.items():
        if not len(rows := rows[valid[rows]]):
            continue
        written = seconds[rows].clip(*REACH)
        if zone in UNIVERSAL or zone in ZONE_HOURS:
            offsets[rows] = 3600 * ZONE_HOURS.get(zone, 0)
        elif "/" in zone:
            offsets[rows] = _by_name(zone, written, notes)
        else:
            offsets[rows] = _by_abbreviation(zone, set(zones), written, notes)
        lost[rows] = np.isnan(offsets[rows])
        if lost[rows].any():
            unknown.append(zone.upper())
    if unknown:
        cause = f"{listed(unknown)} is not a known time zone, or stands for more than one."
        if lost.sum() > valid.sum() / 20:
            raise InputError(f"{cause} Write an offset such as +05:30 in its place.")
        notes.append(f"Warning: {cause} Its rows were dropped.")
        valid &= ~lost

    stated = ~np.isnan(offsets)
    shift = np.nan_to_num(offsets).astype(np.int64)
    if shift[valid].any():
        notes.append("Times with a zone or an offset were converted to UTC.")
    zoned = bool(stated[valid].any())
    if zoned and (unstated := int((valid & ~stated).sum())):
        notes.append(f"Warning: UTC was assumed for {counted(unstated, 'time')} without a zone.")
    return shift, zoned


@cache
def _zones() -> dict[str, zoneinfo.ZoneInfo]:
    names = sorted(name for name in zoneinfo.available_timezones() if "/" in name)
    return {name.lower(): zoneinfo.ZoneInfo(name) for name in names}


def _by_name(name: str, seconds: Ints, notes: list[str]) -> Floats:
    if name not in _zones():
        return np.full(len(seconds), np.nan)
    written = pd.DatetimeIndex(seconds.astype("datetime64[s]"))
    summer, winter = (
        written.tz_localize(_zones()[name], np.full(len(seconds), early), "shift_forward").asi8
        for early in (True, False)
    )
    if twice := int((summer != winter).sum()):
        notes.append(
            f"Warning: the hour that repeats when summer time ends holds {counted(twice, 'time')}. "
            "Summer time was assumed."
        )
    return (seconds - summer).astype(float)


def _by_abbreviation(name: str, in_file: set[str], seconds: Ints, notes: list[str]) -> Floats:
    """Its offset in the places that use it. The file's other zones tell Ireland from India."""
    hours, positions = np.unique(seconds // 3600, return_inverse=True)
    moments = [EPOCH + datetime.timedelta(hours=hour) for hour in hours.tolist()]
    middle = moments[len(moments) // 2]
    places = [zone for zone in _zones().values() if _offset(zone, name, middle) is not None]
    companions = in_file - {"z", "utc"}
    fitting = [
        zone
        for zone in places
        if all(_offset(zone, other, middle) is not None for other in companions)
    ]
    places = fitting or places
    if len({_offset(zone, name, middle) for zone in places}) != 1:
        return np.full(len(seconds), np.nan)
    notes.append(f"{name.upper()} was read as in {places[0].key}.")
    return np.array([_offset(places[0], name, moment) for moment in moments], float)[positions]


def _offset(zone: zoneinfo.ZoneInfo, name: str, moment: datetime.datetime) -> float | None:
    """What the abbreviation means there at that moment or, failing that, in the other season."""
    for step in (0, -0.5, 0.5, -1, 1):
        local = (moment + step * HALF_YEAR).replace(tzinfo=zone)
        offset = local.utcoffset()
        if offset is not None and local.tzname() == name.upper():
            return offset.total_seconds()
    return None
