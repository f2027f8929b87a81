"""Is η the same in each group, or before and after a date?"""

import math

import pandas as pd
import streamlit as st

from rhawkes_core import Exponential, Hawkes, InputError, OwnMultiples, Poisson, Sequences
from rhawkes_core.checking.windows import HISTORY
from rhawkes_core.data.base import Data
from rhawkes_core.effects.groups import FEWEST_EVENTS, compare_groups
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.parameters import altered
from rhawkes_core.reading.covariates import changes_at
from rhawkes_core.reading.recognition import group_column
from rhawkes_core.verdict.summary import process
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import current, fitted
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.groups import group_rows
from rhawkes_ui.figures.shapes import MOST_ROWS, along_time
from rhawkes_ui.page.display import chart, say, show_caption
from rhawkes_ui.page.work import on_demand, remembered
from rhawkes_ui.text import plain
from rhawkes_ui.views.fit.cautions import offer_streams

_METHOD = (
    "η is the mean number of events that one event triggers in its own row. Each row has its own "
    "delay and background, which may drift or come in bursts, so its η need not be the Answer's."
)


def offer(settings: Settings, data: Chosen) -> None:
    """A button, if the visitor's file was pooled over a column that seems to name groups."""
    if (read := data.read) is None or data.is_shipped or read.shape == "sequences":
        return
    if read.shape == "counts" and read.call.method != "binned":
        return
    used = read.reading.time_columns
    if column := remembered("groups", (read.table, used), lambda: group_column(read.table, used)):

        def take() -> None:
            read.correct(by=column, shape="sequences")
            settings.set(view="groups")

        help = "Gives each one a background of its own. Until then, they are pooled as one run."
        st.button(f"Group by “{plain(column)}”", help=help, on_click=take)


def show(settings: Settings, data: Chosen) -> None:
    events = data.events
    offer_streams(settings, data)
    groups = _runs(events) if isinstance(events, Sequences) else _periods(data)
    enough = {name: each for name, each in groups.items() if each.count >= FEWEST_EVENTS}
    if isinstance(events, Sequences):
        if len(events) > MOST_ROWS:
            return _shared(settings, data, f"{len(events):,} groups are too many for an η each.")
        # The fullest of many short groups were picked for their large families.
        if len(enough) < max(2, len(groups) / 2):
            name = min(groups, key=lambda name: groups[name].count)
            why = f"Groups such as “{name}” have too few events for an η each."
            return _shared(
                settings, data, why if len(groups) > 1 else f"“{name}” is the only group."
            )
    family = _family(current(settings, data).in_time)
    compared = enough if isinstance(events, Sequences) else groups
    found = on_demand(
        "groups compared",
        (events, list(compared), family),
        "Comparing the groups",
        lambda progress: compare_groups(family, compared, progress=progress),
        "Compare the groups" if data.is_large else None,
    )
    if found is None:
        return None
    if isinstance(events, Sequences):
        order = found.table["estimate"].sort_values(ascending=False, kind="stable").index
        groups = {name: groups[name] for name in [*order, *groups]}
    say(f"**Is η the same?** {plain(found.verdict)}")
    chart(group_rows(groups, found), "groups")
    few = f" A row with under {FEWEST_EVENTS} events has no η." * (len(compared) < len(groups))
    return show_caption(_METHOD + few)


def _runs(data: Sequences) -> dict[str, Data]:
    return dict(zip(data.names or (), data, strict=True))


def _periods(data: Chosen) -> dict[str, Data]:
    """The date is that of Outside causes, and is saved with them."""
    if (events := data.events).count < 2 * FEWEST_EVENTS:
        raise InputError(f"There are not enough events for two periods of {FEWEST_EVENTS} each.")
    middle = events.clock.to_file((events.start + events.end) / 2)[0]
    if isinstance(middle, pd.Timestamp):
        is_long = events.exposure > 4 * (events.clock.day or 0)
        usual = f"{middle:%Y-%m-%d}" if is_long else f"{middle:%Y-%m-%d %H:%M:%S}"
    else:
        usual = f"{round(middle, 2 - math.floor(math.log10(events.exposure))):.15g}"
    options = Settings(data.name("causes"), public=False)
    moment = options.text("change", "Split at", placeholder=usual, width=240) or usual
    split = changes_at({moment: moment}, events)[moment][0][1]
    if not events.start < split < events.end:
        raise InputError(f"{moment} lies outside the data. Split at a time such as {usual}.")
    return {
        f"Before {moment}": events.between(events.start, split, HISTORY),
        f"From {moment}": events.between(split, events.end, HISTORY),
    }


def _family(model: object) -> OneStream:
    """Each group keeps the kind of background, or its uneven gaps and cycles would pass for η."""
    if not isinstance(model, OneStream):
        return Hawkes(Poisson(1.0), 0.5, Exponential(1.0))
    kind = model.immigration
    if kind.needs_groups:
        kind = Poisson(kind.rate if isinstance(kind, OwnMultiples) else 1.0)
    return altered(model, immigration=kind, branching_ratio=0.5)


def _shared(settings: Settings, data: Chosen, why: str) -> None:
    if fit := fitted(settings, data):
        say(f"**{plain(why)}** Here is one fit to all. {plain(process(fit, '').sentence)}")
        chart(along_time(fit.model, data.events, height=460), "groups")
