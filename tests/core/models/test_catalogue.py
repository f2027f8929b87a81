"""The names that URLs use, and the candidates that the parts declare."""

import json
import subprocess
import sys

import rhawkes_core as rh
from rhawkes_core.models.catalogue import candidates, delays, immigrations

LAWS = {"exponential", "gamma", "weibull", "power-law", "exponential-mixture"}
CURVES = {"trend", "steps", "smooth", "periodic", "sinusoid"}


def test_released_names_stay():
    assert set(delays()) >= LAWS
    assert set(immigrations()) >= {
        *("poisson", "bursts", "bursts-marked"),
        *(f"renewal-{law}" for law in LAWS),
        *(f"poisson-{curve}" for curve in CURVES),
    }
    assert (rh.AffineImpact.slug, rh.ExponentialImpact.slug) == ("affine", "exponential")


def test_rewording_a_label_changes_no_name(monkeypatch):
    for kind in (rh.Weibull, rh.Renewal, rh.Poisson, rh.Steps):
        monkeypatch.setattr(kind, "label", "Reworded")
    assert rh.Renewal(rh.Weibull(1, 1)).variant == "renewal-weibull"
    assert rh.Poisson(rh.Steps((1,), (1, 2))).variant == "poisson-steps"


def test_a_candidate_names_only_candidates_and_builds_on_earlier_ones():
    names = list(candidates())
    for name, each in candidates().items():
        assert {*each.contains, *each.follows} <= set(names)
        assert set(each.builds_on) <= set(names[: names.index(name)])


NEW_LAWS = """
from dataclasses import dataclass, replace
from rhawkes_core.distributions.power_law import PowerLaw
from rhawkes_core.distributions.weibull import Weibull
from rhawkes_core.listings import Role
from rhawkes_core.parameters import described, parameter

@dataclass(frozen=True)
class Stretched(Weibull):
    label = "Stretched"
    as_delay = Role("hawkes-stretched", "stretched delay")
    as_gap = Role("hawkes-stretched-gaps", "stretched", contains_poisson=True)

@dataclass(frozen=True)
class Illegal(Weibull):
    shape: float = parameter(replace(described(Weibull)["shape"], default=-1))
    label = "A default that is not allowed"
    as_delay = Role("hawkes-illegal", "illegal")

@dataclass(frozen=True)
class Endless(PowerLaw):
    tail: float = parameter(replace(described(PowerLaw)["tail"], default=0.5))
    label = "A default with no mean"
    as_gap = Role("hawkes-endless", "endless")
"""
NEW_IMMIGRATION = """
from dataclasses import dataclass
from rhawkes_core.immigration.switching import Switching
from rhawkes_core.listings import Twins
from rhawkes_core.parameters import with_defaults

@dataclass(frozen=True)
class Blinking(Switching):
    label = "Blinking rate"

    @classmethod
    def twins(cls):
        return [Twins(with_defaults(cls), "blinking", "blinking rate")]
"""
COMPARE = """
import json, sys, rhawkes_core as rh
rh.distributions.__path__.append(sys.argv[1])
rh.immigration.__path__.append(sys.argv[2])
truth = rh.Hawkes(rh.Poisson(1), 0.5, rh.Weibull(4, 0.2))
found = rh.compare(rh.simulate(truth, 100, seed=1))
print(json.dumps([found.best, found.table["model"].to_dict()]))
"""


def test_a_law_and_an_immigration_in_new_files_join_the_comparison(tmp_path):
    """In a process of its own, since a class that has been defined is found ever after."""
    folders = {tmp_path / "laws": NEW_LAWS, tmp_path / "immigrations": NEW_IMMIGRATION}
    for folder, code in folders.items():
        folder.mkdir()
        (folder / "new.py").write_text(code)
    run = subprocess.run([sys.executable, "-c", COMPARE, *folders], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    best, labels = json.loads(run.stdout)
    assert best == "hawkes-stretched"
    assert labels["renewal-stretched"] == "Renewal (stretched)"
    assert labels["hawkes-stretched-gaps"] == "Renewal Hawkes (stretched)"
    assert labels["blinking"] == "Poisson (blinking rate)"
    assert labels["hawkes-blinking"] == "Hawkes (blinking rate)"
    assert not {"hawkes-illegal", "renewal-endless"} & labels.keys()
    assert "Illegal is left out" in run.stderr and "Endless is left out" in run.stderr
