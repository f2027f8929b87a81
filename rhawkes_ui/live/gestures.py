"""Brings the result of a drag or a click on a chart to the page, as a list of numbers."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import streamlit as st

from rhawkes_ui.page import visit

_KEY, _HEARD = "gesture", "gesture heard"
_RELAY = """export default ({ setTriggerValue }) => {
  const relay = (event) => setTriggerValue("made", event.detail);
  addEventListener("live-gesture", relay);
  return () => removeEventListener("live-gesture", relay);
};"""
_MOST_NUMBERS = 1000
_NO_PAINTER = (
    "Clicks and taps here will do nothing, because the browser could not load the app's scripts. "
    "Reload the page. If the app is behind a proxy, that must pass on every path under its address."
)


class Gesture(NamedTuple):
    """A page has at most one.

    kind: a "span" gives two shares of the x axis, a "point" a share of each axis, and "events"
    the times of all the events.
    """

    kind: Literal["span", "point", "events"]
    take: Callable[[list[float]], object]

    def stamp(self) -> dict[str, object]:
        """What its chart tells the browser, which keeps drawn events until they are heard."""
        heard = st.session_state.get(_HEARD) if self.kind == "events" else None
        return {"gesture": self.kind, "heard": heard}

    def listen(self) -> None:
        def changed() -> None:
            if not isinstance(made := st.session_state[_KEY].get("made"), dict):
                return
            found = numbers_in(made.get("numbers"))
            if found is not None and (self.kind == "events" or _are_two_shares(found)):
                self.take(found)
            if isinstance(serial := made.get("serial"), int):
                st.session_state[_HEARD] = serial

        if not visit.facts().painter:
            st.warning(_NO_PAINTER)
        with st.container(key="invisible-gesture"):
            st.components.v2.component("gesture", js=_RELAY)(key=_KEY, on_made_change=changed)


def numbers_in(sent: object) -> list[float] | None:
    """None unless the browser sent a short list of finite numbers."""
    if not isinstance(sent, list) or len(sent) > _MOST_NUMBERS:
        return None
    legal = all(isinstance(each, int | float) and abs(each) < 1e300 for each in sent)
    return [float(each) for each in sent] if legal else None


def _are_two_shares(numbers: list[float]) -> bool:
    return len(numbers) == 2 and all(0 <= number <= 1 for number in numbers)
