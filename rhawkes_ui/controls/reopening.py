"""A saved analysis as a file whose controls stand where they stood."""

from dataclasses import replace

from rhawkes_core.analysis.analysis import from_bytes
from rhawkes_ui.controls.reading_options import (
    Options,
    as_settings,
    given,
    loading_options,
    reading_options,
)
from rhawkes_ui.controls.settings import Settings, stored, tie
from rhawkes_ui.server.files import File


def reopened(content: bytes) -> File:
    """An option from Python that no control can hold is kept as it is, like those of a sample."""
    saved = from_bytes(content)
    table, shape, options = saved._read.table, saved._read.shape, saved._read.options
    controls = Settings.detached("reading", _settable(options))
    again = loading_options(controls, table) | reading_options(controls, table, shape, {}, True)
    held = {x: value for x, value in options.items() if _same(x, value, given(again).get(x))}
    rest = {name: value for name, value in options.items() if name not in held}
    file = File(saved.name, saved.content, rest, shape=shape, saved=replace(saved))
    tie(name := file.slot("reading"), file)
    stored(name).update(_settable(held))
    return file


def _settable(options: Options) -> Options:
    return {name: x for name, x in as_settings(options).items() if isinstance(x, str | bool | list)}


def _same(name: str, one: object, other: object) -> bool:
    if name == "where" and isinstance(one, list) and len(one) > 1:
        return False
    return other is not None and as_settings({name: one}) == as_settings({name: other})
