from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from cases import BURSTY, CLASSICAL, assert_mean

import rhawkes_core as rh
from rhawkes_core.checking.bootstrap import NullModel, repeat_tests
from rhawkes_core.diagnostics.poisson_tests import CHECKS, PRINTED_BAND
from rhawkes_core.experiments.size_and_power import rejection_rates


@pytest.mark.parametrize(("model", "end"), [(CLASSICAL, 800), (BURSTY, 1000)])
@pytest.mark.slow
def test_each_test_has_its_nominal_size_and_the_printed_band_does_not(model, end):
    p_values = repeat_tests(
        model, NullModel(model), rh.Events([], end), 2000, 1, checks=CHECKS | PRINTED_BAND
    )
    rates = rejection_rates(p_values)
    assert rates[list(CHECKS)].between(0.03, 0.07).all(), rates
    assert rates["Band as printed"] < 0.005


@pytest.mark.slow
def test_bootstrap_makes_fitted_p_values_uniform():
    model, plain, corrected = rh.Hawkes(rh.Poisson(1), 0, rh.Exponential(1)), [], []
    for seed in range(100):
        fit = rh.fit(model, rh.simulate(model, 600, seed=seed), fixed=["branching_ratio"])
        plain.append(rh.diagnose(fit.model, fit.events).loc["Anderson–Darling", "p_value"])
        corrected.append(rh.bootstrap(fit, 19, seed).loc["Anderson–Darling", "p_value"])
    assert_mean(corrected, 10.5 / 20, errors=3)
    with pytest.raises(AssertionError):
        assert_mean(plain, 0.5, errors=3)


def test_results_do_not_depend_on_the_executor():
    fit, shares = rh.fit(BURSTY, rh.simulate(BURSTY, 150, seed=1)), []
    with ThreadPoolExecutor(2) as pool:
        threaded = rh.bootstrap(fit, 19, 5, executor=pool, progress=shares.append)
    pd.testing.assert_frame_equal(threaded, rh.bootstrap(fit, 19, 5))
    assert shares == sorted(shares) and shares[-1] == 1
