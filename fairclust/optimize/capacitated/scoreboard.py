"""The best plan so far, and what another must do to beat it. Only `service_of` says what a plan's trips are."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from fairclust.model import Service, service_of
from fairclust.optimize.capacitated.aims import as_good_as, just_below
from fairclust.optimize.capacitated.bound import Threshold
from fairclust.optimize.capacitated.problem import Problem
from fairclust.optimize.measures import Measure, Total

REMEMBERED_ROWS = 500_000  # of agents, over all the plans whose service is kept
REACH_MARGIN = 0.02  # of all the people; the steps of a bound on those beyond reach aim so far above what is allowed
TOTAL_MARGIN = 1.002  # and those on the total


class OverflowScoreboard:
    def __init__(
        self, problem: Problem, measure: Measure, on_progress: Callable[["OverflowScoreboard"], None] | None = None
    ) -> None:
        self.problem = problem
        self.sites = problem.sites
        self.measure = measure
        self._on_progress = on_progress
        self.best: np.ndarray | None = None
        self.value = math.inf  # of the best plan
        self._bound = 0.0
        self.better = problem  # the plans that beat the best, unless the measure is the total
        self.ceiling = math.inf  # the highest value that beats it
        self._service = lru_cache(REMEMBERED_ROWS // len(self.sites.instance.weights) + 1)(self._serve)

    @property
    def bound(self) -> float:
        """No plan has a lower value."""
        return min(self._bound, self.value)

    @property
    def is_proved(self) -> bool:
        """That the best plan is a best one, or that there is none."""
        return self.bound > self.ceiling or self.bound >= self.value

    def service(self, plan: np.ndarray) -> Service:
        """Of a plan that holds everyone, with its centers in the order of the sites."""
        return self._service(tuple(sorted(plan.tolist())))

    def centers(self, plan: np.ndarray) -> np.ndarray:
        return self.sites.positions[np.sort(plan)]

    def value_of(self, plan: np.ndarray) -> float:
        """Infinite if it is not one of the plans."""
        if not self.problem.admits(plan) or self.problem.excess(self.service(plan).parts):
            return math.inf
        return self.measure.under(self.sites.instance, self.centers(plan), self.service(plan))

    def offer(self, plan: np.ndarray) -> None:
        if self.better.admits(plan) and (value := self.value_of(plan)) < self.value:
            self.best = np.sort(plan)
            self.value = value
            self.ceiling = just_below(self.sites, self.measure, value)
            self.better = as_good_as(self.problem, self.measure, self.ceiling)
            self.tell()

    def raise_bound(self, bound: float) -> None:
        self._bound = max(self._bound, bound)

    def tell(self) -> None:
        if self._on_progress:
            self._on_progress(self)

    def thresholds(self) -> dict[int, Threshold]:
        """All that a better plan passes. Each has its own key while the search lasts, and the measure's is last."""
        thresholds = dict(enumerate(reach_thresholds(self.better)))
        if isinstance(self.measure, Total) and self.best is not None:
            thresholds[len(thresholds)] = Threshold(self.problem.trip_table, self.ceiling, self.value * TOTAL_MARGIN)
        return thresholds

    def _serve(self, plan: tuple[int, ...]) -> Service:
        return service_of(self.sites.instance, self.sites.positions[list(plan)], overflow=True)


def reach_thresholds(problem: Problem) -> list[Threshold]:
    margin = REACH_MARGIN * problem.sites.instance.n
    tables = zip(problem.beyond_tables, problem.reaches, strict=True)
    return [Threshold(table, reach.spare, reach.spare + margin) for table, reach in tables]
