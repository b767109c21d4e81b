"""Which sets of sites are plans under overflow. A plan here is an array of site numbers, the kept ones included."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fairclust.base import InputError, terms
from fairclust.model import Instance, Parts, overflow, room_at, room_for
from fairclust.optimize.knapsack import best_choice
from fairclust.spaces import without

SUM_ROUNDING = 1e-12  # relative; a test that discards many plans at once allows for this much
PENALTY = 3  # times the longest trip


class Sites:
    """The kept centers, and then the places to choose from."""

    def __init__(self, instance: Instance, keep: np.ndarray, among: np.ndarray | None) -> None:
        self.instance = instance
        self.positions = np.concatenate([keep, without(instance.sites if among is None else among, keep)])
        self.kept, self.choices = np.split(np.arange(len(self.positions)), [len(keep)])
        self.weights = instance.demand.weights
        self.room = np.minimum(room_at(instance, self.positions), instance.n)
        self.costs = np.nan_to_num(instance.costs_at(self.positions))  # a search that needs them has them all
        self.costs[self.kept] = 0
        if len(self.positions) * len(self.weights) > overflow.MOST_TRIPS:
            raise InputError(
                f"{len(self.positions):,} sites and {len(self.weights):,} positions with people are too many for a "
                f"search with {terms.name('overflow')}, which weighs at most {overflow.MOST_TRIPS:,} trips. "
                "Merge nearby people into areas, or choose among fewer sites."
            )

    @cached_property
    def distances(self) -> np.ndarray:
        """Of shape (sites, agents)."""
        blocks = self.instance.space.blocks(self.positions, self.instance.demand.positions)
        return np.concatenate([block for _, block in blocks])

    def holds_everyone(self, plan: np.ndarray) -> bool:
        return math.fsum(self.room[plan]) >= room_for(self.instance, self.instance.n)

    def spent(self, plan: np.ndarray) -> float:
        return math.fsum(self.costs[plan])

    @cached_property
    def roomiest(self) -> np.ndarray:
        """The kept centers, and then the others from the largest down."""
        return np.append(self.kept, self.choices[np.argsort(-self.room[self.choices], kind="stable")])

    @cached_property
    def fewest(self) -> int | None:
        """The fewest centers that hold everyone, if any do."""
        counts = range(max(1, len(self.kept)), len(self.positions) + 1)
        return next((count for count in counts if self.holds_everyone(self.roomiest[:count])), None)


class Reach(NamedTuple):
    """At most `spare` people may travel farther than `radius`."""

    radius: float
    spare: float

    def beyond(self, parts: Parts) -> float:
        return float(parts.people[parts.distances > self.radius].sum())


class Opening(NamedTuple):
    """What a partial plan may still open."""

    free: np.ndarray
    most: int  # of them
    cost_shares: np.ndarray  # the share that each takes of the money that is left


@dataclass(frozen=True, eq=False)
class Problem:
    sites: Sites
    least: int  # centers
    most: int
    money: float = math.inf
    reaches: tuple[Reach, ...] = ()
    apart: frozenset[frozenset[int]] = frozenset()  # plans that are left out

    def admits(self, plan: np.ndarray) -> bool:
        """All that can be told without knowing the trips."""
        return (
            self.least <= len(plan) <= self.most
            and self.sites.spent(plan) <= self.money
            and self.sites.holds_everyone(plan)
            and frozenset(plan.tolist()) not in self.apart
        )

    def excess(self, parts: Parts) -> float:
        """The people too many who are beyond reach."""
        return sum(max(0.0, reach.beyond(parts) - reach.spare) for reach in self.reaches)

    @cached_property
    def beyond_tables(self) -> list[np.ndarray]:
        """For each reach, 1 for a trip that is beyond it."""
        return [(self.sites.distances > reach.radius).astype(float) for reach in self.reaches]

    @cached_property
    def trip_table(self) -> np.ndarray:
        """The distances. A trip that no one may make can count as anything, and a long one makes bounds stronger."""
        distances = self.sites.distances
        radius = min((reach.radius for reach in self.reaches if not reach.spare), default=math.inf)
        return distances if radius == math.inf else np.where(distances > radius, PENALTY * distances.max(), distances)

    def opening(self, opened: np.ndarray, free: np.ndarray) -> Opening | None:
        """None if no choice of `free` sites makes `opened` into a plan with room for everyone."""
        sites = self.sites
        left = self.money * (1 + SUM_ROUNDING) - sites.spent(opened)
        if left < 0 or len(opened) > self.most:
            return None
        free = free[sites.costs[free] <= left]
        costs = sites.costs[free]
        count = min(self.most - len(opened), int(np.searchsorted(np.sort(costs).cumsum(), left, side="right")))
        if len(opened) + count < self.least:
            return None
        opening = Opening(free, count, costs / (left or 1)) if count else Opening(free[:0], 0, costs[:0])
        more_room = best_choice(sites.room[free], opening.cost_shares, count).most if count else 0
        return opening if sites.room[opened].sum() + more_room >= sites.instance.n * (1 - SUM_ROUNDING) else None

    def completed(self, opened: np.ndarray, order: np.ndarray) -> np.ndarray:
        """With each site in this order after which the rest may still hold everyone. It need not be admitted."""
        for index, site in enumerate(order):
            if len(opened) >= self.most:
                break
            if self.opening(np.append(opened, site), order[index + 1 :]):
                opened = np.append(opened, site)
        return opened
