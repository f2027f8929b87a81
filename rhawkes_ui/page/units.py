"""The unit of each estimate: as the model has it, and as people say it."""

import math
import re
from collections import defaultdict
from typing import NamedTuple, cast

from rhawkes_core.data.clock import Clock
from rhawkes_core.data.events import Events
from rhawkes_core.fitting.result import Fit
from rhawkes_core.parameters import slots
from rhawkes_ui.text import number

_BY_PATH = {
    r".*\.phase": "radians",
    r"branching.*|excitation|rebound": "per event",
    r".*burst_size": "per burst",
    r".*\.effects\[\d+\]": "per unit of the cause",
    r"marks\.(scale|minimum|maximum)": "mark units",
}
"""Of the parameters whose unit holds no time. The others are pure numbers."""


class Unit(NamedTuple):
    """`factor` turns a number in the model's `own` unit into one in the unit that is `said`."""

    own: str
    said: str
    factor: float = 1.0

    def amount(self, value: float) -> str:
        """As in "20.2 minutes (0.337 hours)"."""
        text = f"{number(value * self.factor)} {self.said}".rstrip()
        return text if self.said == self.own else f"{text} ({number(value)} {self.own})"


def time_unit(clock: Clock, power: int) -> str:
    """The model's own, of a duration (1) or a rate (-1)."""
    if power > 0:
        return clock.unit or "units of time"
    return f"per {clock.unit.removesuffix('s') or 'unit of time'}"


def units(fit: Fit) -> dict[str, Unit]:
    """By path. They are said as on the first screen, and the rates of one list share theirs."""
    data, described = fit.events, slots(fit.model)
    clock, time, per_time = data.clock, time_unit(data.clock, 1), time_unit(data.clock, -1)
    highest = defaultdict[str, float](float)
    for path, value, upper in fit.table()[["estimate", "upper_95"]].itertuples():
        size = max(abs(value), upper if upper < math.inf else 0.0)
        highest[_list_of(path)] = max(highest[_list_of(path)], size)

    def unit(path: str) -> Unit:
        value, description = described[path]
        if ".breaks[" in path:
            return Unit(f"{time} from the start", f"{time} from the start")
        if description.time_power == 1:
            return Unit(time, *clock.unit_for(value)) if value else Unit(time, time)
        if description.time_power == -1:
            name, factor = clock.per(highest[_list_of(path)], data.bin_width)
            return Unit(per_time, f"per {name}", factor)
        if path == "kernel.scale":
            name = cast(Events, data).projection.unit or "units of distance"
        else:
            name = next((x for pattern, x in _BY_PATH.items() if re.fullmatch(pattern, path)), "")
        return Unit(name, name)

    return {path: unit(path) for path in described}


def _list_of(path: str) -> str:
    return re.sub(r"\[\d+\]$", "", path)
