"""Each formula over its simulated counterpart, which settles as runs are added."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

import streamlit as st

from rhawkes_core import Hawkes
from rhawkes_core.experiments import comparisons
from rhawkes_core.experiments.comparisons import CurvePair, Experiment
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.progress import Progress
from rhawkes_core.simulation.repeat import cluster_sizes
from rhawkes_core.simulation.simulate import run
from rhawkes_core.theory import moments
from rhawkes_ui.controls.sample import CAP
from rhawkes_ui.controls.settings import Settings
from rhawkes_ui.controls.sliders import Sliders, window
from rhawkes_ui.figures import theory as figures
from rhawkes_ui.figures.canvas import Canvas
from rhawkes_ui.live.scene import Scene
from rhawkes_ui.live.stage import go_live
from rhawkes_ui.page.display import details, say, show_caption, show_warning
from rhawkes_ui.page.excerpt import in_excerpt
from rhawkes_ui.page.work import with_progress
from rhawkes_ui.text import number

LARGEST_CLUSTER = 60
_RANGES = {"rate_level": (0.01, 400), "rate_period": (0.01, 4)}
"""They reach the running example of Chen (2022). The period is in hundreds."""


class Study(NamedTuple):
    """redraw: the figure with the theory of another experiment, over the runs that were made."""

    redraw: Callable[[Experiment], Canvas]
    caption: str = ""
    warnings: Sequence[str] = ()


def _with_means(found: Sequence[CurvePair], model: Hawkes, end: float) -> list[CurvePair]:
    mean = moments.mean_curves(model, end)
    curves = zip(found, (mean.intensity, mean.count), strict=False)
    return [each._replace(x=mean.times, theory=curve) for each, curve in curves]


def means(experiment: Experiment, progress: Progress) -> Study:
    shorter = experiment.affordable()
    found = comparisons.means(shorter, progress)
    cut = "The window is cut where a run would average over 1,000 events."
    return Study(
        lambda moved: figures.means(*_with_means(found, moved.model, moved.affordable().end)),
        cut if shorter.end < experiment.end else "",
    )


def settled(experiment: Experiment, bins: int, progress: Progress) -> comparisons.Settled:
    return comparisons.settled(experiment._replace(end=10 * experiment.end), bins, progress)


def _unsettled(sample: comparisons.Settled) -> list[str]:
    warning = (
        f"The runs are at {sample.arrival:.0%} of their long-run rate, so they have not "
        "settled and will miss the curve. Lengthen the window or shorten the tails."
    )
    return [warning] if abs(sample.arrival - 1) > 0.03 else []


def _settled_model(experiment: Experiment, measured: Floats) -> Hawkes:
    return experiment._replace(end=measured[-1]).steady(measured[0])


def covariance(experiment: Experiment, progress: Progress) -> Study:
    sample = settled(experiment, 1000, progress)
    found, measured = comparisons.covariance(sample), sample.edges[[0, -1]]

    def redraw(moved: Experiment) -> Canvas:
        theory = moments.covariance(_settled_model(moved, measured), found.x)
        return figures.by_lag(found._replace(theory=theory), "Covariance density R(τ)")

    return Study(redraw, warnings=_unsettled(sample))


def spectrum(experiment: Experiment, progress: Progress) -> Study:
    sample = settled(experiment, 4096, progress)
    found, measured = comparisons.spectrum(sample), sample.edges[[0, -1]]

    def redraw(moved: Experiment) -> Canvas:
        model = _settled_model(moved, measured)
        theory = moments.spectrum(model, found.x)
        return figures.spectrum(found._replace(theory=theory), moments.poisson_level(model))

    return Study(redraw, warnings=_unsettled(sample))


def normal(experiment: Experiment, progress: Progress) -> Study:
    scores = comparisons.standardised_counts(experiment, progress)
    caption = f"The long-run rate is {number(moments.mean_rate(experiment.steady()))}."
    return Study(lambda moved: figures.normal_limit(scores), caption)


def clusters(experiment: Experiment, progress: Progress) -> Study:
    sizes = cluster_sizes(experiment.model, 20 * experiment.runs, experiment.seed, LARGEST_CLUSTER)
    larger = (sizes > LARGEST_CLUSTER).mean()
    return Study(
        lambda moved: figures.cluster_sizes(sizes, moved.model.branching_ratio, LARGEST_CLUSTER),
        f"Of {len(sizes):,} clusters, {larger:.1%} grew past {LARGEST_CLUSTER} events.",
    )


def regimes(experiment: Experiment, progress: Progress) -> Study:
    ratios = {"η = 0.7: it settles": 0.7, "η = 1: it keeps rising": 1, "η = 1.2: it explodes": 1.2}
    found = comparisons.regimes(experiment, tuple(ratios.values()), progress)
    caption = "Each panel has its own η, so the slider for η changes nothing in this view."

    def redraw(moved: Experiment) -> Canvas:
        panels = {
            title: _with_means([each], replace(moved.model, branching_ratio=ratio), each.x[-1])[0]
            for (title, ratio), each in zip(ratios.items(), found, strict=True)
        }
        return figures.regimes(panels)

    return Study(redraw, "" if in_excerpt() else caption)


VIEWS = {
    "mean": (
        "Mean",
        means,
        "The process starts empty, and its mean rate climbs as generations pile up.",
        r"The mean intensity solves $m = m_I + \eta\, h * m$, where $m_I$ is the immigration's own "
        r"mean rate. For renewal immigration, $m_I = f + f * m_I$. It settles at "
        r"$\bar\lambda = \mu / (1 - \eta)$. With Poisson immigration and exponential delays of "
        r"mean $d$, $m(t) = \mu\,(1 - \eta\, e^{-(1 - \eta) t / d}) / (1 - \eta)$.",
    ),
    "covariance": (
        "Covariance",
        covariance,
        "An event makes others likelier for longer than one delay, through its grandchildren.",
        r"$R(\tau)$ is the Fourier transform of the spectrum. With Poisson immigration and "
        r"exponential delays it decays as $e^{-(1 - \eta) \tau / d}$ (Laub 2014, Theorem 2). Each "
        "run settles for ten windows. It is then measured for up to ten more, in bins that are "
        "much shorter than the delays.",
    ),
    "spectrum": (
        "Spectrum",
        spectrum,
        "Clusters make the rate swing slowly, which lifts the spectrum at low frequencies. "
        "At high ones, every process looks like pure chance.",
        r"$S(\omega) = (S_I(\omega) + \eta \bar\lambda) / (2 \pi |1 - \eta \hat h(\omega)|^2)$, "
        r"where $S_I$ is $\mu$ for Poisson immigration, and "
        r"$\mu \operatorname{Re} [(1 + \hat f) / (1 - \hat f)]$ for renewal immigration.",
    ),
    "normal": (
        "Normal limit",
        normal,
        "In a short window the number of events has a skewed distribution. In a long one it "
        "approaches the :green[**normal law**].",
        r"$(N(T) - \mathrm{E} N(T)) / \sqrt T$ tends to a normal law with variance "
        r"$\sigma^2 = 2 \pi S(0)$, which is $\mu / (1 - \eta)^3$ for Poisson immigration.",
    ),
    "clusters": (
        "Cluster sizes",
        clusters,
        "Most families are tiny and a few are huge. Near η = 1 their sizes follow a power "
        "law, which is a straight line on these axes.",
        r"A family has $n$ members with probability $e^{-\eta n} (\eta n)^{n - 1} / n!$, whatever "
        r"the delay. Its mean size is $1 / (1 - \eta)$. Each run here is 20 families.",
    ),
    "regimes": (
        "Three regimes",
        regimes,
        "One child per event is the tipping point. Note that each panel has its own "
        "vertical scale.",
        r"At $\eta = 1$ the mean rate grows in a straight line, if the delay has a mean. Above "
        r"1 it grows as $e^{r t}$, where $\eta\, \mathrm{E}\, e^{-r \cdot \mathrm{delay}} = 1$.",
    ),
}


def _experiment(settings: Settings) -> Experiment:
    with settings.sidebar():
        runs = settings.runs(500)
        model = Sliders(settings, ranges=_RANGES).model()
        return Experiment(model, window(settings, 20, (1, 500)), runs, settings.seed())


def _extras(settings: Settings, view: str) -> tuple[bool, bool]:
    if view != "mean":
        return False, False
    with settings.sidebar():
        alone = settings.toggle("background", "Add the immigrants alone")
        return alone, settings.toggle("one", "Add one run")


def _drawn(study: Study, experiment: Experiment, extras: tuple[bool, bool]) -> Canvas:
    canvas = study.redraw(experiment)
    if any(extras):
        model, end, _, seed = experiment.affordable()
        alone = moments.mean_curves(replace(model, branching_ratio=0.0), end, 400)
        one = run(model, end, seed=seed, max_events=CAP) if extras[1] else None
        figures.add_to_means(canvas, alone if extras[0] else None, one)
    return canvas


def show(settings: Settings) -> None:
    view = settings.view(VIEWS)
    _, study, sentence, formula = VIEWS[view]
    experiment = _experiment(settings)
    _extras(settings, view)
    settling = " Add runs, and the dots settle on the :green[**theory**]."
    say(sentence if study is normal else sentence + settling)
    place = st.container()
    made = with_progress("theory", None, "Simulating", partial(study, experiment), stoppable=False)

    @lru_cache(maxsize=1)  # A recording draws each position at two widths.
    def study_of(now: Experiment) -> Study:
        return made if now == experiment else study(now, None)

    def dragged(moved: Settings) -> Scene:
        canvas = _drawn(made, now := _experiment(moved), _extras(moved, view))
        return Scene({view: canvas if now == experiment else figures.outdated(canvas)})

    def released(moved: Settings) -> Scene:
        found = study_of(now := _experiment(moved))
        words = {"caption": [found.caption]} if found.caption else {}
        return Scene({view: _drawn(found, now, _extras(moved, view))}, words, found.warnings)

    with place:
        go_live(settings, dragged, recorded=released).charts()
    for warning in made.warnings:
        show_warning(warning)
    if made.caption:
        show_caption(made.caption)
    details("The formula", formula)
