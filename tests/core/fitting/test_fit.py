import numpy as np
import pytest
from cases import BURSTY, CLASSICAL, MODELS, assert_mean, japan, name
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.fitting import search
from rhawkes_core.parameters import slots, stretched


def test_japan_matches_the_converged_fit(outside_data):
    start = rh.Hawkes(rh.Renewal(rh.Weibull(1, 150)), 0.5, rh.Exponential(1))
    fit = rh.fit(start, japan(outside_data))
    assert fit.log_likelihood == pytest.approx(-2252.4224, abs=1e-4)
    np.testing.assert_allclose(fit.table()["estimate"], [0.3141, 22.22, 0.5121, 1287.5], rtol=3e-4)
    np.testing.assert_allclose(fit.table()["std_error"], [0.0190, 5.47, 0.0466, 378], rtol=3e-3)
    p_values = rh.diagnose(fit.model, fit.events)["p_value"]
    assert p_values["Kolmogorov–Smirnov"] == pytest.approx(0.928, abs=0.01)
    assert p_values["Ljung–Box"] == pytest.approx(0.217, abs=0.001)
    assert rh.fit(CLASSICAL, fit.events).log_likelihood == pytest.approx(-2283.77, abs=0.01)


def test_poisson_fit_is_the_closed_form():
    model = rh.Hawkes(rh.Poisson(3), 0, rh.Exponential(1))
    events = rh.simulate(model, 50, seed=1)
    fit, count = rh.fit(model, events, fixed=["branching_ratio"]), len(events)
    row = fit.table().loc["immigration.rate"]
    assert row["estimate"] == pytest.approx(count / 50)
    assert row["std_error"] == pytest.approx(count**0.5 / 50, rel=1e-4)
    assert fit.aic == pytest.approx(2 - 2 * (count * np.log(count / 50) - count))
    assert fit.bic - fit.aic == pytest.approx(np.log(count) - 2)


def test_renewal_fit_matches_scipy():
    gaps = stats.weibull_min.rvs(2.5, scale=3, size=300, random_state=1)
    model = rh.Hawkes(rh.Renewal(rh.Weibull(1, 1)), 0, rh.Exponential(1))
    fit = rh.fit(model, rh.read_events(np.cumsum(np.append(0, gaps))), fixed="branching_ratio")
    shape, _, scale = stats.weibull_min.fit(gaps, floc=0)
    np.testing.assert_allclose(fit.table()["estimate"][:2], [shape, scale], rtol=1e-4)


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS, ids=name)
def test_every_family_is_recovered_from_a_wrong_start(model):
    events = rh.simulate(model, 500, seed=8)
    fit = rh.fit(model.initial_guess(events, 3.0), events)
    gain = fit.log_likelihood - rh.log_likelihood(model, events)
    assert fit.converged
    assert 0 <= 2 * gain < stats.chi2.isf(1e-3, fit.degrees_of_freedom)
    assert fit.log_likelihood == pytest.approx(rh.log_likelihood(fit.model, events))
    assert not fit.table().isna().any().any()


@pytest.mark.slow
def test_intervals_cover_at_their_level():
    truth = np.array([slot.value for slot in slots(CLASSICAL).values()])
    tables = [rh.fit(CLASSICAL, rh.simulate(CLASSICAL, 600, seed=s)).table() for s in range(200)]
    assert_mean([(t["lower_95"] < truth) & (truth < t["upper_95"]) for t in tables], 0.95)


@pytest.mark.parametrize("factor", [3600, 1 / 3600, 1e9])
def test_estimates_do_not_depend_on_the_unit(factor):
    events = rh.simulate(BURSTY, 400, seed=1)
    scaled = rh.fit(BURSTY, rh.Events(events.times * factor, events.end * factor)).model
    found, expected = slots(stretched(scaled, 1 / factor)), slots(rh.fit(BURSTY, events).model)
    for path, slot in expected.items():
        assert found[path].value == pytest.approx(slot.value, rel=1e-4)


def test_staged_search_finds_the_same_peak(monkeypatch):
    events = rh.simulate(BURSTY, 3000, seed=1)
    whole = rh.fit(BURSTY, events)
    monkeypatch.setattr(search, "EXPLORED_EVENTS", 400)
    assert rh.fit(BURSTY, events).log_likelihood == pytest.approx(whole.log_likelihood, abs=1e-5)


def test_fixed_parameters_stay_and_cost_no_freedom():
    events = rh.simulate(BURSTY, 300, seed=1)
    fit = rh.fit(BURSTY, events, fixed=["shape", "delay"])
    assert (fit.model.immigration.gap.shape, fit.model.delay) == (0.5, BURSTY.delay)
    assert fit.degrees_of_freedom == 2
    assert rh.fit(BURSTY, events, fixed=list(slots(BURSTY))).model == BURSTY
    with pytest.raises(rh.InputError, match="not a parameter"):
        rh.fit(BURSTY, events, fixed=["colour"])
    with pytest.raises(rh.InputError, match="several parameters"):
        rh.fit(rh.Hawkes(BURSTY.immigration, 0.5, rh.Gamma(1, 1)), events, fixed=["shape"])


def test_trouble_is_a_warning_in_words():
    regular = rh.fit(CLASSICAL, rh.Events(np.arange(1.0, 200), 200))
    assert regular.model.branching_ratio == 0 and "boundary" in regular.warnings[0]
    assert not regular.table().isna().any().any()
    growing = rh.simulate(rh.Hawkes(rh.Poisson(1), 1.3, rh.Exponential(1)), 15, seed=1)
    assert any("explodes" in warning for warning in rh.fit(CLASSICAL, growing).warnings)
    light = rh.simulate(rh.Hawkes(rh.Poisson(1), 0.5, rh.Gamma(2, 0.1)), 500, seed=1)
    heavy = rh.fit(rh.Hawkes(rh.Poisson(1), 0.5, rh.PowerLaw(1, 1)), light)
    assert any("do not determine" in warning for warning in heavy.warnings)


@pytest.mark.parametrize("count", [0, 1, 2])
def test_too_few_events_get_a_message(count):
    with pytest.raises(rh.InputError, match="not enough events"):
        rh.fit(CLASSICAL, rh.Events(np.arange(1.0, count + 1), 5))


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_twenty_events_get_a_result_and_a_warning(model):
    fit = rh.fit(model, rh.Events(np.sort(np.random.default_rng(1).random(20)), 1))
    assert "only 20 events" in " ".join(fit.warnings) and not fit.table().isna().any().any()


def test_a_higher_peak_made_of_split_ties_is_reported_and_can_be_reached():
    times = rh.simulate(CLASSICAL, 300, seed=1).times
    events = rh.Events(np.sort(np.append(times, times[::20] + 1e-9)), 300)
    fit = rh.fit(CLASSICAL, events)
    assert fit.model.delay.mean > 0.01 and "ties that were split" in fit.warnings[-1]
    echo = rh.fit(rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1e-9)), events)
    assert echo.log_likelihood > fit.log_likelihood and not echo.warnings


def test_without_restarts_a_fit_climbs_the_nearest_peak_and_stays_on_it():
    two_scales = rh.Hawkes(rh.Poisson(0.2), 0.75, rh.ExponentialMixture((0.12, 0.88), (0.01, 8)))
    events = rh.simulate(two_scales, 600, seed=3)
    quick, slow = (
        rh.fit(rh.Hawkes(rh.Poisson(0.4), 0.3, rh.Exponential(mean)), events, restarts=False)
        for mean in (0.005, 10)
    )
    assert quick.model.delay.mean < 0.05 and slow.model.delay.mean > 2
    for peak in (quick, slow):
        again = rh.fit(peak.model, events, restarts=False).model
        assert peak.converged and again.delay.mean == pytest.approx(peak.model.delay.mean)


def test_standard_errors_do_not_rest_on_the_rough_sums_of_the_climb():
    """A wide log-normal delay is summed roughly on the way up. A fit from the peak has no climb."""
    model = rh.Hawkes(rh.Poisson(1), 0.5, rh.LogNormal(0.3, 1.0))
    climbed = rh.fit(model, rh.simulate(model, 700, seed=1), restarts=False)
    stayed = rh.fit(climbed.model, climbed.events, restarts=False)
    np.testing.assert_allclose(climbed.covariance, stayed.covariance, rtol=0.01)
