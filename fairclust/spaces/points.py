"""Spaces whose positions are coordinates: the line, points in any dimension, and the globe."""

from typing import Any

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import cosdg, sindg

from fairclust.base import checks
from fairclust.base.errors import InputError
from fairclust.spaces.space import Position, Space

EARTH_RADIUS = 6371.0088  # km, the mean radius


class Points(Space):
    """Positions have shape (rows, dimension).

    Searches that prune boxes work on `embed`ded coordinates, in which distance is convex.
    """

    kind = "points"

    def __init__(self, dimension: int, metric: str = "euclidean") -> None:
        self.dimension = dimension
        self.metric = metric

    def encode(self, positions: Any, what: str) -> np.ndarray:
        return checks.numbers(positions, what, columns=self.dimension)

    def decode(self, positions: np.ndarray) -> list[Position]:
        return positions.tolist()

    def fields(self) -> dict[str, Any]:
        return {"metric": self.metric}

    def distances(self, sites: np.ndarray, agents: np.ndarray) -> np.ndarray:
        return self.gaps(self.embed(sites), self.embed(agents))

    def embed(self, positions: np.ndarray) -> np.ndarray:
        return positions

    def unembed(self, coordinates: np.ndarray) -> np.ndarray:
        return coordinates

    def gaps(self, these: np.ndarray, those: np.ndarray) -> np.ndarray:
        """Distances between embedded coordinates, of shape (these, those)."""
        manhattan = self.metric == "manhattan"
        if these.shape[1] > 3:
            return cdist(these, those, "cityblock" if manhattan else "euclidean")
        # In few dimensions whole-column arithmetic is twice as fast as cdist.
        measure = np.abs if manhattan else np.square
        total = np.zeros(0)
        for axis in range(these.shape[1]):
            offsets = these[:, axis, None] - those[:, axis]
            measure(offsets, out=offsets)
            total = np.add(total, offsets, out=total) if axis else offsets
        return total if manhattan else np.sqrt(total, out=total)

    def tangents(self, sites: np.ndarray, agents: np.ndarray) -> np.ndarray:
        """Planes that touch each agent's distance at each site, and nowhere exceed it.

        Both arguments are embedded. The shape is (sites, 1 + dimension, agents): heights, then slopes.
        """
        planes = np.empty((len(sites), 1 + sites.shape[1], len(agents)))
        heights, slopes = planes[:, 0], planes[:, 1:]
        np.subtract(sites[:, :, None], agents.T, out=slopes)
        if self.metric == "manhattan":
            np.abs(slopes).sum(axis=1, out=heights)
            np.sign(slopes, out=slopes)
        else:
            np.sqrt(np.einsum("sdi,sdi->si", slopes, slopes), out=heights)
            slopes *= (1 / (heights + 1e-150))[:, None]
        return planes

    def span(self, halves: np.ndarray) -> np.ndarray:
        """The most that distance can change within boxes of these half-widths, shape (boxes, dimension)."""
        return halves.sum(axis=-1) if self.metric == "manhattan" else np.sqrt((halves**2).sum(axis=-1))

    def extremes(self, lo: np.ndarray, hi: np.ndarray, agents: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Bounds below and above on each embedded agent's distance to any site in one box."""
        middle = (lo + hi) / 2
        reach = self.span(np.maximum(hi - middle, middle - lo))
        lengths = Points.gaps(self, middle[None], agents)[0]
        return lengths * (1 - 1e-14) - reach, lengths * (1 + 1e-14) + reach


class Line(Points):
    kind = "line"

    def __init__(self) -> None:
        super().__init__(1, "manhattan")

    def encode(self, positions: Any, what: str) -> np.ndarray:
        return checks.numbers(positions, what)[:, None]

    def decode(self, positions: np.ndarray) -> list[Position]:
        return positions[:, 0].tolist()

    def fields(self) -> dict[str, Any]:
        return {}


class Globe(Points):
    """[longitude, latitude] in degrees, and great-circle km. Embedded on the unit sphere."""

    def __init__(self) -> None:
        super().__init__(2, "geographic")

    def encode(self, positions: Any, what: str) -> np.ndarray:
        degrees = super().encode(positions, what)
        for column, (axis, limit) in enumerate([("longitude", 360), ("latitude", 90)]):
            for row in np.flatnonzero(np.abs(degrees[:, column]) > limit)[:1]:
                swapped = (np.abs(degrees) <= [90, 360]).all()
                hint = "Are the two swapped?" if swapped else "Projected coordinates need the euclidean metric."
                raise InputError(
                    f"{what}[{row}] has {axis} {degrees[row, column]:g}, outside ±{limit}. "
                    f"Positions are [longitude, latitude] in degrees. {hint}"
                )
        return degrees

    def embed(self, positions: np.ndarray) -> np.ndarray:
        # Degree-based sines are exact at the poles, so all longitudes there are one place.
        lon, lat = positions.T
        lon = np.where(lon > 180, lon - 360, np.where(lon <= -180, lon + 360, lon))
        ring = cosdg(lat)
        return np.column_stack([ring * cosdg(lon), ring * sindg(lon), sindg(lat)])

    def unembed(self, coordinates: np.ndarray) -> np.ndarray:
        x, y, z = coordinates.T
        return np.degrees(np.column_stack([np.arctan2(y, x), np.arctan2(z, np.hypot(x, y))]))

    def gaps(self, these: np.ndarray, those: np.ndarray) -> np.ndarray:
        return 2 * EARTH_RADIUS * np.arctan2(super().gaps(these, those), super().gaps(-these, those))

    def tangents(self, sites: np.ndarray, agents: np.ndarray) -> np.ndarray:
        # The arc is a convex, rising function of the chord, so its tangent lies below it.
        planes = super().tangents(sites, agents)
        chords = planes[:, 0]
        touch = np.minimum(chords, 1.99)  # the tangent is vertical at the antipode
        rate = EARTH_RADIUS / np.sqrt(1 - touch**2 / 4)
        planes[:, 0] = _arc(touch) + rate * (chords - touch)
        planes[:, 1:] *= rate[:, None]
        return planes

    def extremes(self, lo: np.ndarray, hi: np.ndarray, agents: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        least, most = super().extremes(lo, hi, agents)
        return _arc(least), _arc(most)


def _arc(chords: np.ndarray) -> np.ndarray:
    return 2 * EARTH_RADIUS * np.arcsin(np.clip(chords / 2, 0, 1))
