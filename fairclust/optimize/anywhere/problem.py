"""What is left to choose when centers may go anywhere, and the convex bound on a person's cost in boxes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from fairclust.model import Instance
from fairclust.spaces import Points, without

ROUNDING = 1e-13  # of the terms of a sum: every bound gives this much away, so that rounding cannot raise it


class Problem(NamedTuple):
    """`free` centers are to be placed beside the `fixed` ones. Agents are those of the instance's demand."""

    space: Points
    agents: np.ndarray
    weights: np.ndarray
    fixed: np.ndarray
    base: np.ndarray  # each agent's distance to the fixed centers; infinite if there are none
    free: int  # below 0 if more are fixed than a plan can hold

    @classmethod
    def of(cls, instance: Instance, keep: np.ndarray, forced: np.ndarray) -> Problem:
        assert isinstance(instance.space, Points)
        agents, weights, _ = instance.demand
        fixed = np.concatenate([keep, without(forced, keep)])
        base = instance.space.nearest(fixed, agents)[1]
        return cls(instance.space, agents, weights, fixed, base, instance.k - len(fixed))

    def costs(self, plans: np.ndarray) -> np.ndarray:
        """In a plane, from the free centers of many plans (plans, centers, 2), and the fixed ones."""
        return np.minimum(self.base, self.lengths(plans[..., None] - self.agents.T).min(axis=1))

    def lengths(self, offsets: np.ndarray) -> np.ndarray:
        """In a plane, of offsets whose last two axes are (2, agents)."""
        norm = self.space.norm
        total = norm.combine(norm.measure(offsets[..., 0, :]), norm.measure(offsets[..., 1, :]))
        return norm.finish(total) if norm.finish else total


def full_positions(instance: Instance, size: float) -> np.ndarray:
    """Those that hold a whole coalition. Least β is infinite unless each has a center."""
    agents, weights, _ = instance.demand
    return agents[weights >= size * (1 - instance.rounding)]


def chord_slopes(near: np.ndarray, far: np.ndarray, level: np.ndarray) -> np.ndarray:
    """The slopes in: cost ≥ level − Σ slope · (far − distance), summed over the centers.

    A center's distance lies between `near` and `far`, and `level` is at most every `far` and the agent's base. What a
    center saves below the level is convex in its distance, and so lies under its chord. The bound is convex in the
    centers, and exact for an agent whose nearest center is settled.
    """
    return np.maximum(level - near, 0) / np.maximum(far - near, np.finfo(float).tiny)
