from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from cases import assert_gradient, assert_mean, japan
from driving import ROOT
from scipy import integrate, stats

import rhawkes_core as rh
from rhawkes_core.diagnostics.completeness import completeness_warnings
from rhawkes_core.simulation.resample import resample
from rhawkes_core.simulation.simulate import METHODS

LAW = rh.GutenbergRichter(1, 3, 8)
ROUNDED = replace(LAW, step=0.1)
ETAS = rh.MarkedHawkes(
    rh.Poisson(1), 0.5, rh.Omori(1.2, 0.02, 1000), rh.ExponentialImpact(1.2), LAW
)
laws = pytest.mark.parametrize("law", [LAW, ROUNDED], ids=["exact", "rounded"])


def neutral(events, law=None):
    delay = rh.Omori(1.1, 1, 2 * events.end)
    return rh.MarkedHawkes(rh.Poisson(1), 0.5, delay, rh.ExponentialImpact(1), law)


def dense(events, rate, K, c, p, alpha=0.0, reference=0.0):
    """Ogata's log-likelihood, summed over all pairs."""
    times = events.times
    sizes = K * np.exp(alpha * (events.marks - reference))
    ages = np.subtract.outer(times[times > events.start], times)
    intensity = rate + np.where(ages > 0, (np.abs(ages) + c) ** -p, 0) @ sizes
    near, far = np.maximum(events.start - times, 0) + c, events.end - times + c
    mass = sizes @ (far ** (1 - p) - near ** (1 - p)) / (1 - p)
    return np.log(intensity).sum() - rate * (events.end - events.start) - mass


def assert_figures(fit, log_likelihood, **figures):
    """Each figure, given as text, is right to its last digit or within one of it."""
    found = {"rate": fit.model.immigration.rate, **fit.model.omori_constants()}
    found["height"], figures["height"] = fit.log_likelihood, log_likelihood
    for name, text in figures.items():
        assert found[name] == pytest.approx(float(text), abs=10 ** -len(text.split(".")[1])), name
    assert found.pop("height") == pytest.approx(dense(fit.events, **found), abs=1e-8)


def ridgecrest():
    """In hours since the main shock. The window opens at the first recorded aftershock."""
    table = pd.read_csv(ROOT / "assets" / "data" / "ridgecrest.csv")
    since = pd.to_datetime(table["time"]) - pd.Timestamp("2019-07-06T03:19:53.040Z")
    hours = since.dt.total_seconds().to_numpy() / 3600
    later = hours > 1e-3
    marks = np.append(7.1, table["magnitude"][later])
    return rh.Events(np.append(0, hours[later]), hours[-1], marks=marks, start=hours[later][0])


def test_japan_gives_the_figures_for_omori_and_etas(outside_data):
    marks = pd.read_csv(outside_data / "real-data" / "japan_1885_1980.csv")["mag"]
    events = replace(japan(outside_data), marks=marks.to_numpy())
    omori = rh.fit(rh.Hawkes(rh.Poisson(1), 0.5, neutral(events).delay), events)
    assert_figures(omori, "-2226.399", rate="0.00523", K="0.0448", c="0.0167", p="0.996")
    figures = {"rate": "0.00489", "K": "0.01665", "c": "0.01523", "p": "0.975", "alpha": "1.6135"}
    assert_figures(rh.fit(neutral(events), events), "-2185.009", **figures)


def test_ridgecrest_gives_the_figures_with_and_without_a_law():
    events = ridgecrest()
    fit = rh.fit(neutral(events), events)
    assert_figures(fit, "722.12", K="0.0432", c="0.0438", p="0.897", alpha="1.09")
    assert fit.model.immigration.rate == 0
    with_law = rh.fit(neutral(events, rh.GutenbergRichter(1, 2.5, 7)), events).model
    assert with_law.omori_constants() == pytest.approx(fit.model.omori_constants(), rel=1e-3)
    assert any("after the magnitude 7.1" in each for each in completeness_warnings(events))


@pytest.mark.parametrize("slope", [0, 1.2, np.log(10), 3])
def test_weights_and_likelihood_match_scipy(slope):
    impact, marks, whole = rh.ExponentialImpact(slope), np.array([3, 3.4, 8]), slice(None)
    law = stats.truncexpon(5 * np.log(10), 3, 1 / np.log(10))
    mean = integrate.quad(lambda m: LAW.weights(impact, np.array([m]))[0][0] * law.pdf(m), 3, 8)[0]
    assert mean == pytest.approx(1)
    assert LAW.term(marks[:2], [0], whole)[0] == pytest.approx(law.logpdf(marks[:2]).sum())
    grid = np.linspace(3, 8, 51)
    chances = 10**-grid / (10**-grid).sum()
    assert ROUNDED.weights(impact, grid)[0] @ chances == pytest.approx(1)
    expected = np.log(chances[[0, 4, 50]] / 0.1).sum()
    assert ROUNDED.term(marks, [0], whole)[0] == pytest.approx(expected)


@laws
@pytest.mark.parametrize("method", METHODS)
def test_simulated_magnitudes_weight_the_children(law, method):
    model = replace(ETAS, marks=law, delay=rh.Omori(0.9, 0.02, 100))
    events = rh.simulate(model, 2000, method, 1)
    for of in ("times", "marks"):
        assert (rh.diagnose(model, events, of=of)["p_value"] > 1e-4).all()
    litters = np.bincount(events.parents[events.parents >= 0], minlength=len(events))
    assert_mean(litters[events.times < 1900], 0.5)
    assert_gradient(model, rh.simulate(model, 50, method, 1))


@pytest.mark.parametrize("minimum", [3, 2.95])
def test_rounding_does_not_bias_b(minimum):
    exact = 2.95 + np.random.default_rng(0).exponential(1 / np.log(10), 3000)
    events = rh.Events(np.arange(1.0, 3001), 3001, marks=exact.round(1))
    model = replace(ETAS, branching_ratio=0, marks=rh.GutenbergRichter(1, minimum, 9))
    fit = rh.fit(model, events, fixed=["branching_ratio"])
    assert (fit.model.marks.minimum, fit.model.marks.step) == (3, 0.1)
    assert abs(fit.model.marks.b - 1) < 3 * fit.table().loc["marks.b", "std_error"]
    assert not any("magnitude" in each for each in fit.warnings)
    for law, cause in [(replace(LAW, step=0), "biases b"), (replace(LAW, minimum=2), "too low")]:
        fit = rh.fit(replace(model, marks=law), events, fixed=["branching_ratio"])
        assert any(cause in each for each in fit.warnings)


@pytest.mark.slow
def test_history_may_lie_outside_the_range_and_the_rest_may_not():
    model = replace(ETAS, immigration=rh.Poisson(0), marks=ROUNDED)
    past = rh.Events([0, 0.001], 100, marks=[8.6, 1.23], start=0.01)
    events = resample(model, past, 10_000, 3)
    assert list(events.marks[:2]) == [8.6, 1.23] and events.count > 50
    fit = rh.fit(model, events)
    assert rh.bootstrap(fit, 19, 1).loc["Kolmogorov–Smirnov", "p_value"] > 0.05
    future = rh.forecast(model, events, 150, 1500, 1)
    assert_mean(future.next_time[:, None] > future.times[5:40:10], future.next_survival[5:40:10])
    for mark, cause in [(2.0, "below"), (8.5, "above"), (4.03, "multiple")]:
        with pytest.raises(rh.InputError, match=cause):
            rh.log_likelihood(model, rh.Events([0, 1], 2, marks=[5, mark]))


@pytest.mark.parametrize("impact", [rh.AffineImpact(1), rh.ExponentialImpact(1)], ids=str)
def test_a_fitted_intensity_does_not_see_later_marks(impact):
    events = rh.simulate(ETAS, 150, seed=1)
    fit = rh.fit(replace(ETAS, impact=impact, marks=None), events)
    assert rh.log_likelihood(fit.model, events) == pytest.approx(fit.log_likelihood, abs=1e-9)
    assert eval(repr(fit.model), vars(rh).copy()) == fit.model
    bare, at = replace(fit.model, typical_mark=None, lowest_mark=None), events.times[:-1] + 1e-9
    for mark in (-50, 9):
        changed = replace(events, marks=np.append(events.marks[:-1], mark))
        before, after = (rh.intensity(fit.model, each, at) for each in (events, changed))
        np.testing.assert_array_equal(before, after)
        assert not np.allclose(rh.intensity(bare, changed, at), before)


@pytest.mark.parametrize(("slope", "warned"), [(0.4, False), (2, True)])
def test_a_noisy_normaliser_is_owned_up_to(slope, warned):
    truth = replace(ETAS, impact=rh.ExponentialImpact(slope), delay=rh.Exponential(0.2))
    fit = rh.fit(replace(truth, marks=None), rh.simulate(truth, 400, seed=1))
    assert any("few largest marks" in each for each in fit.warnings) == warned


def test_with_no_law_the_interval_allows_for_the_marks_that_the_sample_lacks():
    """The likelihood's own interval holds the truth in about 3 of 10 such samples."""
    truth = replace(ETAS, impact=rh.ExponentialImpact(2), delay=rh.Exponential(0.2))
    held = 0
    for seed in range(20):
        fit = rh.fit(replace(truth, marks=None), rh.simulate(truth, 300, seed=seed))
        low, high = fit.table().loc["branching_ratio", ["lower_95", "upper_95"]]
        held += low < truth.branching_ratio < high
    assert held >= 17  # At 95%, fewer come once in 60 times.
    assert rh.profile_intervals(fit, ["branching_ratio"]).iloc[0, 1:].tolist() == [low, high]
