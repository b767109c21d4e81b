"""Bring a plan to k centers: add those that cut total distance most, or make room for kept ones."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from fairclust.auditor.sites import Goal, People, SiteSearch, site_search
from fairclust.base import beat
from fairclust.model import Instance
from fairclust.spaces import TIE, without

LAZY_PAIRS = 20_000  # times the square of the centers to add: up to so many agents × sites, one full pass pays
LAZY_SITES = 16  # measured at once: the best is nearly always among the first few
CLOSING_CELLS = 20_000_000  # centers × agents held at once


class BiggestSaving(Goal):
    """The site where one more center cuts total distance most."""

    by_total = False

    def __init__(self) -> None:
        self.beta, self.size, self.saving = 1.0, 0.0, 0.0

    def accept(self, site: np.ndarray, distances: np.ndarray, people: People) -> None:
        self.site, self.saving = (site, float(np.maximum(people.costs - distances, 0) @ people.weights) * (1 + TIE))

    def score(self, gains: np.ndarray, people: People, *, overwrite: bool = False) -> np.ndarray:
        return np.maximum(gains, 0, out=gains if overwrite else None) @ people.weights - self.saving

    def split_level(self, gains: np.ndarray, people: People) -> tuple[np.ndarray, np.ndarray]:
        return np.zeros(len(gains)), np.full(len(gains), -self.saving)

    def floor(self, gains: np.ndarray, people: People, size: float) -> float:
        return 0.0

    def slack(self, gains: np.ndarray, people: People) -> float:
        order = np.argsort(-gains)
        weights = people.weights[order]
        return float(np.min((self.saving - np.cumsum(gains[order] * weights)) / np.cumsum(weights)))

    def rise(self, nearer: np.ndarray) -> np.ndarray:
        return nearer


def additions(instance: Instance, centers: np.ndarray) -> Iterator[np.ndarray]:
    """One site after another, each the best to add to all before it, until no site is left.

    Where none saves anything, it is the first unused one.
    """
    space, (positions, weights, _) = instance.space, instance.demand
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
    while True:
        goal, search = BiggestSaving(), site_search(instance, positions, weights, costs)
        if many:
            _search_lazily(search, goal, at_most)
        elif costs.any():
            search.over_sites(goal)
        site = without(instance.sites, centers)[:1] if goal.site is None else goal.site[None]
        if not len(site):
            return
        yield site
        centers, costs = np.concatenate([centers, site]), np.minimum(costs, space.distances(site, positions)[0])


def _search_lazily(search: SiteSearch, goal: BiggestSaving, at_most: np.ndarray) -> None:
    """A site's saving only falls as centers are added, so its last one bounds it, and few need measuring again."""
    sites, people, best = search.instance.sites, search.people, 0.0
    order = np.argsort(-at_most, kind="stable")
    for some in np.array_split(order, 1 + len(order) // LAZY_SITES):
        if at_most[some[0]] * (1 + TIE) < best or not at_most[some[0]]:
            break
        beat()
        at_most[some] = np.maximum(people.costs - search.distances(sites[some]), 0) @ people.weights
        best = max(best, at_most[some].max())
    if best:
        goal.site = sites[np.argmax(at_most * (1 + TIE) >= best)]


def fill_up(instance: Instance, centers: np.ndarray) -> np.ndarray:
    return np.concatenate([centers, *islice(additions(instance, centers), max(0, instance.k - len(centers)))])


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
