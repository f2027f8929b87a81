"""Many runs at once, against one run at a time."""

from dataclasses import replace

import numpy as np
import pytest
from cases import CLASSICAL, EVERY_KIND, assert_gradient
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.likelihood.shapes import residual_gaps
from rhawkes_core.simulation.resample import resample


def awkward_runs(model, seed):
    """Empty runs, histories, and events at 0 and at the very end."""
    rng, runs = np.random.default_rng(seed), []
    for end in rng.choice([0.01, 3, 12], 14):
        run = rh.simulate(model, end, "thinning", seed=rng)
        times = run.times.copy()
        if len(run) > 1:
            times[0], times[-1] = rng.choice([times[0], 0]), rng.choice([times[-1], end])
        runs.append(replace(run, times=times, start=rng.choice([0, end / 3])))
    return runs


@pytest.mark.parametrize("kind", EVERY_KIND)
@pytest.mark.parametrize("seed", range(3))
def test_all_runs_at_once_are_the_sum_of_each(kind, seed):
    model = EVERY_KIND[kind]
    runs = awkward_runs(model, seed)
    data, expected, carried = rh.Sequences(runs), [], 0.0
    total = sum(rh.log_likelihood(model, run) for run in runs)
    assert rh.log_likelihood(model, data) == pytest.approx(total, abs=1e-8)
    for run in runs:
        gaps, rest = residual_gaps(model, run)
        steps = np.append(gaps, rest)
        steps[0] += carried
        expected, carried = [*expected, *steps[:-1]], steps[-1]
    gaps, rest = residual_gaps(model, data)
    np.testing.assert_allclose([*gaps, rest], [*expected, carried], atol=1e-8)
    if seed == 0:
        assert_gradient(model, data)


@given(st.lists(st.sampled_from([0, 1, 2, 1022, 1023, 1024, 1025]), min_size=1, max_size=5))
def test_runs_may_end_anywhere_in_a_block_of_the_recursion(sizes):
    runs = [rh.Events(np.arange(1, size + 1) / 7, 200) for size in sizes]
    total = sum(rh.log_likelihood(CLASSICAL, run) for run in runs)
    assert rh.log_likelihood(CLASSICAL, rh.Sequences(runs)) == pytest.approx(total, abs=1e-8)


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("classical", {}),
        ("bursty", {}),
        ("bursts", {}),
        ("streams", {"of": "types"}),
        ("streams", {"stream": 1}),
        ("marks", {"of": "marks"}),
    ],
)
def test_residuals_of_short_runs_are_uniform(kind, options):
    model = EVERY_KIND[kind]
    data = resample(model, rh.Sequences([rh.Events([], 2)] * 1500), 10**5, 1)
    assert stats.kstest(rh.residuals(model, data, **options), "uniform").pvalue > 0.01


def test_trials_give_back_their_shared_rate_and_ratio():
    model = rh.Hawkes(rh.Poisson(rh.Steps((4,), (0.3, 1.5))), 0.6, rh.Exponential(0.2))
    data = resample(model, rh.Sequences([rh.Events([], 8)] * 500), 10**5, 2)
    table = rh.fit(model.initial_guess(data, 1), data).table()
    assert data.count > 8000  # Enough for the search in stages.
    assert (abs(table["estimate"] - [4, 0.3, 1.5, 0.6, 0.2]) <= 3 * table["std_error"]).all()


def test_every_analysis_takes_sequences_or_says_why_not():
    data = rh.Sequences([rh.simulate(CLASSICAL, 10, seed=seed) for seed in range(30)])
    fit = rh.fit(CLASSICAL, data)
    _, lower, upper = rh.profile_intervals(fit, "branching_ratio").iloc[0]
    assert lower < 0.6 < upper and "in 30 sequences" in repr(fit)
    assert rh.bootstrap(fit, 19, seed=1)["p_value"].notna().sum() == 6
    assert rh.compare(data, ["poisson", "hawkes"]).table.index[0] == "hawkes"
    for refused in (
        lambda: rh.decluster(CLASSICAL, data),
        lambda: rh.intensity(CLASSICAL, data, [1]),
        lambda: rh.fit_windows(CLASSICAL, data, 5),
        lambda: rh.fit(CLASSICAL, data, "em"),
    ):
        with pytest.raises(rh.InputError, match="one run of event times"):
            refused()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([],), "one or more Events"),
        (([[1, 2]],), "one or more Events"),
        ((3,), "one or more Events"),
        (([rh.Events([1], 2)], ["a", "b"]), "list of 1"),
        (([rh.Events([1], 2), rh.Events([1], 2, marks=[3])],), "Only some"),
    ],
)
def test_bad_sequences_name_the_cause(arguments, cause):
    with pytest.raises(rh.InputError, match=cause):
        rh.Sequences(*arguments)
