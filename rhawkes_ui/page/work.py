"""Work that takes a while: remembered for each visitor, shown with progress, and stoppable."""

import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from typing import Any, Literal, TypeVar

import streamlit as st

from rhawkes_core import warm_up
from rhawkes_core.progress import Progress, pulsing, report
from rhawkes_ui.page.excerpt import EXCERPT
from rhawkes_ui.page.shown import Element, plot_argument, shown
from rhawkes_ui.server import cookies, fair_use
from rhawkes_ui.server.errors import UnfinishedError
from rhawkes_ui.server.files import state_for
from rhawkes_ui.server.limits import is_public

T = TypeVar("T")
Doing = str | Callable[[], str]
"""What the bar says."""


def kept(name: str, inputs: Any) -> Any:
    """The result kept under `name` if it came from these inputs, or else None."""
    last_inputs, result = state_for(name).get(f"kept {name}", (None, None))
    return result if last_inputs == inputs else None


def keep(name: str, inputs: Any, result: T) -> T:
    """Each name holds one result, in the session or with a file, so memory stays bounded."""
    state_for(name)[f"kept {name}"] = inputs, result
    return result


def remembered(name: str, inputs: Any, work: Callable[[], T], shared: bool = False) -> T:
    """shared: the inputs hold nobody's own data, so one result can serve every visitor."""
    if (result := kept(name, inputs)) is None:
        result = _shared(name, inputs).result(lambda _: work(), None) if shared else work()
    return keep(name, inputs, result)


def with_progress(
    name: str, inputs: Any, doing: Doing, work: Callable[[Progress], T], stoppable: bool = True
) -> T:
    """Run `work`, with a bar and a Stop button if it lasts.

    Streamlit ends a run at its next drawing call once any control is touched, so each report of
    progress is a chance to abandon the work. On a public server it is also a chance to find that
    the visitor's time is used up.
    """
    place, bar, shown_at = st.empty(), None, time.monotonic()

    def progress(share: float) -> None:
        nonlocal bar, shown_at
        fair_use.check()
        if time.monotonic() - shown_at > 0.25:
            if bar is None:
                row = place.container(horizontal=True, vertical_alignment="bottom")
                bar, stopped = row.empty(), (f"{name} stop", inputs, True)
                if stoppable:
                    row.button("Stop", key=f"stop {name}", on_click=keep, args=stopped)
            bar.progress(min(max(share, 0.0), 1.0), f"{doing() if callable(doing) else doing}…")
            shown_at = time.monotonic()

    # The course's results serve everyone, and a first launch's compiling is nobody's doing.
    is_charged = is_public() and not EXCERPT.get() and warm_up.is_done()
    meter = fair_use.metered(cookies.visitor()) if is_charged else nullcontext()
    try:
        with meter, pulsing(progress) as noted:
            return work(noted)
    except fair_use.UsedUpError as error:
        raise UnfinishedError(str(error)) from None
    finally:
        place.empty()


class _Once:
    """Work that the first visitor does, while any others wait for it."""

    def __init__(self) -> None:
        self._lock, self._share = threading.Lock(), 0.0
        self._done: list[Any] = []

    def result(self, work: Callable[[Progress], T], progress: Progress) -> T:
        def noted(share: float) -> None:
            self._share = share
            report(progress, share)

        while not self._lock.acquire(timeout=0.3):
            report(progress, self._share)
        try:
            self._done = self._done or [work(noted)]
        finally:
            self._lock.release()
        return self._done[0]


_SHARED: deque[tuple[str, Any, _Once]] = deque(maxlen=128)
"""The most recently used comes last. Inputs need not be hashable, so it is searched in turn."""
_SHARED_LOCK = threading.Lock()


def _shared(name: str, inputs: Any) -> _Once:
    with _SHARED_LOCK:
        for place, entry in enumerate(_SHARED):
            if entry[:2] == (name, inputs):
                del _SHARED[place]
                break
        else:
            entry = name, inputs, _Once()
        _SHARED.append(entry)
    return entry[2]


def on_demand(
    name: str,
    inputs: Any,
    doing: Doing,
    work: Callable[[Progress], T],
    button: str | None = None,
    primary: bool = True,
    width: Literal["content", "stretch"] = "content",
) -> T | None:
    """The remembered result of `work`. With a `button` it waits for a press; None until then."""
    if excerpt := EXCERPT.get():  # The course shows nobody's own data.
        once = partial(_shared(name, excerpt.identity).result, work)
        try:
            return with_progress(name, inputs, doing, once, stoppable=False)
        except UnfinishedError as error:
            shown().parts.append(Element("error", str(error)))
            st.error(str(error))
            st.button("Start again", key=f"start {name}")  # Any new run makes a new attempt.
            return None
    result = kept(name, inputs)
    if result is not None:
        return result
    if primary and plot_argument("chart") is not None:  # `plot` has nobody to press a button.
        button = None
    if stopped := kept(f"{name} stop", inputs):
        button = button or "Start again"
    place = st.empty()
    box = place.container() if isinstance(stopped, str) else place
    if isinstance(stopped, str):
        box.warning(stopped)
    if button and not box.button(
        button, key=f"start {name}", type="primary" if primary else "secondary", width=width
    ):
        return None
    place.empty()
    keep(f"{name} stop", None, None)
    try:
        return keep(name, inputs, with_progress(name, inputs, doing, work))
    except UnfinishedError as error:
        keep(f"{name} stop", inputs, str(error))
        st.rerun()
