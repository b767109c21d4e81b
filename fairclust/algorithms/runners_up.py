"""The best few plans of a request. Each is the answer to the same request, apart from the plans before it.

The best plan's neighbours give a guess at the list. One search, apart from all but the last of them, then either proves
the whole list or finds a plan that it lacks.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fairclust.algorithms import limited
from fairclust.algorithms.options import TIME_LIMIT, Options
from fairclust.algorithms.running import checked_request, given_keywords, refusal_of, starts_in
from fairclust.algorithms.series import one_of_many, restated, unproved
from fairclust.base import Clock, InputError, Progress, checks, terms
from fairclust.model import Instance, Plan
from fairclust.optimize.claims import Answer
from fairclust.optimize.cover import one_solver
from fairclust.optimize.judging import Asked, Judge, rivals_for
from fairclust.optimize.limits.apart import as_set
from fairclust.optimize.measures import Beyond, LeastBeta, Measure, Total
from fairclust.optimize.neighbours import Neighbours
from fairclust.optimize.request import Request
from fairclust.spaces import TIE, index_in, without

MOST_ALTERNATIVES = 100
NEAR_TIE = 0.005  # of the best plan's value; for coverage, of the people whom it reaches
# Shares of the time that is left
FIRST_SHARE = 0.5  # for the best plan
NEIGHBOURS_SHARE = 0.3  # for the plans next to a good one
SEARCH_SHARE = 0.8  # for the searches for all the plans that are still missing


class Ranked(NamedTuple):
    answer: Answer
    value: float  # of the objective


@dataclass(frozen=True)
class Ranking:
    measure: Measure
    plans: list[Ranked]  # the best first
    is_exhaustive: bool  # proved: the request has no other plan
    near_ties: int  # how many runners-up are within `NEAR_TIE` of the best


def alternatives(
    instance: Instance,
    algorithm: str = "p-median",
    count: int = 5,
    *,
    alpha: float = 1,
    beta: float = 1,
    seed: int | None = 0,
    keep: Any = None,
    time_limit: float | None = TIME_LIMIT,
    progress: Progress | None = None,
    within: float | None = None,
    share: float | None = None,
    max_load: float | str | None = None,
    budget: float | None = None,
    overflow: bool = False,
    among: Any = None,
    starts: Sequence[Any] = (),
) -> list[Plan]:
    """Find the best few distinct plans.

    Args:
        instance: The people and the sites.
        algorithm: The name of a search, such as "p-median", or "fewest" or "cheapest".
        count: How many plans are wanted, up to 100.
        time_limit: The seconds for all of them together.
        alpha, beta, seed, keep, progress, within, share, max_load, budget, overflow, among, starts: As for `solve`.

    Returns:
        The plans, the best first. Each one's `optimal` and `remark` say whether it is proved to be the best apart from
        those before it. There are fewer than `count` if no more exist, or if no more were found in time.

    Example:
        >>> fields = {"space": "line", "k": 2, "agents": [0, 4, 10], "sites": [0, 4, 10], "costs": [5, 2, 1]}
        >>> street = fairclust.Instance.from_dict(fields)
        >>> [sorted(plan.centers) for plan in fairclust.alternatives(street, count=3)][-1]
        [0.0, 4.0]
    """
    keywords = given_keywords(locals())
    request = checked_request(instance, algorithm, keywords)
    starts = starts_in(keywords)
    count = checked_count(request, count)
    clock = Clock(request.time_limit, progress)
    first = one_of_many(instance, request, clock, FIRST_SHARE if count > 1 else 1, "Looking for the best plan", starts)
    if first.shortfall:
        raise refusal_of(instance, first)
    return [ranked.answer.plan for ranked in _ranking(instance, request, first, count, clock).plans]


def search_alternatives(
    instance: Instance, request: Request, first: Answer, count: int = 5, progress: Progress | None = None
) -> Ranking:
    """`first` is the request's answer, and counts toward `count`. The others get the request's time limit together.

    If `first` is not proved, a later search may beat it, and it is then not the first here.
    """
    return _ranking(instance, request, first, checked_count(request, count), Clock(request.time_limit, progress))


def checked_count(request: Request, count: Any, keyword: str = "count") -> int:
    if not request.objective:
        raise InputError(f"{request.algorithm} has no objective to rank plans by. Use a search, such as p-median.")
    return checks.whole_number(count, terms.subject(keyword), least=1, most=MOST_ALTERNATIVES)


@one_solver()
def _ranking(instance: Instance, request: Request, first: Answer, count: int, clock: Clock) -> Ranking:
    assert request.objective
    if first.shortfall:
        return Ranking(request.objective, [], first.shortfall.is_proved, 0)
    pool = _Pool(Asked(instance, request), count, first)
    answer = first
    for _ in range(count - 1):  # a search that ends in time settles at least one more rank
        if clock.expired():
            break
        pool.add_neighbours(answer, clock.part(NEIGHBOURS_SHARE))
        if pool.is_settled:
            break
        starts = [*first.starts, *(entry.answer.plan.centers for entry in pool.entries[count - 1 : count])]
        share = SEARCH_SHARE / max(1, count - len(pool.entries))
        answer = one_of_many(instance, pool.request_at(count - 1), clock, share, "Looking for runners-up", starts)
        if answer.shortfall:
            pool.others = math.inf if answer.shortfall.is_proved else pool.others
            break
        if pool.add(answer) >= count - 1:
            break
    plans = [pool.ranked(rank, clock.cut_short) for rank in range(min(count, len(pool.entries)))]
    best = plans[0].value
    margin = NEAR_TIE * (instance.n - best if isinstance(request.objective, Beyond) else best)
    is_exhaustive = bool(answer.shortfall and answer.shortfall.is_proved)
    return Ranking(request.objective, plans, is_exhaustive, sum(value <= best + margin for _, value in plans[1:]))


class _Entry(NamedTuple):
    answer: Answer
    value: float
    total: float
    centers: frozenset[Any]

    def is_ahead_of(self, other: "_Entry", by_total: bool) -> bool:
        if self.value * (1 + TIE) < other.value or other.value * (1 + TIE) < self.value:
            return self.value < other.value
        return by_total and self.total * (1 + TIE) < other.total


class _Pool:
    """The plans of a request that are known, the best first. Shorter trips break a tie, but never against the first."""

    def __init__(self, asked: Asked, count: int, first: Answer) -> None:
        self.asked = asked
        self.count = count
        self.entries = list[_Entry]()
        self.others = 0.0  # no other plan has a lower value
        self._first = first
        self.add(first)

    @property
    def is_settled(self) -> bool:
        """For the fairest plans, a search has to put equals in the order of their totals too."""
        if len(self.entries) < self.count or isinstance(self.asked.request.objective, LeastBeta):
            return False
        return self.entries[self.count - 1].value <= self.others * (1 + TIE)

    def add(self, answer: Answer) -> int:
        """Gives its rank. What it proves must hold of all plans but some that are here."""
        instance = self.asked.instance
        plan = answer.plan
        centers = instance.space.encode(plan.centers, "centers")
        rank = self._rank_of(centers)
        if rank is None:
            total = self.asked.request.plans.value(Total(), instance, centers)
            new = _Entry(answer, self.asked.value(centers), total, as_set(centers))
            behind = (rank for rank, known in enumerate(self.entries) if new.is_ahead_of(known, by_total=rank > 0))
            self.entries.insert(rank := next(behind, len(self.entries)), new)
        is_exact = plan.optimal and answer.tolerance <= TIE
        self.others = max(self.others, self.entries[rank].value if is_exact else plan.lower_bound or 0.0)
        return rank

    def add_neighbours(self, answer: Answer, clock: Clock) -> None:
        instance, request = self.asked
        with clock.enforced():
            if not (neighbours := self._neighbours):
                return
            table = neighbours.table
            centers = instance.space.encode(answer.plan.centers, "centers")
            rows = index_in(without(centers, table.keep), table.sites)
            found = neighbours.best_around(rows, clock.part(0.5)) if (rows >= 0).all() else []
            for centers in map(table.centers, found):
                if self._rank_of(centers) is None and self.asked.is_met(centers):
                    self.add(unproved(instance, request, instance.space.decode(centers), None, timed_out=False))

    def request_at(self, rank: int) -> Request:
        request = self.asked.request
        apart = (*request.plans.apart, *(tuple(entry.answer.plan.centers) for entry in self.entries[:rank]))
        return replace(request, plans=replace(request.plans, apart=apart))

    def ranked(self, rank: int, timed_out: bool) -> Ranked:
        """Each plan of the request at this rank is either ranked later, or not known."""
        answer, value, _, _ = self.entries[rank]
        request = self.request_at(rank)
        if answer.request == request and answer.plan.optimal:
            return Ranked(answer, value)
        is_best = value <= self.others * (1 + TIE)
        answer = replace(answer, request=request)
        timed_out = (timed_out or answer.plan.timed_out) and not is_best
        bound = min(value, self.others)
        return Ranked(
            restated(self.asked.instance, answer, optimal=is_best, lower_bound=bound, timed_out=timed_out), value
        )

    def _rank_of(self, centers: np.ndarray) -> int | None:
        key = as_set(centers)
        return next((rank for rank, entry in enumerate(self.entries) if entry.centers == key), None)

    @cached_property
    def _neighbours(self) -> Neighbours | None:
        """None where each would need a slow audit, or its people to be shared out."""
        instance, request = self.asked
        if request.plans.overflow:
            return None
        table = limited.table_for(instance, Options.of(instance, request, [self._first.plan.centers]))
        if request.plans.count is None:
            table = replace(table, free=len(table.sites), at_most=True)
        rivals = rivals_for(self.asked, table)
        is_slow = self.asked.tests_fairness and rivals is None
        return None if is_slow else Neighbours(Judge(self.asked, table, rivals), self.count)
