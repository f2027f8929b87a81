"""How far a forecast looks ahead, and the words for that period."""

import re

import numpy as np
import pandas as pd

from rhawkes_core import Counts, InputError, Sequences
from rhawkes_core.data.base import Data
from rhawkes_core.data.clock import SECONDS_PER_UNIT, Clock
from rhawkes_core.data.sessions import next_opening
from rhawkes_core.reading.times.timeline import Timeline
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.text import period

_PERIODS = 25
"""By default the data hold at least so many, which is enough to keep score."""
_ROUND_SECONDS = np.array([1, 10, 60, 600, 3600, 6 * 3600, 86400, 604800, 2419200, 31557600])
_LENGTH = re.compile(r"([0-9]*[.,]?[0-9]+(?:e-?[0-9]+)?) *([a-z]*)")
_LONGEST = 10
"""In lengths of the data."""


def usual_horizon(data: Data) -> float:
    if data.weekly_cycle and data.bin_width:
        return data.weekly_cycle
    if isinstance(data, Counts) and data.type_names:
        return data.width
    most = max((data.end - data.start) / _PERIODS, min(3 * data.mean_gap, data.end / 10))
    lengths = _ROUND_SECONDS / SECONDS_PER_UNIT.get(data.clock.unit, np.nan)
    if not lengths[0] <= most < 5 * lengths[-1]:
        base = lengths[-1] if most > lengths[-1] else 1.0
        lengths = base * 10 ** np.floor(np.log10(most / base)) * np.array([1, 2, 5])
    return _in_bins(float(lengths[lengths <= most * 1.001].max()), data)


def _in_bins(length: float, data: Data) -> float:
    return data.bin_width * max(round(length / data.bin_width), 1) if data.bin_width else length


def horizon(settings: Settings, data: Data) -> float:
    usual = usual_horizon(data)
    help = f"A length in {data.clock.unit or 'the unit of the file'}"
    help += ", one such as “3 weeks”, or a date." if data.clock.dated else "."
    with settings.sidebar():
        text = settings.text(
            "horizon", "Look ahead", placeholder=data.clock.duration(usual), help=help
        )
    length = _length(text, data) if text else usual
    if not 1e-6 * data.mean_gap < length <= _LONGEST * data.end:
        longest = data.clock.duration(_LONGEST * data.end)
        raise InputError(f"“Look ahead” must reach past the end of the data, by at most {longest}.")
    return _in_bins(length, data)


def _length(text: str, data: Data) -> float:
    clock = data.clock
    if found := _LENGTH.fullmatch(text.lower().replace("units of time", "").strip()):
        amount, word = float(found[1].replace(",", ".")), found[2]
        if not word:
            return amount
        sizes = {"minutes": 60.0, "months": SECONDS_PER_UNIT["years"] / 12} | SECONDS_PER_UNIT
        size = next((size for name, size in sizes.items() if name.startswith(word)), None)
        if size and clock.unit in SECONDS_PER_UNIT:
            return amount * size / SECONDS_PER_UNIT[clock.unit]
    if not isinstance(clock.origin, pd.Timestamp):
        raise InputError("“Look ahead” takes a length of time. Type a number, such as 10.")
    dates = Timeline(np.empty(0), np.empty(0, dtype=bool), "", 10**6, clock.origin.tz)
    until = dates.to_file(dates.to_tick(text, "If “Look ahead” is not a length, it"))
    return (until - clock.origin).total_seconds() / SECONDS_PER_UNIT[clock.unit] - data.end


def coming_period(data: Data, length: float) -> tuple[str, Clock]:
    """Its name, and the clock on which it runs. For sequences it is a new one."""
    if not isinstance(data, Sequences):
        name = f"the next {data.clock.duration(length).removeprefix('1 ')}"
        if data.clock.dated:  # A bin is named after its beginning.
            starts = data.end + np.array([0, length - data.bin_width])
            ends = data.clock.to_file(data.nearest_edges(starts))
            name += f", {period(*ends)}" if length > data.bin_width else ""
        return name, data.clock
    if (opening := next_opening(data)) is None:
        return f"a new sequence of {data.clock.duration(length)}", data.clock
    clock = Clock(opening, data.clock.unit)
    return f"the next session, {period(*clock.to_file([0, length]))}", clock
