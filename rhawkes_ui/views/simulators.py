"""The same model three ways, each as a picture of the algorithm at work."""

import inspect
from functools import partial

import pandas as pd
import streamlit as st

from rhawkes_core import Hawkes, NonlinearHawkes
from rhawkes_core.curves.base import RATE
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.experiments.counterparts import averaged
from rhawkes_core.models.base import Model
from rhawkes_core.models.nonlinear import EXCITATION
from rhawkes_core.models.responses import RESPONSES
from rhawkes_core.progress import Progress, portion
from rhawkes_core.simulation import textbook
from rhawkes_core.simulation.repeat import Tally, tally
from rhawkes_core.simulation.simulate import Run, run
from rhawkes_core.theory.moments import mean_curves
from rhawkes_ui.controls.sample import Recipe
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import METHODS, Sliders, window
from rhawkes_ui.figures import simulators as figures
from rhawkes_ui.figures.animation import AnimationStep, animate
from rhawkes_ui.figures.residuals import residual_plots
from rhawkes_ui.live.scene import Scene
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.page.display import (
    MAIN_CHECKS_HELP,
    chart,
    details,
    say,
    show_caption,
    show_table,
    test_line,
)
from rhawkes_ui.page.excerpt import is_hidden
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.text import number

VIEWS = {
    "thinning": (
        figures.thinning_steps,
        "Points under the intensity are kept, and those in the blue band are "
        ":blue[**immigrants**]. Points above the :green[**bound**] can never be kept, so the "
        "algorithm skips them.",
        "The cloud holds still while the sliders move. "
        "After each candidate the bound is worked out anew (Ogata 1981). A hazard or delay that "
        "rises is bounded over a look-ahead window. One with a shape below 1 is infinite at age 0 "
        "and has no bound there: the first tenth of its hazard is drawn by inversion, shown as "
        "squares on the axis, and the rest is thinned.",
    ),
    "cluster": (
        figures.cluster_steps,
        ":blue[**Immigrants**] have :orange[**children**], who have children. "
        "Collapse the trees onto the time axis and you have the process.",
        "Each event has a Poisson(η) number of children, each after an independent delay (Hawkes "
        "and Oakes 1974). The trees are those of one run, revealed a generation at a time.",
    ),
    "inverse": (
        figures.inverse_steps,
        "Take :green[**unit exponential steps**] up the vertical axis, and carry each across to "
        "the :violet[**compensator**] and down to a time.",
        "Each event makes Λ steeper, so the next step is solved afresh by Newton's method. For "
        "the exponential Hawkes process, the method of Dassios and Zhao (2013) needs no such "
        "search, but this picture shows the general solver.",
    ),
}


def _recipe(settings: Settings, method: str, most: float = 2) -> Recipe:
    with settings.sidebar():
        defaults = {"rate": 0.8, "delay_mean": 0.6}
        model = Sliders(settings, None, defaults, {"branching_ratio": (0, most)}).model()
        return Recipe(model, window(settings, 12, (2, 100)), method, settings.seed())


def _traced(model: Model, end: float, method: str, seed: int) -> Run:
    return run(model, end, method, seed, max_events=200, traced=True)


def _say_if_cut(settings: Settings, steps: list[AnimationStep], end: float) -> None:
    if (until := steps[-1].until) < end:
        advice = " Shorten the window to see a whole run." if settings.whole else ""
        show_caption(
            f"This run has too many steps to draw, so the picture stops at time {number(until)} "
            f"of {number(end)}.{advice}"
        )


def _cloud_scene(settings: Settings) -> Scene:
    return Scene({"cloud": figures.before_thinning(_traced(*_recipe(settings, "thinning")))})


def _shows_choices(settings: Settings) -> bool:
    with settings.sidebar():
        return settings.toggle("choices", "Show which points are kept", True)


def step_by_step(settings: Settings, method: str) -> None:
    draw, sentence, detail = VIEWS[method]
    recipe = _recipe(settings, method)
    if method == "cluster":
        with settings.sidebar():
            intensity = settings.toggle("intensity", "Add the intensity")
        draw = partial(figures.cluster_steps, intensity=intensity)
    if method == "thinning" and not _shows_choices(settings):
        say("Thinning starts from points that are scattered evenly. Which should it keep?")
        go_live(settings, _cloud_scene).charts()
        return
    steps = draw(_traced(*recipe))

    def finished(moved: Settings) -> Scene:
        return Scene({method: draw(_traced(*_recipe(moved, method)), figures.LAST)[0].canvas})

    say(sentence)
    stage = go_live(settings, finished)
    if settings.whole:
        left, right = st.container(key="textbook").columns([4, 3])
        right.code(inspect.getsource(getattr(textbook, method)))
        right.caption("The textbook version, for immigrants at a constant rate.")
    with left if settings.whole else st.container():
        stage.animation(method, animate(steps), recipe)
        _say_if_cut(settings, steps, recipe.end)
    details("How it works", detail)


def side_by_side(model: Hawkes, end: float, seed: int, runs: int) -> None:
    def work(progress: Progress) -> dict[str, Tally]:
        return {
            label: tally(
                model, end, runs, 3 * seed + k, method, portion(progress, k / 3, (k + 1) / 3)
            )
            for k, (method, label) in enumerate(METHODS.items())
        }

    say("All three algorithms simulate the same process, so their counts differ by chance alone.")
    if tallies := on_demand("tallies", (model, end, seed, runs), "Simulating", work):
        chart(figures.count_distributions(tallies, mean_curves(model, end).count[-1]), "counts")
        rows = {}
        for label, (counts, seconds) in tallies.items():
            _, (mean,), (error,) = averaged(counts[:1], counts[:, None])
            rows[label] = {
                "Mean count ± standard error": f"{number(mean)} ± {number(error, 2)}",
                "Cost of a run here": f"{number(1e6 * seconds / runs)} µs",
            }
        if not is_hidden("table"):
            show_table(pd.DataFrame(rows).T)


def _inhibited(settings: Settings) -> tuple[NonlinearHawkes, float, str, int]:
    with settings.sidebar():
        sliders = Sliders(settings, ranges={"rate": (0.1, 10), "delay_shape": (1, 8)})
        strength = sliders.number("excitation", EXCITATION, -2)
        rate = sliders.number("rate", RATE, 3)
        link = settings.choice("link", "Link", {name: name.capitalize() for name in RESPONSES})
        delay = sliders.component(sliders.pick_delay().initial_guess(0.6), "delay")
        model = NonlinearHawkes(rate, strength, delay, link)
        settings.shows(model)
        return model, window(settings, 8, (2, 100)), "thinning", settings.seed()


def _inhibition_scene(settings: Settings) -> Scene:
    model, end, method, seed = _inhibited(settings)
    change = time_change(model, run(model, 1e4, method, seed, max_events=300).events)
    (last,) = figures.thinning_steps(_traced(model, end, method, seed), figures.LAST)
    charts = {"inhibition": last.canvas, "residuals": residual_plots(change, height=480)}
    return Scene(charts, {"tests": [test_line(change)]})


def inhibition(settings: Settings) -> None:
    recipe = _inhibited(settings)
    say(
        "Here each event lowers the intensity. Thinning still works, because it needs only "
        "a :green[**bound**]. Simulating by clusters does not, because no event can have a "
        "negative number of children."
    )
    stage = go_live(settings, _inhibition_scene)
    left, right = st.columns([5, 2])
    with left:
        steps = figures.thinning_steps(_traced(*recipe))
        stage.animation("inhibition", animate(steps), recipe)
        _say_if_cut(settings, steps, recipe[1])
    with right:
        stage.chart("residuals")
        show_caption("Residuals of the first 300 events.")
    stage.words("tests", MAIN_CHECKS_HELP)


def show(settings: Settings) -> None:
    others = {"counts": "All three", "inhibition": "Inhibition"}
    view = settings.view({name: METHODS[name] for name in VIEWS} | others)
    if view == "inhibition":
        inhibition(settings)
    elif view in VIEWS:
        step_by_step(settings, view)
    else:
        model, end, _, seed = _recipe(settings, "cluster", most=1.5)
        with st.sidebar:
            runs = settings.runs(2000, 5000, 10)
        side_by_side(model, end, seed, runs)
