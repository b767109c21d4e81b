"""A planner's limits on a table of sites: how far a plan misses them, and which sites could mend that."""

import math
from collections.abc import Sequence

import numpy as np

from fairclust.base import beat
from fairclust.model.limits import ROUNDING, Limits
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE

HARDEST_AGENTS = 100  # of those that must be reached, the ones that fewest sites reach bound a search


class Needs:
    """People go to their nearest center. Among equals that is a kept one, or else the first in the list of sites."""

    def __init__(self, table: SiteTable, limits: Sequence[Limits] = ()) -> None:
        self.table, people = table, float(table.weights.sum())
        self.standards = [
            (one.within * (1 + TIE), one.spare(people)) for one in limits if one.share and one.within is not None
        ]
        self.cap = min([one.max_load * (1 + ROUNDING) for one in limits if one.max_load], default=math.inf)

    def __bool__(self) -> bool:
        return bool(self.standards) or self.cap < math.inf

    def excess(self, plan: np.ndarray) -> float:
        """The people too many, beyond a standard or at a center; 0 for a plan that meets the limits."""
        if not self:
            return 0.0
        costs, owners = self._served(plan)
        beyond = sum(max(0.0, (costs > radius) @ self.table.weights - spare) for radius, spare in self.standards)
        return float(beyond + np.maximum(np.bincount(owners, self.table.weights) - self.cap, 0).sum())

    def excess_with(self, plan: np.ndarray, sites: np.ndarray) -> np.ndarray:
        """The excess of the plan with one more center, for each of `sites`."""
        beat()
        (costs, owners), weights = self._served(plan), self.table.weights
        distances, excess = self.table.distances[sites], np.zeros(len(sites))
        for radius, spare in self.standards:
            excess += np.maximum((distances > radius) @ (weights * (costs > radius)) - spare, 0)
        if self.cap < math.inf:
            loads, drawn = self._drawn(costs, owners, sites)
            excess += np.maximum(loads[:, None] - drawn - self.cap, 0).sum(axis=0)
            excess += np.maximum(drawn.sum(axis=0) - self.cap, 0)
        return excess

    def largest_load(self, plan: np.ndarray) -> float:
        return float(np.bincount(self._served(plan)[1], self.table.weights).max())

    def usable(self) -> np.ndarray:
        """The sites that are not overloaded even with all the others open. No plan within the cap has any other."""
        sites, kept = np.arange(len(self.table.sites)), len(self.table.keep)
        while self.cap < math.inf and len(sites):
            loads = np.bincount(self._served(sites)[1], self.table.weights, kept + len(self.table.sites))
            if (fits := loads[kept + sites] <= self.cap).all():
                break
            sites = sites[fits]
        return sites

    def remedies(self, plan: np.ndarray, sites: np.ndarray) -> list[np.ndarray]:
        """For each limit that a partial plan misses, the share of the shortfall that each of `sites` makes up alone.

        Each array has shape (shortfalls, sites).
        """
        (costs, owners), weights, found = self._served(plan), self.table.weights, []
        for radius, spare in self.standards:
            beyond = np.flatnonzero(costs > radius)
            if (short := weights[beyond].sum() - spare) > 0:
                reached = self.table.distances[np.ix_(sites, beyond)] <= radius
                must = reached[:, weights[beyond] > spare]
                found += [
                    (reached @ weights[beyond] / short)[None],
                    must.T[np.argsort(must.sum(axis=0))[:HARDEST_AGENTS]],
                ]
        if self.cap < math.inf:
            loads, drawn = self._drawn(costs, owners, sites)
            if (over := loads > self.cap).any():
                surplus = np.append(loads[over], (loads[over] - self.cap).sum() + self.cap) - self.cap
                relief = np.vstack([drawn[over], drawn[over].sum(axis=0)])
                found.append(np.minimum(relief, self.cap) / np.maximum(surplus, 1e-200)[:, None])
        return found

    def _served(self, plan: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each agent's cost, and its center's number: the kept ones first, then the sites. With none open, ∞ and 0."""
        table, plan = self.table, np.sort(plan)
        own = np.vstack([table.base if len(table.keep) else np.full(len(table.base), np.inf), table.distances[plan]])
        rows = own.argmin(axis=0)
        return own.min(axis=0), np.where(rows, np.append(0, len(table.keep) + plan)[rows], table.nearest_kept)

    def _drawn(self, costs: np.ndarray, owners: np.ndarray, sites: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The loads of the centers in use, and the people that `sites` would draw from them: (centers, sites)."""
        distances, numbers = self.table.distances[sites], len(self.table.keep) + sites
        draws = (distances < costs) | ((distances == costs) & (numbers[:, None] < owners))
        served = (np.unique(owners)[:, None] == owners) * self.table.weights
        return served.sum(axis=1), served @ draws.T
