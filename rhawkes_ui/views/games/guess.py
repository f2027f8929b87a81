"""Guess η from a barcode."""

import streamlit as st

from rhawkes_core import Events, fit, simulate
from rhawkes_core.experiments.games import at_unit_rate, hidden_ratio, points
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.basics import strip
from rhawkes_ui.figures.canvas import FITTED
from rhawkes_ui.live.scene import Scene
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.page.display import chart, say, show_text
from rhawkes_ui.views.games.rounds import Rounds, rounds_of

_END, _FEWEST = 120, 60


def _guess(settings: Settings) -> float:
    return settings.slider("guess", "Your guess of η", (0, 0.9), 0.4)


def _sample(ratio: float, seed: int) -> Events:
    """The first that has enough events to judge by."""
    samples = (simulate(at_unit_rate(ratio), _END, seed=seed + k) for k in range(1, 1000))
    return next(events for events in samples if len(events) >= _FEWEST)


def _judge(rounds: Rounds, events: Events, guess: float, truth: float) -> None:
    estimate = fit(at_unit_rate(0.5), events, fixed=["delay"]).model.spectral_radius
    rounds.record(points(guess, truth), points(estimate, truth))
    show_text(
        f"The :green[**truth**] is **{truth:.2f}**. You said {guess:.2f}, for "
        f"**{rounds.scores[-1][0]:.0f}** points. The computer's fit said {estimate:.2f}, for "
        f"{rounds.scores[-1][1]:.0f}."
    )


def show() -> None:
    rounds, sliders = rounds_of("guess"), Settings("guess", public=False)
    truth = hidden_ratio(rounds.seed)
    events = _sample(truth, rounds.seed)
    say("What is the branching ratio η of the grey barcode? The mean rate is the same for any η.")
    chart(strip(events, "A barcode whose branching ratio is hidden"), "hidden")

    def scene_of(moved: Settings) -> Scene:
        other = simulate(at_unit_rate(_guess(moved)), _END, seed=rounds.seed + 1000)
        return Scene({"guess": strip(other, "A barcode with the guessed ratio", FITTED)})

    if rounds.is_over:
        guess = _guess(Settings.detached(sliders.page, sliders.values))
    else:
        with st.container(width=600):
            guess = _guess(sliders)
    show_text("To compare, another sample with :violet[**your guess**]:")
    go_live(sliders, scene_of).charts()
    if rounds.is_over:
        _judge(rounds, events, guess, truth)
        st.button("Next barcode", on_click=rounds.begin, args=(sliders,), type="primary")
    else:
        st.button("That is my guess", on_click=rounds.finish, type="primary")
    if rounds.scores:
        mine, its = (sum(each) for each in zip(*rounds.scores, strict=True))
        show_text(
            f"Score after round {len(rounds.scores)}: **you {mine:.0f}**, the computer {its:.0f}."
        )
