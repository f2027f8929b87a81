"""Ways to get clusters with no offspring."""

from collections.abc import Callable
from typing import NamedTuple

from rhawkes_core.experiments import impostors
from rhawkes_core.likelihood.decluster import offspring_share
from rhawkes_core.verdict.share_range import STRONG
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.figures.basics import strip
from rhawkes_ui.figures.timeline import fitted_timeline
from rhawkes_ui.live.scene import Scene
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.text import decimals


class Kind(NamedTuple):
    label: str
    make: Callable[[float, int], impostors.Impostor]
    slider: tuple[str, str, tuple[float, float], float]
    remedy: str


KINDS = {
    "trend": Kind(
        "A trend",
        impostors.trend,
        ("fall", "The rate falls by a factor of", (1, 50), 10),
        "With a rate that may fall",
    ),
    "wandering": Kind(
        "A wandering rate",
        impostors.wandering_rate,
        ("spread", "Spread of the rate σ", (0.3, 1.5), 1.0),
        "With a rate that may wander",
    ),
    "gaps": Kind(
        "Bursty gaps",
        impostors.bursty_gaps,
        ("gap_shape", "Gap shape κ", (0.4, 1), 0.5),
        "With gaps that may be bursty",
    ),
    "shocks": Kind(
        "Outside shocks",
        impostors.shocks,
        ("burst_size", "Burst size γ", (1, 8), 4),
        "With shocks that bring bursts",
    ),
    "closed": Kind(
        "Closed hours",
        impostors.closed_hours,
        ("closed", "Closed hours a day", (0, 20), 16),
        "With the closed hours cut out",
    ),
    "rounded": Kind(
        "Rounded times",
        impostors.rounded_times,
        ("step", "Times are rounded to", (0.1, 6), 2),
        "With the ties spread over their whole step",
    ),
}
FITS = {"none": "No model", "classical": "The classical model", "honest": "Allow for it"}


def _controls(settings: Settings) -> tuple[Kind, float, int, str]:
    with settings.sidebar():
        kind = KINDS[
            settings.choice("impostor", "Impostor", {k: v.label for k, v in KINDS.items()})
        ]
        strength = settings.slider(*kind.slider)
        seed = settings.seed()
    return kind, strength, seed, settings.view(FITS, "model", "classical", "Model")


def _scene(settings: Settings) -> Scene:
    kind, strength, seed, model = _controls(settings)
    impostor = kind.make(strength, seed)
    if model == "none":
        sentence = f"None of these {len(impostor.recorded)} events set off another."
        return Scene({"impostor": strip(impostor.recorded)}, {"sentence": [sentence]})
    events = impostor.mended if model == "honest" else impostor.recorded
    fit = impostors.classical_fit(events)
    sentence = (
        f"The classical model calls **{offspring_share(fit.model, events):.0%}** of these events "
        ":orange[**offspring**]. In truth there are none."
    )
    if model == "honest":
        classical, fit = fit, impostors.honest_fit(impostor)
        lead = classical.bic - fit.bic
        how = "better than" if lead > 0 else "worse than"
        sentence = (
            f"{kind.remedy}, a model with **no offspring** fits "
            f"{how if abs(lead) >= STRONG else 'about as well as'} the classical one. They differ "
            f"by {decimals(abs(lead))} in BIC."
        )
    canvas = fitted_timeline(fit.model, events, (0.0, events.end), 340)
    return Scene({"impostor": canvas}, {"sentence": [sentence]})


def show(settings: Settings) -> None:
    _controls(settings)
    go_live(settings, _scene).show()
