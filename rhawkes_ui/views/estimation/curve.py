"""The likelihood of one parameter, to be climbed with a slider."""

import inspect

from rhawkes_core import Events, log_likelihood, simulate
from rhawkes_core.experiments.guessing import ratio_curve, with_ratio
from rhawkes_core.likelihood import textbook
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import window
from rhawkes_ui.figures.guessing import likelihood_curve
from rhawkes_ui.figures.timeline import fitted_timeline
from rhawkes_ui.live.scene import Scene
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.page.display import details, say
from rhawkes_ui.text import decimals

_SHOWN = 40.0
_ABOUT = (
    "This gives the same number as the page. It looks at every pair of events, so it is slow for "
    "long records, where the app uses a recursion."
)


def guess_of(settings: Settings) -> float:
    return settings.slider("guess", "Your guess of η", (0, 1), 0.1)


def scene_of(events: Events, guess: float) -> Scene:
    model = with_ratio(guess)
    charts = {
        "intensity": fitted_timeline(model, events, (0.0, min(events.end, _SHOWN)), 220),
        "curve": likelihood_curve(ratio_curve(events), guess),
    }
    sentence = (
        f"With :violet[**η = {guess:.2f}**], the log-likelihood of the {len(events):,} events is "
        f"**{decimals(log_likelihood(model, events))}**."
    )
    return Scene(charts, {"sentence": [sentence]})


def _controls(settings: Settings) -> tuple[Events, float]:
    with settings.sidebar():
        guess = guess_of(settings)
        ratio = settings.slider("branching_ratio", "True branching ratio η", (0, 0.9), 0.6)
        end = window(settings, 200, (20, 500))
        return simulate(with_ratio(ratio), end, seed=settings.seed()), guess


def show(settings: Settings) -> None:
    _controls(settings)
    say("Move your guess to the top of the curve. The rate and the delay are known here.")
    go_live(settings, lambda moved: scene_of(*_controls(moved))).show()
    code = inspect.getsource(textbook.log_likelihood)
    details("The likelihood as a textbook would code it", f"{_ABOUT}\n\n```python\n{code}```")
