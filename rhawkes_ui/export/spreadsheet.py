"""CSV files."""

import numpy as np
import pandas as pd

from rhawkes_core import Counts, Events, Sequences, decluster, residuals
from rhawkes_core.fitting.result import Fit
from rhawkes_core.likelihood.counts import expected
from rhawkes_core.likelihood.decluster import Declustering
from rhawkes_core.likelihood.intensity import intensity_parts
from rhawkes_ui.page.units import units


def to_csv(table: pd.DataFrame) -> bytes:
    """With an apostrophe before any text that a spreadsheet would run as a formula."""

    def inert(cells: pd.Series) -> pd.Series:
        if not pd.api.types.is_string_dtype(cells):
            return cells
        is_number = cells.str.fullmatch(r" *[+-]?[\d.,]+([eE][+-]?\d+)? *", na=False)
        return cells.where(
            is_number, cells.str.replace(r"^(\s*[=+\-@]|[\t\r])", r"'\1", regex=True)
        )

    safe = table.apply(inert).set_axis(inert(pd.Series(table.columns)), axis="columns")
    # The byte-order mark makes Excel read UTF-8.
    return safe.to_csv(index=False).encode("utf-8-sig")


def estimates_csv(fit: Fit) -> bytes:
    """`Fit.table()`, with the unit of its numbers, and each estimate as the app says it."""
    table, unit_of = fit.table(), units(fit)
    own = [unit_of[path].own or "none" for path in table.index]
    said = [unit_of[str(path)].amount(value) for path, value in table["estimate"].items()]
    return to_csv(table.assign(unit=own, in_words=said).reset_index())


def per_event(fit: Fit) -> pd.DataFrame:
    """A row per event, or per bin. History has no intensity and no residual."""
    model, data = fit.model, fit.events
    if isinstance(data, Counts):
        immigrants, offspring = expected(model, data)
        table = data.to_frame().assign(expected_immigrants=immigrants, expected_offspring=offspring)
        return table.assign(residual=pd.Series(residuals(model, data), np.flatnonzero(data.scored)))
    assert isinstance(data, Events | Sequences)
    table = data.to_frame().rename_axis("event").reset_index().assign(model_time=data.times)
    scored = np.arange(len(table))[data.runs.later(data.times, data.runs.starts)]
    parts = intensity_parts(model, data, data.times[scored], data.runs.keeping(scored).bounds)
    table["intensity"] = pd.Series(parts.sum(axis=(0, 1)), scored)
    table["residual"] = pd.Series(residuals(model, data), scored)
    if isinstance(data, Sequences) or not model.has_parents:
        return table
    found = decluster(model, data)
    for kind, chances in found.by_kind().items():
        table[f"{kind}_probability"] = chances
    return table.assign(
        likeliest_parent=found.likeliest_parent, parent_probability=found.parent_probability
    )


def declustered_catalogue(rows: pd.DataFrame, found: Declustering) -> pd.DataFrame:
    """Each event's own row, with four more columns.

    `likeliest_parent` is a value of `event`, or -1 for an event that is probably background.
    """
    own = rows.reset_index(drop=True)
    added = {
        "event": own.index,
        "background_probability": 1 - found.offspring_probability,
        "likeliest_parent": found.likeliest_parent,
        "parent_probability": found.parent_probability,
    }
    return own.assign(**{f"{x}_rhawkes" if x in own else x: each for x, each in added.items()})
