"""The reproduction number, its forecast, and keeping score."""

import numpy as np
import pytest
from driving import ROOT
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.data.sessions import next_opening
from rhawkes_core.effects.over_time import (
    BACKGROUND,
    ratio_over_time,
    step_edges,
    with_known_delay,
)
from rhawkes_core.forecasting.scores import crps, forecaster_of, keep_score, score_next_events


def test_sars_is_within_a_tenth_of_epiestim():
    """EpiEstim 2.2-4, with a serial interval of mean 8.4 and standard deviation 3.8."""
    counts = rh.read_counts(ROOT / "assets" / "data" / "sars.csv")
    like, edges = with_known_delay(8.4, 3.8, 0, counts), np.append(np.arange(0, 105, 7.0), 107)
    table = ratio_over_time(counts, like, edges, BACKGROUND).table.set_index("start")
    published = {21: 4.18, 28: 1.32, 35: 2.58, 42: 0.67, 49: 0.65, 63: 0.54, 77: 0.65}
    found = table.loc[list(published), "estimate"].tolist()
    assert found == pytest.approx(list(published.values()), rel=0.1)


def test_steps_through_a_session_and_the_next_one():
    truth = rh.Hawkes(rh.Poisson(20), rh.Steps((4.0,), (0.2, 0.7)), rh.Exponential(0.002))
    days = rh.Sequences([rh.simulate(truth, 8, seed=seed) for seed in range(10)])
    like = rh.Hawkes(rh.Poisson(10), 0.5, truth.delay)
    table = ratio_over_time(days, like, step_edges(days, 2), ()).table
    assert (table["lower_95"] - 0.03 < [0.2, 0.2, 0.7, 0.7]).all()
    assert (table["upper_95"] + 0.03 > [0.2, 0.2, 0.7, 0.7]).all()
    future = rh.forecast(truth, days, 8, paths=300, seed=1)
    assert future.counts.mean() == pytest.approx(80 / 0.8 + 80 / 0.3, rel=0.04)
    sessions = rh.read_events(["2024-05-02 10:00", "2024-05-03 15:00"]).sessions("09:00", "17:00")
    assert str(next_opening(sessions)) == "2024-05-06 09:00:00"


def test_the_cap_is_no_quantile():
    model = rh.Hawkes(rh.Poisson(1), 2, rh.Exponential(0.1))
    with pytest.warns(UserWarning, match="exploded"):
        future = rh.forecast(model, rh.Events([1.0], 2), 12, paths=20, seed=1)
    assert "20,000" not in repr(future) and "inf" in repr(future)


def test_crps_matches_the_closed_form_for_a_normal_law():
    samples, z = stats.norm.ppf((np.arange(4000) + 0.5) / 4000), 0.7
    closed = z * (2 * stats.norm.cdf(z) - 1) + 2 * stats.norm.pdf(z) - np.pi**-0.5
    assert crps(samples, z) == pytest.approx(closed, abs=1e-3)


def test_a_forecast_sees_only_the_past_and_an_oracle_wins():
    events, seen = rh.simulate(rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1)), 400, seed=1), []

    def oracle(past, until):
        seen.append((past.times.max() <= past.end, until - past.end))
        return np.full(9, ((events.times > past.end) & (events.times <= until)).sum())

    score = keep_score(events, 20, oracle, None)
    assert seen == [(True, pytest.approx(20))] * 12 and score.skill("last") == pytest.approx(1)
    assert score.sign("constant") == 1 and score.held(50) == 12
    with pytest.raises(rh.InputError, match="too few to keep score"):
        keep_score(events, 60, oracle, None)


def test_a_model_of_pure_chance_does_not_beat_a_constant_rate():
    flat = rh.Hawkes(rh.Poisson(1), 0, rh.Exponential(1))
    events = rh.simulate(flat, 1000, seed=1)
    score = keep_score(events, 25, forecaster_of(rh.fit(flat, events)), None)
    assert score.sign("constant") == 0 and score.held(95) >= 21


@pytest.mark.parametrize("ratio", [0.0, 0.8])
def test_streams_score_the_next_event(ratio):
    pair = rh.MultiHawkes([rh.Poisson(1)] * 2, [[0, 0], [ratio, 0]], [rh.Exponential(0.02)] * 2)
    score = score_next_events(rh.fit(pair, rh.simulate(pair, 600, seed=1)))
    assert (min(score.time_gain, score.type_gain) > 0.1) == (ratio > 0)
    assert max(score.time_gain, score.type_gain) < 0.02 or score.named > score.commonest
