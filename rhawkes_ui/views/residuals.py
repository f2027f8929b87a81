"""Simulate from one model, judge with another, and see which tests notice."""

import numpy as np
import streamlit as st

from rhawkes_core import Events, Hawkes, fit
from rhawkes_core.checking.bootstrap import NullModel, repeat_tests
from rhawkes_core.diagnostics.bands import NORMAL_95
from rhawkes_core.diagnostics.diagnose import LEVEL, REJECTS, run_checks
from rhawkes_core.diagnostics.poisson_tests import CHECKS, PRINTED_BAND
from rhawkes_core.diagnostics.time_change import time_change
from rhawkes_core.experiments.size_and_power import fit_afresh
from rhawkes_core.fitting.fit import refit
from rhawkes_core.models.base import Model
from rhawkes_core.models.catalogue import candidates
from rhawkes_core.parameters import stretched
from rhawkes_core.simulation.simulate import Run
from rhawkes_ui.controls.sample import CAP, Recipe
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders, window
from rhawkes_ui.figures.residuals import (
    BRIEF,
    FULL,
    before_and_after,
    residual_plots,
    toward_brownian,
)
from rhawkes_ui.figures.studies import rejection_curves
from rhawkes_ui.live.scene import Scene
from rhawkes_ui.live.stage import Stage, go_live
from rhawkes_ui.page.display import (
    chart,
    offer_bootstrap,
    say,
    show_caption,
    show_info,
    test_sentences,
    test_table,
)
from rhawkes_ui.page.excerpt import is_hidden
from rhawkes_ui.page.work import on_demand

REPEATS = 500
VIEWS = {"one": "One sample", "repeat": f"Repeat {REPEATS} times", "brownian": "The Brownian limit"}
JUDGES = {
    "same": "The true model",
    "parameters": "Wrong parameters",
    "family": "Another family, fitted",
    "fitted": "The true family, fitted",
}
PLOTS = {"all": "All six", "brief": "QQ and autocorrelation", "qq": "QQ alone"}
_CHECKED = "The model that you are checking"
_PANELS = {"all": FULL, "brief": BRIEF, "qq": BRIEF[:1]}
SHOWN = {"all": "All nine", "two": "Kolmogorov–Smirnov and the count"}


def _plots(settings: Settings) -> str:
    with settings.sidebar():
        return settings.choice("plots", "Plots", PLOTS)


def choose_judge(settings: Settings, kind: str, truth: Hawkes, end: float) -> NullModel:
    if kind == "parameters":
        ratio = settings.slider("judge_ratio", "The model's branching ratio η", (0, 1.5), 0.3)
        rate = settings.slider("judge_rate", "Its immigration, × the truth", (0.2, 5), 1)
        delay = settings.slider("judge_delay", "Its delays, × the truth", (0.05, 20), 1)
        immigration = truth.immigration.scaled(rate)
        return NullModel(Hawkes(immigration, ratio, stretched(truth.delay, delay)))
    if kind == "family":
        labels = {name: each.label for name, each in candidates().items() if each.suits_any}
        chosen = candidates()[settings.choice("family", "Family", labels)]
        return NullModel(chosen.start(Events(np.empty(0), end)), fit_afresh, chosen.fixed)
    return NullModel(truth, refit if kind == "fitted" else None)


def _scene(run: Run, judge: Model, fitted: bool, plots: str) -> Scene:
    change = time_change(judge, run.events)
    outcomes = run_checks(change, fitted)
    verdicts = [each.verdict for each in outcomes.values() if each.p_value is not None]
    sentence = (
        "The right compensator turns any process into a Poisson one, whose plots stay in the "
        f":green[**bands**]. Here **{verdicts.count(REJECTS)} of {len(verdicts)}** tests reject "
        "the model that you are checking."
    )
    charts = {
        "time change": before_and_after(run.events, change, 280 if is_hidden("residuals") else 150),
        "residuals": residual_plots(change, _PANELS[plots], min(len(_PANELS[plots]), 3), 400),
    }
    words = {"sentence": [sentence], "tests": test_sentences(outcomes)}
    return Scene(charts, words, run.events.notes)


def _unfitted_scene(settings: Settings) -> Scene:
    recipe, judge = _controls(settings)
    return _scene(recipe.run(), judge.model, False, _plots(settings))


def one_sample(settings: Settings, recipe: Recipe, judge: NullModel) -> None:
    result, plots = None, _plots(settings)
    if judge.fitting:
        run = recipe.run()
        result = on_demand(
            "judge",
            (recipe, judge),
            "Fitting",
            lambda progress: fit(judge.model, run.events, fixed=judge.fixed, progress=progress),
        )
        if result is None:
            return
        settings.shows(result.model, _CHECKED)
        stage = Stage(_scene(run, result.model, True, plots))
    else:
        stage = go_live(settings, _unfitted_scene)
    stage.words("sentence")
    stage.charts()
    stage.warnings()
    if is_hidden("tests"):
        return
    corrected = offer_bootstrap(result, CHECKS) if result else None
    with stage.place("tests"):
        test_table(corrected or stage.scene.words["tests"])


def many_samples(settings: Settings, recipe: Recipe, judge: NullModel, right: bool) -> None:
    fitting = " Fitting pushes the curves below it." if judge.fitting else ""
    say(
        "The model is right, so a test should reject as often as its level says: along the "
        ":green[**diagonal**]." + fitting
        if right
        else "The higher a curve rises above the :green[**diagonal**], the more powerful the test."
    )
    printed = settings.toggle("printed", "Add the band as Daley and Vere-Jones printed it")
    with st.sidebar:
        two = settings.choice("tests", "Tests", SHOWN) == "two"
    shown = [
        *(["Kolmogorov–Smirnov", "Count"] if two else CHECKS),
        *(PRINTED_BAND if printed else ()),
    ]
    p_values = on_demand(
        "repeats",
        (recipe, judge),
        f"Testing {REPEATS} samples",
        lambda progress: repeat_tests(
            recipe.model,
            judge,
            Events(np.empty(0), recipe.end),
            REPEATS,
            recipe.seed,
            checks=CHECKS | PRINTED_BAND,
            cap=CAP,
            progress=progress,
        ),
    )
    if p_values is not None and p_values.count().sum() == 0:
        show_info("These samples have not enough events for any test. Lengthen the window.")
    elif p_values is not None:
        chart(rejection_curves(p_values[shown]), "rejections")
        margin = NORMAL_95 * np.sqrt(LEVEL * (1 - LEVEL) / REPEATS)
        show_caption(
            f"In {REPEATS} samples, a test usually rejects a true model between "
            f"{LEVEL - margin:.0%} and {LEVEL + margin:.0%} of the time. About one rate in twenty "
            "will stray outside that band by chance."
            + ("" if two else " Ljung–Box, Box–Pierce and arcsine are exact only for long samples.")
        )


def _controls(settings: Settings) -> tuple[Recipe, NullModel]:
    with settings.sidebar():
        kind = settings.choice("judge", "Check the sample against", JUDGES)
        judging = settings.container()
        settings.heading("The true model")
        truth = Sliders(settings, defaults={"delay_mean": 0.5}).model()
        recipe = Recipe(truth, window(settings, 200, (10, 2000)), "cluster", settings.seed())
        with judging:
            judge = choose_judge(settings, kind, truth, recipe.end)
    if kind == "parameters":
        settings.shows(judge.model, _CHECKED)
    return recipe.on(settings), judge


def brownian(settings: Settings) -> None:
    with settings.sidebar():
        seed = settings.seed()
    say(
        "Take a Poisson process N of rate T, and draw M(t) = (N(t) − tT) / √T. As T grows, M "
        "looks like :green[**Brownian motion**], on which two of the tests rely."
    )
    chart(toward_brownian(seed), "brownian")


def show(settings: Settings) -> None:
    view = settings.view(VIEWS)
    if view == "brownian":
        brownian(settings)
        return
    recipe, judge = _controls(settings)
    if view == "one":
        one_sample(settings, recipe, judge)
    else:
        many_samples(settings, recipe, judge, right=judge.model == recipe.model)
