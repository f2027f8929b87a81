"""Comparing, windows, saving, and the faults that users of other Hawkes packages report."""

import io
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from cases import BURSTY, CLASSICAL, MODELS, name

import rhawkes_core as rh
from rhawkes_core.catalogue import candidates
from rhawkes_core.inference.likelihood_ratio import likelihood_ratio
from rhawkes_core.progress import pulsing

SAVED = Path(__file__).parent.parent / "saved_models"


def fitted_ratio(times):
    return rh.fit(CLASSICAL, rh.read_events(times)).model.branching_ratio


def test_branching_ratio_survives_units_offsets_order_and_rounding():
    times = rh.simulate(CLASSICAL, 2000, seed=1).times
    expected = fitted_ratio(times)
    for changed in (
        times * 3600,
        times / 3600,
        times + 1.7e9,
        np.random.default_rng(0).permutation(times),
    ):
        assert fitted_ratio(changed) == pytest.approx(expected, abs=1e-5)
    assert fitted_ratio(np.round(times, 1)) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(
    ("times", "cause"),
    [([], "empty|no "), ([3.0], "one event"), ([1, 2], "not enough events"), ([5] * 9, "equal")],
)
def test_degenerate_samples_get_a_clear_message(times, cause):
    with pytest.raises(rh.InputError, match=cause):
        fitted_ratio(times)


def test_compare_finds_the_true_family_and_says_what_eta_depends_on():
    model = rh.Hawkes(rh.Renewal(rh.Weibull(0.4, 1)), 0.3, rh.Exponential(0.1))
    result = rh.compare(rh.simulate(model, 4000, seed=1))
    assert result.table.index[0] == "hawkes-weibull" and result.table["aic"].is_monotonic_increasing
    assert "no fault" in result.verdict and "depends on the model" in result.verdict
    assert (result.ratio_tests["p_value"] < 1e-6).sum() >= 8


def test_compare_admits_that_nothing_fits():
    events = rh.read_events(
        np.cumsum(np.tile([1.0, 3.0], 100) + np.random.default_rng(0).random(200))
    )
    assert "none of them fits" in rh.compare(events).verdict
    assert "not enough events" in rh.compare(rh.read_events([0, 1, 2.5])).verdict


@pytest.mark.parametrize("larger", ["renewal-weibull", "hawkes"])
def test_likelihood_ratio_tests_keep_their_level(larger):
    null, other, p_values = candidates()["poisson"], candidates()[larger], []
    for seed in range(200):
        events = rh.simulate(null.model, 400, seed=seed)
        fits = [rh.fit(each.model, events, fixed=each.fixed) for each in (null, other)]
        p_values.append(likelihood_ratio(*fits).p_value)
    assert 0.02 < np.mean(np.array(p_values) < 0.1) < 0.1 + 3 * (0.09 / 200) ** 0.5


def test_hourly_audusd_quartiles(outside_data):
    events = rh.read_events(outside_data / "real-data" / "audusd_one_day.csv", start=0, end=86400)
    table = rh.fit_windows(BURSTY, events, 3600)
    ratios = table.loc[table["parameter"] == "branching_ratio", "estimate"]
    np.testing.assert_allclose(ratios.quantile([0.25, 0.5, 0.75]), [0.515, 0.619, 0.685], atol=2e-3)


def test_an_empty_window_has_a_note_and_no_numbers():
    table = rh.fit_windows(
        CLASSICAL, rh.Events(rh.simulate(CLASSICAL, 100, seed=1).times, 200), 100
    )
    assert table["estimate"].notna().tolist() == [True] * 3 + [False] * 3
    assert "not enough events" in table["note"].iloc[-1]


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


def test_importing_leaves_the_slow_parts_of_scipy_for_later():
    code = "import sys, rhawkes_ui.preload as p; p.load(); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "rhawkes_core.inference.fit" in loaded
    assert not {"scipy.stats", "scipy.optimize", "scipy.interpolate"} & set(loaded)


def test_a_fit_that_reports_nothing_can_still_be_abandoned():
    events, shares = rh.simulate(CLASSICAL, 200, seed=1), []

    def impatient(share):
        shares.append(share)
        if len(shares) == 4:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), pulsing(impatient) as progress:
        progress(0.25)
        rh.fit(CLASSICAL, events)
    rh.fit(CLASSICAL, events)
    assert shares == [0.25] * 4


def test_profile_of_a_model_with_many_peaks_brackets_its_estimate():
    rate = rh.Sinusoid(1, 1, 3, 0)
    model = rh.Hawkes(rh.Poisson(rate), 0, rh.ExponentialMixture((0.5, 0.5), (0.1, 2)))
    times = 1.7e9 + 60 * np.sort(np.random.default_rng(0).uniform(0, 1, 60))
    fit = rh.fit(model, rh.Events(times, 1.7e9 + 60))
    estimate, lower, upper = rh.profile_intervals(fit, ["branching_ratio"]).iloc[0]
    assert lower < estimate < upper


def test_events_do_not_follow_later_changes_to_the_given_array():
    given = np.array([1.0, 2.0])
    view = given[:]
    view.flags.writeable = False  # As pandas hands out its columns.
    samples = rh.Events(given, 5), rh.Events(view, 5)
    given[0] = 3
    assert [events.times[0] for events in samples] == [1, 1]
