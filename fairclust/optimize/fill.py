"""Bring a plan to k centers: add those that cut total distance most, or make room for kept ones."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from fairclust.auditor.sites import Goal, People, SiteSearch, site_search
from fairclust.auditor.sites.boxes import SiteBoxes, SiteTree, site_tree
from fairclust.auditor.sites.in_boxes import BoxSearch
from fairclust.auditor.sites.search import cells_if_worth_it
from fairclust.base import beat, tell
from fairclust.model import Instance
from fairclust.spaces import TIE, Points, without

LAZY_PAIRS = 20_000  # times the square of the centers to add: up to so many agents × sites, one full pass pays
LAZY_SITES = 16  # measured at once: the best is nearly always among the first few
MANY_ADDED = 10  # from so many centers to add, regions of sites keep their bounds
REGION_SITES = 500  # a region with no more is not divided
MOST_REGIONS = 50
LASTING = 0.7  # of the best saving
MOST_SLACK = 1 / 8  # of the highest cost; with that cap, those who would lose more need not be sorted
CLOSING_CELLS = 20_000_000  # centers × agents held at once


class BiggestSaving(Goal):
    """The site where one more center cuts total distance most."""

    by_total = False

    def __init__(self) -> None:
        self.beta = 1.0
        self.size = 0.0
        self.saving = 0.0

    def accept(self, site: np.ndarray, distances: np.ndarray, people: People) -> None:
        self.site = site
        self.saving = float(np.maximum(people.costs - distances, 0) @ people.weights) * (1 + TIE)

    def score(self, gains: np.ndarray, people: People, *, overwrite: bool = False) -> np.ndarray:
        return np.maximum(gains, 0, out=gains if overwrite else None) @ people.weights - self.saving

    def split_level(self, gains: np.ndarray, people: People) -> tuple[np.ndarray, np.ndarray]:
        return np.zeros(len(gains)), np.full(len(gains), -self.saving)

    def floor(self, gains: np.ndarray, people: People, size: float) -> float:
        return 0.0

    def slack(self, gains: np.ndarray, people: People) -> float:
        most = MOST_SLACK * people.costs.max()
        order = np.flatnonzero(gains > -most)
        order = order[np.argsort(-gains[order])]
        weights = people.weights[order]
        return float(np.min((self.saving - np.cumsum(gains[order] * weights)) / np.cumsum(weights), initial=most))

    def horizon(self, people: People) -> float:
        return float(people.costs.max()) * 1.02

    def rise(self, nearer: np.ndarray) -> np.ndarray:
        return nearer


def additions(instance: Instance, centers: np.ndarray) -> Iterator[np.ndarray]:
    """One site after another, each the best to add to all before it, until no site is left.

    Where none saves anything, it is the first unused one.
    """
    space = instance.space
    positions, weights, _ = instance.demand
    if len(centers):
        costs = space.nearest(centers, positions)[1]
    elif not space.is_metric:
        costs = 2 * space.distances(instance.sites, positions).max(axis=0)
    else:
        # Far enough that the best single site saves something for everyone.
        costs = np.full(len(positions), 4 * space.distances(instance.sites[:1], positions).max())
    missing = instance.k - len(centers)
    many = len(positions) * len(instance.sites) <= LAZY_PAIRS * missing**2 and not space.searches_paths
    at_most = np.full(len(instance.sites), np.inf)
    is_large = isinstance(space, Points) and not many and missing >= MANY_ADDED and len(instance.sites) > REGION_SITES
    regions = _Regions(instance) if is_large else None
    while True:
        beat()
        goal = BiggestSaving()
        search = site_search(instance, positions, weights, costs)
        if many:
            _search_lazily(search, goal, at_most)
        elif costs.any() and regions:
            regions.search(search, goal)
        elif costs.any():
            search.over_sites(goal)
        site = without(instance.sites, centers)[:1] if goal.site is None else goal.site[None]
        if not len(site):
            return
        yield site
        centers = np.concatenate([centers, site])
        costs = np.minimum(costs, space.distances(site, positions)[0])


def _search_lazily(search: SiteSearch, goal: BiggestSaving, at_most: np.ndarray) -> None:
    """A site's saving only falls as centers are added, so its last one bounds it, and few need measuring again."""
    sites = search.instance.sites
    people = search.people
    best = 0.0
    order = np.argsort(-at_most, kind="stable")
    for some in np.array_split(order, 1 + len(order) // LAZY_SITES):
        if at_most[some[0]] * (1 + TIE) < best or not at_most[some[0]]:
            break
        beat()
        at_most[some] = np.maximum(people.costs - search.distances(sites[some]), 0) @ people.weights
        best = max(best, at_most[some].max())
    if best:
        goal.site = sites[np.argmax(at_most * (1 + TIE) >= best)]


class _Regions:
    """Boxes of sites, each with a bound on its best saving. That only falls, so few boxes are searched again."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.boxes = list[SiteTree]()
        waiting = [site_tree(instance)]
        while waiting:
            box = waiting.pop()
            is_small = len(box.rows) <= max(REGION_SITES, len(instance.sites) // MOST_REGIONS) or not box.parts()
            if is_small:
                self.boxes.append(box)
            waiting += [] if is_small else box.parts()
        self.at_most = np.full(len(self.boxes), np.inf)

    def search(self, search: SiteSearch, goal: BiggestSaving) -> None:
        space = search.space
        everyone = search.people
        assert isinstance(space, Points)
        for index in np.argsort(-self.at_most, kind="stable"):
            if self.at_most[index] <= goal.saving:
                break
            box = self.boxes[index]
            own = BiggestSaving()
            near = np.maximum(space.extremes(box.lo, box.hi, everyone.positions)[0], 0)
            people = everyone.only(np.flatnonzero(near < everyone.costs))
            # The search goes on well below the best, so that the bound that it leaves lasts for some rounds.
            own.saving = floor = LASTING * goal.saving
            self.at_most[index] = np.maximum(everyone.costs - near, 0) @ everyone.weights
            if self.at_most[index] > floor:
                cells = cells_if_worth_it(space, people)
                BoxSearch(space, people, cells, own).run(SiteBoxes.around(self.instance.sites, box))
                self.at_most[index] = own.saving
            if own.site is not None and own.saving > goal.saving * (1 + TIE):
                goal.site = own.site
                goal.saving = own.saving


def fill_up(instance: Instance, centers: np.ndarray) -> np.ndarray:
    for site in islice(additions(instance, centers), max(0, instance.k - len(centers))):
        centers = np.concatenate([centers, site])
        tell(len(centers) / instance.k, f"Added center {len(centers):,} of {instance.k:,}")
    return centers


def closing_losses(instance: Instance, centers: np.ndarray) -> np.ndarray:
    """For each of two or more centers, the rise in total distance if it alone closed."""
    positions, weights, _ = instance.demand
    losses = np.zeros(len(centers))
    for rows in np.array_split(np.arange(len(positions)), 1 + len(centers) * len(positions) // CLOSING_CELLS):
        table = instance.space.distances(centers, positions[rows])
        first, second = np.partition(table, 1, axis=0)[:2]
        losses += np.bincount(table.argmin(axis=0), weights[rows] * (second - first), len(centers))
    return losses


def make_room(instance: Instance, centers: np.ndarray, keep: np.ndarray) -> np.ndarray:
    """The kept centers first, then as many of the others as k allows; the least missed are dropped."""
    centers = np.concatenate([keep, without(centers, keep)])
    while len(centers) > instance.k:
        centers = np.delete(centers, len(keep) + np.argmin(closing_losses(instance, centers)[len(keep) :]), axis=0)
    return centers
