"""People summed up in a few hundred cells, which bound a score far more cheaply than its agents do.

A cell knows the mean and the variance of its people's gains, and no more. For any level t, the total
of the s best gains is at most s·t + Σ (gain − t)₊, and a cell's share of that sum is at most
weight · (m + √(m² + variance)) / 2, with m its mean gain less t (Scarf's inequality). A cell
that lies wholly on one side of t needs no allowance for its variance.
"""

import math
from collections.abc import Callable

import numpy as np

from fairclust.auditor.sites.people import People
from fairclust.spaces.z_order import z_codes

CELLS_PER_ROOT = 3  # the number of cells, over the square root of the number of agents
NEARLY_AS_NEEDY = 4  # cells within this factor of the neediest are divided in the same round, to save rounds


class Cells:
    """`people` has one agent for each cell: its people, at their mean position and mean cost.

    `drawn` lists cells as often as their weight deserves, and `draws` gives each entry the same weight. A level is
    found among those without a sort.
    """

    def __init__(self, agents: People) -> None:
        order, starts = _quadtree(agents.positions, int(CELLS_PER_ROOT * math.sqrt(len(agents))))
        counts = np.diff(starts, append=len(order))
        weights = agents.weights[order]
        totals = np.add.reduceat(weights, starts)

        def mean(values: np.ndarray) -> np.ndarray:
            return np.add.reduceat(values * weights, starts, axis=-1) / totals

        # (1 + dimension, agents): costs, then coordinates. The covariance is (1 + dimension, 1 + dimension, cells).
        values = np.vstack([agents.costs, agents.positions.T]).take(order, axis=1)
        first = values[:, starts]
        values -= np.repeat(first, counts, axis=1)  # so that a cell at one position has exactly no spread
        means = mean(values)
        values -= np.repeat(means, counts, axis=1)
        covariance = np.array([mean(values * row) for row in values])
        self._cost_range = np.maximum.reduceat(np.abs(values[0]), starts) * (1 + 1e-9)
        self._radius = np.sqrt(np.maximum.reduceat((values[1:] ** 2).sum(axis=0), starts))
        means += first
        self.people = People.of(means[1:].T, totals, means[0])
        count = 2 * len(starts)
        running = np.cumsum(totals)
        self.drawn = np.searchsorted(running, (np.arange(count) + 0.5) * (running[-1] / count))
        self.draws = People.of(means[1:, self.drawn].T, np.full(count, running[-1] / count), means[0, self.drawn])
        self._cost_variance = covariance[0, 0] * (1 + 1e-9)
        self._covariance = covariance[0, 1:]
        self._place_variance = np.abs(covariance[1:, 1:]).sum(axis=0).max(axis=0) * (1 + 1e-9)  # in any direction
        self._rounding = 4 * np.finfo(float).eps * np.abs(means[1:]).sum(axis=0) * (self._place_variance > 0)

    def spread(self, planes: np.ndarray, halves: np.ndarray) -> Callable[[float], tuple[np.ndarray, np.ndarray]]:
        """For any beta: the variance of gains in each cell, and how far any strays from the mean at the box's middle.

        Both are (boxes, cells). Also lowers the tangent `planes` by the rounding error of the cells' mean positions.
        """
        slopes = planes[:, 1:]
        squared = np.einsum("bdi,bdi->bi", slopes, slopes)
        steepness = np.sqrt(squared)
        planes[:, 0] -= steepness * self._rounding
        squared *= self._place_variance
        mixed = np.einsum("bdi,di->bi", slopes, 2 * self._covariance)
        steepness *= self._radius + np.linalg.norm(halves, axis=1, keepdims=True)
        return lambda beta: (
            np.abs((squared * beta + mixed) * beta + self._cost_variance),
            self._cost_range + steepness * (beta * (1 + 1e-9)),
        )


def excess(gains: np.ndarray, variance: np.ndarray | float, weights: np.ndarray) -> np.ndarray:
    """An upper bound on Σ (gain)₊ over people, from each cell's mean gain and variance."""
    root = gains * gains
    root += variance
    np.sqrt(root, out=root)
    root += gains
    return root @ (weights / 2)


def _quadtree(positions: np.ndarray, wanted: int) -> tuple[np.ndarray, np.ndarray]:
    """An order of the positions, and where each cell starts in it. Full, wide cells are divided first."""
    dimension = positions.shape[1]
    codes = z_codes(positions)
    order = np.argsort(codes)
    codes = codes[order]
    starts = np.zeros(1, dtype=np.intp)
    while len(starts) < wanted:
        ends = np.append(starts[1:], len(codes))
        # The highest bit in which a cell's codes differ says how wide it is, and where to cut it.
        bits = np.frexp(codes[starts] ^ codes[ends - 1])[1].astype(np.int64)
        need = (ends - starts) * np.exp2(bits * (1.5 / dimension)) * (bits > 0)
        if not need.any():
            break
        chosen = need >= need.max() / NEARLY_AS_NEEDY
        shift = bits[chosen] - 1
        starts = np.sort(np.append(starts, np.searchsorted(codes, codes[ends[chosen] - 1] >> shift << shift)))
    return order, starts
