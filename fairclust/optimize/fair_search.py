"""The search behind `fairest`, `cheapest-fair` and the frontier: pick the methods, and share out the time."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.anywhere.proofs import AnywhereProofs
from fairclust.optimize.archive import Archive, Audited
from fairclust.optimize.cuts import Cuts
from fairclust.optimize.needs import Needs
from fairclust.optimize.proving import Proof, prove
from fairclust.optimize.scoreboard import Scoreboard, Scored
from fairclust.optimize.site_table import SiteTable
from fairclust.optimize.sliding import SlideSearch
from fairclust.optimize.swapping import Swaps
from fairclust.spaces import TIE, index_in, without

# With more sites and more plans than these, the time is better spent on finding plans.
PROVABLE_SITES = 200
PROVABLE_PLANS = 1e7
FRONTIER_STOPS = np.geomspace(0.04, 0.8, 6)  # shares of the way from the fairest β to the cheapest's: it bends early
PATIENCE = 5  # rounds without a gain, after which a search ends
DESCENTS_PER_ROUND = 10

# Shares of the time that is left
UNTIL_FAIR_ENOUGH = 0.6
EXACT_ON_LINE = 0.7  # if that search does not end, the rest goes to the methods that only find plans
BEFORE_A_BOUND = 0.3  # in a plane, where the search for a bound finds plans too
FAIREST_END = 0.5  # of a frontier's time, for its fairest plan
PROVED_FAIREST_END = 0.7  # where that plan can be proved


class FairSearch:
    """Improves an archive that already holds a plan, on a table of sites or by sliding centers.

    The table is that of the `needs`. If it holds every plan and every agent, `rivals` has the distances from the sites
    that coalitions may move to. `on_progress` is told of the target, and of what is proved so far.
    `widen` brings in the other algorithms' plans and sliding. A line that is solved exactly has no need of them.
    """

    def __init__(
        self,
        archive: Archive,
        needs: Needs | None,
        rivals: np.ndarray | None,
        rng: np.random.Generator,
        on_progress: Callable[[float, Proof], None],
    ) -> None:
        self.archive = archive
        self.needs = needs
        self.rng = rng
        self.on_progress = on_progress
        self.sliding: SlideSearch | None = None
        self.anywhere: AnywhereProofs | None = None
        self.widen: Callable[[], None] = lambda: None
        self.has_proved_ends = False  # of the frontier
        self.least_total = 0.0  # no plan's is below it
        self.is_only_plan = False
        self.is_whole = rivals is not None
        self.can_prove = False
        self.cuts = None
        if needs is not None:
            table = needs.table
            sites = len(needs.table.sites)
            self.can_prove = self.is_whole and (
                sites <= PROVABLE_SITES or math.comb(sites, table.free) <= PROVABLE_PLANS
            )
            if archive.size <= archive.instance.n:
                self.cuts = Cuts(table.distances if rivals is None else rivals, table.weights, archive.size)

    @property
    def tolerance(self) -> float:
        """Relative, to which a plan that it proves to be a best one is so."""
        return self.anywhere.tolerance if self.anywhere else TIE

    def add(self, centers: np.ndarray) -> Audited:
        """On a whole table the audit is quicker, and leaves its cuts."""
        if not (self.is_whole and self.cuts):
            return self.archive.add(centers)
        instance = self.archive.instance
        costs = instance.space.nearest(centers, instance.demand.positions)[1]
        return self.archive.admit(
            Audited(centers, float(costs @ instance.demand.weights), self.cuts.least_beta(costs), None)
        )

    def best_within(self, target: float, clock: Clock) -> Proof:
        """Search for the cheapest plan with least β at most `target`, or failing that for the fairest."""
        if self.is_only_plan:
            return Proof(self.archive.plans[0].beta, self.archive.plans[0].total, True)
        if self._is_cheapest(target):
            return Proof(1.0, self.archive.best(target).total, True)
        if self.can_prove:
            proof = prove(self._board(target), self.rng, clock, partial(self.on_progress, target))
            return proof._replace(total=max(proof.total, self.least_total))
        proof = self._reach(target, clock)
        if proof.is_complete or self.archive.total_within(target) == math.inf:
            return proof
        if not self._is_cheapest(target):
            self._explore(target, clock)
        return Proof(1.0, max(proof.total, self.least_total), self._is_cheapest(target))

    def _reach(self, target: float, clock: Clock) -> Proof:
        """Without a whole table: find a plan within the target, or bound least β. A line goes on to the total."""
        proof = Proof()
        on_progress = partial(self.on_progress, target)
        if self.anywhere and self.anywhere.is_line:
            proof = self.anywhere.fairest(target, part := clock.part(EXACT_ON_LINE), on_progress)
            if not part.expired():
                proof = self.anywhere.cheapest(target, proof, part, on_progress)
            if proof.is_complete:
                return proof
            self.widen()
        in_plane = self.anywhere if self.anywhere and not self.anywhere.is_line else None
        if self.archive.total_within(target) == math.inf:
            share = 1 if target == 1 else UNTIL_FAIR_ENOUGH
            if in_plane:
                share = BEFORE_A_BOUND
            self._explore(1.0, clock.part(share), enough=target)
        return in_plane.fairest(target, clock, on_progress) if in_plane else proof

    def least_beta(self, clock: Clock) -> Proof:
        """Search for a fairest plan, whatever its total."""
        archive = self.archive
        on_progress = partial(self.on_progress, 1.0)
        if self.is_only_plan or archive.plans[-1].beta <= 1 + TIE:
            return Proof(archive.plans[-1].beta)
        if self.can_prove:
            board = self._board(1.0)
            return prove(
                board, self.rng, clock, on_progress, is_enough=lambda proof: proof.settles(archive.plans[-1].beta)
            )
        if not (self.anywhere and self.anywhere.is_line):
            self._explore(1.0, clock.part(BEFORE_A_BOUND if self.anywhere else 1), patience=2, enough=1.0)
        return self.anywhere.fairest(1.0, clock, on_progress) if self.anywhere else Proof()

    def frontier(self, clock: Clock) -> bool:
        """Fill the archive from the cheapest plan to the fairest. True if it is proved to miss none."""
        archive = self.archive
        target = math.inf
        if self.anywhere and not self.anywhere.is_line:
            self.anywhere = None  # a frontier has no place for a bound
        proved = self.best_within(1.0, clock.part(PROVED_FAIREST_END if self.can_prove else FAIREST_END)).is_complete
        if self.anywhere:  # between its ends, a line's frontier has endless plans
            self.has_proved_ends = self.best_within(math.inf, clock.part(0.5)).is_complete and proved
            proved = self.has_proved_ends and len(archive.plans) == 1
        while not self.anywhere and proved and target >= archive.plans[-1].beta:
            proved = self.best_within(target, clock.part(0.7)).is_complete
            target = min(archive.best(target).beta * (1 - 1e-9), 1e100)
        if not proved:
            low = archive.plans[-1].beta
            high = min(archive.plans[0].beta, 4 * low)
            stops = low + (high - low) * FRONTIER_STOPS[: len(FRONTIER_STOPS) if low < high else 0]
            for index, target in enumerate(stops):
                part = clock.part(1 / (len(stops) - index))
                if self.anywhere and self.has_proved_ends:
                    self.anywhere.cheapest(target, Proof(), part, partial(self.on_progress, target))
                else:
                    self._explore(target, part, patience=2)
        return proved

    def _is_cheapest(self, target: float) -> bool:
        return self.archive.total_within(target) <= self.least_total * (1 + TIE)

    def _explore(self, target: float, clock: Clock, patience: int = PATIENCE, enough: float = 0.0) -> None:
        """Ends after `patience` rounds without a gain, or once least β is down to `enough`."""
        with clock.enforced():
            if self.sliding:
                self.sliding.explore(target, clock, patience, enough, partial(self.on_progress, target, Proof()))
            if self.needs is not None:
                swaps = Swaps(self._board(target), self.rng)
                while swaps.idle < DESCENTS_PER_ROUND * patience and self.archive.plans[-1].beta > enough * (1 + TIE):
                    if clock.expired():
                        break
                    self.on_progress(target, Proof())
                    swaps.advance(clock)

    def _board(self, target: float) -> Scoreboard:
        assert self.needs is not None
        table = self.needs.table

        def on_progress(best: Scored) -> None:
            if self.is_whole:
                self.archive.admit(Audited(table.centers(best.plan), best.total, best.beta, None))
            else:
                self.archive.add(table.centers(best.plan))

        board = Scoreboard(table, self.needs, self.cuts, target, on_progress)
        best = self.archive.best(target)
        plan = np.sort(self._plan_near(table, best.centers))
        if self.is_whole and not len(without(table.centers(plan), best.centers)):
            board.best = Scored(plan, 0.0, best.beta, best.total)
        else:
            board.score(plan)
        return board

    def _plan_near(self, table: SiteTable, centers: np.ndarray) -> np.ndarray:
        """The table's sites that stand in for these centers."""
        space = self.archive.instance.space
        centers = centers[len(table.keep) :]
        rows = index_in(centers, table.sites)
        if (rows < 0).any() and space.is_metric and len(table.sites):
            rows = space.distances(centers, table.sites).argmin(axis=1)
        order = dict.fromkeys([*rows[rows >= 0].tolist(), *range(0 if table.at_most else len(table.sites))])
        return np.array(list(order)[: table.free], dtype=np.intp)
