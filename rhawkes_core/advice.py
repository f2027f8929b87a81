"""Remedies that end a message. Each has two forms: a call for Python, and a control for the app.

Messages are plain strings in the Python form. The app finds the advice in them, rewords it, and
offers a button for it.
"""

import re
from collections.abc import Iterable
from enum import Enum

_PANEL = "under “Change the reading”"


class Advice(Enum):
    """In the Python form, {} stands for arguments. `shape` is what the data seem to be."""

    MERGE = 'If so, merge them (ties="merge").', "If so, merge them."
    BIN = "Fit the counts that events.binned() gives.", "Read the file as counts.", "counts"
    COUNTS = "Use read_counts({}).", "Read the file as counts.", "counts"
    SEQUENCES = "Use read_sequences({}).", "Read the file as sequences.", "sequences"
    SESSIONS = (
        "events.sessions() makes a sequence of each open day.",
        "Read the file as sessions, which makes a sequence of each open day.",
        "sessions",
    )
    HOURS = (
        'Give the hours of one open stretch, as in sessions("09:30", "16:00").',
        f"Give the hours of one open stretch {_PANEL}.",
        "sessions",
    )
    STEPS = "events.binned() gives the counts per step.", "They can also be read as counts."
    ROWS = (
        "For a file with a row per event, use read_events(...).binned().",
        "If each row is one event, read the file as events.",
    )
    OUTAGE = "If so, fit events.without_outages().", "If so, leave it out."
    UNIT = 'Give the unit, as in unit="{}".', f"Choose the unit {_PANEL}."
    HISTORY = "history=True keeps them.", "“Keep earlier rows as history” lets them do so."
    PLACES = (
        "If they are places, name them in `places`.",
        f"If they are places, choose them {_PANEL}.",
    )
    PLANE = "Read them as x and y, with degrees=False.", "Read the places as x and y."
    FUTURE = (
        "If they will change, give their future values as `covariates`.",
        "If they will change, forecast under “Outside causes”, which takes their future values.",
    )
    CERTAIN = (
        "Fit a simpler model, or forecast without `uncertainty`.",
        "Choose a simpler model, or switch off “Allow for parameter uncertainty”.",
    )
    SOONER = "Give an earlier `until`.", "Look less far ahead."
    REFIT = "Give a larger `refit`.", "Choose a longer time between refits."
    PRUNE = "keep_effects refits without those.", "Switch on “Keep only the clear effects”."
    MCEM = (
        'Estimate the model with fit(..., method="mcem").',
        "The Bursts page can estimate it by simulation.",
    )
    THINNING = 'Use method="thinning".', "Choose thinning as the simulator."
    MLE = 'Fit with method="mle" to reach it.', "Fit by maximum likelihood to reach it."
    MARK_LAW = (
        "Give the marks a law, such as GutenbergRichter for magnitudes.",
        "Quote the triggered share in its place.",
    )
    ANY_STEP = "Fit with step=None.", "Choose another column of marks, or none."
    TENTHS = "Round them all to 0.1, and fit with step=0.1.", "Round them all to 0.1 in the file."

    def __init__(self, call: str, control: str, shape: str = "") -> None:
        self.call, self.control, self.shape = call, control, shape
        self.pattern = re.compile(re.escape(call).replace(r"\{\}", ".*?"))

    def __str__(self) -> str:
        return self.given("")

    def given(self, arguments: str) -> str:
        return self.call.format(arguments)

    def is_in(self, messages: Iterable[str]) -> bool:
        return any(map(self.pattern.search, messages))


def for_the_app(message: str) -> str:
    for advice in Advice:
        message = advice.pattern.sub(advice.control, message)
    return message


def hinted_shapes(notes: Iterable[str]) -> list[str]:
    """The other shapes that these notes say the data seem to have."""
    notes = list(notes)
    return list(dict.fromkeys(each.shape for each in Advice if each.shape and each.is_in(notes)))


def without_hints(notes: Iterable[str], shape: str) -> list[str]:
    """For data that have been given this shape, so that the advice no longer applies."""
    return [note for note in notes if shape not in hinted_shapes([note])]
