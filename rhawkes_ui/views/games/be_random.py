"""Be random: tap forty events, and see which test catches you."""

import secrets

import numpy as np
import streamlit as st

from rhawkes_core import Events
from rhawkes_core.diagnostics.diagnose import REJECTS
from rhawkes_core.experiments.games import TAPS, judge_taps, random_taps
from rhawkes_core.numerics.arrays import Floats
from rhawkes_ui.figures.basics import gap_histogram, strip
from rhawkes_ui.live.gestures import Gesture
from rhawkes_ui.page.display import chart, say, show_caption, show_text
from rhawkes_ui.page.work import keep, kept
from rhawkes_ui.text import p_text

_BUTTON = f'<button class="live-tapper" data-taps="{TAPS}">Tap here</button>'


def _take(times: list[float] | Floats, who: str = "You") -> None:
    found = np.unique(np.round(times, 4))
    if TAPS // 2 <= len(found) <= TAPS and found[0] == 0 and found[-1] < 3600:
        keep("taps", True, (found, who))


def _faults(gaps: Floats) -> dict[str, str]:
    spread = "too much alike" if np.median(gaps) > np.log(2) * gaps.mean() else "too uneven"
    return {
        "Lewis": f"the gaps are {spread}",
        "Conditional uniformity": "the pace changed along the way",
        "Ljung–Box": "the gaps follow a pattern",
    }


def _verdict(times: Floats, who: str) -> None:
    outcomes, gaps = judge_taps(times), np.diff(times)
    caught = [name for name, outcome in outcomes.items() if outcome.verdict == REJECTS]
    verdict = "got caught" if caught else "got past all three tests"
    show_text(f"#### {who} {verdict}", anchors=False)
    lines = [
        f":red[✗] **{name}** says that {fault} ({p_text(outcomes[name].p_value or 0)})."
        if name in caught
        else f":green[✓] **{name}** finds no sign that {fault}."
        for name, fault in _faults(gaps).items()
    ]
    show_text("  \n".join(lines))
    show_caption("Each test also catches pure chance about one time in twenty.")


def show() -> None:
    say(
        f"Tap {TAPS} times, and try to be a Poisson process. Aim for about one tap a second on "
        "average. The space bar works too, once the button has the focus."
    )
    Gesture("events", _take).listen()
    result = kept("taps", True)
    if result:
        _verdict(*result)
    else:
        st.html(_BUTTON)
    # Below the verdict, so that a tap too many cannot land on them.
    with st.container(horizontal=True):
        if result:
            st.button("Try again", on_click=keep, args=("taps", True, None), type="primary")
        st.button(
            "Let the computer try",
            on_click=lambda: _take(random_taps(secrets.randbits(32)), "The computer"),
        )
    if result:
        times, _ = result
        chart(strip(Events(times, 1.01 * times[-1])), "taps")
        chart(gap_histogram(np.diff(times), 8, 250), "gaps")
