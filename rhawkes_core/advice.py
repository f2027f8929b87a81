"""Remedies that end a message. Each has two forms: a call for Python, and a control for the app.

A `Note` ends with the first, and the app shows the second in its place.
"""

from enum import Enum

_PANEL = "under “Change the reading”"


class Advice(Enum):
    """In the Python form, {} stands for arguments."""

    MERGE = 'If so, merge them (ties="merge").', "If so, merge them."
    BIN = "Fit the counts that events.binned() gives.", "Read the file as counts."
    COUNTS = "Use read_counts({}).", "Read the file as counts."
    SEQUENCES = "Use read_sequences({}).", "Read the file as sequences."
    SESSIONS = (
        "events.sessions() makes a sequence of each open day.",
        "Read the file as sessions, which makes a sequence of each open day.",
    )
    HOURS = (
        'Give the hours of one open stretch, as in sessions("09:30", "16:00").',
        f"Give the hours of one open stretch {_PANEL}.",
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

    def __init__(self, call: str, control: str) -> None:
        self.call, self.control = call, control
