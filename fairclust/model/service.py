"""How a plan serves people: who goes where, and how far."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fairclust.base import InputError
from fairclust.model.groups import Groups, sorted_into
from fairclust.model.instance import Instance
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
    """Arrays with an entry for each row of agents."""

    nearest: np.ndarray  # the index of its center
    distances: np.ndarray
    weights: np.ndarray
    loads: np.ndarray  # for each center, the people it serves
    groups: Groups = field(default_factory=dict)

    @property
    def cost(self) -> Cost:
        total, squared = self.weights @ self.distances, self.weights @ self.distances**2
        return Cost(float(total), float(squared), float(self.distances[self.weights > 0].max()))

    @property
    def mean(self) -> float:
        return float(np.average(self.distances, weights=self.weights))

    def percentile(self, percent: float) -> float:
        """The least distance within which this share of people is served."""
        return float(np.percentile(self.distances, percent, weights=self.weights, method="inverted_cdf"))

    def share_within(self, distance: float) -> float:
        return float(np.average(~self.beyond(distance), weights=self.weights))

    def beyond(self, distance: float) -> np.ndarray:
        """Which rows have a longer trip. A tie is within, so that a change of unit moves no one across."""
        return self.distances > distance * (1 + TIE)

    def by_group(self, heading: str, within: float | None = None) -> pd.DataFrame:
        """A row for each group that has people: `people`, `mean`, `max`, `total`, and the `share` that is `within`."""
        names, group = sorted_into(self.groups, heading)
        people, total = (np.bincount(group, self.weights * values, len(names)) for values in (1, self.distances))
        longest, among = np.zeros(len(names)), np.where(people > 0, people, 1)
        np.maximum.at(longest, group, self.distances * (self.weights > 0))
        columns = {"people": people, "mean": total / among, "max": longest, "total": total}
        if within is not None:
            columns["share"] = np.bincount(group, self.weights * ~self.beyond(within), len(names)) / among
        return pd.DataFrame(columns, pd.Index(names, name=heading))[people > 0]


def serve(instance: Instance, centers: Any) -> Service:
    """Send each agent to its nearest center. A tie goes to one that is open today, and then to the first site."""
    return service_of(instance, encode_plan(instance, centers))


def service_of(instance: Instance, centers: np.ndarray) -> Service:
    """For centers in the engine's form."""
    order = instance.tie_order(centers)
    rank, distances = instance.space.nearest(centers[order], instance.agents, TIE)
    nearest = order[rank]
    loads = np.bincount(nearest, instance.weights, len(centers))
    return Service(nearest, distances, instance.weights, loads, instance.groups)


def total_distance(instance: Instance, centers: np.ndarray) -> float:
    """The total for centers in the engine's form."""
    positions, weights, _ = instance.demand
    return float(weights @ instance.space.nearest(centers, positions)[1])
