import numpy as np
import pytest
from cases import CLASSICAL
from scipy import integrate

import rhawkes_core as rh


@pytest.mark.parametrize("link", ["rectified", "softplus"])
@pytest.mark.parametrize(
    ("excitation", "delay"),
    [(-3, rh.Exponential(0.5)), (-2, rh.Gamma(4, 0.2)), (0.5, rh.PowerLaw(2, 1))],
)
def test_thinning_gives_uniform_residuals(link, excitation, delay):
    model = rh.NonlinearHawkes(2, excitation, delay, link)
    events = rh.simulate(model, 600, "thinning", 1)
    assert events.parents is None and (rh.diagnose(model, events)["p_value"] > 1e-4).all()
    assert rh.diagnose(rh.NonlinearHawkes(2, 0, delay, link), events)["p_value"].min() < 1e-4


def test_positive_excitation_is_the_linear_model():
    model, events = (
        rh.NonlinearHawkes(0.5, 0.6, CLASSICAL.delay),
        rh.simulate(CLASSICAL, 100, seed=1),
    )
    assert rh.log_likelihood(model, events) == pytest.approx(
        rh.log_likelihood(CLASSICAL, events), rel=1e-9
    )


def test_compensator_matches_quadrature_across_the_kink():
    model, events = rh.NonlinearHawkes(1, -3, rh.Exponential(1)), rh.Events([1], 5)
    expected = integrate.quad(lambda age: 1 - 3 * np.exp(-age), np.log(3), 4)[0] + 1
    assert rh.compensator(model, events, 5) == pytest.approx(expected, rel=1e-9)
    assert rh.intensity(model, events, 1.5) == 0


def test_what_needs_family_trees_is_refused():
    model = rh.NonlinearHawkes(1, -1, rh.Exponential(1))
    with pytest.raises(rh.InputError, match="thinning"):
        rh.simulate(model, 10)
    for action in (rh.fit, rh.decluster):
        with pytest.raises(rh.InputError, match="no family trees"):
            action(model, rh.Events([1, 2, 3, 4], 5))
