"""What is decided about a table unasked: its marks, its shape, and whether to bin or merge."""

from typing import NamedTuple

from rhawkes_core.data.base import Data
from rhawkes_core.data.recording import is_coarse, may_repeat_rows
from rhawkes_core.errors import InputError
from rhawkes_core.reading import Reading, Table, interpret
from rhawkes_core.reading.any_shape import Call, Options, read_as, recognise
from rhawkes_core.reading.roles import magnitude_column
from rhawkes_core.verdict.in_space import shows_spread

LOADING = ("encoding", "sheet", "decimal", "zone")
"""The options of `load_table`."""
_SHAPE_OF = {
    **dict.fromkeys(("counts", "cumulative", "missing", "negative", "imported", "width"), "counts"),
    **dict.fromkeys(("opens", "closes"), "sessions"),
    "by": "sequences",
}
"""The options that only one shape takes."""


class Guess(NamedTuple):
    """timed: the rows as events, if they can be read so with these `options`.

    tidy: whether coarse times are binned, and repeated rows merged.
    """

    table: Table
    options: Options
    timed: Reading | None
    shape: str
    tidy: bool


class Understood(NamedTuple):
    """`call` gives the same data from the file, and so does `analyse` with `shape` and `options`.

    unmerged: the data with their ties, if those were merged unasked.
    """

    table: Table
    reading: Reading
    call: Call
    shape: str
    options: Options
    unmerged: Data | None = None


def guess(table: Table, options: Options, tidy: bool = True) -> Guess:
    """The shape that the options call for, or else the one that the rows seem to have."""
    plain = _for_reader(_completed(table, "events", options))
    others = (*_SHAPE_OF, "outages")
    try:
        timed = interpret(table, **{name: x for name, x in plain.items() if name not in others})
    except InputError:
        timed = None
    # Counts would lose the places, and with them the best evidence.
    spreads = timed and is_coarse(timed.events) and shows_spread(timed.events)
    named = next((_SHAPE_OF[name] for name in options if name in _SHAPE_OF), "")
    shape = named or recognise(table, timed, binning=tidy and not spreads)
    return Guess(table, options, timed, shape, tidy)


def understand(found: Guess, shape: str, options: Options) -> Understood:
    """The data in this shape, which may be another than the guess."""
    options = _completed(found.table, shape, options)
    loading = {name: options[name] for name in LOADING if name in options}

    def read(timed: Reading | None, **more: str) -> Understood:
        reading, call = read_as(shape, found.table, _for_reader(options) | more, timed)
        call = call._replace(options=loading | call.options)
        return Understood(found.table, reading, call, shape, options)

    result = read(found.timed)
    if found.tidy and "ties" not in options and may_repeat_rows(result.reading.events):
        once = guess(found.table, found.options | {"ties": "merge"}).timed
        return read(once, ties="merge")._replace(unmerged=result.reading.events)
    return result


def _completed(table: Table, shape: str, options: Options) -> Options:
    """Magnitudes are used, and rows before the window are history, unless the options say False."""
    usual: Options = {"history": True} if "start" in options else {}
    if shape != "counts":
        usual["marks"] = magnitude_column(table) or False
    return options | {name: value for name, value in usual.items() if name not in options}


def _for_reader(options: Options) -> Options:
    declined = [name for name in ("marks", "history") if options.get(name) is False]
    return {name: x for name, x in options.items() if name not in (*LOADING, *declined)}
