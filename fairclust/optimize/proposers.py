"""Choose the plan that looks best in the light of the coalitions found so far.

A coalition S at site y is a cut: a plan with least β at most b has Σ_S cost ≤ b · Σ_S d(i, y). A proposer
knows some cuts, so it can only flatter a plan. When it finds none that beats the best, that is a proof.
"""

import itertools
import math
from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import LinearConstraint
from scipy.sparse import csr_array

from fairclust.base import Clock
from fairclust.optimize.highs import GAP, solve_program
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE

MOST_PLANS = 200_000  # to list; with more, the program is quicker
MOST_ENUMERATED = 1_000_000_000  # plans × centers × agents
MOST_LEVELS = 50_000  # variables of the program; HiGHS overruns its time limit on larger ones
CELLS_PER_LEVEL = 20  # ties shrink a table by no more, so a larger one is not worth setting up
PRICED_CELLS = 50_000  # plans × agents at once, which stay in the cache


class Cut(NamedTuple):
    agents: np.ndarray
    counts: np.ndarray
    total: float  # at the coalition's site


class Proposal(NamedTuple):
    plan: np.ndarray | None  # None: no untried plan meets the demands, or time ran out
    bound: float  # on the objective of every untried plan that meets them; infinite if there is none


class Proposer(ABC):
    """`cuts` and `tried` belong to the caller, who adds to them. A tried plan is not proposed again."""

    def __init__(self, table: SiteTable, cuts: list[Cut], tried: set[tuple[int, ...]]) -> None:
        self.table, self.cuts, self.tried = table, cuts, tried

    @abstractmethod
    def fairer(self, beta: float, clock: Clock) -> Proposal:
        """The plan whose least β looks lowest, if below `beta`."""

    @abstractmethod
    def cheaper(self, total: float, beta: float, clock: Clock) -> Proposal:
        """The cheapest plan that looks to have least β at most `beta`, if below `total`."""


def proposer_for(table: SiteTable, cuts: list[Cut], tried: set[tuple[int, ...]]) -> Proposer | None:
    """A proposer over all plans, or None if there are too many for either kind."""
    sites, agents = table.distances.shape
    count = math.comb(sites, table.free)
    if count <= MOST_PLANS and count * table.free * agents <= MOST_ENUMERATED:
        plans = np.array(list(itertools.combinations(range(sites), table.free)), dtype=np.intp)
        return Enumeration(table, cuts, tried, plans)
    if table.distances.size <= CELLS_PER_LEVEL * MOST_LEVELS:
        program = Program(table, cuts, tried)
        return program if program.levels <= MOST_LEVELS else None
    return None


class Enumeration(Proposer):
    """Over `plans`, of shape (plans, free) and each sorted. A cut is only applied to the plans still in question."""

    def __init__(self, table: SiteTable, cuts: list[Cut], tried: set[tuple[int, ...]], plans: np.ndarray) -> None:
        super().__init__(table, cuts, tried)
        self.plans = plans
        self._ratios = np.ones(len(plans))
        self._cuts_applied = np.zeros(len(plans), dtype=np.intp)
        self._totals = np.full(len(plans), np.nan)
        self._untried = np.ones(len(plans), dtype=bool)

    def fairer(self, beta: float, clock: Clock) -> Proposal:
        live = self._within(np.flatnonzero(self._untried), min(beta / (1 + TIE), 1e300), clock)
        return Proposal(None, 1.0) if live is None else self._least(live, self._ratios)

    def cheaper(self, total: float, beta: float, clock: Clock) -> Proposal:
        total /= 1 + TIE
        live = self._within(np.flatnonzero(self._untried & ~(self._totals >= total)), beta * (1 + TIE), clock)
        if live is None:
            return Proposal(None, 0.0)
        unknown = live[np.isnan(self._totals[live])]
        self._totals[unknown] = self._sums(unknown, np.arange(len(self.table.weights)), self.table.weights)
        return self._least(live[self._totals[live] < total], self._totals)

    def _within(self, live: np.ndarray, beta: float, clock: Clock) -> np.ndarray | None:
        live = live[self._ratios[live] <= beta]
        for index in reversed(range(self._cuts_applied[live].min(initial=len(self.cuts)), len(self.cuts))):
            if clock.expired():
                return None
            cut, behind = self.cuts[index], live[self._cuts_applied[live] <= index]
            now = self._sums(behind, cut.agents, cut.counts)
            ratios = now / cut.total if cut.total else np.where(now > 0, np.inf, 1)
            self._ratios[behind] = np.maximum(self._ratios[behind], ratios)
            if not len(live := live[self._ratios[live] <= beta]):
                break
        self._cuts_applied[live] = len(self.cuts)
        return live

    def _least(self, live: np.ndarray, values: np.ndarray) -> Proposal:
        for index in live[np.argsort(values[live], kind="stable")]:
            if tuple(self.plans[index].tolist()) not in self.tried:
                return Proposal(self.plans[index], float(values[index]))
            self._untried[index] = False
        return Proposal(None, math.inf)

    def _sums(self, which: np.ndarray, agents: np.ndarray, counts: np.ndarray) -> np.ndarray:
        columns, sums = self.table.distances.take(agents, axis=1), np.empty(len(which))
        step = max(1, PRICED_CELLS // len(agents))
        for start in range(0, len(which), step):
            plans = self.plans[which[start : start + step]]
            costs = np.tile(self.table.base[agents], (len(plans), 1))
            for sites in plans.T:
                np.minimum(costs, columns[sites], out=costs)
            sums[start : start + step] = costs @ counts
        return sums


class Program(Proposer):
    """A mixed-integer program in Elloumi's radius form, which is small where distances tie.

    Its variables, in order: one for each site (is it open?); one for each agent and distinct distance
    (is nothing open this near?); one for each agent (its cost, from 0 at `floor` to 1 at `floor + room`);
    and β.
    """

    def __init__(self, table: SiteTable, cuts: list[Cut], tried: set[tuple[int, ...]]) -> None:
        super().__init__(table, cuts, tried)
        sites, agents = table.distances.shape
        order = np.argsort(table.distances.T, axis=1)  # (agents, sites), as `ranked` and `rises` are
        ranked = np.take_along_axis(table.distances.T, order, axis=1)
        # Some open site is always among the nearest (sites − free + 1).
        ranked = np.minimum(ranked, np.minimum(table.base, ranked[:, sites - table.free])[:, None])
        self.floor, self.room = ranked[:, 0], ranked[:, -1] - ranked[:, 0]
        rises = np.diff(ranked, axis=1, append=ranked[:, -1:])
        agent, rank = np.nonzero(rises)
        self.levels = len(agent)
        levels, everyone = np.arange(self.levels), np.arange(agents)
        self._first_cost = sites + self.levels
        self._width = self._first_cost + agents + 1
        self._steps = self._matrix(agents, (agent, sites + levels, rises[agent, rank]))

        # beyond[level] + (open sites at this level) ≥ beyond[the level before], which is 1 for the first
        counted = ranked < ranked[:, -1:]
        level_of = (np.cumsum(rises > 0).reshape(rises.shape) - (rises > 0))[counted]
        first = np.diff(agent, prepend=-1) > 0
        chain = (
            (levels, sites + levels, 1),
            (level_of, order[counted], 1),
            (levels[~first], sites + levels[~first] - 1, -1),
        )
        costs = (
            (everyone, self._first_cost + everyone, 1),
            (agent, sites + levels, -rises[agent, rank] / self.room[agent]),
        )
        self._structure = [
            LinearConstraint(np.arange(self._width) < sites, table.free, table.free),
            LinearConstraint(self._matrix(self.levels + 1, *chain), lb=np.append(first, 0)),
            LinearConstraint(self._matrix(agents, *costs), lb=0),
        ]
        self._excluded: list[np.ndarray] = []

    def fairer(self, beta: float, clock: Clock) -> Proposal:
        objective = np.zeros(self._width)
        objective[-1] = 1
        plan, bound = self._solve(objective, beta * (1 - GAP), self._cut_rows(beta * (1 - GAP)), math.inf, clock)
        return Proposal(plan, max(bound, 1.0))

    def cheaper(self, total: float, beta: float, clock: Clock) -> Proposal:
        weights = self.table.weights
        fixed, objective = float(weights @ self.floor), weights @ self._steps
        if total <= fixed * (1 + TIE):
            return Proposal(None, math.inf)
        unit = (min(total, fixed + objective.sum()) or 1) / 1e6  # HiGHS stops at an absolute gap of 10⁻⁶
        cuts = self._cut_rows(beta * (1 + TIE)) if beta < math.inf else []
        cutoff = (total * (1 - GAP / 1000) - fixed) / unit
        plan, bound = self._solve(np.minimum(objective / unit, 2e6), beta * (1 + TIE), cuts, cutoff, clock)
        return Proposal(plan, fixed + max(bound, 0) * unit)

    def _matrix(self, height: int, *entries: tuple[Any, Any, Any]) -> csr_array:
        rows, columns, values = np.hstack([np.broadcast_arrays(*entry) for entry in entries])
        return csr_array((values.astype(float), (rows.astype(int), columns.astype(int))), (height, self._width))

    def _cut_rows(self, beta: float) -> list[LinearConstraint]:
        """Capping a coefficient only weakens its cut, and spares HiGHS numbers that it cannot handle."""
        entries: list[tuple[Any, Any, Any]] = []
        limits = []
        for row, cut in enumerate(self.cuts):
            shares = cut.counts / (cut.total or 1e-150)
            entries.append((row, self._first_cost + cut.agents, np.minimum(shares * self.room[cut.agents], 1e6)))
            entries.append(([row], self._width - 1, -float(cut.total > 0)))
            limits.append(-min(shares @ self.floor[cut.agents], 1e6))
        for helpers in sorted({self._helpers(cut, beta) for cut in self.cuts} - {()}):
            entries.append((len(limits), helpers, -1))
            limits.append(-1)
        return [LinearConstraint(self._matrix(len(limits), *entries), ub=limits)] if limits else []

    def _helpers(self, cut: Cut, beta: float) -> tuple[int, ...]:
        """Sites of which one must open, since all the others together leave the cut broken; none if unknown.

        The cut implies this, but HiGHS's relaxation would not see it.
        """
        costs = np.minimum(self.table.distances[:, cut.agents], self.table.base[cut.agents])
        order = np.argsort(-(costs @ cut.counts))
        broken = np.minimum.accumulate(costs[order]) @ cut.counts > (beta * cut.total if cut.total else 0)
        return tuple(sorted(order[~broken].tolist())) if broken.any() else ()

    def _solve(
        self, objective: np.ndarray, beta: float, cuts: list[LinearConstraint], cutoff: float, clock: Clock
    ) -> Proposal:
        sites = len(self.table.sites)
        upper = np.append(np.ones(self._width - 1), beta)
        while True:
            exclusions = [
                LinearConstraint(np.bincount(plan, minlength=self._width), ub=len(plan) - 1) for plan in self._excluded
            ]
            answer = solve_program(objective, self._structure + cuts + exclusions, sites, upper, clock)
            if answer.bound >= cutoff:
                return Proposal(None, math.inf)
            if answer.values is None:
                return Proposal(None, answer.bound)
            plan = np.flatnonzero(answer.values[:sites] > 0.5)
            if tuple(plan.tolist()) not in self.tried:
                return Proposal(plan, answer.bound)
            self._excluded.append(plan)  # it slipped through its own cuts, within HiGHS's tolerance
