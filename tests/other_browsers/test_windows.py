"""The Windows build of Python, under Wine, serves an upload to Chromium: `make smoke`.

The first run downloads that Python from conda-forge into build/windows, and compiles there.
"""

import os
import shutil
import subprocess
import sys

import pytest
from driving import ROOT, Visitor
from playwright.sync_api import expect

from benchmarks.serving import chromium, serve

HOME = ROOT / "build" / "windows"
PYTHON = HOME / "python"
PACKAGES = PYTHON / "Lib" / "site-packages"
WINE = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")} | {
    "WINEPREFIX": str(HOME / "wine"),
    "WINEDEBUG": "-all",
    # No dialogs. NumPy crashes on Wine's C runtime, so the one that comes with Python goes first.
    "WINEDLLOVERRIDES": "mscoree=;mshtml=;winedbg.exe=d;ucrtbase=n,b",
    "WINEPATH": f"Z:{PYTHON / 'Library' / 'bin'}".replace("/", "\\"),
}
COMPILING = 600_000


def run(*command):
    subprocess.run(command, env=WINE, cwd=ROOT, check=True)


def install(*what):
    pip = sys.executable, "-m", "pip", "-q", "install", "--upgrade", "--no-compile"
    run(*pip, "--target", PACKAGES, *what)


@pytest.fixture
def windows_python():
    if not (shutil.which("wine") and shutil.which("micromamba")):
        pytest.skip("install wine, wine64 and micromamba")
    if not (PYTHON / "python.exe").exists():
        source = "--platform", "win-64", "-c", "conda-forge"
        run("micromamba", "create", "-y", "-q", "-p", PYTHON, *source, "python=3.11")
    wheels = "--platform", "win_amd64", "--python-version", "3.11", "--only-binary=:all:"
    # pip reads the markers for Linux, so it would leave out the last two.
    install(*wheels, "-r", "requirements.txt", "colorama", "tzdata")
    install("--no-deps", ".")
    (PACKAGES / "pathlib.py").write_text("raise ImportError('an old backport')")
    try:
        run("wine", "winecfg", "-v", "win10")
        yield "wine", PYTHON / "python.exe"
    finally:
        subprocess.run(["wineserver", "-k"], env=WINE)  # All that runs in this prefix.


def test_an_upload_gets_its_answer(windows_python, tmp_path):
    command = [*windows_python, "-m", "rhawkes_ui.launcher"]
    # Python cannot start under Wine if one of its streams is a file, as pytest's are.
    streams = {"stdin": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with (
        serve(command, tmp_path, env=WINE, **streams) as server,
        chromium() as browser,
        Visitor(browser, server.url) as visitor,
    ):
        visitor.page.set_default_timeout(COMPILING)
        visitor.open("fit?data=old_faithful")
        visitor.upload(ROOT / "assets" / "data" / "coal.csv")
        visitor.sees("191 events")
        expect(visitor.main.locator(".st-key-headline")).to_be_visible()
        expect(visitor.main.get_by_role("button", name="Start again")).to_have_count(0)
