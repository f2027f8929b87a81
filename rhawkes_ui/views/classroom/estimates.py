"""Everyone estimates: the class's estimates build the sampling distribution."""

from functools import lru_cache

import numpy as np
from streamlit.delta_generator import DeltaGenerator

from rhawkes_core.experiments.guessing import best_ratios
from rhawkes_core.numerics.arrays import Floats
from rhawkes_ui.classroom.room import Estimation, Room, Round
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.guessing import class_estimates
from rhawkes_ui.page.display import chart, show_text
from rhawkes_ui.views.classroom.steering import present, reveal_button, turnout
from rhawkes_ui.views.classroom.watching import watch

WINDOWS = {"25": "Short samples", "100": "4 times as long", "400": "16 times as long"}
_RUNS = 1000


def _task(room: Room, end: int) -> Estimation:
    """A room keeps one truth, so that only the spread changes with the window."""
    return Estimation((35 + room.secret % 31) / 100, end, room.secret + end)


@lru_cache(maxsize=16)
def _simulated(task: Estimation) -> Floats:
    return best_ratios(task.ratio, task.end, _RUNS, task.seed)


def _histogram(room: Room, current: Round, task: Estimation) -> None:
    estimates, sentence = np.array(room.answers(current)), ""
    if len(estimates) > 1:
        sentence = (
            f"The :violet[**estimates**] have a mean of **{estimates.mean():.2f}** and a spread of "
            f"**{estimates.std(ddof=1):.2f}**."
        )
    others = _simulated(task) if current.revealed else np.empty(0)
    if current.revealed:
        sentence += (
            f" The :green[**truth**] is **{task.ratio:.2f}**. Over {_RUNS:,} samples, the top of "
            f"the curve has a mean of {others.mean():.2f} and a spread of {others.std():.2f}."
        )
    show_text(
        sentence or ("Every student has the same process, but each has a sample of their own.")
    )
    chart(class_estimates(estimates, task.ratio if current.revealed else None, others), "class")
    turnout(room, current)


def show(settings: Settings, room: Room, bar: DeltaGenerator) -> None:
    with bar:
        end = settings.view(WINDOWS, "end", label="Length of the samples")
        task = _task(room, int(end))
        present(settings, room, task, {"view": "estimates", "end": end})
        current = room.round_of(task)
        reveal_button(room, current)
    watch(room, lambda: _histogram(room, room.round_of(task), task))
