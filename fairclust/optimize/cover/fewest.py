"""The fewest sites that reach everyone, or all but so many."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.cover.most import MostReached
from fairclust.optimize.cover.programme import Programme
from fairclust.optimize.cover.question import Question
from fairclust.optimize.cover.reach import Reach
from fairclust.optimize.cover.relaxing import relaxed
from fairclust.optimize.cover.walks import annealed, reweighted
from fairclust.optimize.site_table import SiteTable


class Fewest(Question):
    """Its value is the number of sites. All of them together must miss no more than `spare` people."""

    def __init__(
        self,
        table: SiteTable,
        whole: Reach,
        spare: float,
        starts: Sequence[np.ndarray] = (),
        enough: int | None = None,
    ) -> None:
        super().__init__(table, whole, enough)
        self.spare = spare
        self.is_for_everyone = bool((whole.weights > spare).all())
        self.plan = whole.sites
        self.value = len(whole.sites)
        for plan in [*starts, np.arange(0)]:
            self._offer(whole.extended(plan, math.inf, spare))
        self.bound = min(self.value, 1)

    @property
    def goal(self) -> int:
        return int(self.value - 1 if self.enough is None else self.enough)

    def reduce(self, clock: Clock) -> None:
        self.reduced = (
            self.reduced.for_everyone(clock) if self.is_for_everyone else self.reduced.without_outdone_sites()
        )

    def branch(self, clock: Clock) -> Iterator[None]:
        while not self.is_settled:
            smaller = self._with(self.goal)
            if not smaller.is_settled:
                for _ in smaller.branch(clock):
                    if smaller.is_settled:
                        break
                    yield
            if not self._conclude(smaller):
                return
            yield

    def walk(self, rng: np.random.Generator, clock: Clock) -> Iterator[None]:
        reduced = self.reduced
        walk = reweighted if self.is_for_everyone else annealed
        while not self.is_settled:
            size = self.goal
            start = reduced.trimmed(reduced.extended(reduced.stand_ins(self.whole, self.plan), size), size)
            for plan in walk(reduced, start, rng):
                self._offer(reduced.sites[plan])
                yield
                if self.value <= size:
                    break

    def relax(self, clock: Clock) -> None:
        if self.is_for_everyone:
            self._raise_bound(relaxed(self.reduced, None, self.goal, clock).bound, self.goal)
            return
        highest = self.goal  # the number that prices can rule out is seldom far below the plan's
        step = 0
        while self.bound <= highest and not self.is_settled and not clock.expired():
            question = self._with(max(highest - step, (int(self.bound) + highest) // 2))
            if not question.is_settled:
                question.relax(clock)
            if not self._conclude(question):
                highest = question.count - 1
                if question.count == self.goal:
                    self.reduced = question.reduced
            highest = min(highest, self.goal)
            step = 2 * step + 1

    def programme(self) -> Programme:
        spare = 0.0 if self.is_for_everyone else self.spare
        too_many = self._missed_by(self._tried, spare)
        return Programme(self.reduced, self.goal, spare, is_about_sites=True, too_many=too_many)

    def _raise_bound(self, bound: float, goal: float) -> None:
        self.bound = max(self.bound, math.ceil(min(bound, goal + 1)))

    def _offer(self, plan: np.ndarray, wins_tie: bool = False) -> None:
        plan = np.unique(plan)
        is_better = len(plan) <= self.value if wins_tie else len(plan) < self.value
        if is_better and self.whole.missed(plan) <= self.spare:
            self.plan = plan
            self.value = len(plan)

    def _with(self, count: int) -> MostReached:
        """The question whether so many sites are enough."""
        start = self.whole.trimmed(self.plan, count)
        if not self.is_for_everyone:
            return MostReached(self.table, self.whole, count, [start], self.spare, self.reduced)
        # Everyone counts alike then, and a bound can be rounded up to a whole group.
        alike = replace(self.whole, weights=np.ones(len(self.whole.weights)))
        reduced = replace(self.reduced, weights=np.ones(len(self.reduced.weights)))
        return MostReached(self.table, alike, count, [start], 0.0, reduced)

    def _conclude(self, question: MostReached) -> bool:
        """Takes its answer, if it has one."""
        if question.has_enough:
            self._offer(question.plan)
        elif question.is_settled:
            self._raise_bound(math.inf, question.count)
        return question.is_settled
