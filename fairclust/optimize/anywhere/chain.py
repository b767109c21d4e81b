"""Narrow the intervals of ordered centers on a line, by dynamic programming from each center to the next.

Each interval is cut into cells. The cells of two neighbouring centers settle what the people between them pay, and so
bound the cuts there. A cell stays only if some chain of cells through it could beat the best plan.
"""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fairclust.base import beat
from fairclust.optimize.anywhere.problem import ROUNDING, Problem

CELLS = 20  # of an interval, at most


class Narrowed(NamedTuple):
    bound: float  # on every plan in the intervals as they were
    lo: np.ndarray
    hi: np.ndarray
    centers: np.ndarray  # along the best chain


class Chain:
    """`shares` has a row for each cut: the people that it takes from each agent, over its total at its site."""

    def __init__(self, problem: Problem, shares: np.ndarray) -> None:
        order = np.argsort(problem.agents[:, 0])
        self.along = problem.agents[order, 0]
        self.weights = problem.weights[order]
        self.base = problem.base[order]
        self.shares = shares[:, order]
        is_member = self.shares > 0
        self._first = is_member.argmax(axis=1)
        self._last = len(order) - 1 - is_member[:, ::-1].argmax(axis=1)

    def by_beta(self, lo: np.ndarray, hi: np.ndarray, cutoff: float) -> Narrowed | None:
        """None if no plan in the intervals has all its ratios below the cutoff."""
        edges = self._edges(lo, hi)
        through, best = _best_chains(self._ratios(edges), np.maximum)
        middles = np.array([(cuts[cell] + cuts[cell + 1]) / 2 for cuts, cell in zip(edges, best, strict=True)])
        return _narrowed(edges, [np.flatnonzero(values < cutoff) for values in through], through[0].min(), middles)

    def by_total(self, lo: np.ndarray, hi: np.ndarray, cap: float, cutoff: float) -> Narrowed | None:
        """None if no plan in the intervals has its ratios within the cap, and its total below the cutoff.

        Between two agents the total is concave in a center. So in a cell it is least at an edge or at an agent.
        """
        edges = self._edges(lo, hi)
        points = np.unique(np.concatenate([self.along, *edges]))
        end = np.zeros(1, dtype=np.intp)
        cells, stops = [end], [end]  # a center's states: each of its cells, with each of the points in that cell
        for cuts in edges:
            at = np.searchsorted(points, cuts)
            cell = np.repeat(np.arange(len(at) - 1), np.diff(at) + 1)
            cells.append(cell)
            stops.append(1 + at[0] + np.arange(len(cell)) - cell)
        cells.append(end)
        stops.append(end + len(points) + 1)
        points = np.r_[-np.inf, points, np.inf]
        between = self._totals_between(points)
        links = [
            np.where((ratios <= cap)[cells[index]][:, cells[index + 1]], between(*stops[index : index + 2]), np.inf)
            for index, ratios in enumerate(self._ratios(edges))
        ]
        through, best = _best_chains(links, np.add)
        centers = points[[states[state] for states, state in zip(stops[1:-1], best, strict=True)]]
        alive = [cell[values < cutoff] for cell, values in zip(cells[1:-1], through, strict=True)]
        return _narrowed(edges, alive, through[0].min(), centers)

    def _edges(self, lo: np.ndarray, hi: np.ndarray) -> list[np.ndarray]:
        """Cells follow the agents, so that they suit every scale at once."""
        edges = []
        for low, high in zip(lo, hi, strict=True):
            knots = np.concatenate([[low], self.along[(low < self.along) & (self.along < high)], [high]])
            gaps = len(knots) - 1
            if gaps > CELLS:
                edges.append(knots[np.arange(CELLS + 1) * gaps // CELLS])
            else:
                parts = CELLS // gaps if low < high else 1
                starts = knots[:-1, None] + (knots[1:] - knots[:-1])[:, None] * (np.arange(parts) / parts)
                edges.append(np.concatenate([starts.ravel(), [high]]))
        return edges

    def _ratios(self, edges: list[np.ndarray]) -> list[np.ndarray]:
        """For each two neighbours, a bound on the highest ratio by their cells. One cell stands for each end."""
        along = self.along
        layers = [np.full(2, -np.inf), *edges, np.full(2, np.inf)]
        to_cells = [np.maximum(np.maximum(cuts[:-1, None] - along, along - cuts[1:, None]), 0) for cuts in layers]
        to_intervals = np.minimum([distances.min(axis=0) for distances in to_cells], self.base)
        earlier = np.minimum.accumulate(np.vstack([self.base, to_intervals]))
        later = np.minimum.accumulate(np.vstack([to_intervals, self.base])[::-1])[::-1]
        links = []
        for index, (left, right) in enumerate(pairwise(layers)):
            beat()
            ratios = np.where(left[:-1, None] <= right[1:], 1.0, np.inf)
            cuts = np.flatnonzero((along[self._last] >= left[0]) & (along[self._first] <= right[-1]))
            if len(cuts):
                some = slice(self._first[cuts].min(), self._last[cuts].max() + 1)
                # Only those beyond the two can be nearer to another free center.
                before = np.where(along[some] < left[:-1, None], earlier[index, some], self.base[some])
                after = np.where(along[some] > right[1:, None], later[index + 2, some], self.base[some])
                before = np.minimum(before, to_cells[index][:, some])
                after = np.minimum(after, to_cells[index + 1][:, some])
                costs = np.minimum(before[:, None], after).reshape(ratios.size, -1)
                highest = (self.shares[cuts, some] @ costs.T).max(axis=0).reshape(ratios.shape)
                ratios = np.maximum(ratios, highest * (1 - ROUNDING))
            links.append(ratios)
        return links

    def _totals_between(self, points: np.ndarray) -> Callable[[np.ndarray, np.ndarray], np.ndarray]:
        """What those between two neighbouring centers pay, by the indices of the centers' points.

        The sums run outward from each point, since differences of running totals would lose a small scale.
        """
        offsets = self.along - points[:, None]
        paid = np.minimum(np.abs(offsets), self.base) * self.weights
        rightward, leftward = np.zeros((2, len(points), len(self.along) + 1))
        np.cumsum(np.where(offsets > 0, paid, 0), axis=1, out=rightward[:, 1:])
        np.cumsum(np.where(offsets < 0, paid, 0)[:, ::-1], axis=1, out=leftward[:, -2::-1])

        def between(left: np.ndarray, right: np.ndarray) -> np.ndarray:
            left = left[:, None]
            middles = (points[left] + points[right]) / 2
            # Someone at the rounded middle may belong to either side.
            splits = np.searchsorted(self.along, middles, "left"), np.searchsorted(self.along, middles, "right")
            totals = np.minimum(*(rightward[left, split] + leftward[right, split] for split in splits))
            return np.where(left <= right, totals * (1 - ROUNDING), np.inf)

        return between


def _best_chains(links: list[np.ndarray], join: np.ufunc) -> tuple[list[np.ndarray], list[int]]:
    """For each center, the value of the best chain through each of its states; and the states of a best chain."""
    forward = [np.zeros(1)]
    backward = [np.zeros(1)]
    for link in links[:-1]:
        forward.append(join(forward[-1][:, None], link).min(axis=0))
    for link in links[:0:-1]:
        backward.insert(0, join(link, backward[0]).min(axis=1))
    best = [0]
    for link, rest in zip(links[:-1], backward[:-1], strict=True):
        best.append(int(join(link[best[-1]], rest).argmin()))
    return [join(*halves) for halves in zip(forward[1:], backward[:-1], strict=True)], best[1:]


def _narrowed(edges: list[np.ndarray], alive: list[np.ndarray], bound: float, centers: np.ndarray) -> Narrowed | None:
    if not all(map(len, alive)):
        return None
    lo = np.array([cuts[cells[0]] for cuts, cells in zip(edges, alive, strict=True)])
    hi = np.array([cuts[cells[-1] + 1] for cuts, cells in zip(edges, alive, strict=True)])
    return Narrowed(float(bound), lo, hi, centers)
