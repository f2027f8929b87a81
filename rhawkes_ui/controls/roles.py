"""The first rows of the visitor's table, with a menu over each column for what it holds."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from rhawkes_core.reading import Reading, Table
from rhawkes_core.reading.places.columns import place_columns
from rhawkes_ui.controls.reading_options import as_settings
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.text import plain

ROLES = {
    "": "Not used",
    "time": "Time",
    "more time": "Part of the time",
    "latest": "Latest time",
    "counts": "Count",
    "imported": "Imported cases",
    "by": "Group or sequence",
    "end": "End of sequence",
    "types": "Kind",
    "marks": "Size",
    "price": "Price",
    "east": "East, or place",
    "north": "North",
}
"""Most are named for the setting that holds their column."""
_TIME, _PLACE = ("time", "more time"), ("east", "north")
_SHAPES = {"counts": "counts", "imported": "counts", "by": "sequences", "end": "sequences"}
"""The shape of data that a role implies."""
_MOST_KINDS = 30
_ROWS, _MOST_COLUMNS, _WIDTH, _LONGEST_CELL = 5, 60, 160, 20


def roles_in(
    table: Table, reading: Reading | None, options: Mapping[str, Any], size: str
) -> dict[str, str]:
    """By column: as it was read, or as the visitor has said if it could not be.

    size: the role that holds the marks on this page.
    """
    known = {**options, **{k: x for k, x in reading.chosen.items() if x}} if reading else options
    times = list(reading.time_columns if reading else options.get("time") or ())
    places = options.get("places") or ()
    if not places and reading and reading.events.places is not None:
        places = place_columns(table, reading.time_columns)
    only_north = list(places) == [options.get("north")]
    roles = dict(zip(places, _PLACE[only_north:], strict=False))
    for role in ("latest", "counts", "imported", "by", "end", "types", "marks", "price"):
        if isinstance(column := known.get(role), str) and column in table.columns:
            roles[column] = size if role == "marks" else role
    if isinstance(wide := known.get("counts"), list):
        roles |= dict.fromkeys(wide, "counts")
    others = {name: role for name, role in roles.items() if name not in times}
    return dict.fromkeys(times, "more time") | dict.fromkeys(times[:1], "time") | others


def assigned(roles: Mapping[str, str], column: str, role: str) -> dict[str, Any]:
    """The settings that give a column this role, and take its old one away."""
    was, changes = roles.get(column, ""), dict[str, Any]()
    if was in ("counts", "by"):
        changes["shape"] = "events"
    if was not in ("", *_TIME, *_PLACE):
        changes |= as_settings({was: False}) if was in ("counts", "latest") else {was: ""}
    times = [name for name, each in roles.items() if each in _TIME and name != column]
    if role in _TIME or was in _TIME:
        changes["time"] = [column] if role == "time" else times + [column] * (role in _TIME)
    if role in _PLACE:
        held = {each: name for name, each in roles.items() if name != column} | {role: column}
        changes |= {"places": [held[each] for each in _PLACE if each in held], "place_kind": ""}
        changes["north"] = held.get("north")
    elif was in _PLACE:
        changes |= {"places": [], "place_kind": "no"}
    if role not in ("", *_TIME, *_PLACE):
        changes[role] = column
    return changes | ({"shape": _SHAPES[role]} if role in _SHAPES else {})


def show_table(
    settings: Settings, table: Table, roles: Mapping[str, str], offered: list[str]
) -> None:
    """A wide table shows the columns in use first."""

    def assign(column: str, key: str) -> None:
        settings.set(**assigned(roles, column, st.session_state[key]))

    columns = table.columns
    if len(columns) > 6:
        columns = tuple(sorted(columns, key=lambda name: name not in roles))
    with st.container(horizontal=True, wrap=False, gap="xsmall", key="roles"):
        for column in columns[:_MOST_COLUMNS]:
            key, role = f"{settings.page}.role of {column}", roles.get(column, "")
            st.session_state[key] = role
            with st.container(width=_WIDTH):
                st.selectbox(
                    f"**{plain(column[:_LONGEST_CELL])}**",
                    list(
                        dict.fromkeys(["", *(x for x in offered if _suits(table, column, x)), role])
                    ),
                    format_func=ROLES.__getitem__,
                    key=key,
                    on_change=assign,
                    args=(column, key),
                )
                cells = table.frame[column].head(_ROWS).astype("str").fillna("")
                st.text("\n".join(" ".join(x.split())[:_LONGEST_CELL] or "–" for x in cells))


def _suits(table: Table, column: str, role: str) -> bool:
    if role == "types":
        return len(set(table.cells[column])) <= _MOST_KINDS
    return role not in ("counts", "imported", "marks", "price") or column in table.numeric_columns()


def one_row(reading: Reading, method: str, noun: str) -> str:
    """What the reader took a row of the table to be."""
    data, chosen = reading.events, reading.chosen
    if noun != "events":
        return "One row is one price, with its date."
    if chosen.get("counts"):
        width = data.clock.duration(data.bin_width)
        return f"One row says how many events there were in a bin of {width}."
    if data.bin_width:
        width = data.clock.duration(data.bin_width)
        return (
            f"One row is one event. The times are coarse, so they are counted in bins of {width}."
        )
    if method == "sessions":
        return "One row is one event. Each day's opening hours are a run of their own."
    if data.shape == "sequences":
        whose = f"The rows of each “{chosen['by']}” are" if chosen.get("by") else "They form"
        return f"One row is one event. {whose} a run, which may have its own background."
    return "One row is one event, and all of them belong to one run."
