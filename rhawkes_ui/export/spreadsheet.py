"""CSV files."""

import numpy as np
import pandas as pd

from rhawkes_core import decluster, intensity, residuals
from rhawkes_core.fitting.result import Fit


def to_csv(table: pd.DataFrame) -> bytes:
    """With an apostrophe before any text that a spreadsheet would run as a formula."""

    def inert(cells: pd.Series) -> pd.Series:
        if not pd.api.types.is_string_dtype(cells):
            return cells
        return cells.str.replace(r"^(\s*[=+\-@]|[\t\r])", r"'\1", regex=True)

    safe = table.apply(inert).set_axis(inert(pd.Series(table.columns)), axis="columns")
    # The byte-order mark makes Excel read UTF-8.
    return safe.to_csv(index=False).encode("utf-8-sig")


def per_event(fit: Fit) -> pd.DataFrame:
    """The first event has no residual and no intensity if the window opens with it."""
    model, events = fit.model, fit.events
    table, found = events.to_frame().rename_axis("event").reset_index(), decluster(model, events)
    table["model_time"] = events.times
    scored = np.flatnonzero(events.times > 0)
    table["intensity"] = pd.Series(intensity(model, events, events.times[scored]), scored)
    table["residual"] = pd.Series(residuals(model, events), scored)
    for kind, chances in found.by_kind().items():
        table[f"{kind}_probability"] = chances
    return table.assign(
        likeliest_parent=found.likeliest_parent, parent_probability=found.parent_probability
    )
