"""The three questions that the auditor asks of the sites."""

import math

import numpy as np

from fairclust.auditor.sites import Goal, People
from fairclust.model import Instance
from fairclust.spaces import TIE


class WorstRatio(Goal):
    """The largest (total now) / (total at the site) over coalitions of `size`, if above `ratio`."""

    def __init__(self, size: float, ratio: float = 1.0) -> None:
        self.size = size
        self.reach(ratio, None)

    def accept(self, site: np.ndarray, distances: np.ndarray, people: People) -> None:
        # Dinkelbach's iteration: the best coalition at the last ratio has a higher one, until it is the highest.
        while not self.done:
            agents, taken = people.top(people.costs - self.beta * distances, self.size)
            now = float(people.costs[agents] @ taken)
            then = float(distances[agents] @ taken)
            if now <= self.beta * then:
                return
            self.reach(now / then if then else math.inf, site)

    def reach(self, ratio: float, site: np.ndarray | None) -> None:
        self.ratio = ratio
        self.site = site
        self.beta = ratio * (1 + TIE)
        self.done = math.isinf(self.beta)


class WorstFactor(WorstRatio):
    """The largest factor by which each one of `size` people gains."""

    convex = by_total = False

    def accept(self, site: np.ndarray, distances: np.ndarray, people: People) -> None:
        factors = np.divide(people.costs, distances, out=np.where(people.costs > 0, np.inf, 0), where=distances > 0)
        self.reach(max(self.ratio, float(people.top_least(factors, self.size))), site)

    def score(self, gains: np.ndarray, people: People, *, overwrite: bool = False) -> np.ndarray:
        return people.top_least(gains, self.size)

    def floor(self, gains: np.ndarray, people: People, size: float) -> float:
        return min(0.0, super().floor(gains, people, size))

    def slack(self, gains: np.ndarray, people: People) -> float:
        return -float(self.score(gains, people))

    def rise(self, nearer: np.ndarray) -> np.ndarray:
        return np.full(len(nearer), self.beta)


class LargestGroup(Goal):
    """The most people who together gain more than `beta`, if they are at least a quota."""

    room = math.inf  # at the sites that it is now offered

    def __init__(self, instance: Instance, beta: float) -> None:
        self.beta = beta * (1 + TIE)
        self.size = instance.quota
        self.people: float = 0
        self._n = instance.n
        self._divisible = instance.divisible

    def accept(self, site: np.ndarray, distances: np.ndarray, people: People) -> None:
        gains = people.costs - self.beta * distances
        if people.unit:
            gains = np.sort(gains)[::-1]
            weights = people.weights
        else:
            order = np.argsort(-gains)
            gains = gains[order]
            weights = people.weights[order]
        totals = np.cumsum(gains * weights)
        whole = np.count_nonzero(totals > 0)
        size = float(weights[:whole].sum())
        if whole < len(gains):
            # The surplus carries part of the next row, up to but not including the break-even point.
            carried = float(totals[whole - 1] / -gains[whole])
            size += carried if self._divisible else math.ceil(carried) - 1
        self.site = site
        self.people = min(max(size, self.size), self._n, self.room)
        self.done = self.people >= self._n * (1 - people.rounding)
        self.size = min(self.people * (1 + TIE) if self._divisible else self.people + 1, self._n)
