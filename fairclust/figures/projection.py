"""Where each space's positions go in the plane of a picture, and back."""

import math
from functools import cached_property

import numpy as np

from fairclust.figures.marks import Labels, Layer, Marks, Segments
from fairclust.model import Instance, service_of
from fairclust.spaces import distinct, without
from fairclust.spaces.azimuthal import Azimuthal

MOST_LINES = 400  # more would hide the people
MOST_NAMES = 300
LONGEST_LABEL = 20  # characters
RING_ROOM = 0.06  # of the map's width
CROWD = 100
FEW = 30  # so few places can each have a name
FITTED_ROWS = 2000  # are enough to find a cloud's axes


class Projection:
    """The plane itself. `opened` is the instance before any edits, which fixes a projection."""

    mode = "plane"  # equal axes; "line" and "columns" fit the height to the picture
    is_drawable = True  # every point of the picture is a position
    to_scale = True
    remark = ""
    agent_grab = "agent"  # what a gesture on people takes hold of
    draws_trips = True  # as straight lines
    places_areas = True  # where they are, so that a name there means something
    gathers_areas = False  # at their facility, for want of places of their own
    label_lift = -19.0

    def __init__(self, instance: Instance, opened: Instance) -> None:
        self.instance = instance
        self.opened = opened

    @property
    def unit(self) -> str:
        return self.instance.distance_unit

    @property
    def site_lift(self) -> float:
        """Sites sit below an axis, and above one of a few towns, where they would otherwise hide people."""
        instance = self.instance
        few_towns = instance.labels and len(instance.agents) <= FEW and instance.site_rule != "listed"
        if self.mode != "plane":
            return -15
        return 22 if few_towns else 0

    @property
    def has_crowded_sites(self) -> bool:
        """Whether about every area is a site, so that marking them all would hide the map."""
        sites = len(self.instance.listed_sites)
        return self.mode == "plane" and sites >= len(self.instance.agents) > CROWD

    @property
    def ball(self) -> str:
        """The shape in which a ball can be drawn, if any."""
        return self.instance.space.ball if self.to_scale else ""

    def underlay(self, remarks: list[str]) -> list[Layer]:
        """What the space itself looks like."""
        return []

    def names(self, positions: np.ndarray) -> list[str]:
        """Of these sites. Blank for one that only has coordinates."""
        space = self.instance.space
        names = self.instance.site_names(positions)
        if not space.axes:
            return names
        return ["" if name == bare else name for name, bare in zip(names, space.position_names(positions), strict=True)]

    def is_long(self, name: str) -> bool:
        """Whether it would cover the map. Along an axis there is none to cover."""
        return self.mode == "plane" and len(name) > LONGEST_LABEL

    def labels(self, first: np.ndarray) -> list[Layer]:
        """Short names of the `first` positions and of other sites, then those of the largest places, as room allows."""
        instance = self.instance
        layers = []
        are_named = not instance.space.axes or "names" in instance.layout
        has_names = (instance.site_labels or are_named) and not self.has_crowded_sites
        others = instance.listed_sites[: MOST_NAMES if has_names else 0]
        today = instance.existing if instance.existing_labels or are_named else first[:0]
        others = distinct(np.concatenate([today, others]))
        for positions, color in ((first, "ink"), (without(others, first), "muted")):
            texts = self.names(positions)
            named = [texts.index(text) for text in dict.fromkeys(texts) if text and not self.is_long(text)]
            layers.append(Labels(self.sites(positions[named]), [texts[row] for row in named], color, self.label_lift))
        if instance.space.axes and (labels := instance.shown_labels):
            largest = np.argsort(-instance.weights, kind="stable")[:FEW].tolist()
            written = {"", *instance.site_names(first)}
            rows = {labels[row]: row for row in largest if labels[row] not in written}
            layers.append(Labels(self.sites(instance.agents[list(rows.values())]), list(rows), lift=self.label_lift))
        return list(layers)

    def routes(self, site: np.ndarray, place: np.ndarray, members: np.ndarray, people: list[Layer]) -> list[Layer]:
        """The ways from these rows of agents, which are among the marks `people`, to the `site` drawn at `place`."""
        routes: list[Layer] = []
        for marks in people:
            if isinstance(marks, Marks) and marks.legend:
                starts = marks.places[:: 1 + 2 * len(marks.places) // MOST_LINES]
                ends = np.stack([starts, np.broadcast_to(place, starts.shape)], axis=1)
                routes.append(Segments(ends, marks.color, 1.2, 0.5 if len(starts) < 40 else 0.2, marks.color == "loss"))
        return routes

    def sites(self, positions: np.ndarray) -> np.ndarray:
        return positions

    def of_points(self, points: np.ndarray) -> np.ndarray:
        """The places of coordinates like those of the agents, or of a layout."""
        return points

    def from_degrees(self, degrees: np.ndarray) -> np.ndarray:
        return self.instance.from_system(degrees)

    def to_degrees(self, places: np.ndarray) -> np.ndarray:
        return self.instance.to_degrees(places)

    def fixtures(self) -> np.ndarray:
        """The places of all that the opened instance has coordinates for."""
        opened = self.opened
        lists = [opened.layout[key] for key in ("vertices", "agents", "sites") if key in opened.layout]
        return self.of_points(np.concatenate(lists or [opened.agents, opened.listed_sites]))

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


class LineProjection(Projection):
    mode = "line"
    draws_trips = False
    places_areas = False

    def labels(self, first: np.ndarray) -> list[Layer]:
        return []

    def sites(self, positions: np.ndarray) -> np.ndarray:
        return np.column_stack([positions, np.zeros(len(positions))])

    def positions(self, points: np.ndarray, reach: float) -> np.ndarray:
        return super().positions(points[:, :1], 4 * reach)


class MapProjection(Projection):
    """A map in km around the data's middle."""

    unit = "km"

    def _degrees(self) -> np.ndarray:
        return self.opened.agents

    @cached_property
    def _flat(self) -> Azimuthal:
        return Azimuthal(self._degrees())

    def sites(self, positions: np.ndarray) -> np.ndarray:
        return self._flat.places(positions)

    def of_points(self, points: np.ndarray) -> np.ndarray:
        return self._flat.places(points)

    def from_degrees(self, degrees: np.ndarray) -> np.ndarray:
        return self._flat.places(degrees)

    def to_degrees(self, places: np.ndarray) -> np.ndarray:
        return self._flat.degrees(places)

    def positions(self, points: np.ndarray, reach: float) -> np.ndarray:
        return super().positions(self.to_degrees(points), reach / 111)


class PrincipalAxes(Projection):
    """Three or more dimensions, seen along their two principal axes."""

    is_drawable = to_scale = False
    remark = "Seen along the two main axes; distances use all dimensions."

    @cached_property
    def _axes(self) -> np.ndarray:
        some = self.opened.agents[:: 1 + len(self.opened.agents) // FITTED_ROWS]
        axes = np.linalg.svd(some - some.mean(axis=0), full_matrices=False)[2][:2]
        return np.pad(axes, ((0, 2 - len(axes)), (0, 0)))

    def sites(self, positions: np.ndarray) -> np.ndarray:
        return positions @ self._axes.T


class LaidOut(Projection):
    """A table whose areas and sites have coordinates."""

    is_drawable = to_scale = False

    @property
    def layout(self) -> np.ndarray:
        return self.instance.layout["sites"]

    def sites(self, positions: np.ndarray) -> np.ndarray:
        return super().sites(self.layout[positions])

    def agents(self, centers: np.ndarray) -> np.ndarray:
        return super().sites(self.instance.layout.get("agents", self.layout)[self.instance.agents])


class LaidOutMap(LaidOut, MapProjection):
    to_scale = True

    def _degrees(self) -> np.ndarray:
        return next(self.opened.layout[key] for key in ("vertices", "agents", "sites") if key in self.opened.layout)


class AtSites(LaidOut):
    """A table of which only the sites have coordinates."""

    draws_trips = places_areas = False
    gathers_areas = True
    remark = "Only the sites have coordinates, so people are counted in rings at their facility."

    def agents(self, centers: np.ndarray) -> np.ndarray:
        centers = centers if len(centers) else self.instance.listed_sites
        return self.sites(centers)[service_of(self.instance, centers).nearest]

    def extent(self, places: np.ndarray) -> tuple[float, float, float, float]:
        """With room for the rings around any site."""
        margin = RING_ROOM * np.ptp(places, axis=0).max()
        return super().extent(np.concatenate([places - margin, places + margin]))


class AtSitesMap(AtSites, LaidOutMap):
    """The same, at longitudes and latitudes."""


class SiteColumns(Projection):
    """A table without coordinates: a column for each site, and each area above its facility, as high as its trip."""

    mode = "columns"
    label_lift = -34.0
    is_drawable = to_scale = draws_trips = places_areas = False
    remark = "Each area stands above the site that serves it, as high as its trip is long."

    def sites(self, positions: np.ndarray) -> np.ndarray:
        return np.column_stack([positions, np.zeros(len(positions))]).astype(float)

    def agents(self, centers: np.ndarray) -> np.ndarray:
        instance = self.instance
        centers = centers if len(centers) else instance.listed_sites
        service = service_of(instance, centers)
        spread = (instance.agents * 0.618034 % 1 - 0.5) * 0.6
        return np.column_stack([centers[service.nearest] + spread, service.distances])

    def extent(self, places: np.ndarray) -> tuple[float, float, float, float]:
        top = 1.1 * float(places[:, 1].max(initial=0)) or 1.0  # with room for the buttons above the longest trip
        return -0.5, -0.2 * top, len(self.instance.listed_sites) - 0.5, top
