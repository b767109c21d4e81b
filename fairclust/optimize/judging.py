"""Judge plans by a whole request, whatever its objective: one at a time, or all that add one site to another."""

import math
from typing import NamedTuple

import numpy as np

from fairclust.model import Instance
from fairclust.optimize.cuts import Cuts
from fairclust.optimize.measures import Beyond, Cost, Count, LeastBeta, Total, Worst
from fairclust.optimize.needs import Needs
from fairclust.optimize.request import Request
from fairclust.optimize.site_table import CELLS, SiteTable
from fairclust.spaces import TIE


class Asked(NamedTuple):
    """A request of a search, and the instance with its k."""

    instance: Instance
    request: Request

    @property
    def tests_fairness(self) -> bool:
        return bool(self.request.plans.core) or isinstance(self.request.objective, LeastBeta)

    def value(self, centers: np.ndarray) -> float:
        assert self.request.objective
        return self.request.plans.value(self.request.objective, self.instance, centers)

    def is_met(self, centers: np.ndarray) -> bool:
        plans = self.request.plans
        core = self.request.plans.core
        if plans.objection(self.instance, centers):
            return False
        return not core or LeastBeta(core.alpha).of(self.instance, centers) <= core.beta * (1 + TIE)


class Judged(NamedTuple):
    """Arrays with an entry for each plan. Fairness is left out: a least β is given as 1, and no core is missed."""

    misses: np.ndarray
    values: np.ndarray
    totals: np.ndarray

    def ranked(self) -> np.ndarray:
        return np.lexsort((self.totals, self.values, self.misses))


class Judge:
    """Quick, on a table of all the people. Nothing is proved with it.

    `rivals` has the distances from the sites that coalitions may move to, if those fit in a table.
    """

    def __init__(self, asked: Asked, table: SiteTable, rivals: np.ndarray | None) -> None:
        self.asked = asked
        self.table = table
        self.needs = Needs(table, asked.request.plans.limits)
        size = asked.instance.coalition_size(asked.request.alpha)
        self._cuts = Cuts(rivals, table.weights, size) if rivals is not None and size <= table.people else None

    def with_each(self, plan: np.ndarray, sites: np.ndarray) -> Judged:
        table = self.table
        trips = np.minimum(table.distances[sites], table.costs(plan))
        totals = trips @ table.weights
        values = np.ones(len(sites))
        match self.asked.request.objective:
            case Total():
                values = totals
            case Worst():
                values = trips.max(axis=1)
            case Beyond(within):
                values = (trips > within * (1 + TIE)) @ table.weights
            case Count():
                values *= len(table.keep) + len(plan) + 1
            case Cost():
                values = table.spent(plan) + table.site_costs[sites]
        misses = self.needs.excess_with(plan, sites) > 0 if self.needs else np.zeros(len(sites), dtype=bool)
        return Judged(misses, values, totals)

    def with_fairness(self, plan: np.ndarray, value: float, enough: float = math.inf) -> tuple[bool, float]:
        """Whether it misses the core, and its true value. A least β above `enough` may come out too low."""
        request = self.asked.request
        if not self.asked.tests_fairness:
            return False, value
        threshold = request.plans.core.beta * (1 + TIE) if request.plans.core else enough
        if self._cuts:
            beta = self._cuts.least_beta(self.table.costs(plan), threshold)
        else:
            beta = LeastBeta(request.alpha).of(self.asked.instance, self.table.centers(plan))
        return (beta > threshold, value) if request.plans.core else (False, beta)


def rivals_for(asked: Asked, table: SiteTable) -> np.ndarray | None:
    instance = asked.instance
    fits = not instance.anywhere and len(instance.sites) * len(table.agents) <= CELLS
    return instance.space.distances(instance.sites, table.agents) if asked.tests_fairness and fits else None
