"""Outside causes, from a table or from the dates at which something changed."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from rhawkes_core.data.base import Data
from rhawkes_core.data.clock import SECONDS_PER_UNIT, Clock
from rhawkes_core.errors import InputError
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.reading.cells.kinds import CLOCK, DATE, time_likeness
from rhawkes_core.reading.messages import listed, quoted
from rhawkes_core.reading.rows import columns_in, select
from rhawkes_core.reading.table.table import Column, Table
from rhawkes_core.reading.times.timeline import PLAIN, Timeline, since

Step = tuple[Floats, Floats]
"""A step function: sorted model times, and the value from each on."""
_ROUNDING = 1e-9


def steps_in(
    table: Table,
    data: Data,
    columns: Column | Sequence[Column] | None,
    time: Column | Sequence[Column] | None,
    date_order: str | None = None,
) -> dict[str, Step]:
    """Each column's values, placed on the data's clock."""
    names = columns_in(table, columns)
    times, rows, used = _times(table, data, names, time, date_order)
    if (np.diff(times) == 0).any():
        twice = table.where(rows[1:][np.diff(times) == 0])
        raise InputError(f"The table of causes repeats a time at {twice}. Give each time one row.")
    names = names or [name for name in table.numeric_columns() if name not in used]
    if not names:
        raise InputError(f"No column of numbers is among {listed(table.columns)}. Add the causes.")
    found = {}
    for name in names:
        values = table.numbers(name)[rows]
        if np.isnan(values).any():
            where = table.where(rows[np.isnan(values)])
            raise InputError(
                f"{quoted(name)} is not a number at {where}. Fill that in, or remove the row."
            )
        found[name] = times, values
    return found


def _times(
    table: Table, data: Data, causes: list[str], time: Any, date_order: str | None
) -> tuple[Floats, Ints, tuple[str, ...]]:
    """The model times of the rows, those rows in order of time, and the columns that held them."""
    others = [name for name in table.columns if name not in causes]
    timed = any(table.kinds[name] in (DATE, CLOCK) or time_likeness(name) for name in others)
    if (
        time is None
        and not timed
        and data.bin_width
        and len(table) == round(data.end / data.bin_width)
    ):
        return data.bin_width * np.arange(len(table), dtype=float), np.arange(len(table)), ()
    if time is None and not others:
        raise InputError("The table of causes has no time column. Add one, or give a row per bin.")
    rest = table if time is not None else table.without(causes)
    unit = data.clock.unit if data.clock.dated else PLAIN
    selection = select(rest, time, unit=unit, date_order=date_order)
    if len(selection.dropped):
        line, reason = selection.dropped.iloc[0][["line", "reason"]]
        raise InputError(
            f"In the table of causes at {table.line_word} {line}, {reason}. Correct it."
        )
    timeline, rows = selection.timeline, selection.rows
    if timeline.dated != data.clock.dated:
        kinds = ("dates", "numbers") if timeline.dated else ("numbers", "dates")
        raise InputError(
            f"The causes are timed by {kinds[0]}, but the data by {kinds[1]}. Write both alike."
        )
    rows = rows[np.argsort(timeline.ticks[rows], kind="stable")]
    return _on_clock(timeline, timeline.ticks[rows], data.clock), rows, selection.names


def _on_clock(timeline: Timeline, ticks: np.ndarray, clock: Clock) -> Floats:
    origin = clock.origin
    if isinstance(origin, pd.Timestamp) and timeline.zone is None:
        origin = origin.tz_localize(None)  # Dates with no zone are in the data's.
    zero = timeline.to_tick(origin, "The start of the data")
    return since(ticks, zero) / timeline.ticks_per_unit


def changes_at(moments: Mapping[str, Any], data: Data) -> dict[str, Step]:
    """For each name, a cause that is 0 before its moment and 1 from then on."""
    clock, none = data.clock, np.empty(0)
    timeline = Timeline(none, none > 0, "", unit=clock.unit)
    if isinstance(clock.origin, pd.Timestamp) and clock.unit in SECONDS_PER_UNIT:
        timeline = replace(timeline, per_second=10**6, zone=clock.origin.tz)
    found = {}
    for name, moment in moments.items():
        tick = timeline.to_tick(moment, f"The time of {quoted(name)}")
        (time,) = _on_clock(timeline, np.array([tick]), clock)
        if time <= 0:
            raise InputError(
                f"{quoted(name)} lies at or before the start of the data, {clock.origin}, so there "
                "is nothing to compare it with. Give a later time."
            )
        found[str(name)] = np.array([0.0, time]), np.array([0.0, 1.0])
    return found


def merged(steps: Mapping[str, Step], data: Data, for_fitting: bool) -> Floats:
    """One table: the times at which any cause changes, and each one's value from then on."""
    for name, (times, values) in steps.items() if for_fitting else ():
        if times[0] > data.start + _ROUNDING * data.end:
            first, opening = data.clock.to_file([times[0], data.start])
            raise InputError(
                f"{quoted(name)} begins at {first}, after the data do at {opening}. "
                "Add its earlier values, or start the window later."
            )
        began = max(int(np.searchsorted(times, data.start, side="right")) - 1, 0)
        if len(set(values[began : np.searchsorted(times, data.end)])) < 2:
            raise InputError(
                f"{quoted(name)} never changes within the window, so its effect cannot be told "
                "from the level. Leave it out, or check its times."
            )
    grid = np.unique(np.maximum(np.concatenate([times for times, _ in steps.values()]), 0.0))
    columns = [
        values[np.maximum(np.searchsorted(times, grid, side="right") - 1, 0)]
        for times, values in steps.values()
    ]
    table = np.column_stack([grid, *columns])
    changed = np.append(True, (np.diff(table[:, 1:], axis=0) != 0).any(axis=1))
    changed[-1] = True  # The last row says how far the causes are known.
    return table[changed]
