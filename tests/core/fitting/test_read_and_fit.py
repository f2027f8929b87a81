"""From raw times to an estimate: the faults that users of other Hawkes packages report."""

import numpy as np
import pytest
from cases import CLASSICAL

import rhawkes_core as rh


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
