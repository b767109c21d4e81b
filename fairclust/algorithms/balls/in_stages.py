"""The next ball among coordinates when many will open: the radius grows in short stages.

A stage starts by finding every site that would open in it, with its exact radius. A new center changes that radius only
for sites whose balls meet its own, so a round measures those again and takes the least. All other sites keep a radius
that they open above, and are left alone until a stage gets there. In the plane, counts on a grid raise that radius for
most sites at once. Boxes raise it for the rest, and only the sites of boxes that may open are measured.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fairclust.algorithms.balls.in_boxes import BoxedBalls
from fairclust.algorithms.balls.on_grid import MOST_ALONG, most_held
from fairclust.algorithms.balls.openings import Opening, Window, opening_radii
from fairclust.auditor.sites.boxes import SiteTree
from fairclust.base import beat
from fairclust.spaces import TIE, Points
from fairclust.spaces.space import BLOCK

STAGE = 1.0  # of the radius, over the root of the agents in a ball: about what chance moves an opening radius by
LEAF_SITES = 64  # a box of so few is measured rather than divided
AHEAD = 1.3  # times a stage's end, up to which boxes are bounded for the stages to come
MARKS = 4  # radii up to there, at which each site's people are counted
GRID_STAGES = (6, 1)  # stages that a grid rules sites out for; one grid after another, each finer than the last
CELLS_PER_SITE = 250  # a grid with more cells than this costs more than it saves
AGENTS_PER_SITE = 150  # and so does one that has to place more agents
NO_STAGE = -1.0


class StagedBalls:
    def __init__(self, space: Points, root: SiteTree) -> None:
        self.space = space
        self.root = root
        self._above = np.zeros(len(root.rows))  # no site opens below this
        self._opens = np.zeros(len(root.rows), dtype=bool)  # in this stage, and at exactly that radius
        self._end = NO_STAGE  # the radius at which this stage ends
        self._last = Opening()

    def next(self, window: Window) -> Opening:
        if self._opens.any():
            self._measure_near(self._last.site, window)
        while not (best := self._earliest()):
            low = max(float(self._above.min()), window.low)
            if low == 0 and (self._last.site < 0 or self._end == 0):
                # Stages grow by a factor, so a search of its own has to find the first radius above 0.
                best = BoxedBalls(self.space, self.root).next(window)
                self._above[:] = best.radius * (1 - 2 * TIE)
                self._end = NO_STAGE
                break
            if not self._may_open(replace(window, low=low)):
                return Opening()
            self._start_stage(replace(window, low=low * (1 - TIE)))
        self._last = best
        return best

    def _earliest(self) -> Opening | None:
        """None if no site opens in this stage, or if one in the next might tie with it."""
        best = Opening()
        sites = np.flatnonzero(self._opens)
        best.offer(sites, self._above[sites])
        return best if best.radius * (1 + 3 * TIE) <= self._end else None

    def _due(self) -> np.ndarray:
        """The sites that are not known to outlast this stage."""
        return np.flatnonzero(self._above <= self._end * (1 - TIE))

    def _may_open(self, window: Window) -> bool:
        people = window.people
        return people.weights @ (people.costs > window.low * (1 - TIE)) >= window.need

    def _start_stage(self, window: Window) -> None:
        people = window.people
        length = window.low * STAGE / math.sqrt(max(1.0, window.need / people.weights.mean()))
        self._end = window.low + length
        self._opens[:] = False
        ahead = AHEAD
        if len(self.root.lo) == 2 and length:
            for stages in GRID_STAGES:
                if self._rule_out_on_grid(replace(window, high=window.low + stages * length)) and stages == 1:
                    ahead = 1
        self._measure(self._due(), replace(window, high=self._end * ahead))

    def _rule_out_on_grid(self, window: Window) -> bool:
        """Tells whether a grid was worth its cost."""
        beat()
        due = self._due()
        if len(due) * AGENTS_PER_SITE < len(window.people):
            return False
        sites = self._box_of(due)
        cell = window.high - window.low  # a coarser one would blur the radii that the grid rules on
        sides = (sites.hi - sites.lo + 2 * window.high) / cell
        if sides.max() > MOST_ALONG or sides.prod() > CELLS_PER_SITE * len(due):
            return False
        shares = most_held(self.space, sites, window, window.high, math.ceil(sides.max()))
        self._above[due[shares < 1]] = window.high
        return True

    def _measure_near(self, center: int, window: Window) -> None:
        places = self.root.coordinates.T
        sites = np.flatnonzero(self._opens)
        near = sites[self.space.gaps(places[[center]], places[sites])[0] <= 2 * self._end * (1 + 1e-6)]
        self._opens[near] = False
        self._measure(near, replace(window, high=self._end))

    def _measure(self, sites: np.ndarray, window: Window) -> None:
        if len(sites):
            self._visit(self._box_of(sites), window, window.high)

    def _box_of(self, sites: np.ndarray) -> SiteTree:
        return SiteTree(sites, self.root.coordinates.take(sites, axis=1))

    def _visit(self, box: SiteTree, window: Window, horizon: float) -> None:
        """A site that does not open in the window opens above the `horizon`."""
        beat()
        narrowed = window.narrowed(*self.space.extremes(box.lo, box.hi, window.people.positions))
        if not narrowed or narrowed.low > self._end:
            self._raise(box.rows, narrowed.low if narrowed else horizon)
        elif len(box.rows) > LEAF_SITES and box.parts():
            for part in box.parts():
                self._visit(part, narrowed, horizon)
        else:
            step = max(1, BLOCK // len(narrowed.people))
            for start in range(0, len(box.rows), step):
                self._measure_leaf(box.rows[start : start + step], narrowed, horizon)

    def _measure_leaf(self, sites: np.ndarray, window: Window, horizon: float) -> None:
        people = window.people
        end = min(self._end, window.high)
        distances = self.space.gaps(self.root.coordinates.T[sites], people.positions)

        def may_open(low: float, high: float) -> np.ndarray:
            return (distances <= high) @ (people.weights * (people.costs > low)) >= window.need

        above = np.full(len(sites), horizon)
        if window.high > end:
            for high, low in pairwise(np.linspace(window.high, end, MARKS + 1)):
                above[may_open(low, high)] = low
        if len(viable := np.flatnonzero(may_open(window.low, end))):
            radii = opening_radii(np.maximum(distances[viable], window.low), people, window.need)
            above[viable] = np.where(radii <= window.high, radii, horizon)
            self._opens[sites[viable]] = radii <= end
        self._raise(sites, above)

    def _raise(self, sites: np.ndarray, radii: np.ndarray | float) -> None:
        self._above[sites] = np.maximum(self._above[sites], radii)
