"""Can you spot your data among five samples of the model?"""

from functools import partial

import streamlit as st

from rhawkes_core import Exponential, Hawkes, Poisson
from rhawkes_core.checking.lineup import PANELS, chance_of, lineup
from rhawkes_core.diagnostics.diagnose import LEVEL
from rhawkes_core.models.base import Model
from rhawkes_ui.controls.chosen import Chosen
from rhawkes_ui.controls.current_model import compared, fitted
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.lineup import LETTERS, suspects
from rhawkes_ui.page.display import chart, pick_button, say, show_text
from rhawkes_ui.page.shown import plot_argument, shown
from rhawkes_ui.page.work import remembered

AGAINST = {"fitted": "the fitted model", "poisson": "a Poisson process"}
_ENOUGH_ROUNDS = 4


def show(settings: Settings, data: Chosen) -> None:
    events = data.events
    with settings.sidebar():
        labels = {name: f"Samples of {words}" for name, words in AGAINST.items()}
        against = settings.choice("against", "Hide the data among", labels, listed=True)
    model = _model(settings, data, against)
    if model is None:
        return
    say(
        f"**Can you spot your data?** One row is a stretch of it, and five are samples of "
        f"{AGAINST[against]}. Pick the real one. If you can, the model misses something."
    )
    picture, row = st.container(), st.container(horizontal=True, vertical_alignment="center")
    choices = row.container(horizontal=True, width="content", gap="xsmall")
    with row.container(width=150):
        seed = settings.seed(label="Next round")
    found = remembered("lineup", (model, events, seed), lambda: lineup(model, events, seed))
    picks: dict[int, tuple[int, int]] = remembered(f"picks {against}", (model, events), dict)
    with choices:
        for place, letter in enumerate(LETTERS):
            pick_button(letter, partial(picks.update, {seed: (place, found.own)}), seed in picks)
    settings.shows(model)
    revealed = shown().state["revealed"] = seed in picks or bool(plot_argument("revealed"))
    with picture:
        chart(suspects(found, events.clock, revealed=revealed), "lineup")
    if seed in picks:
        show_text(_outcome(picks[seed], list(picks.values()), AGAINST[against]))


def _model(settings: Settings, data: Chosen, against: str) -> Model | None:
    if against == "poisson":
        return Hawkes(Poisson(1 / data.events.mean_gap), 0.0, Exponential(data.events.mean_gap))
    if settings.whole:
        fit = fitted(settings, data)
        return fit.model if fit else None
    comparison = compared(data)
    return comparison.fits[comparison.best].model if comparison else None


def _outcome(last: tuple[int, int], rounds: list[tuple[int, int]], model: str) -> str:
    hits, (picked, own) = sum(pick == real for pick, real in rounds), last
    text = "**Right.**" if picked == own else f"**No, the data are {LETTERS[own]}.**"
    if len(rounds) == 1:
        return f"{text} A guess is right once in {PANELS} times, so play a few rounds."
    text += f" You have found them in {hits} of {len(rounds)} rounds"
    if (chance := chance_of(hits, len(rounds))) < LEVEL:
        return (
            f"{text}. Guessing does that well only once in {1 / chance:,.0f} tries, so you see "
            f"something that {model} misses."
        )
    if len(rounds) < _ENOUGH_ROUNDS:
        return f"{text}, which could be luck. Play a few more."
    return f"{text}, which could be luck. So far, samples of {model} look like your data."
