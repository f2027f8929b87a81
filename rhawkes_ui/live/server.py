"""The socket that answers slider positions with frames, and the painter's own files.

This is imported before the server listens, so it must not import the core.
"""

import asyncio
import json
import time
from contextlib import suppress
from functools import partial
from urllib.parse import urlsplit

import streamlit as st
from starlette.routing import BaseRoute, Mount, WebSocketRoute
from starlette.staticfiles import StaticFiles
from starlette.websockets import WebSocket, WebSocketDisconnect

from rhawkes_ui.live.channel import CHANNELS
from rhawkes_ui.live.turns import Turns, pages_are_queueing
from rhawkes_ui.paths import ASSETS, LIVE_ROUTE

LONGEST_MESSAGE = 4096
_REFUSED = 1008
_SLOWEST_SECONDS = 0.5
_WORKERS = Turns(threads=2)
"""Frames mostly hold the GIL, so more threads would only slow down the pages."""


def routes() -> list[BaseRoute]:
    base = f"/{st.get_option('server.baseUrlPath').strip('/')}".rstrip("/")
    parts = [
        WebSocketRoute("/frames/{token}", _serve),
        Mount("", StaticFiles(directory=ASSETS / "live")),
    ]
    return [Mount(f"{base}/{folder}", routes=parts) for folder in (LIVE_ROUTE, "live")]


def _from_own_page(socket: WebSocket) -> bool:
    """A page cannot set either header on a socket. A proxy puts the page's host in the second."""
    hosts = [socket.headers.get(name) for name in ("host", "x-forwarded-host")]
    return urlsplit(socket.headers.get("origin", "")).netloc in filter(None, hosts)


async def _serve(socket: WebSocket) -> None:
    """Each message is answered before the next is read."""
    token = socket.path_params["token"]
    if _from_own_page(socket) and token in CHANNELS:
        owner = CHANNELS[token].owner = object()
        await socket.accept()
        with suppress(WebSocketDisconnect):
            while frame := await _answer(token, owner, await _positions(socket)):
                await socket.send_bytes(frame)
            await socket.close(_REFUSED)
    else:
        await socket.close(_REFUSED)


async def _positions(socket: WebSocket) -> dict[str, object] | None:
    message = await socket.receive()
    if message["type"] == "websocket.disconnect":
        raise WebSocketDisconnect
    text = message.get("text") or ""
    with suppress(ValueError, RecursionError):
        if len(text) <= LONGEST_MESSAGE and isinstance(found := json.loads(text), dict):
            return found
    return None


async def _answer(token: str, owner: object, positions: dict[str, object] | None) -> bytes | None:
    """The channel is looked up afresh, so that an idle socket cannot keep a session alive."""
    channel = CHANNELS.get(token)
    if positions is None or channel is None or channel.owner is not owner:
        return None
    # Frames would fill any time there is, so a drag that has had a picture gives way to pages.
    while pages_are_queueing() and time.monotonic() < channel.served + _SLOWEST_SECONDS:
        await asyncio.sleep(0.05)
    last_served, channel.served = channel.served, time.monotonic()
    return await asyncio.wrap_future(
        _WORKERS.submit(last_served, partial(channel.render, positions))
    )
