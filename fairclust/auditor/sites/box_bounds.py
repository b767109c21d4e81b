"""Upper bounds on a goal's score over boxes of sites.

Distance is convex in the site, so an agent's gain lies below its tangent plane at a box's middle. A
convex score of those planes is largest at a corner, which bounds the whole box.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from fairclust.auditor.sites.cells import Cells, excess
from fairclust.auditor.sites.goal import Goal
from fairclust.auditor.sites.people import People
from fairclust.spaces import Points

CACHED = 12_000  # boxes × agents whose planes fit in the processor's cache
CORNER_AXES = 3  # corners double with each axis; along any others each agent gets its own best corner
BLUR = 3  # cells stop paying once a box adds less than this many times their own slack


@dataclass
class Bounds:
    """`lo` and `hi` have shape (boxes, dimension), and the others (boxes,)."""

    lo: np.ndarray  # each box, trimmed to where its bound is positive
    hi: np.ndarray
    highest: np.ndarray  # no site in the box scores more
    promise: np.ndarray  # a guess at the real score there
    blurred: np.ndarray  # most of the bound's slack comes from the cells, not from the size of the box


@dataclass
class BoxBounder:
    """`margin` is the relative gap in beta within which a box is dropped; 0 for an exact search."""

    space: Points
    goal: Goal
    margin: float

    def from_agents(self, lo: np.ndarray, hi: np.ndarray, people: People) -> Bounds:
        def score(planes: np.ndarray, halves: np.ndarray, axes: np.ndarray) -> np.ndarray:
            if not self.goal.convex:
                middle = self.goal.score(people.costs - self._beta * planes[:, 0], people)
            elif self.margin:
                # A plane dips below 0 beside its agent. For agents on a center that would never prune.
                served = (people.costs == 0).nonzero()[0]
                box, agent = (planes[:, 0, served] < self.space.span(halves)[:, None]).nonzero()
                planes[box, :, served[agent]] = 0
            corners = self.goal.score(self._corner_gains(planes, halves, axes, people), people, overwrite=True)
            promise = corners.mean(axis=1) if self.goal.convex else middle
            return np.column_stack([promise, promise, corners])

        return self._bound(lo, hi, people, score)

    def from_cells(self, lo: np.ndarray, hi: np.ndarray, cells: Cells) -> Bounds:
        people = cells.people

        def score(planes: np.ndarray, halves: np.ndarray, axes: np.ndarray) -> np.ndarray:
            variance, stray = cells.spread(planes, halves, self._beta)
            middle = people.costs - self._beta * planes[:, 0]
            level, base = self.goal.split_level(middle, people)
            middle -= level[:, None]
            variance *= np.abs(middle) < stray
            corners = self._corner_gains(planes, halves, axes, people)
            corners -= level[:, None, None]
            at_middle = np.maximum(middle, 0) @ people.weights, excess(middle, variance, people.weights)
            return np.column_stack([*at_middle, excess(corners, variance[:, None], people.weights)]) + base[:, None]

        return self._bound(lo, hi, people, score)

    @property
    def _beta(self) -> float:
        return self.goal.beta * (1 + self.margin)

    def _bound(self, lo: np.ndarray, hi: np.ndarray, people: People, score: Callable[..., np.ndarray]) -> Bounds:
        """`score` gives a row for each box: a guess and a bound at its middle, then bounds at its corners."""
        middles = (lo + hi) / 2
        halves = np.maximum(hi - middles, middles - lo) * (1 + 1e-14)  # wider than the planes' rounding error
        axes = np.argsort(-halves.max(axis=0))[: CORNER_AXES if self.goal.convex else 0]
        step = max(1, CACHED // len(people))
        pieces = [slice(start, start + step) for start in range(0, len(lo), step)]
        scores = np.concatenate(
            [score(self.space.tangents(middles[piece], people.positions), halves[piece], axes) for piece in pieces]
        )
        promise, middle, corners = scores[:, 0], scores[:, 1], scores[:, 2:]
        highest = corners.max(axis=1)
        return Bounds(*_trim(lo, hi, corners, axes), highest, promise, highest - middle <= BLUR * (middle - promise))

    def _corner_gains(self, planes: np.ndarray, halves: np.ndarray, axes: np.ndarray, people: People) -> np.ndarray:
        """The planes' gains, of shape (boxes, corners, agents)."""
        if len(axes) < halves.shape[1]:
            others = np.delete(np.arange(halves.shape[1]), axes)
            planes[:, 0] -= np.einsum("ba,bai->bi", halves[:, others], np.abs(planes[:, 1 + others]))
        if not len(axes):
            return people.costs - self._beta * np.maximum(planes[:, :1], 0)
        steps = np.zeros((len(planes), 2 ** len(axes), planes.shape[1]))
        steps[:, :, 0] = 1
        steps[:, :, 1 + axes] = halves[:, None, axes] * _signs(len(axes))
        gains = (steps * -self._beta) @ planes
        gains += people.costs
        return gains


def _trim(lo: np.ndarray, hi: np.ndarray, corners: np.ndarray, axes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Cut boxes down to where the bound can be positive: between two faces it lies below their chord."""
    lo, hi = lo.copy(), hi.copy()
    for axis, upper in zip(axes, _signs(len(axes)).T > 0, strict=True):
        low, high = corners[:, ~upper].max(axis=1), corners[:, upper].max(axis=1)
        width = hi[:, axis] - lo[:, axis]
        rate = (1 - 1e-9) / (np.abs(low) + np.abs(high) + 1e-300)
        lo[:, axis] += width * (np.maximum(-low, 0) * rate)
        hi[:, axis] -= width * (np.maximum(-high, 0) * rate)
    return lo, hi


@cache
def _signs(dimension: int) -> np.ndarray:
    """The corners of a cube, of shape (corners, dimension)."""
    return np.array(list(itertools.product((-1.0, 1.0), repeat=dimension)))
