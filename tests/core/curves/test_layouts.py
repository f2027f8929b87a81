import numpy as np
import pytest

import rhawkes_core as rh
from rhawkes_core.curves.smooth import growing_splines, strongest_cycle
from rhawkes_core.curves.steps import best_steps


def poisson(rate, end):
    return rh.simulate(rh.Hawkes(rh.Poisson(rate), 0, rh.Exponential(1)), end, seed=1)


def test_the_breaks_are_found_and_each_is_paid_for():
    layout = best_steps(poisson(rh.Steps((100, 160), (0.5, 4, 0.5)), 400))[0]
    np.testing.assert_allclose(layout.curve.breaks, [100, 160], atol=4)
    assert layout.searched == 2


def test_the_period_is_found():
    (layout,) = strongest_cycle(poisson(rh.Sinusoid(1, 0.8, 24, 0), 600))
    assert layout.curve.span == pytest.approx(24, rel=0.02) and layout.searched > 1


def test_splines_grow_with_the_data():
    assert [len(growing_splines(poisson(1, end))) for end in (30, 300, 1000)] == [1, 3, 5]
