"""Where each space's positions go in the plane of a picture, and back."""

import math
from functools import cached_property

import numpy as np

from fairclust.figures.graph_layout import graph_layout
from fairclust.model.instance import Instance
from fairclust.spaces import Globe, Graph, Matrix, Points
from fairclust.spaces.points import EARTH_RADIUS


class Ground:
    """The plane itself. `opened` is the instance before any edits, which fixes a projection."""

    mode = "plane"  # equal axes; "line" and "columns" fit the height to the picture
    is_drawable = True  # every point of the picture is a position
    to_scale = True
    remark = ""

    def __init__(self, instance: Instance, opened: Instance) -> None:
        self.instance, self.opened = instance, opened

    @property
    def unit(self) -> str:
        return self.instance.distance_unit

    @property
    def layout(self) -> np.ndarray:
        """A graph's vertices, as an instance file places them."""
        raise NotImplementedError

    def sites(self, positions: np.ndarray) -> np.ndarray:
        return positions

    def agents(self, centers: np.ndarray) -> np.ndarray:
        """A place for each row of agents."""
        return self.sites(self.instance.agents)

    def positions(self, points: np.ndarray, reach: float) -> np.ndarray:
        """The positions at these points, rounded to about a pixel so that links stay short."""
        return points.round(-math.floor(math.log10(reach / 10)))

    def gaps(self, places: np.ndarray, point: np.ndarray) -> np.ndarray:
        offsets = places - point
        return np.hypot(*offsets.T) if self.mode == "plane" else np.abs(offsets[:, 0])

    def extent(self, places: np.ndarray) -> tuple[float, float, float, float]:
        """Left, bottom, right and top of a first view of these places."""
        lo, hi = (places.min(axis=0), places.max(axis=0)) if len(places) else (np.zeros(2), np.array([100, 60]))
        margin = 0 if (hi > lo).any() else 5
        if self.mode == "line":
            return (lo[0] - margin, -0.2, hi[0] + margin, 1.0) if len(places) else (0, -0.2, 20, 1.0)
        return lo[0] - margin, lo[1] - margin, hi[0] + margin, hi[1] + margin


class LineGround(Ground):
    mode = "line"

    def sites(self, positions: np.ndarray) -> np.ndarray:
        return np.column_stack([positions, np.zeros(len(positions))])

    def positions(self, points: np.ndarray, reach: float) -> np.ndarray:
        return super().positions(points[:, :1], 4 * reach)


class MapGround(Ground):
    """An azimuthal equidistant map in km around the data's middle: true in shape, and whole at the date line."""

    unit = "km"

    def _degrees(self) -> np.ndarray:
        return self.opened.agents

    @cached_property
    def _axes(self) -> np.ndarray:
        """East, north and up at the middle."""
        degrees = self._degrees()
        up = Globe().embed(degrees[:: 1 + len(degrees) // 2000]).sum(axis=0) + np.array([1e-9, 0, 0])
        east = np.cross([0, 0, 1], up)
        axes = np.array([east, np.cross(up, east), up])
        return axes / np.linalg.norm(axes, axis=1, keepdims=True)

    def sites(self, positions: np.ndarray) -> np.ndarray:
        east, north, up = self._axes @ Globe().embed(positions).T
        ring = np.hypot(east, north)
        return np.column_stack([east, north]) * (EARTH_RADIUS * np.arctan2(ring, up) / (ring + 1e-300))[:, None]

    def positions(self, points: np.ndarray, reach: float) -> np.ndarray:
        arcs = np.hypot(*points.T) / EARTH_RADIUS
        local = np.column_stack([points / EARTH_RADIUS * np.sinc(arcs / np.pi)[:, None], np.cos(arcs)])
        return super().positions(Globe().unembed(local @ self._axes), reach / 111)


class ShadowGround(Ground):
    """Three or more dimensions, seen along their two principal axes."""

    is_drawable = to_scale = False
    remark = "Seen along the two main axes; distances use all dimensions."

    @cached_property
    def _axes(self) -> np.ndarray:
        some = self.opened.agents[:: 1 + len(self.opened.agents) // 2000]
        axes = np.linalg.svd(some - some.mean(axis=0), full_matrices=False)[2][:2]
        return np.pad(axes, ((0, 2 - len(axes)), (0, 0)))

    def sites(self, positions: np.ndarray) -> np.ndarray:
        return positions @ self._axes.T


class LaidOutGround(Ground):
    """A graph, or a table whose areas and sites have coordinates."""

    is_drawable = to_scale = False

    @property
    def layout(self) -> np.ndarray:
        space, given = self.instance.space, self.instance.layout
        if isinstance(space, Graph):
            return given["vertices"] if "vertices" in given else graph_layout(space)
        return given["sites"]

    def sites(self, positions: np.ndarray) -> np.ndarray:
        return super().sites(self.layout[positions])

    def agents(self, centers: np.ndarray) -> np.ndarray:
        return super().sites(self.instance.layout.get("agents", self.layout)[self.instance.agents])


class LaidOutMap(LaidOutGround, MapGround):
    to_scale = True

    def _degrees(self) -> np.ndarray:
        return self.opened.layout.get("vertices", self.opened.layout.get("agents"))


class ColumnGround(Ground):
    """A table without coordinates: a column for each site, and each area above its facility, as high as its trip."""

    mode = "columns"
    is_drawable = to_scale = False
    remark = "Each area stands above the site that serves it, as high as its trip is long."

    def sites(self, positions: np.ndarray) -> np.ndarray:
        return np.column_stack([positions, np.zeros(len(positions))]).astype(float)

    def agents(self, centers: np.ndarray) -> np.ndarray:
        instance = self.instance
        centers = centers if len(centers) else instance.listed_sites
        nearest, distances = instance.space.nearest(centers, instance.agents)
        spread = (instance.agents * 0.618034 % 1 - 0.5) * 0.6
        return np.column_stack([centers[nearest] + spread, distances])

    def extent(self, places: np.ndarray) -> tuple[float, float, float, float]:
        top = float(places[:, 1].max(initial=0)) or 1.0
        return -0.5, -0.2 * top, len(self.instance.listed_sites) - 0.5, top


def ground_for(instance: Instance, opened: Instance | None = None) -> Ground:
    space, layout, opened = instance.space, instance.layout, opened or instance
    kind: type[Ground]
    if isinstance(space, Points):
        kind = MapGround if isinstance(space, Globe) else {1: LineGround, 2: Ground}.get(space.dimension, ShadowGround)
    elif isinstance(space, Matrix) and not layout.keys() >= {"agents", "sites"}:
        kind = ColumnGround
    else:
        kind = LaidOutMap if "geographic" in layout and len(layout) > 1 else LaidOutGround
    return kind(instance, opened)
