import numpy as np
import plain
import pytest
from cases import MODELS, assert_mean, name, reference

import rhawkes_core as rh


@pytest.mark.parametrize("case", reference("immigrant_probability"), ids=lambda case: case[0])
def test_immigrant_probabilities_match_enumeration(case):
    _, model, events, expected = case
    np.testing.assert_allclose(
        rh.decluster(model, events).immigrant_probability, expected, rtol=1e-8
    )


@pytest.mark.parametrize("model", MODELS, ids=name)
def test_likeliest_parent_matches_a_search_of_all_pairs(model):
    events = rh.simulate(model, 60, seed=1)
    found, ages = rh.decluster(model, events), events.times[:, None] - events.times
    densities = np.where(ages > 0, plain.scipy_law(model.delay).pdf(np.where(ages > 0, ages, 1)), 0)
    children = found.offspring_probability > 0.5
    np.testing.assert_allclose(found.immigrant_probability + found.offspring_probability, 1)
    assert (found.likeliest_parent[~children] == -1).all()
    np.testing.assert_array_equal(found.likeliest_parent[children], densities[children].argmax(1))
    shares = densities[children].max(axis=1) / densities[children].sum(axis=1)
    expected = shares * found.offspring_probability[children]
    np.testing.assert_allclose(found.parent_probability[children], expected, rtol=1e-9)


def test_probabilities_are_calibrated_against_the_simulated_truth():
    model, errors = MODELS[8], []
    for seed in range(60):
        events = rh.simulate(model, 100, seed=seed)
        found = rh.decluster(model, events)
        errors.append(((found.likeliest_parent == events.parents) - found.parent_probability).sum())
    assert_mean(errors, 0)


def test_an_event_at_zero_is_an_immigrant():
    found = rh.decluster(MODELS[0], rh.Events([0, 0.01], 1))
    assert found.immigrant_probability[0] == 1 and found.likeliest_parent[0] == -1
    assert len(rh.decluster(MODELS[8], rh.Events([], 1)).likeliest_parent) == 0
