"""From the command to a drawn Playground, with an empty numba cache and with a full one."""

import os
import statistics
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path

from playwright.sync_api import Browser

from benchmarks.measure import duration, table
from benchmarks.serving import APP, BARE, chromium, serve

_DRAWN = "document.querySelector('.js-plotly-plot .scatterlayer .trace') != null"


def _launch(browser: Browser, command: Sequence[object], cache: str) -> float:
    with browser.new_page() as page:
        start = time.perf_counter()
        with serve(command, env=os.environ | {"NUMBA_CACHE_DIR": cache}) as server:
            page.goto(server.url)
            page.wait_for_function(_DRAWN, timeout=60_000)
            return time.perf_counter() - start


def main() -> None:
    with tempfile.TemporaryDirectory() as cache, chromium() as browser:
        start = time.perf_counter()
        first = _launch(browser, APP, cache)
        while not any(Path(cache).rglob("complete")) and time.perf_counter() < start + 300:
            time.sleep(0.2)
        compiled = time.perf_counter() - start
        rounds = [[_launch(browser, command, cache) for command in (APP, BARE)] for _ in range(5)]
    later, bare = map(statistics.median, zip(*rounds, strict=True))
    header = ["First launch", "All compiled", "Later launches", "A bare Streamlit page"]
    table(header, [list(map(duration, (first, compiled, later, bare)))])
