"""The search behind `fairest`, `cheapest-fair` and the frontier: pick the methods, and share out the time."""

import math

import numpy as np

from fairclust.base.clock import Clock
from fairclust.optimize.archive import Archive
from fairclust.optimize.proposers import Enumeration, Master, master_for
from fairclust.optimize.site_table import SiteTable
from fairclust.optimize.sliding import SpaceSearch
from fairclust.optimize.swapping import TableSearch
from fairclust.spaces import TIE, Points, without

TABLE_CELLS = 250_000
SLIDE_FROM_SITES = 150  # with this many sites among coordinates, sliding centers beats swapping them
FRONTIER_STOPS = 6


class FairSearch:
    """Improves an archive that already holds the other algorithms' plans.

    `least_total` is a bound that no plan's total distance is below.
    """

    def __init__(self, archive: Archive, keep: np.ndarray, least_total: float, rng: np.random.Generator) -> None:
        instance = archive.instance
        self.archive, self.least_total = archive, least_total
        free = instance.k - len(keep)
        self.settled = not free or (not instance.anywhere and free >= len(without(instance.sites, keep)))  # no choice
        self.on_table: TableSearch | None = None
        self.in_space: SpaceSearch | None = None
        self.master: Master | None = None
        if self.settled:
            return
        if not instance.anywhere:
            self.on_table = TableSearch(SiteTable.of(instance, keep, rng, TABLE_CELLS), archive, rng)
            if self.on_table.table.complete:
                self.master = master_for(self.on_table.table, self.on_table.cuts, self.on_table.tried)
        many = instance.anywhere or len(instance.sites) >= SLIDE_FROM_SITES
        if isinstance(instance.space, Points) and many and archive.size <= instance.n:
            self.in_space = SpaceSearch(archive, keep, rng)
            if self.on_table and not self.on_table.table.complete:
                self.on_table = None

    def fairest(self, clock: Clock) -> tuple[float, bool]:
        """A lower bound on least β, and whether the archive's fairest plan is proved best, cost included."""
        bound = self._lower_beta(1.0, clock)
        best = self.archive.plans[-1]
        if bound * (1 + TIE) < best.beta:
            return bound, False
        return best.beta, self._lower_total(best.beta, clock) * (1 + TIE) >= self.archive.plans[-1].total

    def cheapest(self, target: float, clock: Clock) -> tuple[float, float]:
        """Lower bounds on least β, and on the total of plans with least β at most `target`."""
        if self.archive.total_within(target) == math.inf:
            bound = self._lower_beta(target, clock)
            if self.archive.total_within(target) == math.inf:
                return bound, self.least_total
        return 1.0, self._lower_total(target, clock)

    def frontier(self, clock: Clock) -> bool:
        """Fill the archive from the cheapest plan to the fairest. True if it is proved to miss none."""
        plans = self.archive.plans
        proved = self.fairest(clock.part(0.7 if self.master else 0.5))[1]
        if proved:
            target = math.inf
            while proved and target >= self.archive.plans[-1].beta:
                proved = self._lower_total(target, clock) * (1 + TIE) >= self.archive.total_within(target)
                target = min(self.archive.best(target).beta * (1 - 1e-6), 1e100)
                if self.archive.plans[-1].beta == math.inf:
                    break
        if not proved:
            low = self.archive.plans[-1].beta
            high = min(plans[0].beta, 4 * low)
            stops = low + (high - low) * np.geomspace(0.04, 0.8, FRONTIER_STOPS * (low < high))
            for index, target in enumerate(stops):
                self._explore(target, clock.part(1 / (FRONTIER_STOPS - index)), patience=2)
        return proved

    def _lower_beta(self, enough: float, clock: Clock) -> float:
        if self.settled:
            return self.archive.plans[-1].beta
        if self.archive.plans[-1].beta > enough * (1 + TIE) and not isinstance(self.master, Enumeration):
            share = 1 if enough == 1 else 0.6  # once fair enough, the total is still to be lowered
            self._explore(1.0, clock.part(0.4 if self.master else share), enough=enough)
        if self.on_table and self.master:
            return self.on_table.prove_fairest(self.master, clock, enough)
        return 1.0

    def _lower_total(self, target: float, clock: Clock) -> float:
        best = self.archive.total_within(target)
        if self.settled or best <= self.least_total * (1 + TIE):
            return best
        if not isinstance(self.master, Enumeration):
            self._explore(target, clock.part(0.3 if self.master else 1))
        if self.on_table and self.master:
            return max(self.least_total, self.on_table.prove_cheapest(self.master, target, clock))
        return self.least_total

    def _explore(self, target: float, clock: Clock, patience: int = 5, enough: float = 0.0) -> None:
        if self.in_space:
            self.in_space.explore(target, clock.part(0.6 if self.on_table else 1), patience, enough)
        if self.on_table:
            self.on_table.explore(target, clock, 2 * patience, enough)
