"""Upper bounds on a goal's score over boxes of sites.

Distance is convex in the site, so an agent's gain lies below its tangent plane at a box's middle. A
convex score of those planes is largest at a corner, which bounds the whole box. The corners need not be
scored exactly: the goal's `split_level` at the middle bounds them all, for one selection in place of four.
"""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from fairclust.auditor.sites.cells import Cells, excess
from fairclust.auditor.sites.goal import Goal
from fairclust.auditor.sites.people import People
from fairclust.auditor.sites.settled import Settled
from fairclust.spaces import Points

CACHED = 20_000  # boxes × agents whose planes fit in the processor's cache
CORNER_AXES = 3  # corners double with each axis; along any others each agent gets its own best corner
BLUR = 3  # cells stop paying once a box adds less than this many times their own slack
LOOSE = 0.5  # of its slack: a box whose bound is no higher is settled sooner by dividing the parts than the box


@dataclass
class Bounds:
    """`lo` and `hi` have shape (boxes, dimension), `viable` (boxes, parts of the goal), and the others (boxes,)."""

    lo: np.ndarray  # each box, trimmed to where its bound is positive
    hi: np.ndarray
    highest: np.ndarray  # no site in the box scores more
    viable: np.ndarray  # the bound is positive for this part
    promise: np.ndarray  # a guess at the real score there
    slack: np.ndarray  # how far the bound at the middle lies above that
    blurred: np.ndarray  # cells or a mixture of parts keep the bound positive, more than the size of the box does


@dataclass
class BoxBounder:
    """`margin` is the relative gap in beta within which a box is dropped; 0 for an exact search."""

    space: Points
    goal: Goal
    margin: float

    def sharply(self, lo: np.ndarray, hi: np.ndarray, people: People) -> Bounds:
        """With each corner scored exactly, which a search needs if its boxes never run out of sites."""

        def score(planes: np.ndarray, halves: np.ndarray, axes: np.ndarray) -> np.ndarray:
            beta = self._beta(self.goal)
            if self.goal.convex and self.margin:
                self._level_served(planes, halves, people)
            middle = people.costs - beta * planes[:, 0]
            gains = _corner_gains(middle, planes, halves * beta, axes)
            corners = self.goal.score(gains if len(axes) else np.minimum(gains, people.costs), people, overwrite=True)
            promise = corners.mean(axis=1) if self.goal.convex else self.goal.score(middle, people)
            return np.column_stack([promise, promise, corners])[None]

        return self._bound(lo, hi, people, score)

    def from_settled(self, lo: np.ndarray, hi: np.ndarray, settled: Settled) -> Bounds:
        """As `sharply`, for boxes within the one where these people are settled."""
        edge = settled.edge
        beta = settled.beta
        costs = np.append(edge.costs, settled.cost)

        def score(planes: np.ndarray, halves: np.ndarray, axes: np.ndarray) -> np.ndarray:
            self._level_served(planes, halves, edge)
            gains = _corner_gains(costs - beta * planes[:, 0], planes, halves * beta, axes)
            corners = gains[..., -1] + edge.top_total(gains[..., :-1], settled.size, overwrite=True)
            promise = corners.mean(axis=1)
            return np.column_stack([promise, promise, corners])[None]

        return self._bound(lo, hi, edge, score, settled.tangents)

    def from_agents(self, lo: np.ndarray, hi: np.ndarray, people: People) -> Bounds:
        def score(planes: np.ndarray, halves: np.ndarray, axes: np.ndarray) -> np.ndarray:
            beta = self._beta(self.goal)
            middle = people.costs - beta * planes[:, 0]
            level, base = self.goal.split_level(middle, people)
            middle -= level[:, None]
            corners = _corner_gains(middle, planes, halves * beta, axes)
            promise = np.maximum(middle, 0, out=middle) @ people.weights
            above = np.maximum(corners, 0, out=corners) @ people.weights
            return (np.column_stack([promise, promise, above]) + base[:, None])[None]

        return self._bound(lo, hi, people, score)

    def for_parts(self, lo: np.ndarray, hi: np.ndarray, people: People) -> Bounds:
        """For a goal with parts, which bounds them all at each corner."""

        def score(planes: np.ndarray, halves: np.ndarray, axes: np.ndarray) -> np.ndarray:
            heights = _corner_gains(planes[:, 0], planes, -halves, axes)
            if self.margin:
                heights *= 1 + self.margin
            corners = self.goal.bound_parts(heights, people).transpose(2, 0, 1)
            # How loose the bounds are shows in the part that most boxes are best for, when it is scored by itself.
            leader = int(np.bincount(corners.max(axis=2).argmax(axis=0)).argmax())
            slack = corners[leader, :, :1] - self.goal.parts[leader].bound_parts(heights[:, 0], people)
            middle = corners.mean(axis=2, keepdims=True)
            return np.concatenate([middle - slack, middle, corners], axis=2)

        bounds = self._bound(lo, hi, people, score)
        return replace(bounds, blurred=bounds.highest <= LOOSE * bounds.slack)

    def from_cells(self, lo: np.ndarray, hi: np.ndarray, cells: Cells) -> Bounds:
        people = cells.people

        def score(planes: np.ndarray, halves: np.ndarray, axes: np.ndarray) -> np.ndarray:
            spread = cells.spread(planes, halves)

            def of_rung(rung: Goal) -> tuple[np.ndarray, np.ndarray]:
                variance, stray = spread(self._beta(rung))
                middle = people.costs - self._beta(rung) * planes[:, 0]
                level, base = rung.split_level(middle[:, cells.drawn], cells.draws)
                middle -= level[:, None]
                variance *= np.abs(middle) < stray
                corners = _corner_gains(middle, planes, halves * self._beta(rung), axes)
                at_middle = np.maximum(middle, 0) @ people.weights, excess(middle, variance, people.weights)
                above = excess(corners, variance[:, None], people.weights)
                return np.column_stack([*at_middle, above]) + base[:, None], level

            return self.goal.from_rungs(of_rung)

        return self._bound(lo, hi, people, score)

    def _beta(self, goal: Goal) -> float:
        return goal.beta * (1 + self.margin)

    def _level_served(self, planes: np.ndarray, halves: np.ndarray, people: People) -> None:
        """A plane dips below 0 beside its agent. For agents on a center that would never prune."""
        served = (people.costs == 0).nonzero()[0]
        box, agent = (planes[:, 0, served] < self.space.span(halves)[:, None]).nonzero()
        planes[box, :, served[agent]] = 0

    def _bound(
        self,
        lo: np.ndarray,
        hi: np.ndarray,
        people: People,
        score: Callable[..., np.ndarray],
        tangents: Callable[[np.ndarray], np.ndarray] | None = None,
    ) -> Bounds:
        """`score` gives a row for each part and box: a guess and a bound at its middle, then bounds at its corners."""
        middles = (lo + hi) / 2
        halves = np.maximum(hi - middles, middles - lo) * (1 + 1e-14)  # wider than the planes' rounding error
        axes = np.argsort(-halves.max(axis=0))[: CORNER_AXES if self.goal.convex else 0]
        step = max(1, CACHED // len(people))
        pieces = [slice(start, start + step) for start in range(0, len(lo), step)]
        tangents = tangents or partial(self.space.tangents, agents=people.positions)
        by_part = np.concatenate([score(tangents(middles[piece]), halves[piece], axes) for piece in pieces], axis=1)
        scores = by_part.max(axis=0)
        promise = scores[:, 0]
        middle = scores[:, 1]
        corners = scores[:, 2:]
        highest = corners.max(axis=1)
        viable = by_part[:, :, 2:].max(axis=2).T > 0
        blurred = highest - middle <= BLUR * (middle - promise)
        return Bounds(*_trim(lo, hi, corners, axes), highest, viable, promise, middle - promise, blurred)


def _corner_gains(middle: np.ndarray, planes: np.ndarray, steps: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """Of shape (boxes, corners, agents), from the gains at the middles. `steps` are the half-widths times beta."""
    moves = np.zeros((len(planes), 2 ** len(axes), steps.shape[1]))
    moves[:, :, axes] = steps[:, None, axes] * -_signs(len(axes))
    if len(axes) < steps.shape[1]:
        others = np.delete(np.arange(steps.shape[1]), axes)
        middle = middle + np.einsum("ba,bai->bi", steps[:, others], np.abs(planes[:, 1 + others]))
    gains = moves @ planes[:, 1:]
    gains += middle[:, None]
    return gains


def _trim(lo: np.ndarray, hi: np.ndarray, corners: np.ndarray, axes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Cut boxes down to where the bound can be positive: between two faces it lies below their chord."""
    faces = corners[:, _faces(len(axes))].max(axis=3, initial=-np.inf)  # (boxes, low and high, axes)
    width = (hi - lo)[:, None, axes] * (1 - 1e-9)
    cuts = width * (np.maximum(-faces, 0) / (np.abs(faces).sum(axis=1, keepdims=True) + 1e-300))
    lo, hi = lo.copy(), hi.copy()
    lo[:, axes] += cuts[:, 0]
    hi[:, axes] -= cuts[:, 1]
    return lo, hi


@cache
def _faces(dimension: int) -> np.ndarray:
    """Which corners of a cube lie on each face, of shape (low and high, dimension, corners of a face)."""
    order = np.argsort(_signs(dimension).T, axis=1)
    return order.reshape(dimension, 2, 2**dimension // 2).swapaxes(0, 1)


@cache
def _signs(dimension: int) -> np.ndarray:
    """The corners of a cube, of shape (corners, dimension)."""
    return np.array(list(itertools.product((-1.0, 1.0), repeat=dimension)))
