"""What the events say without any model."""

import math

import numpy as np

from rhawkes_core.events import Events

POISSON_B_INDEX = (1 + math.log(4)) / 4 / (1 - 0.75 * (1 + math.log(4 / 3)))


def b_index(events: Events) -> float | None:
    """The mean of the longest quarter of the gaps over that of the shortest (Stindl 2019, §3.2).

    It is 17.4 for a Poisson process, and more for a burstier one. None with under four gaps.
    """
    gaps = np.sort(np.diff(events.times))
    quarter = len(gaps) // 4
    return float(gaps[-quarter:].sum() / gaps[:quarter].sum()) if quarter else None
