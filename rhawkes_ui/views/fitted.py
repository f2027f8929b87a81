"""The Playground's view of a model fitted to the sample, beside the truth that made it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import isnan, nan
from typing import NamedTuple

from rhawkes_core import Hawkes, InputError, Model, fit
from rhawkes_core.fitting.coordinates import idle_paths
from rhawkes_core.fitting.estimates import BOUNDARY, Estimate
from rhawkes_core.fitting.result import quick_table
from rhawkes_core.parameters import slots, titles
from rhawkes_core.progress import Progress
from rhawkes_core.verdict.best_model import rests_on_unseen_delays
from rhawkes_ui.controls import pin
from rhawkes_ui.controls.sample import Recipe, recipe_controls
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.figures.basics import NO_ESTIMATE, estimate_panel, intensity_alone
from rhawkes_ui.figures.canvas import NARROW
from rhawkes_ui.live.scene import Scene
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.text import number, plain_message

_MOST_PANELS = 4
_RATIO = "branching_ratio"
_DRAG = "**Drag the window length T**, and watch it close in on the :green[**truth**]."
_LATER = "This model takes longer to fit, so its estimates come when you let go of the slider."


class _Found(NamedTuple):
    """With no model, the sentence says why there is no fit."""

    sentence: str
    model: Model | None = None
    rows: Mapping[str, Estimate] = {}
    warnings: Sequence[str] = ()


def _is_quick(model: Model) -> bool:
    return isinstance(model, Hawkes) and model.is_classical


def _fitted(recipe: Recipe, progress: Progress = None) -> _Found:
    """A drag has no time for profiles, so a model that follows one has quadratic intervals."""
    events = recipe.run().events
    try:
        result = fit(recipe.model, events, progress=progress)
    except InputError as error:
        return _Found(f"These events cannot be fitted. {plain_message(error)}")
    table = quick_table(result) if _is_quick(recipe.model) else result.table()
    rows = {path: Estimate(*row) for path, *row in table.itertuples()}
    why = ""
    if recipe.model.spectral_radius >= 1:
        why = "This process explodes, so the usual intervals do not hold."
    elif any(row.lower_95 == 0 for path, row in rows.items() if path.startswith(_RATIO)):
        # Then every other parameter is far less certain than its parabola says.
        why = "They leave open whether η is above 0, so there are no intervals."
    elif not result.converged or rests_on_unseen_delays(result):
        why = "They say too little for intervals."
    if why:
        rows = {path: row._replace(lower_95=nan, upper_95=nan) for path, row in rows.items()}
    seen = f"The :violet[**fit**] estimates the model from these {len(events):,} events."
    warnings = [plain_message(each) for each in result.warnings]
    return _Found(f"{seen} {why or _DRAG}", result.model, rows, warnings)


def _line(title: str, truth: float | None, row: Estimate | None) -> str:
    words = f"{title}: " + (
        "no true value" if truth is None else f"truth :green[**{number(truth)}**]"
    )
    if row is None:
        return f"{words}."
    if row.note in NO_ESTIMATE:
        return f"{words}, {row.note} in the fit."
    words += f", estimate :violet[**{number(row.estimate)}**]"
    if isnan(row.lower_95) or row.note == BOUNDARY:
        return f"{words}."
    kind = row.note or "95% interval"
    return f"{words} ({kind} {number(row.lower_95, 2)} to {number(row.upper_95, 2)})."


def _scene(settings: Settings, fitted: Callable[[Recipe], _Found]) -> Scene:
    recipe = recipe_controls(Sliders(settings))
    run, found = recipe.run(), fitted(recipe)
    described, idle = slots(recipe.model), idle_paths(recipe.model)
    names = sorted(titles(recipe.model, True).items(), key=lambda x: not x[0].startswith(_RATIO))
    entries = [
        (title, None if path in idle else described[path].value, found.rows.get(path))
        for path, title in names
    ]
    canvas = intensity_alone(run, 420, pin.pinned(settings), found.model, "Fitted λ(t)")
    if not NARROW.get():
        canvas.beside([estimate_panel(*each) for each in entries[:_MOST_PANELS]])
    words = {"sentence": [found.sentence], "estimates": [_line(*each) for each in entries]}
    warnings = [*run.events.notes, *found.warnings]
    return Scene({"fitted": canvas}, words | pin.words(settings), warnings)


def show(settings: Settings, recipe: Recipe) -> None:
    at_rest = on_demand("playground fit", recipe, "Fitting", partial(_fitted, recipe))

    def quickly(moved: Recipe) -> _Found:
        if moved == recipe:
            return at_rest or _Found("The fit was stopped.")
        return _fitted(moved) if _is_quick(moved.model) else _Found(_LATER)

    in_full = partial(_scene, fitted=_fitted)
    go_live(settings, partial(_scene, fitted=quickly), recorded=in_full).show()
