"""A theoretical curve over its simulated counterpart."""

import numpy as np

from rhawkes_core.diagnostics.bands import NORMAL_95
from rhawkes_core.experiments.comparisons import CurvePair
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.deferred import stats
from rhawkes_core.simulation.simulate import Run
from rhawkes_core.simulation.truth import true_intensities
from rhawkes_core.theory.moments import Mean, borel
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.pixels import curve_points
from rhawkes_ui.figures.timeline import ceiling, is_spiky

_MEANS = "Mean intensity", "Mean count"
HEIGHT = 500


def overlay(comparison: CurvePair, named: bool = True, floor: float = -np.inf) -> list[c.Trace]:
    x, theory, (places, values, errors) = comparison
    lower, upper = np.maximum(values - NORMAL_95 * errors, floor), values + NORMAL_95 * errors
    step = max(1, len(x) // 400)
    return [
        c.segments((places, lower), (places, upper), c.faint(c.DATA, 0.6)),
        c.dots(places, values, c.DATA, "Simulated, with 95% interval" if named else None, 7),
        c.line(x[::step], theory[::step], c.THEORY, "Theory" if named else None, 2.5),
    ]


def _from_zero(title: str, comparison: CurvePair) -> dict:
    """An axis that a curve which is infinite at 0 does not stretch."""
    _, values, errors = comparison.estimate
    theory = comparison.theory[len(comparison.theory) // 100 :]
    return c.axis(title, range=[0, 1.1 * max((values + 2 * errors).max(), theory.max(), 1e-9)])


def means(intensity: CurvePair, count: CurvePair) -> c.Canvas:
    canvas = c.Canvas("The mean intensity and the mean count", HEIGHT)
    time = c.axis("Time")
    panels = [
        (_MEANS[0], overlay(intensity), time, _from_zero("Events per unit time", intensity)),
        (_MEANS[1], overlay(count, named=False), time, _from_zero("Events so far", count)),
    ]
    canvas.grid(panels, 2)
    return canvas


def add_to_means(canvas: c.Canvas, immigration: Mean | None, run: Run | None) -> None:
    """Draw the immigrants' own mean, and one run, in both panels."""
    left, right, tops = [], [], (0.0, 0.0)
    if immigration:
        at = immigration.times
        left.append(c.line(at, immigration.intensity, c.IMMIGRANT, "Immigrants alone", dash="dash"))
        right.append(c.line(at, immigration.count, c.IMMIGRANT, dash="dash"))
    if run:
        times, end = run.events.times, run.events.end
        at = curve_points(times, (0.0, end), columns=300)
        total = true_intensities(run, at).sum(axis=0)
        left.append(c.line(at, total, c.DATA, "One run", 1.2))
        count = np.minimum(np.arange(len(times) + 2), len(times))
        right.append(c.line([0, *times, end], count, c.DATA, width=1.2, shape="hv"))
        tops = float(ceiling(at, total, is_spiky(run.plan))), float(count[-1])
    panels = zip(_MEANS, (left, right), tops, strict=True)
    drawn = [panel for panel in panels if panel[0] not in c.HIDDEN.get()]
    for suffix, (_, traces, top) in zip(("", "2"), drawn, strict=False):
        canvas.traces += [each | {"xaxis": f"x{suffix}", "yaxis": f"y{suffix}"} for each in traces]
        ends = canvas.layout[f"yaxis{suffix}"]["range"]
        ends[1] = max(ends[1], top)


def regimes(comparisons: dict[str, CurvePair]) -> c.Canvas:
    canvas = c.Canvas("The mean intensity below, at and above the critical ratio", HEIGHT)
    panels = [
        (title, overlay(each, place == 0), c.axis("Time"), _from_zero("Mean intensity", each))
        for place, (title, each) in enumerate(comparisons.items())
    ]
    canvas.grid(panels, 3)
    return canvas


def by_lag(comparison: CurvePair, title: str) -> c.Canvas:
    canvas = c.Canvas(f"{title} against the lag", HEIGHT)
    canvas.panel(overlay(comparison), c.axis("Lag τ"), c.axis(title, rangemode="tozero"))
    return canvas


def spectrum(comparison: CurvePair, poisson_level: float) -> c.Canvas:
    ends = comparison.x[[0, -1]]
    traces = overlay(comparison, floor=comparison.theory.min() / 10)
    traces.append(c.line(ends, [poisson_level] * 2, c.REJECTED, "Poisson, same rate", dash="dash"))
    canvas = c.Canvas("The power spectrum", HEIGHT)
    canvas.panel(traces, c.axis("Angular frequency ω", **c.LOG), c.axis("Power S(ω)", **c.LOG))
    return canvas


def normal_limit(scores: Floats) -> c.Canvas:
    edges, x = np.linspace(-4, 6, 41), np.linspace(-4, 6, 200)
    heights = np.histogram(np.clip(scores, -4, 6), edges)[0] / len(scores) / 0.25
    traces = [
        c.bars(edges[:-1] + 0.125, heights, c.faint(c.DATA, 0.6), "Simulated", width=0.23),
        c.line(x, stats.norm.pdf(x), c.THEORY, "Standard normal", 2.5),
    ]
    canvas = c.Canvas("The standardised count against the normal law", HEIGHT)
    canvas.panel(traces, c.axis("(N(T) − mean) / σ√T"), c.axis("Density"))
    return canvas


def cluster_sizes(sizes: Ints, ratio: float, largest: int) -> c.Canvas:
    possible = np.arange(1, largest + 1)
    shares = np.bincount(sizes, minlength=largest + 2)[possible] / len(sizes)
    seen = shares > 0
    traces = [
        c.dots(possible[seen], shares[seen], c.DATA, "Simulated", 8),
        c.line(possible, np.maximum(borel(ratio, possible), 1e-12), c.THEORY, "Borel law", 2.5),
    ]
    share = c.axis("Share of clusters", range=[np.log10(0.2 / len(sizes)), 0.1], **c.DECADES)
    canvas = c.Canvas("Cluster sizes against the Borel law", HEIGHT)
    canvas.panel(traces, c.axis("Cluster size, immigrant included", **c.LOG), share)
    return canvas


def outdated(canvas: c.Canvas) -> c.Canvas:
    """With all but the theory dimmed, for runs that were made at other settings."""
    for trace in canvas.traces:
        if trace.get("line", {}).get("color") != c.THEORY:
            trace["opacity"] = 0.25
    return canvas
