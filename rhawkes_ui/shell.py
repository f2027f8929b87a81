"""What every page begins and ends with."""

from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from rhawkes_core import warm_up
from rhawkes_core.progress import pulsing
from rhawkes_ui.classroom import banner
from rhawkes_ui.controls.settings import FRONT, Settings
from rhawkes_ui.figures.canvas import NARROW
from rhawkes_ui.live.turns import page_running
from rhawkes_ui.page import frame, glossary, projector, visit
from rhawkes_ui.page.display import guarded
from rhawkes_ui.page.navigation import NAVIGATED, heading, navigate
from rhawkes_ui.page.shown import collecting
from rhawkes_ui.paths import ASSETS
from rhawkes_ui.server import cookies, preload
from rhawkes_ui.sharing import menu, replay
from rhawkes_ui.text import plain

_NEEDS = {
    "simulators": ("simulators",),
    "residuals": ("renewal", "laws"),
    "theory": ("laws",),
    "estimation": ("estimation", "renewal"),
    "bursts": ("bursts",),
    "space": ("space",),
    "streams": ("renewal",),
    "losses": ("clusters", "renewal"),
    "lessons": ("renewal", "simulators", "space"),
    "fit": ("renewal", "laws", "bursts", "hidden rates", "space"),
}
"""The steps of the warm-up that each page's views use."""
_STYLE = f"<style>{(ASSETS / 'page.css').read_text(encoding='utf-8')}</style>"


@contextmanager
def page(name: str) -> Iterator[Settings]:
    """Run a page's body. Bad input becomes a message, and the settings go into the URL."""
    if NAVIGATED not in st.session_state:
        # A deep link to a server that has just started runs the page without app.py.
        navigate()
        st.rerun()
    _rerun_on_waking()
    replay.begin()
    NARROW.set(visit.facts().narrow)
    settings = Settings(name)
    corner = st.container(key="corner", horizontal=True, vertical_alignment="center")
    # The projector's setting leaves the link, which students may open on their phones.
    for written, on in (("true", True), ("false", False)):
        if settings.withdraw("projector", [written]):
            projector.switch(on)
    with corner:
        projector.offer()
    framing = frame.begin(settings.carried(frame.SETTING))
    st.html(_STYLE + (projector.STYLE if projector.is_on() else "") + framing)
    with st.container(key="invisible-scripts"):
        visit.ask_the_browser()
        jar = st.empty()
    # Also now, as the page may be long in finishing.
    cookies.write(jar)
    FRONT.set(st.container(key="front", horizontal=True) if NARROW.get() else None)
    heading(name)
    notice = st.empty()
    glossary.begin()
    with guarded():
        banner.show(settings)
    with collecting() as found:
        with guarded(), _waiting(name), page_running():
            yield settings
        if frame.is_missing():
            settings.set(**{frame.SETTING: frame.FIRST})
            st.rerun()
    with corner:
        menu.offer(settings, found)
    replay.hand_back(found)
    if words := glossary.leftovers():
        st.caption(words)
    cookies.write(jar)
    preload.finish()
    found.ignored = settings.publish()
    if found.ignored:
        notice.warning(
            "Part of this link is out of range or not known, so defaults stand in for: "
            f"{plain(', '.join(found.ignored))}."
        )


@st.fragment(run_every=24 * 3600)
def _rerun_on_waking() -> None:
    """A browser that reconnects reruns its page only if that has a timed fragment.

    Without a rerun, a forgotten visitor would see the old page, with downloads that are gone.
    """


@contextmanager
def _waiting(name: str) -> Iterator[None]:
    """Until everything is compiled, say why a page may be slow, and how far that has come."""
    note, shown = st.empty(), -1
    if warm_up.is_done():
        yield
        return

    def show(_share: float = 0.0) -> None:
        nonlocal shown
        done, steps = warm_up.steps_done(), len(warm_up.STEPS)
        if done != shown:
            words = (
                f"First launch: compiling the numerical code, once. {done} of {steps} parts done."
            )
            note.progress(done / steps, words)
        shown = done

    warm_up.start(_NEEDS.get(name, ()))
    show()
    try:
        with pulsing(show):
            yield
    finally:
        note.empty()
