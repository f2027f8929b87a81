"""The data that the views of "Fit your data" share."""

from dataclasses import dataclass, replace
from typing import cast

import numpy as np
import pandas as pd
import streamlit as st

from rhawkes_core import Analysis, Events, Sequences, adjust_diurnal
from rhawkes_core.data.base import Data
from rhawkes_ui.controls.drawing import drawn_events
from rhawkes_ui.controls.reader import Read, Reader
from rhawkes_ui.controls.sample import CAP, recipe_controls
from rhawkes_ui.controls.settings import Settings, tie, tied_to
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.controls.source import choose_source, datasets, shipped
from rhawkes_ui.export.script import model_code, reading_code
from rhawkes_ui.page.display import show_info
from rhawkes_ui.page.work import keep, kept, remembered
from rhawkes_ui.server.files import File

QUICK = 20_000
"""Up to this many events, a view fits its model without being asked."""


@dataclass(frozen=True)
class Chosen:
    """`code` is Python that makes these data. `file` and `read` are None for the Playground's."""

    events: Data
    code: str
    file: File | None = None
    read: Read | None = None
    steady_for: float = 0.0
    """The visitor knows that the background takes at least this long to change."""

    def name(self, what: str) -> str:
        """Under which this data's model, fit, sliders or options are kept."""
        return self.file.slot(what) if self.file else f"{what} of the Playground"

    def rows(self) -> pd.DataFrame:
        """Each event's row, with all of the file's own columns."""
        if self.read is None:
            return cast(Events, self.events).to_frame()
        return self.read.table.frame.iloc[self.read.reading.rows]

    @property
    def is_shipped(self) -> bool:
        return self.file is not None and self.file.is_shipped

    @property
    def saved(self) -> Analysis | None:
        """The saved analysis that these data came in, if any."""
        return self.file.saved if self.file else None

    @property
    def is_large(self) -> bool:
        return self.events.size > QUICK

    @property
    def unmerged(self) -> Data | None:
        """These events with their ties, if those were merged unasked."""
        return self.read.unmerged if self.read and self.read.reading.events is self.events else None


def choose_data(settings: Settings) -> Chosen | None:
    data = _as_read(settings)
    if data and settings.whole and tie("assumption", data.events):
        settings.values.pop("steady_for", None)  # It was said of other data. A link's is read next.
    if data and settings.whole:
        _follow_the_file(settings, data)
    data = data and replace(data, steady_for=settings.number("steady_for"))
    if data is None or not (isinstance(raw := data.events, Events) and raw.daily_cycle):
        return data
    help = "Speeds the clock up in busy hours, so that a daily rhythm cannot pass for clustering."
    with st.sidebar:
        if not settings.toggle("diurnal", "Even out the time of day", help=help):
            return data
    events = remembered(data.name("diurnal"), raw, lambda: adjust_diurnal(raw))
    return replace(data, events=events, code=f"{data.code}\nevents = rh.adjust_diurnal(events)")


def _follow_the_file(settings: Settings, data: Chosen) -> None:
    """A family, a number of steps or a date that suited other data would spoil this file's answer.

    So each of the visitor's files has its own. A sample keeps the page's, since a link names both.
    So does a new file that takes the place of a stand-in.
    """
    for name in ("options", "sliders", "causes"):
        tie(data.name(name), data.file)
    before = tied_to("file on show")
    takes_over = before and before.is_stand_in and kept(data.name("page"), True) is None
    is_new = tie("file on show", data.file)
    if is_new and data.file and not data.is_shipped and (data.saved or not takes_over):
        for name in settings.values.keys() - {"data", "view"}:
            del settings.values[name]
        if (earlier := kept(data.name("page"), True)) is None and (saved := data.saved):
            earlier = {"steady_for": saved.steady_for, "diurnal": saved.diurnal}
        settings.values.update(earlier or {})
    note_settings(settings, data)


def note_settings(settings: Settings, data: Chosen) -> None:
    """For another tab, and for a return to this file."""
    keep(
        data.name("page"),
        True,
        {x: settings.values[x] for x in settings.values.keys() - {"data", "view"}},
    )


def _as_read(settings: Settings) -> Chosen | None:
    offered = {name: entry["title"] for name, entry in datasets().items()}
    made = {"playground": "The Playground's events", "drawn": "The events that you drew"}
    reader = Reader(settings.page, offer_marks=True)
    source = choose_source(settings, offered | made if settings.whole else offered, reader.accepts)
    if source == "drawn":
        with settings.borrowing("playground") as borrowed:
            drawn, _ = drawn_events(borrowed)
        if len(drawn) < 2:
            show_info("Draw at least two events in the Playground's Draw view first.")
            return None
        code = f"events = rh.Events({drawn.times.tolist()}, {drawn.end})"
        return Chosen(remembered("drawn events", code, lambda: drawn), code)
    if source == "playground":
        with settings.borrowing("playground") as borrowed:
            recipe = recipe_controls(Sliders(borrowed))
        events = remembered("playground events", recipe, lambda: recipe.run().events)
        if len(events) < 2:
            show_info("The Playground has under two events. Raise its rate or lengthen its window.")
            return None
        arguments = f"{model_code(recipe.model)}, {recipe.end}, {recipe.method!r}, {recipe.seed}"
        return Chosen(events, f"events = rh.simulate({arguments}, max_events={CAP})")
    file = shipped(source) if isinstance(source, str) else source
    result = reader.read(file)
    return result and Chosen(
        result.reading.events, reading_code(file.name, result.call), file, result
    )


def one_run(settings: Settings, data: Chosen) -> Data:
    """For a view of a single run: the sequence that the visitor picks, or else all the data."""
    runs = data.events
    if not isinstance(runs, Sequences):
        return runs
    fullest = np.argsort(-runs.runs.sizes, kind="stable")[:200]
    labels = {str(k): f"{(runs.names or ())[k][:30]} ({len(runs[k]):,} events)" for k in fullest}
    with st.sidebar:
        return runs[
            int(Settings(data.name("options"), public=False).choice("run", "Sequence", labels))
        ]
