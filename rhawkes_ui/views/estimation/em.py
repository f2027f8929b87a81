"""EM, iteration by iteration."""

from dataclasses import replace

import numpy as np

from rhawkes_core import Histogram
from rhawkes_core.fitting.coordinates import fixed_paths
from rhawkes_core.fitting.em.exact import Iteration, run_em
from rhawkes_core.fitting.objective import objective_for
from rhawkes_core.progress import Progress
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.estimation import em_steps
from rhawkes_ui.page.display import animation, say
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.views.estimation.setup import CAP, true_model

DEFAULTS: dict[str, float | str] = {
    "rate": 0.3,
    "delay": "gamma",
    "delay_shape": 5,
    "delay_scale": 0.1,
}
ITERATIONS = 60


def show(settings: Settings) -> None:
    recipe = true_model(settings, 1000, DEFAULTS)
    truth, events = recipe.model, recipe.run(CAP).events
    say(
        "EM alternates two guesses: who is whose :orange[**parent**], and what the "
        ":violet[**delays**] look like. It starts from a flat histogram. Press Play."
    )

    def work(progress: Progress) -> list[Iteration]:
        longest = min(4 * truth.delay.median, events.end)
        start = replace(
            truth.initial_guess(events, 1.0),
            delay=Histogram(tuple(np.linspace(0, longest, 13)[1:])),
        )
        fixed = fixed_paths(start, ())
        objective_for(start, events, fixed)  # It refuses too few events.
        return run_em(start, events, fixed, "em", progress, ITERATIONS)[0]

    if path := on_demand("em", recipe, "Iterating", work):
        animation(em_steps(path, truth, events), "em", recipe)
