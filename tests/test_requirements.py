import re

import pytest
from driving import ROOT
from packaging.requirements import Requirement


def allows(name, version, platform="linux", machine="x86_64"):
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    environment = {"sys_platform": platform, "platform_machine": machine}
    (requirement,) = [
        each
        for each in (Requirement(line) for line in lines if line.startswith(name))
        if each.marker is None or each.marker.evaluate(environment)
    ]
    return version in requirement.specifier


def test_intel_macs_get_the_last_numba_that_has_a_wheel_for_them():
    assert allows("numba", "0.62.1", "darwin", "x86_64")
    assert not allows("numba", "0.68", "darwin", "x86_64")


@pytest.mark.parametrize("system", [("darwin", "arm64"), ("linux", "x86_64"), ("win32", "AMD64")])
def test_other_systems_keep_the_higher_floor(system):
    assert allows("numba", "0.68", *system) and not allows("numba", "0.62.1", *system)


def test_openpyxl_is_one_that_keeps_durations():
    assert allows("openpyxl", "3.1.3") and not allows("openpyxl", "3.1.2")


@pytest.mark.parametrize("script", [".ci/run", ".github/workflows/tests.yml", "Makefile"])
def test_every_script_runs_the_readmes_test_command(script):
    (command,) = re.findall(r"^python -m pytest .*", (ROOT / "README.md").read_text("utf-8"), re.M)
    assert f"{command}\n" in (ROOT / script).read_text("utf-8")
