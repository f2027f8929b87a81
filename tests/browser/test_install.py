"""The installed command, from a wheel and from a git URL, run far from the checkout."""

import os
import subprocess
import sys
import zipfile
from contextlib import suppress

import psutil
import pytest
from driving import ROOT, Visitor, in_turn

from benchmarks.live import grab
from benchmarks.serving import serve


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", "-q", *map(str, arguments)], check=True)


@pytest.mark.parametrize("source", in_turn(["wheel", "git"], 2))
def test_installed_command_opens_the_app(browser, tmp_path, source):
    target = tmp_path / "installed"
    if source == "wheel":
        pip("wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
        (package,) = tmp_path.glob("*.whl")
        tops = {name.split("/")[0] for name in zipfile.ZipFile(package).namelist()}
        assert {top for top in tops if "dist-info" not in top} == {"rhawkes_core", "rhawkes_ui"}
    else:
        package = f"git+{ROOT.as_uri()}"
    pip("install", "--no-deps", "--no-compile", "--target", target, package)
    environment = os.environ | {"PYTHONPATH": str(target), "PYTHONDONTWRITEBYTECODE": ""}
    with (
        serve([target / "bin" / "rhawkes"], tmp_path, env=environment) as server,
        Visitor(browser, server.url) as visitor,
    ):
        visitor.open("fit?data=old_faithful&view=fit&delay=exponential")
        visitor.sees("Log-likelihood")
        x, y, length = grab(visitor.page, "Branching ratio")
        visitor.page.mouse.move(x + 0.1 * length, y)
        visitor.page.wait_for_function("document.body.dataset.liveFrames > 0")
        for child in psutil.Process(server.pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                child.terminate()  # Or a warm-up might compile on for a minute.
    assert list(target.glob("rhawkes_core/**/*.pyc")), "the installed copy must be the one that ran"
