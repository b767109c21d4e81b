"""Slide centers toward the coalitions that are closest to blocking.

A few dozen probes each track a site where some coalition does well, by stepping toward that coalition's
median. The centers then take a k-median step in which members of the strongest coalitions count most.
Ratios here are estimates, often on a sample; only the auditor's are reported.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from fairclust.auditor import best_coalitions
from fairclust.auditor.sites import People
from fairclust.base import Clock
from fairclust.model import Instance
from fairclust.spaces import Points

PROBES_PER_CENTER = 4  # a coalition can form on each side of a center
SPARE_PROBES = 8
MOST_PROBES = 100
WARM_UP = 0.6  # of the steps: early on, the probes have not found the strongest coalitions, and flatter the plan
MEMORY = 0.5  # of each agent's emphasis from step to step, without which centers swing between two coalitions
OVERSHOOT = 1.5  # of a probe's step to its median, which Weiszfeld's steps fall short of
CAUGHT_UP = 0.15  # of a coalition's mean distance: probes this close follow the same one
SMOOTHING = 0.02  # of the mean distance; without it a point would stick to any agent that it stands on


class Trial(NamedTuple):
    """`centers` and `probes` are embedded, of shape (count, dimension)."""

    centers: np.ndarray
    total: float
    beta: float
    probes: np.ndarray  # the strongest first


class Pace(NamedTuple):
    """Stride and temperature shrink geometrically, from the first value to the second."""

    steps: int
    stride: tuple[float, float]  # as a share of a full step to the weighted median
    temperature: tuple[float, float]  # a coalition this far below the strongest, in log ratio, counts 1/e


class Descent:
    """On at most `most` agents, measured in `flat`. The first `fixed` centers of a plan never move."""

    def __init__(
        self, instance: Instance, flat: Points, size: float, fixed: int, most: int, rng: np.random.Generator
    ) -> None:
        space = instance.space
        positions, weights, _ = instance.demand
        if len(positions) > most // 2 and (instance.n > len(positions) or len(positions) > most):
            count = min(most, instance.n) if not instance.divisible else most
            positions = positions[instance.sample_people(int(count), rng)]
            weights = np.full(len(positions), instance.n / len(positions))
        self.points = np.asfortranarray(space.embed(positions))
        self.weights = weights
        self.flat = flat
        self.size = size
        self.fixed = fixed
        self.rng = rng
        self._sites = None if instance.anywhere else KDTree(space.embed(instance.sites))
        self._probes = min(MOST_PROBES, SPARE_PROBES + PROBES_PER_CENTER * instance.k)

    def random_points(self, count: int) -> np.ndarray:
        return self.points[self.rng.choice(len(self.points), count, p=self.weights / self.weights.sum())]

    def run(self, centers: np.ndarray, probes: np.ndarray, target: float, pace: Pace, clock: Clock) -> Trial:
        """Lower least β to `target` and then the total; with a target of 0, lower least β alone."""
        latent = centers.copy()  # where the centers would be if they needed no site
        probes = np.concatenate([probes, self.random_points(self._probes)])[: self._probes]
        ratios = np.ones(len(probes))
        emphasis = np.zeros(len(self.points))
        best: Trial | None = None
        schedule = zip(np.geomspace(*pace.stride, pace.steps), np.geomspace(*pace.temperature, pace.steps), strict=True)
        for step, (stride, temperature) in enumerate(schedule):
            centers = np.concatenate([latent[: self.fixed], self._on_sites(latent[self.fixed :])])
            nearest, costs = self.flat.nearest(centers, self.points)
            people = People.of(self.points, self.weights, costs)
            distances = self.flat.gaps(self._on_sites(probes), self.points)
            found = best_coalitions(people, distances, self.size, np.maximum(ratios, 1), rounds=1 if step else 2)
            ratios = found.ratios.clip(1e-3, 1e6)
            order = np.argsort(-ratios)
            trial = Trial(centers, float(costs @ self.weights), max(1.0, ratios[order[0]]), probes[order])
            if best is None or step <= pace.steps * WARM_UP or _rank(trial, target) < _rank(best, target):
                best = trial
            if not trial.total or clock.expired():
                break

            urgency = np.exp((np.log(ratios) - np.log(ratios[order[0]])) / temperature)
            shares = found.taken * (urgency / np.maximum(found.totals * ratios, trial.total * 1e-9))[:, None]
            wanted = np.bincount(found.agents.ravel(), shares.ravel(), len(costs))
            wanted = wanted / (wanted @ costs or 1)
            # Total distance gets a say once the strongest coalition is near the target.
            slack = np.log(target / ratios[order[0]]) / temperature - 2 if target else -np.inf
            wanted += np.exp(np.clip(slack, -25, 5)) * self.weights / trial.total
            emphasis += (wanted / (wanted @ costs) - emphasis) * (1 - MEMORY)
            moves = self._toward_medians(latent, nearest, np.arange(len(costs)), emphasis)
            latent[self.fixed :] += stride * moves[self.fixed :]
            probes, ratios = self._moved_probes(probes, ratios, found.agents, found.taken, found.totals)
        assert best is not None
        return best

    def _moved_probes(
        self, probes: np.ndarray, ratios: np.ndarray, agents: np.ndarray, taken: np.ndarray, totals: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        owner, column = np.nonzero(taken)
        probes = probes + OVERSHOOT * self._toward_medians(probes, owner, agents[owner, column], taken[owner, column])
        # A probe that has caught up with a stronger one starts afresh, and so does the weakest.
        close = self.flat.gaps(probes, probes) <= CAUGHT_UP * totals / self.size
        rank = np.argsort(np.argsort(ratios))
        spare = (close & (rank[:, None] < rank)).any(axis=1) | (rank == 0)
        probes[spare] = self.random_points(int(spare.sum()))
        return probes, np.where(spare, ratios.max(), ratios)

    def _toward_medians(self, at: np.ndarray, owner: np.ndarray, agents: np.ndarray, weights: np.ndarray) -> np.ndarray:
        """One Weiszfeld step for each point of `at`, toward the weighted `agents` that it owns."""

        def summed(values: np.ndarray) -> np.ndarray:
            return np.bincount(owner, values, len(at))

        offsets = self.points.T.take(agents, axis=1) - at.T.take(owner, axis=1)
        lengths = np.abs(offsets) if self.flat.norm.by_axis else np.sqrt((offsets**2).sum(axis=0))[None]
        typical = summed(weights * lengths.sum(axis=0)) / (summed(weights) + 1e-300)
        pulls = weights / (lengths + (SMOOTHING * typical + 1e-150)[owner])
        stiffness = np.array([summed(pull) for pull in pulls]) + 1e-300
        return (np.array([summed(row) for row in offsets * pulls]) / stiffness).T

    def _on_sites(self, points: np.ndarray) -> np.ndarray:
        return points if self._sites is None else self._sites.data[self._sites.query(points)[1]]


def _rank(trial: Trial, target: float) -> tuple[float, float]:
    return max(trial.beta, target), trial.total
