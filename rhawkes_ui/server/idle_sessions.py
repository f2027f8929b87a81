"""Bounds the memory and open files held for disconnected visitors, as when a laptop sleeps.

Streamlit keeps their sessions for `server.disconnectedSessionTTL`, whatever their size, and cannot
tell them from closed tabs. It has no public way to list them. A browser test guards this one, and
if a release drops it, only Streamlit's own limits on time and number remain.
"""

import asyncio
import gc
import io
import logging
import sys
import time
from collections.abc import Iterable, Mapping
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from rhawkes_ui.server.desks import DESK, clear_abandoned
from rhawkes_ui.server.limits import limits

MOST_VISITORS = 100
"""Below the 128 at which Streamlit itself drops the oldest, with or without an upload."""
SECONDS_BETWEEN_CHECKS = 1.0
SECONDS_TO_RELOAD = 20.0
"""For so long, even files that are over the bound wait for their visitor."""
_FILES_IF_CONNECTED, _FILES_IF_DISCONNECTED = 5, 3
"""The event loop of a session, and the two sockets of a visitor who is dragging a slider."""


class Holding(NamedTuple):
    """What a session held when it was weighed, after so many `runs` of its pages.

    desk: the identity of the visitor's desk. since: when it was weighed.
    """

    size: int
    has_own_data: bool
    runs: int = 0
    desk: int = 0
    since: float = 0.0


def size_in_bytes(values: Iterable[object]) -> int:
    """Of these values and all that they refer to, with anything shared counted once."""
    waiting, seen, total = list(values), {}, 0
    while waiting:
        value = waiting.pop()
        if id(value) in seen or isinstance(value, type | ModuleType | FunctionType):
            continue
        seen[id(value)] = value
        if isinstance(value, io.BytesIO):  # An upload, which shares its bytes with the File.
            waiting.append(value.getvalue())
            continue
        total += sys.getsizeof(value)
        if isinstance(value, np.ndarray) and value.base is not None:
            waiting.append(value.base)
        elif not isinstance(value, pd.DataFrame | pd.Series):  # These report their whole size.
            waiting.extend(gc.get_referents(value))
    return total


def most_disconnected(file_limit: int, connected: int) -> int:
    """Half of the files are kept for the server itself, and for visitors who are arriving."""
    spare = file_limit // 2 - _FILES_IF_CONNECTED * connected
    return min(max(spare // _FILES_IF_DISCONNECTED, 0), MOST_VISITORS)


def to_drop(holdings: Mapping[str, Holding], most: int = MOST_VISITORS) -> list[str]:
    """Who must go for the rest to fit. `holdings` is in order of leaving."""
    staying = dict(holdings)
    # The largest go first, so that one huge file cannot cost a whole class its small ones.
    while sum(holding.size for holding in staying.values()) > limits().disconnected_bytes:
        del staying[max(staying, key=lambda visitor: staying[visitor].size)]
    # Every reload leaves a session behind, and those with no data of their own lose least.
    while len(staying) > most:
        del staying[min(staying, key=lambda visitor: staying[visitor].has_own_data)]
    return [visitor for visitor in holdings if visitor not in staying]


def superseded(holdings: Mapping[str, Holding]) -> list[str]:
    """A desk needs only the session that left it last, which alone knows its present size."""
    last = {each.desk: session for session, each in holdings.items() if each.has_own_data}
    order = list(holdings).index
    return [x for x, each in holdings.items() if order(x) < order(last.get(each.desk, x))]


async def _check(runtime: Any, holdings: dict[str, Holding], file_limit: int) -> None:
    """Bring `holdings` up to date, and close the sessions that do not fit."""
    # Listing the sessions also makes Streamlit let go of the expired ones.
    sessions = runtime._session_mgr.list_sessions()
    disconnected = {info.session.id: info for info in sessions if info.client is None}
    gone = [holdings.pop(visitor) for visitor in holdings.keys() - disconnected.keys()]
    for visitor, info in disconnected.items():
        if visitor not in holdings or holdings[visitor].runs != info.script_run_count:
            state = info.session.session_state.filtered_state
            size = await asyncio.to_thread(size_in_bytes, state.values())
            desk, runs = state.get(DESK), info.script_run_count
            holdings.pop(visitor, None)
            has_files = bool(desk and desk.files)
            holdings[visitor] = Holding(size, has_files, runs, id(desk), time.monotonic())
    spare, recently = superseded(holdings), time.monotonic() - SECONDS_TO_RELOAD
    settled = {
        visitor: each
        for visitor, each in holdings.items()
        if visitor not in spare and not (each.has_own_data and each.since > recently)
    }
    most = most_disconnected(file_limit, len(sessions) - len(disconnected))
    for visitor in [*spare, *to_drop(settled, most)]:
        if not runtime.is_active_session(visitor):
            runtime.close_session(visitor)
    clear_abandoned({info.session.id for info in runtime._session_mgr.list_sessions()})
    if any(holding.has_own_data for holding in gone):
        gc.collect()  # A session's state has cycles, and an idle server would never free them.


async def keep_checking(file_limit: int) -> None:
    """On the server's own thread, since no other may touch its sessions."""
    holdings: dict[str, Holding] = {}
    log = logging.getLogger(__name__)
    while True:
        await asyncio.sleep(SECONDS_BETWEEN_CHECKS)
        try:
            from streamlit.runtime import Runtime

            await _check(Runtime.instance(), holdings, file_limit)
        except (ImportError, AttributeError):
            log.warning("With this Streamlit, only its own limits apply to disconnected visitors.")
            return
        except Exception:
            log.exception("Could not bound disconnected visitors' memory.")
