"""How large η is if the chosen model is right, given the visitor's prior."""

import math
from functools import partial

from rhawkes_core import SpatialHawkes
from rhawkes_core.checking.lineup import running_totals
from rhawkes_core.experiments.beliefs import RATIO, Bell, Question
from rhawkes_core.fitting.coordinates import fixed_paths
from rhawkes_core.parameters import slots
from rhawkes_core.verdict.best_model import rests_on_unseen_delays
from rhawkes_core.verdict.summary import summarise
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import comparison_of, fitted
from rhawkes_ui.controls.prior import prior_controls
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.beliefs import prior_to_posterior, sample_paths
from rhawkes_ui.live.scene import Scene
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.page.display import chart, show_caption, show_info
from rhawkes_ui.page.work import on_demand
from rhawkes_ui.text import plain, plain_message

_PATHS = 20
_WIDEST = 4.0
"""Of the axis, if η is not determined. Its estimate may then be absurdly large."""
_UNASKED = 5000
"""Up to this many events, a posterior takes seconds."""
_NO_RATIO = (
    "The chosen model has no η to estimate. Under “Choose a model”, take a Hawkes process from the "
    "ranking, or fit one under “Fit by eye” with η free."
)
_PATHS_SAY = (
    "Each violet path is a sample of the model, with its parameters drawn from the posterior. If "
    "your data leave the bundle, the model misses something."
)


def show(settings: Settings, data: Chosen) -> None:
    if (fit := fitted(settings, data)) is None:
        return None
    model, events = fit.model, data.events
    if RATIO not in slots(model) or RATIO in fixed_paths(model, fit.fixed):
        return show_info(_NO_RATIO)
    is_open = rests_on_unseen_delays(fit) or fit.table().loc[RATIO, "upper_95"] == math.inf
    top = max(1.2, 2 * slots(model)[RATIO].value)
    question = Question(model, events, min(top, _WIDEST) if is_open else top, fit.fixed)
    usual = Bell(0.5, 1.0, question.top)
    with settings.sidebar():
        prior = prior_controls(settings, usual)
    is_slow = events.size > _UNASKED or isinstance(model, SpatialHawkes)
    doing, button = "Drawing from the posterior", "Draw from the posterior" if is_slow else None
    if not (alone := on_demand("likelihood of η", fit, doing, question.by_the_data_alone, button)):
        return None
    at_rest = on_demand("posterior", (fit, prior), doing, partial(question.updated, prior, alone))
    if not at_rest:
        return None
    whether, opening = _whether(data), "If the chosen model is right, its η"
    if is_open:
        opening = "**The data do not determine η**, so the priors decide. Under them, it"

    def scene(moved: Settings) -> Scene:
        now = prior_controls(moved, usual)
        after = at_rest if now == prior else question.updated(now, alone)
        between = ":violet[**{:.2f} and {:.2f}**]".format(*after.interval)
        sentence = f"{opening} lies between {between} with a probability of 95%. {whether}"
        doubts = [plain_message(x) for x in after.found.warnings if x not in events.warnings]
        canvas = prior_to_posterior(now, alone, after, events.clock)
        return Scene({"posterior": canvas}, {"sentence": [sentence]}, doubts)

    go_live(settings, scene).show()
    kept = at_rest.kept[:_PATHS]
    models = at_rest.found.models(kept[-1] + 1)
    work = partial(running_totals, [models[k] for k in kept], events, 0)
    if totals := on_demand("posterior paths", (fit, prior), "Simulating", work):
        chart(sample_paths(*totals, events.clock), "posterior paths")
        show_caption(_PATHS_SAY)
    return None


def _whether(data: Chosen) -> str:
    """A posterior never puts η at exactly 0, so by itself it would always seem to say yes."""
    if (comparison := comparison_of(data)) is None:
        return "That does not say whether the events trigger each other. The Answer does."
    answer = plain(summarise(comparison).triggering.answer)
    return f"Whether the events trigger each other is for the Answer, which says: **{answer}**."
