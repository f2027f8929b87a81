"""Events with opening hours, as one sequence for each open day."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from rhawkes_core.advice import Advice
from rhawkes_core.data.base import OneRun
from rhawkes_core.data.clock import SECONDS_PER_UNIT, Clock
from rhawkes_core.data.closures import Hours, holidays, recurring
from rhawkes_core.data.projection import Projection
from rhawkes_core.errors import InputError
from rhawkes_core.notes import Note, warning, without
from rhawkes_core.numerics.arrays import Floats, separate

MOST_DAYS = 50_000
_NIGHT, _WEEKEND, _PAUSE = 3 / 24, 0.9, 0.04
"""The shortest closed stretch that counts: in days, in days, and as a share of a session."""
_ENOUGH = 20_000
"""So many events show the opening hours as well as all of them do."""
_DAY = pd.Timedelta(days=1)
Run = TypeVar("Run", bound=OneRun)


class Wall(NamedTuple):
    """Between model time and days on the wall clock. For dates, day 0 is a Monday."""

    clock: Clock
    day: float

    @property
    def monday(self) -> pd.Timestamp:
        origin = pd.Timestamp(self.clock.origin).tz_localize(None).as_unit("us")
        return origin.normalize() - origin.day_of_week * _DAY

    def days(self, times: Floats) -> Floats:
        if not self.clock.dated:
            return (self.clock.origin + times) / self.day
        return np.asarray((self.clock.to_file(times).tz_localize(None) - self.monday) / _DAY)

    def in_file(self, days: Floats) -> pd.Index:
        if not self.clock.dated:
            return pd.Index(np.round(days * 86400) / (86400 / self.day))
        stamps = self.monday + pd.to_timedelta(np.rint(days * 86400).astype("timedelta64[s]"))
        summer = np.ones(len(days), dtype=bool)
        zone = pd.Timestamp(self.clock.origin).tz
        return stamps.tz_localize(zone, ambiguous=summer, nonexistent="shift_forward")

    def times(self, days: Floats) -> Floats:
        since = self.in_file(days) - self.clock.origin
        return np.asarray(since / _DAY * self.day if self.clock.dated else since)


def _find(events: OneRun, wall: Wall, every: int = 1) -> tuple[Hours | None, Hours | None]:
    """The open hours of a day; or, if it never closes overnight, those of a week."""
    days, tick = np.sort(wall.days(events.times[::every])), (events.resolution or 0.0) / wall.day
    step = 0.0 if events.jittered else tick
    if tick <= 1.001 / 24 and (daily := recurring(days, 1, _NIGHT, step)):
        return daily, None
    return None, recurring(days, 7, _WEEKEND, step) if tick <= 1.001 else None


def closure_warnings(events: OneRun, day: float | None = None) -> list[str]:
    """A note if the events keep opening hours. With no known unit, the usual ones are tried."""
    day = day or events.clock.day
    units = ("seconds", "minutes", "hours", "days", "milliseconds")
    trials = {"": day} if day else {unit: 86400 / SECONDS_PER_UNIT[unit] for unit in units}
    for unit, length in trials.items():
        # Dates without a clock have no opening hours. A weekly pattern describes their weekends.
        if not 1 <= events.end / length <= MOST_DAYS or (events.resolution or 0) > 0.99 * length:
            continue
        daily, weekly = _find(events, Wall(events.clock, length), 1 + len(events) // _ENOUGH)
        if hours := daily or weekly:
            closed = f"from {_written(hours.opens + hours.length)} to {_written(hours.opens)}"
            if weekly:
                closed = f"for {7 - hours.length:.2g} days of every week"
            if_unit = f"if the times are in {unit}, " if unit else ""
            return [
                warning(
                    f"{if_unit}nothing happens {closed}, so the events come in sessions. "
                    "Fitted as one run, the closed hours pass for clustering.",
                    *([Advice.UNIT] if unit else []),
                    Advice.SESSIONS,
                    kind="sessions",
                    arguments=unit,
                )
            ]
    return []


def split_into_sessions(
    events: Run, opens: Any, closes: Any
) -> tuple[tuple[Run, ...], tuple[str, ...] | None, tuple[str, ...]]:
    """The sessions, their names and their notes."""
    if events.clock.day is None:
        raise InputError(
            Note(
                "Sessions need the length of a day, but the unit of time is not known.",
                Advice.UNIT,
                arguments="seconds",
            )
        )
    wall = Wall(events.clock, events.clock.day)
    if events.end / wall.day > MOST_DAYS:
        raise InputError(f"The window holds over {MOST_DAYS:,} days. Shorten it.")
    daily, weekly = _find(events, wall)
    hours = _hours(daily, weekly, opens, closes)
    edges = wall.days(np.array([events.start, events.end])) - hours.opens
    openings = hours.opens + np.arange(np.floor(edges[0]), np.floor(edges[1]) + 1)
    lengths = np.full(len(openings), hours.length)
    if weekly and opens is None and closes is None:
        lengths = np.clip(weekly.length - np.round(openings - weekly.opens) % 7, 0, 1)
    begins, ends = wall.times(openings), wall.times(openings + lengths)
    firsts = np.searchsorted(events.times, begins)
    stops = np.minimum(np.searchsorted(events.times, ends, "right"), [*firsts[1:], len(events)])
    counts = stops - firsts
    if not counts.any():
        raise InputError("No event falls within these hours. Check them, and the time zone.")
    seen_from, seen_to = _observed(events, begins, ends, counts)
    days = np.flatnonzero(seen_to > seen_from)
    shut = holidays(counts[days], np.floor(openings[days]).astype(int) % 7)
    days, origins = days[~shut], wall.in_file(openings)
    runs = [
        events._subset(
            slice(firsts[k], stops[k]),
            times=separate(events.times[firsts[k] : stops[k]] - begins[k], seen_to[k] - begins[k]),
            start=seen_from[k] - begins[k],
            end=seen_to[k] - begins[k],
            places=None,
            projection=Projection(),
            clock=replace(events.clock, origin=origins[k]),
        )
        for k in days
    ]
    notes = without(events.notes, "places", "sessions")
    notes.append(
        f"Split into {len(runs):,} sessions from {_written(hours.opens)} to "
        f"{_written(hours.opens + hours.length)}, each timed from its opening."
    )
    if shut.any():
        notes.append(f"Days without any event that were taken as closed: {shut.sum():,}.")
    if outside := len(events) - int(counts[days].sum()):
        notes.append(f"Events outside the sessions that were left out: {outside:,}.")
    runs = _without_break(runs, hours, wall.day, notes)
    names = origins[days].strftime("%Y-%m-%d") if events.clock.dated else None
    return tuple(runs), names, tuple(notes)


def _hours(daily: Hours | None, weekly: Hours | None, opens: Any, closes: Any) -> Hours:
    found = daily or (weekly and Hours(weekly.opens % 1, 1.0))
    if found is None and opens is None and closes is None:
        raise InputError("No stretch of the day or the week is always empty.", Advice.HOURS)
    found = found or Hours(0.0, 1.0)
    first = found.opens if opens is None else _time_of_day(opens, "opens")
    last = found.opens + found.length if closes is None else _time_of_day(closes, "closes")
    return Hours(first % 1, round((last - first) * 86400) % 86400 / 86400 or 1.0)


def _time_of_day(value: Any, name: str) -> float:
    """In days, from "09:30", "4:00 pm", a datetime.time, a timedelta or a number of hours."""
    hours = -1.0
    if isinstance(value, datetime.timedelta):
        hours = value.total_seconds() / 3600
    elif isinstance(value, Real):
        hours = float(value)
    elif found := re.fullmatch(
        r"(\d\d?)(?::([0-5]\d))?(?::([0-5]\d))? ?([ap]m)?", str(value).strip().lower()
    ):
        hours = int(found[1]) + int(found[2] or 0) / 60 + int(found[3] or 0) / 3600
        if found[4]:
            hours = hours % 12 + (12 if found[4] == "pm" else 0)
    if not 0 <= hours <= 24:
        raise InputError(
            f'Say when a session {name} as a time of day, such as "09:30", not {value!r:.40}.'
        )
    return hours / 24


def _written(days: float) -> str:
    hour, minute = divmod(round(days * 1440) % 1440, 60)
    return f"{hour:02}:{minute:02}"


def _observed(
    events: OneRun, begins: Floats, ends: Floats, counts: np.ndarray
) -> tuple[Floats, Floats]:
    """The part of each session within the window.

    A window that runs from the first event to the last was not stated. If it misses the opening or
    the closing by no more than an ordinary gap, the whole session was watched.
    """
    slack = 5 * (ends - begins)[counts > 0].sum() / counts.sum()
    tick = events.resolution or 0.0
    start, end = events.start, events.end
    first, last = np.flatnonzero(counts)[[0, -1]]
    if start == 0 and events.times[0] <= tick and 0 < -begins[first] <= slack:
        start = begins[first]
    if events.times[-1] >= end - tick and 0 < ends[last] - end <= slack:
        end = ends[last]
    return np.maximum(begins, start), np.minimum(ends, end)


def _pause(runs: list[Run], length: float) -> tuple[float, float] | None:
    """When, after the opening, the events of every session stop and when they resume."""
    shares = np.concatenate([k + np.minimum(run.times / length, 1) for k, run in enumerate(runs)])
    step = 0.0 if runs[0].jittered else (runs[0].resolution or 0.0) / length
    busy = recurring(shares, 1, _PAUSE, step, rounded=False)
    return busy and ((busy.opens + busy.length) % 1 * length, busy.opens % 1 * length)


def _without_break(runs: list[Run], hours: Hours, day: float, notes: list[str]) -> list[Run]:
    """A lunch break would pass for clustering, so the sessions' clock stands still during it."""
    length = hours.length * day
    if (pause := _pause(runs, length)) is None:
        return runs
    stops, resumes = (_written(hours.opens + time / day) for time in pause)
    # A long silence, or several, is no break: the times may be rounded to a few hours of the day.
    if 0 < (gap := pause[1] - pause[0]) < length / 3:
        cut = [_cut(run, *pause) for run in runs]
        if _pause(cut, length - gap) is None:
            notes.append(
                f"The break from {stops} to {resumes} was cut out of every session, so the fit and "
                "its charts have the later events that much earlier."
            )
            if within := sum(map(len, runs)) - sum(map(len, cut)):
                notes.append(f"Events within the break that were left out: {within:,}.")
            return cut
    notes.append(
        warning(
            f"within these hours, nothing happens from {stops} to {resumes} either, which "
            "passes for clustering.",
            Advice.HOURS,
            kind="sessions",
        )
    )
    return runs


def _cut(run: Run, stops: float, resumes: float) -> Run:
    def moved(times: Any) -> Floats:
        return times - np.clip(times - stops, 0, resumes - stops)

    margin = 1e-6 * (resumes - stops)  # The break's own edges are events.
    kept = (run.times < stops + margin) | (run.times > resumes - margin)
    start, end = float(moved(run.start)), float(moved(run.end))
    return run._subset(
        kept,
        times=separate(np.sort(moved(run.times[kept])), end),
        start=min(start, end - margin),
        end=end,
        file_times=pd.Index(run.to_frame()["time"])[kept],
    )


def next_opening(sessions: Iterable[OneRun]) -> pd.Timestamp | None:
    """When the first session after these opens, if they have dates."""
    openings = [run.clock.origin for run in sessions if isinstance(run.clock.origin, pd.Timestamp)]
    if not openings:
        return None
    weekdays = {each.day_of_week for each in openings}
    if openings[-1] - openings[0] < 7 * _DAY:  # Then a working day may be missing by chance.
        weekdays |= set(range(5))
    later = (openings[-1] + pd.DateOffset(days=days) for days in range(1, 8))
    return next(each for each in later if each.day_of_week in weekdays)
