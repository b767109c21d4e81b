"""How a plan serves people: who goes where, and how far."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fairclust.base import InputError
from fairclust.model import frames
from fairclust.model.groups import Groups, sorted_into
from fairclust.model.instance import Instance, require_instance_type
from fairclust.model.overflow import Parts, checked_overflow, overflowing, people_without_room, room_at, room_for
from fairclust.spaces import TIE


class Cost(NamedTuple):
    total: float
    squared: float
    max: float


class _Served(NamedTuple):
    instance: Instance
    centers: np.ndarray
    overflow: bool


def encode_plan(instance: Instance, centers: Any) -> np.ndarray:
    """Check a caller's centers, and give them in the engine's form."""
    try:
        positions = instance.space.encode(centers, "centers")
    except InputError as error:
        if not isinstance(centers, pd.DataFrame):
            raise
        raise InputError(f"{error} To read a frame by its headings, use load_centers.") from None
    if not len(positions):
        raise InputError("centers is empty: a plan needs at least one center.")
    return positions


@dataclass(frozen=True, eq=False)
class Service:
    """What `serve` gives: who goes where, and how far. With overflow a row of agents may split between centers.

    Attributes:
        nearest: For each row of agents, the index of its center. Of a row that splits, it is the one that takes most.
        distances: Each row's trip. Of a row that splits, it is the mean trip.
        weights: The people in each row.
        loads: The people whom each center serves.
        groups: Under each heading, the group of each row.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> fairclust.serve(street, [1, 10]).to_frame()["distance"].tolist()
        [1.0, 0.0, 1.0, 1.0, 0.0, 1.0]
    """

    nearest: np.ndarray
    distances: np.ndarray
    weights: np.ndarray
    loads: np.ndarray
    groups: Groups = field(default_factory=dict)
    _parts: Parts | None = field(default=None, repr=False)  # unless everyone goes to the nearest
    _of: "_Served | None" = field(default=None, repr=False)  # None in one that was not made by `serve`

    @cached_property
    def parts(self) -> Parts:
        """Who goes where. A row of weight 0 has no part."""
        if self._parts is not None:
            return self._parts
        rows = np.flatnonzero(self.weights)
        return Parts(rows, self.nearest[rows], self.weights[rows], self.distances[rows], np.zeros(len(rows), bool))

    @property
    def sent_past(self) -> np.ndarray:
        """How many people of each row are sent past their nearest center."""
        return self._by_row(self.parts.is_past)

    @property
    def cost(self) -> Cost:
        """The `total` of all trips, the sum of their squares (`squared`), and the longest (`max`)."""
        people, trips = self._trips
        return Cost(float(people @ trips), float(people @ trips**2), float(trips[people > 0].max()))

    @property
    def mean(self) -> float:
        """The average trip."""
        people, trips = self._trips
        return float(np.average(trips, weights=people))

    def percentile(self, percent: float) -> float:
        """The least distance within which this share of people is served."""
        people, trips = self._trips
        return float(np.percentile(trips, percent, weights=people, method="inverted_cdf"))

    def share_within(self, distance: float) -> float:
        """The share of the people whose trip is no longer than this."""
        people, trips = self._trips
        return float(np.average(~_is_beyond(trips, distance), weights=people))

    def beyond(self, distance: float) -> np.ndarray:
        """Which rows have a longer trip, on average. To count people where rows may split, use `people_beyond`."""
        return _is_beyond(self.distances, distance)

    def people_beyond(self, distance: float) -> np.ndarray:
        """How many people of each row have a longer trip."""
        return self._by_row(_is_beyond(self.parts.distances, distance))

    def by_group(self, heading: str, within: float | None = None) -> pd.DataFrame:
        """A row for each group that has people: `people`, `mean`, `max`, `total`, and the `share` that is `within`."""
        names, of_row = sorted_into(self.groups, heading)
        group = of_row[self.parts.rows]
        weights = self.parts.people
        trips = self.parts.distances
        people, total = (np.bincount(group, weights * values, len(names)) for values in (1, trips))
        longest = np.zeros(len(names))
        among = np.where(people > 0, people, 1)
        np.maximum.at(longest, group, trips)
        columns = {"people": people, "mean": total / among, "max": longest, "total": total}
        if within is not None:
            columns["share"] = np.bincount(group, weights * ~_is_beyond(trips, within), len(names)) / among
        return pd.DataFrame(columns, pd.Index(names, name=heading))[people > 0]

    def to_frame(self) -> pd.DataFrame:
        """A row for each area, with its `name`, any coordinates, its `people`, its `center` and their `distance`.

        The index is the area's row in the instance. With overflow, an area that splits has a row for each part, and
        `past_nearest` marks those who are sent on. On a map, this is a GeoDataFrame if GeoPandas is installed.
        """
        assert self._of
        table = assignments_frame(self)
        return frames.on_the_map(self._of.instance, table, self._of.instance.agents[table.index], "agents")

    def centers_to_frame(self) -> pd.DataFrame:
        """A row for each center, with its `name` and the `people` whom it serves. On a map, as for `to_frame`."""
        assert self._of
        instance, centers, _ = self._of
        table = frames.sites_frame(instance, centers).assign(people=self.loads)
        return frames.on_the_map(instance, table, centers, "sites")

    @property
    def _trips(self) -> tuple[np.ndarray, np.ndarray]:
        """People and their distances, without copying millions of rows where none splits."""
        return (self.weights, self.distances) if self._parts is None else (self._parts.people, self._parts.distances)

    def _by_row(self, counted: np.ndarray) -> np.ndarray:
        return np.bincount(self.parts.rows, self.parts.people * counted, len(self.weights))


def assignments_frame(service: Service) -> pd.DataFrame:
    """`Service.to_frame` without geometry."""
    assert service._of
    instance, centers, overflow = service._of
    if overflow:
        rows, chosen, people, trips, _ = service.parts
    else:
        rows = np.arange(len(service.weights))
        chosen = service.nearest
        people = service.weights
        trips = service.distances
    codes = np.array(instance.site_codes(centers), dtype=object)
    table = frames.agents_frame(instance, rows, people).assign(center=codes[chosen], distance=trips)
    if overflow:
        table["past_nearest"] = service.parts.is_past
    if not frames.has_shown_names(instance):
        return table
    names = np.array(instance.site_names(centers), dtype=object)
    return table.assign(area_name=instance.agent_names(rows), center_name=names[chosen])


def _is_beyond(trips: np.ndarray, distance: float) -> np.ndarray:
    """A tie is within, so that a change of unit moves no one across."""
    return trips > distance * (1 + TIE)


def serve(instance: Instance, centers: Any, *, overflow: bool = False) -> Service:
    """Send everyone to their nearest center. A tie goes to one that is open today, and then to the first site.

    Args:
        instance: The people and the sites.
        centers: A `Plan`, or a list of positions.
        overflow: No center takes more than its capacity. People go on to those with room, for the least total.

    Returns:
        The `Service`.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> service = fairclust.serve(street, [1, 10])
        >>> service.loads.tolist(), service.cost.total, service.share_within(1)
        ([3.0, 3.0], 4.0, 1.0)
    """
    require_instance_type(instance)
    return service_of(instance, encode_plan(instance, centers), overflow=overflow)


def service_of(instance: Instance, centers: np.ndarray, *, overflow: bool = False) -> Service:
    """For centers in the engine's form."""
    order = instance.tie_order(centers)
    rank, distances = instance.space.nearest(centers[order], instance.agents, TIE)
    nearest = order[rank]
    loads = np.bincount(nearest, instance.weights, len(centers))
    plain = Service(
        nearest, distances, instance.weights, loads, instance.groups, _of=_Served(instance, centers, overflow)
    )
    if not checked_overflow(instance, overflow):
        return plain
    if (room_at(instance, centers) >= room_for(instance, loads)).all() and not people_without_room(instance, centers):
        return plain
    return _with_parts(plain, overflowing(instance, centers))


def _with_parts(plain: Service, parts: Parts) -> Service:
    """A row without people keeps its nearest center."""
    nearest = plain.nearest.copy()
    distances = plain.distances.copy()
    order = np.lexsort((-parts.people, parts.rows))
    rows, first = np.unique(parts.rows[order], return_index=True)
    nearest[rows] = parts.centers[order[first]]
    distances[rows] = np.bincount(parts.rows, parts.people / plain.weights[parts.rows] * parts.distances)[rows]
    loads = np.bincount(parts.centers, parts.people, len(plain.loads))
    return replace(plain, nearest=nearest, distances=distances, loads=loads, _parts=parts)


def total_distance(instance: Instance, centers: np.ndarray) -> float:
    """The total for centers in the engine's form."""
    positions, weights, _ = instance.demand
    return float(weights @ instance.space.nearest(centers, positions)[1])
