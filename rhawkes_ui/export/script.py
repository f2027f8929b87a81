"""A Python script that reproduces a fit. The user's text enters it only as escaped literals."""

import re
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from rhawkes_core.analysis.known_delay import KnownDelay
from rhawkes_core.fitting.result import Fit
from rhawkes_core.models.base import Model
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.reading.any_shape import Call
from rhawkes_core.space.backgrounds import EstimatedMap

_UNFINISHED = 'print("The search in the app stopped before a peak. This one goes on from there.")\n'


def model_code(model: Model) -> str:
    if isinstance(model, SpatialHawkes) and isinstance(model.background, EstimatedMap):
        model = replace(model, background=None)  # A fit estimates it again.
    return re.sub(r"\b(?=[A-Z]\w+\()", "rh.", repr(model))


def _arguments(options: Mapping[str, Any]) -> list[str]:
    return [f"{key}={value!a}" for key, value in options.items()]


def reading_code(name: str, call: Call) -> str:
    code = f"rh.{call.reader}({', '.join(['path', *_arguments(call.options)])})"
    if call.method:
        code += f".{call.method}({', '.join(_arguments(call.method_options or {}))})"
    return f"path = sys.argv[1] if len(sys.argv) > 1 else {name!a}\nevents = {code}"


def _opening(events_code: str) -> str:
    return f'''"""Reproduces a fit made with rhawkes. Usage: python reproduce.py [data file]"""

import sys

import rhawkes_core as rh

sys.stdout.reconfigure(encoding="utf-8")
{events_code}
print(*events.notes, sep="\\n")
'''


def script_over_time(known: KnownDelay, events_code: str) -> str:
    arguments = "".join(f"    {each},\n" for each in ["events", *_arguments(asdict(known))])
    return f"""{_opening(events_code)}
# The mean and the deviation are those of the serial interval.
table = rh.reproduction_number(
{arguments})
print(table.to_string())
"""


def script(fit: Fit, events_code: str, steady_for: float = 0.0) -> str:
    answer = f'print(rh.compare(events, steady_for=float("{steady_for!r}")).verdict)\n'
    unfinished = "" if fit.converged else _UNFINISHED
    return f"""{_opening(events_code)}
# The fit starts from the app's estimate. With restarts=True it also looks for other peaks.
model = {model_code(fit.model)}
fit = rh.fit(model, events, fixed={sorted(fit.fixed)!a}, restarts=False)
{unfinished}print(fit)
print(rh.diagnose(fit.model, events, fitted=True)[["statistic", "p_value", "verdict"]])
{answer if steady_for else ""}"""
