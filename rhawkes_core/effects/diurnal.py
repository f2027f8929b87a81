"""Taking the daily pattern out of the clock, before any model is fitted (Stindl 2019, §4.5)."""

from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd

from rhawkes_core.curves.smooth import Smooth
from rhawkes_core.data.clock import Clock
from rhawkes_core.data.events import Events, check_events
from rhawkes_core.data.sessions import closure_warnings
from rhawkes_core.distributions.exponential import Exponential
from rhawkes_core.errors import InputError, positive_number, whole_number
from rhawkes_core.fitting.fit import refit
from rhawkes_core.immigration.poisson import Poisson
from rhawkes_core.models.hawkes import Hawkes
from rhawkes_core.notes import of_kind
from rhawkes_core.numerics.arrays import separate


def adjust_diurnal(events: Events, period: float | None = None, knots: int = 12) -> Events:
    """Put the events on a clock that runs faster in busy hours. Each whole day keeps its length.

    Every gap is discounted by the gap expected at its time of day. For hours that are closed
    altogether, use `Events.sessions`.

    Parameters
    ----------
    events : one run of event times.
    period : the length of a cycle; by default a day, if the events' unit is known.
    knots : of the periodic cubic spline that is fitted to the rate.

    Returns
    -------
    Events on the new clock.

    References
    ----------
    Engle and Russell (1998).

    Examples
    --------
    >>> model = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1))
    >>> events = rh.simulate(model, 200, seed=1)
    >>> round(rh.adjust_diurnal(events, period=20).end, 6)
    200.0
    """
    check_events(events)
    if period is None and events.clock.day is None:
        raise InputError(
            "The unit of time is not known. Give the period: a day in the data's unit."
        )
    period = positive_number(events.clock.day if period is None else period, "The period")
    if period > events.end * (1 + 1e-9):
        raise InputError(
            "The window is shorter than one period, so it shows no pattern. Lengthen it."
        )
    flat = Smooth(
        (max(len(events), 1) / events.end,) * whole_number(knots, "knots", 4), period, True
    )
    fitted = refit(Hawkes(Poisson(flat), 0.0, Exponential(period)), events, ["branching_ratio"])
    pattern = cast(Poisson, fitted.streams[0].immigration).curve
    pace = period / pattern.integral(np.array([period]))[0]
    adjusted = np.maximum.accumulate(pace * pattern.integral(np.append(events.times, events.end)))
    times, history = separate(adjusted[:-1], adjusted[-1]), len(events) - events.count
    start = pace * pattern.integral(np.array([events.start]))[0] if events.start else 0.0
    # A smooth curve cannot take out hours that are closed altogether.
    closed = [] if of_kind(events.notes, "sessions") else closure_warnings(events, period)
    note = f"Time was stretched to even out a cycle of {period:g} {events.clock.unit or 'units'}."
    return replace(
        events,
        times=times,
        start=max([start, *times[:history][-1:]]),
        resolution=None,
        end=adjusted[-1],
        notes=(*events.notes, *closed, note),
        clock=Clock(0.0, events.clock.unit),
        file_times=events.to_frame()["time"].pipe(pd.Index),
    )
