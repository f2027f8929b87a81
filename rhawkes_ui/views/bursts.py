"""The ARMA point process: outside shocks set off bursts, and every event has offspring."""

from dataclasses import replace
from typing import cast

import numpy as np
import streamlit as st

from rhawkes_core import Hawkes, InputError, ShotNoise, fit
from rhawkes_core.experiments import comparisons
from rhawkes_core.experiments.misspecification import shock_and_contagion
from rhawkes_core.fitting.result import Fit
from rhawkes_core.models.base import BRANCHING_RATIO
from rhawkes_core.models.catalogue import immigrations
from rhawkes_core.parameters import slots, titles
from rhawkes_core.progress import Progress
from rhawkes_core.theory.binning import matching_inarma
from rhawkes_ui.controls.sample import Recipe
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders, window
from rhawkes_ui.figures import bursts as figures
from rhawkes_ui.figures.estimation import estimate_paths
from rhawkes_ui.figures.theory import by_lag
from rhawkes_ui.live.scene import Family, Scene
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.page.display import chart, say, show_text
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.text import BURSTS, number

CAP = 1000
DEFAULTS = {"rate": 0.1, "burst_size": 5, "delay_mean": 0.3, "branching_ratio": 0.4}


def _anatomy_scene(settings: Settings) -> Scene:
    run = _controls(settings, "anatomy")[0].run(CAP)
    family = Family(run.events.times, np.asarray(run.events.parents))
    return Scene({"anatomy": figures.anatomy(run)}, {}, run.events.notes, family)


def anatomy(settings: Settings, recipe: Recipe, shots: ShotNoise) -> None:
    say(f"Only :blue[**immigrants**] set off {BURSTS}, but all can have :orange[**offspring**].")
    go_live(settings, _anatomy_scene).show()


def shock(settings: Settings, recipe: Recipe, shots: ShotNoise) -> None:
    say(
        "These two processes have the same mean rate. One has only bursts from outside, and "
        "the other only offspring. Which is which?"
    )
    reveal = settings.toggle("reveal", "Show the answer", True)
    suspects = on_demand(
        "suspects",
        (shots, recipe.end, recipe.seed),
        "Fitting both models to both samples",
        lambda progress: shock_and_contagion(shots, recipe.end, recipe.seed, CAP, progress),
    )
    cases = list(zip(["Shock (Neyman–Scott)", "Contagion (Hawkes)"], suspects or (), strict=False))
    if recipe.seed % 2:  # So that the answer is not always on the left.
        cases.reverse()
    for column, (name, (run, lead)) in zip(st.columns(2), cases, strict=False):
        with column:
            choice = (
                f"prefers **{'contagion' if lead > 0 else 'shock'}**, by {number(abs(lead))} in AIC"
            )
            if reveal:
                show_text(f"{name}. The likelihood {choice if abs(lead) > 2 else 'cannot tell'}.")
            chart(figures.suspect(run, reveal), name)


def palm(settings: Settings, recipe: Recipe, shots: ShotNoise) -> None:
    say(
        "This is the mean rate of events after a typical event. Offspring lift it briefly, "
        "and bursts lift it for longer."
    )
    experiment = comparisons.Experiment(recipe.model, 5 * recipe.end, 200, recipe.seed)
    sample = on_demand(
        "palm",
        experiment,
        "Simulating",
        lambda report: comparisons.settled(experiment, 2000, report),
    )
    if sample:
        chart(by_lag(comparisons.palm_intensity(sample), "Palm intensity"), "palm")


def _width(settings: Settings, default: float) -> float:
    with st.container(width=320):
        return settings.slider("width", "Bin width Δ", (0.05, 10), default)


def cluster(settings: Settings, recipe: Recipe, shots: ShotNoise) -> None:
    width = _width(settings, 0.5)
    say(
        "Here is one family, with each generation above the last. An :green[**INARMA**] series "
        "triggers only across bins, so a child in its parent's bin moves to the next one."
    )
    run = recipe._replace(end=50 / shots.immigrant_rate).run(CAP)
    chart(figures.cluster_in_bins(run, width), "cluster")


def counts(settings: Settings, recipe: Recipe, shots: ShotNoise) -> None:
    width = _width(settings, 0.1)
    series = matching_inarma(recipe.model, shots, width)
    events = recipe._replace(end=50_000 * width).run(cap=200_000).events
    observed = events.binned(min(width, events.end)).counts
    if len(observed) < 50 or observed.std() == 0:
        raise InputError("There are not enough bins with events. Change the bin width or the rate.")
    say(
        f"In bins the events are nearly an :green[**INARMA({len(series.ar)}, {len(series.ma)})**] "
        "series. Widen the bins and the match fails, as the series cannot trigger within a bin."
    )
    chart(
        figures.counts_beside_series(observed, series.simulate(len(observed), recipe.seed), series),
        "counts",
    )


def mcem(settings: Settings, recipe: Recipe, shots: ShotNoise) -> None:
    hidden = settings.toggle("hidden", "Hide the immigrants")
    truth = replace(recipe.model, immigration=replace(shots, hidden=hidden))
    say(
        "With hidden immigrants the likelihood cannot be computed. Monte Carlo EM simulates "
        "them instead, and its estimates still approach the :green[**truth**]."
        if hidden
        else (
            "Monte Carlo EM guesses which events are immigrants, fits the model, and repeats. "
            "Its estimates approach the :violet[**exact one**]."
        )
    )

    def work(progress: Progress) -> tuple[Fit, Fit | None]:
        events = recipe._replace(model=truth).run(CAP).events
        start = truth.initial_guess(events, truth.delay.median)
        return fit(start, events, "mcem", progress=progress), None if hidden else fit(truth, events)

    if fits := on_demand("mcem", (recipe, hidden), "Sampling and refitting", work):
        sampled, exact = fits
        values = {path: slot.value for path, slot in slots(truth).items()}
        top = {path: slot.value for path, slot in slots(exact.model).items()} if exact else None
        chart(estimate_paths({"MCEM": sampled.history}, values, titles(truth), top), "mcem")


VIEWS = {
    "anatomy": ("Anatomy", anatomy, 60),
    "shock": ("Shock or contagion?", shock, 600),
    "palm": ("Palm intensity", palm, 60),
    "cluster": ("One cluster in bins", cluster, 0),
    "counts": ("Counts in bins", counts, 0),
    "mcem": ("Monte Carlo EM", mcem, 400),
}


def _controls(settings: Settings, view: str) -> tuple[Recipe, ShotNoise]:
    _, _, end = VIEWS[view]
    with settings.sidebar():
        sliders = Sliders(settings, defaults=DEFAULTS)
        marked = settings.toggle("marked", "Bursts of random strength")
        shots = cast(
            ShotNoise, sliders.immigration(immigrations()["bursts-marked" if marked else "bursts"])
        )
        model = Hawkes(shots, 0.0, shots.delay)
        if view != "shock":
            ratio = sliders.number("branching_ratio", BRANCHING_RATIO, 0.0)
            model = Hawkes(shots, ratio, sliders.component(sliders.pick_delay(), "delay"))
        recipe = Recipe(
            model, window(settings, end, (10, 2000)) if end else 1, "cluster", settings.seed()
        )
    settings.shows(model)
    return recipe, shots


def show(settings: Settings) -> None:
    view = settings.view(VIEWS)
    _, draw, _ = VIEWS[view]
    draw(settings, *_controls(settings, view))
