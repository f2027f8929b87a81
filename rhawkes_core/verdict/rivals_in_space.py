"""The causes other than triggering that bring events close in both space and time."""

import math
from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np

from rhawkes_core.data.clock import CYCLES
from rhawkes_core.data.events import Events
from rhawkes_core.data.recording import shortest_real_delay
from rhawkes_core.diagnostics.knox import recurring_share
from rhawkes_core.fitting.fit import refit
from rhawkes_core.fitting.typical import typical_reach
from rhawkes_core.likelihood.shapes import log_likelihood
from rhawkes_core.models.spatial import SpatialHawkes
from rhawkes_core.numerics.deferred import spatial
from rhawkes_core.space import shocks
from rhawkes_core.space.places import is_known, located
from rhawkes_core.verdict.entries import Entry
from rhawkes_core.verdict.evidence import Finding
from rhawkes_core.verdict.rivals import IN_ONE_STEP, RECORDING
from rhawkes_core.verdict.share_range import STRONG

_CROWDED = 0.05
"""Hot spots that come and go need several events each to show, so their crowding is higher."""
_RECURS = 1 / 3
"""Of the excess of close pairs. Own seasons bring all of it back each year, and triggering none."""
_USUAL_DAYS = (1.0, 24.0, 1 / 7, 12 / 365.25, 1 / 365.25)
"""If the unit is not known: a day in days, hours, weeks, months and years."""
_ENOUGH_FOR_SHOCKS = 2000
"""Only so many of the first events are used, as the search visits their pairs hundreds of times."""
_HOT_SPOTS = (
    "Events bunch in space and time, but hot spots that come and go, or move, would look the same."
)


class PlacedEvidence(NamedTuple):
    """best: of the models with places. in_time, untriggered: of those in time alone."""

    data: Events
    best: Entry
    delay: float
    low: float
    in_time: Entry
    untriggered: Entry | None


RivalInSpace = Callable[[PlacedEvidence], Finding | None]


def one_map(evidence: PlacedEvidence) -> Finding:
    name, lead = "One map for all events", evidence.in_time.bic - evidence.best.bic
    if lead >= STRONG and evidence.low > 0 and evidence.delay:
        return Finding(name, False, f"Every model in time alone trails by {lead:,.0f} in BIC.")
    return Finding(name, True, "The model with places does not lead clearly.", _HOT_SPOTS)


def repeated_rows(evidence: PlacedEvidence) -> Finding:
    """One step is enough here, as the Knox test has left out the pairs within two."""
    if evidence.delay >= shortest_real_delay(evidence.data) / 2:
        return Finding(RECORDING, False, "The delay is longer than a step of the record.")
    return Finding(RECORDING, True, IN_ONE_STEP)


def own_seasons(evidence: PlacedEvidence) -> Finding:
    """Then neighbours are as close a whole number of years apart as they are in one year."""
    data, name = evidence.data, "A season or a weekday for each place"
    for word, days in CYCLES.items():
        for day in [data.clock.day] if data.clock.day else _USUAL_DAYS:
            if recurring_share(data, days * day) > _RECURS:
                own = f"its own time of the {word}" if data.clock.day else "a cycle of its own"
                sentence = f"Events bunch in space and time, but each place seems to have {own}."
                return Finding(name, True, sentence)
    return Finding(name, False, "The closeness does not come back a day, a week or a year later.")


def hot_spots(evidence: PlacedEvidence) -> Finding:
    """By how many events fall within the typical reach and delay of an event, by chance."""
    data, name = evidence.data, "Hot spots that come and go"
    places = located(data)[is_known(located(data))]
    reach = typical_reach(evidence.best.fit)
    neighbours = spatial.KDTree(places).query_ball_point(places, reach, return_length=True) - 1
    if np.median(neighbours) * evidence.delay / data.end < _CROWDED:
        return Finding(name, False, "The close pairs lie where events are too rare for hot spots.")
    return Finding(name, True, "The close pairs lie where events are crowded.", _HOT_SPOTS)


def a_moving_hot_spot(evidence: PlacedEvidence) -> Finding | None:
    """On the map it is an endless chain of children. But such a chain would bunch the times too."""
    if evidence.untriggered is None:
        return None
    name, model = "A hot spot that moves", evidence.best.fit.model.in_time
    if -2 * log_likelihood(model, evidence.data, of="times") <= evidence.untriggered.bic + STRONG:
        return Finding(name, False, "The times alone agree with the triggering on the map.")
    return Finding(name, True, "The times alone do not bunch as the map implies.", _HOT_SPOTS)


def local_shocks(evidence: PlacedEvidence) -> Finding:
    """A mere tie does not count, as no data could tell a shock's pair from a parent and child."""
    entry, data, name = evidence.best, evidence.data, "Local shocks from outside"
    model = cast(SpatialHawkes, entry.fit.model)
    if data.count > _ENOUGH_FOR_SHOCKS:
        data = data.between(0, data.times[_ENOUGH_FOR_SHOCKS - data.count - 1])
        model = cast(SpatialHawkes, refit(model, data, entry.fit.fixed))
    reach = cast(float, typical_reach(entry.fit))
    rival = shocks.best_log_likelihood(data, model.background_at(data), evidence.delay, reach)
    cost = (shocks.PARAMETERS - entry.scored.degrees_of_freedom) * math.log(data.count)
    if 2 * (rival - log_likelihood(model, data, of="times")) - cost < STRONG:
        return Finding(name, False, "Clusters around unseen centres do not fit clearly better.")
    sentence = (
        "Events bunch in space and time, but shocks from outside, each near one place, explain "
        "that better than triggering does."
    )
    return Finding(name, True, sentence)


RIVALS_IN_SPACE: tuple[RivalInSpace, ...] = (
    one_map,
    repeated_rows,
    a_moving_hot_spot,
    own_seasons,
    hot_spots,
    local_shocks,
)
QUICK_CHANGES = (a_moving_hot_spot, hot_spots, local_shocks)
"""These do not arise if the times alone give a yes, or if the background is known to be steady."""
