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
    "Bursts, other delays": rh.ShotNoise(0.5, 1, rh.Gamma(2, 0.25)),
    "Bursts, hidden immigrants": rh.ShotNoise(0.5, 2, _DELAY, hidden=True),
    "Switching or wandering": rh.Wandering(1, 0.8, 5),
    "A rate for each group": rh.OwnRates(1, 0.3),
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
_SERIES = rh.Inarma(1, (0.3,), (0.5,))


def _fit(method: str) -> Callable[[rh.Model, rh.Events], object]:
    """Only one parameter is free, since the question is whether it runs."""

    def attempt(model: rh.Model, events: rh.Events) -> object:
        names = list(slots(model)) if isinstance(model, rh.Model) else []
        return rh.fit(model, events, method, fixed=names[1:])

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
    "Counts": lambda model, _: rh.log_likelihood(model, rh.simulate_counts(model, 9, seed=0)),
    "Saving": lambda model, _: from_json(to_json(model)),
}


def _fit_inarma(_: object, events: rh.Events) -> rh.InarmaFit:
    return rh.fit_inarma(events.binned(1).counts, 1, 1)


_INARMA_TASKS: dict[str, Callable[[rh.Model, rh.Events], object]] = _TASKS | {
    "Likelihood": lambda *given: _fit_inarma(*given).log_likelihood,
    "Fit": _fit_inarma,
    "Residuals": lambda *given: _fit_inarma(*given).residuals(),
    "Forecast": lambda *given: _fit_inarma(*given).forecast(1, 2, 0),
    "Counts": _fit_inarma,
}
"""INARMA has calls of its own. For the other columns, the usual call is tried."""


def _works(task: Callable[[rh.Model, rh.Events], object], model: Any, events: rh.Events) -> bool:
    """Anything but success or a clear refusal is a fault, and is raised."""
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            task(model, events)
    except rh.InputError:
        return False
    return True


def _marks(tasks: dict[str, Any], model: Any, source: rh.Model) -> list[str]:
    events = rh.simulate(source, 40, "thinning", np.random.default_rng(1))
    return ["✓" if _works(task, model, events) else "–" for task in tasks.values()]


def table() -> str:
    rows = [["Model", *_TASKS], ["---"] * (1 + len(_TASKS))]
    for name, model in MODELS.items():
        rows.append([name, *_marks(_TASKS, model, model)])
    rows.append(["[INARMA](#inarma)", *_marks(_INARMA_TASKS, _SERIES, MODELS["Bursts"])])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


if __name__ == "__main__":
    text = re.sub(r"\| Model \| Clusters.*\n(\|.*\n)*", table(), MANUAL.read_text("utf-8"))
    MANUAL.write_text(text, "utf-8")
