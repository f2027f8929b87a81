"""A row for each group: its events, and its η."""

from collections.abc import Mapping

import numpy as np

from rhawkes_core import Counts, Events
from rhawkes_core.data.base import Data
from rhawkes_core.effects.groups import GroupComparison
from rhawkes_core.numerics.arrays import Floats
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.pixels import fair_sample
from rhawkes_ui.figures.shapes import MOST_STROKES
from rhawkes_ui.figures.timeline import BARE
from rhawkes_ui.text import chart_text


def _strokes(data: Data) -> tuple[Floats, Floats]:
    """Their times, and their heights as shares of the row. History has none."""
    if isinstance(data, Counts):
        counts = data.counts[data.scored]
        return data.edges[:-1][data.scored], counts / max(counts.max(), 1)
    assert isinstance(data, Events)
    times = data.times[data.times >= data.start]
    return times, np.ones(len(times))


def group_rows(groups: Mapping[str, Data], found: GroupComparison) -> c.Canvas:
    """A group that is not in the table has a barcode alone."""
    rows, table = -np.arange(len(groups), dtype=float), found.table.reindex(list(groups))
    strokes, first = [_strokes(data) for data in groups.values()], next(iter(groups.values()))
    x = np.concatenate(
        [c.on_clock(data.clock, x) for data, (x, _) in zip(groups.values(), strokes, strict=True)]
    )
    kept = fair_sample(len(x), MOST_STROKES)
    y = np.repeat(rows, [len(times) for times, _ in strokes])[kept] - 0.4
    tops = y + 0.8 * np.concatenate([heights for _, heights in strokes])[kept]
    barcodes = c.segments((x[kept], y), (x[kept], tops), c.DATA, width=1)
    time = c.time_axis(first.clock, (0, 1)) | {"nticks": 6}
    time["range"] = [str(end) if first.clock.dated else end for end in (x.min(), x.max())]
    limit, known = [rows[-1] - 0.6, 0.6], table["estimate"].notna().to_numpy()
    lower, estimate, upper = table[["lower_95", "estimate", "upper_95"]].to_numpy()[known].T
    top = 1.05 * max(1.0, estimate.max(), found.shared)
    ratios = [
        c.line([found.shared] * 2, limit, c.THEORY, "One η for all", dash="dash"),
        c.segments((lower, rows[known]), (np.minimum(upper, top), rows[known]), c.FITTED, width=2),
        c.dots(estimate, rows[known], c.FITTED, "Its own η, with a 95% interval", 8),
    ]
    longest = 12 if c.NARROW.get() else 28
    names = [name if len(name) <= longest else f"{name[: longest - 1]}…" for name in groups]
    ticks = {"tickvals": rows, "ticktext": list(map(chart_text, names)), "showticklabels": True}
    canvas = c.Canvas("The events and the η of each group", max(260, 90 + 15 * len(groups)))
    canvas.layout["margin"]["l"] = 20 + 7 * max(map(len, names))
    canvas.panel([barcodes], time, BARE | c.axis(range=limit) | ticks, (0, 0.56))
    beside = BARE | c.axis(range=limit, tickvals=rows, showgrid=True)
    canvas.panel(ratios, c.axis("Branching ratio η", range=[-0.02, top]), beside, (0.6, 1))
    canvas.note_sample("strokes", len(kept), len(x))
    return canvas
