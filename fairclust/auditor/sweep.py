"""One search for many coalition sizes at once.

Write F(β, s) for a site's best total gain of s people. One sort of the gains at a β gives F there for every s, and F is
convex in β. So sorts at a few values of β bound each size at its own: mix the two on either side of it.

Cells of people give no gains to sort. But F(β, s) ≤ s·t + Σ (gain − t)₊ at any level t, and that sum is convex in β and
t together. So the sums at a few sizes, the *rungs*, bound every size between them in the same way, if more loosely.

A box or a site is passed on to a sweep of only those sizes that it may still be best for, whose values of β stand
closer, and at last to each size's own goal.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import compress, pairwise

import numpy as np

from fairclust.auditor.goals import WorstRatio
from fairclust.auditor.sites import Goal, People
from fairclust.auditor.sites.goal import in_groups

RUNGS = 5
APART = 1.5  # the most that β falls from one sort to the next, as a factor, if there are sizes between them
FEW_SITES = 3  # for each size: so few are quicker scored than bounded again
SHORT = 1 - 1e-9  # a probe's ratios are kept below the truth, so that every answer comes from an exact offer


def sweep(goals: list[WorstRatio]) -> Goal:
    """`goals` are in order of rising size."""
    return goals[0] if len(goals) == 1 else Sweep(goals)


class Sweep(Goal):
    """`beta` and `size` are the largest among its parts."""

    parts: list[WorstRatio]

    def __init__(self, goals: list[WorstRatio]) -> None:
        self.parts = goals
        self.size = goals[-1].size

    @property
    def done(self) -> bool:  # type: ignore[override]
        return not self._open()

    @property
    def beta(self) -> float:  # type: ignore[override]
        return max((goal.beta for goal in self._open()), default=1.0)

    @property
    def lowest_beta(self) -> float:
        return min((goal.beta for goal in self._open()), default=1.0)

    def among(self, wanted: np.ndarray) -> Goal:
        return sweep(list(compress(self.parts, wanted)))

    def bound_parts(self, distances: np.ndarray, people: People) -> np.ndarray:
        bounds = np.zeros((*distances.shape[:-1], len(self.parts)))
        bounds[..., [goal.done for goal in self.parts]] = -np.inf
        bars = tuple((part, goal.size, goal.beta) for part, goal in enumerate(self.parts) if not goal.done)
        for beta, parts, sizes, shares in _sorts(bars):
            gains = distances * -beta
            gains += people.costs
            bounds[..., parts] += shares * people.top_totals(gains, sizes)
        return bounds

    def from_rungs(self, bound: Callable[[Goal], tuple[np.ndarray, np.ndarray]]) -> np.ndarray:
        """The first column is a guess rather than a bound, and comes from the rungs alone."""
        is_open = np.array([not goal.done for goal in self.parts])
        rungs, mix, extra = _ladder(tuple((goal.size, goal.ratio) for goal in self._open()))
        scores, levels = map(np.array, zip(*map(bound, rungs), strict=True))
        bounds = np.full((len(self.parts), *scores.shape[1:]), -np.inf)
        bounds[is_open] = (mix @ scores.reshape(len(rungs), -1)).reshape(-1, *scores.shape[1:]) + (extra @ levels)[
            ..., None
        ]
        bounds[:, :, 0] = scores[:, :, 0].max(axis=0)
        return bounds

    def clearance(self, distances: np.ndarray, people: People) -> float:
        steepest = [1.0 if goal.done else goal.size * goal.beta for goal in self.parts]
        return -float((self.bound_parts(distances, people) / steepest).max())

    def offer(self, sites: np.ndarray, distances: np.ndarray, people: People) -> None:
        if self.done or not len(sites):
            return
        bounds = self.bound_parts(distances, people)
        viable = bounds > 0
        parts = np.flatnonzero(viable.any(axis=0))
        if np.count_nonzero(viable) <= FEW_SITES * len(parts):
            for part in parts:
                self.parts[part].offer(sites[viable[:, part]], distances[viable[:, part]], people)
            return
        best = bounds.max(axis=1).argmax()
        self.accept(sites[best], distances[best], people)
        for some in in_groups(viable, 2):
            rows = some.any(axis=1)
            self.among(some.max(axis=0)).offer(sites[rows], distances[rows], people)

    def probe(self, sites: np.ndarray, distances: np.ndarray, people: People) -> None:
        for site, row in zip(sites, distances, strict=True):
            self.accept(site, row, people)

    def accept(self, site: np.ndarray, distances: np.ndarray, people: People) -> None:
        """Raises every size's bar to the ratio of a good coalition here, which two sorts give for all sizes."""
        goals = self._open()
        sizes = [goal.size for goal in goals]
        for beta in {goals[len(goals) // 4].beta, goals[3 * len(goals) // 4].beta} if goals else ():
            gains = people.costs - beta * distances
            best = np.flatnonzero(gains >= people.top_least(gains, self.size))
            order = best[np.argsort(-gains[best])]
            weights = people.weights[order]
            held = np.append(0, weights.cumsum())
            now = np.interp(sizes, held, np.append(0, (people.costs[order] * weights).cumsum()))
            then = np.interp(sizes, held, np.append(0, (distances[order] * weights).cumsum()))
            for goal, ratio in zip(goals, SHORT * now / np.where(then > 0, then, np.inf), strict=True):
                if ratio > goal.ratio:
                    goal.reach(float(ratio), site)

    def _open(self) -> list[WorstRatio]:
        return [goal for goal in self.parts if not goal.done]


@lru_cache(maxsize=1)
def _sorts(bars: tuple[tuple[int, float, float], ...]) -> list[tuple[float, np.ndarray, np.ndarray, np.ndarray]]:
    """From (part, size, β): each β to sort at, the parts that it helps to bound, their sizes and its share in each."""
    parts, sizes, betas = map(np.array, zip(*bars, strict=True))
    falling = np.unique(betas)[::-1].tolist()
    chosen = falling[:1]
    for beta, following in pairwise([*falling[1:], 0.0]):
        if following < chosen[-1] / APART:
            chosen.append(beta)
    chosen.reverse()
    sorts = []
    for beta, only_this in zip(chosen, np.eye(len(chosen)), strict=True):
        shares = np.interp(betas, chosen, only_this)
        used = shares > 0
        sorts.append((beta, parts[used], sizes[used], shares[used]))
    return sorts


@lru_cache(maxsize=1)
def _ladder(bars: tuple[tuple[float, float], ...]) -> tuple[list[WorstRatio], np.ndarray, np.ndarray]:
    """For sizes with their ratios: the rungs, and each size's bound as weights on the rungs' scores and levels."""
    sizes, ratios = np.array(bars).T
    ratios = np.minimum.accumulate(ratios)  # a lower bar only lets more through
    along = np.log(sizes) - np.log(ratios)  # rungs stand closer where the curve is steep
    inner = np.searchsorted(along, np.linspace(along[0], along[-1], RUNGS)[1:-1])
    rows = np.arange(len(bars))
    rungs = rows if len(bars) <= RUNGS else np.unique([0, *inner.clip(max=rows[-1]), rows[-1]])
    below = np.searchsorted(rungs, rows, side="right") - 1
    above = np.minimum(below + 1, len(rungs) - 1)
    high, low = ratios[rungs[below]], ratios[rungs[above]]
    share = np.divide(ratios - low, high - low, out=np.ones(len(bars)), where=high > low)
    mix = np.zeros((len(bars), len(rungs)))
    mix[rows, above] = 1 - share
    mix[rows, below] += share
    return [WorstRatio(sizes[i], ratios[i]) for i in rungs.tolist()], mix, mix * (sizes[:, None] - sizes[rungs])
