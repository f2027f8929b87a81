"""How soon and how near a fitted model's children typically come."""

from typing import cast

import numpy as np

from rhawkes_core.data.events import Events
from rhawkes_core.distributions.base import Distribution
from rhawkes_core.fitting.result import Fit
from rhawkes_core.models.spatial import SpatialHawkes


def main_delay(result: Fit) -> Distribution | None:
    links = [link for stream in result.model.streams for link in stream.active_links]
    return max(links, key=lambda link: link.ratio).delay if links else None


def typical_delay(result: Fit) -> float | None:
    """The median delay of the children that fall inside the window. A heavy tail's do not."""
    delay, data = main_delay(result), result.events
    if delay is None:
        return None
    left = (data.end - data.start) * np.linspace(0.025, 0.975, 20)
    return float(delay.time_at_hazard(-np.log1p(-np.mean(delay.cdf(left)) / 2)))


def typical_reach(result: Fit) -> float | None:
    """The median distance from parent to child, over parents of all marks."""
    model, data = result.model, cast(Events, result.events)
    if not isinstance(model, SpatialHawkes) or not model.branching_ratio:
        return None
    return float(np.median(np.hypot(*model.typical_children(data)[1].T)))
