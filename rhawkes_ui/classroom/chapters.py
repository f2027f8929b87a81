"""Reading the course. A chapter is a TOML file, and docs/course.md describes its fields."""

import base64
import os
import re
import tomllib
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

from rhawkes_core import InputError
from rhawkes_core.reading.messages import counted
from rhawkes_ui.paths import ASSETS, COURSE_VARIABLE

VIEWS = {
    **{name: name for name in ("playground", "simulators", "residuals", "theory", "bursts")},
    **{name: f"{name}.page" for name in ("estimation", "fit", "streams")},
    **{name: name for name in ("losses", "space")},
}
"""The pages that a step can show, and the module of rhawkes_ui.views that has each."""
PARTS = (
    *("sentence", "tests", "table", "events", "histogram", "residuals", "time change"),
    *("intensity", "curve", "rate", "gaps", "mean excess", "matrix"),
)
"""What any step may hide, whether its view has that part or not."""
_KINDS = {
    str: "text in quotes",
    int: "a whole number",
    list: "a list",
    dict: "a table",
    bool: "true or false",
}


@dataclass(frozen=True)
class Figure:
    page: str
    link: dict[str, str]
    controls: dict[str, str]
    hide: list[str]
    where: str = field(default="", compare=False)
    """Its file and step, for messages."""


@dataclass(frozen=True)
class Step:
    """`right` is a place in `choices`. A step with no question has no choices.

    short: whether it is on the short path.
    """

    name: str
    title: str
    text: str
    figure: Figure
    question: str
    choices: list[str]
    right: int
    answer: str
    reveal: Figure
    short: bool


@dataclass(frozen=True)
class Chapter:
    """picture: as a data URL, or empty."""

    title: str
    steps: list[Step]
    summary: str = ""
    picture: str = ""


def complaint(where: str, what: str) -> str:
    return f"In the course's file {where}: {what.removesuffix('.')}."


class _Fields:
    """One table of a file. Each complaint says where it is."""

    def __init__(self, table: object, where: str, known: str) -> None:
        self.where = where
        if not isinstance(table, dict):
            raise self.fault("this must be a table of fields")
        self.table = table
        if unknown := table.keys() - known.split():
            raise self.fault(f"“{min(unknown)}” is not a field. Use {known.replace(' ', ', ')}")

    def fault(self, what: str) -> InputError:
        return InputError(complaint(self.where, what))

    def get(self, name: str, kind: type, default: Any = None) -> Any:
        value = self.table.get(name, default)
        if type(value) is not kind:
            raise self.fault(f"give “{name}”, as {_KINDS[kind]}")
        return value

    def texts(self, name: str) -> list[str]:
        values = self.get(name, list, [])
        if not all(isinstance(value, str) for value in values):
            raise self.fault(f"put each of “{name}” in quotes")
        return values


def _figure(table: object, where: str) -> Figure:
    fields = _Fields(table, where, "link controls labels hide")
    try:
        address = urlsplit(fields.get("link", str))
    except ValueError:
        raise fields.fault("copy “link” from the address bar") from None
    page = address.path.rpartition("/")[2] or "playground"
    if page not in VIEWS:
        raise fields.fault(f"a step cannot show the page “{page}”. Use one of {', '.join(VIEWS)}")
    link = {name: value for name, value in parse_qsl(address.query) if name != "lesson"}
    names = fields.texts("controls")
    labels = _Fields(fields.get("labels", dict, {}), f"{where}, labels", " ".join(names))
    controls = {name: labels.get(name, str, "") for name in names}
    return Figure(page, link, controls, fields.texts("hide"), where)


def _step(table: object, where: str) -> Step:
    fields = _Fields(
        table, where, "name title short text figure question choices right answer reveal"
    )
    name, title, text = (fields.get(each, str) for each in ("name", "title", "text"))
    if not re.fullmatch("[a-z0-9-]{1,40}", name):
        raise fields.fault("a name has up to 40 small letters, digits and hyphens")
    figure = reveal = _figure(fields.get("figure", dict), f"{where}, figure")
    short = fields.get("short", bool, False)
    if not fields.table.keys() & {"question", "choices", "right", "answer", "reveal"}:
        return Step(name, title, text, figure, "", [], 0, "", figure, short)
    question, answer = fields.get("question", str), fields.get("answer", str)
    choices, right = fields.texts("choices"), fields.get("right", int)
    if not 2 <= len(choices) <= 6:
        raise fields.fault("give 2 to 6 choices")
    if not 1 <= right <= len(choices):
        raise fields.fault(f"“right” is the number of the right choice, from 1 to {len(choices)}")
    if "reveal" in fields.table:
        reveal = _figure(fields.table["reveal"], f"{where}, reveal")
    return Step(name, title, text, figure, question, choices, right - 1, answer, reveal, short)


def _chapter(path: Path) -> Chapter:
    try:
        table = tomllib.loads(path.read_text(encoding="utf-8-sig"))
    except (OSError, ValueError) as error:
        raise InputError(
            f"The course's file {path.name} cannot be read as TOML in UTF-8: {error}. "
            "Mend it, and reload the page."
        ) from None
    fields = _Fields(table, path.name, "title summary steps")
    steps = [
        _step(each, f"{path.name}, step {place}")
        for place, each in enumerate(fields.get("steps", list, []), start=1)
    ]
    if not steps:
        raise fields.fault("add at least one [[steps]] table")
    picture = ""
    if (drawing := path.with_suffix(".svg")).is_file():
        picture = f"data:image/svg+xml;base64,{base64.b64encode(drawing.read_bytes()).decode()}"
    return Chapter(fields.get("title", str), steps, fields.get("summary", str, ""), picture)


@lru_cache(maxsize=2)
def _read(files: tuple[tuple[Path, int], ...]) -> list[Chapter]:
    """With each file comes the time of its last change, so that an edit shows at once."""
    found = [_chapter(path) for path, _ in files]
    places: dict[str, str] = {}
    for (path, _), chapter in zip(files, found, strict=True):
        for number, step in enumerate(chapter.steps, start=1):
            where = f"{path.name}, step {number}"
            if (first := places.setdefault(step.name, where)) != where:
                taken = f"the name “{step.name}” is already that of {first}. Rename one of the two"
                raise InputError(complaint(where, taken))
    return found


def chapters() -> list[Chapter]:
    """In the order of their files' names."""
    folder = Path(os.environ.get(COURSE_VARIABLE) or ASSETS / "course")
    files = sorted(path for path in folder.glob("[!.]*.toml") if path.is_file())
    if not files:
        raise InputError(
            f"The course's folder “{folder.name}” holds no .toml file. Put the chapters there, "
            "or start the app without --course."
        )
    return _read(tuple((path, path.stat().st_mtime_ns) for path in files))


def steps() -> dict[str, Step]:
    return {step.name: step for chapter in chapters() for step in chapter.steps}


def short_path() -> list[Step]:
    return [step for step in steps().values() if step.short]


def extent(found: list[Step]) -> str:
    """For the page of contents."""
    short = sum(step.short for step in found)
    return counted(len(found), "step") + (f", {short} on the short path ★" if short else "")
