"""Models to test with, and the reference cases.

reference_cases.json holds made-up events. Its answers come from the CRAN packages RHawkes and
MRHawkes (Feng Chen and Tom Stindl) and IHSEP (Feng Chen), or from full enumeration; each case
names its source.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd

import rhawkes_core as rh
from rhawkes_core.fitting.coordinates import fixed_paths
from rhawkes_core.fitting.objective import objective_for

REFERENCE = json.loads((Path(__file__).parent / "reference_cases.json").read_text("utf-8"))

LAWS = [
    rh.Exponential(0.8),
    rh.Weibull(0.25, 0.05),
    rh.Weibull(8, 1.1),
    rh.Gamma(0.25, 3),
    rh.Gamma(8, 0.12),
    rh.PowerLaw(1.5, 0.5),
    rh.ExponentialMixture((0.7, 0.3), (0.2, 3)),
]
CLASSICAL = rh.Hawkes(rh.Poisson(0.5), 0.6, rh.Exponential(0.5))
BURSTY = rh.Hawkes(rh.Renewal(rh.Weibull(0.5, 1)), 0.5, rh.Exponential(1))
MODELS = [
    *(rh.Hawkes(rh.Poisson(1), 0.6, delay) for delay in LAWS),
    *(rh.Hawkes(rh.Renewal(gap), 0.5, LAWS[k - 2]) for k, gap in enumerate(LAWS)),
    rh.Hawkes(rh.Renewal(rh.LogNormal(1, 0.25)), 0.5, rh.LogNormal(0.3, 1.5)),
    rh.Hawkes(rh.Renewal(rh.LogNormal(0.3, 1.5)), 0.5, rh.LogNormal(1, 0.25)),
    rh.Hawkes(rh.Poisson(1), 0.6, rh.Omori(1, 0.05, 5000)),
    rh.Hawkes(rh.Renewal(rh.Weibull(2, 1)), 0.6, rh.Omori(0.5, 0.05, 60)),
]


def name(model):
    return str(model).replace(" ", "")[:110]


def build(description):
    if isinstance(description, list):
        return [build(entry) for entry in description]
    if not isinstance(description, dict):
        return description
    fields = {key: build(value) for key, value in description.items() if key != "class"}
    return getattr(rh, description["class"])(**fields)


def reference(has="log_likelihood"):
    """(name, model, events, expected) of each case that gives this answer."""
    return [
        (case["name"], build(case["model"]), events_of(case), case[has])
        for case in REFERENCE
        if has in case
    ]


def events_of(case):
    return rh.Events(case["times"], case["end"], case.get("types"))


def japan(folder):
    """Ogata's earthquakes, with the second of the two tied events half a minute later."""
    times = pd.read_csv(folder / "real-data" / "japan_1885_1980.csv")["time"].to_numpy(copy=True)
    times[1:][np.diff(times) == 0] += 0.5 / 1440
    return rh.Events(times, 35064)


def assert_mean(values, expected, errors=4):
    """The mean of independent runs is within so many of its standard errors."""
    values = np.asarray(values, dtype=float)
    error = values.std(axis=0, ddof=1) / np.sqrt(len(values))
    assert np.all(np.abs(values.mean(axis=0) - expected) <= errors * error + 1e-12), (
        values.mean(axis=0),
        expected,
        error,
    )


DELAY = rh.Exponential(0.4)
EVERY_KIND = {
    "classical": CLASSICAL,
    "power law": rh.Hawkes(rh.Poisson(1), 0.5, rh.PowerLaw(0.7, 0.2)),
    "gamma delay": rh.Hawkes(rh.Poisson(rh.Sinusoid(1, 0.6, 7, 1)), 0.5, rh.Gamma(2, 0.3)),
    "histogram": rh.Hawkes(rh.Poisson(rh.Steps((3,), (2, 0.5))), 0.5, rh.Histogram((0.3, 2.0))),
    "spline": rh.Hawkes(rh.Poisson(rh.Smooth((1, 2, 0.3, 1), 9)), 0.4, LAWS[-1]),
    "weekdays": rh.Hawkes(rh.Poisson(rh.Weekly((1, 2, 1, 2, 1, 0.2, 0.4), 0.9, 2.5)), 0.4, DELAY),
    "calendar": rh.Hawkes(
        rh.Poisson(
            rh.Calendar(
                rh.ExponentialTrend(2, -0.1),
                (0.3, 2, 0.7),
                (1, 2, 1, 2, 1, 0.2, 0.4),
                (0.5, 1.5) * 6,
                "2024-02-26 07:30",
                0.9,
            )
        ),
        0.4,
        DELAY,
    ),
    "trend": rh.Hawkes(rh.Poisson(rh.ExponentialTrend(2, -0.1)), 0.4, rh.Weibull(0.7, 1)),
    "bursty": BURSTY,
    "regular": rh.Hawkes(rh.Renewal(rh.Gamma(4, 0.3)), 0.4, DELAY),
    "log-normal": rh.Hawkes(rh.Renewal(rh.LogNormal(1, 0.6)), 0.4, rh.LogNormal(0.3, 0.8)),
    "bursts": rh.Hawkes(rh.ShotNoise(0.4, 2, rh.Exponential(1.5)), 0.3, DELAY),
    "marked bursts": rh.Hawkes(rh.ShotNoise(0.4, 2, rh.Exponential(1), marked=True), 0.3, DELAY),
    "switching": rh.Hawkes(rh.Switching((0.3, 2), (3, 1.5)), 0.3, DELAY),
    "changing_ratio": rh.Hawkes(rh.Poisson(0.5), rh.Steps((4.0, 20.0), (0.3, 1.1, 0.4)), DELAY),
    "wandering": rh.Hawkes(rh.Wandering(1, 0.8, 3), 0.3, DELAY),
    "streams": rh.MultiHawkes(
        [rh.ShotNoise(0.3, 1, DELAY), rh.Renewal(rh.Weibull(2, 2))],
        [[0.2, 0.2], [0.4, 0.1]],
        [DELAY, rh.PowerLaw(2, 1)],
    ),
    "marks": rh.MarkedHawkes(
        rh.Poisson(1), 0.5, DELAY, rh.AffineImpact(1), rh.ParetoMarks(0.1, 1, 0.2)
    ),
    "omori": rh.Hawkes(rh.Poisson(1), 0.5, rh.Omori(0.9, 0.05, 4)),
    "etas": rh.MarkedHawkes(
        rh.Poisson(1),
        0.5,
        rh.Omori(1.2, 0.05, 1000),
        rh.ExponentialImpact(1),
        rh.GutenbergRichter(1, 3, 8, step=0.1),
    ),
    "inhibition": rh.NonlinearHawkes(2, -1, DELAY, "softplus"),
    "rectified": rh.NonlinearHawkes(2, -1.5, DELAY),
    "rebound": rh.NonlinearHawkes(2, -2, DELAY, rebound=1, rebound_delay=rh.Exponential(1)),
    "renewal trend": rh.Hawkes(rh.Renewal(rh.Gamma(2, 0.4), rh.Sinusoid(1, 0.6, 7, 1)), 0.4, DELAY),
    "causes": rh.Hawkes(
        rh.Poisson(rh.Covariates(1, (0.5, -0.1), [(0, 0, 3), (2, 1, 5), (4, 0, 9)])), 0.4, DELAY
    ),
    "marked streams": rh.MultiHawkes(
        [rh.Poisson(0.5), rh.Renewal(rh.Weibull(2, 2))],
        [[0.2, 0.2], [0.4, 0.1]],
        [DELAY, DELAY],
        impact=rh.ExponentialImpact(1),
        marks=rh.GutenbergRichter(1, 3, 8),
    ),
}


def assert_gradient(model, data):
    """The analytic gradient matches central differences of the log-likelihood."""
    objective = objective_for(model, data, fixed_paths(model, ()))
    point = objective.coordinates.point(model)
    differences = [
        (objective.cost(point + step) - objective.cost(point - step)) / 2e-5
        for step in 1e-5 * np.eye(len(point))
    ]
    np.testing.assert_allclose(objective(point)[1], differences, rtol=2e-5, atol=2e-6)
