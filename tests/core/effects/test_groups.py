import numpy as np
import pytest
from scipy import stats

import rhawkes_core as rh

MODEL = rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(0.1))


def drawn(ratio, seed, background=MODEL.immigration):
    return rh.simulate(rh.Hawkes(background, ratio, MODEL.delay), 400, seed=seed)


def test_steady_groups_agree_with_separate_fits_and_a_plain_likelihood_ratio():
    groups = {"north": drawn(0.45, 1), "south": drawn(0.55, 2)}
    found = rh.compare_groups(MODEL, groups)
    fits = {name: rh.fit(MODEL, data) for name, data in groups.items()}
    columns = ["estimate", "lower_95", "upper_95"]
    for name, fit in fits.items():
        plain, low, high = fit.table().loc["branching_ratio", columns]
        estimate, lower, upper = found.table.loc[name, columns]
        assert estimate == pytest.approx(plain, abs=0.02)
        # The plain model is one of several that the profile covers.
        assert lower < low + 0.02 and upper > high - 0.02 and upper - lower < 1.3 * (high - low)
    # Steady groups gain nothing from slow drift.
    kinds = [rh.Poisson(1), rh.Renewal(rh.Weibull(1, 1)), rh.ShotNoise(0.5, 1, rh.Exponential(2))]
    models = [rh.Hawkes(x, found.shared, MODEL.delay) for x in kinds]

    def top(data, fixed):
        return max(rh.fit(model, data, fixed=fixed).log_likelihood for model in models)

    loss = sum(top(data, []) - top(data, ["branching_ratio"]) for data in groups.values())
    assert stats.norm.isf(found.p_value / 2) == pytest.approx(np.sqrt(2 * loss), abs=0.3)


def test_drift_in_one_group_does_not_pass_for_a_larger_ratio():
    slow = rh.Hawkes(rh.Poisson(1), 0.3, rh.Exponential(0.5))
    waves = rh.Hawkes(rh.Poisson(lambda t: 1 + 0.9 * np.sin(t / 15)), 0.3, slow.delay)
    groups = {k: rh.simulate(x, 800, seed=1) for k, x in (("steady", slow), ("waves", waves))}
    assert rh.fit(slow, groups["waves"]).table().loc["branching_ratio", "lower_95"] > 0.5
    found = rh.compare_groups(slow, groups)
    assert found.p_value > 0.05 and "does not clearly differ" in found.verdict
    errors = (found.table["upper_95"] - found.table["lower_95"]) / 3.92
    assert (abs(found.table["estimate"] - 0.3) < 2.5 * errors).all()


def test_two_periods_differ_and_the_earlier_events_are_only_history():
    events = drawn(rh.Steps((200.0,), (0.2, 0.7)), 3)
    periods = {"before": events.between(0, 200), "after": events.between(200, 400, history=500)}
    found = rh.compare_groups(MODEL, periods)
    assert found.p_value < 1e-4 and found.table["events"].sum() == len(events)
    assert found.table["estimate"].tolist() == pytest.approx([0.2, 0.7], abs=0.12)
    assert "for “after”, but" in found.verdict


def test_counts_and_sequences_are_groups_too():
    runs = rh.Sequences([drawn(0.7, 5).between(x, x + 100) for x in (0, 100, 200)])
    found = rh.compare_groups(MODEL, {"counts": drawn(0.2, 4).binned(0.2), "runs": runs})
    assert found.p_value < 1e-3
    assert found.table["estimate"].tolist() == pytest.approx([0.2, 0.7], abs=0.12)


FULL = rh.Events(np.arange(1.0, 40), 40)


@pytest.mark.parametrize(
    ("groups", "words"),
    [
        ({"north": FULL, "south": rh.Events([], 5)}, "“south” has no events"),
        ({"north": FULL, "south": rh.Events([1], 5)}, "“south” has only 1 event,"),
        ({"north": FULL}, "“north” is the only group"),
        (dict.fromkeys(range(3000), FULL), "3,000 groups, from “0” to “2999”"),
        ({"north": FULL, "south": [1, 2]}, "“south”: Expected Events"),
        ([FULL, FULL], "as a dictionary"),
    ],
)
def test_bad_groups_are_named(groups, words):
    with pytest.raises(rh.InputError, match=words):
        rh.compare_groups(MODEL, groups)


@pytest.mark.parametrize(
    ("background", "delay"),
    [(rh.Poisson(0.5), 2), (rh.ShotNoise(0.2, 3, rh.Exponential(1)), 0.2)],
    ids=["a slower delay", "bursts"],
)
def test_this_does_not_pass_for_another_ratio(background, delay):
    """A test at the 5% level rejects over two of six once in 450 tries."""
    usual = rh.Hawkes(rh.Poisson(0.5), 0.4, rh.Exponential(0.2))
    models, rng = (
        (usual, rh.Hawkes(background, 0.4, rh.Exponential(delay))),
        np.random.default_rng(0),
    )
    pairs = [dict(enumerate(rh.simulate(x, 400, seed=rng) for x in models)) for _ in range(6)]
    assert sum(rh.compare_groups(MODEL, groups).differ for groups in pairs) <= 2
