"""Maps and the Knox test, against closed forms and plain counts."""

from dataclasses import replace

import numpy as np
import pytest

import rhawkes_core as rh
from rhawkes_core.checking.maps import Grid, background_map, forecast_map, surprise_map
from rhawkes_core.diagnostics.knox import closeness, knox

MODEL = rh.SpatialHawkes(
    rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(2)),
    rh.GaussianKernel(1),
    rh.Rectangle(0, 40, 0, 20),
)
EVENTS = rh.simulate(MODEL, 500, seed=1)
GRID = Grid(np.arange(-9, 50, 2.0), np.arange(-9, 30, 2.0))


def test_the_background_map_adds_up_to_the_background_rate():
    total = background_map(MODEL, EVENTS, GRID).sum() * GRID.area * EVENTS.end
    assert total == pytest.approx(rh.decluster(MODEL, EVENTS).immigrant_probability.sum())


def test_surprise_is_noise_under_the_truth_and_finds_a_missed_hot_spot():
    found = surprise_map(MODEL, EVENTS, GRID)
    assert found.expected.sum() == pytest.approx(rh.compensator(MODEL, EVENTS, 500), rel=0.002)
    assert found.score[found.expected > 2].std() == pytest.approx(1, abs=0.15)
    places = EVENTS.places.copy()
    places[::40] = 21, 11
    score = surprise_map(
        MODEL,
        replace(EVENTS, places=places + np.random.default_rng(0).normal(0, 0.1, places.shape)),
        GRID,
    ).score
    assert tuple(GRID.points[score.argmax()]) == (21, 11)


def test_a_forecast_puts_the_descendants_around_their_ancestor():
    quiet = rh.SpatialHawkes(
        replace(MODEL.model, immigration=rh.Poisson(0)), MODEL.kernel, MODEL.background
    )
    past = rh.Events(np.linspace(9.99, 10, 20), 10, places=np.linspace((35, 5), (35.001, 5), 20))
    grid = Grid(np.arange(20, 50, 0.25), np.arange(-10, 20, 0.25))
    expected = forecast_map(quiet, past, 100, grid, seed=1).ravel()
    assert expected.sum() == pytest.approx(20 * 0.5 / (1 - 0.5), rel=0.05)
    assert expected @ grid.points / expected.sum() == pytest.approx([35, 5], abs=0.06)
    # A descendant is on average 1 / (1 − η) steps away.
    assert expected @ (grid.points[:, 0] - 35) ** 2 / expected.sum() == pytest.approx(2, rel=0.08)


def test_knox_counts_the_close_pairs_and_expects_the_product_of_the_margins():
    upper = np.triu_indices(len(EVENTS), 1)
    soon = (np.abs(EVENTS.times[:, None] - EVENTS.times) <= 3)[upper]
    near = (np.linalg.norm(EVENTS.places[:, None] - EVENTS.places, axis=2) <= 2)[upper]
    found = knox(EVENTS, 3, 2)
    assert found.observed == (soon & near).sum()
    assert found.expected == pytest.approx(soon.mean() * near.sum(), rel=0.03)
    assert found.p_value == 1 / 200


def test_closeness_finds_contagion_and_not_shuffled_places():
    assert closeness(EVENTS).significant
    rng = np.random.default_rng(2)
    found = [closeness(replace(EVENTS, places=rng.permutation(EVENTS.places))) for _ in range(6)]
    assert np.mean([each.p_value for each in found]) == pytest.approx(0.5, abs=0.3)
