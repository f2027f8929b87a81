"""The socket's guards, on a server of the test's own."""

import gc
import json
import socket
import struct
import threading

import numpy as np
import pytest
import uvicorn
from apps import checked, open_page, words
from starlette.applications import Starlette
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync import client

import rhawkes_core as rh
from rhawkes_ui.live import stage
from rhawkes_ui.live.channel import CHANNELS, Channel
from rhawkes_ui.live.server import LONGEST_MESSAGE, routes

RATIO = "st-key-playground-branching_ratio"


@pytest.fixture(scope="module")
def connect():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        server = uvicorn.Server(uvicorn.Config(Starlette(routes=routes()), log_level="warning"))
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        host = f"127.0.0.1:{listener.getsockname()[1]}"
        yield lambda channel, origin=f"http://{host}": client.connect(
            f"ws://{host}/live/frames/{channel.token}", origin=origin, proxy=None
        )
        server.should_exit = True
        thread.join()


def header(frame):
    return json.loads(frame[4 : 4 + struct.unpack_from("<I", frame)[0]])


@pytest.fixture
def channel():
    return Channel(lambda positions: json.dumps(positions).encode())


def test_a_frame_says_what_the_page_would(connect):
    channel = open_page("playground").session_state["live channel"]
    with connect(channel) as link:
        link.send(json.dumps({RATIO: 0.8}))
        frame = header(link.recv())
    page = words(open_page("playground", branching_ratio=0.8))
    assert all(text in page for (text,) in frame["words"].values())


def test_only_positions_that_a_slider_has_are_taken():
    render = open_page("playground").session_state["live channel"].render
    for bad in (1.51, -1, float("nan"), "0.5", [0.5], None, 10**400):
        assert header(render({RATIO: bad})) is None
    for bad in ({"seed": 2}, {"st-key-playground-end": 999}, {"events": [1.0]}):
        assert header(render(bad)) is None
    assert header(render({RATIO: 1.5, "st-key-playground-end": 0}))["charts"]


@pytest.mark.parametrize("origin", ["http://elsewhere.invalid", "null", None])
def test_another_origin_is_refused(connect, channel, origin):
    with pytest.raises(InvalidStatus), connect(channel, origin):
        pass


@pytest.mark.parametrize(
    "message", ["[]", "{", "[" * 3000, '{"a": 1}' + " " * LONGEST_MESSAGE], ids=len
)
def test_a_malformed_or_long_message_ends_the_socket(connect, channel, message):
    with connect(channel) as link, pytest.raises(ConnectionClosed):
        link.send(message)
        link.recv()


def test_a_channel_serves_one_socket_and_ends_with_its_session(connect):
    channel = Channel(lambda _: b"frame")
    token = channel.token
    with connect(channel) as old, connect(channel) as new:
        new.send("{}")
        assert new.recv() == b"frame"
        with pytest.raises(ConnectionClosed):
            old.send("{}")
            old.recv()
        del channel
        gc.collect()
        assert token not in CHANNELS


def test_typed_events_have_their_likelihood_and_bad_ones_a_message():
    app = open_page("playground", view="draw", events="2 2.5 7 45")
    model = rh.Hawkes(rh.Poisson(0.5), 0.6, rh.Exponential(1))
    value = rh.log_likelihood(model, rh.Events(np.array([2, 2.5, 7]), 30))
    assert f"Events: 3. Log-likelihood: **−{-value:.2f}**" in words(app)
    for text in ("1 two", "-1", "inf", "1,5"):
        box = checked(app.text_input(key="playground.events").set_value(text).run())
        assert "event times" in box.error[0].value and box.text_input[0].value == text


def test_a_frame_that_is_too_slow_is_given_up(monkeypatch):
    render = (
        open_page("fit", data="coal", view="fit", immigration="bursts")
        .session_state["live channel"]
        .render
    )
    assert header(render({}))
    monkeypatch.setattr(stage, "_MOST_SECONDS", -1)
    assert header(render({})) is None
