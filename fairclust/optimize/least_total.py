"""The least total distance on a table, by swap search."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.limits import Budget
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE

MOST_SWAPS = 20_000_000  # centers × sites, whose prices are all held at once
COARSE_FROM = 500  # agents and sites; of more, the basin is chosen on a coarse table
COARSE_PER_CENTER = 6  # agents in the coarse table
FEWEST_COARSE = 300
KICKS = 20
CACHED = 60_000  # agents × sites that are priced at once

Allowed = Callable[[np.ndarray], np.ndarray]  # for a plan, which swaps may be made: (centers, sites)


def greedy_plan(table: SiteTable, clock: Clock) -> np.ndarray:
    """Each site in turn is the one that cuts the total most, or once time is up, the nearest to the worst off."""
    chosen: list[int] = []
    costs = table.base
    is_open = np.zeros(len(table.sites), dtype=bool)
    for _ in range(table.free):
        if clock.expired():
            totals = table.distances[:, np.argmax(costs * table.weights)].copy()
        else:
            totals = np.minimum(costs, table.distances) @ table.weights
        totals[is_open] = np.inf
        chosen.append(int(np.argmax(totals <= totals.min() * (1 + TIE))))
        costs = np.minimum(costs, table.distances[chosen[-1]])
        is_open[chosen[-1]] = True
    return np.array(chosen, dtype=np.intp)


def best_value_plan(table: SiteTable, budget: Budget, clock: Clock) -> np.ndarray:
    """Each site in turn saves the most for what it takes of the money and of the centers that are left."""
    plan = np.arange(0)
    while len(plan) < table.free:
        sites = np.delete(np.arange(len(table.sites)), plan)
        cost_shares = budget.cost_shares(table, plan, sites)
        costs = table.costs(plan)
        savings = np.maximum(costs - table.distances[sites], 0) @ table.weights
        yields = savings / (cost_shares + 1 / (table.free - len(plan)))
        is_of_use = yields.any() and not (len(plan) and clock.expired())
        if not is_of_use and table.at_most and len(plan) + len(table.keep):
            break
        plan = np.append(plan, sites[np.argmax(yields) if is_of_use else np.argmin(table.site_costs[sites])])
    return plan


def swap_search(table: SiteTable, rng: np.random.Generator, clock: Clock) -> np.ndarray:
    """The best local optimum from a greedy start and from random kicks to it."""
    count = max(FEWEST_COARSE, COARSE_PER_CENTER * table.free)
    if table.free and min(table.distances.shape) > max(COARSE_FROM, 2 * count):
        coarse, sites = _coarse(table, count, rng)
        plan = sites[swap_search(coarse, rng, clock.part(0.5))]
        return swap_down(table, _settled(table, plan, count, clock), clock)
    plan = greedy_plan(table, clock)
    if not _can_swap(table):
        return plan
    best = _Swapper(table, plan).descended(clock)
    for _ in range(KICKS if table.free > 1 else 0):
        if clock.expired():
            break
        trial = best.copy()
        slot = int(rng.integers(table.free))
        trial.swap(slot, int(rng.choice(np.delete(np.arange(len(table.sites)), best.plan))))
        trial.descended(clock, frozen=slot).descended(clock)
        best = trial if trial.total < best.total * (1 - TIE) else best
    return best.plan


def swap_down(table: SiteTable, plan: np.ndarray, clock: Clock, allowed: Allowed | None = None) -> np.ndarray:
    """Make the best swap of one center for one site, for as long as that cuts the total."""
    if not len(plan) or not _can_swap(table) or clock.expired():
        return plan
    return _Swapper(table, plan).descended(clock, allowed=allowed).plan


def _settled(table: SiteTable, plan: np.ndarray, count: int, clock: Clock) -> np.ndarray:
    """After swaps among about `count` sites beside the plan's. Most swaps are so short, and these are cheap."""
    beside = table.distances[:, table.distances[plan].argmin(axis=1)]
    each = count // len(plan)
    sites = np.union1d(plan, np.argpartition(beside, each, axis=0)[:each])
    near = replace(table, sites=table.sites[sites], distances=table.distances[sites])
    return sites[swap_down(near, np.searchsorted(sites, plan), clock)]


def _can_swap(table: SiteTable) -> bool:
    return 0 < table.free < len(table.sites) and table.free * len(table.sites) <= MOST_SWAPS


def _coarse(table: SiteTable, count: int, rng: np.random.Generator) -> tuple[SiteTable, np.ndarray]:
    """A table of a few sites, and those. The people nearest to each are one agent, at their mean distance."""
    sites = rng.choice(len(table.sites), count, replace=False)
    distances = table.distances[sites]
    cells, cell = np.unique(distances.argmin(axis=0), return_inverse=True)
    order = np.argsort(cell, kind="stable")
    weights = np.bincount(cell, table.weights)
    starts = np.searchsorted(cell[order], np.arange(len(cells)))
    means = (
        np.add.reduceat(np.vstack([distances, table.base])[:, order] * table.weights[order], starts, axis=1) / weights
    )
    coarse = table.of_agents(order[starts], weights)
    return replace(coarse, sites=table.sites[sites], distances=means[:-1], base=means[-1]), sites


class _Swapper:
    """Knows the total after every swap. A swap changes what few centers' people pay, so only those are priced again."""

    def __init__(self, table: SiteTable, plan: np.ndarray) -> None:
        self.table = table
        self.plan = plan.copy()
        self._own = np.vstack([table.distances[plan], table.base])  # the last row is the kept centers'
        self._owners, self._first, self._second = _two_nearest(self._own)
        # For each center and site: what the center's people pay if the site opens, and what more if the center closes
        self._opened, self._closed = np.zeros((2, len(self._own), len(table.sites)))
        self._price(np.unique(self._owners))

    @property
    def total(self) -> float:
        return float(self._first @ self.table.weights)

    def copy(self) -> "_Swapper":
        other = copy(self)
        vars(other).update({name: value.copy() for name, value in vars(self).items() if isinstance(value, np.ndarray)})
        return other

    def descended(self, clock: Clock, frozen: int | None = None, allowed: Allowed | None = None) -> "_Swapper":
        """The center in the slot `frozen` stays."""
        while not clock.expired():
            totals = self._closed[:-1] + self._opened.sum(axis=0)
            totals[:, self.plan] = np.inf
            if frozen is not None:
                totals[frozen] = np.inf
            if allowed:
                totals[~allowed(self.plan)] = np.inf
            slot, site = divmod(int(totals.argmin()), totals.shape[1])
            if totals[slot, site] >= self.total * (1 - TIE):
                break
            self.swap(slot, site)
        return self

    def swap(self, slot: int, site: int) -> None:
        agents = np.flatnonzero(np.minimum(self._own[slot], self.table.distances[site]) <= self._second)
        before = self._owners[agents]
        self.plan[slot] = site
        self._own[slot] = self.table.distances[site]
        self._owners[agents], self._first[agents], self._second[agents] = _two_nearest(self._own[:, agents])
        self._price(np.flatnonzero(np.bincount(np.append(before, self._owners[agents]))))

    def _price(self, centers: np.ndarray) -> None:
        by_agent = self.table.by_agent
        weights = self.table.weights
        step = max(1, CACHED // by_agent.shape[1])
        self._opened[centers] = self._closed[centers] = 0
        for center in centers.tolist():
            own = (self._owners == center).nonzero()[0]
            opened = self._opened[center]
            closed = self._closed[center]
            for start in range(0, len(own), step):
                agents = own[start : start + step]
                paid = by_agent.take(agents, axis=0)
                shares = weights[agents]
                closed += shares @ np.minimum(paid, self._second[agents, None], out=paid)
                opened += shares @ np.minimum(paid, self._first[agents, None], out=paid)
            closed -= opened


def _two_nearest(own: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    owners = own.argmin(axis=0)
    agents = np.arange(own.shape[1])
    others = own.copy()
    others[owners, agents] = np.inf
    return owners, own[owners, agents], others.min(axis=0)
