"""Saved models, of this release and of every earlier one."""

import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from cases import CLASSICAL, EVERY_KIND, MODELS, name

import rhawkes_core as rh
from rhawkes_core.space.backgrounds import EstimatedMap

SAVED = Path(__file__).parents[2] / "saved_models"


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_saved_models_load_again(model, tmp_path):
    rh.save_model(model, tmp_path / "model.json")
    assert rh.load_model(tmp_path / "model.json") == model


VERSION_1 = {
    "renewal": MODELS[8],
    "curve": rh.Hawkes(
        rh.Poisson(rh.Sinusoid(2, 1, 24, 0.5)), 0.4, rh.Histogram((1, 3), (0.7, 0.3))
    ),
    "streams": rh.MultiHawkes(
        [
            rh.Poisson(rh.Steps((5,), (1, 2))),
            rh.ShotNoise(rh.ExponentialTrend(1, -0.1), 3, rh.Gamma(2, 1), marked=True),
            rh.Poisson(rh.Smooth((1, 2, 3, 4), 24, True)),
        ],
        np.eye(3) / 2,
        [rh.PowerLaw(1, 2), [rh.Exponential(1)] * 3, rh.ExponentialMixture((0.5, 0.5), (1, 2))],
    ),
    "pareto": rh.MarkedHawkes(
        rh.Poisson(1), 0.5, rh.Exponential(1), rh.AffineImpact(1), rh.ParetoMarks(0.1, 1, 0.2)
    ),
    "magnitudes": rh.MarkedHawkes(
        rh.Poisson(rh.KernelSmoothed(2, 9)), 0.5, rh.Exponential(1), rh.ExponentialImpact(1)
    ),
    "nonlinear": rh.NonlinearHawkes(2, -1, rh.Exponential(1), "softplus"),
}


@pytest.mark.parametrize("kind", VERSION_1)
def test_format_version_1_still_opens(kind):
    assert rh.load_model(SAVED / f"v1_{kind}.json") == VERSION_1[kind]


VERSION_2 = {
    "etas": rh.MarkedHawkes(
        rh.Poisson(1),
        0.5,
        rh.Omori(0.9, 0.05, 400),
        rh.ExponentialImpact(1),
        rh.GutenbergRichter(1, 3, 8, step=0.1),
    ),
    "normaliser": rh.MarkedHawkes(
        rh.Poisson(1), 0.5, rh.Exponential(1), rh.AffineImpact(1), typical_mark=4, lowest_mark=3
    ),
    "log_normal": rh.Hawkes(rh.Renewal(rh.LogNormal(1, 0.5)), 0.5, rh.Exponential(1)),
    **{
        kind.replace(" ", "_"): EVERY_KIND[kind]
        for kind in ("rebound", "renewal trend", "causes", "marked streams")
    },
    "cascade": rh.Hawkes(rh.Poisson(0), 0.5, rh.Exponential(1)),
}


@pytest.mark.parametrize("kind", VERSION_2)
def test_format_version_2_still_opens(kind):
    model = rh.load_model(SAVED / f"v2_{kind}.json")
    assert model == VERSION_2[kind] == eval(repr(model), vars(rh).copy())


VERSION_3 = {kind: EVERY_KIND[kind] for kind in ("switching", "wandering", "changing_ratio")}
VERSION_3["space"] = rh.SpatialHawkes(CLASSICAL, rh.GaussianKernel(2), rh.Rectangle(0, 9, -1, 1))
VERSION_3["map"] = rh.SpatialHawkes(
    VERSION_2["etas"],
    rh.PowerLawKernel(1, 0.8, 0.9),
    EstimatedMap(((0, 0), (3, 4)), (1, 2), (1, 0.5), (12.5, 42.0)),
)


@pytest.mark.parametrize("kind", VERSION_3)
def test_format_version_3_still_opens(kind):
    assert rh.load_model(SAVED / f"v3_{kind}.json") == VERSION_3[kind]


def test_format_version_4_still_opens_and_is_what_is_written(tmp_path):
    model, released = EVERY_KIND["calendar"], SAVED / "v4_calendar.json"
    assert rh.load_model(released) == model == eval(repr(model), vars(rh).copy())
    rh.save_model(model, tmp_path / "model.json", "days")
    assert json.loads((tmp_path / "model.json").read_text()) == json.loads(released.read_text())


@pytest.mark.parametrize("path", sorted(SAVED.glob("*.json")), ids=lambda path: path.stem)
def test_an_older_model_is_saved_again_in_the_newest_version(path, tmp_path):
    rh.save_model(rh.load_model(path), tmp_path / "model.json")
    assert json.loads((tmp_path / "model.json").read_text())["version"] == 4
    assert rh.load_model(tmp_path / "model.json") == rh.load_model(path)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("{", "", "not a saved"),
        ('"version": 1', '"version": 5', "Upgrade"),
        ("Weibull", "eval", "unknown kind"),
        ('"shape"', '"form"', "damaged"),
        ("0.25", "-1", "must be positive"),
    ],
)
def test_a_damaged_model_names_the_cause(old, new, cause):
    with pytest.raises(rh.InputError, match=cause):
        rh.load_model(io.StringIO((SAVED / "v1_renewal.json").read_text().replace(old, new)))


NEW_LAW = """
from dataclasses import dataclass
from rhawkes_core.distributions.weibull import Weibull

@dataclass(frozen=True)
class Stretched(Weibull):
    label = "Stretched exponential"
"""


def test_a_distribution_in_a_new_file_loads_in_a_fresh_process(tmp_path):
    (tmp_path / "stretched.py").write_text(NEW_LAW)
    saved = tmp_path / "model.json"
    saved.write_text((SAVED / "v1_renewal.json").read_text().replace("Weibull", "Stretched"))
    code = (
        "import sys, rhawkes_core as rh; rh.distributions.__path__.append(sys.argv[1]);"
        "print(rh.load_model(sys.argv[2]).immigration.variant)"
    )
    found = subprocess.check_output([sys.executable, "-c", code, tmp_path, saved], text=True)
    assert found.strip() == "renewal-stretched"


@pytest.mark.parametrize("wrong", [None, 3, ["model.json"], b"{}", CLASSICAL])
def test_what_is_no_path_gets_a_message(wrong):
    with pytest.raises(rh.InputError, match="path"):
        rh.load_model(wrong)
    with pytest.raises(rh.InputError, match="path"):
        rh.save_model(CLASSICAL, wrong)


def test_format_version_4_holds_values_that_streams_share():
    ratios = rh.SharedRatios(0.6, 0.1, [[0, 1], [1, 0]])
    model = rh.MultiHawkes(rh.Poisson(2), ratios, rh.Exponential(1), shares=[3, 1], scatter=0.5)
    assert rh.load_model(SAVED / "v4_regions.json") == model == eval(repr(model), vars(rh).copy())
