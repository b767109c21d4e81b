"""Find the site whose growing ball is the next to hold a quota of uncaptured agents.

Agent i counts toward site y at radius δ while d(i, y) ≤ δ < stay_i, where stay_i (kept as the people's
`costs`) is the radius at which an open center captures it. Counts can therefore fall as well as rise,
and a site's opening radius can jump when it moves; only lower bounds on distances carry over to
neighbouring sites.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from fairclust.auditor.sites import People
from fairclust.auditor.sites.boxes import SiteTree, site_tree
from fairclust.auditor.sites.search import SCAN_SITES
from fairclust.base import beat
from fairclust.model import Instance
from fairclust.spaces import TIE, Points
from fairclust.spaces.space import BLOCK

SCAN_PAIRS = 2000  # times k²: up to so many agents × sites, going site by site is quickest
LEAF_SITES = 64  # a box of so few is measured rather than divided
BINS = 64  # of radii, in which a box's count of people is bounded
MEASURED_AT_ONCE = 4  # sites: the first few usually settle it, and raise the bar for the rest
NEIGHBOURHOODS = np.array([0.03, 0.1, 0.3])  # balls around a measured vertex to bound, as shares of its radius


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
                self.radius, self.site = float(radii[index]), int(sites[index])


class NextBall:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self._at_least = np.zeros(len(instance.sites))  # opening radii only grow as centers open

    def next(self, people: People, radius: float) -> Opening:
        """`people` holds the agents that are uncaptured at `radius`, embedded in coordinate spaces."""
        instance, best = self.instance, Opening()
        need = instance.quota * (1 - people.dust)
        if people.weights.sum() < need:
            return best
        pairs, space = len(instance.sites) * len(instance.agents), instance.space
        few = len(instance.sites) <= SCAN_SITES or pairs <= SCAN_PAIRS * instance.k**2
        if isinstance(space, Points) and not few:
            _in_boxes(space, site_tree(instance), _Window(people, need, radius * (1 - TIE), math.inf), best)
        else:
            self._site_by_site(people, need, best, spread=space.searches_paths and not few)
        return best

    def _site_by_site(self, people: People, need: float, best: Opening, spread: bool) -> None:
        space, sites, at_least = self.instance.space, self.instance.sites, self._at_least
        untried = np.isfinite(at_least)
        step, most = 1, 1 if spread else max(1, BLOCK // len(people))
        while len(hopeful := np.flatnonzero(untried & (at_least <= min(best.radius * (1 + TIE), 1e300)))):
            beat()
            step = min(MEASURED_AT_ONCE * step, most)
            some = np.sort(hopeful[np.argpartition(at_least[hopeful], min(step, len(hopeful)) - 1)[:step]])
            # With `spread` the distances to all sites come free, and bound those nearby.
            reach = space.gaps(
                space.embed(sites[some]), np.append(people.positions, sites) if spread else people.positions
            )
            distances = reach[:, : len(people)]
            at_least[some], untried[some] = _radii(distances, people, need), False
            best.offer(some, at_least[some])
            if spread:
                _bound_neighbours(distances[0], reach[0, len(people) :], people, need, at_least)


def _radii(distances: np.ndarray, people: People, need: float) -> np.ndarray:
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


def _bound_neighbours(
    distances: np.ndarray, moved: np.ndarray, people: People, need: float, at_least: np.ndarray
) -> None:
    """Raise the bounds of the sites that lie `moved` away from one whose `distances` are known."""
    uncontested = -float(people.top_least(-distances, need))
    np.maximum(at_least, uncontested * (1 - 1e-12) - moved, out=at_least)
    if np.isfinite(people.costs).any():
        for ball in uncontested * NEIGHBOURHOODS:
            window = _Window(people, need, 0.0, math.inf).radii_for(distances - ball, distances + ball)
            np.maximum(at_least, window[0] if window else np.inf, out=at_least, where=moved < ball * (1 - 1e-12))
            if window and window[0] < uncontested:
                return


@dataclass(frozen=True, slots=True)
class _Window:
    """Some sites can only open at radii from `low` to `high`, if `need` more of `people` join there."""

    people: People
    need: float
    low: float
    high: float

    def radii_for(self, near: np.ndarray, far: np.ndarray) -> tuple[float, float] | None:
        """A narrower range for sites whose distances lie between `near` and `far`; None if none opens."""
        stay, low, high = self.people.costs, self.low, min(self.high, float(far.max()))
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

    def narrowed(self, near: np.ndarray, far: np.ndarray) -> "_Window | None":
        """The window for a smaller box, without the agents that surely do or do not count there."""
        if not (radii := self.radii_for(near, far)):
            return None
        low, high = radii
        people = self.people
        counted = (far < low) & (people.costs > high)
        unsure = (near <= high) & (people.costs > np.maximum(near, low)) & ~counted
        if not unsure.any():
            return None
        return _Window(people.only(unsure.nonzero()[0]), self.need - float(people.weights @ counted), low, high)


def _in_boxes(space: Points, root: SiteTree, window: _Window, best: Opening) -> None:
    """Depth first, which bounds memory; and outward from the best site so far, which soon makes that a good one."""
    _first_guess(space, root, window, best)
    boxes = [(root, window)]
    while boxes:
        beat()
        box, window = boxes.pop()
        limit = min(window.high, best.limit(box.rows[0]))
        if window.low > limit:
            continue
        narrowed = replace(window, high=limit).narrowed(*space.extremes(box.lo, box.hi, window.people.positions))
        if narrowed is None:
            continue
        if len(box.rows) <= LEAF_SITES or not box.parts():
            _try_leaf(space, box, narrowed, best)
            continue
        leader = root.coordinates[:, best.site]
        parts = sorted(box.parts(), key=lambda part: -math.dist(leader, leader.clip(part.lo, part.hi)))
        boxes += [(part, narrowed) for part in parts]


def _first_guess(space: Points, root: SiteTree, window: _Window, best: Opening) -> None:
    """Measure exactly the site that looks best on a sample."""
    people, rng = window.people, np.random.default_rng(0)
    count = int(math.sqrt(len(people)))
    sites = rng.integers(len(root.rows), size=count)
    sample = people.only(rng.integers(len(people), size=4 * count))
    need = window.need * sample.weights.sum() / people.weights.sum()
    site = sites[[np.argmin(_radii(space.gaps(root.coordinates.T[sites], sample.positions), sample, need))]]
    best.offer(site, _radii(space.gaps(root.coordinates.T[site], people.positions), people, window.need))


def _try_leaf(space: Points, box: SiteTree, window: _Window, best: Opening) -> None:
    people = window.people
    step = max(1, BLOCK // len(people))
    for start in range(0, len(box.rows), step):
        sites = box.rows[start : start + step]
        distances = space.gaps(box.coordinates.T[start : start + step], people.positions)
        while len(sites):
            limits = np.where(sites < best.site, best.limit(-2), best.limit(best.site)).clip(max=window.high)
            held = (distances <= limits[:, None]) @ people.weights
            hopeful = np.flatnonzero(held >= window.need)
            hopeful = hopeful[np.argsort(-held[hopeful], kind="stable")]
            now, later = np.split(hopeful, [MEASURED_AT_ONCE])
            if len(now):
                radii = _radii(np.maximum(distances[now], window.low), people, window.need)
                best.offer(sites[now], np.where(radii <= window.high, radii, np.inf))
            sites, distances = sites[later], distances[later]
