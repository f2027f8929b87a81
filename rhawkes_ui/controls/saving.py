"""Saves the work on a file as one analysis, and opens that with the controls where they stood."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from rhawkes_core.analysis.analysis import Analysis, from_bytes, to_bytes
from rhawkes_core.analysis.archive import SUFFIX
from rhawkes_ui.controls.reading_options import (
    Options,
    as_settings,
    given,
    loading_options,
    reading_options,
)
from rhawkes_ui.controls.settings import Settings, stored, tie
from rhawkes_ui.page.display import download
from rhawkes_ui.page.work import keep, kept
from rhawkes_ui.server.files import File

_CHOICES = ("reading", "causes", "streams", "losses")
"""The groups of settings that are kept with a file."""
_ATTACHED = ("table of causes", "saved causes", "saved streams")
_OF_THE_PAGE = {"data", "view"}
_FEW_BYTES = 2**20


def offer_saving(file: File, shape: str, options: Options, **known: Any) -> None:
    """known: the other fields of the Analysis, as this page has them."""
    groups = ("causes",) if file.is_shipped else _CHOICES
    choices = {x: {k: v for k, v in stored(file.slot(x)).items() if k != "open"} for x in groups}
    attached = {x: content for x in _ATTACHED if (content := kept(file.slot(x), True))}
    parts: dict[str, Any] = known | {"choices": choices, "attached": attached}
    download(
        "The whole analysis, to open again",
        PurePath(file.name).stem + SUFFIX,
        (file, shape, options, parts),
        lambda: to_bytes(Analysis(file.name, file.content, shape, options, **parts)),
        heavy=len(file.content) > _FEW_BYTES,
    )


@contextmanager
def choices_of(file: File, settings: Settings, shape: str, options: Options) -> Iterator[None]:
    """Around a page's controls. They return with the visitor's own file, and are saved with it."""
    own = stored(file.slot(settings.page))
    if settings.whole and tie(f"file on {settings.page}", file) and (own or file.saved):
        for name in settings.values.keys() - _OF_THE_PAGE:
            del settings.values[name]
        settings.values.update(own)
    yield
    if settings.whole and not file.is_shipped:
        own.update({x: settings.values[x] for x in settings.values.keys() - _OF_THE_PAGE})
        with settings.sidebar():
            offer_saving(file, shape, options)


def reopened(content: bytes) -> File:
    """An option from Python that no control can hold is kept as it is, like those of a sample."""
    saved = from_bytes(content)
    table, shape, options = saved._read.table, saved._read.shape, saved._read.options
    controls = Settings.detached("reading", _settable(options))
    again = loading_options(controls, table) | reading_options(controls, table, shape, {}, True)
    held = {x: value for x, value in options.items() if _same(x, value, given(again).get(x))}
    held |= {x: options[x] for x in options.keys() & {"types"}}  # Streams has its control.
    rest = {name: value for name, value in options.items() if name not in held}
    file = File(saved.name, saved.content, rest, shape=shape, saved=replace(saved))
    choices = {"reading": _settable(held), **saved.choices}
    for name in _CHOICES:
        tie(file.slot(name), file)
        stored(file.slot(name)).update(choices.get(name, {}))
    for name in _ATTACHED:
        keep(file.slot(name), True, saved.attached.get(name))
    return file


def _settable(options: Options) -> Options:
    return {name: x for name, x in as_settings(options).items() if isinstance(x, str | bool | list)}


def _same(name: str, one: object, other: object) -> bool:
    if name == "where" and isinstance(one, list) and len(one) > 1:
        return False
    return other is not None and as_settings({name: one}) == as_settings({name: other})
