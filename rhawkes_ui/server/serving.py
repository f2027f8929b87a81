"""What the server does as it starts, however it was launched.

This is imported before the server listens, so it must not import the core.
"""

import asyncio
import importlib
import sys
import threading
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

import streamlit as st

from rhawkes_ui.server import preload

_WANTED_FILES = (65_536, 10_240, 4096)
"""macOS refuses a limit above its own ceiling, although it reports that there is none."""
_FIRST_PAGE_SECONDS = 3
"""For so long after a launch, the first visitor has the processor."""


def raise_file_limit() -> int:
    """Each visitor holds a few open files, and macOS starts with 256. Returns the new limit."""
    if sys.platform == "win32":
        return _WANTED_FILES[0]
    import resource

    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    for wanted in _WANTED_FILES:
        wanted = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        if soft == resource.RLIM_INFINITY or soft >= wanted:
            return wanted
        with suppress(OSError, ValueError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
            return wanted
    return soft


def _own_address() -> str:
    host = st.get_option("server.address")
    host = "localhost" if host in (None, "", "0.0.0.0", "::") else host
    host = f"[{host}]" if ":" in host else host
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    base = st.get_option("server.baseUrlPath").strip("/")
    return f"{scheme}://{host}:{st.get_option('server.port')}/{base}"


async def _in_the_background(file_limit: int) -> None:
    await asyncio.to_thread(preload.load)
    importlib.import_module("rhawkes_ui.server.uploads").enforce()
    queue = importlib.import_module("rhawkes_ui.server.comparisons").QUEUE
    asyncio.get_running_loop().call_later(_FIRST_PAGE_SECONDS, queue.start)
    await importlib.import_module("rhawkes_ui.server.idle_sessions").keep_checking(file_limit)


@asynccontextmanager
async def lifespan(_app: object) -> AsyncIterator[None]:
    watching = asyncio.create_task(_in_the_background(raise_file_limit()))
    if not st.get_option("server.headless"):  # Streamlit opens no browser for an `st.App`.
        threading.Thread(target=webbrowser.open, args=(_own_address(),), daemon=True).start()
    yield
    watching.cancel()
    if comparisons := sys.modules.get("rhawkes_ui.server.comparisons"):
        comparisons.QUEUE.close()
