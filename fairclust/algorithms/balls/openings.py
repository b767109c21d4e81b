"""When a site's ball opens: exactly, and bounded for sites whose distances are only known roughly."""

import math
from dataclasses import dataclass

import numpy as np

from fairclust.auditor.sites import People
from fairclust.spaces import TIE

BINS = 64  # of radii, in which a box's count of people is bounded
MEASURED_AT_ONCE = 4  # sites: the first few usually settle it, and raise the bar for the rest


@dataclass
class Opening:
    """The earliest so far. Among equal radii the site that comes first in the input wins."""

    radius: float = math.inf
    site: int = -1

    def limit(self, site: int) -> float:
        """The largest radius at which this site would win."""
        if site < self.site:
            return self.radius * (1 + TIE)
        return float(np.nextafter(self.radius * (1 - TIE), -1))

    def offer(self, sites: np.ndarray, radii: np.ndarray) -> None:
        for index in np.flatnonzero(radii <= min(self.radius, radii.min(initial=np.inf)) * (1 + TIE)):
            if radii[index] <= self.limit(sites[index]):
                self.radius = float(radii[index])
                self.site = int(sites[index])


def opening_radii(distances: np.ndarray, people: People, need: float) -> np.ndarray:
    """The exact opening radius for each row of distances (sites, agents); infinite if the ball never holds enough."""
    arrives = distances < people.costs
    weights = people.weights * arrives
    by_arrival = np.argsort(distances, axis=1)
    radii = np.take_along_axis(distances, by_arrival, axis=1)
    held = np.cumsum(np.take_along_axis(weights, by_arrival, axis=1), axis=1)
    leaving = np.flatnonzero(people.costs <= radii[:, -1].max())
    if len(leaving):
        leaving = leaving[np.argsort(people.costs[leaving])]
        left = np.cumsum(np.pad(weights[:, leaving], ((0, 0), (1, 0))), axis=1)
        held -= np.take_along_axis(left, np.searchsorted(people.costs[leaving], radii, side="right"), axis=1)
    return np.min(radii, axis=1, where=held >= need, initial=np.inf)


@dataclass(frozen=True, slots=True)
class Window:
    """Some sites can only open at radii from `low` to `high`, if `need` more of `people` join there."""

    people: People
    need: float
    low: float
    high: float

    def radii_for(self, near: np.ndarray, far: np.ndarray) -> tuple[float, float] | None:
        """A narrower range for sites whose distances lie between `near` and `far`; None if none opens."""
        stay = self.people.costs
        low = self.low
        high = min(self.high, float(far.max()))
        weights = self.people.weights * ((near < stay) & (near <= high))
        if high < low or weights.sum() < self.need:
            return None
        width = (high - low) / BINS
        if width <= high * 1e-9:
            return low, high

        def before_each_bin(radii: np.ndarray) -> np.ndarray:
            bins = ((radii - low) / width).clip(0, BINS).astype(np.intp)
            return np.bincount(bins, weights, BINS + 1).cumsum()

        most_held = before_each_bin(near)
        if stay.min() <= high:
            most_held[1:] -= before_each_bin(stay)[:-1]
        possible = np.flatnonzero(most_held >= self.need)
        if not len(possible):
            return None
        return max(low, low + width * (possible[0] - 1e-3)), min(high, low + width * (possible[-1] + 1.001))

    def narrowed(self, near: np.ndarray, far: np.ndarray) -> "Window | None":
        """The window for a smaller box, without the agents that surely do or do not count there."""
        if 0 < 2 * len(close := (near <= self.high).nonzero()[0]) < len(near):
            return Window(self.people.only(close), self.need, self.low, self.high).narrowed(near[close], far[close])
        if not (radii := self.radii_for(near, far)):
            return None
        low, high = radii
        people = self.people
        counted = (far < low) & (people.costs > high)
        unsure = (near <= high) & (people.costs > np.maximum(near, low)) & ~counted
        if not unsure.any():
            return None
        return Window(people.only(unsure.nonzero()[0]), self.need - float(people.weights @ counted), low, high)
