"""Starting the app on this machine, and opening it in Chromium."""

import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from playwright.sync_api import Browser, sync_playwright

ROOT = Path(__file__).parent.parent
APP = (sys.executable, "-m", "rhawkes_ui.launcher")
# It runs from the same folder, so it has the same server settings as the app.
BARE = (sys.executable, "-m", "streamlit", "run", str(ROOT / "benchmarks" / "bare_page.py"))


class Server(NamedTuple):
    url: str
    pid: int


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(url: str, process: subprocess.Popen[bytes]) -> None:
    for _ in range(1200):
        assert process.poll() is None, "the server stopped"
        with suppress(OSError), urllib.request.urlopen(f"{url}/_stcore/health"):
            break
        time.sleep(0.05)


@contextmanager
def serve(
    command: Sequence[Any] = APP,
    folder: Path = ROOT,
    base: str = "",
    headless: bool = True,
    **options: Any,
) -> Iterator[Server]:
    port = free_port()
    flags = ["--server.port", str(port), "--server.headless", str(headless)]
    process = subprocess.Popen([*command, *flags], cwd=folder, stdout=subprocess.DEVNULL, **options)
    url = f"http://localhost:{port}{base}"
    try:
        wait_for(url, process)
        yield Server(url, process.pid)
    finally:
        process.kill()
        process.wait()


def find_chromium() -> str | None:
    return shutil.which("chromium") or shutil.which("chromium-browser")


@contextmanager
def chromium(*flags: str) -> Iterator[Browser]:
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=find_chromium(), args=[*quiet, *flags])
