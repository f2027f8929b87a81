"""Saved models, of this release and of every earlier one."""

import io
from pathlib import Path

import numpy as np
import pytest
from cases import MODELS, name

import rhawkes_core as rh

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


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("{", "", "not a saved"),
        ('"version": 1', '"version": 2', "Upgrade"),
        ("Weibull", "eval", "unknown kind"),
        ('"shape"', '"form"', "damaged"),
        ("0.25", "-1", "must be positive"),
    ],
)
def test_a_damaged_model_names_the_cause(old, new, cause):
    with pytest.raises(rh.InputError, match=cause):
        rh.load_model(io.StringIO((SAVED / "v1_renewal.json").read_text().replace(old, new)))
