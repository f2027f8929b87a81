import numpy as np
import plain
import pytest
from cases import LAWS
from hypothesis import given
from hypothesis import strategies as st
from scipy import special

import rhawkes_core as rh
from rhawkes_core.distributions.sums import Sources


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_formulas_match_scipy(law):
    t, expected = np.geomspace(1e-6, 1.6, 60), plain.scipy_law(law)
    np.testing.assert_allclose(law.density(t), expected.pdf(t), rtol=1e-11)
    np.testing.assert_allclose(law.survival(t), expected.sf(t), rtol=1e-11)


@pytest.mark.parametrize("law", LAWS, ids=str)
def test_time_at_hazard_inverts_the_survival_function(law):
    totals = np.geomspace(1e-3, 200, 50)
    np.testing.assert_allclose(-law.log_survival(law.time_at_hazard(totals)), totals, rtol=1e-10)


@given(st.floats(0.03, 1000), st.floats(0.01, 3))
def test_gamma_survival_matches_scipy(shape, multiple):
    x = min(multiple * (shape + 5), shape + 400)
    expected = np.log(special.gammaincc(shape, x))
    assert rh.Gamma(shape, 1).log_survival(x) == pytest.approx(expected, rel=1e-11, abs=1e-11)


def test_gamma_survival_does_not_underflow():
    assert rh.Gamma(2, 1).log_survival(5000) == pytest.approx(np.log(5001) - 5000, rel=1e-14)


@given(st.floats(0.02, 300), st.floats(-5, 4))
def test_power_law_quadrature_matches_the_sum_over_pairs(tail, decade):
    law, rng = rh.PowerLaw(tail, 10**decade), np.random.default_rng(1)
    times, at, weights = np.sort(rng.random(60) * 50), np.linspace(0, 60, 40), rng.random(60)
    with np.errstate(over="ignore"):
        expected, _ = plain.excitation(1, law, times, at, 60, weights)
    found = law.density_sums(Sources(times, weights), at)[0]
    np.testing.assert_allclose(found, expected, rtol=2e-12, atol=1e-15 * tail / law.scale)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: rh.Weibull(1, -2), "scale must be positive"),
        (lambda: rh.Exponential(float("nan")), "mean must be a finite number"),
        (lambda: rh.Gamma("2", 1), "shape must be a finite number"),
        (lambda: rh.ExponentialMixture((0.5, 0.6), (1, 2)), "sum to 1"),
        (lambda: rh.ExponentialMixture((1,), (1, 2)), "one weight for each mean"),
        (lambda: rh.ExponentialMixture(1, 1), "must be a list"),
        (lambda: rh.Poisson(-1), "rate cannot be negative"),
        (lambda: rh.Renewal(2.0), "must be a distribution"),
        (lambda: rh.Hawkes(rh.Poisson(1), -0.1, rh.Exponential(1)), "cannot be negative"),
        (lambda: rh.Hawkes(1.0, 0.5, rh.Exponential(1)), "immigration must be"),
        (lambda: rh.Events([1, float("nan")], 5), "position 1 is NaN"),
        (lambda: rh.Events([2, 1], 5), "out of order"),
        (lambda: rh.Events([1, 1], 5), "tied"),
        (lambda: rh.Events([1, 6], 5), "after the end"),
        (lambda: rh.Events([1, 2], 5, types=[0, 0.5]), "whole numbers"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(rh.InputError, match=cause):
        make()
