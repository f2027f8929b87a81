"""Numbers that are really dates: time since 1970, or digits such as 20200131."""

import numpy as np
import pandas as pd

from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.reading.cells.kinds import time_likeness, words_of

EPOCH_UNITS = {9: "seconds", 6: "milliseconds", 3: "microseconds", 0: "nanoseconds"}
"""By the number of decimals that a nanosecond takes."""

YEAR_1985, YEAR_2050 = 473_385_600, 2_524_608_000
COMPACT_DATE = (
    r"(1[6-9]|20)[0-9]{2}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])"
    r"(([01][0-9]|2[0-3])[0-5][0-9]([0-5][0-9](\.[0-9]+)?)?)?"
)
SHORT_CLOCK = "([01]?[0-9]|2[0-3])[0-5][0-9][0-5][0-9]"
_MONTH, _DAY = "(0[1-9]|1[0-2])", "(0[1-9]|[12][0-9]|3[01])"
YEAR_AND_MONTH = f"(1[89]|20)[0-9]{{2}}{_MONTH}"
SHORT_DATES = [f"..{_MONTH}{_DAY}", f"{_DAY}{_MONTH}..", f"{_MONTH}{_DAY}.."]


def epoch_decimals(values: Floats, name: str) -> int | None:
    """The key in EPOCH_UNITS under which the values are recent dates, if there is one."""
    if not len(values):
        return None
    declared = not {"epoch", "unix", "unixtime", "posix"}.isdisjoint(words_of(name))
    low, high = values.min(), values.max()
    for decimals in EPOCH_UNITS:
        per_second = 10 ** (9 - decimals)
        recent = (high if declared else low) / per_second >= YEAR_1985
        if recent and low >= 0 and high / per_second <= YEAR_2050:
            return decimals
    return None


def are_short_dates(sample: pd.Series) -> bool:
    """Whether these could be dates of six digits, which may have lost a leading zero."""
    sample = sample[sample != ""]
    if not len(sample) or sample.str.fullmatch("[0-9]{5,6}").mean() < 0.9:
        return False
    return any(sample.str.zfill(6).str.fullmatch(form).mean() >= 0.9 for form in SHORT_DATES)


def are_numbered_dates(sample: pd.Series, name: str) -> bool:
    """Whether these are ids such as 201903020014: a date, and the event's number on that day."""
    if time_likeness(name) or sample.str.slice(0, 8).nunique() < 2:
        return False
    counting = sample.str.fullmatch("[0-9]{8}00[0-9]{2}") & ~sample.str.endswith("0000")
    return bool(counting.mean() >= 0.8)


def are_compact_dates(sample: pd.Series, name: str) -> bool:
    sample = sample[sample.str.fullmatch("[-0-9.,]*[0-9]")]
    # A few numbers can look like dates by chance.
    enough = len(sample) >= (1 if time_likeness(name) else 5)
    if are_numbered_dates(sample, name):
        sample = sample.str.slice(0, 8)
    return enough and bool(np.mean(sample.str.fullmatch(COMPACT_DATE)) >= 0.9)
