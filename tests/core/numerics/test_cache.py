"""The cache of compiled code, each case in a fresh process."""

import os
import shutil
import subprocess
import sys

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
    theory, nowhere = checkout(tmp_path), os.path.join(os.devnull, "cache")
    code = f"import rhawkes_core.warm_up as w; print(w.is_done()); {CALL}"
    assert printed(code, nowhere, tmp_path) == ["True", "10", "0"]
    (theory / "callee.py").write_text(CALLEE.format(222))
    assert printed(code, nowhere, tmp_path) == ["True", "2220", "0"]


def test_numbas_own_interface_stands_in_only_if_its_internals_change(tmp_path):
    which = "from rhawkes_core.numerics.compiled import jit; print(jit.__module__)"
    assert printed(which, tmp_path) == ["rhawkes_core.numerics.numba_private"]
    theory = checkout(tmp_path)
    private = theory.parent / "numerics" / "numba_private.py"
    private.write_text(private.read_text().replace("numba.core.ccallback", "numba.core.moved"))
    for hits in "01":
        found = printed(f"{which}; {DENSITY}; {CALL}", tmp_path / "cache", tmp_path)
        assert found == ["rhawkes_core.numerics.numba_public", "0.5", "10", hits]


def test_paths_are_short_and_in_the_users_own_folder(tmp_path):
    home = {"HOME": str(tmp_path), "XDG_CACHE_HOME": str(tmp_path)}
    assert printed(DENSITY, "", **home) == ["0.5"]
    lengths = [len(str(path.relative_to(tmp_path))) for path in files(tmp_path)]
    assert lengths and max(lengths) < 60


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
