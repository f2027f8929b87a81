"""Beat the optimiser: fit by eye against a hidden truth."""

from typing import cast

import pandas as pd
import streamlit as st

from rhawkes_core import Events, Exponential, Hawkes, Poisson, fit, log_likelihood, simulate
from rhawkes_core.experiments.games import hidden_model, shortfalls
from rhawkes_core.parameters import slots, titles
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.figures.canvas import NARROW
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.page.display import say, show_caption, show_table, show_text
from rhawkes_ui.page.glossary import explained
from rhawkes_ui.text import decimals, number
from rhawkes_ui.views.fit.by_eye import fit_scene
from rhawkes_ui.views.games.rounds import Rounds, rounds_of

_END = 100
_START = Hawkes(Poisson(1), 0.1, Exponential(2))
_RANGES = {"rate": (0.1, 3), "branching_ratio": (0, 1), "delay_mean": (0.05, 5)}


def _model(settings: Settings) -> Hawkes:
    model = Sliders(settings, ranges=_RANGES).component(_START, "")
    settings.shows(model, "Your model")
    return model


def _judge(rounds: Rounds, events: Events, mine: Hawkes, truth: Hawkes) -> None:
    models = {"You": mine, "The optimiser": cast(Hawkes, fit(_START, events).model), "Truth": truth}
    behind = shortfalls(list(models.values()), truth, rounds.seed)
    rounds.record(*behind[:2])
    rows = {
        name: {
            **{titles(model)[path]: number(slot.value, 2) for path, slot in slots(model).items()},
            "Log-likelihood": decimals(log_likelihood(model, events)),
            "Loss on fresh events": decimals(loss),
        }
        for (name, model), loss in zip(models.items(), behind, strict=True)
    }
    won = sum(player < computer for player, computer in rounds.scores)
    verdict = (
        "You came closer to the truth" if behind[0] < behind[1] else "The optimiser came closer"
    )
    show_text(f"**{verdict}.** Rounds won: {won} of {len(rounds.scores)}.")
    show_table(pd.DataFrame(rows))
    show_caption(
        explained(
            "The optimiser finds the highest log-likelihood for this sample, even higher than "
            "that of the true model. So the winner is decided on fresh events. Your loss is how "
            "far your log-likelihood falls below the true one, for every 100 events."
        )
    )


def show() -> None:
    rounds, sliders = rounds_of("beat"), Settings("beat", public=False)
    truth = hidden_model(rounds.seed)
    events = simulate(truth, _END, seed=rounds.seed)
    if rounds.is_over:
        _judge(rounds, events, _model(Settings.detached(sliders.page, sliders.values)), truth)
        st.button("Another sample", on_click=rounds.begin, args=(sliders,), type="primary")
    else:
        say("A hidden model made these events. Can you come closer to it than the computer's fit?")
        with st.container(horizontal=not NARROW.get(), vertical_alignment="bottom", gap="medium"):
            _model(sliders)
            st.button("That is my fit", on_click=rounds.finish, type="primary")
    stage = go_live(sliders, lambda moved: fit_scene(_model(moved), events, (0.0, _END)))
    if not rounds.is_over:
        stage.words("sentence")
    stage.timeline_and_residuals()
