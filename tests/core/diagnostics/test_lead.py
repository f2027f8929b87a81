import numpy as np
import pytest
from cases import DELAY
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.diagnostics.lead import lead_beyond_cycles, lead_p_value, on_one_line

PAIR = rh.MultiHawkes([rh.Poisson(0.5)] * 2, [[0.3, 0], [0.3, 0.3]], [DELAY] * 2)
CYCLE = rh.Poisson(rh.Sinusoid(0.75, 0.65, 100, 0))
TIMES = st.lists(st.integers(0, 30), max_size=20).map(lambda x: np.sort(np.array(x, float)))


def test_it_is_a_t_test_of_the_pairs_counted_one_by_one():
    first, second = on_one_line(rh.simulate(PAIR, 125, seed=1), 2)
    pairs = [(s, t) for s in first for t in second if abs(t - s) < 1]
    edges = np.linspace(min(first[0], second[0]), max(first[-1], second[-1]), 13)
    sums = sum(np.sign(t - s) * np.histogram([s, t], edges)[0] for s, t in pairs)
    expected = stats.ttest_1samp(sums, 0, alternative="greater").pvalue
    assert lead_p_value(first, second, 1) == pytest.approx(expected)


@given(TIMES, TIMES)
def test_at_most_one_of_two_streams_leads_with_ties_or_no_events(first, second):
    assert 1 - 1e-12 <= lead_p_value(first, second, 2) + lead_p_value(second, first, 2) <= 2


def test_the_end_of_one_run_does_not_lead_the_start_of_the_next():
    data = rh.Sequences([rh.Events([0.1, 9.9], 10, types=[1, 0])] * 50)
    assert lead_p_value(*on_one_line(data, 2), 1) == 0.5


def test_a_shared_cycle_gives_effects_but_no_lead_and_a_real_effect_gives_both():
    def clear(truth, seed):
        effects = rh.cross_effects(rh.fit(PAIR, rh.simulate(truth, 1000, seed=seed)))
        return effects[["q_value", "lead_q_value"]].to_numpy() <= 0.05

    shared = rh.MultiHawkes([CYCLE] * 2, np.zeros((2, 2)), [DELAY] * 2)
    found, leading = sum(clear(shared, seed) for seed in range(10)).sum(axis=0)
    assert found == 20 and leading <= 2
    assert clear(PAIR, 1).tolist() == [[True, True], [False, False]]


def busy_at(phase, period, sharpness, rng):
    """Independent events on [0, 1000], at a mean rate of 1."""
    times = np.sort(rng.uniform(0, 1000, rng.poisson(1000 * np.exp(sharpness) / np.i0(sharpness))))
    kept = np.exp(sharpness * (np.cos(2 * np.pi * (times / period - phase)) - 1))
    return times[rng.random(len(times)) < kept]


@pytest.mark.parametrize(("period", "sharpness"), [(7.3, 1), (24, 2), (24, 10), (310, 1)])
def test_a_cycle_that_lags_another_shows_no_lead(period, sharpness):
    rng, plain, beyond = np.random.default_rng(1), 0, 0
    for _ in range(10):
        pair = [busy_at(phase, period, sharpness, rng) for phase in (0.4, 0.52)]
        plain += lead_p_value(*pair, period / 6) < 0.05
        beyond += lead_beyond_cycles(*pair, period / 6) < 0.05
    assert plain >= 7 and beyond <= 2


def test_a_real_effect_leads_on_top_of_lagged_cycles():
    rates = [rh.Poisson(rh.Sinusoid(0.5, 0.4, 24, phase)) for phase in (0, -0.8)]
    truth = rh.MultiHawkes(rates, PAIR.branching, PAIR.delays)
    effects = rh.cross_effects(rh.fit(PAIR, rh.simulate(truth, 2000, seed=1)))
    assert (effects["lead_q_value"] <= 0.05).tolist() == [True, False]
