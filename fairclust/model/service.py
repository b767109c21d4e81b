"""How a plan serves people: who goes where, and how far."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fairclust.base import InputError
from fairclust.model.groups import Groups, sorted_into
from fairclust.model.instance import Instance
from fairclust.model.overflow import Parts, checked_overflow, overflowing, people_without_room, room_at, room_for
from fairclust.spaces import TIE


class Cost(NamedTuple):
    total: float
    squared: float
    max: float


def encode_plan(instance: Instance, centers: Any) -> np.ndarray:
    """Check a caller's centers, and give them in the engine's form."""
    positions = instance.space.encode(centers, "centers")
    if not len(positions):
        raise InputError("centers is empty: a plan needs at least one center.")
    return positions


@dataclass(frozen=True, eq=False)
class Service:
    """Arrays with an entry for each row of agents. With overflow a row may split, and all figures come from `parts`."""

    nearest: np.ndarray  # the index of its center; of a row that splits, the one that takes most
    distances: np.ndarray  # of a row that splits, the mean trip
    weights: np.ndarray
    loads: np.ndarray  # for each center, the people it serves
    groups: Groups = field(default_factory=dict)
    _parts: Parts | None = field(default=None, repr=False)  # unless everyone goes to the nearest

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
        people, trips = self._trips
        return Cost(float(people @ trips), float(people @ trips**2), float(trips[people > 0].max()))

    @property
    def mean(self) -> float:
        people, trips = self._trips
        return float(np.average(trips, weights=people))

    def percentile(self, percent: float) -> float:
        """The least distance within which this share of people is served."""
        people, trips = self._trips
        return float(np.percentile(trips, percent, weights=people, method="inverted_cdf"))

    def share_within(self, distance: float) -> float:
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
        group, weights, trips = of_row[self.parts.rows], self.parts.people, self.parts.distances
        people, total = (np.bincount(group, weights * values, len(names)) for values in (1, trips))
        longest, among = np.zeros(len(names)), np.where(people > 0, people, 1)
        np.maximum.at(longest, group, trips)
        columns = {"people": people, "mean": total / among, "max": longest, "total": total}
        if within is not None:
            columns["share"] = np.bincount(group, weights * ~_is_beyond(trips, within), len(names)) / among
        return pd.DataFrame(columns, pd.Index(names, name=heading))[people > 0]

    @property
    def _trips(self) -> tuple[np.ndarray, np.ndarray]:
        """People and their distances, without copying millions of rows where none splits."""
        return (self.weights, self.distances) if self._parts is None else (self._parts.people, self._parts.distances)

    def _by_row(self, counted: np.ndarray) -> np.ndarray:
        return np.bincount(self.parts.rows, self.parts.people * counted, len(self.weights))


def _is_beyond(trips: np.ndarray, distance: float) -> np.ndarray:
    """A tie is within, so that a change of unit moves no one across."""
    return trips > distance * (1 + TIE)


def serve(instance: Instance, centers: Any, *, overflow: bool = False) -> Service:
    """Send each agent to its nearest center. A tie goes to one that is open today, and then to the first site.

    With `overflow` no center takes more than its capacity: people go on to those with room, for the least total.
    """
    return service_of(instance, encode_plan(instance, centers), overflow=overflow)


def service_of(instance: Instance, centers: np.ndarray, *, overflow: bool = False) -> Service:
    """For centers in the engine's form."""
    order = instance.tie_order(centers)
    rank, distances = instance.space.nearest(centers[order], instance.agents, TIE)
    nearest = order[rank]
    loads = np.bincount(nearest, instance.weights, len(centers))
    plain = Service(nearest, distances, instance.weights, loads, instance.groups)
    if not checked_overflow(instance, overflow):
        return plain
    if (room_at(instance, centers) >= room_for(instance, loads)).all() and not people_without_room(instance, centers):
        return plain
    return _with_parts(plain, overflowing(instance, centers))


def _with_parts(plain: Service, parts: Parts) -> Service:
    """A row without people keeps its nearest center."""
    nearest, distances = plain.nearest.copy(), plain.distances.copy()
    order = np.lexsort((-parts.people, parts.rows))
    rows, first = np.unique(parts.rows[order], return_index=True)
    nearest[rows] = parts.centers[order[first]]
    distances[rows] = np.bincount(parts.rows, parts.people / plain.weights[parts.rows] * parts.distances)[rows]
    loads = np.bincount(parts.centers, parts.people, len(plain.loads))
    return Service(nearest, distances, plain.weights, loads, plain.groups, parts)


def total_distance(instance: Instance, centers: np.ndarray) -> float:
    """The total for centers in the engine's form."""
    positions, weights, _ = instance.demand
    return float(weights @ instance.space.nearest(centers, positions)[1])
