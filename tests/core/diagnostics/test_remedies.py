import numpy as np

from rhawkes_core.diagnostics.diagnose import LEVEL, run_checks
from rhawkes_core.diagnostics.poisson_tests import MAIN_CHECKS
from rhawkes_core.diagnostics.remedies import what_residuals_show
from rhawkes_core.diagnostics.time_change import TimeChange


def shown(gaps):
    change = TimeChange(gaps, 0.0)
    outcomes = run_checks(change, checks=MAIN_CHECKS)
    failed = [name for name, outcome in outcomes.items() if outcome.p_value < LEVEL]
    return failed, what_residuals_show(change, failed, counts=False)


def test_gaps_of_the_right_law_in_a_wrong_order_are_not_said_to_have_the_wrong_shape():
    noise = np.random.default_rng(0).normal(size=603)
    ranks = np.argsort(np.argsort(noise[3:] - 0.3 * noise[:-3]))
    failed, text = shown(-np.log1p(-(ranks + 0.5) / 600))
    assert failed == ["Ljung–Box"] and text.startswith("The gaps depend on earlier gaps")


def test_independent_gaps_of_a_wrong_law_are():
    gaps = np.random.default_rng(0).exponential(size=600)
    failed, text = shown(np.minimum(gaps, 1.0))
    assert "Ljung–Box" not in failed and "wrong shape" in text
