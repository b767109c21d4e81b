"""The coalitions met so far, and an exact audit on a table that adds to them.

A coalition is a cut: no plan's least β is below the coalition's total under that plan, over its total at its site.
"""

import math

import numpy as np

from fairclust.auditor.sites import People
from fairclust.base import beat
from fairclust.spaces import TIE

# The pool's size. When it is full, the cut that was idle longest makes room.
POOL_CELLS = 4_000_000  # cuts times agents
FEWEST_CUTS = 24
MOST_CUTS = 250
CUTS_PER_BATCH = 4  # of the sites that block, the strongest; further ones mostly repeat them
BATCH = 24  # sites that are audited at once
SIFTED_CELLS = 60_000  # sites × agents at once, which stay in the cache


class Cuts:
    """`distances` has a row for each site that coalitions of `size` may move to."""

    def __init__(self, distances: np.ndarray, weights: np.ndarray, size: float) -> None:
        self.distances = distances
        self.size = size
        self._people = People.of(np.arange(len(weights)), weights, weights)
        room = int(np.clip(POOL_CELLS // len(weights), FEWEST_CUTS, MOST_CUTS))
        self._counts = np.zeros((room, len(weights)))
        self._totals = np.zeros(room)
        self._used = np.zeros(room)
        self._levels = np.zeros(len(distances))  # the least gain in each site's last coalition
        self.learned = self._turn = 0

    @property
    def counts(self) -> np.ndarray:
        """Of shape (cuts, agents): the people that each coalition takes from each agent."""
        return self._counts[: self.learned]

    @property
    def totals(self) -> np.ndarray:
        return self._totals[: self.learned]

    def ratios(self, costs: np.ndarray) -> np.ndarray:
        return _ratios(self.counts @ costs, self.totals)

    def note_use(self, cuts: np.ndarray | np.intp) -> None:
        self._turn += 1
        self._used[cuts] = self._turn

    def least_beta(self, costs: np.ndarray, enough: float = math.inf) -> float:
        """Exact, unless it is above `enough`: then it may be any ratio between the two."""
        beta = 1.0
        people = People(self._people.positions, self._people.weights, costs, self._people.unit, self._people.rounding)
        if self.learned:
            ratios = self.ratios(costs)
            self.note_use(ratios.argmax())
            beta = max(beta, float(ratios.max()))
        sites = np.arange(len(self.distances))
        sifted_at = 0.0
        while len(sites) and beta <= enough and beta < math.inf:
            beat()
            if beta > sifted_at:
                sites = self._may_block(sites, people, beta)
                sifted_at = beta
            beta = max(beta, self._learn(sites[:BATCH], people, beta))
            sites = sites[BATCH:]
        return beta

    def _may_block(self, sites: np.ndarray, people: People, beta: float) -> np.ndarray:
        """The likeliest first. For any level t, the best s gains total at most s·t + Σ (gain − t)₊."""
        beta = beta * (1 + TIE)
        everyone = people.weights.sum()
        costs = people.costs / beta
        levels = self._levels[sites] / beta
        bounds = levels * (self.size - everyone) + 1e-12 * np.abs(levels) * everyone
        step = max(1, SIFTED_CELLS // len(people))
        for start in range(0, len(sites), step):
            some = slice(start, start + step)
            gains = costs - self.distances[some if len(sites) == len(self.distances) else sites[some]]
            bounds[some] += np.maximum(gains, levels[some, None], out=gains) @ people.weights
        order = np.argsort(-bounds, kind="stable")
        return sites[order[bounds[order] > 0]]

    def _learn(self, sites: np.ndarray, people: People, beta: float) -> float:
        """Dinkelbach's iteration at each site. Keeps the strongest coalitions above `beta`, and gives the top ratio."""
        ratios = np.full(len(sites), beta)
        rising = np.arange(len(sites))
        coalitions: dict[int, tuple[np.ndarray, np.ndarray, float]] = {}
        while len(rising):
            distances = self.distances[sites[rising]]
            gains = people.costs - (ratios[rising] * (1 + TIE))[:, None] * distances
            agents, taken = people.top(gains, self.size)
            if not coalitions:
                self._levels[sites] = np.take_along_axis(gains, agents, 1).min(axis=1, where=taken > 0, initial=np.inf)
            then = np.einsum("si,si->s", np.take_along_axis(distances, agents, 1), taken)
            found = _ratios(np.einsum("si,si->s", people.costs[agents], taken), then)
            better = np.flatnonzero(found > ratios[rising] * (1 + TIE))
            coalitions |= {rising[row]: (agents[row], taken[row], then[row]) for row in better}
            ratios[rising[better]] = found[better]
            rising = rising[better[np.isfinite(found[better])]]
        for index in sorted(coalitions, key=lambda index: -ratios[index])[:CUTS_PER_BATCH]:
            self._add(*coalitions[index])
        return float(ratios.max(initial=beta))

    def _add(self, agents: np.ndarray, counts: np.ndarray, total: float) -> None:
        row = np.argmin(self._used)
        self._counts[row] = 0
        self._counts[row, agents] = counts
        self._totals[row] = total
        self.learned += 1
        self.note_use(row)


def _ratios(now: np.ndarray, then: np.ndarray) -> np.ndarray:
    return np.divide(now, then, out=np.where(now > 0, np.inf, 1.0), where=then > 0)
