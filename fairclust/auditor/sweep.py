"""One search for many coalition sizes at once.

Write F(β, s) for a site's best total gain of s people. For any level t, F(β, s) ≤ s·t + Σ (gain − t)₊, and the sum is
convex in β and t together. So the sums at a few sizes, the *rungs*, bound every size between them: mix two neighbours
in the proportion that gives that size's own β. A box or a site is passed on to a sweep of only those sizes that it may
still be best for, whose rungs stand closer, and at last to each size's own goal.
"""

from collections.abc import Callable
from functools import lru_cache
from itertools import compress

import numpy as np

from fairclust.auditor.goals import WorstRatio
from fairclust.auditor.sites import Goal, People
from fairclust.auditor.sites.goal import in_groups

RUNGS = 5
SHORT = 1 - 1e-9  # a probe's ratios are kept below the truth, so that every answer comes from an exact offer


def sweep(goals: list[WorstRatio]) -> Goal:
    """`goals` are in order of rising size."""
    return goals[0] if len(goals) == 1 else Sweep(goals)


class Sweep(Goal):
    """`beta` and `size` are the largest among its parts."""

    parts: list[WorstRatio]

    def __init__(self, goals: list[WorstRatio]) -> None:
        self.parts, self.size = goals, goals[-1].size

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
        bounds = self._at_sites(distances[None], people)[:, 0, 1]
        return float(
            min(
                -bound / (goal.size * goal.beta)
                for goal, bound in zip(self.parts, bounds, strict=True)
                if not goal.done
            )
        )

    def offer(self, sites: np.ndarray, distances: np.ndarray, people: People) -> None:
        if self.done or not len(sites):
            return
        if len(self.parts) <= RUNGS:
            for goal in self.parts:
                goal.offer(sites, distances, people)
            return
        scores = self._at_sites(distances, people)
        guesses, hopeful = scores[0, :, 0], scores[:, :, 1].T > 0
        if guesses.max() > 0:
            self.accept(sites[best := guesses.argmax()], distances[best], people)
        for some in in_groups(hopeful, 2):
            rows = some.any(axis=1)
            self.among(some.any(axis=0)).offer(sites[rows], distances[rows], people)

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

    def _at_sites(self, distances: np.ndarray, people: People) -> np.ndarray:
        """A guess and a bound for each part and site."""

        def of_rung(rung: Goal) -> tuple[np.ndarray, np.ndarray]:
            gains = people.costs - rung.beta * distances
            level, base = rung.split_level(gains, people)
            gains -= level[:, None]
            return np.tile((base + np.maximum(gains, 0, out=gains) @ people.weights)[:, None], 2), level

        return self.from_rungs(of_rung)

    def _open(self) -> list[WorstRatio]:
        return [goal for goal in self.parts if not goal.done]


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
    return [WorstRatio(sizes[i], ratios[i]) for i in rungs], mix, mix * (sizes[:, None] - sizes[rungs])
