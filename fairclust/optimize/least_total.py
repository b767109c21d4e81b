"""The least total distance on a table, by swap search."""

import numpy as np
from scipy.sparse import csr_array

from fairclust.base import Clock, beat
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE

RESTART_CELLS = 2_000_000  # small tables get more restarts
SWAP_CELLS = 50_000  # sites × agents priced at once, which stay in the cache
MOST_RESTARTS = 8


def greedy_plan(table: SiteTable, clock: Clock) -> np.ndarray:
    """Each site in turn is the one that cuts the total most, or once time is up, the nearest to the worst off."""
    chosen: list[int] = []
    costs = table.base
    for _ in range(table.free):
        beat()
        if clock.expired():
            totals = table.distances[:, np.argmax(costs * table.weights)].copy()
        else:
            totals = np.minimum(costs, table.distances) @ table.weights
        totals[chosen] = np.inf
        chosen.append(int(np.argmax(totals <= totals.min() * (1 + TIE))))
        costs = np.minimum(costs, table.distances[chosen[-1]])
    return np.array(chosen, dtype=np.intp)


def swap_search(table: SiteTable, rng: np.random.Generator, clock: Clock) -> np.ndarray:
    """The best local optimum from a greedy start and a few random ones."""
    best = swap_down(table, greedy_plan(table, clock), clock)
    for _ in range(min(MOST_RESTARTS, RESTART_CELLS // (1 + table.distances.size)) if table.free > 1 else 0):
        plan = swap_down(table, rng.choice(len(table.sites), table.free, replace=False), clock)
        best = plan if table.total(plan) < table.total(best) * (1 - TIE) else best
    return best


def swap_down(table: SiteTable, plan: np.ndarray, clock: Clock) -> np.ndarray:
    """Swap one center for one site for as long as that cuts the total. All k swaps for a site are priced at once."""
    plan, weights = plan.copy(), table.weights
    sites, agents = table.distances.shape
    blocks = np.array_split(np.arange(sites), 1 + sites * agents // SWAP_CELLS)
    idle = turn = 0
    while len(plan) and idle < len(blocks) and not clock.expired():
        if not idle:
            own = np.vstack([table.distances[plan], table.base])
            first, second = np.partition(own, 1, axis=0)[:2]
            served = csr_array((weights, (own.argmin(axis=0), np.arange(agents))), shape=(len(own), agents))[:-1]
        block = blocks[turn % len(blocks)]
        distances = table.distances[block]
        with_site = np.minimum(distances, first)
        # (leaving, entering): the total with the new site, plus what those who lose their center pay extra
        totals = with_site @ weights + served @ (np.minimum(distances, second) - with_site).T
        totals[:, np.isin(block, plan)] = np.inf
        turn, idle = turn + 1, idle + 1
        if totals.size and totals.min() < (first @ weights) * (1 - TIE):
            leaving, entering = np.unravel_index(np.argmin(totals), totals.shape)
            plan[leaving], idle = block[entering], 0
    return plan
