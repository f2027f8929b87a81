"""Watch events spread on a map, and tell contagion from fixed hot spots."""

from typing import NamedTuple

import numpy as np

from rhawkes_core import (
    Exponential,
    GaussianKernel,
    Hawkes,
    Poisson,
    PowerLawKernel,
    Rectangle,
    SpatialHawkes,
)
from rhawkes_core.diagnostics.knox import Knox, knox
from rhawkes_core.experiments.spreading import as_hot_spots, glow
from rhawkes_core.models.base import BRANCHING_RATIO
from rhawkes_core.simulation.simulate import Run, run
from rhawkes_core.space.kernels import Kernel
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders
from rhawkes_ui.figures import spreading as figures
from rhawkes_ui.figures.spreading import DAYS, FRAME, SIDE
from rhawkes_ui.live.scene import Family, OnMaps, Scene
from rhawkes_ui.live.stage import go_live, player
from rhawkes_ui.page.display import details, say
from rhawkes_ui.text import number, p_text
from rhawkes_ui.views.basics import family_sentence

VIEWS = {"spread": "Spreading", "hot-spots": "Hot spots or contagion?"}
_KERNELS = {each.slug: each for each in (GaussianKernel(0.25), PowerLawKernel(0.25, 1.0))}
_BELOW = {"times": "The events over time", "shuffles": "The test's shuffles", "nothing": "Nothing"}
_RANGES = {
    "branching_ratio": (0, 1.2),
    "delay_mean": (0.2, 20),
    "kernel_scale": (0.05, 2),
    "kernel_tail": (0.5, 5),
    "rate": (0.1, 2),
}
_CAP = 1500
"""More events than this cannot be told apart on the map."""
_SEED = 5
"""Its sample has several large families, which lie apart."""
_LEVEL = 0.05
_HOW_IT_SPREADS = r"""
Immigrants land anywhere in the blue square. Each event then has η children on average. A child
comes after a random delay, with density $h$, and lands a random step away from its parent, with
density $s$. The intensity at the place $x$, in events per day and square kilometre, is

$$\lambda(t, x) = \frac{\mu}{\text{area}} + \eta \sum_{t_j < t} h(t - t_j) \, s(x - x_j).$$

The first term is the blue square, and is 0 outside it. **Play** shows each term of the sum as an
orange glow. Adding up the intensity over the whole plane gives the curve beside the map, so the
reach has no effect on the times.

With the Gaussian kernel, the reach σ is the standard deviation of the step along each axis. With
the power law, $s$ is proportional to $(1 + r^2/d^2)^{-(1 + \rho)}$ at the distance $r$, so a few
children jump far and start a new clump. That is the usual choice for earthquakes.
"""
_HOW_THE_TEST_WORKS = """
The contagion is the sample of the first view. For the hot spots, its places are dealt to its times
at random. So the two have the same map and the same barcode, but a hot spot is only busy when all
the others are, and no event draws another to its own neighbourhood.

The test of Knox (1964) counts the pairs of events that are close in both space and time. It then
shuffles the times among the events 199 times, and counts again after each shuffle. If where has
nothing to do with when, the real count is like any of the others. The p-value is the share of all
200 counts that are at least as large as the real one, so it is never below 0.005.

Too many close pairs show that where and when are linked, but not why. A cause that visits one place
for a few days, such as a festival, links them too. Choose what counts as close before you look,
because trying many limits gives many chances of a false alarm.
"""


class SpatialSample(NamedTuple):
    in_time: Hawkes
    kernel: Kernel
    seed: int

    @property
    def model(self) -> SpatialHawkes:
        return SpatialHawkes(self.in_time, self.kernel, Rectangle(0, SIDE, 0, SIDE))

    def run(self) -> Run:
        return run(self.model, DAYS, "cluster", self.seed, _CAP)


def sample_controls(settings: Settings) -> SpatialSample:
    sliders = Sliders(settings, ranges=_RANGES)
    with settings.sidebar():
        settings.heading("The model", ", in days and km")
        first = settings.container()
        with settings.expander("More of the model"):
            immigration = sliders.immigration(Poisson(0.4))
            labels = {slug: each.label for slug, each in _KERNELS.items()}
            help = "The law of the step from a parent to its child."
            template = _KERNELS[settings.choice("kernel", "Kernel", labels, help=help)]
        with first:
            ratio = sliders.number("branching_ratio", BRANCHING_RATIO, 0.8)
            delay = sliders.component(Exponential(1.5), "delay")
            kernel = sliders.component(template, "kernel", skip=["growth"])
        return SpatialSample(Hawkes(immigration, ratio, delay), kernel, settings.seed(_SEED))


def _days(count: float) -> str:
    return f"{number(count, 2)} day{'' if number(count, 2) == '1' else 's'}"


def _spread_sentence(sample: SpatialSample, found: Run) -> str:
    places = np.asarray(found.events.places)
    sentence = family_sentence(found)
    if sample.in_time.branching_ratio:
        sentence += (
            f" The median child comes {_days(sample.in_time.delay.median)} after its parent, "
            f"and {number(sample.kernel.median, 2)} km away."
        )
    lost = ((places < FRAME.across[0]) | (places > FRAME.across[1])).any(axis=1).sum()
    return f"{sentence} {lost:,} landed off the map." if lost else sentence


def spread_scene(settings: Settings) -> Scene:
    sample = sample_controls(settings)
    found = sample.run()
    events, model = found.events, sample.in_time
    canvas, (on_map,), timelines = figures.families_and_timeline(found)
    shine = glow(model.spectral_radius, model.delay, sample.kernel)
    maps = OnMaps({on_map: np.asarray(events.places)}, DAYS, timelines, shine)
    family = Family(events.times, np.asarray(events.parents), maps=maps)
    words = {"sentence": [_spread_sentence(sample, found)]}
    return Scene({"spread": canvas}, words, events.notes, family)


def _test_controls(settings: Settings) -> tuple[float, float, str]:
    with settings.sidebar():
        settings.heading("The Knox test")
        lag = settings.slider("lag", "Close in time (days)", (0.5, 20), 3)
        radius = settings.slider("radius", "Close in space (km)", (0.1, 3), 0.5)
        return lag, radius, settings.choice("below", "Below the maps", _BELOW)


def _test_sentence(name: str, test: Knox, linked: bool) -> str:
    """`linked` is the truth, which the simulation knows and the test does not."""
    pairs = f"{test.observed:,} close pair{'' if test.observed == 1 else 's'}"
    counts = f"**{name}:** {pairs}, against {number(round(test.expected, 1), 2)} by chance."
    if test.p_value > _LEVEL:
        finding = "The test finds no link between where and when"
    elif linked:
        finding = "Events that are close in space are also close in time"
    else:
        finding = "That is a false alarm, which up to one sample in twenty gives"
    return f"{counts} {finding} ({p_text(test.p_value)})."


def hot_spots_scene(settings: Settings) -> Scene:
    sample = sample_controls(settings)
    lag, radius, below = _test_controls(settings)
    contagion = sample.run().events
    # With the test's own seed, the deal would be its first shuffle.
    both = {"Fixed hot spots": as_hot_spots(contagion, sample.seed + 1), "Contagion": contagion}
    # The two have the same places and the same times, so one set of shuffles serves both.
    shuffled = knox(contagion, lag, radius).shuffled
    tested = {
        name: (events, Knox(knox(events, lag, radius, shuffles=0).pairs, shuffled))
        for name, events in both.items()
    }
    canvas, on_maps, timelines = figures.side_by_side(tested, below)
    places = {
        suffix: np.asarray(events.places)
        for suffix, events in zip(on_maps, both.values(), strict=True)
    }
    lead = (
        "The maps are the same, but a hot spot stays busy, while contagion flares up and dies out. "
        "The Knox test tells them apart by counting :violet[**close pairs**]: two events within "
        f"{_days(lag)} and {number(radius, 2)} km of each other."
    )
    spreads = sample.in_time.spectral_radius > 0
    sentences = [
        _test_sentence(name, test, spreads and events is contagion)
        for name, (events, test) in tested.items()
    ]
    family = Family(contagion.times, maps=OnMaps(places, DAYS, timelines))
    return Scene(
        {"maps": canvas}, {"sentence": [lead], "tests": sentences}, contagion.notes, family
    )


def _spread(settings: Settings) -> None:
    stage = go_live(settings, spread_scene)
    stage.words("sentence")
    stage.charts()
    say("Press **Play** to see the intensity glow and fade, or point at an event for its family.")
    stage.warnings()
    details("How it works", _HOW_IT_SPREADS)


def _hot_spots(settings: Settings) -> None:
    _test_controls(settings)
    go_live(settings, hot_spots_scene).show()
    details("How it works", _HOW_THE_TEST_WORKS)


def show(settings: Settings) -> None:
    with settings.container(horizontal=True, vertical_alignment="center"):
        view = settings.view(VIEWS)
        player()
    settings.shows(sample_controls(settings).model)
    (_spread if view == "spread" else _hot_spots)(settings)
