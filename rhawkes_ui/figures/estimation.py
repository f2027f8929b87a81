"""How estimates come about, and how they behave."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from rhawkes_core import Events, Hawkes, Histogram
from rhawkes_core.experiments.landscape import Landscape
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
    return fits.xs(path, level="parameter")["estimate"].to_numpy()


def _bins_around(values: Floats, truth: float) -> Floats:
    lower, upper = np.quantile(values, [0.25, 0.75])
    margin = 2.5 * (upper - lower) + 1e-9 * abs(upper) + 1e-12
    low = min(max(values.min(), lower - margin), truth)
    return np.linspace(low, max(min(values.max(), upper + margin), truth, low + margin / 9), 21)


def _density(values: Floats, edges: Floats) -> Floats:
    return np.histogram(np.clip(values, edges[0], edges[-1]), edges, density=True)[0]


def sampling_distributions(
    fits: pd.DataFrame,
    summary: pd.DataFrame,
    names: dict[str, str],
    shorter: pd.DataFrame | None = None,
) -> go.Figure:
    """shorter: the fits of shorter samples, which are drawn in outline and set the axes."""
    panels: list[c.Panel] = []
    for place, (path, row) in enumerate(summary.iterrows()):
        edges = _bins_around(_estimates(fits if shorter is None else shorter, path), row["truth"])
        heights = _density(_estimates(fits, path), edges)
        x = np.linspace(edges[0], edges[-1], 80)
        promised = stats.norm.pdf(x, row["truth"], max(row["mean_error"], 1e-12))
        traces = [
            c.bars((edges[1:] + edges[:-1]) / 2, heights, c.faint(c.FITTED, 0.6), "Estimates"),
            c.line(x, promised, c.THEORY, "Normal law of the standard errors", dash="dash"),
            c.line([row["truth"]] * 2, [0, heights.max()], c.THEORY, "Truth", 3),
        ]
        if shorter is not None:
            outline = np.append(_density(_estimates(shorter, path), edges), 0)
            traces.append(c.line(edges, outline, c.DATA, "Shorter samples", shape="hv"))
        traces = c.unnamed(traces) if place else traces
        across = c.axis(range=[1.5 * edges[0] - edges[1] / 2, 1.5 * edges[-1] - edges[-2] / 2])
        panels.append((names[path], traces, across, c.axis(showticklabels=False)))
    canvas = c.Canvas("The estimates from many samples", 130 + 200 * -(-len(panels) // 4))
    canvas.grid(panels, min(len(panels), 4), gaps=(0.03, 60))
    return canvas.figure()


def misspecification(
    values: Floats, quartiles: Floats, ratio: float, name: str, log: bool
) -> go.Figure:
    traces = [c.line(values[[0, -1]], [ratio, ratio], c.THEORY, "True η", 2.5)]
    models = ("The right model", c.FITTED, "solid"), ("The classical model", c.DATA, "dash")
    for rows, (label, colour, dash) in zip(quartiles, models, strict=True):
        lower, median, upper = rows.T
        traces.append(c.band(values, lower, upper, colour))
        traces.append(
            c.line(values, median, colour, label, 2.5, dash=dash) | {"mode": "lines+markers"}
        )
    canvas = c.Canvas("The fitted branching ratio under the right and the classical model", 480)
    x = c.axis(name, **(c.LOG if log else {}))
    canvas.panel(traces, x, c.axis("Fitted η: median and quartiles", range=[-0.03, 1.03]))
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
        values, costs = np.array(results).T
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
