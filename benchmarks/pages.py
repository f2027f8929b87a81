"""From a slider's release to the repaint in Chromium, against a bare Streamlit page."""

import asyncio
import statistics

import psutil
from playwright.sync_api import Page

from benchmarks.clients import Client
from benchmarks.measure import duration, table
from benchmarks.serving import BARE, Server, chromium, serve

SLIDERS = {
    "playground": "Branching ratio",
    "simulators": "Branching ratio",
    "residuals": "Branching ratio",
    "theory": "Branching ratio",
    "estimation": "Branching ratio",
    "bursts": "Branching ratio",
    "streams": "A→B",
    "losses": "Threshold",
    "fit?view=fit": "Branching ratio",
}
MOVES = 24
# The repaint is the frame after the last change to any chart.
_WATCH = """() => {
    addEventListener('pointerup', () => window.released = performance.now(), true);
    new MutationObserver(changes => {
        if (changes.some(change => change.target.closest?.('.js-plotly-plot')))
            requestAnimationFrame(() => setTimeout(() => window.painted = performance.now()));
    }).observe(document.body, {subtree: true, childList: true, attributeFilter: ['d']});
}"""
_QUIET = """() => window.painted > window.released && performance.now() - window.painted > 400
    && document.querySelector('[data-testid=stApp]').dataset.testScriptState == 'notRunning'"""


def _move(page: Page, label: str, step: int) -> float:
    track = page.get_by_test_id("stSlider").filter(has_text=label).first.get_by_role("group").first
    box = track.bounding_box()
    assert box
    page.mouse.click(
        box["x"] + box["width"] * (0.46 - 0.13 * (step % 2) + 0.002 * step),
        box["y"] + box["height"] / 2,
    )
    page.wait_for_function(_QUIET, polling=100)
    return page.evaluate("window.painted - window.released") / 1e3


def _open(page: Page, url: str) -> None:
    page.goto(url)
    page.locator(".js-plotly-plot .main-svg").first.wait_for(timeout=60_000)
    page.wait_for_timeout(1500)
    page.evaluate(_WATCH)


async def _on_the_server(server: Server) -> tuple[float, float]:
    """The processor time of one move, and its round trip, which also waits on TCP."""
    client, process = Client(server.url), psutil.Process(server.pid)
    await client.open()
    before = sum(process.cpu_times()[:2])
    trips = [await client.rerun("Branching ratio η", 0.5 + k / 500) for k in range(100)]
    return (sum(process.cpu_times()[:2]) - before) / len(trips), statistics.median(trips)


def main() -> None:
    with serve() as app, serve(BARE) as yardstick:
        busy, trip = map(duration, asyncio.run(_on_the_server(app)))
        with chromium() as browser:
            targets = {"bare page": (yardstick.url, "Frequency")}
            targets |= {name: (f"{app.url}/{name}", label) for name, label in SLIDERS.items()}
            pages = {
                name: browser.new_page(viewport={"width": 1366, "height": 768}) for name in targets
            }
            for name, page in pages.items():
                _open(page, targets[name][0])
            # In turns, so that a slow spell of the machine falls on all pages alike.
            rounds = [
                [_move(pages[name], label, step) for name, (_, label) in targets.items()]
                for step in range(MOVES)
            ]
    times = dict(zip(targets, map(statistics.median, zip(*rounds[3:], strict=True)), strict=True))
    base = times["bare page"]
    home = times["playground"]
    rows = [[name, duration(t), f"{t / base:.2f}", f"{t / home:.2f}"] for name, t in times.items()]
    table(["Page", "Release to repaint", "Against the bare page", "Against the Playground"], rows)
    print(f"The Playground takes {busy} of the server's processor, and {trip} there and back.")
