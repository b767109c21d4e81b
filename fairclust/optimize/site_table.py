"""A table of distances from the sites that a plan may choose, or from a sample of them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fairclust.base import Clock
from fairclust.model import Instance
from fairclust.spaces import TIE, Space, distinct, index_in, without
from fairclust.spaces.graph import KEPT_VERTICES

MEASURING = 0.3  # of a time limit
CELLS = 2_000_000  # larger tables are sampled
CELLS_WITH_FEW_SITES = 20_000_000  # a proof is then in reach, and needs the whole table
FEW_SITES = 60
AGENTS_PER_SITE = 3  # in a sample of both
FEWEST_SAMPLED = 500  # agents; a smaller sample misjudges coalitions
OUTLIERS = 200  # remote agents that a sample for the worst distance takes in
NEAREST_AMONG = 5000  # sites; among more, finding each agent's nearest takes longer than it saves


@dataclass(frozen=True, eq=False)
class SiteTable:
    """A plan here is an array of `free` row numbers. The kept centers are no rows, and give `base`."""

    instance: Instance
    keep: np.ndarray
    sites: np.ndarray
    agents: np.ndarray
    weights: np.ndarray
    distances: np.ndarray  # (sites, agents)
    base: np.ndarray  # each agent's cost before any site is chosen: at most its farthest site
    free: int
    complete: bool  # nothing was left out
    starts: Sequence[np.ndarray] = ()  # plans that the user has, as centers
    at_most: bool = False  # a plan may also have fewer rows than `free`

    @classmethod
    def of(
        cls,
        instance: Instance,
        keep: np.ndarray,
        rng: np.random.Generator,
        cells: int = 0,
        *,
        among: np.ndarray | None = None,
        outliers: bool = False,
        everyone: bool = False,
        clock: Clock | None = None,
        starts: Sequence[np.ndarray] = (),
    ) -> SiteTable:
        """A sample follows the people; with `outliers` it also reaches the most remote of them.

        With `everyone`, only the sites are ever sampled. `among` takes the place of the instance's sites.
        With a `clock`, sites whose distances would take up too much of its time are left out.
        The centers of `starts` are added to the sites where they are missing.
        """
        space = instance.space
        agents, weights, _ = instance.demand
        sites = without(instance.sites if among is None else among, keep)
        free = min(instance.k - len(keep), len(sites))
        cells = CELLS_WITH_FEW_SITES if everyone or len(sites) <= FEW_SITES else cells or CELLS
        complete = len(sites) * len(agents) <= cells
        if not complete:
            site_count = min(len(sites), max(2 * free, int((cells / AGENTS_PER_SITE) ** 0.5), cells // len(agents)))
            agent_count = max(cells // site_count, FEWEST_SAMPLED)
            if everyone:
                site_count = min(len(sites), max(free + 1, cells // len(agents)))
            elif agent_count < len(agents):
                rows, counts = np.unique(instance.sample_people(agent_count, rng), return_counts=True)
                weights = counts * (instance.n / agent_count)
                if outliers and space.is_metric:
                    remote = np.setdiff1d(_remotest(instance, agents[rows[:1]], clock), rows)
                    rows = np.r_[remote, rows]
                    weights = np.r_[np.full(len(remote), weights.min()), weights]
                agents = agents[rows]
            if site_count < len(sites):
                sites = _sites_near(instance, sites, agents, site_count, rng, first=OUTLIERS if outliers else 0)
        if starts and len(missing := without(without(distinct(np.concatenate(starts)), keep), sites)):
            sites = np.concatenate([missing, sites])
        distances = (
            _in_time(space, sites, agents, free, clock)
            if clock and space.searches_paths and len(space.every_site) > KEPT_VERTICES
            else space.distances(sites, agents)
        )
        complete = complete and len(distances) == len(sites)
        sites = sites[: len(distances)]
        sites = agents if space.is_metric and np.array_equal(sites, agents) else sites  # see `by_agent`
        base = space.nearest(keep, agents)[1] if len(keep) else distances.max(axis=0)
        return cls(instance, keep, sites, agents, weights, distances, base, free, complete, starts)

    def starting_plans(self, *, any_size: bool = False) -> list[np.ndarray]:
        """Those of the starts that are plans here."""
        plans = (index_in(without(centers, self.keep), self.sites) for centers in self.starts)
        sizes = range(0 if self.at_most else self.free, self.free + 1)
        return [plan for plan in plans if (plan >= 0).all() and (any_size or len(plan) in sizes)]

    @cached_property
    def people(self) -> float:
        return float(self.weights.sum())

    @cached_property
    def site_costs(self) -> np.ndarray:
        """In money. Everywhere else here, a cost is an agent's trip."""
        return self.instance.costs_at(self.sites)

    def spent(self, plan: np.ndarray) -> float:
        return math.fsum(self.site_costs[plan].tolist())

    @cached_property
    def capacities(self) -> np.ndarray:
        """By the rank that `owners` gives. Past all the centers there is no room."""
        capacities = np.zeros(len(self._ranks) + 1)
        capacities[self._ranks] = self.instance.capacities_at(np.concatenate([self.keep, self.sites]))
        return capacities

    @cached_property
    def _ranks(self) -> np.ndarray:
        """Of the kept centers and then the sites, each one's place in the order that breaks ties."""
        return np.argsort(self.instance.tie_order(np.concatenate([self.keep, self.sites])))

    @property
    def site_ranks(self) -> np.ndarray:
        return self._ranks[len(self.keep) :]

    @cached_property
    def _nearest_kept(self) -> np.ndarray:
        """Its rank, for each agent."""
        order = np.argsort(self._ranks[: len(self.keep)])
        return self._ranks[order][self.instance.space.nearest(self.keep[order], self.agents, TIE)[0]]

    def owners(self, plan: np.ndarray, costs: np.ndarray) -> np.ndarray:
        """The rank of the center that `serve` sends each agent to, at these costs; with none open, one past all."""
        tied = costs * (1 + TIE)
        nowhere = len(self._ranks)
        owners = np.where(self.distances[plan] <= tied, self.site_ranks[plan, None], nowhere)
        owners = owners.min(axis=0, initial=nowhere)
        return np.where(self.base <= tied, np.minimum(owners, self._nearest_kept), owners) if len(self.keep) else owners

    @cached_property
    def has_whole_totals(self) -> bool:
        return all((np.rint(values) == values).all() for values in (self.weights, self.base, self.distances))

    @cached_property
    def by_agent(self) -> np.ndarray:
        """The distances with a row for each agent. Between the same places they are symmetric already."""
        return self.distances if self.sites is self.agents else np.ascontiguousarray(self.distances.T)

    def of_agents(self, rows: np.ndarray, weights: np.ndarray) -> SiteTable:
        return replace(
            self, agents=self.agents[rows], weights=weights, distances=self.distances[:, rows], base=self.base[rows]
        )

    def costs(self, plan: np.ndarray) -> np.ndarray:
        return np.minimum(self.base, self.distances[plan].min(axis=0, initial=np.inf))

    def total(self, plan: np.ndarray) -> float:
        return float(self.costs(plan) @ self.weights)

    def centers(self, plan: np.ndarray) -> np.ndarray:
        return np.concatenate([self.keep, self.sites[np.sort(plan)]])


def _in_time(space: Space, sites: np.ndarray, agents: np.ndarray, free: int, clock: Clock) -> np.ndarray:
    """The distances from the first sites, which are always more than a plan needs."""
    part = clock.part(MEASURING)
    rows = list[np.ndarray]()
    for _, block in space.blocks(sites, agents, most=8):
        rows.extend(block)
        if free < len(rows) < len(sites) and part.expired():
            break
    return np.reshape(rows, (len(rows), len(agents)))


def _remotest(instance: Instance, start: np.ndarray, clock: Clock | None) -> np.ndarray:
    """Agents chosen one by one, each the farthest from those before it."""
    positions = instance.demand.positions
    gaps = instance.space.distances(start, positions)[0]
    chosen = list[int]()
    part = clock and clock.part(MEASURING)
    while len(chosen) < OUTLIERS and not (chosen and part and part.expired()):
        chosen.append(int(np.argmax(gaps)))
        np.minimum(gaps, instance.space.distances(positions[chosen[-1:]], positions)[0], out=gaps)
    return np.array(chosen)


def _sites_near(
    instance: Instance, sites: np.ndarray, agents: np.ndarray, count: int, rng: np.random.Generator, first: int
) -> np.ndarray:
    """Sites beside the `first` agents and beside others at random, made up to `count` with any sites."""
    wanted = agents[np.r_[np.arange(min(first, len(agents))), rng.permutation(len(agents))][:count]]
    if not instance.agents_are_sites:
        wanted = sites[instance.space.nearest(sites, wanted)[0]] if len(sites) <= NEAREST_AMONG else sites[:0]
    wanted = without(wanted, without(wanted, sites))
    return distinct(np.concatenate([wanted, sites[rng.choice(len(sites), count, replace=False)]]))[:count]
