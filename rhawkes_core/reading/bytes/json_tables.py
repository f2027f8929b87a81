"""JSON Lines, a JSON table or GeoJSON as a grid of text, which keeps every digit of a number."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd

from rhawkes_core.errors import InputError
from rhawkes_core.notes import warning
from rhawkes_core.reading import limits
from rhawkes_core.reading.bytes.grid import CellGrid
from rhawkes_core.reading.bytes.lines import are_sequences
from rhawkes_core.reading.cells import kinds
from rhawkes_core.reading.cells.kinds import NUMBER, VALUES, kind_of, time_likeness, words_of
from rhawkes_core.reading.cells.numerals import unmistakable
from rhawkes_core.reading.messages import listed, quoted

Record = dict[str, Any]
DECODER = json.JSONDecoder(parse_float=unmistakable, parse_int=str, parse_constant=lambda _: None)
# A flat list of numbers on one line is left to the reader of text, as are logs in brackets.
OPENING = re.compile(r'\s*(\[\s*)?\{\s*["}]|\s*\[\s*(\[\s*[-0-9"]|")|\s*\[ *\n')
_NEXT = re.compile(r"[^\s,].*")
REMEDY = 'Give a list of records, such as [{"time": 1.5}, {"time": 4}], or save it as CSV.'


def is_json(text: str) -> bool:
    return OPENING.match(_without_remarks(text[:2000])) is not None


def _without_remarks(text: str) -> str:
    """Comments and the fences of a pasted block become blank lines."""
    return re.sub(r"(?m)^(//|#|```).*", "", text)


def split_json(text: str, notes: list[str]) -> tuple[CellGrid, str]:
    """The grid, and whether its rows are counted by "line" or by "record"."""
    text = _without_remarks(text)
    limits.check_values(sum(map(text.count, ",[{")))
    try:
        return _table(_records(DECODER.decode(text), notes), notes), "record"
    except json.JSONDecodeError as error:
        if grid := _from_lines(text, notes):
            return grid, "line"
        cause = f"The JSON is broken on line {error.lineno}, at character {error.colno}."
        raise InputError(f"{cause} Mend it there, or export the file again.") from None
    except RecursionError:
        raise InputError(f"The JSON is nested too deeply to be a table. {REMEDY}") from None


def _from_lines(text: str, notes: list[str]) -> CellGrid | None:
    """Values that follow each other: one on each line, or over several as jq writes them."""
    records, lines, line, at = [], [], 1, 0
    broken: dict[int, str] = {}
    for start in _NEXT.finditer(text):
        if start.start() < at:
            continue
        line += text.count("\n", at, start.start())
        try:
            item, at = DECODER.raw_decode(text, start.start())
            records.append(_record(item))
            lines.append(line)
        except (json.JSONDecodeError, RecursionError):
            if not records or len(broken) > 1000:  # Each error reads the text from its start.
                return None
            broken[line], at = "the JSON is broken", start.end()
        line += text.count("\n", start.start(), at)
    grid = _table(records, notes)
    grid.lines, grid.broken = np.array(lines)[grid.lines - 1], broken
    return grid


def _records(document: Any, notes: list[str]) -> list[Record]:
    if isinstance(document, list):
        nested = all(isinstance(item, list) for item in document)
        if nested and len(set(map(len, document))) > 1 and are_sequences(document):
            return [{"times": times} for times in document]
        return [_record(item) for item in document]
    if document.get("format") == "rhawkes-model":
        raise InputError(
            "This file is a saved model, and holds no events. Choose the data first. Then use "
            "“Load a saved model” in the sidebar of the view that gave you the file."
        )
    if isinstance(document.get("features"), list):
        return [_record(item) for item in document["features"]]
    lists = {key: value for key, value in document.items() if isinstance(value, list) and value}
    if {"columns", "data"} <= set(lists) and all(isinstance(row, list) for row in lists["data"]):
        rows = [dict(zip(map(str, lists["columns"]), row, strict=False)) for row in lists["data"]]
        return _keyed(rows, lists.get("index", []))
    tables = [key for key, value in lists.items() if isinstance(value[0], dict | list)]
    if tables:
        longest = max(tables, key=lambda key: len(lists[key]))
        notes.append(f"The records under {quoted(longest)} were read.")
        if len(tables) > 1:
            notes.append(warning(f"the JSON holds several tables ({listed(tables)})."))
        return _records(lists[longest], notes)
    if lists:
        if len(set(map(len, lists.values()))) > 1:
            if not any(map(time_likeness, lists)) and are_sequences(list(lists.values())):
                return [{"name": name, "times": times} for name, times in lists.items()]
            raise InputError(f"The JSON lists {listed(lists)} differ in length. {REMEDY}")
        return [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
    objects = {key: value for key, value in document.items() if isinstance(value, dict) and value}
    if not objects and document and all(kind_of(key) in VALUES for key in list(document)[:20]):
        # pandas writes a Series as one object, with the row labels as its keys.
        rows = _keyed([{"value": value} for value in document.values()], list(document))
        return rows if "key" in rows[0] else [{"time": row["value"]} for row in rows]
    if not objects:
        raise InputError(f"The JSON holds no table. {REMEDY}")
    if all(kind_of(key) in VALUES for key in list(objects)[:20]):
        return _keyed([_record(row) for row in objects.values()], list(objects))
    for inner in objects.values():
        if any(isinstance(value, list) for value in inner.values()):
            return _records(inner, notes)
    # pandas writes an object for each column, with the row labels as its keys.
    keys = list(dict.fromkeys(key for column in objects.values() for key in column))
    limits.check_shape(len(keys), len(objects))
    return _keyed([{name: objects[name].get(key) for name in objects} for key in keys], keys)


def _keyed(rows: list[Record], keys: list[Any]) -> list[Record]:
    """The rows with their labels, which may be the times, unless those are row numbers."""
    if len(keys) != len(rows) or all(re.fullmatch("[0-9]{1,7}", str(key)) for key in keys):
        return rows
    return [{"key": key} | row for row, key in zip(rows, keys, strict=True)]


def _record(item: Any) -> Record:
    if isinstance(item, list):
        return {f"column {position}": value for position, value in enumerate(item, start=1)}
    if not isinstance(item, dict):
        return {"time": item}
    if item.get("type") == "Feature" and isinstance(item.get("properties"), dict):
        return _feature(item)
    flat: Record = {}
    for key, value in item.items():
        if isinstance(value, dict):
            flat |= {f"{key}.{name}": inner for name, inner in _record(value).items()}
        else:
            flat[key] = value
    return flat


def _feature(feature: Record) -> Record:
    record = {"id": feature.get("id")} | _record(feature["properties"])
    geometry = feature.get("geometry")
    point = geometry.get("coordinates") if isinstance(geometry, dict) else None
    quake = "mag" in record
    if isinstance(point, list):
        axes = ("longitude", "latitude", "depth" if quake else "height")
        record = record | dict(zip(axes, point, strict=False)) | record
    # The USGS counts milliseconds from 1970, also for earthquakes too old to be told by that.
    if quake and "updated" in record:
        for name in ("time", "updated"):
            if re.fullmatch("-?[0-9]{1,14}", str(record.get(name))):
                milliseconds = int(str(record[name]))
                record[name] = f"{np.datetime64(milliseconds, 'ms')}Z"
    return record


def _table(records: list[Record], notes: list[str]) -> CellGrid:
    """A row per record; or per event, where each record lists the times of a sequence."""
    name = _list_of_times(records[:200])
    if name is None:
        return _grid(records)
    notes.append(f"Each record is one sequence, with its times in {quoted(name)}.")
    rows, owners = [], []
    for number, record in enumerate(records, start=1):
        times = own if isinstance(own := record.get(name), list) else []
        alike = {k: x for k, x in record.items() if isinstance(x, list) and len(x) == len(times)}
        for place in range(max(len(times), 1)):
            row = record | {key: values[place] for key, values in alike.items() if times}
            rows.append({"sequence": None, name: None} | row | {"sequence": number})
            owners.append(number)
    grid = _grid(rows)
    grid.lines, grid.per_line = np.array(owners), True
    return grid


def _list_of_times(records: list[Record]) -> str | None:
    """Lists of rising numbers come first. A record with a time of its own is one event."""
    found, plain = {}, 0
    for name in dict.fromkeys(name for record in records for name in record):
        lists = [own for record in records if isinstance(own := record.get(name), list)]
        cells = [_text(value) for own in lists for value in own[:20]]
        likeness = max(time_likeness(name), 10 * bool({"events", "arrivals"} & set(words_of(name))))
        if not lists and {"start", "end", "max", "stop"}.isdisjoint(words_of(name)):
            plain = max(plain, likeness)
        elif likeness and cells and kinds.usual_kind(cells) in VALUES:
            found[name] = are_sequences(lists) or kinds.usual_kind(cells) != NUMBER, likeness
    best = max(found, key=found.__getitem__, default=None)
    return best if best is not None and found[best][1] > plain else None


def _grid(records: list[Record]) -> CellGrid:
    names = list(dict.fromkeys(name for record in records for name in record))
    limits.check_rows(len(records))
    limits.check_shape(len(records), len(names))
    limits.check_values(len(records) * len(names))
    columns = {at: [_text(row.get(name)) for row in records] for at, name in enumerate(names)}
    cells = pd.DataFrame(columns, dtype="str")
    return CellGrid(cells, np.arange(len(records)) + 1, names=[_text(name) for name in names])


def _text(value: Any) -> str:
    if value is None or isinstance(value, list | dict):
        return ""
    text = str(value).strip()
    # JSON can spell half of a surrogate pair, which is not text.
    return text if text.isascii() else text.encode(errors="replace").decode()
