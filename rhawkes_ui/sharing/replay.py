"""Runs a page with no server and no browser, so that Python can draw the chart of any link."""

import difflib
import logging
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import plotly.graph_objects as go
import streamlit as st

from rhawkes_core import InputError
from rhawkes_ui.controls import source
from rhawkes_ui.page.navigation import PAGES
from rhawkes_ui.page.shown import PLOT_ARGUMENTS, Shown
from rhawkes_ui.page.visit import Facts
from rhawkes_ui.paths import SITE
from rhawkes_ui.server.desks import DESK, Desk
from rhawkes_ui.server.files import File

_KEY, _FOUND = "replay", "replayed"
_STATE = (
    *("file", "reading", "model", "fitted", "held", "options", "causes", "known_delay"),
    *("forecast", "future", "zoom", "revealed", "narrow"),
)
_A_DAY = 86400


def begin() -> None:
    """For the start of a page. It does nothing outside a replay."""
    if _KEY in st.session_state:
        PLOT_ARGUMENTS.set(st.session_state[_KEY])


def hand_back(found: Shown) -> None:
    if _KEY in st.session_state:
        st.session_state[_FOUND] = found


def chart_at(link: str, state: Mapping[str, Any]) -> go.Figure:
    """The chart that is named after the link's "#", or else the first."""
    address = urlsplit(link)
    page, name = address.path.rpartition("/")[2] or "playground", address.fragment
    if page not in PAGES:
        raise InputError(f"There is no page “{page}”. A link begins with: {', '.join(PAGES)}.")
    if unknown := sorted(state.keys() - set(_STATE)):
        (near,) = difflib.get_close_matches(unknown[0], _STATE, 1, 0)
        raise InputError(f"plot has no argument `{unknown[0]}`. Did you mean `{near}`?")
    with _aside():
        found = _run(_app(page, dict(parse_qsl(address.query)), {**state, "chart": name}))
    keys = found.named()
    if key := keys.get(name or next(iter(keys), "")):
        return found.charts[key]
    if keys:
        raise InputError(f"This view has no chart “{name}”. It has: {', '.join(keys)}.")
    reasons = [_unescaped(text) for kind, text in found.parts if kind in ("error", "info")]
    raise InputError(" ".join(["This view has no chart.", *reasons]))


def _app(page: str, link: dict[str, str], state: Mapping[str, Any]) -> Any:
    from streamlit.testing.v1 import AppTest  # The server never needs it.

    app = AppTest.from_file(str(SITE / "app.py"), default_timeout=_A_DAY)
    app.switch_page(f"pages/{page}.py")
    app.session_state[_KEY] = state
    app.session_state["facts"] = Facts(bool(state.get("narrow")))
    if "file" in state:
        app.session_state[DESK] = Desk({source.UPLOAD: _file(Path(state["file"]))})
        link["data"] = source.UPLOAD
    elif source.is_own(link.get("data", "")):
        raise InputError('A link does not hold your data. Give their path, as file="events.csv".')
    link.pop("frame", None)
    app.query_params.update(link)
    return app


def _file(path: Path) -> File:
    try:
        return File(path.name, path.read_bytes())
    except OSError as error:
        raise InputError(f"“{path}” cannot be read: {error.strerror}. Check its path.") from None


def _run(app: Any) -> Shown:
    app.run()
    if app.exception:
        raise RuntimeError("\n".join([app.exception[0].message, *app.exception[0].stack_trace]))
    if names := ", ".join(app.session_state[_FOUND].ignored):
        raise InputError(f"These parts of the link are out of range or not known: {names}.")
    return app.session_state[_FOUND]


def _unescaped(markdown: str) -> str:
    return markdown.replace("\\", "").replace("\u2060", "")


@contextmanager
def _aside() -> Iterator[None]:
    """Streamlit makes the page the main module, and warns that there is no server."""
    if st.runtime.exists():
        raise InputError("A link cannot be plotted inside a running Streamlit app. Use a script.")
    main, quiet = sys.modules["__main__"], logging.root.manager.disable
    logging.disable(logging.WARNING)
    try:
        yield
    finally:
        sys.modules["__main__"] = main
        logging.disable(quiet)
