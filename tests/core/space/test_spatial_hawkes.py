"""The model in space and time, against dense sums, enumeration and its own simulators."""

from dataclasses import replace

import numpy as np
import plain
import pytest
from cases import assert_gradient
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

import rhawkes_core as rh
from rhawkes_core.fitting.result import quick_table
from rhawkes_core.models.saving import from_json, to_json
from rhawkes_core.parameters import altered, slots
from rhawkes_core.space.backgrounds import HotSpots
from rhawkes_core.space.estimated_map import estimate_map

SQUARE = rh.Rectangle(0, 40, 0, 40)
SPOTS = HotSpots(((10, 10), (30, 20)), (4, 9), (1, 2))
LAW = rh.GutenbergRichter(1, 3, 7, step=0)
PLAIN = rh.SpatialHawkes(
    rh.Hawkes(rh.Poisson(1), 0.5, rh.Exponential(1)), rh.GaussianKernel(1.5), SQUARE
)
ETAS = rh.SpatialHawkes(
    rh.MarkedHawkes(rh.Poisson(1), 0.5, rh.Omori(1.2, 0.05, 5000), rh.ExponentialImpact(1.2), LAW),
    rh.PowerLawKernel(0.7, 1.3, 0.8),
    SPOTS,
)
RENEWAL = altered(ETAS, immigration=rh.Renewal(rh.Weibull(0.6, 0.7)))
OTHERS = [
    altered(PLAIN, immigration=rh.Wandering(1, 0.8, 5), background=SPOTS),
    altered(PLAIN, immigration=rh.ShotNoise(0.5, 1, rh.Exponential(1))),
    altered(ETAS, branching_ratio=rh.Steps((20,), (0.7, 0.3))),
]


def spots_density(places):
    bells = zip(SPOTS.centres, SPOTS.widths, (1 / 3, 2 / 3), strict=True)
    return sum(share * stats.multivariate_normal(at, sd**2).pdf(places) for at, sd, share in bells)


def dense(model, events):
    """For ETAS or RENEWAL: each [child, parent] term, the background at each event, and Φ(end)."""
    kernel, excess = model.kernel, events.marks - 3
    decay = np.log(10)
    mean = integrate.quad(lambda m: decay * np.exp((1.2 - decay) * m), 0, 4)[0] / (1 - 1e-4)
    weights, law = 0.5 * np.exp(1.2 * excess) / mean, plain.scipy_law(model.delay)
    ages = events.times[:, None] - events.times
    squares = ((events.places[:, None] - events.places) ** 2).sum(axis=2)
    area = kernel.scale**2 * np.exp(kernel.growth * excess)
    spread = kernel.tail / (np.pi * area) * (1 + squares / area) ** -(1 + kernel.tail)
    background = np.nan_to_num(spots_density(events.places), nan=1)
    spread = np.where(np.isnan(squares), background[:, None], spread)
    terms = np.where(ages > 0, law.pdf(np.abs(ages)), 0) * weights * spread
    return terms, background, weights @ (1 - law.sf(events.end - events.times))


def without_some_places(events):
    return replace(
        events, places=np.where(np.arange(len(events))[:, None] % 5 == 1, np.nan, events.places)
    )


@pytest.mark.parametrize("change", [lambda events: events, without_some_places])
def test_likelihood_and_parents_match_a_dense_sum(change):
    events = change(rh.simulate(ETAS, 400, seed=1))  # Enough pairs for blocks and threads.
    terms, background, mass = dense(ETAS, events)
    rates = background + terms.sum(axis=1)
    expected = np.log(rates).sum() - events.end - mass
    assert rh.log_likelihood(ETAS, events, of="times") == pytest.approx(expected, abs=1e-8)
    found = rh.decluster(ETAS, events)
    assert found.immigrant_probability == pytest.approx(background / rates, abs=1e-10)
    child = background / rates < 0.5
    assert (found.likeliest_parent == np.where(child, terms.argmax(axis=1), -1)).all()
    assert found.parent_probability[child] == pytest.approx((terms.max(axis=1) / rates)[child])


def test_renewal_immigration_matches_enumeration():
    events = rh.simulate(RENEWAL, 100, seed=2)
    events = rh.Events(
        events.times[:9], events.times[9], None, events.marks[:9], places=events.places[:9]
    )
    terms, background, mass = dense(RENEWAL, events)
    ways = plain.labellings(RENEWAL.immigration, events.times, terms.sum(axis=1), events.end)
    labels, chances = map(
        np.array, zip(*[(x, w * background[x].prod()) for x, w in ways], strict=True)
    )
    found = rh.log_likelihood(RENEWAL, events, of="times")
    assert found == pytest.approx(np.log(chances.sum()) - mass, abs=1e-10)
    immigrant = rh.decluster(RENEWAL, events).immigrant_probability
    assert immigrant == pytest.approx(chances @ labels / chances.sum(), abs=1e-10)


def test_a_history_is_conditioned_on():
    events = rh.simulate(RENEWAL, 60, seed=3)
    early = events.times <= 20
    past = rh.Events(
        events.times[early], 20, None, events.marks[early], places=events.places[early]
    )
    whole, before = rh.log_likelihood(RENEWAL, events), rh.log_likelihood(RENEWAL, past)
    assert rh.log_likelihood(RENEWAL, replace(events, start=20)) == pytest.approx(whole - before)


@pytest.mark.parametrize("model", [PLAIN, RENEWAL, *OTHERS])
def test_gradient_matches_differences(model):
    assert_gradient(model, replace(without_some_places(rh.simulate(model, 60, seed=4)), start=5))


@pytest.mark.parametrize("method", ["cluster", "thinning", "inverse"])
@pytest.mark.parametrize("model", [PLAIN, RENEWAL, OTHERS[1]])
def test_simulated_times_and_places_have_uniform_residuals(model, method):
    samples = [rh.simulate(model, 250, method, seed=seed) for seed in range(6)]

    def p_value(judge, of):
        pooled = [rh.residuals(judge, each, of=of, seed=k) for k, each in enumerate(samples)]
        return stats.kstest(np.concatenate(pooled), "uniform").pvalue

    wider = replace(model, kernel=replace(model.kernel, scale=1.5 * model.kernel.scale))
    assert min(p_value(model, "times"), p_value(model, "places")) > 0.002 > p_value(wider, "places")


def test_more_offspring_leave_the_other_events_in_place():
    few, many = (rh.simulate(altered(PLAIN, branching_ratio=x), 50, seed=6) for x in (0.3, 0.7))
    assert len(many) > len(few)
    assert many.places[np.isin(many.times, few.times)] == pytest.approx(few.places)


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.floats(1e-3, 1e3), st.floats(0, 6))
def test_turning_and_stretching_the_plane_only_changes_the_unit(factor, angle):
    events = rh.simulate(PLAIN, 40, seed=7)
    turn = factor * np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    moved = replace(events, places=events.places @ turn + 1000)
    model = replace(PLAIN, background=None)
    wider = replace(model, kernel=rh.GaussianKernel(1.5 * factor))
    shift = 2 * len(events) * np.log(factor)
    assert rh.log_likelihood(wider, moved) + shift == pytest.approx(
        rh.log_likelihood(model, events)
    )


def test_the_estimated_map_is_a_density_that_leaves_each_event_out():
    events = rh.simulate(ETAS, 30, seed=8)
    found = estimate_map(events, np.linspace(0.1, 1, len(events)))
    shares = np.array(found.weights) / sum(found.weights)
    bells = zip(found.centres, found.widths, strict=True)
    each = shares * np.transpose(
        [stats.multivariate_normal(at, sd**2).pdf(events.places) for at, sd in bells]
    )
    assert found.density(events.places) == pytest.approx(each.sum(axis=1))
    of_others = (events.places[:, None] != np.array(found.centres)).any(axis=2)
    assert found.at_events(events.places) == pytest.approx((each * of_others).sum(axis=1))


def test_a_fit_with_an_estimated_map_recovers_the_truth_and_is_saved_whole():
    events = rh.simulate(RENEWAL, 600, seed=9)
    result = rh.fit(replace(RENEWAL, background=None), events)
    table = quick_table(result).query("note != 'fixed'")
    truth = {path: slot.value for path, slot in slots(RENEWAL).items()}
    assert result.converged
    assert (abs(table.estimate - [truth[x] for x in table.index]) < 3 * table.std_error).all()
    loaded = from_json(to_json(result.model)).model
    assert loaded == result.model
    assert rh.log_likelihood(loaded, events) == pytest.approx(result.log_likelihood)


def test_repeated_addresses_do_not_collapse_the_kernel():
    events = rh.simulate(replace(PLAIN, kernel=rh.GaussianKernel(3)), 400, seed=10)
    rounded = replace(events, places=2 * np.round(events.places / 2))
    found = rh.fit(rh.SpatialHawkes(PLAIN.model, rh.PowerLawKernel(1, 1)), rounded).model
    assert found.kernel.median == pytest.approx(rh.GaussianKernel(3).median, rel=0.25)
    assert found.branching_ratio == pytest.approx((events.parents >= 0).mean(), abs=0.06)


@pytest.mark.parametrize(
    ("act", "words"),
    [
        (lambda: rh.log_likelihood(PLAIN, rh.Events([1.0, 2.0], 3)), "have no places"),
        (lambda: rh.fit(PLAIN, rh.simulate(PLAIN, 30, seed=0).binned(1)), "no form for counts"),
        (lambda: rh.simulate(replace(PLAIN, background=None), 5), "Give it a Rectangle"),
        (lambda: replace(PLAIN, kernel=ETAS.kernel), "has no marks"),
        (lambda: replace(PLAIN, model=PLAIN), "must be a Hawkes"),
        (lambda: rh.Rectangle(1, 0, 0, 1), "left below right"),
        (lambda: rh.Events([1.0], 2, places=[1, 2, 3]), "rows of an x and a y"),
        (
            lambda: rh.fit(PLAIN, rh.Events(np.arange(1, 9), 9, places=np.ones((8, 2)))),
            "three different",
        ),
        (lambda: rh.fit(PLAIN, rh.simulate(PLAIN, 11_000, seed=0)), "up to 20,000 events"),
    ],
)
def test_refusals_name_the_cause(act, words):
    with pytest.raises(rh.InputError, match=words):
        act()
