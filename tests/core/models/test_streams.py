import numpy as np
import plain
import pytest
from cases import assert_mean
from scipy import stats

import rhawkes_core as rh
from rhawkes_core.fitting.objective import objective_for
from rhawkes_core.simulation.simulate import METHODS

IMMIGRATION = [rh.Renewal(rh.Weibull(3, 2)), rh.Renewal(rh.Gamma(0.5, 4)), rh.Poisson(0.4)]
BRANCHING = np.array([[0.3, 0.1, 0.0], [0.25, 0.2, 0.1], [0.0, 0.4, 0.2]])
DELAYS = [
    rh.Exponential(0.3),
    [rh.Exponential(0.1), rh.PowerLaw(2, 1), rh.Gamma(2, 0.2)],
    rh.Weibull(0.7, 0.4),
]
THREE = rh.MultiHawkes(IMMIGRATION, BRANCHING, DELAYS)
ONE_WAY = rh.MultiHawkes([rh.Poisson(0.5)] * 2, [[0.4, 0], [0.4, 0.3]], [rh.Exponential(0.3)] * 2)


def test_three_streams_match_enumeration():
    events = rh.Events(
        [0.4, 0.5, 0.9, 1.7, 1.8, 2.2, 2.3, 3.5, 3.6, 4], 5, [0, 1, 2, 0, 1, 1, 2, 0, 2, 1]
    )
    expected, chances = 0, np.zeros(len(events))
    for m, stream in enumerate(THREE.streams):
        own = events.times[events.types == m]
        phi, totals = zip(
            *(
                plain.excitation(
                    link.ratio, link.delay, events.times[events.types == link.source], own, 5
                )
                for link in stream.links
            ),
            strict=True,
        )
        labels, weights = map(
            np.array, zip(*plain.labellings(stream.immigration, own, sum(phi), 5), strict=True)
        )
        expected += np.log(weights.sum()) - sum(totals)
        chances[events.types == m] = weights @ labels / weights.sum()
    assert rh.log_likelihood(THREE, events) == pytest.approx(expected, rel=1e-11)
    np.testing.assert_allclose(
        rh.decluster(THREE, events).immigrant_probability, chances, rtol=1e-10
    )


@pytest.mark.parametrize("method", METHODS)
def test_simulators_give_the_matrix_and_uniform_residuals_of_every_kind(method):
    events = rh.simulate(THREE, 1500, method, 1)
    for options in ({}, {"of": "types"}, *({"stream": m} for m in range(3))):
        assert (rh.diagnose(THREE, events, **options)["p_value"] > 1e-4).all()
    for m in range(3):
        litters = np.bincount(
            events.parents[(events.parents >= 0) & (events.types == m)], minlength=len(events)
        )
        for k in range(3):
            assert_mean(litters[events.types == k], BRANCHING[m, k])


def test_type_residuals_notice_wrong_types():
    events = rh.simulate(ONE_WAY, 1000, seed=1)
    swapped = rh.Events(events.times, 1000, 1 - events.types)
    assert stats.kstest(rh.residuals(ONE_WAY, swapped, of="types"), "uniform").pvalue < 1e-4


def test_gradient_matches_finite_differences():
    objective = objective_for(THREE, rh.simulate(THREE, 40, seed=1), frozenset())
    point = objective.coordinates.point(objective.coordinates.template) + 0.02
    expected = [
        (objective.cost(point + h) - objective.cost(point - h)) / 2e-5
        for h in 1e-5 * np.eye(len(point))
    ]
    np.testing.assert_allclose(objective(point)[1], expected, rtol=1e-5, atol=1e-6)


def test_forecast_of_the_next_type_follows_the_intensities():
    events = rh.simulate(THREE, 30, seed=2)
    result = rh.forecast(THREE, events, 33, 3000, 1)
    at = np.linspace(30, 33, 3001)
    survival = np.exp(rh.compensator(THREE, events, 30) - rh.compensator(THREE, events, at))
    expected = [
        np.trapezoid(rh.intensity(THREE, events, at, stream=m) * survival, at) for m in range(3)
    ]
    assert_mean(result.next_type[:, None] == np.arange(3), expected)
    np.testing.assert_array_equal(result.counts_by_type.sum(axis=1), result.counts)


@pytest.mark.slow
def test_cross_effects_find_the_real_one_and_keep_their_level():
    tables = [
        rh.cross_effects(rh.fit(ONE_WAY, rh.simulate(ONE_WAY, 400, seed=s))) for s in range(40)
    ]
    real, absent = np.array([table["p_value"] for table in tables]).T
    assert (real < 0.01).mean() > 0.9
    assert_mean(absent < 0.25, 0.25, errors=3)


def test_fiji_and_vanuatu(outside_data):
    path = outside_data / "real-data" / "fiji_vanuatu_1991_2015.csv"
    events = rh.read_events(path, types="region", unit="days", start="1991-01-01", end="2016-01-01")
    start = rh.MultiHawkes(
        [rh.Renewal(rh.Weibull(1, 20))] * 2, [[0.2] * 2] * 2, [rh.Exponential(1)] * 2
    )
    fit = rh.fit(start, events)
    assert events.end == 9131
    assert fit.log_likelihood == pytest.approx(-3868.31, abs=0.005)
    assert fit.model.branching[1][1] == 0 and "boundary" in fit.warnings[0]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: rh.MultiHawkes(IMMIGRATION, [[0.1, 0.2]], DELAYS), "square"),
        (lambda: rh.MultiHawkes(IMMIGRATION[:2], BRANCHING, DELAYS), "list of 3"),
        (lambda: rh.log_likelihood(THREE, rh.Events([1], 2)), "no types"),
        (lambda: rh.log_likelihood(THREE, rh.Events([1], 2, [3])), "type 3"),
        (lambda: rh.fit(ONE_WAY, rh.Events(np.arange(1, 20), 20, [0] * 19)), "events of type 1"),
        (lambda: rh.fit(ONE_WAY, rh.simulate(ONE_WAY, 50, seed=1), "em"), "one stream"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(rh.InputError, match=cause):
        make()
