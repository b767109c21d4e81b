"""The plans that have escaped so far, the coalitions that might be chosen against them, and which blocks which."""

import numpy as np

from fairclust.auditor import Auditor, best_coalitions
from fairclust.auditor.sites import People
from fairclust.model import Instance
from fairclust.optimize.blocking.escapes import Cut
from fairclust.spaces import distinct

# How far a plan's costs are mixed with those of earlier plans. The strongest coalition against a mixture is less
# particular to one plan, and so blocks more.
MIXTURES = 0.0, 0.01, 0.5, 0.9
PER_MIXTURE = 12  # of the coalitions that block the plan, the strongest


class Candidates:
    def __init__(self, instance: Instance, size: float, threshold: float) -> None:
        self.instance = instance
        self.size = size
        self.threshold = threshold
        self.cuts: list[Cut] = []
        self.blocks = np.zeros((0, 0), dtype=bool)  # (cuts, plans)
        self._agents, self._weights, _ = instance.demand
        self._sites = instance.sites
        self._distances = instance.space.distances(self._sites, self._agents)
        self._counts, self._costs = np.zeros((2, 0, len(self._agents)))
        self._totals = np.zeros(0)
        self._seen: set[tuple[int, bytes]] = set()

    def add_plan(self, centers: np.ndarray) -> bool:
        """False if no coalition blocks it."""
        costs = self.instance.space.nearest(centers, self._agents)[1]
        self._costs = np.vstack([self._costs, costs])
        self.blocks = np.hstack([self.blocks, self._blocked(self._counts, self._totals, costs[None])])
        if self.instance.anywhere and not self.instance.space.is_line:
            self._add_best_site(centers)
        usual = self._costs.mean(axis=0)
        for mixture in MIXTURES:
            self._add_cuts(costs + mixture * (usual - costs), costs)
        return bool(self.blocks[:, -1].any())

    def _add_best_site(self, centers: np.ndarray) -> None:
        if (site := Auditor(self.instance, centers).worst_ratio(self.size).site) is not None:
            self._sites = distinct(np.concatenate([self._sites, site[None]]))
            self._distances = self.instance.space.distances(self._sites, self._agents)

    def _add_cuts(self, mixed: np.ndarray, costs: np.ndarray) -> None:
        found = best_coalitions(People.of(self._agents, self._weights, mixed), self._distances, self.size)
        counts = np.zeros(self._distances.shape)
        np.put_along_axis(counts, found.agents, found.taken, axis=1)
        counts = counts[np.argsort(-found.ratios, kind="stable")]
        at_sites = counts @ self._distances.T
        sites = at_sites.argmin(axis=1)
        totals = at_sites.min(axis=1)
        new = []
        for row in np.flatnonzero(self._blocked(counts, totals, costs[None]))[:PER_MIXTURE]:
            if (key := (sites[row], counts[row].tobytes())) not in self._seen:
                self._seen.add(key)
                self.cuts.append(Cut(self._sites[sites[row]], counts[row].copy(), float(totals[row])))
                new.append(row)
        self._counts = np.vstack([self._counts, counts[new]])
        self._totals = np.r_[self._totals, totals[new]]
        self.blocks = np.vstack([self.blocks, self._blocked(counts[new], totals[new], self._costs)])

    def _blocked(self, counts: np.ndarray, totals: np.ndarray, costs: np.ndarray) -> np.ndarray:
        return counts @ costs.T > self.threshold * totals[:, None]
