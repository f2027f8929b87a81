"""Events that the visitor has drawn. They are kept as text, which is also the way to type them."""

import numpy as np

from rhawkes_core import Events, InputError
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import window

MOST_EVENTS = 200
"""They have to fit in a link."""


def as_setting(times: list[float]) -> dict[str, str]:
    return {"events": " ".join(f"{time:g}" for time in sorted(set(times[:MOST_EVENTS])))}


def typed_times(settings: Settings) -> tuple[str, float]:
    """The times as text, and the end of the window."""
    return settings.text("events", "Event times", placeholder="2.5 3 7"), window(settings, 30)


def drawn_events(settings: Settings) -> tuple[Events, list[float]]:
    """Those in the window, and the times of all, so that a shorter window loses none."""
    text, end = typed_times(settings)
    try:
        times = np.unique([float(word) for word in text.replace(", ", " ").split()])
    except ValueError:
        raise InputError(
            "The event times must be numbers with spaces between, as in 2.5 3 7."
        ) from None
    if len(times) > MOST_EVENTS or not (np.isfinite(times) & (times > 0)).all():
        raise InputError(f"Give at most {MOST_EVENTS} event times, each above 0.")
    return Events(times[times <= end], end), times.tolist()
