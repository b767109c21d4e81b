"""A planner's limits together on a table of sites: how far a plan misses them, and which sites could mend that."""

import math
from collections.abc import Sequence

import numpy as np

from fairclust.base import beat
from fairclust.optimize.limits import Budget, Limit
from fairclust.optimize.site_table import SiteTable


class Needs:
    """False if there are no limits. `Limit` describes the methods."""

    def __init__(self, table: SiteTable, limits: Sequence[Limit] = ()) -> None:
        self.table = table
        self.limits = limits
        self.budget = next((limit for limit in limits if isinstance(limit, Budget)), None)

    def __bool__(self) -> bool:
        return bool(self.limits)

    def excess(self, plan: np.ndarray) -> float:
        if not len(plan) and not len(self.table.keep):
            return math.inf
        if not self:
            return 0.0
        costs = self._costs(plan)
        return float(sum(limit.excess(self.table, plan, costs) for limit in self.limits))

    def excess_with(self, plan: np.ndarray, sites: np.ndarray) -> np.ndarray:
        beat()
        costs = self._costs(plan)
        return np.sum([limit.excess_with(self.table, plan, costs, sites) for limit in self.limits], axis=0)

    def remedies(self, plan: np.ndarray, sites: np.ndarray) -> list[np.ndarray]:
        costs = self._costs(plan)
        return [shares for limit in self.limits for shares in limit.remedies(self.table, plan, costs, sites)]

    def usable(self) -> np.ndarray:
        sites = np.arange(len(self.table.sites))
        for limit in self.limits:
            sites = limit.usable(self.table, sites)
        return sites

    def _costs(self, plan: np.ndarray) -> np.ndarray:
        is_empty = not len(plan) and not len(self.table.keep)
        return np.full(len(self.table.weights), np.inf) if is_empty else self.table.costs(plan)
