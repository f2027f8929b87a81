"""How far ahead of UTC each time is, from an offset, an abbreviation or the name of a zone."""

import datetime
import zoneinfo
from functools import cache

import numpy as np
import pandas as pd

from rhawkes_core.errors import InputError
from rhawkes_core.notes import warning
from rhawkes_core.numerics.arrays import Bools, Floats, Ints
from rhawkes_core.reading.cells.date_layouts import ZONE_HOURS
from rhawkes_core.reading.messages import Ambiguous, counted, listed, quoted

UNIVERSAL = {"z", "utc", "gmt"}
_AMERICAN = {"est", "edt", "cst", "cdt", "mst", "mdt", "pst", "pdt", "akst", "akdt", "hst"}
"""CST and PST also stand for China's and the Philippines' time, but not among these alone."""
_BEST_KNOWN = (
    "America/Chicago America/Los_Angeles Asia/Shanghai Asia/Kolkata Europe/Dublin Asia/Jerusalem"
)
"""The places to offer for an ambiguous abbreviation, ahead of others with the same time."""
EPOCH = datetime.datetime(1970, 1, 1)
HALF_YEAR = datetime.timedelta(days=182)
REACH = (-62_000_000_000, 253_000_000_000)
"""The seconds since 1970 that Python's dates cover, less a margin."""


def zone_shift(
    seconds: Ints,
    offsets: Floats,
    zones: dict[str, Ints],
    home: str | None,
    valid: Bools,
    notes: list[str],
) -> tuple[Ints, bool]:
    """Seconds ahead of UTC, and whether any are stated. Unknown zones are struck from `valid`.

    seconds: the times as written. offsets: those written as numbers, and NaN elsewhere.
    zones: the rows that name each zone. home: the place of the others, if it was given.
    """
    valid &= ~(np.abs(offsets) > 15 * 3600)
    # Abbreviations are not unique (IST, CST), and a single one changes no gap.
    if len(zones) == 1 and np.isnan(offsets).all() and home is None:
        (zone,) = zones
        if zone not in UNIVERSAL and "/" not in zone:
            notes.append(f"Times stay as written, in {zone.upper()}.")
            return np.zeros(len(seconds), np.int64), False

    american = len(named := set(zones) - UNIVERSAL) > 1 and named <= _AMERICAN
    unknown, lost = [], np.zeros(len(seconds), bool)
    for zone, rows in zones.items():
        if not len(rows := rows[valid[rows]]):
            continue
        written = seconds[rows].clip(*REACH)
        if home and _offset(named_zone(home), zone, _moment(written[0])) is not None:
            offsets[rows] = _in_place(named_zone(home), zone, written)
        elif zone in UNIVERSAL or (zone in ZONE_HOURS and (american or zone not in ("cst", "pst"))):
            offsets[rows] = 3600 * ZONE_HOURS.get(zone, 0)
        elif "/" in zone:
            offsets[rows] = _by_name(zone, written, notes)
        else:
            places = _places(zone, set(zones), _moment(np.median(written)))
            if len(places) == 1:
                notes.append(f"{zone.upper()} was read as in {places[0].key}.")
                offsets[rows] = _in_place(places[0], zone, written)
            elif places and home is None:
                choices = {place.key: f"as in {place.key}" for place in places}
                raise Ambiguous(f"{zone.upper()} stands for several time zones.", "zone", choices)
        lost[rows] = np.isnan(offsets[rows])
        if lost[rows].any():
            unknown.append(zone.upper())
    if unknown:
        cause = f"{listed(unknown)} is not a known time zone, or stands for more than one."
        if lost.sum() > valid.sum() / 20:
            raise InputError(f"{cause} Write an offset such as +05:30 in its place.")
        notes.append(warning(f"{cause} Its rows were dropped."))
        valid &= ~lost

    if home and (bare := valid & np.isnan(offsets)).any():
        offsets[bare] = _by_name(home.lower(), seconds[bare].clip(*REACH), notes)
    stated = ~np.isnan(offsets)
    shift = np.nan_to_num(offsets).astype(np.int64)
    zoned = bool(stated[valid].any())
    if zoned and (unstated := int((valid & ~stated).sum())):
        notes.append(warning(f"UTC was assumed for {counted(unstated, 'time')} without a zone."))
    return shift, zoned


@cache
def _zones() -> dict[str, zoneinfo.ZoneInfo]:
    names = sorted(name for name in zoneinfo.available_timezones() if "/" in name or name == "UTC")
    return {name.lower(): zoneinfo.ZoneInfo(name) for name in names}


def named_zone(name: object) -> zoneinfo.ZoneInfo:
    if str(name).lower() not in _zones():
        raise InputError(
            f'{quoted(name)} is not a known time zone. Name a place, such as "Europe/Berlin".'
        )
    return _zones()[str(name).lower()]


def _by_name(name: str, seconds: Ints, notes: list[str]) -> Floats:
    if name not in _zones():
        return np.full(len(seconds), np.nan)
    written = pd.DatetimeIndex(seconds.astype("datetime64[s]"))
    summer, winter = (
        written.tz_localize(_zones()[name], np.full(len(seconds), early), "shift_forward").asi8
        for early in (True, False)
    )
    if twice := int((summer != winter).sum()):
        cause = f"the hour that repeats when summer time ends holds {counted(twice, 'time')}."
        notes.append(warning(f"{cause} Summer time was assumed."))
    return (seconds - summer).astype(float)


def _moment(seconds: float) -> datetime.datetime:
    return EPOCH + datetime.timedelta(seconds=int(seconds))


def _places(name: str, in_file: set[str], moment: datetime.datetime) -> list[zoneinfo.ZoneInfo]:
    """One for each meaning of an abbreviation. The file's other zones tell Ireland from India."""
    everywhere = [*map(named_zone, _BEST_KNOWN.split()), *_zones().values()]
    places = [zone for zone in everywhere if _offset(zone, name, moment) is not None]
    companions = in_file - {"z", "utc"}
    fitting = [x for x in places if all(_offset(x, y, moment) is not None for y in companions)]
    meanings: dict[float | None, zoneinfo.ZoneInfo] = {}
    for zone in fitting or places:
        meanings.setdefault(_offset(zone, name, moment), zone)
    return list(meanings.values())


def _in_place(place: zoneinfo.ZoneInfo, name: str, seconds: Ints) -> Floats:
    hours, positions = np.unique(seconds // 3600, return_inverse=True)
    offsets = [_offset(place, name, _moment(3600 * hour)) for hour in hours.tolist()]
    return np.array(offsets, float)[positions]


def _offset(zone: zoneinfo.ZoneInfo, name: str, moment: datetime.datetime) -> float | None:
    """What the abbreviation means there at that moment or, failing that, in the other season."""
    for step in (0, -0.5, 0.5, -1, 1):
        local = (moment + step * HALF_YEAR).replace(tzinfo=zone)
        offset = local.utcoffset()
        if offset is not None and local.tzname() == name.upper():
            return offset.total_seconds()
    return None
