"""The rows of a file of prices that hold a price."""

from dataclasses import replace

import numpy as np

from rhawkes_core.data.events import Events
from rhawkes_core.errors import InputError
from rhawkes_core.notes import warning
from rhawkes_core.reading.messages import counted
from rhawkes_core.reading.rows import Reading
from rhawkes_core.reading.table.table import Table

_MOST_LEFT_OUT = 0.1
"""A column with a larger share of zeros and negative numbers holds changes or amounts."""


def positive_prices(table: Table, reading: Reading[Events]) -> Events:
    """The marks are the prices. Feeds write 0 for a day without one, and it has no log return.

    The result's only note names the rows that were left out, if there are any.
    """
    events, prices = reading.events, np.asarray(reading.events.marks)
    if not (bad := prices <= 0).any():
        return replace(events, notes=())
    rows = counted(int(bad.sum()), "row")
    found = f"{rows} where the price is 0 or less: {table.where(reading.rows[bad])}."
    if bad.mean() > _MOST_LEFT_OUT:
        raise InputError(f"There are {found} Choose a column of prices, and not of returns.")
    notes = (warning(f"left out {found}"),)
    return Events(
        events.times[~bad], events.end, marks=prices[~bad], notes=notes, clock=events.clock
    )
