"""Which model supports what, found by trying: `python -m benchmarks.support` rewrites the table."""

import re
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

import rhawkes_core as rh
from benchmarks.serving import ROOT
from rhawkes_core.curves.covariates import Rows
from rhawkes_core.models.saving import from_json, to_json
from rhawkes_core.parameters import slots

MANUAL = ROOT / "docs" / "models.md"
_DELAY, _RATE, _WAVE = rh.Exponential(0.5), rh.Poisson(1), rh.Sinusoid(1, 0.5, 20, 0)
_MARKS: dict[str, Any] = {"impact": rh.ExponentialImpact(1), "marks": rh.GutenbergRichter(1, 3, 7)}
_PAIR = rh.MultiHawkes((_RATE, _RATE), ((0.3, 0.1), (0.1, 0.3)), (_DELAY, _DELAY))
_IMMIGRATIONS = {
    "Classical": _RATE,
    "Changing rate": rh.Poisson(_WAVE),
    "Outside causes": rh.Poisson(rh.Covariates(1, (0.5,), Rows([(0, 0), (20, 1)]))),
    "Renewal": rh.Renewal(rh.Weibull(0.7, 1)),
    "Renewal with a trend": rh.Renewal(rh.Weibull(0.7, 1), _WAVE),
    "Bursts": rh.ShotNoise(0.5, 1, _DELAY),
    "Bursts, hidden immigrants": rh.ShotNoise(0.5, 2, _DELAY, hidden=True),
    "Switching or wandering": rh.Wandering(1, 0.8, 5),
}
MODELS: dict[str, rh.Model] = {
    **{name: rh.Hawkes(each, 0.4, _DELAY) for name, each in _IMMIGRATIONS.items()},
    "Changing η": rh.Hawkes(_RATE, rh.Steps((20.0,), (0.7, 0.3)), _DELAY),
    "Marks": rh.MarkedHawkes(_RATE, 0.4, _DELAY, **_MARKS),
    "Space and time": rh.SpatialHawkes(
        rh.Hawkes(_RATE, 0.4, _DELAY), rh.GaussianKernel(1), rh.Rectangle(0, 20, 0, 20)
    ),
    "Several streams": _PAIR,
    "Several streams with marks": replace(_PAIR, **_MARKS),
    "Inhibition": rh.NonlinearHawkes(2, -1, _DELAY),
}


def _fit(method: str) -> Callable[[rh.Model, rh.Events], object]:
    """Only one parameter is free, since the question is whether it runs."""

    def attempt(model: rh.Model, events: rh.Events) -> object:
        return rh.fit(model, events, method, fixed=list(slots(model))[1:])

    return attempt


_TASKS: dict[str, Callable[[rh.Model, rh.Events], object]] = {
    "Clusters": lambda model, _: rh.simulate(model, 5, "cluster", 0),
    "Thinning": lambda model, _: rh.simulate(model, 5, "thinning", 0),
    "Inverse": lambda model, _: rh.simulate(model, 5, "inverse", 0),
    "Likelihood": rh.log_likelihood,
    "Fit": _fit("mle"),
    "EM": _fit("em"),
    "MCEM": _fit("mcem"),
    "Residuals": rh.residuals,
    "Parents": rh.decluster,
    "Forecast": lambda model, events: rh.forecast(model, events, events.end + 1, 2, 0),
    "History": lambda model, events: rh.log_likelihood(model, replace(events, start=5)),
    "Sequences": lambda model, events: rh.log_likelihood(model, rh.Sequences((events, events))),
    "Counts": lambda model, events: rh.log_likelihood(model, events.binned(1)),
    "Saving": lambda model, _: from_json(to_json(model)),
}


def _works(task: Callable[[rh.Model, rh.Events], object], model: rh.Model) -> bool:
    """Anything but success or a clear refusal is a fault, and is raised."""
    events = rh.simulate(model, 40, "thinning", np.random.default_rng(1))
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            task(model, events)
    except rh.InputError:
        return False
    return True


def table() -> str:
    rows = [["Model", *_TASKS], ["---"] * (1 + len(_TASKS))]
    for name, model in MODELS.items():
        rows.append([name, *("✓" if _works(task, model) else "–" for task in _TASKS.values())])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


if __name__ == "__main__":
    text = re.sub(r"\| Model \| Clusters.*\n(\|.*\n)*", table(), MANUAL.read_text("utf-8"))
    MANUAL.write_text(text, "utf-8")
