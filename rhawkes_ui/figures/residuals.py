"""Pictures of the residuals. Under the right model each stays within its green band."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from rhawkes_core import Events
from rhawkes_core.diagnostics import bands
from rhawkes_core.diagnostics.time_change import TimeChange
from rhawkes_core.seeds import generator
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.pixels import fair_sample, peaks_kept, spread_ranks
from rhawkes_ui.figures.timeline import BARE, barcode
from rhawkes_ui.text import chart_text

_UNIT = {"range": [0, 1], "dtick": 0.5}


def uniform_qq(change: TimeChange) -> c.Panel:
    count = len(change)
    ranks, diagonal = spread_ranks(count), np.array([0.0, 1.0])
    width = bands.kolmogorov_half_width(count)
    traces = [
        c.band(diagonal, diagonal - width, diagonal + width, c.THEORY),
        c.line(diagonal, diagonal, c.THEORY, width=1, dash="dash"),
        c.line((ranks - 0.5) / count, -np.expm1(-change.sorted_gaps[ranks - 1]), c.DATA, width=2.5),
    ]
    axes = c.axis("Uniform quantile", **_UNIT), c.axis("Residual U", **_UNIT)
    return "Uniform QQ, 95% band", traces, *axes


def exponential_qq(change: TimeChange) -> c.Panel:
    count = len(change)
    ranks = spread_ranks(count, 70)
    expected = -np.log1p(-(ranks - 0.5) / count)
    lower, upper = (-np.log1p(-edge) for edge in bands.order_band(ranks, count))
    traces = [
        c.band(expected, lower, upper, c.THEORY),
        c.line(expected, expected, c.THEORY, width=1, dash="dash"),
        c.dots(expected, change.sorted_gaps[ranks - 1], c.DATA, size=4),
    ]
    axes = c.axis("Exponential quantile"), c.axis("Transformed gap")
    return "Exponential QQ, pointwise band", traces, *axes


def autocorrelation(change: TimeChange) -> c.Panel:
    values = change.autocorrelations
    lags, width = np.arange(1, len(values) + 1), bands.autocorrelation_half_width(len(change))
    traces = [
        c.band([0, len(values) + 1], -width, width, c.THEORY),
        c.segments((lags, 0), (lags, values), c.DATA, width=3),
    ]
    return (
        "Autocorrelation, 95% band",
        traces,
        c.axis("Lag", nticks=4),
        c.axis("Correlation of U", nticks=4),
    )


def neighbours(change: TimeChange) -> c.Panel:
    shown = fair_sample(max(len(change) - 1, 0), 300)
    traces = [c.dots(change.uniforms[shown], change.uniforms[shown + 1], c.DATA, size=3.5)]
    axes = c.axis("U<sub>i</sub>", **_UNIT), c.axis("U<sub>i+1</sub>", **_UNIT)
    return "Each residual against the next", traces, *axes


def brownian(change: TimeChange) -> c.Panel:
    x, y = change.brownian_path()
    kept = peaks_kept(x, y, (0.0, 1.0), 250)
    traces = [
        c.band([0, 1], -bands.BROWNIAN_95, bands.BROWNIAN_95, c.THEORY),
        c.line(x[kept], y[kept], c.DATA, width=1.3),
    ]
    axes = c.axis("Share of transformed time", **_UNIT), c.axis("(N − Λ) / √Λ(T)")
    return "Brownian path, 95% band", traces, *axes


def toward_brownian(seed: int) -> c.Canvas:
    """Centred and scaled Poisson processes beside their limit, after Laub (2014), Figure 5.5."""
    rng, x = generator(seed), np.linspace(0, 1, 1001)
    steps = {
        f"Poisson, T = {rate:,}": (rng.poisson(rate * x[1], 1000) - rate * x[1]) / np.sqrt(rate)
        for rate in (10, 100, 10_000)
    } | {"Brownian motion": rng.normal(0, np.sqrt(x[1]), 1000)}
    panels: list[c.Panel] = []
    for title, each in steps.items():
        colour = c.DATA if len(panels) < 3 else c.THEORY
        path = c.line(x, np.append(0, each.cumsum()), colour, width=1.3)
        panels.append((title, [path], c.axis("Time t", **_UNIT), c.axis("M(t)")))
    canvas = c.Canvas("Three Poisson processes, centred and scaled, and Brownian motion", 500)
    canvas.grid(panels, 2)
    return canvas


def uniformity(change: TimeChange) -> c.Panel:
    """Daley and Vere-Jones's plot with the Kolmogorov quantile, laid flat along its diagonal."""
    count = max(len(change) - 1, 0)
    x = change.times[:count] / max(change.times[-1], 1e-300) if count else np.empty(0)
    y = (np.arange(count) + 0.5) / max(count, 1) - x
    kept, width = peaks_kept(x, y, (0.0, 1.0), 250), bands.kolmogorov_half_width(count)
    traces = [c.band([0, 1], -width, width, c.THEORY), c.line(x[kept], y[kept], c.DATA, width=1.3)]
    axes = c.axis("Share of transformed time", **_UNIT), c.axis("Surplus share of events")
    return "Conditional uniformity, 95% band", traces, *axes


BRIEF = (uniform_qq, autocorrelation)
FULL = (exponential_qq, uniform_qq, autocorrelation, neighbours, brownian, uniformity)


def residual_plots(
    change: TimeChange,
    panels: Sequence[Callable[[TimeChange], c.Panel]] = BRIEF,
    columns: int = 1,
    height: int = 500,
) -> c.Canvas:
    canvas = c.Canvas("Plots of the residuals with their bands", height)
    canvas.grid([panel(change) for panel in panels], columns)
    return canvas


def at_a_glance(change: TimeChange, height: int) -> c.Canvas:
    """The QQ plot beside the autocorrelation, narrow enough to stand beside the data."""
    qq, acf = uniform_qq(change)[1:], autocorrelation(change)[1:]
    canvas = c.Canvas("The QQ plot and the autocorrelation of the residuals", height)
    canvas.grid([("QQ plot", *qq), ("Autocorrelation", *acf)], 2, gaps=(0.2, 80))
    canvas.layout["margin"]["r"] = 8
    return canvas


def overlaid(changes: Mapping[str, TimeChange], height: int, gap: float = 0.1) -> c.Canvas:
    """Two sets of residuals of the same events, by name, after Figure 3.7.2 of Stindl (2019)."""
    (name, first), (other_name, other) = changes.items()
    qq, acf = uniform_qq(first), autocorrelation(first)
    curve, values = uniform_qq(other)[1][-1], other.autocorrelations
    qq[1][-1] |= {"name": chart_text(name), "showlegend": True}
    qq[1].append(c.line(curve["x"], curve["y"], c.FITTED, chart_text(other_name), 2.5, dash="dot"))
    lags = np.arange(1, len(values) + 1) + 0.35
    acf[1].append(c.segments((lags, 0), (lags, values), c.FITTED, width=1.5))
    acf[1].append(c.dots(lags, values, c.FITTED))
    canvas = c.Canvas("The QQ plot and the autocorrelation of two sets of residuals", height)
    canvas.grid([qq, acf], 2, gaps=(gap, 80))
    return canvas


def before_and_after(events: Events, change: TimeChange, height: int, shown: int = 150) -> c.Canvas:
    """The first events on the clock and on the compensator, each joined to its image."""
    times, images = events.times[events.times > events.start][:shown], change.times[:shown]
    whole = len(times) == len(change)
    end, image_end = (events.end, change.end) if whole else (times[-1], images[-1])
    image_end = max(image_end, 1e-300)
    canvas = c.Canvas("The events before and after the time change", height)
    top = c.axis("", range=[0, end], side="top", showgrid=False)
    before = [
        barcode(times, (0, end), heights=(2, 3)),
        c.segments((times, 2), (images * end / image_end, 1), c.faint(c.DATA, 0.4), width=0.8),
    ]
    labels = {"tickvals": [0.5, 2.5], "ticktext": ["After: Λ(t)", "Before: time t"]}
    canvas.panel(before, top, BARE | labels | {"range": [0, 3], "showticklabels": True})
    canvas.layout["xaxis2"] = c.axis(
        "", range=[0, image_end], overlaying="x", tickmode="auto", showgrid=False
    )
    canvas.traces.append(barcode(images, (0, image_end), c.FITTED) | {"xaxis": "x2", "yaxis": "y"})
    canvas.layout["margin"] |= {"t": 24, "b": 24, "l": 86}
    return canvas
