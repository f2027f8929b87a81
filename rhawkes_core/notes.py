"""A sentence for the user, with the facts that code needs from it as values."""

from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

from rhawkes_core.advice import Advice

Severity = Literal["remark", "warning"]
Topic = Literal[
    "",
    # The rows look like another shape of data.
    "counts",
    "sequences",
    "sessions",
    # How the events were recorded.
    "coarse times",
    "repeated rows",
    "outage",
    "late reports",
    # What the reader took from the file.
    "places",
    "time columns",
    "time unit",
    # Of fits and forecasts.
    "second peak",
    "explosion",
]


class Remedy(NamedTuple):
    """What the app offers beside a warning: a button's label, and the reader's options it sets."""

    label: str
    options: dict[str, Any]


class Note(str):
    """It reads as its cause and then its advice. Code looks at the attributes, never the words.

    kind: what it is about, if any code needs to know.
    severity: a "warning" on data goes on to every fit, verdict and report.
    arguments: what stands for {} in the advice.
    label: what is written before the cause.
    """

    cause: str
    advice: tuple[Advice, ...]
    kind: Topic
    severity: Severity
    remedy: Remedy | None
    arguments: str
    label: str

    def __new__(
        cls,
        cause: str,
        *advice: Advice,
        kind: Topic = "",
        severity: Severity = "remark",
        remedy: Remedy | None = None,
        arguments: str = "",
        label: str = "",
    ) -> "Note":
        calls = (each.call.format(arguments) for each in advice)
        note = super().__new__(cls, " ".join([label + cause, *calls]))
        note.cause, note.advice, note.kind, note.severity = cause, advice, kind, severity
        note.remedy, note.arguments, note.label = remedy, arguments, label
        return note

    def changed(self, **changes: Any) -> "Note":
        fields = vars(self) | changes
        return Note(fields.pop("cause"), *fields.pop("advice"), **fields)

    def unlabelled(self) -> "Note":
        """As a sentence of its own, for a list that holds only warnings."""
        return self.changed(cause=self.cause[:1].upper() + self.cause[1:], label="")

    @property
    def shape(self) -> str:
        """The other shape that the data seem to have, if this note says so."""
        if self.kind == "coarse times":
            return "counts"
        return self.kind if self.kind in ("counts", "sequences", "sessions") else ""


def warning(cause: str, *advice: Advice, **facts: Any) -> Note:
    """A warning among the notes of data. It is labelled, so its cause begins in lower case."""
    return Note(cause, *advice, severity="warning", label="Warning: ", **facts)


def as_notes(messages: Iterable[str]) -> tuple[Note, ...]:
    return tuple(each if isinstance(each, Note) else Note(each) for each in messages)


def as_warnings(messages: Iterable[str]) -> tuple[Note, ...]:
    return tuple(note.changed(severity="warning") for note in as_notes(messages))


def of_kind(notes: Iterable[str], *kinds: Topic) -> list[Note]:
    return [note for note in as_notes(notes) if note.kind in kinds]


def without(notes: Iterable[str], *kinds: Topic) -> list[str]:
    return [note for note in as_notes(notes) if note.kind not in kinds]


def for_the_app(message: str) -> str:
    """With the app's controls as its advice, in place of Python's calls."""
    (note,) = as_notes([message])
    return " ".join([note.label + note.cause, *(each.control for each in note.advice)])
