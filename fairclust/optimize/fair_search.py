"""The search behind `fairest`, `cheapest-fair` and the frontier: pick the methods, and share out the time."""

import math

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.archive import Archive
from fairclust.optimize.proposers import Enumeration, Proposer, proposer_for
from fairclust.optimize.site_table import SiteTable
from fairclust.optimize.sliding import SlideSearch
from fairclust.optimize.swapping import SwapSearch
from fairclust.spaces import TIE, without

TABLE_CELLS = 250_000  # every plan tried is audited on the whole table, so it has to be small
SLIDE_FROM_SITES = 150  # with this many sites among coordinates, sliding centers beats swapping them
FRONTIER_STOPS = np.geomspace(0.04, 0.8, 6)  # shares of the way from the fairest β to the cheapest's: it bends early
PATIENCE = 5  # rounds without a gain, after which a search ends
# Shares of the time that is left. Finding a plan is quick, and proving it is not.
BEFORE_FAIREST_PROOF, BEFORE_CHEAPEST_PROOF, UNTIL_FAIR_ENOUGH, SLIDING = 0.4, 0.3, 0.6, 0.6
FAIREST_END, PROVED_FAIREST_END = 0.5, 0.7  # of a frontier


class FairSearch:
    """Improves an archive that already holds the other algorithms' plans.

    `least_total` is a bound that no plan's total distance is below.
    """

    def __init__(self, archive: Archive, keep: np.ndarray, least_total: float, rng: np.random.Generator) -> None:
        instance = archive.instance
        self.archive, self.least_total = archive, least_total
        free = instance.k - len(keep)
        self.settled = not free or (not instance.anywhere and free >= len(without(instance.sites, keep)))  # no choice
        self.swapping: SwapSearch | None = None
        self.sliding: SlideSearch | None = None
        self.proposer: Proposer | None = None
        if self.settled:
            return
        if not instance.anywhere:
            self.swapping = SwapSearch(SiteTable.of(instance, keep, rng, TABLE_CELLS), archive, rng)
            if self.swapping.table.complete:
                self.proposer = proposer_for(self.swapping.table, self.swapping.cuts, self.swapping.tried)
        many = instance.anywhere or len(instance.sites) >= SLIDE_FROM_SITES
        if instance.space.axes and many and archive.size <= instance.n:
            self.sliding = SlideSearch(archive, keep, rng)
            if self.swapping and not self.swapping.table.complete:
                self.swapping = None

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
        proved = self.fairest(clock.part(PROVED_FAIREST_END if self.proposer else FAIREST_END))[1]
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
            stops = low + (high - low) * FRONTIER_STOPS[: len(FRONTIER_STOPS) * (low < high)]
            for index, target in enumerate(stops):
                self._explore(target, clock.part(1 / (len(stops) - index)), patience=2)
        return proved

    def _lower_beta(self, enough: float, clock: Clock) -> float:
        if self.settled:
            return self.archive.plans[-1].beta
        if self.archive.plans[-1].beta > enough * (1 + TIE) and not isinstance(self.proposer, Enumeration):
            share = 1 if enough == 1 else UNTIL_FAIR_ENOUGH  # once fair enough, the total is still to be lowered
            self._explore(1.0, clock.part(BEFORE_FAIREST_PROOF if self.proposer else share), enough=enough)
        if self.swapping and self.proposer:
            return self.swapping.prove_fairest(self.proposer, clock, enough)
        return 1.0

    def _lower_total(self, target: float, clock: Clock) -> float:
        best = self.archive.total_within(target)
        if self.settled or best <= self.least_total * (1 + TIE):
            return best
        if not isinstance(self.proposer, Enumeration):
            self._explore(target, clock.part(BEFORE_CHEAPEST_PROOF if self.proposer else 1))
        if self.swapping and self.proposer:
            return max(self.least_total, self.swapping.prove_cheapest(self.proposer, target, clock))
        return self.least_total

    def _explore(self, target: float, clock: Clock, patience: int = PATIENCE, enough: float = 0.0) -> None:
        if self.sliding:
            self.sliding.explore(target, clock.part(SLIDING if self.swapping else 1), patience, enough)
        if self.swapping:
            self.swapping.explore(target, clock, 2 * patience, enough)
