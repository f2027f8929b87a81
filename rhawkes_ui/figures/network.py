"""Who excites whom, among many streams."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.numerics.deferred import hierarchy
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.text import chart_text

_MOST_ARROWS, _MOST_BARS = 120, 10


def by_likeness(ratios: Floats) -> Ints:
    """An order of the streams in which those that excite each other are neighbours."""
    if len(ratios) < 4:
        return np.arange(len(ratios))
    ties = (ratios + ratios.T)[np.triu_indices(len(ratios), 1)]
    return hierarchy.leaves_list(
        hierarchy.linkage(ties.max() - ties, "average", optimal_ordering=True)
    )


def network(ratios: Floats, effects: pd.DataFrame, names: Sequence[str], height: int) -> c.Canvas:
    """Streams on a circle. An arrow is as wide as its effect, and a dot as large as its own."""
    angles = np.pi - 2 * np.pi * np.argsort(by_likeness(ratios)) / len(names)
    x, y = np.cos(angles), np.sin(angles)
    ups = np.select([y > 0.7, y < -0.7], ["top", "bottom"], "middle")
    acrosses = np.select([x > 0.15, x < -0.15], ["right", "left"], "center")
    sides = [f"{up} {across}" for up, across in zip(ups, acrosses, strict=True)]
    dots = c.dots(x, y, c.DATA)
    dots["marker"]["size"] = 8 + 24 * np.minimum(np.diag(ratios), 1)
    dots |= {"mode": "markers+text", "hoverinfo": "text"}
    dots |= {"text": [chart_text(name[:12]) for name in names], "textposition": sides}
    canvas = c.Canvas(
        f"A network of {len(names)} streams with {len(effects)} cross effects", height
    )
    bare = {"visible": False, "fixedrange": True}
    title = "Effects from parent to child. Grey: cause unclear"
    canvas.panel([dots], bare | {"range": [-1.6, 1.6]}, bare | {"range": [-1.2, 1.2]}, title=title)
    canvas.layout["margin"] |= {"l": 8, "r": 8, "b": 8}
    largest = effects.nlargest(_MOST_ARROWS, "estimate")
    for parent, child, leads in largest[["parent", "child", "leads"]].itertuples(index=False):
        # Each keeps to its right, so that two opposite arrows do not cover each other.
        aside = np.array([y[child] - y[parent], x[parent] - x[child]])
        dx, dy = 0.025 * aside / np.hypot(*aside)
        ends = {"x": x[child] + dx, "y": y[child] + dy, "ax": x[parent] + dx, "ay": y[parent] + dy}
        axes = {"xref": "x", "yref": "y", "axref": "x", "ayref": "y"}
        colour = c.OFFSPRING if leads else c.DATA
        pen = {"arrowcolor": colour, "arrowwidth": 1 + 6 * min(ratios[child, parent], 1)}
        tips = {"arrowhead": 2, "standoff": 9, "startstandoff": 9, "text": ""}
        canvas.layout["annotations"].append(ends | axes | pen | tips)
    return canvas


def next_types(chances: Floats, names: Sequence[str]) -> c.Canvas:
    likeliest = np.argsort(-chances)[:_MOST_BARS]
    places, labels = np.arange(len(likeliest)), [chart_text(names[m][:8]) for m in likeliest]
    canvas = c.Canvas("The chance that the next event is in each stream", 420)
    canvas.panel(
        [c.bars(places, chances[likeliest], c.FITTED)],
        c.axis("Stream", tickvals=places, ticktext=labels),
        c.axis("Chance", tickformat=".0%"),
        title="The next event's stream",
    )
    return canvas
