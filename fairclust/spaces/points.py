"""Spaces whose positions are coordinates: the line, points in any dimension, and the globe."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.spatial.distance import cdist
from scipy.special import cosdg, sindg

from fairclust.base import InputError, checks, words
from fairclust.base.headings import usual_axis
from fairclust.base.units import LENGTHS
from fairclust.spaces import middles
from fairclust.spaces.norms import NORMS, Norm
from fairclust.spaces.space import BLOCK, Position, Space
from fairclust.spaces.z_order import z_codes

EARTH_RADIUS = 6371.0088  # km, the mean radius
METRICS = {name: norm.title for name, norm in NORMS.items()} | {"geographic": "great-circle"}
FEW_AXES = 3  # up to here, arithmetic on whole columns is twice as fast as cdist
_PLACE_OF_AXIS: dict[str | None, int] = {"x": 0, "lon": 0, "y": 1, "lat": 1, "z": 2}


def in_order_of_axes(positions: Any) -> Any:
    """A data frame whose headings name the axes may have latitude first. Anything else is given back as it is."""
    axes = [_PLACE_OF_AXIS.get(usual_axis(str(heading)), -1) for heading in getattr(positions, "columns", ())]
    is_shuffled = axes != sorted(axes) == list(range(len(axes)))
    return np.asarray(positions)[:, np.argsort(axes)] if is_shuffled else positions


class Points(Space):
    """Positions have shape (rows, dimension). Embedded, distance is convex in them, which lets searches prune boxes.

    Old pickled estimators hold `dimension` and `metric` alone, so `nearest` must need nothing else.
    """

    kind = "points"
    own_fields: tuple[str, ...] = ("metric",)

    def __init__(self, dimension: int, metric: str = "euclidean") -> None:
        self.dimension = dimension
        self.metric = metric
        self.is_line = dimension == 1
        self.usual_sites = "anywhere" if dimension <= 2 and not self.geographic else "agents"
        usual = ("longitude", "latitude") if self.geographic else tuple("xyz")
        self.axes = usual[:dimension] if dimension <= 3 else tuple(f"x{i + 1}" for i in range(dimension))
        self.ball = "tile" if self.is_line else self.norm.ball
        plane = "plane" if self.norm.by_axis else "plane, to a relative 10⁻⁶"
        self.everywhere = f"every point of the {'line' if self.is_line else plane}"

    @classmethod
    def from_fields(cls, data: Mapping[str, Any]) -> "Points":
        metric = checks.text(data.get("metric", "euclidean"), "metric")
        if metric not in METRICS:
            raise InputError(f"metric must be {words.either(list(METRICS))}, not {checks.shown(metric)}.")
        if metric == "geographic":
            return Globe(checks.text(data.get("arcs_in", "km"), "arcs_in"))
        agents = checks.sequence(checks.field(data, "agents"), "agents")
        dimension = len(checks.sequence(agents[0], "agents[0]")) if len(agents) else 2
        if not dimension:
            raise InputError("agents[0] has no coordinates.")
        return Points(dimension, metric)

    @property
    def norm(self) -> Norm:
        """Of embedded coordinates: on the globe, that of chords."""
        return NORMS.get(self.metric, NORMS["euclidean"])

    def encode(self, positions: Any, what: str) -> np.ndarray:
        return checks.numbers(in_order_of_axes(positions), what, columns=self.dimension)

    def decode(self, positions: np.ndarray) -> list[Position]:
        return self.written(positions).tolist()

    def written(self, positions: np.ndarray) -> np.ndarray:
        return positions

    def read_agents(self, data: Mapping[str, Any]) -> np.ndarray:
        agents = super().read_agents(data)
        if agents.any() and np.abs(agents).max() < 1 / checks.LARGEST:
            raise InputError(f"The coordinates of agents are all below {1 / checks.LARGEST:g}. Rescale them.")
        return agents

    def fields(self) -> dict[str, Any]:
        return dict.fromkeys(self.own_fields, self.metric)

    def choices(self) -> dict[str, dict[Any, str]]:
        return {} if self.is_line or self.geographic else {"metric": {name: METRICS[name] for name in NORMS}}

    def describe(self, rows: int) -> tuple[str, str]:
        where = {1: "on a line", 2: "on a plane"}.get(self.dimension, f"in {self.dimension} dimensions")
        if self.geographic:
            where = "at longitudes and latitudes"
        distances = "distances" if self.is_line else f"{METRICS[self.metric]} distances"
        return f"{words.count(rows, 'place')} {where}", distances

    def position_names(self, positions: np.ndarray) -> list[str]:
        names = [", ".join(f"{x:.7g}" for x in row) for row in positions]
        return names if self.is_line else [f"({name})" for name in names]

    def tour(self, positions: np.ndarray) -> np.ndarray:
        return np.argsort(z_codes(self.embed(positions)[:, :3]), kind="stable")

    def median(self, points: np.ndarray, weights: np.ndarray) -> np.ndarray:
        return middles.median(points, weights) if self.norm.by_axis else middles.geometric_median(points, weights)

    def distances(self, sites: np.ndarray, agents: np.ndarray) -> np.ndarray:
        these = self.embed(sites)
        those = self.embed(agents)
        if len(these) * len(those) <= 2 * BLOCK:
            return self.gaps(these, those)
        table = np.empty((len(these), len(those)))
        step = max(1, BLOCK // 2 // len(those))
        those = np.asfortranarray(those)
        for start in range(0, len(these), step):  # in pieces that stay in the cache
            table[start : start + step] = self.gaps(these[start : start + step], those)
        return table

    def embedded(self) -> "Points":
        """The flat space of its embedded positions, in which chords stand in for the globe's arcs."""
        return Points(3) if self.geographic else self

    def unembed(self, coordinates: np.ndarray) -> np.ndarray:
        return coordinates

    def gaps(self, these: np.ndarray, those: np.ndarray) -> np.ndarray:
        norm = self.norm
        if these.shape[1] > FEW_AXES:
            return cdist(these, those, norm.scipy_name)
        total = np.zeros(0)
        for axis in range(these.shape[1]):
            offsets = these[:, axis, None] - those[:, axis]
            norm.measure(offsets, out=offsets)
            total = norm.combine(total, offsets, out=total) if axis else offsets
        return norm.finish(total, out=total) if norm.finish else total

    def tangents(self, sites: np.ndarray, agents: np.ndarray) -> np.ndarray:
        """Planes that touch each agent's distance at each site, and nowhere exceed it.

        Both arguments are embedded. The shape is (sites, 1 + dimension, agents): heights, then slopes.
        """
        planes = np.empty((len(sites), 1 + sites.shape[1], len(agents)))
        np.subtract(sites[:, :, None], agents.T, out=planes[:, 1:])
        self.norm.differentiate(planes[:, 1:], planes[:, 0])
        return planes

    def span(self, halves: np.ndarray) -> np.ndarray:
        """The most that distance can change within boxes of these half-widths, shape (boxes, dimension)."""
        total = self.norm.combine.reduce(self.norm.measure(halves), axis=-1)
        return self.norm.finish(total) if self.norm.finish else total

    def extremes(self, lo: np.ndarray, hi: np.ndarray, agents: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Bounds below and above on each embedded agent's distance to any site in one box."""
        middle = (lo + hi) / 2
        reach = self.span(np.maximum(hi - middle, middle - lo))
        lengths = Points.gaps(self, middle[None], agents)[0]
        return lengths * (1 - 1e-14) - reach, lengths * (1 + 1e-14) + reach


class Line(Points):
    kind = "line"
    own_fields = ()

    def __init__(self) -> None:
        super().__init__(1, "manhattan")

    @classmethod
    def from_fields(cls, data: Mapping[str, Any]) -> "Line":
        return cls()

    def encode(self, positions: Any, what: str) -> np.ndarray:
        return checks.numbers(positions, what)[:, None]

    def written(self, positions: np.ndarray) -> np.ndarray:
        return positions[:, 0]


class Globe(Points):
    """[longitude, latitude] in degrees, and great-circle distance. Embedded on the unit sphere."""

    geographic = True
    unit = "km"
    radius = EARTH_RADIUS
    own_fields = ("metric", "arcs_in")

    def __init__(self, unit: str = "km") -> None:
        super().__init__(2, "geographic")
        if unit not in LENGTHS:
            raise InputError(f"arcs_in must be {words.either(list(LENGTHS))}, not {checks.shown(unit)}.")
        self.unit = unit
        self.radius = EARTH_RADIUS * float(LENGTHS["km"] / LENGTHS[unit])

    def fields(self) -> dict[str, Any]:
        return {"metric": self.metric} | ({} if self.unit == "km" else {"arcs_in": self.unit})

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
        return 2 * self.radius * np.arctan2(super().gaps(these, those), super().gaps(-these, those))

    def tangents(self, sites: np.ndarray, agents: np.ndarray) -> np.ndarray:
        # The arc is a convex, rising function of the chord, so its tangent lies below it.
        planes = super().tangents(sites, agents)
        chords = planes[:, 0]
        touch = np.minimum(chords, 1.99)  # the tangent is vertical at the antipode
        rate = self.radius / np.sqrt(1 - touch**2 / 4)
        planes[:, 0] = self._arc(touch) + rate * (chords - touch)
        planes[:, 1:] *= rate[:, None]
        return planes

    def extremes(self, lo: np.ndarray, hi: np.ndarray, agents: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        least, most = super().extremes(lo, hi, agents)
        return self._arc(least), self._arc(most)

    def _arc(self, chords: np.ndarray) -> np.ndarray:
        return 2 * self.radius * np.arcsin(np.clip(chords / 2, 0, 1))
