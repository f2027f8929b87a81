import numpy as np
import plain
import pytest
from cases import BURSTY, CLASSICAL, MODELS, assert_mean, name
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.simulation import thinning
from rhawkes_core.simulation.long_memory import RECENT, folded_parent
from rhawkes_core.simulation.plan import make_plan
from rhawkes_core.simulation.simulate import METHODS, run
from rhawkes_core.simulation.truth import true_compensator, true_intensities

SMALL_P = 1e-4
"""About 300 seeded p-values are checked here."""

methods = pytest.mark.parametrize("method", METHODS)
models = pytest.mark.parametrize("model", MODELS, ids=name)


@methods
@models
def test_residuals_are_uniform_and_independent(model, method):
    events = rh.simulate(model, 1200, method, seed=11)
    assert (rh.diagnose(model, events)["p_value"] > SMALL_P).all()


@methods
@models
def test_family_trees_follow_the_model(model, method):
    events = rh.simulate(model, 1500, method, seed=12)
    times, parents = events.times, events.parents
    children = np.flatnonzero(parents >= 0)
    assert (parents[children] < children).all()
    gap, delay = plain.gap_law(model.immigration), plain.scipy_law(model.delay)
    gaps = np.diff(times[parents < 0], prepend=0)
    assert stats.kstest(gap.sf(gaps), "uniform").pvalue > SMALL_P
    # A child is seen only if it comes before the end.
    born = times[parents[children]]
    levels = (1 - delay.sf(times[children] - born)) / (1 - delay.sf(1500 - born))
    assert stats.kstest(levels, "uniform").pvalue > SMALL_P
    # Children have as many children as immigrants do.
    litters = np.bincount(parents[children], minlength=len(times))
    expected = model.branching_ratio * (1 - delay.sf(1500 - times))
    assert_mean((litters - expected)[children], 0)


@models
def test_methods_agree_on_a_short_window(model):
    samples = [
        [rh.simulate(model, 2.5, method, seed).times for seed in range(k * 500, k * 500 + 500)]
        for k, method in enumerate(METHODS)
    ]
    for summary in (len, lambda times: times.max(initial=0)):
        assert stats.kruskal(*([summary(t) for t in each] for each in samples)).pvalue > SMALL_P


@methods
def test_mean_count_matches_the_closed_form(method):
    counts = [len(rh.simulate(CLASSICAL, 4, method, seed)) for seed in range(1500)]
    assert_mean(counts, 1.25 * 4 - 0.75 * (1 - np.exp(-0.8 * 4)) / 0.8)


@methods
def test_no_branching_leaves_only_immigrants(method):
    events = rh.simulate(rh.Hawkes(BURSTY.immigration, 0, BURSTY.delay), 200, method, 1)
    assert len(events) > 20 and (events.parents == -1).all()


@methods
def test_explosion_stops_at_the_cap_and_says_so(method):
    model = rh.Hawkes(rh.Poisson(1), 1.5, rh.Exponential(1))
    with pytest.warns(UserWarning, match="explodes"):
        events = rh.simulate(model, 1000, method, 1, max_events=2000)
    assert len(events) == 2000 and events.end == events.times[-1]
    assert "cap of 2,000" in events.notes[0]
    assert stats.kstest(rh.residuals(model, events), "uniform").pvalue > SMALL_P


@methods
def test_times_increase_even_when_gaps_are_below_one_ulp(method):
    model = rh.Hawkes(rh.Renewal(rh.Weibull(0.1, 1e-5)), 0.5, rh.Weibull(0.1, 1e-5))
    times = rh.simulate(model, 500, method, 3).times
    assert (np.diff(times) == np.spacing(times[:-1])).any() and (np.diff(times) > 0).all()


@methods
def test_seeds_repeat_and_generators_advance(method):
    first, again = (rh.simulate(BURSTY, 50, method, 4).times for _ in range(2))
    np.testing.assert_array_equal(first, again)
    rng = np.random.default_rng(0)
    assert len({rh.simulate(BURSTY, 50, method, rng).times[0] for _ in range(3)}) == 3


def test_a_larger_ratio_adds_events_without_moving_the_others():
    few, many = (
        rh.simulate(rh.Hawkes(rh.Poisson(1), ratio, rh.Exponential(1)), 100, seed=1).times
        for ratio in (0.3, 0.7)
    )
    assert len(many) > len(few) and np.isin(few, many).all()


def test_true_intensity_and_compensator_know_the_immigrants():
    result = run(BURSTY, 3000, seed=1)
    gaps = np.diff(true_compensator(result, result.events.times), prepend=0)
    assert stats.kstest(gaps, "expon").pvalue > SMALL_P
    at = np.array([100.0, 100.000001])
    slope = np.diff(true_compensator(result, at))[0] / 1e-6
    assert true_intensities(result, at)[:, 0].sum() == pytest.approx(slope, rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [({"end": -1}, "must be positive"), ({"method": "magic"}, "thinning"), ({"seed": -1}, "seed")],
)
def test_bad_arguments_name_their_cause(arguments, cause):
    with pytest.raises(rh.InputError, match=cause):
        rh.simulate(**{"model": CLASSICAL, "end": 10, **arguments})


@models
def test_traces_are_those_of_the_real_simulators(model):
    thinned = run(model, 40, "thinning", 2, traced=True)
    trace = thinned.trace
    np.testing.assert_array_equal(thinned.events.times, rh.simulate(model, 40, "thinning", 2).times)
    born = trace["outcome"].isin([thinning.ACCEPTED, thinning.INVERTED])
    np.testing.assert_array_equal(trace["time"][born], thinned.events.times)
    assert (trace["intensity"] <= trace["bound"] * (1 + 1e-9)).all()
    inverted = run(model, 40, "inverse", 2, traced=True)
    reached = true_compensator(inverted, inverted.events.times)
    np.testing.assert_allclose(reached, inverted.trace["step"].cumsum(), rtol=1e-4)


HEAVY = rh.PowerLaw(0.2, 2)
"""Half of its waits outlast the events that the simulators sum one by one."""


def test_the_folded_past_gives_the_plain_intensity_and_compensator():
    model = rh.Hawkes(rh.Poisson(1), 0.9, HEAVY)
    law = plain.scipy_law(HEAVY)
    thinned = run(model, 400, "thinning", 2, traced=True)
    tried = thinned.trace[thinned.trace["outcome"] != thinning.NO_CANDIDATE]
    ages = np.subtract.outer(tried["time"].to_numpy(), thinned.events.times)
    expected = 1 + 0.9 * np.where(ages > 0, law.pdf(ages), 0).sum(axis=1)
    assert len(thinned.events) > 500 and (tried["intensity"] <= tried["bound"]).all()
    np.testing.assert_allclose(tried["intensity"], expected, rtol=1e-10)
    inverted = run(model, 400, "inverse", 2, traced=True)
    times = inverted.events.times
    reached = times + 0.9 * law.cdf(np.subtract.outer(times, times)).sum(axis=1)
    np.testing.assert_allclose(reached, inverted.trace["step"].cumsum(), rtol=1e-9)


@pytest.mark.parametrize("method", ["thinning", "inverse"])
def test_distant_parents_are_drawn_in_proportion_to_their_pull(method):
    model = rh.MultiHawkes([rh.Poisson(2)] * 2, [[0.9, 0], [0.9, 0.1]], [HEAVY] * 2)
    events = rh.simulate(model, 1500, method, 5)
    children = np.flatnonzero((events.parents >= 0) & (events.types == 0))
    assert (events.types[events.parents[children]] == 0).all()
    levels, rng = [], np.random.default_rng(0)
    for child in children[children - events.parents[children] > RECENT]:
        ages = events.times[child] - events.times[: child - RECENT]
        pulls = (2 + ages) ** -1.2 * (events.types[: child - RECENT] == 0)
        parent = events.parents[child]
        levels.append((pulls[:parent].sum() + rng.random() * pulls[parent]) / pulls.sum())
    assert len(levels) > 1500 and stats.kstest(levels, "uniform").pvalue > SMALL_P


def test_distant_parents_of_like_age_still_differ_by_their_pull():
    times, weights = np.array([0.0, 1, 3, 4, 7, 8]), np.array([1.0, 2, 1, 0.5, 1, 3])
    plan = make_plan(rh.Hawkes(rh.Poisson(1), 0.5, HEAVY), 10)
    (law,) = (part for part in plan.table if part["folds"])
    totals, rng = np.append(0, weights.cumsum()), np.random.default_rng(0)
    drawn = [folded_parent(law, times, totals, 10.0, rng) for _ in range(10_000)]
    pulls = weights * (2 + 10 - times) ** -1.2
    assert stats.chisquare(np.bincount(drawn), len(drawn) * pulls / pulls.sum()).pvalue > SMALL_P
