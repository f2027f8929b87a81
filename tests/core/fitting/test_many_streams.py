from dataclasses import replace

import numpy as np
import pytest
from cases import DELAY, EVERY_KIND, assert_mean

import rhawkes_core as rh
from rhawkes_core.fitting import fit as fitting
from rhawkes_core.fitting.streams.search import row_searches
from rhawkes_core.forecasting.forecast import next_type_chances
from rhawkes_core.parameters import slots


def ring(count, delay=DELAY):
    ratios = 0.3 * np.eye(count) + 0.2 * np.roll(np.eye(count), 1, axis=0)
    return rh.MultiHawkes([rh.Poisson(0.5)] * count, ratios, [delay] * count)


@pytest.mark.parametrize(
    "delay", [DELAY, rh.Gamma(2, 0.3), rh.PowerLaw(1.5, 0.5), rh.Omori(1, 0.1, 9)]
)
def test_the_rows_add_up_to_the_likelihood_with_histories_and_sequences(delay):
    model = ring(3, delay)
    runs = [
        replace(rh.simulate(model, end, seed=end), start=start) for start, end in ((0, 9), (4, 20))
    ]
    data = rh.Sequences([runs[0], rh.Events([], 3, types=np.empty(0, int)), runs[1]])
    searches = row_searches(model, data, fixed=slots(model))
    values = [search.evaluate(delay)[0] for search in searches]
    assert sum(values) == pytest.approx(rh.log_likelihood(model, data), abs=1e-8)


@pytest.mark.parametrize("delay", [DELAY, rh.Gamma(2, 0.3)])
def test_the_short_cut_agrees_with_the_general_search(delay, monkeypatch):
    model = ring(3, delay)
    events = rh.simulate(model, 400, seed=1)
    monkeypatch.setattr(fitting, "MANY_PARAMETERS", 0)
    quick = rh.fit(model, events, fixed=["branching[0][2]"])
    effects = rh.cross_effects(quick)
    for module in ("fitting.fit", "fitting.blocks", "effects.cross_effects"):
        monkeypatch.setattr(f"rhawkes_core.{module}.has_rows", lambda _: False)
    slow = rh.fit(model, events, fixed=["branching[0][2]"])
    assert quick.log_likelihood == pytest.approx(slow.log_likelihood, abs=1e-3)
    assert quick.degrees_of_freedom == slow.degrees_of_freedom
    for path, row in slow._estimates.items():
        assert quick._estimates[path][:2] == pytest.approx(row[:2], rel=0.03, abs=1e-3), path
    np.testing.assert_allclose(effects["statistic"], rh.cross_effects(slow)["statistic"], atol=0.1)


@pytest.fixture(scope="module")
def ten():
    return rh.fit(ring(10), rh.simulate(ring(10), 1000, seed=1))


def test_the_real_effects_are_found_and_few_others(ten):
    effects, truth = rh.cross_effects(ten), ring(10).branching_matrix
    found = effects[effects["q_value"] <= 0.05]
    assert (truth[found["child"], found["parent"]] > 0).sum() == 10 >= len(found) - 2


def test_dropping_the_noise_brings_the_spectral_radius_closer():
    fits = [rh.fit(ring(10), rh.simulate(ring(10), 300, seed=seed)) for seed in range(8)]
    radii = np.array([[x.model.spectral_radius for x in (f, rh.keep_effects(f))] for f in fits])
    full, error = radii[:, 0].mean(), radii[:, 0].std(ddof=1) / np.sqrt(8)
    assert full > 0.5 + 4 * error and (radii[:, 1] < radii[:, 0]).all()
    assert abs(radii[:, 1].mean() - 0.5) < full - 0.5


def test_a_large_fit_forecasts_with_its_uncertainty(ten):
    with pytest.warns(UserWarning, match="normal approximation"):
        future = rh.forecast(ten.model, ten.events, 1050, 80, seed=1, uncertainty=ten)
    assert 400 < np.median(future.counts) < 600


def test_the_next_type_matches_simulated_futures():
    model, past = ring(3), rh.Events([8.0, 9.7, 9.9], 10, types=[0, 1, 1])
    drawn = rh.forecast(model, past, 25, 3000, seed=1).next_type
    assert_mean(drawn[:, None] == np.arange(3), next_type_chances(model, past))


def test_too_many_streams_are_refused_at_once():
    with pytest.raises(rh.InputError, match="the most is 200"):
        ring(500)


def test_marks_with_streams_are_recovered():
    model = EVERY_KIND["marked streams"]
    fit = rh.fit(model, rh.simulate(model, 1500, seed=1))
    for path, truth in {"impact.slope": 1, "branching[1][0]": 0.4, "marks.b": 1}.items():
        value, error = fit._estimates[path][:2]
        assert abs(value - truth) < 4 * error < 0.6 * truth
    assert rh.cross_effects(fit)["q_value"].max() < 0.001


def test_an_effect_near_zero_has_an_interval_as_short_as_its_error():
    truth = rh.MultiHawkes([rh.Poisson(0.3)] * 7, 0.3 * np.eye(7), [rh.Exponential(1)] * 7)
    table = rh.fit(truth, rh.simulate(truth, 500, seed=1)).table().filter(like="branching", axis=0)
    faint = table[(table["note"] == "rough interval") & (table["lower_95"] == 0)]
    assert (faint["estimate"] < 0.5 * faint["std_error"]).any()
    assert (faint["upper_95"] < 4 * faint["std_error"]).all()
