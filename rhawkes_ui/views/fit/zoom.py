"""The part of the window on show. A chart's own zoom would be lost at each slider move."""

from typing import NamedTuple

import streamlit as st

from rhawkes_core.data.base import Data
from rhawkes_ui.figures.pixels import Span
from rhawkes_ui.live.gestures import Gesture
from rhawkes_ui.page.excerpt import in_excerpt
from rhawkes_ui.page.shown import plot_argument, shown
from rhawkes_ui.page.work import keep, kept

_NARROWEST = 1e-7
_BUTTONS = {
    "←": ("Earlier", -0.5, 0.5),
    "+": ("Zoom in", 0.25, 0.75),
    "−": ("Zoom out", -0.5, 1.5),
    "→": ("Later", 0.5, 1.5),
    "All": ("The whole window", -1 / _NARROWEST, 1 / _NARROWEST),
}
"""What each does, and the new ends as shares of the part on show."""


class Zoom(NamedTuple):
    span: Span
    gesture: Gesture | None


def zoom(events: Data) -> Zoom:
    if in_excerpt():
        return Zoom((0.0, events.end), None)
    start, stop = plot_argument("zoom") or kept("zoom", events.end) or (0.0, events.end)
    if (start, stop) != (0.0, events.end):
        shown().state["zoom"] = float(start), float(stop)

    def move(low: float, high: float) -> None:
        width = min(max((high - low) * (stop - start), _NARROWEST * events.end), events.end)
        first = min(max(start + low * (stop - start), 0.0), events.end - width)
        keep("zoom", events.end, (first, min(first + width, events.end)))

    st.sidebar.caption("Drag across the timeline to zoom.")
    with st.sidebar.container(horizontal=True, gap="xxsmall"):
        for label, (help, *ends) in _BUTTONS.items():
            st.button(
                label.replace("+", r"\+"), f"zoom {help}", help, on_click=move, args=tuple(ends)
            )
    return Zoom((start, stop), Gesture("span", lambda shares: move(*sorted(shares))))
