"""The next ball among coordinates: depth first over boxes of sites, which remember a radius that they open above."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fairclust.algorithms.balls.on_grid import hopeful_sites
from fairclust.algorithms.balls.openings import MEASURED_AT_ONCE, Opening, Window, opening_radii
from fairclust.auditor.sites.boxes import SiteTree
from fairclust.base import beat
from fairclust.spaces import Points
from fairclust.spaces.space import BLOCK

LEAF_SITES = 128  # a box of so few is measured rather than divided
GRID_FROM = 5000  # agents and sites in the plane
MANY_ROUNDS = 25  # centers, from which it pays to bound boxes well past the best radius, for the rounds to come
AHEAD = 1.3  # times the best radius
MARKS = 6  # radii up to there, at which a leaf's people are counted
PASSED_SHARE = 1 / 16  # of the sites; in later rounds a larger box leaves the bounding to its parts


class BoxedBalls:
    def __init__(self, space: Points, root: SiteTree, rounds: int) -> None:
        self.space, self.root = space, root
        self._ahead = AHEAD if rounds >= MANY_ROUNDS else 1.0
        self._above: dict[SiteTree, float] = {}

    def next(self, window: Window) -> Opening:
        if self._ahead == 1 or not self._above:
            best, tree = _first_guess(self.space, self.root, window), self.root
            on_grid = self._ahead == 1 and len(tree.lo) == 2 and min(len(window.people), len(tree.rows)) >= GRID_FROM
            if hopeful := hopeful_sites(self.space, tree, window, best) if on_grid else tree:
                self._visit(hopeful, window, best)
            return best
        # The boxes' memory says about where the radius lies. A search that ends empty raises it.
        farthest = self.space.extremes(self.root.lo, self.root.hi, window.people.positions)[1].max() * (1 + 1e-6)
        tried = farthest * 1e-6
        while (least := max(self._above[self.root], window.low, tried)) <= farthest:
            self._visit(self.root, window, best := Opening(tried := least * 1.02, len(self.root.rows)))
            if best.site < len(self.root.rows):
                return best
        return Opening()

    def _visit(self, box: SiteTree, window: Window, best: Opening) -> None:
        beat()
        above, limit = self._above.get(box, 0.0), best.limit(box.rows[0])
        self._above[box] = max(above, min(window.low, limit * self._ahead))
        if max(above, window.low) > limit:
            return
        cap, narrowed = limit * self._ahead, window
        if not (above and self._ahead > 1 and len(box.rows) > max(LEAF_SITES, PASSED_SHARE * len(self.root.rows))):
            extremes = self.space.extremes(box.lo, box.hi, window.people.positions)
            if not (smaller := replace(window, high=min(window.high, cap)).narrowed(*extremes)):
                self._above[box] = cap
                return
            narrowed = smaller
        if narrowed.low > limit:
            found = narrowed.low
        elif len(box.rows) <= LEAF_SITES or not box.parts():
            found = self._try_leaf(box, narrowed, best)
        else:
            for part in self._in_order(box.parts(), best):
                self._visit(part, narrowed, best)
            found = min(self._above[part] for part in box.parts())
        self._above[box] = max(self._above[box], min(found, cap))

    def _in_order(self, parts: list[SiteTree], best: Opening) -> list[SiteTree]:
        """The likeliest first: by their memory, or outward from the best site so far."""
        if best.site >= len(self.root.rows):
            return sorted(parts, key=lambda part: self._above.get(part, 0.0))
        leader = self.root.coordinates[:, best.site]
        return sorted(parts, key=lambda part: math.dist(leader, leader.clip(part.lo, part.hi)))

    def _try_leaf(self, box: SiteTree, window: Window, best: Opening) -> float:
        """Gives a radius that none of its sites opens below."""
        people, above = window.people, math.inf
        step = max(1, BLOCK // len(people))
        for start in range(0, len(box.rows), step):
            sites = box.rows[start : start + step]
            distances = self.space.gaps(box.coordinates.T[start : start + step], people.positions)
            above = min(above, _first_mark(distances, window) if self._ahead > 1 else window.low)
            while len(sites):
                limits = np.where(sites < best.site, best.limit(-2), best.limit(best.site)).clip(max=window.high)
                held = (distances <= limits[:, None]) @ people.weights
                hopeful = np.flatnonzero(held >= window.need)
                now, later = np.split(hopeful[np.argsort(-held[hopeful], kind="stable")], [MEASURED_AT_ONCE])
                if len(now):
                    radii = opening_radii(np.maximum(distances[now], window.low), people, window.need)
                    best.offer(sites[now], np.where(radii <= window.high, radii, np.inf))
                sites, distances = sites[later], distances[later]
        return above


def _first_mark(distances: np.ndarray, window: Window) -> float:
    """The start of the first stretch of the window in which one of these sites may open."""
    people, marks = window.people, np.linspace(window.low, window.high, MARKS + 1)
    for low, high in pairwise(marks):
        if ((distances <= high) @ (people.weights * (people.costs > low))).max() >= window.need:
            return float(low)
    return math.inf


def _first_guess(space: Points, root: SiteTree, window: Window) -> Opening:
    """Measure exactly the site that looks best on a sample."""
    people, rng = window.people, np.random.default_rng(0)
    count = int(math.sqrt(len(people)))
    sites = rng.integers(len(root.rows), size=count)
    sample = people.only(rng.integers(len(people), size=4 * count))
    need = window.need * sample.weights.sum() / people.weights.sum()
    site = sites[[np.argmin(opening_radii(space.gaps(root.coordinates.T[sites], sample.positions), sample, need))]]
    best = Opening()
    best.offer(site, opening_radii(space.gaps(root.coordinates.T[site], people.positions), people, window.need))
    return best
