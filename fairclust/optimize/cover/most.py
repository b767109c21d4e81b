"""The most people whom so many sites reach."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.branching import Branching
from fairclust.optimize.cover.programme import FINE_UNIT, Programme
from fairclust.optimize.cover.question import Question
from fairclust.optimize.cover.reach import Reach
from fairclust.optimize.cover.relaxing import relaxed
from fairclust.optimize.cover.walks import annealed, reweighted
from fairclust.optimize.least_total import swap_down
from fairclust.optimize.scoreboard import Scoreboard
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE

NODES = 20  # in a turn of branch and bound
NEARLY_EVERYONE = 0.01  # share of the people; with fewer missed, it is worth looking for a plan that misses none


class MostReached(Question):
    """Its value is the people missed. A plan may have fewer than `count` sites, where more would not help."""

    def __init__(
        self,
        table: SiteTable,
        whole: Reach,
        count: int,
        starts: Sequence[np.ndarray] = (),
        enough: float | None = None,
        reduced: Reach | None = None,
    ) -> None:
        super().__init__(table, whole, enough)
        self.count = count
        self.reduced = reduced or whole
        self.value = math.inf
        for plan in [*starts, self.reduced.sites[self.reduced.extended(np.arange(0), count)]]:
            self._offer(plan)
        self.bound = 0.0
        self._bound_by_all_sites()

    @property
    def goal(self) -> float:
        unit = self.whole.unit
        if self.enough is None:
            return min(self.value * (1 - TIE), self.value * (1 + 1e-12) - unit) if self.value else -1.0
        # Down to a multiple of the unit, with room for rounding
        return min(self.enough, self.enough * (1 + 1e-12) // unit * unit * (1 + 1e-12)) if unit else self.enough

    @property
    def least_missed(self) -> float:
        """The bound, as high as it can be put."""
        if self.enough is None and self.is_settled:
            return self.value
        return math.ceil(self.bound) if self.whole.unit and not (self.whole.weights % 1).any() else self.bound

    def reduce(self, clock: Clock) -> None:
        self.reduced = self.reduced.without_outdone_sites()
        self._bound_by_all_sites()

    def branch(self, clock: Clock) -> Iterator[None]:
        reduced = self.reduced
        goal = self.goal
        board = Scoreboard(table := reduced.as_table(self.table, self.count))
        board.score(swap_down(table, self._start_in(reduced), clock))
        if self.enough is not None:
            board.enough = self.enough
            board.only_enough = True
        tree = Branching(board)
        is_over = False
        while not is_over:
            is_over = tree.advance(NODES, clock)
            self._offer(reduced.sites[board.best.plan])
            if self.enough is None:
                self._raise_bound(board.best.total if is_over else tree.least_total * (1 - TIE), goal)
            elif is_over and board.best.total * (1 - 2 * TIE) > self.enough:  # it skips plans that tie with its best
                self._raise_bound(math.inf, goal)
            yield

    def walk(self, rng: np.random.Generator, clock: Clock) -> Iterator[None]:
        reduced = self.reduced
        for_everyone = None
        for plan in annealed(reduced, self._start_in(reduced), rng):
            self._offer(reduced.sites[plan])
            yield
            if not for_everyone and self._may_reach_everyone():
                for_everyone = self._walk_for_everyone(rng, clock)
            if for_everyone:
                next(for_everyone, None)
                yield

    def relax(self, clock: Clock) -> None:
        reduced = self.reduced
        goal = self.goal
        bound, if_open, opened = relaxed(reduced, self.count, goal, clock)
        self._raise_bound(bound, goal)
        if not self.is_settled:
            self._offer(reduced.sites[np.argsort(-opened, kind="stable")[: self.count]])
            self.reduced = reduced.of_sites(if_open <= goal)
            self.reduce(clock)

    def programme(self) -> Programme:
        # The solver cannot tell the goal from a plan that misses it narrowly, and would find that plan again.
        plans = [*self._tried, self.plan] if self.whole.unit < FINE_UNIT * self.value else self._tried
        too_many = self._missed_by(plans, self.goal)
        return Programme(self.reduced, self.count, self.goal, is_about_sites=False, too_many=too_many)

    def _raise_bound(self, bound: float, goal: float) -> None:
        self.bound = max(self.bound, min(bound, math.nextafter(goal, math.inf)))

    def _offer(self, plan: np.ndarray, wins_tie: bool = False) -> None:
        plan = np.unique(plan)
        missed = self.whole.missed(plan)
        if len(plan) <= self.count and (missed < self.value or (wins_tie and missed == self.value)):
            self.plan = plan
            self.value = missed

    def _bound_by_all_sites(self) -> None:
        if len(self.reduced.sites) <= self.count or not self.count:
            self._offer(self.reduced.sites)
            self._raise_bound(math.inf, self.goal)
        else:
            self._raise_bound(self.reduced.weights @ ~self.reduced.is_reachable * (1 - 1e-12), self.goal)

    def _start_in(self, part: Reach) -> np.ndarray:
        """A plan of exactly `count` of its sites that is like the best."""
        plan = part.extended(part.stand_ins(self.whole, self.plan), self.count)
        return np.r_[plan, np.delete(np.arange(len(part.sites)), plan)][: self.count]

    def _may_reach_everyone(self) -> bool:
        lost = self.reduced.weights @ ~self.reduced.is_reachable
        return self.bound <= lost and self.value - lost < NEARLY_EVERYONE * self.table.people

    def _walk_for_everyone(self, rng: np.random.Generator, clock: Clock) -> Iterator[None]:
        part = self.reduced.for_everyone(clock)
        for plan in reweighted(part, self._start_in(part), rng):
            self._offer(part.sites[plan])
            yield
