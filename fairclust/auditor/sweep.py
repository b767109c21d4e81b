"""One search for many coalition sizes at once.

Write F(β, s) for a site's best total gain of s people. For any level t, F(β, s) ≤ s·t + Σ (gain − t)₊, and the sum is
convex in β and t together. So the sums at a few sizes, the *rungs*, bound every size between them: mix two neighbours
in the proportion that gives that size's own β. What this cannot rule out goes to sweeps of fewer sizes, and at last to
each size's own goal.
"""

from collections.abc import Callable

import numpy as np

from fairclust.auditor.goals import WorstRatio
from fairclust.auditor.sites import Goal, People

PARTS = 4  # of a sweep, with a rung at each end of each
SHORT = 1 - 1e-9  # a probe's ratios are kept below the truth, so that every answer comes from an exact offer


def sweep(goals: list[WorstRatio]) -> Goal:
    """`goals` are in order of rising size."""
    return goals[0] if len(goals) == 1 else Sweep(goals)


class Sweep(Goal):
    """`beta` and `size` are the largest among its goals."""

    def __init__(self, goals: list[WorstRatio]) -> None:
        self.goals, self.size = goals, goals[-1].size
        rows = np.array_split(np.arange(len(goals)), PARTS if len(goals) > 2 * PARTS else len(goals))
        self.parts = [sweep(goals[some[0] : some[-1] + 1]) for some in rows]
        self._rungs = PARTS + 1 if len(goals) > 2 * PARTS else 2

    @property
    def done(self) -> bool:  # type: ignore[override]
        return not self._open()

    @property
    def beta(self) -> float:  # type: ignore[override]
        return max((goal.beta for goal in self._open()), default=1.0)

    @property
    def lowest_beta(self) -> float:
        return min((goal.beta for goal in self._open()), default=1.0)

    def from_rungs(self, bound: Callable[[Goal], tuple[np.ndarray, np.ndarray]]) -> np.ndarray:
        """The first column is a guess rather than a bound, and comes from the rungs alone."""
        goals = self._open()
        sizes = np.array([goal.size for goal in goals])
        ratios = np.minimum.accumulate([goal.ratio for goal in goals])  # a lower bar only lets more through
        along = np.log(sizes) - np.log(ratios)  # rungs stand closer where the curve is steep
        inner = np.searchsorted(along, np.linspace(along[0], along[-1], self._rungs)[1:-1])
        rungs = np.unique([0, *inner.clip(max=len(goals) - 1), len(goals) - 1])
        scores, levels = map(
            np.array, zip(*(bound(WorstRatio(goals[i].size, float(ratios[i]))) for i in rungs), strict=True)
        )
        below = np.searchsorted(rungs, np.arange(len(goals)), side="right") - 1
        above = np.minimum(below + 1, len(rungs) - 1)
        high, low = ratios[rungs[below]], ratios[rungs[above]]
        share = np.divide(ratios - low, high - low, out=np.ones(len(goals)), where=high > low)
        mix = np.zeros((len(goals), len(rungs)))  # each size as a mixture of two rungs
        mix[np.arange(len(goals)), above] = 1 - share
        mix[np.arange(len(goals)), below] += share
        more = (mix * (sizes[:, None] - sizes[rungs])) @ levels
        bounds = (np.tensordot(mix, scores, 1) + more[..., None]).max(axis=0)
        bounds[:, 0] = scores[:, :, 0].max(axis=0)
        return bounds

    def offer(self, sites: np.ndarray, distances: np.ndarray, people: People) -> None:
        if self.done or not len(sites):
            return
        guesses, bounds = self._at_sites(distances, people).T
        if guesses.max() > 0:
            self.accept(sites[best := guesses.argmax()], distances[best], people)
        if (hopeful := bounds > 0).any():
            for part in self.parts:
                part.offer(sites[hopeful], distances[hopeful], people)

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
        """A guess and a bound for each site."""

        def of_rung(rung: Goal) -> tuple[np.ndarray, np.ndarray]:
            gains = people.costs - rung.beta * distances
            level, base = rung.split_level(gains, people)
            gains -= level[:, None]
            return np.tile((base + np.maximum(gains, 0, out=gains) @ people.weights)[:, None], 2), level

        return self.from_rungs(of_rung)

    def _open(self) -> list[WorstRatio]:
        return [goal for goal in self.goals if not goal.done]
