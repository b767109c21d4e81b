"""Audit a plan: is it in the (α, β)-core, and if not, who blocks it?"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from fairclust.auditor.goals import LargestGroup, WorstRatio
from fairclust.auditor.report import Coalition, Report
from fairclust.auditor.sites import Goal, SiteSearch, site_search
from fairclust.auditor.sweep import sweep
from fairclust.auditor.with_room import SitesWithRoom
from fairclust.base import checks
from fairclust.model import Instance, checked_overflow, encode_plan, require_instance, service_of
from fairclust.spaces import TIE, index_in, without

SWEPT_SIZES = 50  # of coalitions, in one search


def audit(instance: Instance, centers: Any, alpha: float = 1, beta: float = 1, *, overflow: bool = False) -> Report:
    """Look for a coalition that blocks a plan: ⌈αn/k⌉ people whose total distance is over β times that to one site.

    Args:
        instance: The people and the sites. The size of a coalition comes from its k.
        centers: A `Plan`, or a list of positions. There may be any number, anywhere that the space can measure.
        alpha: At least 1. The larger it is, the more people a coalition needs.
        beta: At least 1. The larger it is, the more a coalition has to gain.
        overflow: Judge the trips that `serve` gives with overflow. The coalition's site must then be one that the plan
            leaves closed, and must have room for it.

    Returns:
        The `Report`.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> report = fairclust.audit(street, [0, 1])
        >>> report.in_core, report.least_beta, report.coalition.site
        (False, 13.5, 10.0)
    """
    alpha, beta = checks.core(alpha, beta)
    return Auditor.of(instance, centers, overflow=overflow).report(alpha, beta)


def proposed(
    instance: Instance, centers: Any, site: Any, members: Sequence[int], alpha: float = 1, beta: float = 1
) -> Coalition:
    """The people in these rows of agents, at this site: to be added up, whether or not they gain.

    From the place that loses most, only as many come along as it takes to make up the number, if it takes any.
    """
    rows = np.array([row for row in sorted(set(members)) if instance.weights[row]], dtype=np.intp)
    place = instance.space.encode([site], "site")
    before = instance.space.nearest(encode_plan(instance, centers), instance.agents[rows])[1]
    after = instance.space.distances(place, instance.agents[rows])[0]
    counts = instance.weights[rows].astype(float)
    gains = before - beta * after
    if len(rows) and gains.min() < 0:
        spots = instance.demand.of_row[rows]
        worst = spots == spots[gains.argmin()]
        if (missing := instance.coalition_size(alpha) - counts[~worst].sum()) > 0:
            counts[worst] = np.diff(np.minimum(counts[worst].cumsum(), missing), prepend=0)
    come = counts > 0
    return Coalition(
        instance.space.decode(place)[0], rows[come].tolist(), counts[come].tolist(), before[come], after[come]
    )


class Auditor:
    """Answers questions about one plan, whose `centers` are in the engine's form."""

    search: SiteSearch
    rows: np.ndarray  # of agents, for each of the search's people

    def __init__(self, instance: Instance, centers: np.ndarray, *, overflow: bool = False) -> None:
        self.instance = instance
        self.centers = centers
        if checked_overflow(instance, overflow):
            parts = service_of(instance, centers, overflow=True).parts
            self.rows = parts.rows
            self.search = SitesWithRoom(instance, centers, parts)
            return
        self.rows = np.flatnonzero(instance.weights)
        positions = instance.agents[self.rows]
        _, costs = instance.space.nearest(centers, positions)
        self.search = site_search(instance, positions, instance.weights[self.rows], costs)

    @classmethod
    def of(cls, instance: Instance, centers: Any, *, overflow: bool = False) -> "Auditor":
        """For centers as a caller writes them."""
        require_instance(instance)
        return cls(instance, encode_plan(instance, centers), overflow=overflow)

    def report(self, alpha: float, beta: float) -> Report:
        instance = self.instance
        worst = self.worst_ratio(instance.coalition_size(alpha))
        group = self.largest_group(beta, hints=[worst])
        if group.site is not None:
            # Anywhere in the plane each search stops a hair short; this keeps their answers consistent.
            self.search.offer(worst, group.site[None])
        coalition = self.coalition(worst)
        least_beta = coalition.ratio if coalition else 1.0
        report = Report(
            alpha=alpha,
            beta=beta,
            size=worst.size,
            in_core=least_beta <= beta * (1 + TIE),
            least_beta=least_beta,
            least_alpha=max(1.0, instance.alpha_of(group.people)),
            worst=coalition,
            searched=searched_sites(instance),
            divisible=instance.divisible,
            largest_group=group.people,
            nowhere_to_move=not instance.anywhere and self._holds_every_site(),
        )
        if not isinstance(self.search, SitesWithRoom):
            return report
        is_untested = not len(self.search.eligible(instance.sites, worst.size))
        return replace(
            report,
            overflow=True,
            searched=self.search.say(worst.size),
            nowhere_to_move=is_untested,
            lacks_room=is_untested and not report.nowhere_to_move,
        )

    def worst_ratio(self, size: float) -> WorstRatio:
        goal = WorstRatio(size)
        goal.done = size > self.instance.n
        self._run(goal, [])
        return goal

    def worst_ratios(self, sizes: list[float], hint: Goal) -> list[float]:
        """For rising sizes. A site that blocks for a larger coalition is a good start for a smaller."""
        goals = [WorstRatio(size) for size in sizes]
        for goal in goals:
            goal.done = goal.size > self.instance.n
        step = SWEPT_SIZES if self.search.takes_parts else 1
        alone = sum(size <= 2 for size in sizes)  # pairs have a search of their own
        starts = [*range(alone), *range(alone, len(goals), step), len(goals)]
        for start, end in reversed(list(pairwise(starts))):
            self._run(sweep(goals[start:end]), [hint])
            hint = goals[start]
        # Anywhere in the plane each search stops a hair short, which must not make the curve rise.
        return np.maximum.accumulate([goal.ratio for goal in goals[::-1]])[::-1].tolist()

    def largest_group(self, beta: float, hints: list[Goal] | None = None) -> LargestGroup:
        goal = LargestGroup(self.instance, beta)
        self._run(goal, hints or [])
        return goal

    def coalition(self, goal: WorstRatio) -> Coalition | None:
        """The coalition behind a search's ratio. Among equal gains, earlier rows go first."""
        if goal.site is None:
            return None
        people = self.search.people
        distances = self.search.distances(goal.site[None])[0]
        if math.isinf(goal.ratio):
            gains = np.where(distances == 0, people.costs, -1.0)
        else:
            # Just below its own ratio the coalition gains, and so beats one that neither pays nor gains.
            gains = people.costs - goal.ratio * (1 - 1e-13) * distances
        viable = np.flatnonzero(gains >= people.top_least(gains, goal.size))
        order = viable[np.argsort(-gains[viable], kind="stable")]
        counts = np.zeros(len(people))
        counts[order] = people.first_people(order, goal.size)
        members = np.flatnonzero(counts)
        return Coalition(
            site=self.instance.space.decode(goal.site[None])[0],
            members=self.rows[members].tolist(),
            counts=counts[members].astype(float if self.instance.divisible else np.int64).tolist(),
            before=people.costs[members],
            after=distances[members],
            _instance=self.instance,
        )

    def _holds_every_site(self) -> bool:
        sites = self.instance.sites
        return len(sites) <= len(self.centers) and not len(without(sites, self.centers))

    def _run(self, goal: Goal, hints: list[Goal]) -> None:
        """`hints` are earlier searches, whose sites are tried first."""
        first = [self.fullest_site, *(hint.site[None] for hint in hints if hint.site is not None)]
        self.search.start_from(goal, np.concatenate(first))
        self.search.everywhere(goal)

    @cached_property
    def fullest_site(self) -> np.ndarray:
        """The most crowded agents' position without a center, if it is a site; else no position.

        If a whole coalition lives there its ratio is infinite, which shrinking boxes would only approach.
        """
        instance = self.instance
        demand = self.instance.demand
        if not instance.space.is_metric:
            return instance.sites[:0]
        paying = np.bincount(demand.of_row[self.rows], self.search.people.costs) > 0
        fullest = demand.positions[[np.argmax(demand.weights * paying)]]
        return fullest if instance.agents_are_sites else fullest[index_in(fullest, instance.sites) >= 0]


def searched_sites(instance: Instance) -> str:
    """Where coalitions may move, in words that follow "Searched:"."""
    space = instance.space
    if instance.anywhere:
        return space.everywhere
    noun = {"agents": "positions where people are", "vertices": "vertices"}.get(instance.site_rule, space.listed_noun)
    if (count := len(instance.sites)) == 1:
        return "the only vertex" if len(space.every_site) == 1 else "the only site"
    return f"all {count:,} {noun}" + (" that are not ruled out" if len(instance.ruled_out) else "")
