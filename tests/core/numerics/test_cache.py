"""The cache of compiled code, each case in a fresh process."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from driving import ROOT

from rhawkes_core.numerics.cache_folder import KEPT_VERSIONS

DENSITY = "print(round(float(rh.Exponential(2).density(0)), 9))"
CALLER = """
from rhawkes_core.numerics.compiled import compiled
from rhawkes_core.theory.callee import callee
from rhawkes_core.theory.constant import FACTOR

@compiled
def caller():
    return FACTOR * callee()
"""
CALLEE = """
from rhawkes_core.numerics.compiled import inlined

@inlined
def callee():
    return {}
"""
CALL = "from rhawkes_core.theory.caller import caller as f; print(f(), len(f.stats.cache_hits))"


def printed(code, cache, checkout=ROOT, **environment):
    environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)} | environment
    command = [sys.executable, "-B", "-c", f"import rhawkes_core as rh\n{code}"]
    return subprocess.check_output(command, cwd=checkout, env=environment, text=True).split()


def checkout(folder):
    """A copy of the core, with a compiled function that takes a callee and a constant from afar."""
    shutil.copytree(ROOT / "rhawkes_core", folder / "rhawkes_core")
    theory = folder / "rhawkes_core" / "theory"
    (theory / "caller.py").write_text(CALLER)
    (theory / "callee.py").write_text(CALLEE.format(1))
    (theory / "constant.py").write_text("FACTOR = 10")
    return theory


def files(folder):
    return [path for path in folder.rglob("*") if path.is_file()]


@pytest.mark.slow
def test_equal_sources_share_code_and_changed_ones_never_do(tmp_path):
    cache, first, second = tmp_path / "cache", tmp_path / "first", tmp_path / "second"
    checkout(first)
    theory = checkout(second)
    assert printed(CALL, cache, first) == ["10", "0"]
    assert printed(CALL, cache, second) == ["10", "1"]
    (theory / "callee.py").write_text(CALLEE.format(222))
    assert printed(CALL, cache, second) == ["2220", "0"]
    (theory / "constant.py").write_text("FACTOR = 100")
    assert printed(CALL, cache, second) == ["22200", "0"]


@pytest.mark.slow
def test_no_stale_code_where_the_cache_cannot_be_written(tmp_path):
    """Root can write anywhere, so the folder is one that cannot exist."""
    theory = checkout(tmp_path)
    nowhere = theory / "caller.py" / "cache"
    code = f"import rhawkes_core.warm_up as w; print(w.is_done()); {CALL}"
    assert printed(code, nowhere, tmp_path) == ["True", "10", "0"]
    (theory / "callee.py").write_text(CALLEE.format(222))
    assert printed(code, nowhere, tmp_path) == ["True", "2220", "0"]


def test_a_folder_that_denies_writing_is_tried_once(tmp_path):
    """As under a Windows access list, where the folder seems writable until it is tried."""
    code = """import os, sys, tempfile, types
from rhawkes_core.numerics.cache_folder import CACHE_FOLDER, cache_is_writable
tempfile._os = types.SimpleNamespace(**vars(os) | {"name": "nt"})
tries = []
def deny(event, given):
    if event == "open" and str(given[0]).startswith(str(CACHE_FOLDER)):
        tries.append(given)
        raise PermissionError
sys.addaudithook(deny)
print(cache_is_writable(), len(tries))"""
    assert printed(code, tmp_path) == ["False", "1"]


def test_the_folder_is_the_one_that_the_manual_names():
    code = "from rhawkes_core.numerics.cache_folder import CACHE_FOLDER as f; print(f.as_uri())"
    named = {"win32": "~/AppData/Local/rhawkes/Cache", "darwin": "~/Library/Caches/rhawkes"}
    folder = Path(named.get(sys.platform, "~/.cache/rhawkes")).expanduser()
    (found,) = printed(code, "", XDG_CACHE_HOME="")
    assert found.rpartition("/")[0] == folder.as_uri()


def test_paths_are_short(tmp_path):
    assert printed(DENSITY, tmp_path) == ["0.5"]
    lengths = [len(str(path.relative_to(tmp_path))) for path in files(tmp_path)]
    assert lengths and max(lengths) < 50


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no limit on a file's size to set")
def test_a_write_that_fails_midway_is_harmless_and_leaves_nothing(tmp_path):
    full_disk = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))"
    assert printed(f"{full_disk}\n{DENSITY}", tmp_path) == ["0.5"]
    assert files(tmp_path) == []


@pytest.mark.parametrize("afterwards", ["pass", "open(cache, 'w').close()"])
def test_the_folder_may_vanish_during_a_computation(tmp_path, afterwards):
    removal = f"import shutil; cache = {str(tmp_path)!r}; shutil.rmtree(cache); {afterwards}"
    code = f"{DENSITY}\n{removal}\nprint(float(rh.Exponential(2).survival(0)))"
    assert printed(code, tmp_path) == ["0.5", "1.0"]


def test_damaged_files_are_replaced(tmp_path):
    printed(DENSITY, tmp_path)
    for path in files(tmp_path):
        path.write_bytes(path.read_bytes()[:100])
    assert printed(DENSITY, tmp_path) == ["0.5"]
    assert min(path.stat().st_size for path in files(tmp_path)) > 100


def test_only_the_latest_versions_are_kept(tmp_path):
    old = [tmp_path / "rhawkes" / f"{age:016x}" for age in range(20)]
    other = tmp_path / "rhawkes" / "notes"
    for age, folder in enumerate([*old, other]):
        folder.mkdir(parents=True)
        os.utime(folder, (1000 - age, 1000 - age))
    printed(DENSITY, tmp_path)
    assert [folder for folder in old if folder.exists()] == old[: KEPT_VERSIONS - 1]
    assert other.exists()


def test_the_warm_up_takes_what_a_visitor_wants_first(tmp_path):
    code = """from rhawkes_core import warm_up as w
w._launch = lambda: None
w.is_done()
print(w.next_step(list(w.STEPS)), w.steps_done())
w.start(["bursts", "laws"])
print(w.next_step(list(w.STEPS)), w.next_step(["renewal", "laws"]), w.next_step(["renewal"]))"""
    assert printed(code, tmp_path) == ["simulators", "0", "bursts", "laws", "renewal"]
