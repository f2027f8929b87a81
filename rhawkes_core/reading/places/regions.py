"""Boxes of west, east, south and north, in the file's own coordinates."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from rhawkes_core.data.events import Events
from rhawkes_core.errors import InputError, finite_number
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_core.reading.messages import counted
from rhawkes_core.reading.places.coordinates import FilePlaces


def in_region(
    region: Sequence[float], found: FilePlaces | None, rows: Ints, notes: list[str]
) -> Ints:
    """Those of the rows that lie in it. From 170 to -170 degrees, it crosses the date line."""
    if not pd.api.types.is_list_like(region) or len(region) != 4:
        raise InputError("A region takes four numbers: its west, east, south and north edges.")
    west, east, south, north = (finite_number(edge, "An edge of the region") for edge in region)
    if found is None:
        raise InputError("A region needs places, and none were found. Choose their columns.")
    x, y = found.values[rows].T
    across, width = x - west, east - west
    if found.degrees and width < 360:
        across, width = across % 360, width % 360
    kept = rows[(across >= 0) & (across <= width) & (y >= south) & (y <= north)]
    wording = f"region from {west:.10g} to {east:.10g} east and {south:.10g} to {north:.10g} north"
    if not len(kept):
        raise InputError(f"No event lies in the {wording}. Widen or remove it.")
    notes.append(f"The {wording} kept {len(kept):,} of {counted(len(rows), 'row')}.")
    return kept


def busiest_region(events: Events, most: int | None = None, reach: float = np.inf) -> list[float]:
    """About a square, with at most so many events, and within `reach` of the densest spot."""
    assert events.file_places is not None
    places = events.file_places[~np.isnan(events.file_places[:, 0])]
    degrees = events.projection.centre is not None
    sample = places[:: 1 + len(places) // 300]
    crowding = [np.quantile(_apart(sample, each, degrees), 0.2) for each in sample]
    middle = sample[np.argmin(crowding)]
    apart = np.sort(_apart(places, middle, degrees))
    reach = min(reach, apart[most] if most and most < len(apart) else 1.1 * apart[-1]) or 1e-6
    halves = 0.9999 * reach * np.array([_stretch(middle, degrees), 1])
    digits = 2 - int(np.floor(np.log10(reach)))
    # Rounded inwards, so that no further event gets in.
    west, south = np.ceil((middle - halves) * 10.0**digits) / 10.0**digits
    east, north = np.floor((middle + halves) * 10.0**digits) / 10.0**digits
    return [round(float(edge), digits) for edge in (west, east, south, north)]


def _stretch(middle: Floats, degrees: bool) -> float:
    """How many steps east are as long as one step north."""
    return 1 / max(np.cos(np.radians(middle[1])), 0.2) if degrees else 1.0


def _apart(places: Floats, middle: Floats, degrees: bool) -> Floats:
    east, north = (places - middle).T
    east = (east + 180) % 360 - 180 if degrees else east
    return np.maximum(np.abs(east) / _stretch(middle, degrees), np.abs(north))
