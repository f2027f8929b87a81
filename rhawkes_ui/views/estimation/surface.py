"""The likelihood surface, and the paths that the optimisers and EM take."""

import numpy as np
import streamlit as st

from rhawkes_core import Exponential, ExponentialMixture, Hawkes, Poisson, simulate
from rhawkes_core.experiments.landscape import EM_STEPS, Landscape, landscape
from rhawkes_core.parameters import slots, titles
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import setting_name
from rhawkes_ui.figures.estimation import METHODS, surface
from rhawkes_ui.live.gestures import Gesture
from rhawkes_ui.live.stage import touchable
from rhawkes_ui.page.display import say, show_caption
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.views.estimation.setup import CAP, true_model

SAMPLES = {"sliders": "From the sliders", "two-peaks": "Two peaks"}
TWO_SCALES = Hawkes(Poisson(0.2), 0.75, ExponentialMixture((0.12, 0.88), (0.01, 8)))
ONE_SCALE = Hawkes(Poisson(0.45), 0.2, Exponential(0.3))
TWO_PEAKS_SEED = 3
_TWO_PEAKS = (
    "These events have children on :green[**two time scales**], but the model has one. Move the "
    "start: each method climbs the nearest peak, which is why a fit tries several starts."
)
_CONTOURS = "The contours lie 1, 3, 10, 30, 100 and 300 below the top log-likelihood."
_SAME_PLACE, _SAME_HEIGHT = 0.1, 0.5
"""As a share of each parameter, and in log-likelihood: half a unit is one standard error."""
_NEAR = 3.0
"""With two parameters, the truth is this close to the top in 95% of samples."""


def outcome(view: Landscape, truth: Hawkes) -> str:
    """Where the methods ended, in a sentence."""
    apart = [
        name
        for name, points in view.paths.items()
        if not np.allclose(points[-1], view.estimate, rtol=_SAME_PLACE, atol=0)
    ]
    if low := [METHODS[name][0] for name in apart if view.shortfalls[name] > _SAME_HEIGHT]:
        who = "every method" if len(low) == len(view.paths) else " and ".join(low)
        found = f"From this start, {who} stopped short of the best :violet[**estimate**]."
    elif apart:
        found = "The top is so flat that the methods stop in different places, which fit alike."
    else:
        found = "Every method climbs to the same :violet[**estimate**]"
        near = truth.branching_ratio > 0 and view.model_drop < _NEAR
        found += ", near the :green[**truth**]." if near else "."
    sides = view.x, view.y
    if not all(side[0] <= x <= side[-1] for side, x in zip(sides, view.estimate, strict=True)):
        found += " The estimate lies outside this picture."
    if truth.branching_ratio == 0:
        return f"With a true η of 0 there are no offspring, and no true delay to find. {found}"
    return found


def show(settings: Settings) -> None:
    with st.sidebar:
        two_peaks = settings.choice("sample", "Sample", SAMPLES) == "two-peaks"
        axes = settings.container()
        start = (
            settings.slider("start_x", "Start, from left to right", (0, 1), 0.9),
            settings.slider("start_y", "Start, from bottom to top", (0, 1), 0.1),
        )
    if two_peaks:
        model, pair = ONE_SCALE, ("delay.mean", "branching_ratio")
        events, reach = simulate(TWO_SCALES, 600, seed=TWO_PEAKS_SEED), (5.0, 1.6)
        truths = np.array([[0.01, 0.75 * 0.12], [8, 0.75 * 0.88]])
    else:
        recipe = true_model(settings, 200)
        model, events, reach = recipe.model, recipe.run(CAP).events, None
        with axes:
            pair = _choose_pair(settings, model)
        truths = np.array([[slots(model)[path].value for path in pair]])
    view = on_demand(
        "landscape",
        (model, pair, start, events.times.tobytes(), events.end),
        "Mapping the likelihood",
        lambda progress: landscape(model, events, pair, start, reach, progress),
    )
    if view:
        say(_TWO_PEAKS if two_peaks else f"{outcome(view, model)} {_CONTOURS}")
        logs = [slots(model)[path].description.kind != "real" for path in pair]
        figure = surface(view, (titles(model)[pair[0]], titles(model)[pair[1]]), truths, logs)
        click = Gesture(
            "point", lambda at: settings.set(start_x=round(at[0], 2), start_y=round(at[1], 2))
        )
        touchable(figure, "surface", click)
        show_caption(
            "Click on the surface to start there. The other parameters are held still. "
            f"EM is stopped after {EM_STEPS} steps."
        )


def _choose_pair(settings: Settings, model: Hawkes) -> tuple[str, str]:
    paths = {
        setting_name(path): path
        for path, (_, description) in slots(model).items()
        if description.fitted and description.kind != "share"
    }
    labels = {name: titles(model)[path] for name, path in paths.items()}
    x = settings.choice("x", "Across", labels, list(labels)[-1])
    del labels[x]
    y = settings.choice(
        "y", "Up", labels, "branching_ratio" if "branching_ratio" in labels else None
    )
    return paths[x], paths[y]
