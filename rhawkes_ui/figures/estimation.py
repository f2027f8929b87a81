"""How estimates come about, and how they behave."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, cast

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from rhawkes_core import Events, Hawkes, Histogram
from rhawkes_core.experiments.landscape import Landscape
from rhawkes_core.experiments.shortcuts import POINTS
from rhawkes_core.experiments.truncations import Approximation
from rhawkes_core.fitting.em.exact import Iteration
from rhawkes_core.likelihood.decluster import parent_matrix
from rhawkes_core.numerics.arrays import Floats
from rhawkes_core.numerics.deferred import stats
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.animation import AnimationStep, animate
from rhawkes_ui.text import decimals

METHODS = {
    "l-bfgs-b": ("L-BFGS-B", "solid", "circle"),
    "newton": ("Newton", "dash", "square"),
    "nelder-mead": ("Nelder–Mead", "dot", "triangle-up"),
    "em": ("EM", "dashdot", "diamond-open"),
}
FITTED_MODELS = {
    "The right model": (c.FITTED, "solid"),
    "The classical model": (c.DATA, "dash"),
    "Classical, with an Omori delay": (c.REJECTED, "dot"),
}
_Drawing = tuple[list[c.Trace], dict[str, Any], dict[str, Any]]


def _shades(colour: str, strongest: float = 1.0) -> list[list[object]]:
    return [[0, c.faint(colour, 0)], [1, c.faint(colour, strongest)]]


def surface(
    view: Landscape, names: tuple[str, str], truths: Floats, logs: Sequence[bool]
) -> go.Figure:
    # Evenly spaced contours of the log drop are, near enough, drops of 1, 3, 10, 30 and so on.
    heights = -np.log10(np.clip(view.drops, 0.3, 1000))
    traces: list[c.Trace] = [
        {"type": "contour", "x": view.x, "y": view.y, "z": heights, "text": view.drops}
        | {"contours": {"start": -2.5, "end": 0, "size": 0.5}, "colorscale": _shades(c.DATA, 0.4)}
        | {"line": {"color": c.faint(c.DATA, 0.6)}, "showscale": False}
        | {"hovertemplate": "%{text:.1f} below the peak<extra></extra>"}
    ]
    for method, points in view.paths.items():
        label, dash, symbol = METHODS[method]
        path = c.line(
            points[:, 0], points[:, 1], c.FITTED, f"{label}: {len(points) - 1} steps", dash=dash
        )
        traces.append(path | {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 8}})
    traces.append(c.dots(truths[:, 0], truths[:, 1], c.THEORY, "Truth", 15, symbol="x"))
    traces.append(
        c.dots(view.estimate[:1], view.estimate[1:], c.FITTED, "Estimate", 20, symbol="star")
    )
    x, y = (
        c.axis(name, range=np.log10(values[[0, -1]]), **(c.DECADES if c.NARROW.get() else c.LOG))
        if log
        else c.axis(name, range=values[[0, -1]])
        for name, values, log in zip(names, (view.x, view.y), logs, strict=True)
    )
    canvas = c.Canvas("The likelihood surface, and the path of each method", 500)
    canvas.layout["margin"]["t"] = 34 if c.NARROW.get() else 56  # The legend may take two lines.
    canvas.panel(traces, x, y)
    return canvas.figure()


def em_steps(path: list[Iteration], truth: Hawkes, events: Events, shown: int = 30) -> go.Figure:
    numbers = np.unique(np.rint(np.geomspace(1, len(path), 30)).astype(int)) - 1
    histograms = [step.model.delay for step in path if isinstance(step.model.delay, Histogram)]
    edges = np.array([0, *histograms[0].edges])
    lags, parents = np.linspace(0, edges[-1], 200)[1:], np.asarray(events.parents)[:shown]
    children = np.arange(len(parents))
    curve = truth.branching_ratio * truth.delay.density(lags)
    top = 1.25 * max(
        np.quantile(curve, 0.98), path[-1].model.branching_ratio * histograms[-1].heights.max()
    )
    steps = []
    for number in numbers:
        model, value, _ = path[number]
        chances = parent_matrix(model, events, shown)
        matrix = {"type": "heatmap", "zmin": 0, "zmax": 1, "showscale": False, "hoverinfo": "z"}
        family = [
            matrix | {"z": np.tril(chances, -1).round(3), "colorscale": _shades(c.OFFSPRING)},
            matrix | {"z": np.diag(np.diag(chances)).round(3), "colorscale": _shades(c.IMMIGRANT)},
            c.dots(np.where(parents < 0, children, parents), children, c.DATA, "True parent", 4),
        ]
        heights = model.branching_ratio * histograms[number].heights
        delays = [
            c.bars(
                edges[:-1],
                heights,
                c.faint(c.FITTED, 0.6),
                "Estimate",
                width=np.diff(edges),
                offset=0,
            ),
            c.line(lags, curve, c.THEORY, "Truth", 2.5),
        ]
        places = [-0.5, len(parents) - 0.5]
        canvas = c.Canvas("EM, iteration by iteration", 540)
        parent = c.axis("Parent (on the diagonal: none)", range=places, showgrid=False)
        event = c.axis("Event", range=places, showgrid=False)
        excitation = c.axis("Excitation η · h", range=[0, top or 1])
        if c.NARROW.get():
            canvas.layout["height"] = min(680, 2 * c.TALLEST.get() + 60)
            canvas.panel(family, parent, event, up=(0.55, 1))
            canvas.panel(delays, c.axis("Delay"), excitation, up=(0, 0.36))
        else:
            canvas.panel(family, parent, event, (0, 0.45))
            canvas.panel(delays, c.axis("Delay"), excitation, (0.55, 1))
        caption = f"Iteration {number}: η = {model.branching_ratio:.3f}, "
        caption += f"log-likelihood {decimals(value, 2)}"
        steps.append(AnimationStep(str(number), caption, canvas))
    return animate(steps, milliseconds=400)


def _estimates(fits: pd.DataFrame, path: str) -> Floats:
    """Empty if these fits do not estimate that parameter."""
    rows = fits[fits.index.get_level_values("parameter") == path]
    return rows["estimate"].to_numpy() if (rows["note"] != "fixed").any() else np.empty(0)


def _bins_around(values: Floats, truth: float) -> Floats:
    lower, upper = np.quantile(values, [0.25, 0.75])
    truth = lower if np.isnan(truth) else truth
    margin = 2.5 * (upper - lower) + 1e-9 * abs(upper) + 1e-12
    low = min(max(values.min(), lower - margin), truth)
    return np.linspace(low, max(min(values.max(), upper + margin), truth, low + margin / 9), 21)


def _density(values: Floats, edges: Floats) -> Floats:
    return np.histogram(np.clip(values, edges[0], edges[-1]), edges, density=True)[0]


def _histogram(values: Floats, row: pd.Series, shorter: Floats | None) -> _Drawing:
    edges = _bins_around(values if shorter is None else shorter, row["truth"])
    heights, x = _density(values, edges), np.linspace(edges[0], edges[-1], 80)
    promised = stats.norm.pdf(x, row["truth"], max(row["mean_error"], 1e-12))
    traces = [
        c.bars((edges[1:] + edges[:-1]) / 2, heights, c.faint(c.FITTED, 0.6), "Estimates"),
        c.line(x, promised, c.THEORY, "Normal law of the standard errors", dash="dash"),
        c.line([row["truth"]] * 2, [0, heights.max()], c.THEORY, "Truth", 3),
    ]
    if shorter is not None:
        outline = np.append(_density(shorter, edges), 0)
        traces.append(c.line(edges, outline, c.DATA, "Shorter samples", shape="hv"))
    across = c.axis(range=[1.5 * edges[0] - edges[1] / 2, 1.5 * edges[-1] - edges[-2] / 2])
    return traces, across, c.axis(showticklabels=False)


def _normal_qq(values: Floats) -> _Drawing:
    normal = stats.norm.ppf((np.arange(len(values)) + 0.5) / len(values))
    lower, middle, upper = np.quantile(values, [0.25, 0.5, 0.75])
    straight = middle + normal * (upper - lower) / (2 * stats.norm.ppf(0.75))
    traces = [
        c.dots(normal, np.sort(values), c.FITTED, "Estimates"),
        c.line(normal, straight, c.THEORY, "Normal law with these quartiles", dash="dash"),
    ]
    return traces, c.axis("Normal quantile"), c.axis()


def _strips(estimates: Mapping[str, Floats], truth: float, error: float) -> _Drawing:
    """A row of dots for each estimator, under its name."""
    rows, values = -np.arange(len(estimates)), list(estimates.values())
    x, y = np.concatenate(values), np.repeat(rows, list(map(len, values)))
    medians = [np.median(each) if len(each) else np.nan for each in values]
    ends = [rows[-1] - 0.4, 0.7]
    # Without this band to set the scale, a few estimates that agree would look biased.
    usual = [truth - 2 * error, truth + 2 * error] if 2 * error < abs(truth) else [truth] * 2
    traces = [
        c.band(usual, ends[0], ends[1], c.THEORY, "Two standard errors", 0.1),
        c.line([truth] * 2, ends, c.faint(c.THEORY, 0.7), "Truth"),
        c.dots(x, y, c.faint(c.FITTED, 0.5), "One sample's estimate", 8),
        c.segments((medians, rows - 0.22), (medians, rows + 0.22), c.FITTED, "Median", 3),
    ]
    names = {"tickvals": rows + 0.42, "ticktext": list(estimates), "ticklabelposition": "inside"}
    names["showticklabels"] = len(estimates) > 1
    is_wide = x.min() > 0 and x.max() > 30 * np.median(x)
    seen = np.log10(x) if is_wide else np.append(x, usual)
    low, high = np.nanmin(seen), np.nanmax(seen)
    margin = 0.08 * (high - low) or 0.5
    across = c.axis(nticks=4, range=[low - margin, high + margin])
    across |= {"type": "log", "exponentformat": "power"} if is_wide else {}
    return traces, across, c.axis(range=ends, showgrid=False) | names


def sampling_distributions(
    fits: Mapping[str, pd.DataFrame], summary: pd.DataFrame, names: dict[str, str], plot: str
) -> go.Figure:
    """A panel for each row of the summary.

    With "histograms", any second set of fits is of shorter samples. It sets the axes.
    """
    panels: list[c.Panel] = []
    for place, (path, row) in enumerate(summary.iterrows()):
        estimates = {label: _estimates(each, path) for label, each in fits.items()}
        first, *others = estimates.values()
        if plot == "dots":
            traces, x, y = _strips(estimates, row["truth"], row["mean_error"])
        elif plot == "qq":
            traces, x, y = _normal_qq(first)
        else:
            traces, x, y = _histogram(first, row, next(iter(others), None))
        panels.append((names[path], c.unnamed(traces) if place else traces, x, y))
    columns = len(panels) if len(panels) <= 5 else 5 if len(panels) in (9, 10) else 4
    each = max(200, 55 * len(fits))
    canvas = c.Canvas("The estimates from many samples", 130 + each * -(-len(panels) // columns))
    canvas.grid(panels, columns, gaps=(0.06, 80) if plot == "qq" else (0.03, 60))
    return canvas.figure()


def estimate_paths(
    histories: Mapping[str, pd.DataFrame],
    truth: Mapping[str, float],
    names: Mapping[str, str],
    exact: Mapping[str, float] | None = None,
    more: Sequence[c.Panel] = (),
) -> go.Figure:
    """Each parameter along the iterations of one method or two, and then `more` panels."""
    panels: list[c.Panel] = []
    ends = [0, max(map(len, histories.values())) - 1]
    pens = [(c.DATA, "solid")] if exact else [(c.FITTED, "solid"), (c.DATA, "dash")]
    for place, path in enumerate(next(iter(histories.values()))):
        traces = [
            c.line(history.index, history[path], colour, name, dash=dash)
            for (name, history), (colour, dash) in zip(histories.items(), pens, strict=False)
        ]
        traces.append(c.line(ends, [truth[path]] * 2, c.THEORY, "Truth", dash="dot"))
        if exact:
            traces.append(c.line(ends, [exact[path]] * 2, c.FITTED, "Exact estimate", dash="dash"))
        panels.append(
            (names[path], c.unnamed(traces) if place else traces, c.axis("Iteration"), c.axis())
        )
    panels += more
    canvas = c.Canvas("Each parameter along the iterations", 500)
    canvas.grid(panels, 2 if len(panels) == 4 else 3)
    return canvas.figure()


def darkening_delays(path: list[Iteration], truth: Hawkes) -> c.Panel:
    """EM's histograms of the delay, later ones darker, after Wheatley et al. (2016), Figure 2."""
    traces = []
    numbers = np.unique(np.rint(np.geomspace(1, len(path), 8)).astype(int)) - 1
    for place, number in enumerate(numbers, start=1):
        delay = cast(Histogram, path[number].model.delay)
        colour = c.faint(c.FITTED, 0.15 + 0.85 * (place / len(numbers)) ** 3)
        traces.append(c.line([0, *delay.edges], np.append(delay.heights, 0), colour, shape="hv"))
    lags = np.linspace(0, delay.edges[-1], 100)[1:]
    traces.append(c.line(lags, truth.delay.density(lags), c.THEORY, dash="dot"))
    return "Delay density, later ones darker", traces, c.axis("Delay"), c.axis(rangemode="tozero")


def misspecification(
    values: Floats, quartiles: Floats, ratio: float | None, name: str, log: bool
) -> go.Figure:
    """With no `ratio`, the values are the true η, and the picture is of the errors."""
    traces = [c.line(values[[0, -1]], [ratio or 0] * 2, c.THEORY, "True η", 2.5)]
    shown = quartiles - values[:, None] if ratio is None else quartiles
    for rows, (label, (colour, dash)) in zip(shown, FITTED_MODELS.items(), strict=False):
        lower, median, upper = rows.T
        traces.append(c.band(values, lower, upper, colour))
        traces.append(
            c.line(values, median, colour, label, 2.5, dash=dash) | {"mode": "lines+markers"}
        )
    canvas = c.Canvas("The fitted branching ratio under the right and the classical model", 480)
    y = c.axis("Fitted η: median and quartiles", range=[-0.03, 1.03])
    if ratio is None:
        y = c.axis("Fitted η less true η: median and quartiles")
    canvas.panel(traces, c.axis(name, **(c.LOG if log else {})), y)
    return canvas.figure()


def recovered_rate(at: Floats, estimates: Floats, truth: Floats) -> go.Figure:
    least, lower, median, upper, most = np.quantile(estimates, [0, 0.25, 0.5, 0.75, 1], axis=0)
    traces = [
        c.band(at, least, most, c.FITTED, "All the estimates", 0.12),
        c.band(at, lower, upper, c.FITTED, "The middle half", 0.3),
        c.line(at, median, c.FITTED, "Median", 2.5),
        c.line(at, truth, c.THEORY, "Truth", 2.5, dash="dash"),
    ]
    canvas = c.Canvas("Kernel estimates of the immigration rate, from many samples", 480)
    canvas.panel(traces, c.axis("Time"), c.axis("Immigration rate μ(t)", rangemode="tozero"))
    return canvas.figure()


def shortcut_costs(costs: pd.DataFrame, across: str) -> go.Figure:
    """A dash for each method and a symbol for each point, after Stindl (2019), section 4.4."""
    pens = {"AL1": (c.DATA, "solid"), "AL2": (c.FITTED, "dash"), "Exact": (c.THEORY, "dot")}
    symbols = dict(zip(POINTS, ("circle", "square", "triangle-up", "x"), strict=True))
    measures = {
        "milliseconds": ("Time in milliseconds", pens, c.axis(rangemode="tozero")),
        "error": ("Relative error", ["AL1", "AL2"], c.axis() | c.DECADES | {"dtick": 4}),
        "candidates": ("AL2: last immigrants for each event", ["AL2"], c.axis(rangemode="tozero")),
        "parents": ("AL2: parents for each event", ["AL2"], c.axis(rangemode="tozero")),
    }
    panels: list[c.Panel] = []
    for column, (title, methods, y) in measures.items():
        traces = []
        for method, (point, symbol) in product(methods, symbols.items()):
            values, (colour, dash) = costs.loc[(point, method), column], pens[method]
            line = c.line(values.index, values.clip(1e-16), colour, width=1.5, dash=dash)
            traces.append(line | {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 7}})
        panels.append((title, traces, c.axis(across), y))
    panels[0][1].extend(
        [c.line([np.nan], [np.nan], pen[0], name, dash=pen[1]) for name, pen in pens.items()]
        + [
            c.dots([np.nan], [np.nan], c.DATA, name, 8, symbol=each)
            for name, each in symbols.items()
        ]
    )
    canvas = c.Canvas("The time and the error of the truncated likelihoods", 540)
    canvas.grid(panels, 2)
    return canvas.figure()


def looking_back(
    chances: Floats, series: dict[str, list[Approximation]], exact: Approximation
) -> go.Figure:
    back, floor = np.arange(1, len(chances) + 1), 1e-17
    left = [c.segments((back, floor), (back, np.maximum(chances, floor)), c.IMMIGRANT, width=2)]
    right = [
        c.line([exact.candidates] * 2, [1e-14, 1e3], c.THEORY, "Exact, as rhawkes does it", 2.5)
    ]
    for (name, results), dash in zip(series.items(), ("solid", "dash"), strict=True):
        values, costs, _ = np.array(results).T
        errors = np.clip(np.abs(values - exact.log_likelihood), 1e-14, 1e3)
        right.append(c.line(costs, errors, c.DATA, name, dash=dash) | {"mode": "lines+markers"})
    powers = c.DECADES | {"dtick": 3}
    canvas = c.Canvas(
        "The last immigrant's probabilities, and the error of cutting them short", 480
    )
    panels = [
        (
            "Which event was the last immigrant?",
            left,
            c.axis("Events back"),
            c.axis("Probability", range=[-17, 0], **powers),
        ),
        (
            "The cost and the error of cutting short",
            right,
            c.axis("Candidates per event", **c.LOG),
            c.axis("Error in the log-likelihood", **powers),
        ),
    ]
    canvas.grid(panels, 2, gaps=(0.1, 0))
    return canvas.figure()
