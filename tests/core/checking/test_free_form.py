from itertools import pairwise

import numpy as np
import pytest

import rhawkes_core as rh
from rhawkes_core.checking.free_form import (
    free_form_excitation,
    palm_beside_model,
    palm_estimate,
    smoothed_baseline,
)

MODEL = rh.Hawkes(rh.Poisson(0.5), 0.5, rh.Exponential(1))
EDGES = np.array([0, 0.5, 1, 2, 4, 8.0])


def test_the_palm_estimate_counts_pairs_within_each_run():
    runs = [rh.simulate(MODEL, end, seed=end) for end in (20, 35)]
    expected = [
        np.mean(
            [
                ((run.times > t + low) & (run.times < t + high)).sum() / (high - low)
                for run in runs
                for t in run.times[run.times <= run.end - high]
            ]
        )
        for low, high in pairwise(EDGES)
    ]
    np.testing.assert_allclose(palm_estimate(rh.Sequences(tuple(runs)), EDGES), expected)


def test_the_palm_band_holds_the_truth_and_not_a_poisson_model():
    events = rh.simulate(MODEL, 1500, seed=1)
    right = palm_beside_model(MODEL, events)
    low, _, high = right.simulated
    assert ((low <= right.observed) & (right.observed <= high)).mean() >= 0.7
    wrong = palm_beside_model(rh.Hawkes(rh.Poisson(1), 0, rh.Exponential(1)), events)
    assert (wrong.observed > wrong.simulated[2])[:4].all()


def test_the_histogram_finds_a_delay_that_the_model_misses():
    truth = rh.Hawkes(
        rh.Poisson(0.2), 0.5, rh.Histogram(tuple(EDGES[1:]), (0.02, 0.13, 0.6, 0.24, 0.01))
    )
    heights = free_form_excitation(MODEL, rh.simulate(truth, 10_000, seed=1), EDGES)
    expected = 0.5 * np.diff(truth.delay.cdf(EDGES)) / np.diff(EDGES)
    np.testing.assert_allclose(heights, expected, atol=0.03)


def test_the_smoothed_baseline_follows_a_step():
    truth = rh.Hawkes(rh.Poisson(rh.Steps((300,), (0.5, 2))), 0.3, rh.Exponential(0.1))
    found = smoothed_baseline(truth, rh.simulate(truth, 600, seed=1), 30)
    totals = found.immigration.curve.integral(np.array([0, 200, 400, 600.0]))
    assert np.diff(totals)[::2] / 200 == pytest.approx([0.5, 2], rel=0.25)
