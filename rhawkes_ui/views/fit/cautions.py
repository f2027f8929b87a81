"""What the visitor could do to get a better answer, with the most important first."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import streamlit as st

from rhawkes_core import Events
from rhawkes_core.analysis.known_delay import KnownDelay
from rhawkes_core.diagnostics.completeness import gaps_in_catalogue
from rhawkes_core.fitting.result import Fit
from rhawkes_core.notes import of_kind
from rhawkes_core.reading.counts import label_columns, stream_columns
from rhawkes_core.reading.not_events import codes
from rhawkes_core.reading.roles import is_kind_name, kind_columns, magnitude_column, price_columns
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import back_to_the_best, comparison_of, described
from rhawkes_ui.controls.known_delay import words_for
from rhawkes_ui.controls.reader import Read
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.page.caution import Caution, PageLink, show_cautions
from rhawkes_ui.page.navigation import script
from rhawkes_ui.page.steps import CASES
from rhawkes_ui.page.work import remembered
from rhawkes_ui.text import plain

_MOST_KINDS, _FEW_COLUMNS = 12, 6


def cautions(settings: Settings, data: Chosen, current: Fit | None) -> list[Caution]:
    found, comparison = [], comparison_of(data)
    if comparison and current and current.model != described(comparison).model:
        text = "The pictures show the model that you chose. The answer rests on the best models."
        found.append(Caution(text, "Back to the best", partial(back_to_the_best, settings, data)))
    if read := data.read:
        source = {"data": str(settings.values.get("data", ""))}
        found += [*_prices(read, source), *read.cautions, *_catalogue(read), *_unused(read)]
    if comparison is None:
        return found
    found = [each for each in found if not comparison._verdict.answers(each.covers)]
    words = words_for(data)
    if words is CASES or (comparison.excitation == "unclear" and data.events.bin_width):
        text = (
            f"If you know the {words.delay.lower()}, these counts give the {words.ratio.lower()}."
        )
        found.append(Caution(text, "See it over time", partial(settings.set, view="windows")))
    return found


def show_first_caution(data: Chosen, known: KnownDelay | None = None) -> None:
    """Of the reader's. A view that rests on a `known` delay allows for late reports by itself."""
    found = data.read.cautions if data.read else ()
    if known and known.reports.mend:
        found = tuple(each for each in found if not of_kind([each.covers], "late reports"))
    show_cautions(found[:1])


def _prices(read: Read, source: dict[str, str]) -> Iterator[Caution]:
    """A row for most days, with a number in it that is named as a price or is not a count."""
    data, table = read.reading.events, read.table
    day = data.clock.day if data.clock.dated else None
    if not day or not isinstance(data, Events) or not 0.9 * day < data.mean_gap < 2 * day:
        return
    daily = not read.reading.tied and (read.reading.resolution or 0) > 0.9 * day
    if daily and (price_columns(table) or len(table.numeric_columns()) == 1):
        text = "These rows look like daily prices, and not events. Their large losses are events."
        yield Caution(text, "Open Extreme losses", PageLink("losses", source))


def _catalogue(read: Read) -> Iterator[Caution]:
    data, options = read.reading.events, read.call.options
    column = options.get("marks")
    for gap in remembered("catalogue", data, lambda: gaps_in_catalogue(data)):
        if gap.complete_from is not None:
            least = f"{gap.complete_from:.3g}"
            text = f"Events below magnitude {least} seem to be missing, which biases the fit."
            button = f"Keep {least} and above"
            change = {"filter": column, "comparison": ">=", "value": least}
            if any(name != column for name, *_ in options.get("where", ())):
                button, change = "Change the reading", {"open": True}
        elif gap.early_until is not None:
            text = (
                "The early part of this catalogue seems to miss small events, which biases the fit."
            )
            start = str(data.clock.to_file(gap.early_until)[0])
            button, change = "Start after it", {"start": start, "history": True}
        else:
            assert gap.shortfall
            text = (
                f"Small events seem to be missing just after the magnitude "
                f"{gap.shortfall.magnitude:.3g} event, which biases the fit."
            )
            button, change = _later_start(read, gap.shortfall.until, gap.shortfall.small)
        yield Caution(text, button, partial(read.correct, change), gap.warning)


def _later_start(read: Read, until: float, small: float) -> tuple[str, dict[str, object]]:
    """If that would leave out most of the window, the small events go in its place."""
    data = read.reading.events
    if until - data.start < data.exposure / 4:
        return "Start after that", {"start": str(data.clock.to_file(until)[0]), "history": True}
    least = f"{np.ceil(10 * small + 1e-6) / 10:g}"
    change = {"filter": read.call.options.get("marks"), "comparison": ">=", "value": least}
    return f"Keep {least} and above", change


def _unused(read: Read) -> Iterator[Caution]:
    if "marks" in read.call.options or read.reading.events.bin_width:
        return
    if (column := magnitude_column(read.table, filled=0.5)) and not magnitude_column(read.table):
        values = read.table.numbers(column)
        blank = (np.isnan(values) | codes(values, lenient=True)).mean()
        text = (
            f"The magnitudes in “{column}” are not used, because {blank:.0%} of them are missing."
        )
        yield Caution(text, "Use the rows that have one", partial(read.correct, marks=column))


def offer_streams(settings: Settings, data: Chosen) -> None:
    """A link, if the visitor's file has a column of kinds."""
    if data.read is None or data.is_shipped:
        return
    read = data.read
    if name := remembered("kinds", read.reading, lambda: _streams_in(read)):
        query = {"view": "data", "data": str(settings.values["data"])}
        label = f"Split by {plain(name)} in Streams →"
        st.page_link(script("streams"), label=label, query_params=query)


def _streams_in(read: Read) -> str:
    table, reading = read.table, read.reading
    if reading.chosen.get("counts"):
        labels = [x for x in label_columns(table) if len(set(table.cells[x])) > 1]
        if len(reading.rows) > reading.events.end / reading.events.bin_width and labels:
            return f"“{labels[0]}”"
        return "column" if stream_columns(table) else ""
    used = {*reading.time_columns, reading.chosen.get("by")}
    for name in [] if reading.events.bin_width else kind_columns(table, _MOST_KINDS):
        stands_out = table.kinds[name] == "text" and len(table.columns) <= _FEW_COLUMNS
        if name not in used and (is_kind_name(name) or stands_out):
            return f"“{name}”"
    return ""
