"""Fair plans on a finite list of sites: propose a plan, audit it, learn its coalitions, and repeat."""

from typing import NamedTuple

import numpy as np

from fairclust.auditor import best_coalitions
from fairclust.auditor.sites import People
from fairclust.base import Clock
from fairclust.optimize.archive import Archive, standing
from fairclust.optimize.proposers import Cut, Enumeration, Proposer
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE, index_in

CUTS_PER_PLAN = 8  # of its blocking sites, the strongest; further ones mostly repeat them
MOST_NEIGHBOURS = 6000  # swaps that are priced in one step


class Scored(NamedTuple):
    """A plan as the table sees it, which is only an estimate if the table is a sample."""

    plan: np.ndarray
    total: float
    beta: float
    worst_site: int


class SwapSearch:
    def __init__(self, table: SiteTable, archive: Archive, rng: np.random.Generator) -> None:
        self.table, self.archive, self.rng = table, archive, rng
        self.cuts: list[Cut] = []
        self.tried: set[tuple[int, ...]] = set()
        self._known_cuts: set[tuple[bytes, bytes, float]] = set()

    def score(self, plan: np.ndarray) -> Scored:
        """Audit a plan on the table and learn from it. With a complete table the archive hears of it too."""
        table, plan = self.table, np.sort(plan)
        self.tried.add(tuple(plan.tolist()))
        people, size = People.of(table.agents, table.weights, table.costs(plan)), self.archive.size
        beta, worst = 1.0, int(self.rng.integers(len(table.sites)))
        if size <= self.archive.instance.n:
            sites = np.flatnonzero(people.top_total(people.costs - table.distances * (1 + TIE), size) > 0)
            found = best_coalitions(people, table.distances[sites], size)
            for rank, row in enumerate(np.argsort(-found.ratios, kind="stable")[:CUTS_PER_PLAN]):
                if not rank:
                    beta, worst = float(found.ratios[row]), int(sites[row])
                self._learn(found.agents[row], found.taken[row], float(found.totals[row]))
        scored = Scored(plan, table.total(plan), beta, worst)
        if table.complete and not self.archive.beats(scored.total, scored.beta):
            self.archive.add(table.centers(plan))
        return scored

    def explore(self, target: float, clock: Clock, patience: int, enough: float) -> None:
        """Iterated swap search from the archive's best plan.

        Ends after `patience` restarts without a gain, or once least β is down to `enough`.
        """
        table = self.table
        best = current = self.score(self._plan_near(self.archive.best(target).centers))
        idle = 0
        while idle < patience and self.archive.plans[-1].beta > enough and not clock.expired():
            clock.report(self.archive.summary(target))
            current = self._swap_down(current, target, clock)
            idle += 1
            if standing(current.total, current.beta, target) < standing(best.total, best.beta, target):
                best, idle = current, 0
                self.archive.add(table.centers(best.plan))
            kicked = best.plan.copy()
            unused = np.setdiff1d(np.arange(len(table.sites)), kicked)
            arrivals = self.rng.choice(unused, min(2, len(unused), len(kicked)), replace=False)
            if best.worst_site in np.setdiff1d(unused, arrivals):
                arrivals[0] = best.worst_site
            kicked[self.rng.choice(len(kicked), len(arrivals), replace=False)] = arrivals
            current = self.score(kicked)

    def prove_fairest(self, proposer: Proposer, clock: Clock, enough: float = 1.0) -> float:
        """Search until least β is at most `enough` or cannot be lowered. Returns a lower bound on it."""
        bound = 1.0
        while (best := self.archive.plans[-1].beta) > enough * (1 + TIE):
            clock.report(f"Proving. {self.archive.summary(1)}")
            plan, least = proposer.fairer(best, clock)
            bound = max(bound, min(least, best))
            if plan is None:
                break
            self.score(plan)
        return min(bound, self.archive.plans[-1].beta)

    def prove_cheapest(self, proposer: Proposer, target: float, clock: Clock) -> float:
        """A lower bound on the total of plans with least β at most `target`; infinite if there is none."""
        bound = 0.0
        while True:
            clock.report(f"Proving. {self.archive.summary(target)}")
            best = self.archive.total_within(target)
            plan, least = proposer.cheaper(best, target, clock)
            bound = max(bound, min(least, best))
            if plan is None:
                return min(bound, best)
            self.score(plan)
            if bound * (1 + 1e-8) >= (best := self.archive.total_within(target)):
                return best

    def _swap_down(self, current: Scored, target: float, clock: Clock) -> Scored:
        while True:
            swaps = Enumeration(self.table, self.cuts, self.tried, self._neighbours(current.plan))
            bar = standing(current.total, current.beta, target)
            while True:
                plan = swaps.fairer(current.beta, clock).plan if current.beta > target * (1 + TIE) else None
                if plan is None:
                    plan = swaps.cheaper(current.total, bar[0], clock).plan
                if plan is None or clock.expired():
                    return current
                trial = self.score(plan)
                if standing(trial.total, trial.beta, target) < bar:
                    current = trial
                    break

    def _neighbours(self, plan: np.ndarray) -> np.ndarray:
        unused = np.setdiff1d(np.arange(len(self.table.sites)), plan)
        count = len(plan) * len(unused)
        leaving, entering = np.divmod(self.rng.permutation(count)[:MOST_NEIGHBOURS], len(unused))
        plans = np.tile(plan, (len(leaving), 1))
        plans[np.arange(len(plans)), leaving] = unused[entering]
        return np.sort(plans, axis=1)

    def _plan_near(self, centers: np.ndarray) -> np.ndarray:
        """The table's sites that stand in for these centers."""
        table, space = self.table, self.archive.instance.space
        centers = centers[len(table.keep) :]
        rows = index_in(centers, table.sites)
        if (rows < 0).any() and space.is_metric:
            rows = space.distances(centers, table.sites).argmin(axis=1)
        order = dict.fromkeys([*rows[rows >= 0].tolist(), *range(len(table.sites))])
        return np.array(list(order)[: table.free], dtype=np.intp)

    def _learn(self, agents: np.ndarray, counts: np.ndarray, total: float) -> None:
        order = np.argsort(agents)
        order = order[counts[order] > 0]
        key = agents[order].tobytes(), counts[order].tobytes(), total
        if key not in self._known_cuts:
            self._known_cuts.add(key)
            self.cuts.append(Cut(agents[order], counts[order], total))
