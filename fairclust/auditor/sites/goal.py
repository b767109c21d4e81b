"""What a search over sites looks for."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from fairclust.auditor.sites.people import People

HORIZON = 1.3  # times the distance at which the worst served stop gaining
ROUNDING = 1e-12  # of a level times a size, which a sum of gains above that level may lose


class Goal(ABC):
    """The best site so far, and a test of whether another site beats it.

    At a site, agent i gains `cost_i − beta · d(i, site)`, and the site beats the best so far if
    `score(gains) > 0`. A score never falls when a gain rises, so gains that are too high bound the
    score of sites that were never visited. `beta` and `size` only ever grow, so a site that once
    failed stays failed.

    The defaults describe the total gain of the best `size` people.
    """

    beta: float
    size: float
    site: np.ndarray | None = None  # one position
    done = False  # no site can do better
    convex = True  # the score is a convex function of the gains
    by_total = True  # the score is the default one, whose best site is its coalition's median
    parts: Sequence[Goal] = ()  # of a goal that stands for many

    @property
    def lowest_beta(self) -> float:
        return self.beta

    @abstractmethod
    def accept(self, site: np.ndarray, distances: np.ndarray, people: People) -> None:
        """Take a site whose score is positive, and raise the threshold to what it achieves."""

    def score(self, gains: np.ndarray, people: People, *, overwrite: bool = False) -> np.ndarray:
        return people.top_total(gains, self.size, overwrite=overwrite)

    def split_level(self, gains: np.ndarray, people: People) -> tuple[np.ndarray, np.ndarray]:
        """A level t and a base such that, whatever the gains, the score is at most base + Σ (gain − t)₊."""
        level = people.top_least(gains, self.size)
        return level, (level + ROUNDING * np.abs(level)) * self.size

    def among(self, wanted: np.ndarray) -> Goal:
        """The goal that stands for those of its parts that are `wanted`."""
        return self

    def bound_parts(self, distances: np.ndarray, people: People) -> np.ndarray:
        """Bounds on each part's score at these distances, along the last axis. A goal without parts is its own."""
        return self.score(people.costs - self.beta * distances, people, overwrite=True)[..., None]

    def from_rungs(self, bound: Callable[[Goal], tuple[np.ndarray, np.ndarray]]) -> np.ndarray:
        """Bounds on each part's score, along a new first axis, where only `split_level` can give any.

        `bound` bounds a single goal's score, and also tells the levels that it split at.
        """
        return bound(self)[0][None]

    def floor(self, gains: np.ndarray, people: People, size: float) -> float:
        """A gain below which an agent cannot count, when everyone gains at least `gains`."""
        return float(people.top_least(gains, size))

    def slack(self, gains: np.ndarray, people: People) -> float:
        """How far every gain could rise before the score turns positive."""
        return -float(self.score(gains, people)) / self.size

    def clearance(self, distances: np.ndarray, people: People) -> float:
        """How far from a site at these distances no other beats the best so far. Negative if it may do so itself."""
        return self.slack(people.costs - self.beta * distances, people) / self.beta

    def horizon(self, people: People) -> float:
        """A distance beyond which people hardly count. Taking them to be that near only overstates the score."""
        return HORIZON * float(people.costs.max()) / self.lowest_beta

    def rise(self, nearer: np.ndarray) -> np.ndarray:
        """The most the score rises per unit moved toward `nearer` people and away from all others."""
        return self.beta * (2 * np.minimum(nearer, self.size) - self.size)

    def probe(self, sites: np.ndarray, distances: np.ndarray, people: People) -> None:
        """Like `offer`, but only to raise the threshold: these sites are still to be searched."""
        self.offer(sites, distances, people)

    def offer(self, sites: np.ndarray, distances: np.ndarray, people: People) -> None:
        """Accept the best of these sites, if any beats the best so far. Ties go to the first.

        `distances` has shape (sites, agents), as gains have throughout.
        """
        while len(sites) and not self.done:
            scores = self.score(people.costs - self.beta * distances, people, overwrite=True)
            best = scores.max()
            if best <= 0:
                return
            pick = int(np.argmax(scores >= best * (1 - 1e-12)))
            self.accept(sites[pick], distances[pick], people)
            viable = scores > 0
            viable[pick] = False
            sites = sites[viable]
            distances = distances[viable]


def in_groups(viable: np.ndarray, count: int) -> Iterator[np.ndarray]:
    """Divides a table of the parts that each place may be best for, (places, parts), among groups of those parts."""
    parts = np.flatnonzero(viable.any(axis=0))
    for group in np.array_split(parts, min(count, len(parts))) if len(parts) else ():
        some = np.zeros_like(viable)
        some[:, group] = viable[:, group]
        yield some
