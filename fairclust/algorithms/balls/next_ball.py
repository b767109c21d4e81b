"""Which search suits an instance, and the one that goes site by site."""

import math

import numpy as np

from fairclust.algorithms.balls.in_boxes import BoxedBalls
from fairclust.algorithms.balls.in_stages import StagedBalls
from fairclust.algorithms.balls.openings import MEASURED_AT_ONCE, Opening, Window, opening_radii
from fairclust.auditor.sites import People
from fairclust.auditor.sites.boxes import site_tree
from fairclust.auditor.sites.search import SCAN_SITES
from fairclust.base import beat
from fairclust.model import Instance
from fairclust.spaces import TIE, Graph, Points
from fairclust.spaces.space import BLOCK

SCAN_PAIRS = 2000  # times k²: up to so many agents × sites, going site by site is quickest
MANY_ROUNDS = 25  # centers, from which it pays to keep sites' radii from one round to the next
BEYOND_BEST = 1.25  # times the best radius so far, to which a vertex is searched from
NEIGHBOURHOODS = np.array([0.03, 0.1, 0.3])  # balls around a measured vertex to bound, as shares of its radius


class NextBall:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._at_least = np.zeros(len(instance.sites))  # opening radii only grow as centers open
        self._boxed: BoxedBalls | StagedBalls | None = None

    def next(self, people: People, radius: float) -> Opening:
        """`people` holds the agents that are uncaptured at `radius`, embedded in coordinate spaces.

        Between two calls a center opens at the site that the first one gave, and at no other.
        """
        instance = self.instance
        best = Opening()
        need = instance.quota * (1 - people.rounding)
        if people.weights.sum() < need:
            return best
        pairs = len(instance.sites) * len(instance.agents)
        space = instance.space
        few = len(instance.sites) <= SCAN_SITES or pairs <= SCAN_PAIRS * instance.k**2
        if isinstance(space, Points) and not few:
            search = StagedBalls if instance.k >= MANY_ROUNDS else BoxedBalls
            self._boxed = self._boxed or search(space, site_tree(instance))
            return self._boxed.next(Window(people, need, radius * (1 - TIE), math.inf))
        self._site_by_site(people, need, best, spread=space.searches_paths and not few)
        return best

    def _site_by_site(self, people: People, need: float, best: Opening, spread: bool) -> None:
        space = self.instance.space
        sites = self.instance.sites
        at_least = self._at_least
        untried = np.isfinite(at_least)
        step = 1
        most = 1 if spread else max(1, BLOCK // len(people))
        while len(viable := np.flatnonzero(untried & (at_least <= min(best.radius * (1 + TIE), 1e300)))):
            beat()
            step = min(MEASURED_AT_ONCE * step, most)
            some = np.sort(viable[np.argpartition(at_least[viable], min(step, len(viable)) - 1)[:step]])
            if spread:
                self._measure_vertex(int(some[0]), people, need, best)
            else:
                at_least[some] = opening_radii(space.gaps(space.embed(sites[some]), people.positions), people, need)
                best.offer(some, at_least[some])
            untried[some] = False

    def _measure_vertex(self, site: int, people: People, need: float, best: Opening) -> None:
        """A search only a little past the best radius. The distances to other sites come free, and bound those."""
        graph = self.instance.space
        sites = self.instance.sites
        limit = best.radius * BEYOND_BEST
        assert isinstance(graph, Graph)
        reach = graph.distances_from(sites[site], limit)
        near = people.only(np.flatnonzero(reach[people.positions] <= limit))
        nearby = np.flatnonzero(reach[sites] <= limit)
        moved = reach[sites[nearby]]
        bounds = np.full(len(nearby), np.inf)
        if near.weights.sum() >= need:
            radius = opening_radii(reach[None, near.positions], near, need)
            best.offer(np.array([site]), radius)
            bounds = _bounds_nearby(reach[near.positions], moved, near, need, limit)
            bounds[nearby == site] = radius
        bounds = np.minimum(bounds, limit * (1 - 1e-12) - moved)
        self._at_least[nearby] = np.maximum(self._at_least[nearby], bounds)


def _bounds_nearby(distances: np.ndarray, moved: np.ndarray, people: People, need: float, limit: float) -> np.ndarray:
    """For the sites that lie `moved` away from one whose `distances` are known, up to the `limit`."""
    uncontested = -float(people.top_least(-distances, need))
    bounds = uncontested * (1 - 1e-12) - moved
    if np.isfinite(people.costs).any():
        for ball in uncontested * NEIGHBOURHOODS:
            window = Window(people, need, 0.0, math.inf).radii_for(distances - ball, distances + ball)
            np.maximum(
                bounds, min(window[0] if window else np.inf, limit - ball), out=bounds, where=moved < ball * (1 - 1e-12)
            )
            if window and window[0] < uncontested:
                break
    return bounds
