"""Just enough WebDriver for the Firefox and the WebKit that Debian ships.

Playwright drives only its own builds of them, and Debian has no geckodriver.
"""

import json
import os
import signal
import socket
import subprocess
import time
import urllib.request
from contextlib import contextmanager

PATIENCE = 60
ELEMENT = "element-6066-11e4-a52e-4f735466cecf"


def until(attempt):
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            if found := attempt():
                return found
        except ConnectionError:
            pass
        assert time.monotonic() < deadline, "it never came"
        time.sleep(0.1)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def running(*command):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen(command, process_group=0, **quiet)
    try:
        yield
    finally:
        os.killpg(process.pid, signal.SIGTERM)
        process.wait()


@contextmanager
def firefox(folder):
    """Yields a function that sends a command by Marionette, Firefox's own form of WebDriver."""
    port = free_port()
    (folder / "user.js").write_text(f'user_pref("marionette.port", {port});')
    with (
        running("firefox-esr", "--headless", "--marionette", "--profile", folder),
        until(lambda: socket.create_connection(("127.0.0.1", port))) as link,
        link.makefile("rb") as answers,
    ):

        def receive():
            return json.loads(answers.read(int(b"".join(iter(lambda: answers.read(1), b":")))))

        def send(command, **given):
            message = json.dumps([0, 1, f"WebDriver:{command}", given])
            link.sendall(f"{len(message)}:{message}".encode())
            *_, error, result = receive()
            assert not error, error
            return result.get("value") if isinstance(result, dict) else result

        receive()
        send("NewSession")
        yield send


_PATHS = {
    "Navigate": "url",
    "ExecuteScript": "execute/sync",
    "PerformActions": "actions",
    "ElementSendKeys": "element/{id}/value",
    "SetWindowRect": "window/rect",
}


@contextmanager
def webkit(_folder):
    """Yields a function that takes the same commands."""
    port = free_port()
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def post(path, given):
        address = f"http://127.0.0.1:{port}/session{path}"
        with opener.open(address, json.dumps(given).encode()) as answer:
            return json.load(answer)["value"]

    with running(
        "xvfb-run", "-a", "-s", "-screen 0 1400x900x24", "WebKitWebDriver", f"--port={port}"
    ):
        until(lambda: socket.create_connection(("127.0.0.1", port))).close()
        session = post("", {"capabilities": {}})["sessionId"]
        yield lambda command, **given: post(f"/{session}/{_PATHS[command].format(**given)}", given)
