"""Coastlines and borders, from a file that ships with the app."""

from functools import cache, lru_cache

import numpy as np

from rhawkes_core.data.projection import EARTH_RADIUS, Projection
from rhawkes_core.numerics.arrays import Floats, Ints
from rhawkes_ui.paths import ASSETS

_STEPS_IN_A_DEGREE = 250
_PIXELS = 2500
_HORIZON = 1.97 * EARTH_RADIUS
"""The far side of the globe is torn around the rim of the plane."""


@cache
def _world() -> tuple[Floats, Ints]:
    """Each point's longitude and latitude, and the number of its line."""
    with np.load(ASSETS / "data" / "outlines.npz") as file:
        starts, sizes, steps = file["starts"], file["sizes"], file["steps"]
    lines, walked = np.repeat(np.arange(len(sizes)), sizes), steps.cumsum(axis=0)
    origins = starts - walked[np.cumsum(sizes) - sizes]
    return (walked + origins[lines]) / _STEPS_IN_A_DEGREE, lines


@lru_cache(maxsize=8)
def outlines(
    projection: Projection, across: tuple[float, float], up: tuple[float, float]
) -> Floats:
    """The lines within a box on the plane, with a row of NaN after each. Of x and y, none."""
    if projection.centre is None:
        return np.empty((0, 2))
    degrees, lines = _world()
    points = projection.from_file(degrees)
    low, high = np.transpose([across, up])
    inside = ((points >= low) & (points <= high)).all(axis=1) & (np.hypot(*points.T) < _HORIZON)
    drawn = (inside[1:] | inside[:-1]) & (lines[1:] == lines[:-1])
    leaves, arrives = np.append(drawn, False), np.append(False, drawn)
    pixels = points // ((high - low).max() / _PIXELS)
    moves = np.append(True, (pixels[1:] != pixels[:-1]).any(axis=1))
    kept = (leaves != arrives) | (leaves & moves)
    return np.insert(points[kept], np.flatnonzero(~leaves[kept]) + 1, np.nan, axis=0)
