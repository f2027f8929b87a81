import numpy as np
import pytest
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.checking.lineup import PANELS, chance_of, lineup

TRUTH = rh.Hawkes(rh.Poisson(0.4), 0.6, rh.Exponential(0.2))
FLAT = rh.Hawkes(rh.Poisson(1.0), 0.0, rh.Exponential(1))
SHAPES = {
    "events": lambda seed: rh.simulate(TRUTH, 400, seed=seed),
    "counts": lambda seed: rh.simulate(TRUTH, 400, seed=seed).binned(2.0),
    "sequences": lambda seed: rh.Sequences(
        [rh.simulate(TRUTH, 20, seed=100 * seed + k) for k in range(12)]
    ),
}


def burstiest(found):
    """What a keen eye would pick."""
    panels = found.panels
    if not found.are_counts:
        panels = [np.histogram(times, 60, (0, found.length))[0] for times in panels]
    return np.argmax([counts.var() / counts.mean() for counts in panels])


@pytest.mark.parametrize("shape", SHAPES)
def test_the_data_stand_out_from_a_wrong_model_and_not_from_the_right_one(shape):
    rounds = 60
    hits = dict.fromkeys((TRUTH, FLAT), 0)
    for seed in range(rounds):
        data = SHAPES[shape](seed)
        for model in hits:
            found = lineup(model, data, seed + 10_000)
            hits[model] += burstiest(found) == found.own
    assert stats.binomtest(hits[TRUTH], rounds, 1 / PANELS).pvalue > 0.01
    assert hits[FLAT] > 0.9 * rounds


def test_samples_of_a_changing_rate_are_of_the_same_stretch():
    model = rh.Hawkes(rh.Poisson(rh.ExponentialTrend(20, -0.03)), 0.0, rh.Exponential(1))
    events = rh.simulate(model, 100, seed=1)
    for seed in range(10):
        sizes = np.array([len(panel) for panel in lineup(model, events, seed).panels])
        assert np.ptp(sizes) < 7 * np.sqrt(sizes.mean())


def test_the_chance_of_guessing():
    assert chance_of(1, 2) == pytest.approx(11 / 36) and chance_of(0, 5) == 1
