"""Whom each site reaches, and which sites and people a search can do without."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from fairclust.base import Clock
from fairclust.optimize.limits import Standard
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE

SPARSE_PRODUCTS = 1e7  # multiplications that comparing all pairs of sets may take, with sparse matrices
DENSE_PRODUCTS = 1e10  # and with dense ones
WORTH_A_ROUND = 0.9  # share of the table; if a round of reductions leaves more, it is the last
SMALLEST_PART = 20  # a unit of fractional weights is looked for down to this part of the lightest


@dataclass(frozen=True, eq=False)
class Reach:
    """People whom the same sites reach are one *group*. A plan is an array of rows of `reaches`."""

    reaches: np.ndarray  # (sites, groups), Boolean
    weights: np.ndarray
    sites: np.ndarray  # their numbers before any were left out
    groups: np.ndarray  # likewise

    @classmethod
    def of(cls, table: SiteTable, standards: Sequence[Standard]) -> Reach:
        """Weights count people under the first standard. Anyone missed under a later one outweighs them all."""
        parts: list[np.ndarray] = []
        weights: list[np.ndarray] = []
        for standard in standards:
            radius = standard.within * (1 + TIE)
            waiting = table.base > radius
            parts.append((table.distances <= radius).compress(waiting, axis=1))
            weights.append(np.full(waiting.sum(), 2 * table.people) if weights else table.weights[waiting])
        reaches = np.hstack(parts)
        merged = cls(reaches, np.concatenate(weights), *map(np.arange, reaches.shape))._merged()
        return replace(merged, groups=np.arange(len(merged.weights)))

    @cached_property
    def by_site(self) -> csr_array:
        return csr_array(self.reaches).astype(float)

    @cached_property
    def by_group(self) -> csr_array:
        return self.by_site.T.tocsr()

    @cached_property
    def is_reachable(self) -> np.ndarray:
        """For each group."""
        return ~self.beyond(np.arange(len(self.sites)))

    @cached_property
    def unit(self) -> float:
        """Every weight is a multiple of it, but for rounding. It is 0 if none is found."""
        weights = self.weights
        if weights.sum() < 2**53 and (np.rint(weights) == weights).all():
            return float(np.gcd.reduce(weights.astype(np.int64)))
        for unit in weights.min() / np.arange(1, SMALLEST_PART + 1):
            if np.allclose(np.rint(weights / unit) * unit, weights, rtol=1e-14, atol=0):
                return float(unit)
        return 0.0

    def beyond(self, plan: np.ndarray) -> np.ndarray:
        """Whether each group is out of the plan's reach."""
        return ~self.reaches[plan].any(axis=0)

    def missed(self, plan: np.ndarray) -> float:
        return float(self.weights @ self.beyond(plan))

    def extended(self, plan: np.ndarray, count: float, spare: float = 0.0) -> np.ndarray:
        """With the most useful site added in turn, until it has `count`, misses only `spare`, or no site helps."""
        sites = plan.tolist()
        left = self.weights * self.beyond(plan)
        while len(sites) < count and left.sum() > spare and (gains := self.by_site @ left).any():
            sites.append(int(gains.argmax()))
            left[self.reaches[sites[-1]]] = 0
        return np.array(sites, dtype=np.intp)

    def trimmed(self, plan: np.ndarray, count: int) -> np.ndarray:
        """With the least useful site dropped in turn, until it has `count`."""
        own = self.by_site[plan]
        stays = np.ones(len(plan), dtype=bool)
        for _ in range(len(plan) - count):
            losses = own @ (self.weights * (stays @ own == 1))
            stays[np.where(stays, losses, np.inf).argmin()] = False
        return plan[stays]

    def stand_ins(self, whole: Reach, plan: np.ndarray) -> np.ndarray:
        """For a plan of the `whole` that this is a part of, the sites here that reach most of the same people."""
        shared = self.by_site @ (whole.reaches[np.ix_(plan, self.groups)] * self.weights).T
        return np.unique(shared.argmax(axis=0)) if shared.size else plan[:0]

    def swaps_within(self, plan: np.ndarray, spare: float) -> np.ndarray:
        """Whether no more than `spare` are missed once each center is swapped for each site: (centers, sites)."""
        own = self.reaches[plan]
        times = own.sum(axis=0)
        # Only sums, since a difference would lose light groups beside heavy ones.
        exposed = csr_array(np.vstack([own & (times == 1), times == 0]) * self.weights) @ self._misses
        return exposed[:-1] + exposed[-1] <= spare

    def as_table(self, table: SiteTable, count: int) -> SiteTable:
        """One whose total is the people missed, for a search that asks nothing of where sites and agents are."""
        return replace(
            table,
            sites=self.sites,
            agents=self.groups.copy(),
            weights=self.weights,
            distances=1.0 - self.reaches,
            base=np.ones(len(self.weights)),
            free=count,
            starts=(),
        )

    def of_sites(self, which: np.ndarray) -> Reach:
        return replace(self, reaches=self.reaches[which], sites=self.sites[which])._merged()

    def without_outdone_sites(self) -> Reach:
        """A site is outdone by one that reaches all whom it does, and more or else comes first."""
        if not self.reaches.size:
            return self
        inner, _ = _nested(self.by_site)
        is_useful = np.diff(self.by_site.indptr) > 0
        is_useful[inner] = False
        return self.of_sites(is_useful)

    def for_everyone(self, clock: Clock) -> Reach:
        """For plans that reach all who can be. A group is left out if reaching some other is sure to reach it."""
        reach = self._of_groups(self.is_reachable)
        while reach.reaches.size and not clock.expired():
            _, outer = _nested(reach.by_group)
            smaller = reach._of_groups(np.delete(np.arange(len(reach.groups)), outer)).without_outdone_sites()
            before = reach
            reach = smaller
            if reach.reaches.size > WORTH_A_ROUND * before.reaches.size:
                break
        return replace(reach, weights=np.ones(len(reach.weights)))

    @cached_property
    def _misses(self) -> np.ndarray:
        return np.ascontiguousarray(~self.reaches.T, dtype=float)

    def _of_groups(self, which: np.ndarray) -> Reach:
        return replace(self, reaches=self.reaches[:, which], weights=self.weights[which], groups=self.groups[which])

    def _merged(self) -> Reach:
        if not self.reaches.size:
            return self
        patterns = np.packbits(np.ascontiguousarray(self.reaches.T), axis=1)
        _, first, group = np.unique(patterns.view(f"V{patterns.shape[1]}").ravel(), True, True)
        reaches = self.reaches.take(first, axis=1)
        return Reach(reaches, np.bincount(group, self.weights), self.sites, self.groups[first])


def _nested(sets: csr_array) -> tuple[np.ndarray, np.ndarray]:
    """Pairs of rows, of which the first lies inside the second; of two equal ones, the later lies inside the earlier.

    There are none where looking would take too long.
    """
    sizes = np.diff(sets.indptr)
    holders = np.bincount(sets.indices).astype(float)
    if holders @ holders <= SPARSE_PRODUCTS:
        shared = (sets @ sets.T).tocoo()
        is_inside = shared.data == sizes[shared.row]
        inner = shared.row[is_inside]
        outer = shared.col[is_inside]
    elif len(sizes) ** 2 * max(sets.shape[1], 500) <= DENSE_PRODUCTS:
        dense = sets.astype(np.float32).toarray()  # which counts exactly up to 2²⁴
        inner, outer = np.nonzero(dense @ dense.T == sizes[:, None])
    else:
        inner = outer = np.arange(0)
    is_proper = (sizes[inner] < sizes[outer]) | (inner > outer)
    return inner[is_proper], outer[is_proper]
