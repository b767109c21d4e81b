"""How a plan serves people: who goes where, and how far."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fairclust.base import InputError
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

    nearest: np.ndarray  # the index of its center; the first among equals
    distances: np.ndarray
    weights: np.ndarray
    loads: np.ndarray  # for each center, the people it serves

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


def serve(instance: Instance, centers: Any) -> Service:
    """Send each agent to its nearest center."""
    positions = encode_plan(instance, centers)
    nearest, distances = instance.space.nearest(positions, instance.agents)
    return Service(nearest, distances, instance.weights, np.bincount(nearest, instance.weights, len(positions)))


def total_distance(instance: Instance, centers: np.ndarray) -> float:
    """The total for centers in the engine's form."""
    positions, weights, _ = instance.demand
    return float(weights @ instance.space.nearest(centers, positions)[1])
