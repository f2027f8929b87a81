"""The Playground's sample, which other pages can take too."""

from typing import Generic, NamedTuple, Self, TypeVar

from rhawkes_core import ExponentialImpact, GutenbergRichter, MarkedHawkes, Steps
from rhawkes_core.models.hawkes import OneStream
from rhawkes_core.parameters import Parameter, altered
from rhawkes_core.simulation.simulate import Run, run
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders, simulator, window
from rhawkes_ui.page.shown import shown

CAP = 3000
"""More events than this cannot be told apart on a screen."""


_DROP = {
    "drop_at": Parameter("time of the change", "t₀", "When η changes.", (10, 100), 40.0),
    "later_ratio": Parameter("later branching ratio", "η₂", "From then on.", (0.01, 0.99), 0.5),
}
M = TypeVar("M", bound=OneStream)


class Recipe(NamedTuple, Generic[M]):
    model: M
    end: float
    method: str
    seed: int

    def run(self, cap: int = CAP, offset: int = 0) -> Run:
        """The sample. Each `offset` gives another, which no other seed's sample shares."""
        return run(self.model, self.end, self.method, self.seed + offset * 10**6, cap)

    def on(self, settings: Settings) -> Self:
        """Say that the model and its sample are on screen."""
        settings.shows(self.model)
        if not settings.silent:
            shown().sample = self.end, self.method, self.seed, CAP
        return self


def playground_model(sliders: Sliders) -> OneStream:
    model, help = _steady_model(sliders), "As when a measure stops an outbreak."
    if not sliders.settings.toggle("drop", "η changes at a set time", help=help):
        return model
    at, later = (sliders.number(name, each, each.default) for name, each in _DROP.items())
    return altered(model, branching_ratio=Steps((at,), (max(model.branching_ratio, 1e-9), later)))


def _steady_model(sliders: Sliders) -> OneStream:
    """With magnitudes, and the Omori delay that they then start from, it is the ETAS model."""
    help = "Each event gets a magnitude from 3 to 7, and a larger one has more children."
    first = sliders.settings.container()
    if not sliders.settings.toggle("magnitudes", "Magnitudes (ETAS)", help=help):
        with first:
            return sliders.model()
    sliders.defaults = {"delay": "omori", "delay_c": 0.05, **sliders.defaults}
    sliders.ranges = {"impact_slope": (0, 2.5), **sliders.ranges}
    impact = sliders.component(ExponentialImpact(1.6), "impact")
    law = sliders.component(GutenbergRichter(1.0, 3.0, 7.0), "marks", skip=["minimum", "maximum"])
    with first:
        plain = sliders.model()
    return MarkedHawkes(plain.immigration, plain.branching_ratio, plain.delay, impact, law)


def recipe_controls(sliders: Sliders) -> Recipe:
    settings = sliders.settings
    with settings.sidebar():
        model = playground_model(sliders)
        return Recipe(model, window(settings), simulator(settings), settings.seed()).on(settings)
