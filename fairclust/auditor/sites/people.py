"""Weighted agents with their present costs, and selection of those who gain most."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from fairclust.model.instance import WEIGHT_ROUNDING


@dataclass(frozen=True, slots=True)
class People:
    """Methods take `gains` with one agent per column, and answer for each row of it.

    `size` counts people, so the last agent of a selection may be taken in part.
    """

    positions: np.ndarray  # embedded in coordinate spaces, and stored column by column
    weights: np.ndarray
    costs: np.ndarray
    unit: float  # the weight of every agent if they are all equal, else 0
    rounding: float  # shares of a selection below this are rounding error in fractional weights

    @classmethod
    def of(cls, positions: np.ndarray, weights: np.ndarray, costs: np.ndarray) -> People:
        unit = float(weights[0]) if (weights == weights[0]).all() else 0.0
        return cls(np.asfortranarray(positions), weights, costs, unit, WEIGHT_ROUNDING if (weights % 1).any() else 0.0)

    def __len__(self) -> int:
        return len(self.weights)

    def only(self, agents: np.ndarray) -> People:
        positions = self.positions.T.take(agents, axis=-1).T
        return People(positions, self.weights[agents], self.costs[agents], self.unit, self.rounding)

    def top(self, gains: np.ndarray, size: float) -> tuple[np.ndarray, np.ndarray]:
        """The agents among whom the `size` best people are, and how many each gives (perhaps 0)."""
        if self.unit:
            count, last = self._count(size)
            agents = np.argpartition(gains, -count, axis=-1)[..., -count:]
            taken = np.full(agents.shape, self.unit)
            taken[..., 0] = last
            return agents, taken
        agents = np.argsort(-gains, axis=-1)
        return agents, self.first_people(agents, size)

    def top_total(self, gains: np.ndarray, size: float, *, overwrite: bool = False) -> np.ndarray:
        """The total gain of the `size` best people."""
        if self.unit:
            count, last = self._count(size)
            gains = gains if overwrite else gains.copy()
            gains.partition(-count, axis=-1)
            best = gains[..., -count:]
            return best[..., 1:].sum(axis=-1) * self.unit + best[..., 0] * last
        agents, taken = self.top(gains, size)
        return np.einsum("...i,...i->...", np.take_along_axis(gains, agents, axis=-1), taken)

    def top_totals(self, gains: np.ndarray, sizes: np.ndarray) -> np.ndarray:
        """`top_total` for each of some rising sizes, along the last axis. It overwrites the gains."""
        sizes = sizes * (1 - self.rounding)
        if not self.unit:
            rows = gains.reshape(-1, len(self))
            order = np.argsort(-rows, axis=-1)
            weights = self.weights[order]
            held = _running(weights)
            totals = _running(weights * np.take_along_axis(rows, order, axis=-1))
            found = [np.interp(sizes, *row) for row in zip(held, totals, strict=True)]
            return np.reshape(found, (*gains.shape[:-1], len(sizes)))
        counts = np.minimum(np.ceil(sizes / self.unit).astype(np.intp), len(self))
        fewest = int(counts[0])
        most = int(counts[-1])
        # Only those who are in the largest selection and not in the smallest need sorting.
        gains.partition(-most, axis=-1)
        gains = gains[..., -most:]
        if fewest < most:
            gains.partition(-fewest, axis=-1)
        gains[..., : most - fewest].sort(axis=-1)
        starts, of_size = np.unique(most - counts, return_inverse=True)
        totals = np.add.reduceat(gains, starts, axis=-1)[..., ::-1].cumsum(axis=-1)[..., ::-1]
        left_out = np.maximum(counts * self.unit - sizes, 0)  # of the last agent's people
        return totals[..., of_size] * self.unit - gains[..., most - counts] * left_out

    def top_least(self, gains: np.ndarray, size: float) -> np.ndarray:
        """The least gain among the `size` best people."""
        if self.unit:
            count, _ = self._count(size)
            return np.partition(gains, -count, axis=-1)[..., -count]
        agents, taken = self.top(gains, size)
        return np.min(np.take_along_axis(gains, agents, axis=-1), axis=-1, where=taken > 0, initial=np.inf)

    def first_people(self, agents: np.ndarray, size: float) -> np.ndarray:
        """How many people each of `agents` gives when `size` are taken in that order."""
        weights = self.weights[agents]
        wanted = np.full(weights.shape, float(size))
        wanted[..., 1:] -= np.cumsum(weights[..., :-1], axis=-1)
        return np.minimum(wanted, weights) * (wanted > self.rounding * size)

    def _count(self, size: float) -> tuple[int, float]:
        count = min(math.ceil(size * (1 - self.rounding) / self.unit), len(self))
        return count, min(size - (count - 1) * self.unit, self.unit)


def _running(values: np.ndarray) -> np.ndarray:
    """Totals of the first none, one, two and so on, along the last axis."""
    totals = np.zeros((*values.shape[:-1], values.shape[-1] + 1))
    np.cumsum(values, axis=-1, out=totals[..., 1:])
    return totals
