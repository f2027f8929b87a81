"""A fit stands for its model and its data."""

import inspect
from dataclasses import replace

import numpy as np
import pytest
from cases import CLASSICAL

import rhawkes_core as rh

EVENTS, OTHER = (rh.simulate(CLASSICAL, 150, seed=seed) for seed in (1, 2))
FIT = rh.fit(CLASSICAL, EVENTS)
HELD = rh.fit(CLASSICAL, EVENTS, fixed=["delay"])
FUNCTIONS = [
    name
    for name in rh.__all__
    if inspect.isfunction(function := getattr(rh, name))
    and list(inspect.signature(function).parameters)[:2] == ["model", "events"]
]
MORE = {
    "intensity": [[5, 9]],
    "compensator": [[5, 9]],
    "forecast": [160, 20, 1],
    "fit_windows": [80],
}
IMPLIED = {"diagnose": {"fitted": True}, "forecast": {"uncertainty": HELD}} | {
    name: {"fixed": ["delay"]} for name in ("fit", "fit_windows", "posterior")
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_function_of_a_model_and_data_takes_a_fit(name):
    function, more = getattr(rh, name), MORE.get(name, [])
    seeded = {"seed": 1} if name == "posterior" else {}
    expected = function(HELD.model, EVENTS, *more, **IMPLIED.get(name, {}), **seeded)
    assert repr(function(HELD, *more, **seeded)) == repr(expected)


def test_other_data_and_arguments_take_the_place_of_the_fits():
    assert rh.log_likelihood(FIT, events=OTHER) == rh.log_likelihood(FIT.model, OTHER)
    assert rh.diagnose(FIT, OTHER).equals(rh.diagnose(FIT.model, OTHER))
    assert rh.fit(HELD, EVENTS, "mle", []).fixed == frozenset()
    known = rh.forecast(FIT, 160, 20, 1, uncertainty=None)
    np.testing.assert_array_equal(known.counts, rh.forecast(FIT.model, EVENTS, 160, 20, 1).counts)


def test_fits_are_compared_as_they_were_held():
    again = rh.fit(CLASSICAL, replace(EVENTS))
    table = rh.compare([again, HELD]).table.sort_values("parameters")
    assert table["bic"].tolist() == pytest.approx([HELD.bic, FIT.bic])
    assert set(rh.compare({"a": FIT, "b": HELD}).fits) == {"a", "b"}
    assert len(rh.compare(EVENTS, [FIT, "poisson"]).fits) == 2
    with pytest.raises(rh.InputError, match="different data"):
        rh.compare([FIT, rh.fit(CLASSICAL, OTHER)])
