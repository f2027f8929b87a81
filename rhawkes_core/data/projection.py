"""The link between places on the model's plane, and places as a file wrote them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rhawkes_core.data.clock import roughly
from rhawkes_core.numerics.arrays import Floats

EARTH_RADIUS = 6371.0
"""In kilometres."""


@dataclass(frozen=True)
class Projection:
    """With a `centre`, as longitude and latitude, the plane is in kilometres east and north of it.

    That is Lambert's azimuthal projection (Snyder 1987). It keeps areas, and so rates per square
    kilometre, and it has no seam at the date line. Without a centre the plane is the file's own.
    """

    centre: tuple[float, float] | None = None

    @classmethod
    def around(cls, degrees: Floats) -> "Projection":
        x, y, z = np.nanmean(_directions(degrees), axis=0)
        centre = np.degrees([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]).round(2)
        return cls((float(centre[0]), float(centre[1])))

    @property
    def unit(self) -> str:
        """Empty when unknown."""
        return "km" if self.centre else ""

    def distance(self, length: float) -> str:
        """A length on the plane in words, as in "3.5 km"."""
        if self.centre and length < 1:
            return f"{roughly(1000 * length)} m"
        return f"{roughly(length)} {self.unit or 'units of distance'}"

    def from_file(self, places: ArrayLike) -> Floats:
        if self.centre is None:
            return np.array(places, dtype=float)
        turned = _directions(places) @ _axes(self.centre).T
        nearness = np.maximum(1 + turned[..., 2:], 1e-12)
        return EARTH_RADIUS * turned[..., :2] * np.sqrt(2 / nearness)

    def to_file(self, places: ArrayLike) -> Floats:
        """Longitudes come back between −180 and 180."""
        if self.centre is None:
            return np.array(places, dtype=float)
        plane = np.asarray(places, dtype=float) / EARTH_RADIUS
        square = np.minimum((plane**2).sum(axis=-1, keepdims=True), 4.0)
        turned = np.concatenate([plane * np.sqrt(1 - square / 4), 1 - square / 2], axis=-1)
        x, y, z = np.moveaxis(turned @ _axes(self.centre), -1, 0)
        return np.degrees(np.stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))], axis=-1))


def _directions(degrees: ArrayLike) -> Floats:
    """Unit vectors from the middle of the Earth."""
    east, north = np.moveaxis(np.radians(np.asarray(degrees, dtype=float)), -1, 0)
    flat = np.cos(north)
    return np.stack([flat * np.cos(east), flat * np.sin(east), np.sin(north)], axis=-1)


def _axes(centre: tuple[float, float]) -> Floats:
    """East, north and up, at the centre."""
    longitude, latitude = centre
    return _directions([(longitude + 90, 0.0), (longitude, latitude + 90), centre])
