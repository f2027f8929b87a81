"""Reading a table in a shape that is named or recognised, with the call that does the same."""

from dataclasses import replace
from typing import Any, NamedTuple

from rhawkes_core.data.recording import is_coarse
from rhawkes_core.errors import InputError
from rhawkes_core.notes import of_kind, without
from rhawkes_core.reading.counts import interpret_counts
from rhawkes_core.reading.interpretation import interpret
from rhawkes_core.reading.messages import Ambiguous, quoted
from rhawkes_core.reading.roles import count_columns, is_count_name
from rhawkes_core.reading.rows import Reading
from rhawkes_core.reading.sequences import interpret_sequences
from rhawkes_core.reading.table.table import Table
from rhawkes_core.reading.table.wide import as_lines

SHAPES = ("events", "sessions", "sequences", "counts")
Options = dict[str, Any]


class Call(NamedTuple):
    """A public reader with its options, and then any method with its own."""

    reader: str
    options: Options
    method: str = ""
    method_options: Options | None = None


def recognise(table: Table, as_events: Reading | None, binning: bool = False) -> str:
    """The shape to read a table in unasked, given what reading it as events gave, if anything.

    binning: whether events with coarse times are to be counted in each recording step.
    """
    if table.per_line:
        return "sequences"
    if as_events is None:
        if as_lines(table, ragged=True):
            return "sequences"
        undated = "date" not in table.kinds.values()
        return "counts" if undated and any(map(is_count_name, count_columns(table))) else "events"
    if (suspicion := as_events.chosen.get("suspicion")) and suspicion.sure:
        return suspicion.note.shape
    if of_kind(as_events.events.notes, "sessions") and as_events.events.clock.day:
        return "sessions"
    binned = binning and is_coarse(as_events.events) and _has_few_steps(as_events)
    return "counts" if binned else "events"


def read_as(
    shape: str, table: Table, options: Options, as_events: Reading | None
) -> tuple[Reading, Call]:
    """`as_events` is the reading with the same window and filter, which spares reading it again."""
    if shape == "sequences":
        return interpret_sequences(table, **options), Call("read_sequences", options)
    if shape == "counts" and not _are_binned(as_events, options):
        return interpret_counts(table, **options), Call("read_counts", options)
    if shape == "counts" and "types" in options:
        raise InputError(
            "Counted in bins, these events would lose their streams. Read the file as events."
        )
    own: Options = {name: options[name] for name in ("opens", "closes") if name in options}
    cut = options.get("outages")
    others = (*own, "outages", *(_OF_COUNTS if shape == "counts" else ()))
    options = {name: value for name, value in options.items() if name not in others}
    reading: Reading = (shape != "counts" and as_events) or interpret(table, **options)
    if shape == "events" and cut:
        data = reading.events.without_outages()
        return replace(reading, events=data), Call("read_events", options, "without_outages", {})
    if shape == "events":
        return reading, Call("read_events", options)
    if shape == "sessions":
        runs = reading.events.sessions(**own)
        return replace(reading, events=runs), Call("read_events", options, "sessions", own)
    events = replace(reading.events, notes=tuple(without(reading.events.notes, "counts")))
    return replace(reading, events=events.binned()), Call("read_events", options, "binned", {})


_OF_COUNTS = ("counts", "cumulative", "missing", "negative", "imported")


def _has_few_steps(reading: Reading) -> bool:
    return reading.resolution is not None and reading.events.end <= 1e6 * reading.resolution


def _are_binned(as_events: Reading | None, options: Options) -> bool:
    """Whether the counts are to be made from a row per event, and not read from a column."""
    if as_events is None or options.get("counts", False) is not False:
        return options.get("counts") is False
    if (suspicion := as_events.chosen.get("suspicion")) and "counts" not in options:
        if name := suspicion.weight:
            choices = {name: f"as many as {quoted(name)}", False: "each row is one event"}
            raise Ambiguous(suspicion.note.cause, "counts", choices)
        return False
    if not _has_few_steps(as_events):
        raise InputError(
            "These rows look like events with fine times, which say more than counts would. "
            "If a column does hold counts, choose it as the count column."
        )
    return True
