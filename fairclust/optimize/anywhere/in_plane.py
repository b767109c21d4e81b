"""A bound on least β for every plan in a plane: branch and bound over a box for each center, many nodes at a time.

In a node's boxes each agent's cost lies above a plane (`chord_slopes`, then tangents to the distances). So does each
cut's ratio, and a weighted mean of cuts bounds the node. Its error falls with the square of the boxes' size.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from fairclust.base import beat
from fairclust.optimize.anywhere.problem import ROUNDING, Problem, chord_slopes
from fairclust.optimize.anywhere.simplex import Simplices

BATCH = 96  # nodes that are split at once; their children stay in the processor's cache
SWEEP = 0.2  # of the waiting nodes, the lowest, are split before the rest are sorted again
ROUNDS = 3  # each takes new tangents, halfway to where the last one led
CUTS_PER_ROUND = 3
MARGIN = 0.25  # of a box's sides: tangents at its edge would fit the rest of it badly
MOST_NODES = 1_000_000  # that wait, at about 250 bytes each


class _Nodes(NamedTuple):
    bounds: np.ndarray
    lo: np.ndarray  # (nodes, centers, 2)
    hi: np.ndarray
    plans: np.ndarray  # where each node's bound is weakest

    def only(self, rows: np.ndarray | slice) -> _Nodes:
        return _Nodes(*(field[rows] for field in self))


class PlaneSearch:
    """Rules out the plans whose highest ratio is below `cutoff`, which may be lowered on the way.

    `shares` is as for a `Chain`. Its rows may be replaced by other cuts between steps; `last_used` says which are idle.
    """

    def __init__(self, problem: Problem, shares: np.ndarray, cutoff: float) -> None:
        self.problem = problem
        self.shares = shares
        self.cutoff = cutoff
        self.last_used = np.zeros(len(shares))
        self.nodes = 0  # that were bounded
        # Moving a center into the agents' bounding box brings it nearer to all of them.
        lo = np.tile(problem.agents.min(axis=0), (1, problem.free, 1))
        hi = np.tile(problem.agents.max(axis=0), (1, problem.free, 1))
        self._sweep = _Nodes(np.ones(1), lo, hi, (lo + hi) / 2)  # in rising order of their bounds
        self._waiting: list[_Nodes] = []
        self._least_waiting = math.inf
        self._given_up = math.inf  # the least bound of the nodes that floats cannot split, or memory cannot hold

    @property
    def bound(self) -> float:
        return min(self._least_open, self._given_up, self.cutoff)

    @property
    def is_done(self) -> bool:
        return self._least_open >= min(self._given_up, self.cutoff)

    @property
    def _least_open(self) -> float:
        return float(self._sweep.bounds[:1].min(initial=self._least_waiting))

    def advance(self) -> np.ndarray:
        """Split a batch. Gives a plan (free centers, 2) in each child that is still open."""
        beat()
        if not len(self._sweep.bounds):
            self._start_sweep()
        if not len(self._sweep.bounds):  # the cutoff has fallen below all that were waiting
            return self._sweep.plans
        children = self._bounded(self._split(self._sweep.only(slice(BATCH))), level=self._sweep.bounds[-1])
        self.nodes += len(children.bounds)
        children = children.only(children.bounds < self.cutoff)
        self._sweep = self._sweep.only(slice(BATCH, None))
        self._waiting.append(children)
        self._least_waiting = children.bounds.min(initial=self._least_waiting)
        return children.plans

    def _start_sweep(self) -> None:
        nodes = _Nodes(*map(np.concatenate, zip(*self._waiting, strict=True)))
        order = np.argsort(nodes.bounds, kind="stable")[: np.count_nonzero(nodes.bounds < self.cutoff)]
        self._given_up = nodes.bounds[order[MOST_NODES:]].min(initial=self._given_up)
        count = BATCH * math.ceil(SWEEP * len(order) / BATCH)
        self._sweep = nodes.only(order[:count])
        self._waiting = [nodes.only(order[count:MOST_NODES])]
        self._least_waiting = self._waiting[0].bounds.min(initial=math.inf)

    def _split(self, nodes: _Nodes) -> _Nodes:
        """Halve the longest side. Centers that share that box are alike, so only their number in each half counts."""
        each = np.arange(len(nodes.bounds))
        center, axis = np.divmod((nodes.hi - nodes.lo).reshape(len(each), -1).argmax(axis=1), 2)
        lo, hi = nodes.lo[each, center], nodes.hi[each, center]
        middles = (lo[each, axis] + hi[each, axis]) / 2
        can_split = (lo[each, axis] < middles) & (middles < hi[each, axis])
        self._given_up = nodes.bounds[~can_split].min(initial=self._given_up)
        is_alike = ((nodes.lo == lo[:, None]) & (nodes.hi == hi[:, None])).all(axis=2)
        ranks = np.cumsum(is_alike, axis=1)
        parents, lower_count = np.nonzero((np.arange(self.problem.free + 1) <= ranks[:, -1:]) & can_split[:, None])
        is_halved = is_alike[parents, :, None] & (np.arange(2) == axis[parents, None, None])
        is_lower = (ranks[parents] <= lower_count[:, None])[:, :, None]
        children = nodes.only(parents)
        middles = middles[parents, None, None]
        lo = np.where(is_halved & ~is_lower, middles, children.lo)
        hi = np.where(is_halved & is_lower, middles, children.hi)
        margins = MARGIN * (hi - lo)
        return _Nodes(children.bounds, lo, hi, np.clip(children.plans, lo + margins, hi - margins))

    def _bounded(self, nodes: _Nodes, level: float) -> _Nodes:
        """Raises the nodes' bounds and moves their plans. Work ends early on those that will stay below the level."""
        ranges = _Ranges.of(self.problem, nodes.lo, nodes.hi)
        plainly = (ranges.least @ self.shares.T).max(axis=1) * (1 - ROUNDING)
        np.maximum(nodes.bounds, plainly, out=nodes.bounds)
        rows = np.flatnonzero(nodes.bounds < self.cutoff)
        simplices = None
        for _ in range(ROUNDS):
            if not len(rows):
                break
            lo = nodes.lo[rows]
            hi = nodes.hi[rows]
            plans = nodes.plans[rows]
            costs, planes = ranges.only(rows).planes(self.problem, lo, hi, plans)
            is_viable = None
            for _ in range(CUTS_PER_ROUND):
                ratios = costs @ self.shares.T
                cuts = ratios.argmax(axis=1)
                self.last_used[cuts] = self.nodes + 1
                if is_viable is None:
                    is_viable = ratios[np.arange(len(rows)), cuts] > level
                highest = (planes @ self.shares[cuts, :, None])[:, :, 0]
                if simplices:
                    simplices.add(highest)
                else:
                    simplices = Simplices(highest)
                across = simplices.points()
                costs = (across[:, None] @ planes[:, :-1])[:, 0] + planes[:, -1]
            assert simplices and is_viable is not None
            nodes.bounds[rows] = np.fmax(nodes.bounds[rows], simplices.bounds())
            nodes.plans[rows] = (plans + lo + (hi - lo) * across.reshape(lo.shape)) / 2
            is_viable &= nodes.bounds[rows] < self.cutoff
            rows = rows[is_viable]
            simplices.keep(is_viable)
        return nodes


class _Ranges(NamedTuple):
    near: np.ndarray  # (nodes, centers, agents): the least distance to the box
    far: np.ndarray
    least: np.ndarray  # (nodes, agents): the least cost
    second: np.ndarray  # below this cost, only one center can serve
    most: np.ndarray

    @classmethod
    def of(cls, problem: Problem, lo: np.ndarray, hi: np.ndarray) -> _Ranges:
        below = lo[..., None] - problem.agents.T
        above = problem.agents.T - hi[..., None]
        near = problem.lengths(np.maximum(np.maximum(below, above), 0))
        far = problem.lengths(np.minimum(below, above))
        most = np.minimum(far.min(axis=1), problem.base)
        least = second = most
        for center in range(problem.free):
            second = np.minimum(second, np.maximum(least, near[:, center]))
            least = np.minimum(least, near[:, center])
        return cls(near, far, least, second, most)

    def only(self, rows: np.ndarray) -> _Ranges:
        return _Ranges(*(field[rows] for field in self))

    def planes(
        self, problem: Problem, lo: np.ndarray, hi: np.ndarray, plans: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Planes below each agent's cost, fitted at these plans: their values there, and as `Simplices` take them."""
        count, agents = self.most.shape
        tangents = problem.space.tangents(plans.reshape(-1, 2), problem.agents).reshape(count, -1, 3, agents)
        savings = self.far - tangents[:, :, 0]
        steep, gentle = (chord_slopes(self.near, self.far, level[:, None]) for level in (self.most, self.second))
        by_steep = self.most - np.einsum("nci,nci->ni", steep, savings)
        by_gentle = self.second - np.einsum("nci,nci->ni", gentle, savings)
        costs = np.maximum(by_steep, by_gentle) - 10 * ROUNDING * self.most
        chosen = np.where((by_steep > by_gentle)[:, None], steep, gentle)
        slopes = (tangents[:, :, 1:] * chosen[:, :, None]).reshape(count, -1, agents)
        planes = np.empty((count, slopes.shape[1] + 1, agents))
        np.multiply(slopes, (hi - lo).reshape(count, -1, 1), out=planes[:, :-1])
        planes[:, -1] = costs - ((plans - lo).reshape(count, 1, -1) @ slopes)[:, 0]
        return costs, planes
