"""Run the searches of a line or a plane on an archive: they add better plans to it, and say what is proved."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from fairclust.base import Clock, beat, following
from fairclust.model import Instance
from fairclust.optimize.anywhere.in_plane import PlaneSearch
from fairclust.optimize.anywhere.nudging import nudged
from fairclust.optimize.anywhere.on_line import LineSearch, windows
from fairclust.optimize.anywhere.pool import Pool
from fairclust.optimize.anywhere.problem import Problem, full_positions
from fairclust.optimize.archive import Archive, Audited
from fairclust.optimize.fill import fill_up
from fairclust.optimize.proving import Proof
from fairclust.spaces import TIE, Points, distinct, without

LINE_AGENTS = 400  # with more, the time is better spent on finding plans
LINE_CENTERS = 30  # likewise
PLANE_AGENTS = 200
PLANE_CENTERS = 5
LINE_TOLERANCE = 1e-8  # relative: a plan this near to a bound is a best one
PLANE_TOLERANCE = 1e-5  # likewise
AIM = 0.4  # of the tolerance: plans that are fairer by less are not looked for
NEAR = 1.01  # once the best plan is within this factor of the bound, only so many more nodes are tried:
LAST_NODES = 10_000
LEARNED = 6  # plans of each batch whose coalitions are looked for
FIRST_CUTS = 100  # from plans at random
FIRST_REACH = 0.1  # of the mean distance: how far the first nudge may move a center
LAST_REACH = 1e-6  # and the last
MOST_NUDGES = 30
ROUND_DIGITS = 8  # of a line's length
POLISH_EVERY = 3000  # nodes, if a better plan has turned up


def can_prove_anywhere(instance: Instance, keep: np.ndarray, size: float) -> bool:
    if not instance.anywhere or len(instance.demand.weights) > max(LINE_AGENTS, PLANE_AGENTS):
        return False
    agents, centers = (LINE_AGENTS, LINE_CENTERS) if instance.space.is_line else (PLANE_AGENTS, PLANE_CENTERS)
    free = Problem.of(instance, keep, full_positions(instance, size)).free
    return len(instance.demand.weights) <= agents and free <= centers


class AnywhereProofs:
    """Of all plans that have the kept centers. The archive must hold one already."""

    def __init__(self, archive: Archive, keep: np.ndarray, rng: np.random.Generator) -> None:
        self.archive = archive
        self.keep = keep
        self.rng = rng
        instance = archive.instance
        assert isinstance(instance.space, Points)
        self.is_line = instance.space.is_line
        self.problem = Problem.of(instance, keep, full_positions(instance, archive.size))
        self.tolerance = LINE_TOLERANCE if self.is_line else PLANE_TOLERANCE
        self._target = 1.0

    def fairest(self, target: float, clock: Clock, on_progress: Callable[[Proof], None]) -> Proof:
        """Bound least β, unless a plan within the target turns up."""
        proof = Proof()
        self._target = target
        with clock.enforced():
            for bound in self._beta_bounds(target):
                proof = proof._replace(beta=min(bound, self._fairest.beta))
                on_progress(proof)
                if self._fairest.beta <= target * (1 + TIE) or clock.expired():
                    break
        return proof

    def cheapest(self, target: float, proof: Proof, clock: Clock, on_progress: Callable[[Proof], None]) -> Proof:
        """On a line, go on to the total of the plans that are within the target, or else as fair as the best."""
        best = self.archive.best(target)
        is_settled = best.beta <= target * (1 + TIE) or proof.settles(best.beta, self.tolerance)
        with clock.enforced():
            for bound in self._total_bounds(max(target, best.beta)):
                total = self.archive.best(target).total
                is_complete = is_settled and bound * (1 + self.tolerance) >= total
                proof = proof._replace(total=min(bound, total), is_complete=is_complete)
                on_progress(proof)
                if is_complete or clock.expired():
                    break
        return proof

    @property
    def _fairest(self) -> Audited:
        return self.archive.plans[-1]

    def _beta_bounds(self, target: float) -> Iterator[float]:
        if self._fairest.beta <= target * (1 + TIE):
            return
        if self.problem.free < 0:
            yield math.inf
        elif not self.problem.free:
            yield self.archive.add(self.problem.fixed).beta
        elif self.is_line:
            yield from self._on_line(self.problem, LineSearch(self.problem, self._windows(), self._fairest.beta))
        else:
            yield from self._in_plane(target)

    def _total_bounds(self, cap: float) -> Iterator[float]:
        if math.isinf(cap):
            problem = Problem.of(self.archive.instance, self.keep, self.keep)
            shares = np.zeros((0, len(problem.agents)))
        else:
            problem = self.problem
            shares = self._windows()
        if not problem.free:
            yield self.archive.add(problem.fixed).total
        else:
            search = LineSearch(problem, shares, self.archive.total_within(cap), min(cap, 1e100))
            yield from self._on_line(problem, search)

    def _windows(self) -> np.ndarray:
        """Those that could travel nothing at all are left out: they have a fixed center."""
        sites, counts = windows(self.problem, self.archive.size)
        totals = (self.problem.space.distances(sites, self.problem.agents) * counts).sum(axis=1)
        return counts[totals > 0] / totals[totals > 0, None]

    def _on_line(self, problem: Problem, search: LineSearch) -> Iterator[float]:
        yield search.bound
        while not search.is_done:
            before = search.best
            search.advance()
            if search.centers is not None and search.best < before:
                self._add(problem, _without_noise(search.centers, problem.agents))
                self._add(problem, search.centers)
            yield search.bound

    def _in_plane(self, target: float) -> Iterator[float]:
        problem = self.problem
        pool = Pool(problem, self.archive.size, self.rng)
        search = PlaneSearch(problem, pool.shares, self._cutoff)
        drawn = self.rng.integers(len(problem.agents), size=(FIRST_CUTS, problem.free))
        pool.learn(problem.costs(problem.agents[drawn]), search.last_used)
        last_node = math.inf
        polished = math.inf
        next_polish = 0
        while not search.is_done and search.nodes < last_node:
            if self._fairest.beta < polished and search.nodes >= next_polish:
                self._polish(pool, search)
                polished = self._cutoff
                next_polish = search.nodes + POLISH_EVERY
                yield search.bound
            if len(plans := search.advance()):
                self._learn(plans, pool, search)
            yield search.bound
            if search.bound * NEAR >= self._fairest.beta and search.bound > target * (1 + TIE):
                last_node = min(last_node, search.nodes + LAST_NODES)

    def _learn(self, plans: np.ndarray, pool: Pool, search: PlaneSearch) -> None:
        """New cuts from the plans that seem fairest and some others, and an audit of one that may be the best yet."""
        costs = self.problem.costs(plans)
        order = np.argsort((costs @ pool.shares.T).max(axis=1), kind="stable")
        rows = np.unique(np.r_[order[: LEARNED // 2], self.rng.choice(order, LEARNED // 2)])
        ratios = pool.learn(costs[rows], search.last_used)
        if ratios.min() < self._cutoff:
            self._audit(plans[rows[ratios.argmin()]], pool, search)

    def _polish(self, pool: Pool, search: PlaneSearch) -> None:
        """Nudge the best plan, by less after a try that failed, and by much less if even the cuts promised no gain."""
        problem = self.problem
        reach = FIRST_REACH
        for _ in range(MOST_NUDGES):
            best = self._fairest
            centers = without(best.centers, problem.fixed)
            if reach < LAST_REACH or not 1 + TIE < best.beta < math.inf or len(centers) != problem.free:
                return
            beat()
            costs = problem.costs(centers[None])
            pool.learn(costs, search.last_used)
            centers = nudged(problem, pool.shares, centers, reach * best.total / problem.weights.sum())
            costs = problem.costs(centers[None])
            predicted = (pool.shares @ costs[0]).max()
            if pool.learn(costs, search.last_used)[0] < best.beta:
                self._audit(centers, pool, search)
            if self._fairest.beta > best.beta / (1 + self.tolerance / 100):
                reach /= 2 if predicted < self._cutoff else 10

    def _audit(self, centers: np.ndarray, pool: Pool, search: PlaneSearch) -> None:
        if (site := self._add(self.problem, centers).site) is not None:
            pool.learn_at(site, self.problem.costs(centers[None])[0], search.last_used)
        search.cutoff = min(search.cutoff, self._cutoff)

    @property
    def _cutoff(self) -> float:
        """It stays above a target that is not yet met, or the search would end without saying if it can be."""
        best = self._fairest.beta
        return min(best, max(best / (1 + AIM * self.tolerance), self._target * (1 + 2 * TIE)))

    def _add(self, problem: Problem, centers: np.ndarray) -> Audited:
        with following(None):
            centers = fill_up(self.archive.instance, distinct(np.concatenate([problem.fixed, centers])))
        return self.archive.add(centers)


def _without_noise(centers: np.ndarray, agents: np.ndarray) -> np.ndarray:
    """A linear programme gives 2.4999999998 for 2.5, and a least β of 1.25 would then be shown as 1.251."""
    width = float(np.ptp(agents)) or 1.0
    return centers.round(ROUND_DIGITS - math.ceil(math.log10(width))) + 0.0
