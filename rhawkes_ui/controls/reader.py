"""Shows what was understood of a file, and lets the visitor correct it."""

from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import streamlit as st

from rhawkes_core import InputError
from rhawkes_core.advice import hinted_shapes
from rhawkes_core.data.base import WARNING
from rhawkes_core.reading import Ambiguous, Reading, Table, interpret, load_table
from rhawkes_core.reading.any_shape import SHAPES, Call, read_as, recognise
from rhawkes_ui.controls.reading_options import Options, given, loading_options, reading_options
from rhawkes_ui.controls.settings import Settings, stored
from rhawkes_ui.controls.source import File
from rhawkes_ui.excerpt import in_excerpt
from rhawkes_ui.text import plain
from rhawkes_ui.work import keep, kept, remembered


class Read(NamedTuple):
    """`call` gives the same data from the file."""

    table: Table
    reading: Reading
    call: Call


def read(
    page: str,
    file: File,
    extra: Callable[[Table, Settings], Options] | None = None,
    offer_marks: bool = False,
    noun: str = "events",
) -> Read | None:
    """The file's data; or None, with the reason and the controls that can mend it on show.

    extra: draws a page's own choices of columns, and returns them as options.
    offer_marks: whether a mark column can be chosen.
    noun: what the page calls the rows. Only "events" can have another shape.
    """
    if in_excerpt():
        own = extra(_shipped_table(file), Settings.detached(page, {})) if extra else {}
        return _as_shipped(file, tuple(own.items()))
    # What the visitor says about an upload holds on every page. Each page has its own samples.
    name = f"reading of {page}{file.shelf}" if file.is_shipped else f"reading{file.shelf}"
    if not kept(f"{name} file", file):
        stored(name).clear()
        keep(f"{name} file", file, True)
    quiet, shown = Settings(name, public=False, silent=True), Settings(name, public=False)
    shaped, slot = noun == "events", f"{name} on {page}"
    once = partial(remembered, shared=file.is_shipped)
    table = result = problem = None
    shape = usual = file.shape or "events"
    try:
        loading = given(loading_options(quiet, None))
        with st.spinner("Reading the file…"):
            table = once(
                f"{name} table", (file, loading), lambda: load_table(file.content, **loading)
            )
        own = extra(table, shown) if extra else {}

        def options(shape: str) -> Options:
            preset = (
                file.options
                if shape.replace("sessions", "events") == (file.shape or "events")
                else {}
            )
            return {
                **preset,
                **given(reading_options(quiet, table, shape, preset, offer_marks)),
                **own,
            }

        with st.spinner("Finding the events…"):
            plainly = options("events")
            as_events = once(
                f"{slot} events", (table, plainly), lambda: [_attempt(table, plainly)]
            )[0]
            if shaped:
                usual = file.shape or recognise(table, as_events)
                shape = quiet.choice("shape", "", dict.fromkeys(SHAPES, ""), usual)
            chosen = options(shape)
            reading, call = once(
                slot, (table, shape, chosen), lambda: read_as(shape, table, chosen, as_events)
            )
        result = Read(table, reading, call._replace(options=loading | call.options))
    except InputError as error:
        problem = error
    left, right = st.columns([2, 1]) if shaped and table else (st.container(), None)
    if right:
        with right:
            shown.view({each: each.capitalize() for each in SHAPES}, "shape", usual, "Read as")
    if problem:
        with left:
            _explain(problem, quiet)
        _corrections(shown, file, table, shape, None, offer_marks)
    elif result:
        # Its heading changes with each correction, and that alone would close it.
        was_open = st.session_state.get(key := f"{slot} open", False)
        box = left.expander(_summary(file, result, noun), was_open, key=key, on_change="rerun")
        with box:
            if box.open:
                _corrections(shown, file, table, shape, result, offer_marks)
        _warnings(result, quiet, shaped)
    return result


@cache
def _shipped_table(file: File) -> Table:
    return load_table(file.content)


@cache
def _as_shipped(file: File, own: tuple[tuple[str, object], ...]) -> Read:
    table, options = _shipped_table(file), {**file.options, **dict(own)}
    return Read(table, *read_as(file.shape or "events", table, options, None))


def _attempt(table: Table, options: Options) -> Reading | None:
    try:
        return interpret(table, **options)
    except InputError:
        return None


def _warnings(result: Read, settings: Settings, shaped: bool) -> None:
    """Each with the click that follows its advice."""
    for note in result.reading.events.notes:
        hints = hinted_shapes([note])
        if not note.startswith(WARNING) or (hints and not shaped):
            continue
        if "types" in result.call.options:  # Counts have no streams.
            hints = [shape for shape in hints if shape != "counts"]
        text = note.removeprefix(WARNING).strip()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(plain(text[:1].upper() + text[1:]), width="stretch")
            if 'ties="merge"' in note:
                st.button("Merge them", on_click=settings.values.update, kwargs={"ties": "merge"})
            for shape in hints:
                st.button(
                    f"Read as {shape}", on_click=settings.values.update, kwargs={"shape": shape}
                )


def _explain(error: InputError, settings: Settings) -> None:
    if not isinstance(error, Ambiguous):
        st.error(plain(error))
        return
    st.info(plain(error.cause))
    with st.container(horizontal=True):
        for value, label in error.choices.items():
            answer = {error.option: _as_setting(error.option, value)}
            st.button(plain(label), on_click=settings.values.update, args=(answer,))


def _as_setting(option: str, value: object) -> object:
    """An answer as the control for that option holds it."""
    if option == "time":
        return [value] if isinstance(value, str) else value
    return str(value) if option == "cumulative" else value


def _summary(file: File, result: Read, noun: str) -> str:
    reading, data = result.reading, result.reading.events
    text = data.summary.replace("events", noun)
    if result.call.method == "sessions":
        text = text.replace("sequence", "session")
    if counts := reading.chosen.get("counts"):
        text += f", from “{counts}” of {file.name}"
    else:
        columns = ", ".join(f"“{name}”" for name in reading.time_columns)
        text += f" from {columns} of {file.name}, as {reading.time_format}"
    if by := reading.chosen.get("by"):
        text += f", one for each “{by}”"
    if dropped := len(reading.dropped):
        text += f"; {dropped:,} {'row' if dropped == 1 else 'rows'} dropped"
    if reading.tied:
        text += f"; {reading.tied:,} tied"
    return f"{plain(text)}. **Check or change the reading**"


def _corrections(
    settings: Settings,
    file: File,
    table: Table | None,
    shape: str,
    result: Read | None,
    offer_marks: bool,
) -> None:
    if table is None:
        with st.container(horizontal=True):
            loading_options(settings, None)
        return
    reading_options(settings, table, shape, file.options, offer_marks)
    if result:
        reading = result.reading
        extent = f"The rows run from {reading.first} to {reading.last}."
        notes = [file.about, extent, *reading.events.notes]
        st.markdown("\n".join(f"- {plain(note)}" for note in notes if note))
        if len(reading.dropped):
            st.dataframe(reading.dropped.head(1000), hide_index=True, height=180)
    st.dataframe(table.preview.iloc[:, :60], height=180)
