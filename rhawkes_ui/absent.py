"""Bounds the memory held for visitors whose connection has dropped, as when a laptop sleeps.

Streamlit keeps their sessions for `server.disconnectedSessionTTL`, whatever their size, and cannot
tell them from closed tabs. It has no public way to list them, so a browser test guards this one.
"""

import asyncio
import gc
import io
import logging
import sys
from collections.abc import Iterable, Mapping
from functools import cache
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from streamlit.runtime import Runtime

from rhawkes_ui.controls.source import has_own_data

MOST_BYTES = 1_000_000_000
MOST_VISITORS = 100
"""Below the 128 at which Streamlit itself drops the oldest, with or without an upload."""
SECONDS_BETWEEN_CHECKS = 5.0


class Holding(NamedTuple):
    """What a session held when it was weighed, after so many `runs` of its pages."""

    size: int
    has_own_data: bool
    runs: int = 0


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


def to_drop(holdings: Mapping[str, Holding]) -> list[str]:
    """Who must go for the rest to fit. `holdings` is in order of leaving."""
    staying = dict(holdings)
    # The largest go first, so that one huge file cannot cost a whole class its small ones.
    while sum(holding.size for holding in staying.values()) > MOST_BYTES:
        del staying[max(staying, key=lambda visitor: staying[visitor].size)]
    # Every reload leaves a session behind, and those with no data of their own lose least.
    while len(staying) > MOST_VISITORS:
        del staying[min(staying, key=lambda visitor: staying[visitor].has_own_data)]
    return [visitor for visitor in holdings if visitor not in staying]


def _absent(runtime: Runtime) -> dict[str, Any]:
    """Listing the sessions also makes Streamlit let go of the expired ones."""
    sessions = runtime._session_mgr.list_sessions()
    return {info.session.id: info for info in sessions if info.client is None}


async def _check(runtime: Runtime, holdings: dict[str, Holding]) -> None:
    """Bring `holdings` up to date, and close the sessions that do not fit."""
    absent = _absent(runtime)
    gone = [holdings.pop(visitor) for visitor in holdings.keys() - absent.keys()]
    for visitor, info in absent.items():
        if visitor not in holdings or holdings[visitor].runs != info.script_run_count:
            state = info.session.session_state.filtered_state
            size = await asyncio.to_thread(size_in_bytes, state.values())
            holdings[visitor] = Holding(size, has_own_data(state), info.script_run_count)
    for visitor in to_drop(holdings):
        if not runtime.is_active_session(visitor):
            runtime.close_session(visitor)
    if any(holding.has_own_data for holding in gone):
        gc.collect()  # A session's state has cycles, and an idle server would never free them.


async def _keep_checking(runtime: Runtime) -> None:
    holdings: dict[str, Holding] = {}
    while True:
        await asyncio.sleep(SECONDS_BETWEEN_CHECKS)
        try:
            await _check(runtime, holdings)
        except Exception:
            logging.getLogger(__name__).exception("Could not bound absent visitors' memory.")


@cache
def watch() -> object:
    """Start the checks, once, on the server's own thread: no other may touch its sessions."""
    if not Runtime.exists() or type(runtime := Runtime.instance()) is not Runtime:
        return None  # A page run by AppTest, which has no server.
    loop = runtime._get_async_objs().eventloop
    return asyncio.run_coroutine_threadsafe(_keep_checking(runtime), loop)
