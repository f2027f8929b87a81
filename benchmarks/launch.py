"""From the command to a drawn Playground, with an empty numba cache and with a full one."""

import os
import tempfile
import time
from pathlib import Path

from benchmarks.measure import duration, table
from benchmarks.serving import chromium, serve


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as cache, chromium() as browser:
        page = browser.new_page()
        for name in ("First launch", "Second launch"):
            start = time.perf_counter()
            with serve(env=os.environ | {"NUMBA_CACHE_DIR": cache}) as server:
                page.goto(server.url)
                page.locator(".js-plotly-plot .scatterlayer .trace").first.wait_for(timeout=60_000)
                rows.append([name, duration(time.perf_counter() - start)])
                if name == "First launch":
                    while (
                        not any(Path(cache).rglob("complete")) and time.perf_counter() < start + 300
                    ):
                        time.sleep(0.2)
                    rows.append(
                        ["All compiled, in the background", duration(time.perf_counter() - start)]
                    )
                page.goto("about:blank")
    table(["From the command to", "Time"], rows)
