"""Six panels, of which one is real."""

import numpy as np

from rhawkes_core.checking.lineup import Lineup
from rhawkes_core.data.clock import Clock
from rhawkes_ui.figures import canvas as c
from rhawkes_ui.figures.timeline import BARE, Row, barcode

LETTERS = "ABCDEF"


def suspects(found: Lineup, clock: Clock, revealed: bool) -> c.Canvas:
    """Once `revealed`, the samples take the model's colour, and the real one gets its name."""
    span, rows = (0.0, found.length), list[Row]()
    top = max(panel.max(initial=1) for panel in found.panels) if found.are_counts else 1.0
    for place, panel in enumerate(found.panels):
        is_own = place == found.own
        colour = c.FITTED if revealed and not is_own else c.DATA
        if found.are_counts:
            x = np.repeat(np.linspace(*span, len(panel) + 1), 2)[1:-1]
            fill = {"fill": "tozeroy", "fillcolor": c.faint(colour, 0.5)}
            traces = [c.line(x, np.repeat(panel, 2), colour, width=1) | fill]
        else:
            joins = barcode(found.joins, span, c.faint(c.THEORY, 0.6), (0, 0.1))
            traces = [joins, barcode(panel, span, colour, (0.15, 0.9))]
        label = f"<b>{LETTERS[place]}</b>" + ("<br>Data" if revealed and is_own else "")
        ticks = {"tickvals": [top / 2], "ticktext": [label], "showticklabels": True}
        silent = [trace | {"hoverinfo": "skip"} for trace in traces]
        rows.append((silent, BARE | ticks | {"range": [0, top]}, 1.0))
    canvas = c.Canvas("The data among five samples of the model", 400)
    title = "Time, with sequences end to end" if len(found.joins) else "Time"
    canvas.stack(c.axis(c.with_unit(title, clock), range=list(span), showgrid=False), rows)
    canvas.layout["margin"] |= {"t": 8, "l": 48}
    return canvas
