"""A drag, a tap, an upload and a room, in Firefox and in WebKit: `make smoke`."""

import asyncio
import shutil

import pytest
from driving import ROOT
from other_browsers.drivers import ELEMENT, firefox, until, webkit

from benchmarks.clients import Client
from benchmarks.serving import serve

BROWSERS = {"firefox-esr": firefox, "WebKitWebDriver": webkit}
_CENTRE = """const part = [...document.querySelectorAll(arguments[0])]
    .find((each) => each.textContent.includes(arguments[1]));
const box = part?.getBoundingClientRect();
return box?.width && [box.x + box.width / 2, box.y + box.height / 2].map(Math.round);"""


class Tab:
    def __init__(self, send, url):
        self.send, self.url = send, url

    def run(self, script, *given):
        return self.send("ExecuteScript", script=script, args=list(given))

    def wait_for(self, condition):
        return until(lambda: self.run(f"return {condition}"))

    def open(self, path):
        self.send("Navigate", url=f"{self.url}/{path}")
        self.wait_for("document.body.dataset.liveFrames")
        self.wait_for("!!document.querySelector('[data-test-script-state=notRunning]')")

    def sees(self, text):
        self.wait_for(f"document.body.textContent.includes({text!r})")

    def centre(self, selector, text=""):
        return until(lambda: self.run(_CENTRE, selector, text))

    def mouse(self, *steps):
        """Each step is a point to move to, "Down" or "Up"."""
        actions = [
            {"type": f"pointer{step}", "button": 0}
            if isinstance(step, str)
            else {"type": "pointerMove", "x": step[0], "y": step[1], "duration": 50}
            for step in steps
        ]
        self.send("PerformActions", actions=[{"type": "pointer", "id": "m", "actions": actions}])

    def click(self, selector, text=""):
        self.mouse(self.centre(selector, text), "Down", "Up")


@pytest.fixture(scope="module")
def server():
    with serve() as running:
        yield running.url


@pytest.fixture(scope="module", params=BROWSERS)
def tab(request, server, tmp_path_factory):
    if not shutil.which(request.param):
        pytest.skip("install firefox-esr, webkit2gtk-driver, xvfb and xauth")
    with BROWSERS[request.param](tmp_path_factory.mktemp("profile")) as send:
        send("SetWindowRect", width=1366, height=850)
        yield Tab(send, server)


def test_a_drag(tab):
    tab.open("")
    tab.centre(".cartesianlayer")
    x, y = tab.centre(".st-key-playground-branching_ratio [data-rac]:has(> div > input)")
    tab.mouse((x, y), "Down", (x + 10, y), (x + 25, y))
    tab.wait_for("document.body.dataset.liveFrames > 0")
    tab.mouse("Up")
    tab.wait_for("location.search.includes('branching_ratio')")


def test_a_tap(tab):
    tab.open("?view=draw")
    tab.click(".nsewdrag")
    tab.sees("Events: 1.")


def test_an_upload(tab):
    tab.open("fit?data=old_faithful")
    field = tab.wait_for("document.querySelector('main input[type=file]')")
    tab.send("ElementSendKeys", id=field[ELEMENT], text=str(ROOT / "assets" / "data" / "coal.csv"))
    tab.sees("191 events")


def test_a_room(tab):
    async def vote():
        student = Client(tab.url, "join", f"room={code}")
        await student.open()
        await student.press("Exactly 50")
        await student.socket.close()

    tab.open("classroom")
    tab.click("button", "Open a room")
    code = tab.wait_for("document.querySelector('h1')?.textContent")
    tab.open("classroom?view=questions")  # Only the cookie knows that the room is ours.
    tab.sees("0 of 0 have answered")
    asyncio.run(vote())
    tab.sees("1 of 1 have answered")
