"""A delay given as a function, against the built-in law of the same shape."""

import numpy as np
import pytest
from cases import assert_gradient
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.fitting.result import quick_table
from rhawkes_core.models.saving import to_json


def gamma(t, shape, scale):
    return 7 * t ** (shape - 1) * np.exp(-t / scale)


def two_humps(t, second):
    return np.exp(-8 * (t - 1) ** 2) + np.exp(-8 * (t - second) ** 2)


def model(delay):
    return rh.Hawkes(rh.Poisson(1), 0.5, delay)


@pytest.mark.parametrize(
    ("own", "twin"),
    [
        (rh.Delay(gamma, (0.3, 2)), rh.Gamma(0.3, 2)),
        (rh.Delay(gamma, (30, 1e4)), rh.Gamma(30, 1e4)),
        (rh.Delay(lambda t: (1 + t) ** -2.5), rh.PowerLaw(1.5, 1)),
    ],
)
def test_it_matches_the_built_in_law(own, twin):
    waits = twin.time_at_hazard([1e-4, 0.01, 0.5, 2, 8])
    assert own.density(waits) == pytest.approx(twin.density(waits), rel=1e-4)
    assert own.cdf(waits) == pytest.approx(twin.cdf(waits), rel=1e-4)
    assert (own.expectation, own.variance, own.median) == pytest.approx(
        (twin.expectation, twin.variance, twin.median), rel=1e-3
    )
    assert own.unbounded == twin.unbounded


def test_a_fit_gives_the_built_in_laws_estimates_and_errors():
    twin = model(rh.Gamma(3, 0.2))
    events = rh.simulate(twin, 400, seed=1)
    own = model(rh.Delay(gamma, (1.5, 1)))
    assert_gradient(own, events)
    found, expected = (
        quick_table(rh.fit(x, events))[["estimate", "std_error"]] for x in (own, twin)
    )
    assert found.to_numpy() == pytest.approx(expected.to_numpy(), rel=2e-3)


@pytest.mark.parametrize("method", ["cluster", "thinning", "inverse"])
@pytest.mark.parametrize(
    "delay", [rh.Delay(two_humps, (3,)), rh.Delay(gamma, (0.5, 1)), rh.Delay(lambda t: t < 2)]
)
def test_each_simulator_draws_its_delays(delay, method):
    events = rh.simulate(model(delay), 600, method, seed=2)
    children = events.parents >= 0
    delays = events.times[children] - events.times[events.parents[children]]
    assert stats.kstest(delays, delay.cdf).pvalue > 0.002
    assert stats.kstest(rh.residuals(model(delay), events), "uniform").pvalue > 0.002


@pytest.mark.parametrize(
    ("act", "words"),
    [
        (lambda: rh.Delay(lambda t: 1 / (1 + t)), "no finite area"),
        (lambda: rh.Delay(lambda t: np.exp(-t) / t), "no finite area"),
        (lambda: rh.Delay(np.sin), "0 or more"),
        (lambda: rh.Delay(gamma, (1,)), "failed on an array"),
        (lambda: rh.Renewal(rh.Delay(gamma, (1, 1))), "not a gap"),
        (lambda: to_json(model(rh.Delay(gamma, (1, 1)))), "cannot be saved"),
    ],
)
def test_refusals_name_the_cause(act, words):
    with pytest.raises(rh.InputError, match=words):
        act()
