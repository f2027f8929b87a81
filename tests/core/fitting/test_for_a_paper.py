"""Covariances, bootstrap errors, draws, and the one interval of each parameter."""

import numpy as np
import pytest
from cases import BURSTY, CLASSICAL

import rhawkes_core as rh
from rhawkes_core.fitting.profile import profile_ends
from rhawkes_core.likelihood import textbook
from rhawkes_core.parameters import altered

EVENTS = rh.simulate(CLASSICAL, 1000, seed=1)
FIT = rh.fit(CLASSICAL, EVENTS)


def by_the_book(events, rate, ratio, mean):
    delay = rh.Exponential(mean)
    return textbook.log_likelihood(events.times, events.end, rate, ratio, delay.density, delay.cdf)


def test_covariance_is_the_inverse_curvature_of_the_textbook_likelihood():
    events = rh.simulate(CLASSICAL, 150, seed=2)
    fit = rh.fit(CLASSICAL, events)
    top, steps = fit.table()["estimate"].to_numpy(), 1e-4 * np.eye(3)

    def at(shift):
        return by_the_book(events, *top + shift)

    assert at(0) == pytest.approx(fit.log_likelihood, abs=1e-9)
    bends = [[at(a - b) + at(b - a) - at(a + b) - at(-a - b) for b in steps] for a in steps]
    assert fit.covariance.to_numpy() == pytest.approx(np.linalg.inv(bends) * 4e-8, rel=1e-3)


def test_covariance_has_the_tables_errors_for_fixed_and_idle_parameters_and_many_streams():
    pairs = rh.MultiHawkes((rh.Poisson(1),) * 7, np.eye(7) / 3, (rh.Exponential(1),) * 7)
    for fit in (
        rh.fit(CLASSICAL, rh.Events(np.arange(1.0, 60), 60), fixed=["rate"]),
        rh.fit(pairs, rh.simulate(pairs, 60, seed=1)),
    ):
        matrix = fit.covariance
        assert not matrix.isna().any(axis=None) and matrix.index.equals(fit.table().index)
        assert np.sqrt(np.diag(matrix)) == pytest.approx(fit.table()["std_error"].to_numpy())
        assert np.isfinite(matrix.to_numpy()[np.triu_indices(len(matrix), 1)]).all()


def test_bootstrap_and_draws_spread_as_the_information_says():
    errors = FIT.table()["std_error"].to_numpy()
    found = rh.bootstrap_errors(FIT, 100, seed=1)
    assert found["std_error"].to_numpy() == pytest.approx(errors, rel=0.25)
    assert (found["bias"].abs() < errors / 2).all()
    draws = rh.draw_parameters(FIT, 600, seed=1)
    assert len(draws) == 600 and draws.std().to_numpy() == pytest.approx(errors, rel=0.2)
    assert draws.corr().iloc[0, 1] == pytest.approx(
        FIT.covariance.iloc[0, 1] / errors[:2].prod(), abs=0.15
    )


@pytest.mark.parametrize(
    ("model", "end"),
    [
        (CLASSICAL, 1000),
        (BURSTY, 600),
        *((altered(CLASSICAL, branching_ratio=x), 200) for x in (0, 0.15)),
    ],
)
def test_a_parameter_has_one_interval(model, end):
    fit = rh.fit(altered(model, branching_ratio=0.5), rh.simulate(model, end, seed=3))
    asked, table = rh.profile_intervals(fit), fit.table()
    finished = asked.index[table.loc[asked.index, "note"].isin(["", "at the boundary"])]
    assert "branching_ratio" in finished
    assert asked.loc[finished].equals(table.loc[finished, asked.columns])
    for path in finished.difference(fit.profiled):
        ends = table.loc[path, ["lower_95", "upper_95"]].tolist()
        assert ends == pytest.approx(
            profile_ends(fit, path), abs=0.05 * table.loc[path, "std_error"]
        )
