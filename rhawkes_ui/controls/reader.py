"""Shows what was understood of a file, and lets the visitor correct it."""

from collections.abc import Callable, Mapping
from contextlib import nullcontext
from typing import Any, NamedTuple

import streamlit as st

from rhawkes_core import InputError
from rhawkes_core.data.clock import SECONDS_PER_UNIT
from rhawkes_core.reading import PLAIN, Ambiguous, Reading, Table, interpret, load_table
from rhawkes_ui.controls.settings import Settings, stored
from rhawkes_ui.controls.source import File
from rhawkes_ui.text import plain
from rhawkes_ui.work import keep, kept, remembered

Options = dict[str, Any]

_COMPARISONS = {">=": "at least", "<=": "at most", "==": "is", "!=": "is not"}
_UNITS = {"": "Automatic", **{unit: unit for unit in SECONDS_PER_UNIT}, PLAIN: "Plain numbers"}
_ORDERS = {"": "Automatic", "dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
_DECIMALS = {"": "Automatic", ".": "Point: 1.5", ",": "Comma: 1,5"}
_ENCODINGS = ("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp932", "cp936", "cp949")


class Read(NamedTuple):
    """`options` are the arguments with which read_events gives the same events."""

    table: Table
    reading: Reading
    options: Options


def read(
    page: str,
    file: File,
    extra: Callable[[Table, Settings], Options] | None = None,
    offer_marks: bool = False,
    noun: str = "events",
) -> Read | None:
    """The file's events; or None, with the reason and the controls that can mend it on show.

    extra: draws a page's own choices of columns, and returns them as options.
    offer_marks: whether a mark column can be chosen.
    noun: what the page calls the rows.
    """
    name = f"reading of {page}{file.shelf}"
    if not kept(f"{name} file", file):
        stored(name).clear()
        keep(f"{name} file", file, True)
    quiet = Settings(name, public=False, silent=True)
    table = result = problem = None
    try:
        loading = _given(_loading_options(quiet, None))
        with st.spinner("Reading the file…"):
            table = remembered(
                f"{name} table", (file, loading), lambda: load_table(file.content, **loading)
            )
        options = {**file.options, **_given(_options(quiet, table, file.options, offer_marks))}
        options |= extra(table, Settings(name, public=False)) if extra else {}
        with st.spinner("Finding the events…"):
            reading = remembered(name, (table, options), lambda: interpret(table, **options))
        result = Read(table, reading, loading | options)
    except InputError as error:
        problem = error
        _explain(error, quiet)

    heading, key = _summary(file, result, noun), f"{name} open"
    # Its heading changes with each correction, and that alone would close it.
    was_open = st.session_state.get(key, False)
    box = st.expander(heading, was_open, key=key, on_change="rerun") if result else nullcontext()
    if problem or getattr(box, "open", False):
        with box:
            _corrections(Settings(name, public=False), file, table, result, offer_marks)
    for note in result.reading.events.notes if result else ():
        if note.startswith("Warning:"):
            st.warning(plain(note.removeprefix("Warning:")))
    return result


def _given(options: Options) -> Options:
    return {name: value for name, value in options.items() if value not in ("", [], None)}


def _explain(error: InputError, settings: Settings) -> None:
    if not isinstance(error, Ambiguous):
        st.error(plain(error))
        return
    st.info(plain(error.cause))
    with st.container(horizontal=True):
        for value, label in error.choices.items():
            columns = [value] if isinstance(value, str) else value
            answer = {error.option: columns if error.option == "time" else value}
            st.button(plain(label), on_click=settings.values.update, args=(answer,))


def _summary(file: File, result: Read | None, noun: str) -> str:
    if result is None:
        return ""
    reading = result.reading
    columns = ", ".join(f"“{name}”" for name in reading.time_columns)
    text = f"{len(reading.events):,} {noun} from {columns} of {file.name}, as {reading.time_format}"
    if dropped := len(reading.dropped):
        text += f"; {dropped:,} row{'s' * (dropped > 1)} dropped"
    if reading.tied:
        text += f"; {reading.tied:,} tied"
    return f"{plain(text)}. **Check or change the reading**"


def _loading_options(settings: Settings, table: Table | None) -> Options:
    encodings = {"": "Automatic", **{name: name for name in _ENCODINGS}}
    sheet = settings.values.get("sheet", "")
    sheets = {
        "": "Automatic",
        **{name: name for name in (table.sheets if table else [sheet]) if name},
    }
    return {
        "decimal": settings.choice("decimal", "Decimal mark", _DECIMALS),
        "encoding": settings.choice("encoding", "Text encoding", encodings),
        "sheet": settings.choice("sheet", "Sheet", sheets) if len(sheets) > 1 else "",
    }


def _options(
    settings: Settings, table: Table, preset: Mapping[str, Any], offer_marks: bool
) -> Options:
    def row() -> Any:
        return nullcontext() if settings.silent else st.container(horizontal=True)

    columns = {name: name for name in table.columns}
    options: Options = {}
    with row():
        help = "Choose several if the date is split, as in year, month, day."
        options["time"] = settings.several(
            "time", "Time column", columns, help=help, placeholder="Automatic"
        )
        options["unit"] = settings.choice("unit", "Unit", _UNITS)
        options["start"] = _point(settings.text("start", "Window start", placeholder="First event"))
        options["end"] = _point(settings.text("end", "Window end", placeholder="Last event"))
    with row():
        column = settings.choice("filter", "Keep only rows where", {"": "No filter", **columns})
        comparison = settings.choice("comparison", "Comparison", _COMPARISONS)
        value = settings.text("value", "Value")
        options["where"] = [(column, comparison, value)] if column and value else []
        ties = settings.choice("ties", "Equal times", {"spread": "Spread", "merge": "Merge"})
        options["ties"] = "" if ties == "spread" else ties
    with row():
        options["date_order"] = settings.choice("date_order", "Date order", _ORDERS)
        if not settings.silent:
            _loading_options(settings, table)
        if offer_marks and "marks" not in preset:
            numeric = {"": "None"} | {name: name for name in table.numeric_columns()}
            options["marks"] = settings.choice("marks", "Mark column", numeric)
        gaps = settings.toggle("gaps", "The column holds gaps", preset.get("gaps", False))
        options["gaps"] = gaps if gaps or "gaps" in preset else None
    return options


def _point(text: str) -> float | str:
    """A number if it is one, and otherwise left for the reader to take as a date."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text


def _corrections(
    settings: Settings, file: File, table: Table | None, result: Read | None, offer_marks: bool
) -> None:
    if table is None:
        with st.container(horizontal=True):
            _loading_options(settings, None)
        return
    _options(settings, table, file.options, offer_marks)
    if result:
        reading = result.reading
        extent = f"The events run from {reading.first} to {reading.last}."
        notes = [file.about, extent, *reading.events.notes]
        st.markdown("\n".join(f"- {plain(note)}" for note in notes if note))
        if len(reading.dropped):
            st.dataframe(reading.dropped.head(1000), hide_index=True, height=180)
    st.dataframe(table.preview.iloc[:, :60], height=180)
