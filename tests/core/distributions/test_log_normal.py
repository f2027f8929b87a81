import numpy as np
import plain
import pytest
from cases import assert_gradient

import rhawkes_core as rh
from rhawkes_core.immigration.renewal_filter import Filter
from rhawkes_core.likelihood.terms import observed_by_stream

spreads = pytest.mark.parametrize("spread", [0.1, 0.5, 1, 3])


@spreads
def test_formulas_match_scipy_far_into_both_tails(spread):
    law, t = rh.LogNormal(2, spread), np.geomspace(1e-5, 1e9, 200)
    expected = plain.scipy_law(law)
    np.testing.assert_allclose(law.log_density(t), expected.logpdf(t), rtol=1e-11)
    np.testing.assert_allclose(law.log_survival(t), expected.logsf(t), rtol=1e-11, atol=1e-300)
    assert (law.expectation, law.variance) == pytest.approx(expected.stats())
    assert (law.median, law.density(0), law.survival(0)) == (2, 0, 1)


@spreads
def test_the_density_and_the_hazard_peak_where_thinning_expects(spread):
    law, t = rh.LogNormal(2, spread), np.geomspace(1e-5, 100, 20_000)
    assert t[law.density(t).argmax()] == pytest.approx(law.mode, rel=1e-3)
    assert t[law.hazard(t).argmax()] == pytest.approx(law.hazard_peak, rel=1e-3)


@spreads
@pytest.mark.parametrize("truth", [0.2, 2])
def test_dropping_candidates_keeps_the_likelihood_across_long_silences(spread, truth):
    delay = rh.Exponential(2)
    source = rh.Hawkes(rh.Renewal(rh.LogNormal(1, truth)), 0.6, delay)
    times = rh.simulate(source, 5000, seed=1).times[:300]
    events = rh.Events(times + 30 * (np.arange(300) // 100), times[-1] + 500)
    model = rh.Hawkes(rh.Renewal(rh.LogNormal(1, spread)), 0.6, delay)
    gap = plain.scipy_law(model.immigration.gap)
    phi, total = plain.excitation(0.6, delay, events.times, events.times, events.end)
    starts, weights = np.append(0, events.times), np.zeros(1)
    for i, time in enumerate(events.times):
        alpha = np.logaddexp.reduce(weights + gap.logpdf(time - starts[: i + 1]))
        weights = np.append(weights + np.log(max(phi[i], 1e-300)), alpha)
    expected = np.logaddexp.reduce(weights + gap.logsf(events.end - starts)) - total
    assert rh.log_likelihood(model, events) == pytest.approx(expected, rel=1e-11)


@spreads
def test_few_candidates_stay_alive(spread):
    model = rh.Hawkes(rh.Renewal(rh.LogNormal(1, spread).with_mean(1)), 0.5, rh.Exponential(1))
    events = rh.simulate(model, 5000, seed=2)
    oldests = Filter(model.immigration.gap, observed_by_stream(model, events)[0]).state.oldests
    assert (np.arange(len(oldests)) - oldests).mean() < 300 < len(events) / 10


def test_gradient_as_gap_and_as_delay():
    model = rh.Hawkes(rh.Renewal(rh.LogNormal(1, 0.4)), 0.5, rh.LogNormal(0.3, 1.2))
    assert_gradient(model, rh.simulate(model, 150, seed=3))


def test_a_spread_in_the_wrong_unit_is_refused():
    with pytest.raises(rh.InputError, match="of the log"):
        rh.LogNormal(100, 40)
