"""EM, iteration by iteration."""

from dataclasses import replace

import numpy as np
import pandas as pd

from rhawkes_core import Events, Hawkes, Histogram, InputError, Renewal
from rhawkes_core.experiments.truncations import gap_of
from rhawkes_core.fitting.coordinates import fixed_paths
from rhawkes_core.fitting.em.exact import Iteration, run_em
from rhawkes_core.fitting.objective import HOPELESS, objective_for
from rhawkes_core.models.base import BRANCHING_RATIO
from rhawkes_core.parameters import slots, titles, with_defaults
from rhawkes_core.progress import Progress
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.figures.estimation import darkening_delays, em_steps, estimate_paths
from rhawkes_ui.page.display import animation, chart, say, show_caption
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.text import number
from rhawkes_ui.views.estimation.setup import CAP, true_model

DEFAULTS: dict[str, float | str] = {
    "rate": 0.3,
    "delay": "gamma",
    "delay_shape": 5,
    "delay_scale": 0.1,
}
REGULAR: dict[str, float | str] = {
    "immigration": "renewal-weibull",
    "gap_shape": 3,
    "gap_mean": 1,
    "branching_ratio": 0.5,
    "delay_mean": 0.5,
}
ITERATIONS = 60
VARIANTS = {"Exact EM": "em", "EM as published": "em-published"}


def _iterations(
    start: Hawkes, truth: Hawkes, events: Events, variant: str, progress: Progress, reach: int = 4
) -> list[Iteration]:
    """The delay starts as a flat histogram, over `reach` times the true median."""
    longest = min(reach * truth.delay.median, events.end)
    start = replace(start, delay=Histogram(tuple(np.linspace(0, longest, 13)[1:])))
    fixed = fixed_paths(start, ())
    objective_for(start, events, fixed)  # It refuses too few events.
    path = run_em(start, events, fixed, variant, progress, ITERATIONS)[0]
    if not path[-1].log_likelihood > -HOPELESS:
        raise InputError(
            "Under this start the sample is all but impossible, so EM cannot move. Start with "
            "longer or less regular gaps."
        )
    return path


def show(settings: Settings) -> None:
    recipe = true_model(settings, 1000, DEFAULTS)
    truth, events = recipe.model, recipe.run(CAP).events
    say(
        "EM alternates two guesses: who is whose :orange[**parent**], and what the "
        ":violet[**delays**] look like. It starts from a flat histogram. Press Play."
    )

    def work(progress: Progress) -> list[Iteration]:
        return _iterations(truth.initial_guess(events, 1.0), truth, events, "em", progress)

    if path := on_demand("em", recipe, "Iterating", work):
        animation(em_steps(path, truth, events), "em", recipe)


def _numbers(model: Hawkes) -> dict[str, float]:
    return {path: x.value for path, x in slots(model).items() if not path.startswith("delay.")}


def paths(settings: Settings) -> None:
    with settings.sidebar():
        settings.heading("Where EM starts")
        starts = settings.container()
        published = settings.toggle("published", "Add EM as first published")
        settings.heading("The true model")
    recipe = true_model(settings, 400, REGULAR, only_renewal=True)
    truth, events = recipe.model, recipe.run(CAP).events
    with settings.sidebar(), starts:
        sliders = Sliders(settings, ranges={"start_branching_ratio": (0.02, 0.98)})
        sliders.defaults = {"start_gap_shape": 1, "start_gap_scale": 3}
        ratio = sliders.number("start.branching_ratio", BRANCHING_RATIO, 0.8)
        immigration = sliders.component(Renewal(with_defaults(type(gap_of(truth)))), "start")
    start = replace(truth, immigration=immigration, branching_ratio=ratio)
    say(
        "Move the start. :violet[**EM**] climbs from there toward the estimates, which for a long "
        "sample are near the :green[**truth**]."
    )

    def work(progress: Progress) -> dict[str, list[Iteration]]:
        return {
            label: _iterations(start, truth, events, variant, progress, reach=8)
            for label, variant in list(VARIANTS.items())[: 1 + published]
        }

    if found := on_demand("em paths", (recipe, start, published), "Iterating", work):
        histories = {
            label: pd.DataFrame([_numbers(step.model) for step in path])
            for label, path in found.items()
        }
        names, delays = titles(truth), [darkening_delays(found["Exact EM"], truth)]
        chart(estimate_paths(histories, _numbers(truth), names, more=delays), "paths")
        for label, history in histories.items():
            ends = (f"{names[k].split()[-1]} = {number(x)}" for k, x in history.iloc[-1].items())
            show_caption(f"{label}, after {len(history) - 1} iterations: {', '.join(ends)}.")
