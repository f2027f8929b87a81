"""The posterior, against a sum over a grid, closed forms, and the ranks of a known truth."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from cases import CLASSICAL
from scipy import special, stats

import rhawkes_core as rh
from rhawkes_core.fitting import particles
from rhawkes_core.parameters import slots, with_values

FEW = rh.simulate(CLASSICAL, 25, seed=3)
NO_OFFSPRING = rh.Hawkes(rh.Poisson(1), 0, rh.Exponential(1))
RATE, RATIO, DELAY = stats.gamma(3, scale=0.3), stats.beta(2, 3), stats.lognorm(1, scale=0.5)


def on_a_grid(events, laws, size=60):
    """Each axis is even in the normal score of its prior, so that it reaches into the tails."""
    scores = np.linspace(-6, 6, size)
    axes, chances = [law.ppf(stats.norm.cdf(scores)) for law in laws], -(scores**2) / 2
    chances -= special.logsumexp(chances)
    rate, ratio, delay = np.meshgrid(*axes, indexing="ij", sparse=True)
    logs = sum(np.meshgrid(*[chances] * 3, indexing="ij", sparse=True)) - rate * events.end
    for i, time in enumerate(events.times):
        earlier = np.exp((events.times[:i] - time) / delay[..., None]).sum(axis=-1) / delay
        logs = logs + np.log(rate + ratio * earlier) + ratio * np.expm1((time - events.end) / delay)
    weights, values = special.softmax(logs), (rate, ratio, np.log(delay))
    means = np.array([(weights * x).sum() for x in values])
    spreads = np.sqrt([(weights * x**2).sum() for x in values] - means**2)
    return means, spreads, special.logsumexp(logs)


@pytest.mark.parametrize("ratio", [RATIO, stats.beta(2, 40), stats.uniform(0.9, 0.3)])
def test_mean_spread_and_evidence_agree_with_a_sum_over_a_grid(ratio):
    priors = {"rate": RATE, "branching_ratio": ratio, "delay": DELAY}
    found = rh.posterior(CLASSICAL, FEW, priors, draws=3000, seed=1)
    means, spreads, log_evidence = on_a_grid(FEW, priors.values())
    draws = found.draws.assign(**{"delay.mean": np.log(found.draws["delay.mean"])})
    error = 4 / np.sqrt(found.effective_draws)
    assert (np.abs(draws.mean() - means) < error * spreads).all()
    np.testing.assert_allclose(draws.std(), spreads, rtol=error)
    assert found.log_evidence == pytest.approx(log_evidence, abs=error) and not found.warnings


@pytest.mark.parametrize("data", [FEW, FEW.binned(1), rh.Sequences([FEW, FEW]), rh.Events([], 9)])
def test_a_gamma_prior_on_a_poisson_rate_gives_the_gamma_posterior(data):
    found = rh.posterior(NO_OFFSPRING, data, {"rate": RATE}, ["branching_ratio"], seed=1)
    exact = stats.gamma(3 + data.count, scale=1 / (1 / 0.3 + data.exposure))
    assert list(found.draws) == ["immigration.rate"]
    distance = stats.kstest(found.draws["immigration.rate"], exact.cdf).statistic
    assert distance < 2 / np.sqrt(found.effective_draws)
    at_one = rh.log_likelihood(NO_OFFSPRING, data) + RATE.logpdf(1) - exact.logpdf(1)
    assert found.log_evidence == pytest.approx(at_one, abs=0.3)  # With no events its error is 0.08.


@pytest.mark.parametrize(
    "model",
    [
        rh.Hawkes(rh.Poisson(1), 0.5, rh.ExponentialMixture((0.2, 0.3, 0.5), (1, 2, 3))),
        rh.Hawkes(rh.Poisson(rh.Sinusoid(1, 0.5, 1, 0)), 0.5, rh.Exponential(1)),
    ],
)
def test_with_no_information_the_priors_come_back_and_the_evidence_is_one(model):
    found = rh.posterior(
        model,
        rh.Events([], 1),
        {"rate": stats.uniform(0, 1e-6)} if model.steady else {"level": stats.uniform(0, 1e-6)},
        seed=1,
    )
    assert found.log_evidence == pytest.approx(0, abs=0.2)
    assert found.draws["branching_ratio"].mean() == pytest.approx(stats.halfnorm.mean(), abs=0.1)
    if model.steady:
        assert found.draws["delay.weights[2]"].std() == pytest.approx(
            stats.beta.std(1, 2), abs=0.03
        )
    else:
        shares = found.draws["immigration.rate.amplitude"] / found.draws["immigration.rate.level"]
        assert shares.std() == pytest.approx(3**-0.5, abs=0.05)


def test_hours_and_days_give_the_same_draws():
    days = rh.posterior(CLASSICAL, FEW, draws=300, seed=1)
    hours = rh.posterior(CLASSICAL, rh.Events(24 * FEW.times, 24 * FEW.end), draws=300, seed=1)
    np.testing.assert_allclose(hours.draws, days.draws * [1 / 24, 1, 24], rtol=1e-3)
    assert hours.log_evidence == pytest.approx(days.log_evidence - len(FEW) * np.log(24), abs=1e-3)


def test_an_executor_gives_the_same_draws_and_progress_reaches_the_end():
    shares = []
    with ThreadPoolExecutor(2) as pool:
        shared = rh.posterior(
            CLASSICAL, FEW, draws=300, seed=1, progress=shares.append, executor=pool
        )
    assert shared.draws.equals(rh.posterior(CLASSICAL, FEW, draws=300, seed=1).draws)
    assert shares == sorted(shares) and shares[-1] == 1
    assert shared.models(2)[1].branching_ratio == shared.draws["branching_ratio"][1]


def test_it_warns_when_the_particles_cannot_move(monkeypatch):
    monkeypatch.setattr(particles, "_MOST_SWEEPS", 0)
    events = rh.simulate(CLASSICAL, 300, seed=1)
    found = rh.posterior(CLASSICAL, events, {"delay": stats.uniform(50, 1)}, draws=200, seed=1)
    assert found.draws["delay.mean"].nunique() < 40 and "Too few particles" in found.warnings[0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"priors": {"rate": 3}}, "continuous SciPy distribution"),
        ({"priors": {"rate": stats.poisson(3)}}, "continuous SciPy distribution"),
        ({"priors": {"rate": stats.gamma}}, "with its parameters given"),
        ({"priors": {"rate": stats.uniform(-2, 1)}}, "has no mass"),
        ({"priors": {"eta": RATIO}}, "not a parameter"),
        ({"priors": [RATIO]}, "by name"),
        ({"priors": {"rate": RATE}, "fixed": ["rate"]}, "is held"),
        ({"fixed": ["rate", "branching_ratio", "delay"]}, "nothing to draw"),
        ({"draws": 5}, "100"),
    ],
)
def test_bad_input_is_named(options, cause):
    with pytest.raises(rh.InputError, match=cause):
        rh.posterior(CLASSICAL, FEW, **options)


@pytest.mark.parametrize(
    ("immigration", "priors", "runs"),
    [
        (rh.Poisson(1), {"immigration.rate": RATE}, 40),
        pytest.param(rh.Poisson(1), {"immigration.rate": RATE}, 300, marks=pytest.mark.slow),
        pytest.param(
            rh.Renewal(rh.Weibull(1, 1)),
            {
                "immigration.gap.shape": stats.lognorm(0.5),
                "immigration.gap.scale": stats.lognorm(0.4),
            },
            120,
            marks=pytest.mark.slow,
        ),
        pytest.param(
            rh.Wandering(1, 1, 1),
            {
                "immigration.level": RATE,
                "immigration.spread": stats.uniform(0.3, 1),
                "immigration.memory": stats.lognorm(0.7, scale=5),
            },
            120,
            marks=pytest.mark.slow,
        ),
    ],
)
def test_the_ranks_of_the_truth_are_uniform(immigration, priors, runs):
    """Talts et al. (2018). The likelihood's rank would show a posterior that ignored the data."""
    model, rng, ranks = rh.Hawkes(immigration, 0.5, rh.Exponential(1)), np.random.default_rng(1), []
    priors = priors | {"branching_ratio": RATIO, "delay.mean": DELAY}
    for _ in range(runs):
        truth = with_values(model, {x: law.rvs(random_state=rng) for x, law in priors.items()})
        events = rh.simulate(truth, 40, seed=rng)
        found = rh.posterior(model, events, priors, draws=200, seed=rng)
        own = [(found.draws[path] < slot.value).mean() for path, slot in slots(truth).items()]
        heights = [rh.log_likelihood(each, events) for each in (truth, *found.models(40))]
        ranks.append([*own, (np.sum(heights < np.array(heights[0])) + rng.random()) / 41])
    assert stats.kstest(ranks, "uniform").pvalue.min() > 0.005


def test_the_japanese_renewal_posterior_agrees_with_the_published_intervals(outside_data):
    """Stindl (2019), section 3.7.1. The delay's posterior is skewed, so its ends lie higher."""
    events = rh.read_events(outside_data / "real-data" / "japan_1885_1980.csv", end=35064)
    model = rh.Hawkes(rh.Renewal(rh.Weibull(1, 20)), 0.5, rh.Exponential(1))
    table = rh.posterior(model, events, draws=500, seed=1).table()
    estimates, errors = np.array([[0.314, 22.2, 0.512, 1266], [0.019, 5.47, 0.047, 356]])
    assert (np.abs(table["median"] - estimates) < 0.35 * errors).all()
    np.testing.assert_allclose(table["upper_95"] - table["lower_95"], 3.92 * errors, rtol=0.25)
