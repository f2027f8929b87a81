"""Advice about the fitting method, and arguments that name things."""

import re

import numpy as np
import pytest
from cases import CLASSICAL

import rhawkes_core as rh
from rhawkes_core.fitting.methods import METHODS

DELAY = rh.Exponential(0.3)
TIMES = rh.simulate(CLASSICAL, 30, seed=1).times
EVENTS = rh.Events(TIMES, 30, np.arange(len(TIMES)) % 2, TIMES % 1)
IMMIGRATIONS = {
    "poisson": rh.Poisson(1),
    "smoothed": rh.Poisson(rh.KernelSmoothed(10, 30)),
    "bursts": rh.ShotNoise(0.3, 1, DELAY),
    "gamma bursts": rh.ShotNoise(0.3, 1, rh.Gamma(2, 0.3)),
    "hidden": rh.ShotNoise(0.3, 1, DELAY, hidden=True),
    "smoothed and hidden": rh.ShotNoise(rh.KernelSmoothed(10, 30), 1, DELAY, hidden=True),
}
KINDS = {
    "plain": lambda each: rh.Hawkes(each, 0.3, DELAY),
    "marked": lambda each: rh.MarkedHawkes(each, 0.3, DELAY, rh.AffineImpact(1)),
    "streams": lambda each: rh.MultiHawkes([each] * 2, np.eye(2) / 3, [DELAY] * 2),
}


class Started(Exception):
    pass


def stop(share):
    raise Started


def refusal(model, data, method):
    """The message, or None once the work has begun."""
    try:
        rh.fit(model, data, method, progress=stop)
    except rh.InputError as error:
        return str(error)
    except Started:
        return None


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("immigration", IMMIGRATIONS)
def test_each_remedy_ends_in_a_result_or_a_plain_no(kind, immigration):
    model = KINDS[kind](IMMIGRATIONS[immigration])
    messages = {method: refusal(model, EVENTS, method) for method in METHODS}
    for message in filter(None, messages.values()):
        if advised := re.search('method="(.*?)"', message):
            assert messages[advised[1]] is None
        else:
            assert "not supported" in message and all(messages.values())


@pytest.mark.parametrize("wrong", [3, 0.5, True, [1], [None], [["rate"]], CLASSICAL])
def test_what_is_no_list_of_names_gets_a_message(wrong):
    fit = rh.fit(CLASSICAL, EVENTS)
    calls = {
        "fixed": lambda: rh.fit(CLASSICAL, EVENTS, fixed=wrong),
        "parameters": lambda: rh.profile_intervals(fit, wrong),
    }
    if wrong is not CLASSICAL:  # A lone model is something to compare.
        calls["models"] = lambda: rh.compare(EVENTS, wrong)
    for argument, call in calls.items():
        with pytest.raises(rh.InputError, match=f"`{argument}` must be a name or a list"):
            call()


def test_one_name_needs_no_list():
    assert list(rh.compare(EVENTS, "hawkes").fits) == ["hawkes"]
