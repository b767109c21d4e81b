"""The fairest plan on a line, or the cheapest under a cap on β: branch and bound over an interval for each center."""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from fairclust.auditor.sites import People
from fairclust.base import beat
from fairclust.optimize.anywhere.chain import Chain
from fairclust.optimize.anywhere.line_programme import UNSETTLED, LineProgramme, Solved
from fairclust.optimize.anywhere.problem import Problem
from fairclust.optimize.anywhere.runs import centers_of_longest_runs
from fairclust.spaces import TIE

BETA_GAP = TIE / 2  # plans that are better by less are not looked for
TOTAL_GAP = 5e-9  # wider, since a tie in β may be worth many ties in the total
SHRUNK = 0.6  # of its width: narrowing goes on while it brings some interval below this
PASSES = 4  # of narrowing, before a linear programme is tried
FEW_UNSETTLED = 2  # agents of one center; with more, halving its interval settles them sooner than naming their centers


def windows(problem: Problem, size: float) -> tuple[np.ndarray, np.ndarray]:
    """The sites and counts (windows, agents) of the runs of `size` neighbours that start or end with a whole agent.

    Under any plan one of them is a strongest coalition: a ratio is highest at an end of the way between two of them.
    """
    order = np.argsort(problem.agents[:, 0])
    people = People.of(problem.agents, problem.weights, problem.weights)
    runs = []
    for direction in (order, order[::-1]):
        for start in range(len(order)):
            run = np.zeros(len(order))
            run[direction[start:]] = people.first_people(direction[start:], size)
            if run.sum() < size * (1 - 2 * people.rounding):
                break
            runs.append(run)
    counts = np.array(list({run.tobytes(): run for run in runs}.values())).reshape(-1, len(order))
    medians = (np.cumsum(counts[:, order], axis=1) >= size / 2).argmax(axis=1)
    return problem.agents[order[medians]], counts


class _Node(NamedTuple):
    bound: float
    lo: np.ndarray
    hi: np.ndarray
    served_by: np.ndarray
    is_narrow: bool = False


class LineSearch:
    """Looks for a plan whose value is below `best`: its highest ratio, or with a `cap` on that, its total."""

    def __init__(self, problem: Problem, shares: np.ndarray, best: float, cap: float | None = None) -> None:
        self.chain = Chain(problem, shares)
        self.best = best
        self.cap = cap
        self.centers: np.ndarray | None = None  # the free ones of the best plan, once it has found one
        self._given_up = math.inf  # the least bound of the branches that floats cannot settle
        self._waiting: list[tuple[float, int, _Node]] = []
        self._order = count(0, -1)  # among equal bounds the newest goes first, which leads to a plan
        self._steps = 0
        along = self.chain.along
        lo, hi = np.full(problem.free, along[0]), np.full(problem.free, along[-1])
        self._push(_Node(1.0 if cap is None else 0.0, lo, hi, np.full(len(along), UNSETTLED)))

    @property
    def bound(self) -> float:
        return min(self._cutoff, self._given_up, self._waiting[0][0] if self._waiting else math.inf)

    @property
    def is_done(self) -> bool:
        return not self._waiting or self._waiting[0][0] >= self._cutoff

    @property
    def _cutoff(self) -> float:
        return self.best / (1 + (BETA_GAP if self.cap is None else TOTAL_GAP))

    def advance(self) -> None:
        """A node leaves the heap only after its work, so that the bound holds if that is broken off."""
        node = self._waiting[0][2]
        self._steps = self._steps + 1
        is_due = self._steps.bit_count() == 1  # ever more seldom, as counting costs several steps
        if is_due and self.cap is None and self.best < math.inf and self._count(len(node.lo)):
            return
        children = self._children(node)
        heapq.heappop(self._waiting)
        for child in children:
            self._push(child)

    def _count(self, free: int) -> bool:
        """Whether counting runs ends the search, or finds a better plan."""
        before = self.best
        centers = centers_of_longest_runs(self.chain, self._cutoff)
        if len(centers) > free:
            self._waiting = []
            self._given_up = math.inf
        else:
            self._offer(np.array(centers))
        return not self._waiting or self.best < before

    def _push(self, node: _Node) -> None:
        heapq.heappush(self._waiting, (node.bound, next(self._order), node))

    def _children(self, node: _Node) -> list[_Node]:
        if not node.is_narrow:
            narrowed = self._narrow(node)
            if narrowed is None:
                return []
            node = narrowed
        programme = LineProgramme(self.chain, node.lo, node.hi, node.served_by)
        solved = self._solve(programme, node.bound)
        if solved:
            node = node._replace(bound=max(node.bound, solved.bound))
            if node.bound < self._cutoff:
                self._offer(solved.centers)
            if node.bound < self._cutoff:
                self._polish(node, solved.centers)
        if node.bound >= self._cutoff:
            return []
        return self._branch(node, programme, solved) if node.is_narrow else [node]

    def _narrow(self, node: _Node) -> _Node | None:
        for _ in range(PASSES):
            if self.cap is None:
                narrowed = self.chain.by_beta(node.lo, node.hi, self._cutoff)
            else:
                narrowed = self.chain.by_total(node.lo, node.hi, self.cap * (1 + TIE), self._cutoff)
            if narrowed is None:
                return None
            before = self.best
            self._offer(narrowed.centers)
            has_shrunk = (narrowed.hi - narrowed.lo < SHRUNK * (node.hi - node.lo)).any()
            node = _Node(max(node.bound, narrowed.bound), narrowed.lo, narrowed.hi, node.served_by)
            if not has_shrunk and self.best == before:
                return node._replace(is_narrow=True)
        return node

    def _solve(self, programme: LineProgramme, bound: float) -> Solved | None:
        beat()
        if self.cap is None:
            return programme.fairest(bound)
        cap = self.cap * (1 + TIE)
        if solved := programme.cheapest(self.cap, cap):
            return solved
        # That no plan is within the cap takes a bound of its own.
        fairest = programme.fairest(self.cap)
        if fairest and fairest.bound > cap:
            return fairest._replace(bound=math.inf)
        return programme.cheapest(cap / (1 + TIE / 10), cap)

    def _polish(self, node: _Node, centers: np.ndarray) -> None:
        """Offer the best plan under which everyone keeps their center."""
        distances = np.vstack([np.abs(centers[:, None] - self.chain.along), self.chain.base])
        programme = LineProgramme(self.chain, node.lo, node.hi, distances.argmin(axis=0))
        solved = programme.fairest(node.bound) if self.cap is None else programme.cheapest(self.cap, self.cap)
        if solved:
            self._offer(solved.centers)

    def _costs(self, centers: np.ndarray) -> np.ndarray:
        return np.minimum(np.abs(centers[:, None] - self.chain.along).min(axis=0), self.chain.base)

    def _offer(self, centers: np.ndarray) -> None:
        costs = self._costs(centers)
        value = float((self.chain.shares @ costs).max(initial=1))
        if self.cap is not None:
            value = float(self.chain.weights @ costs) if value <= self.cap * (1 + 0.95 * TIE) else math.inf
        if value < self.best:
            self.best = value
            self.centers = centers[:, None]

    def _branch(self, node: _Node, programme: LineProgramme, solved: Solved | None) -> list[_Node]:
        """On the agent whom the programme undercharges most where it matters."""
        is_unsettled = programme.may_serve.sum(axis=0) > 1
        errors = (programme.most - programme.least) * self.chain.shares.max(axis=0, initial=0)
        if solved:
            costs = self._costs(solved.centers)
            ratios = self.chain.shares @ costs
            prices = solved.prices / (solved.value or 1)
            if ratios.max(initial=0) > (self.cap or solved.value) * (1 + BETA_GAP):
                prices = prices + self.chain.shares[ratios.argmax()] / ratios.max()
            shortfalls = prices * (costs - solved.costs) * is_unsettled
            if shortfalls.max() > TIE / 100:
                errors = shortfalls
            elif solved.value <= node.bound * (1 + TOTAL_GAP) or not is_unsettled.any():
                self._given_up = min(self._given_up, node.bound)
                return []
        agent = errors.argmax()
        servers = np.flatnonzero(programme.may_serve[:, agent])
        free = servers[servers < len(node.lo)]
        crowds = (programme.may_serve[free] & is_unsettled).sum(axis=1)
        if len(servers) > 1 and crowds.max() <= FEW_UNSETTLED:
            is_agent = np.arange(len(errors)) == agent
            return [node._replace(served_by=np.where(is_agent, server, node.served_by)) for server in servers]
        return self._halves(node, free[(node.hi - node.lo)[free].argmax()] if len(free) else 0)

    def _halves(self, node: _Node, center: int) -> list[_Node]:
        lo, hi = node.lo.copy(), node.hi.copy()
        lo[center] = hi[center] = middle = (lo[center] + hi[center]) / 2
        if not node.lo[center] < middle < node.hi[center]:
            self._given_up = min(self._given_up, node.bound)
            return []
        return [node._replace(hi=hi, is_narrow=False), node._replace(lo=lo, is_narrow=False)]
