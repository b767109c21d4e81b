"""The cuts that a search in a plane works with, and a quick search for the strong coalitions of many plans at once."""

import numpy as np

from fairclust.auditor import best_coalitions
from fairclust.auditor.sites import People
from fairclust.optimize.anywhere.problem import Problem

ROOM = 400  # cuts
# Where to look for a plan's strongest coalition
KNOWN_SITES = 3  # the sites of the strongest known ones
RANDOM_SITES = 5  # and the positions of some agents
MOVES = 3  # of a site toward its coalition's median
SMOOTHING = 0.01  # of the members' mean distance, so that Weiszfeld's step does not stick to one of them


class Pool:
    """Any coalition at any site is a true cut, so nothing here needs to be the best one."""

    def __init__(self, problem: Problem, size: float, rng: np.random.Generator) -> None:
        self.problem = problem
        self.size = size
        self.rng = rng
        self.shares = np.zeros((ROOM, len(problem.agents)))
        self._sites = problem.agents[rng.integers(len(problem.agents), size=ROOM)]
        self._people = People.of(problem.agents, problem.weights, problem.weights)

    def learn(self, costs: np.ndarray, last_used: np.ndarray) -> np.ndarray:
        """For plans with these costs (plans, agents), the highest ratios found. New cuts replace the idlest."""
        agents = self.problem.agents
        each = np.arange(len(costs))
        known = costs @ self.shares.T
        strongest = np.argpartition(known, -KNOWN_SITES, axis=1)[:, -KNOWN_SITES:]
        drawn = self.rng.integers(len(agents), size=(len(costs), RANDOM_SITES))
        sites = np.concatenate([self._sites[strongest], agents[drawn]], axis=1)
        ratios = np.ones(sites.shape[:2])
        for move in range(MOVES + 1):
            distances = self.problem.lengths(sites[..., None] - agents.T)
            members, taken = self._people.top(costs[:, None] - ratios[..., None] * distances, self.size)
            totals = (np.take_along_axis(distances, members, axis=2) * taken).sum(axis=2, keepdims=True)
            shares = np.divide(taken, totals, out=np.zeros(taken.shape), where=totals > 0)
            ratios = (costs[each[:, None, None], members] * shares).sum(axis=2)
            if move < MOVES:
                sites = self._toward_medians(sites, agents[members], taken, totals)
        best = each, ratios.argmax(axis=1)
        rows = np.zeros(costs.shape)
        rows[each[:, None], members[best]] = shares[best]
        is_new = ratios[best] > known.max(axis=1)
        self._add(sites[best][is_new], rows[is_new], last_used)
        return np.maximum(ratios[best], known.max(axis=1))

    def learn_at(self, site: np.ndarray, costs: np.ndarray, last_used: np.ndarray) -> None:
        """The strongest coalition at the site that an audit found."""
        people = People.of(self.problem.agents, self.problem.weights, costs)
        found = best_coalitions(people, self.problem.space.distances(site[None], self.problem.agents), self.size)
        if found.totals[0]:
            shares = np.bincount(found.agents[0], found.taken[0] / found.totals[0], len(costs))
            self._add(site[None], shares[None], last_used)

    def _add(self, sites: np.ndarray, shares: np.ndarray, last_used: np.ndarray) -> None:
        rows = np.argsort(last_used, kind="stable")[: len(sites)]
        self._sites[rows] = sites
        self.shares[rows] = shares
        last_used[rows] = last_used.max() + 1

    def _toward_medians(
        self, sites: np.ndarray, members: np.ndarray, taken: np.ndarray, totals: np.ndarray
    ) -> np.ndarray:
        """`members` has their positions, of shape (plans, sites, members, 2)."""
        if self.problem.space.norm.by_axis:
            order = np.argsort(members, axis=2)
            passed = np.cumsum(np.take_along_axis(taken[..., None], order, axis=2), axis=2)
            middle = np.take_along_axis(order, (passed >= self.size / 2).argmax(axis=2, keepdims=True), axis=2)
            return np.take_along_axis(members, middle, axis=2)[:, :, 0]
        for _ in range(2):
            offsets = members - sites[:, :, None]
            lengths = np.linalg.norm(offsets, axis=3) + SMOOTHING * totals / self.size
            pulls = taken / np.where(totals > 0, lengths, 1)
            sites = sites + (pulls[..., None] * offsets).sum(axis=2) / pulls.sum(axis=2, keepdims=True)
        return sites
