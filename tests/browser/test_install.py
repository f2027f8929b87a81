"""The installed command, from a wheel and from a git URL, run far from the checkout."""

import os
import signal
import subprocess
import sys
import zipfile

import pytest
from driving import ROOT, Visitor

from benchmarks.serving import serve


def pip(*arguments):
    subprocess.run([sys.executable, "-m", "pip", "-q", *map(str, arguments)], check=True)


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_command_opens_the_app(browser, tmp_path, source):
    target = tmp_path / "installed"
    if source == "wheel":
        pip("wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
        (package,) = tmp_path.glob("*.whl")
        tops = {name.split("/")[0] for name in zipfile.ZipFile(package).namelist()}
        assert {top for top in tops if "dist-info" not in top} == {"rhawkes_core", "rhawkes_ui"}
    else:
        package = f"git+{ROOT.as_uri()}"
    pip("install", "--no-deps", "--target", target, package)
    environment = os.environ | {"PYTHONPATH": str(target)}
    with (
        serve([target / "bin" / "rhawkes"], tmp_path, env=environment, process_group=0) as server,
        Visitor(browser, server.url) as visitor,
    ):
        visitor.open("fit?data=old_faithful")
        visitor.sees("Log-likelihood")
        os.killpg(server.pid, signal.SIGKILL)  # Or its warm-up would compile on for a minute.
    assert list(target.rglob("*.nbi")), "the installed copy must be the one that ran"


def test_it_runs_where_no_cache_can_be_written():
    """Root can write anywhere, so numba is told to use only a folder that cannot exist."""
    settings = {"NUMBA_CACHE_DIR": os.path.join(os.devnull, "cache")}
    settings["NUMBA_CACHE_LOCATOR_CLASSES"] = "UserProvidedCacheLocator"
    code = "import rhawkes_core.warm_up as w; print(w.is_done(), w.rh.Exponential(2).density(0))"
    printed = subprocess.check_output(
        [sys.executable, "-c", code], cwd=ROOT, env=os.environ | settings
    )
    assert printed.split() == [b"True", b"0.5"]
