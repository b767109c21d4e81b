"""The next ball among coordinates when few will open: depth first over boxes of sites, which remember their bounds."""

import math
from dataclasses import replace

import numpy as np

from fairclust.algorithms.balls.on_grid import viable_sites
from fairclust.algorithms.balls.openings import MEASURED_AT_ONCE, Opening, Window, opening_radii
from fairclust.auditor.sites.boxes import SiteTree
from fairclust.base import beat
from fairclust.spaces import Points
from fairclust.spaces.space import BLOCK

LEAF_SITES = 128  # a box of so few is measured rather than divided
GRID_FROM = 5000  # agents and sites in the plane


class BoxedBalls:
    def __init__(self, space: Points, root: SiteTree) -> None:
        self.space = space
        self.root = root
        self._above: dict[SiteTree, float] = {}

    def next(self, window: Window) -> Opening:
        best = _first_guess(self.space, self.root, window)
        tree = self.root
        on_grid = len(tree.lo) == 2 and min(len(window.people), len(tree.rows)) >= GRID_FROM
        if viable := viable_sites(self.space, tree, window, best) if on_grid else tree:
            self._visit(viable, window, best)
        return best

    def _visit(self, box: SiteTree, window: Window, best: Opening) -> None:
        beat()
        above = self._above.get(box, 0.0)
        limit = best.limit(box.rows[0])
        self._above[box] = max(above, min(window.low, limit))
        if max(above, window.low) > limit:
            return
        extremes = self.space.extremes(box.lo, box.hi, window.people.positions)
        if not (narrowed := replace(window, high=min(window.high, limit)).narrowed(*extremes)):
            self._above[box] = limit
            return
        if len(box.rows) <= LEAF_SITES or not box.parts():
            self._try_leaf(box, narrowed, best)
            found = narrowed.low
        else:
            for part in self._in_order(box.parts(), best):
                self._visit(part, narrowed, best)
            found = min(self._above[part] for part in box.parts())
        self._above[box] = max(self._above[box], min(found, limit))

    def _in_order(self, parts: list[SiteTree], best: Opening) -> list[SiteTree]:
        """The likeliest first: outward from the best site so far."""
        leader = self.root.coordinates[:, best.site]
        return sorted(parts, key=lambda part: math.dist(leader, leader.clip(part.lo, part.hi)))

    def _try_leaf(self, box: SiteTree, window: Window, best: Opening) -> None:
        people = window.people
        step = max(1, BLOCK // len(people))
        for start in range(0, len(box.rows), step):
            sites = box.rows[start : start + step]
            distances = self.space.gaps(box.coordinates.T[start : start + step], people.positions)
            while len(sites):
                limits = np.where(sites < best.site, best.limit(-2), best.limit(best.site)).clip(max=window.high)
                held = (distances <= limits[:, None]) @ people.weights
                viable = np.flatnonzero(held >= window.need)
                now, later = np.split(viable[np.argsort(-held[viable], kind="stable")], [MEASURED_AT_ONCE])
                if len(now):
                    radii = opening_radii(np.maximum(distances[now], window.low), people, window.need)
                    best.offer(sites[now], np.where(radii <= window.high, radii, np.inf))
                sites = sites[later]
                distances = distances[later]


def _first_guess(space: Points, root: SiteTree, window: Window) -> Opening:
    """Measure exactly the site that looks best on a sample."""
    people = window.people
    rng = np.random.default_rng(0)
    count = int(math.sqrt(len(people)))
    sites = rng.integers(len(root.rows), size=count)
    sample = people.only(rng.integers(len(people), size=4 * count))
    need = window.need * sample.weights.sum() / people.weights.sum()
    site = sites[[np.argmin(opening_radii(space.gaps(root.coordinates.T[sites], sample.positions), sample, need))]]
    best = Opening()
    best.offer(site, opening_radii(space.gaps(root.coordinates.T[site], people.positions), people, window.need))
    return best
