"""The controls that say how to read a file. Each gives an argument of the reader for its shape."""

import re
from collections.abc import Mapping
from typing import Any

from rhawkes_core.data.clock import SECONDS_PER_UNIT
from rhawkes_core.reading import PLAIN, Table
from rhawkes_core.reading.roles import magnitude_column
from rhawkes_ui.controls.settings import Settings

Options = dict[str, Any]

_COMPARISONS = {">=": "at least", "<=": "at most", "==": "is", "!=": "is not"}
_UNITS = {"": "Automatic", **{unit: unit for unit in SECONDS_PER_UNIT}, PLAIN: "Plain numbers"}
_ORDERS = {"": "Automatic", "dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}
_DECIMALS = {"": "Automatic", ".": "Point: 1.5", ",": "Comma: 1,5"}
_ENCODINGS = {
    "": "Automatic",
    **{"utf-8": "UTF-8", "utf-16": "UTF-16", "cp1252": "Western", "cp1250": "Central European"},
    **{"cp1251": "Cyrillic", "cp1253": "Greek", "cp1254": "Turkish", "cp1255": "Hebrew"},
    **{"cp1256": "Arabic", "cp1257": "Baltic", "cp932": "Japanese", "cp936": "Chinese"},
    "cp949": "Korean",
}

_ZONE = "The place whose clocks the dates follow, such as Europe/Berlin."

_TIES = {"": "Automatic", "spread": "Keep apart", "merge": "Merge"}
_PLACES = {
    "": "Automatic",
    "degrees": "Longitude and latitude",
    "plane": "x and y",
    "no": "Not used",
}
_TOTALS = {"": "Automatic", "True": "A running total", "False": "Counts per bin"}
_MISSING = {
    "": "Ask",
    "zero": "Nothing happened",
    "next": "Added to the next report",
    "skip": "Not observed",
}
_NO_COLUMN = " "
"""It stands for False in a menu of columns, none of which has a blank name."""
_NEGATIVE = {"": "Ask", "earlier": "Take off earlier bins", "zero": "Count as 0"}


def given(options: Options) -> Options:
    return {name: value for name, value in options.items() if value not in ("", [], None)}


def as_settings(options: Options) -> Options:
    """A reader's options as their controls hold them."""
    found: Options = {
        k: str(x) if k in ("start", "end", "cumulative") else x for k, x in options.items()
    }
    if "degrees" in found:
        found["place_kind"] = "degrees" if found.pop("degrees") else "plane"
    if found.get("places") is False:
        found |= {"places": [], "place_kind": "no"}
    if found.get("marks") is False:
        found["marks"] = ""
    for name in found.keys() & {"time", "places"}:
        found[name] = list(found[name]) if isinstance(found[name], list | tuple) else [found[name]]
    found |= {name: _NO_COLUMN for name in ("counts", "latest") if found.get(name) is False}
    if "region" in found:
        found["region"] = ", ".join(f"{edge:.12g}" for edge in found["region"])
    for column, comparison, value in found.pop("where", ()):
        found |= {"filter": column, "comparison": comparison, "value": str(value)}
    return found


def loading_options(settings: Settings, table: Table | None) -> Options:
    sheet = settings.values.get("sheet", "")
    sheets = {
        "": "Automatic",
        **{name: name for name in (table.sheets if table else [sheet]) if name},
    }
    return {
        "decimal": settings.choice("decimal", "Decimal mark", _DECIMALS),
        "encoding": settings.choice("encoding", "Text encoding", _ENCODINGS),
        "zone": settings.text("zone", "Time zone", placeholder="As written", help=_ZONE).strip(),
        "sheet": settings.choice("sheet", "Sheet", sheets) if len(sheets) > 1 else "",
    }


def reading_options(
    settings: Settings, table: Table, shape: str, preset: Mapping[str, Any], offer_marks: bool
) -> Options:
    """The table of roles draws the choices of columns. These controls are for the rest."""
    columns, roles = {name: name for name in table.columns}, _of_roles(settings)
    options: Options = {"time": roles.several("time", "", columns)}
    with settings.container(horizontal=True):
        options["unit"] = settings.choice("unit", "Unit", _UNITS)
        for name, label, placeholder in (
            ("start", "Window start", "First"),
            ("end", "Window end", "Last"),
        ):
            text = settings.text(name, label, placeholder=f"{placeholder} event")
            options[name] = _point(text)
    with settings.container(horizontal=True):
        options |= _OF_SHAPE[shape](settings, columns, preset)
        help = "Rows before the window's start can trigger later events, but are not fitted."
        history = settings.toggle("history", "Keep earlier rows as history", True, help)
        options["history"] = history if options["start"] != "" else None
    with settings.container(horizontal=True):
        column = settings.choice("filter", "Keep only rows where", {"": "No filter", **columns})
        comparison = settings.choice("comparison", "Comparison", _COMPARISONS)
        value = settings.text("value", "Value")
        options["where"] = [(column, comparison, value)] if column and value else []
        if shape != "counts":
            options["ties"] = settings.choice("ties", "Equal times", _TIES)
    if shape in ("events", "sessions"):
        with settings.container(horizontal=True):
            options |= _of_places(settings, columns)
        options["latest"] = _column(settings, "latest", columns)
    with settings.container(horizontal=True):
        options["date_order"] = settings.choice("date_order", "Date order", _ORDERS)
        if not settings.silent:
            loading_options(settings, table)
        if offer_marks and shape != "counts" and "marks" not in preset:
            numeric = {"": "None"} | {name: name for name in table.numeric_columns()}
            column = roles.choice("marks", "", numeric, magnitude_column(table))
            options["marks"] = column or False
    return options


def _of_roles(settings: Settings) -> Settings:
    return Settings.detached(settings.page, settings.values)


def _column(settings: Settings, name: str, columns: dict[str, str]) -> str | bool:
    """Empty if it is to be found, and False if there is none."""
    chosen = _of_roles(settings).choice(name, "", {"": "", _NO_COLUMN: "", **columns})
    return chosen != _NO_COLUMN and chosen


def _of_places(settings: Settings, columns: dict[str, str]) -> Options:
    names = _of_roles(settings).several("places", "", columns)
    kind = settings.choice("place_kind", "Places are", _PLACES)
    help = "Four numbers in the file's own coordinates, such as 6, 19, 36, 47.5 for Italy."
    region = settings.text(
        "region", "Keep only the region", placeholder="West, east, south, north", help=help
    )
    return {
        "places": False if kind == "no" else names,
        "degrees": {"degrees": True, "plane": False}.get(kind),
        "region": [_point(edge) for edge in re.findall(r"[^\s,;]+", region.replace("−", "-"))],
    }


def _of_events(settings: Settings, columns: dict[str, str], preset: Mapping[str, Any]) -> Options:
    return _of_gaps(settings, preset) | {
        "outages": settings.toggle("outages", "Leave outages out") or None
    }


def _of_gaps(settings: Settings, preset: Mapping[str, Any]) -> Options:
    gaps = settings.toggle("gaps", "The column holds gaps", preset.get("gaps", False))
    return {"gaps": gaps if gaps or "gaps" in preset else None}


def _of_sessions(settings: Settings, columns: dict[str, str], preset: Mapping[str, Any]) -> Options:
    hours = {
        name: settings.text(name, name.capitalize(), placeholder="Automatic")
        for name in ("opens", "closes")
    }
    return hours | _of_gaps(settings, preset)


def _of_sequences(
    settings: Settings, columns: dict[str, str], preset: Mapping[str, Any]
) -> Options:
    return {"by": _of_roles(settings).choice("by", "", {"": "Automatic", **columns})}


def _of_counts(settings: Settings, columns: dict[str, str], preset: Mapping[str, Any]) -> Options:
    counts = _column(settings, "counts", columns)
    totals = settings.choice("cumulative", "It holds", _TOTALS)
    return {
        "counts": counts,
        "imported": _of_roles(settings).choice("imported", "", {"": "Automatic", **columns}),
        "cumulative": {"True": True, "False": False}.get(totals),
        "missing": settings.choice("missing", "Missing bins", _MISSING),
        "negative": settings.choice("negative", "Negative counts", _NEGATIVE),
    }


_OF_SHAPE = {
    "events": _of_events,
    "sessions": _of_sessions,
    "sequences": _of_sequences,
    "counts": _of_counts,
}


def _point(text: str) -> float | str:
    """A number if it is one, and otherwise left for the reader to take as a date."""
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            pass
    return text
