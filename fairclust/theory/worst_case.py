"""Move the people until an algorithm is as unfair as it can be made: the bounds, put to the test."""

import logging
import math
from dataclasses import replace
from typing import Any

import numpy as np

from fairclust.algorithms import Options, OwnAlgorithm, request_for, search, usable, warn_of_unused
from fairclust.auditor import Auditor
from fairclust.base import Clock, InputError, checks, terms
from fairclust.model import Instance, Plan
from fairclust.spaces import TIE, group_equal
from fairclust.theory.bounds import guarantee

MOST_ROWS = 300  # up to so many people move one by one; more move in so many rows at the most
PATIENCE = 40  # moves for each row without a gain, after which the climb starts afresh
FINEST = 1e-4  # of the picture's width: positions stay on a grid that can be drawn and read
INNER_SECONDS = 0.2  # for an algorithm that is itself a search
# What a move takes: one row, or all at its position. Where it goes: onto another, beside one, or a random step.
WHOLE_STACK = 0.35
ONTO = 0.45
BESIDE = 0.15

log = logging.getLogger("fairclust")


def worst_case(
    instance: Instance,
    algorithm: str | OwnAlgorithm = "greedy",
    *,
    alpha: float = 1,
    time_limit: float = 10,
    seed: int = 0,
    lam: float | None = None,
) -> Instance:
    """Move the people until an algorithm's plan is as unfair as a hill climb can make it.

    The algorithm runs with `fill=False` and no kept centers. The climb ends early if it meets the algorithm's bound.

    Args:
        instance: Where to start. It cannot be a travel table, in which people have no positions.
        algorithm: A name from `ALGORITHMS` other than "fairest" and "cheapest-fair", or a function of your own.
        alpha: The α at which least β is made high.
        time_limit: The seconds that the climb may take.
        seed: For its random moves.
        lam: λ, for `line` and `tree`.

    Returns:
        An instance with the same space, n, k and sites. For a function of your own, it also holds the centers that the
        function gave there, as its saved plan.

    Example:
        >>> worst = fairclust.worst_case(fairclust.load(list(range(6)), k=2), "line")
        >>> round(fairclust.audit(worst, fairclust.solve(worst, "line", fill=False)).least_beta, 6)
        2.0
    """
    climb = Climb(instance, algorithm, alpha, seed, lam)
    warn_of_unused({"lam": lam}, climb.algorithm)
    if len(instance.keep):
        log.warning("The instance's kept centers are left out of the search for a worst case.")
    climb.run(checks.number(time_limit, terms.subject("time_limit"), least=0.001, most=1e6))
    return climb.worst


class Climb:
    """Keeps each random move unless least β falls. `history` has the moves made and least β at each new record."""

    def __init__(
        self,
        instance: Instance,
        algorithm: str | OwnAlgorithm,
        alpha: float = 1,
        seed: int = 0,
        lam: float | None = None,
    ) -> None:
        self.algorithm = usable(instance, algorithm)
        self.alpha = checks.core(alpha, 1)[0]
        if not instance.space.is_metric:
            raise InputError("In a table people have no positions to move to. Use a line, a plane or a graph.")
        if "alpha" in self.algorithm.uses:
            raise InputError(f"{algorithm} searches for fair plans itself, which is too slow to repeat for every move.")
        self._rng = np.random.default_rng(checks.whole_number(seed, "seed", most=2**32 - 1))
        self._start = _movable(instance, self._rng)
        self.lam = lam if "lam" in self.algorithm.uses else None
        self.request = request_for(self._start, self.algorithm, lam=self.lam, fill=False, time_limit=INNER_SECONDS)
        self.bound = guarantee(self._start, algorithm, lam=self.lam).beta_at(self.alpha)
        places = np.concatenate([instance.agents, instance.sites])
        self._box = places.min(axis=0), places.max(axis=0)
        self._now = self._best = self._start
        self._beta = self._record = self._measure(self._start)
        self.least_beta = self._measure(self._start, exact=True)
        self._best_centers = self._centers
        self.moves = self._last_gain = 0
        self.history = [(0, self.least_beta)]

    @property
    def is_at_bound(self) -> bool:
        return self.least_beta * (1 + TIE) >= self.bound

    @property
    def worst(self) -> Instance:
        """With a row for each position, and the settings that show its least β."""
        positions, weights, _ = self._best.demand
        settings = {"algorithm": self.algorithm.name, "alpha": self.alpha, "fill": False}
        if self.lam is not None:
            settings["lam"] = self.lam
        worst = self._best.replace(
            name=f"Worst case for {self.algorithm.title}",
            description="The people were moved to make this algorithm as unfair as possible.",
            settings=settings,
        )
        if not self.algorithm.is_own:
            return worst.replace(agents=worst.space.written(positions), weights=weights)
        # A caller's function may depend on the order of the rows, or on chance. The app cannot run it either.
        return worst.replace(
            centers=worst.space.decode(self._best_centers), settings={"algorithm": "own", "alpha": self.alpha}
        )

    def plan(self) -> Plan:
        """The algorithm's, on the worst instance."""
        return search(self.worst, self.request, entry=self.algorithm).plan

    def run(self, seconds: float) -> None:
        clock = Clock(seconds)
        while not self.is_at_bound and not clock.expired():
            self.moves += 1
            stuck = self.moves - self._last_gain > PATIENCE * len(self._start.agents)
            trial = replace(self._now, agents=self._scattered() if stuck else self._moved(self._now.agents))
            beta = self._measure(trial)
            if beta > self._beta * (1 + 1e-3) or stuck:
                self._last_gain = self.moves
            if beta and (beta * (1 + TIE) >= self._beta or stuck):
                self._now = trial
                self._beta = beta
            if beta > self._record * (1 + TIE):
                self._record = beta
                if (exact := self._measure(trial, exact=True)) > self.least_beta:
                    self._best = trial
                    self._best_centers = self._centers
                    self.least_beta = exact
                    self.history.append((self.moves, exact))

    def _measure(self, instance: Instance, exact: bool = False) -> float:
        """Least β, or 0 for an instance that the algorithm cannot take.

        Unless `exact`, coalitions only move to the sites that can be listed, which in a plane is ten times quicker.
        """
        if not instance.anywhere and len(instance.sites) < instance.k:
            return 0.0
        self._centers = centers = self.algorithm.find(instance, Options.of(instance, self.request), fill=False).centers
        judged = replace(instance, site_rule="agents") if instance.anywhere and not exact else instance
        return Auditor(judged, centers).worst_ratio(instance.coalition_size(self.alpha)).ratio if len(centers) else 0

    def _moved(self, agents: np.ndarray) -> np.ndarray:
        rng = self._rng
        agents = agents.copy()
        row, other = rng.integers(len(agents), size=2)
        stacks = group_equal(agents)[1]
        rows = stacks == stacks[row] if rng.random() < WHOLE_STACK else row
        way = rng.random()
        agents[rows] = agents[other] if way < ONTO else self._near(agents[other if way < ONTO + BESIDE else row])
        return agents

    def _scattered(self) -> np.ndarray:
        return np.array([self._near(position, far=True) for position in self._start.agents])

    def _near(self, position: np.ndarray, far: bool = False) -> np.ndarray:
        """Another position, at a distance of any scale."""
        space = self._start.space
        rng = self._rng
        lo, hi = self._box
        scale = 0.5 if far else FINEST ** (rng.random() ** 2)
        if len(space.every_site):
            nearest = np.argsort(space.distances(position[None], space.every_site)[0], kind="stable")
            return nearest[rng.integers(min(len(nearest), 3 + int(scale**2 * len(nearest))))]
        width = float(np.max(hi - lo)) or 1.0
        moved = (position + rng.normal(size=position.shape) * scale * width).clip(
            lo, np.maximum(hi, lo + (width if not space.geographic else 0))
        )
        return moved.round(-math.floor(math.log10(FINEST * width))) + 0.0


def _movable(instance: Instance, rng: np.random.Generator) -> Instance:
    """The same number of people with no names, plan or kept centers, in rows that can move."""
    positions, weights, _ = instance.demand
    if instance.n <= MOST_ROWS and not instance.divisible:
        positions = positions.repeat(weights.astype(np.intp), axis=0)
        weights = np.ones(int(instance.n))
    elif len(positions) > MOST_ROWS:
        rows = rng.choice(len(positions), max(MOST_ROWS, min(len(positions), instance.k)), replace=False)
        nearest = instance.space.nearest(positions[rows], positions)[0]
        positions = positions[rows]
        weights = np.bincount(nearest, weights, len(rows))
    dropped: dict[str, Any] = dict.fromkeys(
        (
            "labels",
            "groups",
            "planning_brief",
            "planning_demands",
            "centers",
            "keep",
            "existing",
            "existing_labels",
            "settings",
            "scenarios",
        )
    )
    dropped["layout"] = {key: value for key, value in instance.layout.items() if key != "shapes"}
    return instance.replace(agents=instance.space.written(positions), weights=weights, **dropped)
