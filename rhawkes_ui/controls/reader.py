"""Shows what was understood of a file, and lets the visitor correct it."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple, cast

import pandas as pd
import streamlit as st

from rhawkes_core import Events, InputError
from rhawkes_core.analysis.decisions import LOADING, guess, understand
from rhawkes_core.data.base import Data
from rhawkes_core.models.spatial import MOST_EVENTS
from rhawkes_core.reading import Ambiguous, Reading, Table, load_table
from rhawkes_core.reading.any_shape import SHAPES, Call, read_as
from rhawkes_core.reading.cells.kinds import VALUES
from rhawkes_core.reading.messages import counted
from rhawkes_core.reading.places.regions import busiest_region
from rhawkes_core.reading.roles import magnitude_column
from rhawkes_core.reading.times.filters import threshold_for
from rhawkes_core.verdict.in_space import shows_spread
from rhawkes_ui.controls import roles
from rhawkes_ui.controls.reading_options import (
    Options,
    as_settings,
    given,
    loading_options,
    reading_options,
)
from rhawkes_ui.controls.settings import Settings, stored, tie
from rhawkes_ui.controls.source import note_accepted
from rhawkes_ui.figures.canvas import NARROW
from rhawkes_ui.page.caution import Caution
from rhawkes_ui.page.display import show_error, show_info
from rhawkes_ui.page.excerpt import in_excerpt
from rhawkes_ui.page.shown import shown as on_page
from rhawkes_ui.page.work import remembered
from rhawkes_ui.server.files import File
from rhawkes_ui.text import period, plain, plain_message


class Read(NamedTuple):
    """As the core's `Understood`. correct: changes the reading's settings, from a button."""

    table: Table
    reading: Reading
    call: Call
    shape: str
    options: Options
    unmerged: Data | None = None
    cautions: tuple[Caution, ...] = ()
    correct: Callable[..., None] = lambda *_, **__: None


class _Outcome(NamedTuple):
    """Either `result` or `problem` is None. usual: the shape, unless the visitor picks another."""

    table: Table | None
    result: Read | None
    problem: InputError | None
    shape: str
    usual: str


_ON_TRIAL = "reading of a new file"


@dataclass(frozen=True)
class Reader:
    """How one page reads a file.

    extra: draws the page's own choices of columns, and returns them as options. With none, coarse
        times are binned and repeated rows are merged, unless the visitor says otherwise.
    check: raises InputError if the page cannot use these data.
    offer_marks: whether a mark column can be chosen.
    noun: what the page calls the rows. Only "events" can have another shape.
    """

    page: str
    extra: Callable[[Table, Settings], Options] | None = None
    check: Callable[[Read], object] = lambda _: None
    offer_marks: bool = False
    noun: str = "events"

    @property
    def _shaped(self) -> bool:
        return self.noun == "events"

    def _name(self, file: File) -> str:
        """What the visitor says about an upload holds on every page. Each has its own samples."""
        return file.slot(f"reading of {self.page}" if file.is_shipped else "reading")

    def read(self, file: File) -> Read | None:
        """The file's data; or None, with the reason and the controls that can mend it on show."""
        if in_excerpt():
            detached = Settings.detached(self.page, {})
            own = self.extra(_shipped_table(file), detached) if self.extra else {}
            return _as_shipped(file, tuple(own.items()))
        on_page().file = None if file.is_shipped else file
        found = self._try(file)
        shown, result = Settings(self._name(file), public=False), found.result
        with st.sidebar:
            self._own_choices(shown, found)
        is_open = _reading_line(shown, file, found.table, result, self.noun)
        if found.problem:
            _explain(found.problem, shown)
        if found.problem or is_open:
            with st.container(border=True):
                self._controls(shown, file, found)
        if result is None:
            return None
        note_accepted(file)
        correct = shown.values.update
        cautions = tuple(_cautions(result, correct, self._shaped))
        return result._replace(cautions=cautions, correct=correct)

    def accepts(self, file: File) -> bool:
        """Whether a new file can be read. If not, the reason and its own controls are shown."""
        found = self._try(file)
        if found.problem:
            shown = Settings(_ON_TRIAL, public=False)  # The present file's controls are drawn too.
            shown.values = stored(self._name(file))
            _explain(found.problem, shown)
            with st.expander(
                f"Change how {plain(file.name)} is read", isinstance(found.problem, Ambiguous)
            ):
                self._own_choices(shown, found)
                self._controls(shown, file, found)
        return not found.problem

    def _own_choices(self, settings: Settings, found: _Outcome) -> None:
        if self.extra and found.table:
            with suppress(InputError):  # It is the problem on show.
                self.extra(found.table, settings)

    def _controls(self, settings: Settings, file: File, found: _Outcome) -> None:
        table, result = found.table, found.result
        if table is None:
            with st.container(horizontal=True):
                loading_options(settings, None)
            return
        reading, size = result and result.reading, "marks" if self._shaped else "price"
        if result:
            st.markdown(plain(roles.one_row(result.reading, result.call.method, self.noun)))
        held = roles.roles_in(
            table, reading, result.call.options if result else settings.values, size
        )
        roles.show_table(settings, table, held, self._roles)
        if self._shaped:
            shapes = {each: each.capitalize() for each in SHAPES}
            settings.view(shapes, "shape", found.usual, "Read as")
        with st.expander("Window, filter and formats"):
            reading_options(settings, table, found.shape, file.options, self.offer_marks)
        if reading:
            _show_notes(file, reading)

    @property
    def _roles(self) -> list[str]:
        if not self._shaped:
            return ["time", "more time", "price"]
        of_one_stream = ["latest", "counts", "imported", "east", "north"]
        return [
            "time",
            "more time",
            *(["types"] if self.extra else of_one_stream),
            "marks",
            "by",
            "end",
        ]

    def _try(self, file: File) -> _Outcome:
        tie(name := self._name(file), file)
        quiet, extra = Settings(name, public=False, silent=True), self.extra
        once, table = partial(remembered, shared=file.is_shipped), None
        shape = usual = file.shape or "events"
        try:
            loading = {x: file.options[x] for x in LOADING if x in file.options}
            loading |= given(loading_options(quiet, None))
            with st.spinner("Reading the file…"):
                table = once(
                    file.slot(f"table of {name}"),
                    (file, loading),
                    lambda: load_table(file.content, **loading),
                )
            own = extra(table, quiet) if extra else {}

            def options(shape: str) -> Options:
                alike = {x.replace("sessions", "events") for x in (shape, file.shape or "events")}
                preset = file.options if len(alike) == 1 else {}
                if shape == "counts" and not extra:  # An analysis from Streams has several.
                    preset = {
                        k: x
                        for k, x in preset.items()
                        if k != "types" and not (k == "counts" and isinstance(x, list))
                    }
                asked = given(reading_options(quiet, table, shape, preset, self.offer_marks))
                both = {"where": [*asked.get("where", ()), *own.get("where", ())]}
                return {**preset, **loading, **asked, **own, **given(both)}

            with st.spinner("Finding the events…"):
                plainly, slot = options("events"), file.slot(f"guess on {self.page}")
                found = once(slot, (table, plainly), lambda: guess(table, plainly, not extra))
                if self._shaped:
                    usual = file.shape or found.shape
                    shape = quiet.choice("shape", "", dict.fromkeys(SHAPES, ""), usual)
                chosen = options(shape)
                slot, inputs = file.slot(f"data on {self.page}"), (table, plainly, shape, chosen)
                result = Read(*once(slot, inputs, lambda: understand(found, shape, chosen)))
                self.check(result)
        except InputError as error:
            return _Outcome(table, None, error, shape, usual)
        return _Outcome(table, result, None, shape, usual)


def _reading_line(
    settings: Settings, file: File, table: Table | None, result: Read | None, noun: str
) -> bool:
    """What was read, and the time column as a menu. Returns whether the other controls are open."""
    if table is None or result is None:
        return False
    with st.container(horizontal=True, vertical_alignment="center", wrap=NARROW.get()):
        summary = plain(_summary(file, result, noun))
        st.markdown(summary, width="content" if NARROW.get() else "stretch")
        if used := result.reading.time_columns:
            others = [(x,) for x in table.columns if table.kinds.get(x) in VALUES and (x,) != used]
            menu = {" + ".join(names): list(names) for names in (used, *others)}
            st.session_state[key := f"{settings.page}.time menu"] = next(iter(menu))
            st.selectbox(
                "Time column",
                menu,
                format_func="Times from “{}”".format,
                key=key,
                on_change=lambda: settings.set(time=menu[st.session_state[key]]),
                label_visibility="collapsed",
                width=165 if NARROW.get() else 240,
            )
        return settings.toggle("open", "Change the reading")


@cache
def _shipped_table(file: File) -> Table:
    return load_table(file.content)


@cache
def _as_shipped(file: File, own: tuple[tuple[str, object], ...]) -> Read:
    table, options = _shipped_table(file), {**file.options, **dict(own)}
    shape = file.shape or "events"
    return Read(table, *read_as(shape, table, options, None), shape, options)


def _cautions(result: Read, correct: Callable[..., None], shaped: bool) -> Iterator[Caution]:
    """The reader's warnings, and then what was done unasked."""
    data = result.reading.events
    for note in data.warnings:
        text: str = note
        shape = note.shape
        if shape and not shaped:
            continue
        if shape == "counts" and ("types" in result.call.options or shows_spread(data)):
            shape = ""  # Counts would lose the streams or the places.
            text = note.cause if note.kind == "coarse times" else note
        button, change = "Change the reading", dict[str, object](open=True)
        if note.remedy:
            button, change = note.remedy.label, as_settings(note.remedy.options)
        elif shape:
            button, change = f"Read as {shape}", {"shape": shape}
        yield Caution(text, button, partial(correct, change), note)
    one_stream = shaped and "types" not in result.call.options
    if one_stream and data.places is not None and len(data.places) > MOST_EVENTS:
        yield _too_many_places(result, correct)
    if one_stream and data.places is None and result.reading.chosen.get("placed"):
        text = f"The places in this file are not used, because it is read as {data.shape}."
        yield Caution(text, "Read as events", partial(correct, shape="events", outages=False))
    if result.unmerged:
        repeats = counted(result.unmerged.count - data.count, "row")
        text = (
            f"{repeats} had the same time as another, and each such group was taken as one event."
        )
        yield Caution(text, "Keep them apart", partial(correct, ties="spread"))


def _too_many_places(result: Read, correct: Callable[..., None]) -> Caution:
    """A threshold on the magnitudes if that can be the one filter, and otherwise a region."""
    events, options = cast(Events, result.unmerged or result.reading.events), result.call.options
    column = options.get("marks")
    free = all(each[:2] == (column, ">=") for each in options.get("where", ()))
    least = threshold_for(events.marks, MOST_EVENTS) if events.marks is not None else None
    change: Options
    if free and least is not None and column == magnitude_column(result.table, filled=0.5):
        button, change = f"Keep magnitude {least:g} and above", {"where": [(column, ">=", least)]}
    else:
        region = remembered("busiest region", events, lambda: busiest_region(events, MOST_EVENTS))
        button, change = "Keep the busiest region", {"region": region}
    text = (
        f"A fit can use the places of at most {MOST_EVENTS:,} events, so this one uses times alone."
    )
    return Caution(text, button, partial(correct, as_settings(change)))


def _explain(error: InputError, settings: Settings) -> None:
    if not isinstance(error, Ambiguous):
        show_error(plain_message(error))
        return
    show_info(plain_message(error.cause))
    with st.container(horizontal=True):
        for value, label in error.choices.items():
            answer = as_settings({error.option: value})
            key = f"{settings.page}.answer {value}"
            st.button(plain(label), key, on_click=settings.values.update, args=(answer,))


def _summary(file: File, result: Read, noun: str) -> str:
    reading, data = result.reading, result.reading.events
    text = data.summary.replace("events", noun)
    if result.call.method == "sessions":
        text = text.replace("sequence", "session")
    if data.bin_width:
        text += f" of {data.clock.duration(data.bin_width)}"
    if isinstance(counts := reading.chosen.get("counts"), str):
        text += f", counted in “{counts}”"
    if by := reading.chosen.get("by"):
        text += f", one for each “{by}”"
    else:
        ends = reading.first, reading.last
        if data.shape != "sequences":
            ends = tuple(data.clock.to_file([data.start, data.end]))
        unit = (
            ""
            if isinstance(ends[0], pd.Timestamp) or data.clock.unit == "years"
            else data.clock.unit
        )
        text += f", {period(*ends)} {unit}".rstrip()
    if dropped := len(reading.dropped):
        text += f". {counted(dropped, 'row')} could not be read"
    return f"{text}." if file.is_shipped else f"{file.name}: {text}."


def _show_notes(file: File, reading: Reading) -> None:
    extent = f"The rows run from {reading.first} to {reading.last}, as {reading.time_format}."
    notes = [file.about, extent, *reading.events.notes]
    st.markdown("\n".join(f"- {plain_message(note)}" for note in notes if note))
    if len(reading.dropped):
        st.dataframe(reading.dropped.head(1000), hide_index=True, height=180)
