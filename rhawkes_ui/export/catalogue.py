"""The declustered catalogue."""

import pandas as pd

from rhawkes_core import Events
from rhawkes_core.likelihood.decluster import Declustering


def declustered_catalogue(events: Events, found: Declustering) -> pd.DataFrame:
    """`likeliest_parent` is a value of `event`, or -1 for an event that is probably background."""
    table = events.to_frame().rename_axis("event").reset_index()
    return table.assign(
        background_probability=1 - found.offspring_probability,
        likeliest_parent=found.likeliest_parent,
        parent_probability=found.parent_probability,
    )
