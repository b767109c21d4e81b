"""The least total distance on a table: swap search to find it, and a bound or a proposer to prove it."""

import math
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from fairclust.base import Clock, beat
from fairclust.optimize.proposers import proposer_for
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE

RESTART_CELLS = 2_000_000  # small tables get more restarts
SWAP_CELLS = 50_000  # sites × agents priced at once, which stay in the cache
MOST_RESTARTS = 8
BOUND_ROUNDS = 600  # by which the bound has closed, or never will
STALLED_ROUNDS, SLOWEST_PACE = 15, 1e-4  # so many rounds without a better bound halve the steps, down to this
ROUNDS_PER_SWAP = 100  # now and then the prices suggest a better plan


def swap_search(table: SiteTable, rng: np.random.Generator, clock: Clock) -> np.ndarray:
    """The best local optimum from a greedy start and a few random ones."""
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
    best = swap_down(table, np.array(chosen, dtype=np.intp), clock)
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


def prove_least_total(table: SiteTable, plan: np.ndarray, clock: Clock) -> tuple[np.ndarray, float, bool]:
    """The best plan, a lower bound on the total, and whether the two meet."""
    if table.free in (0, len(table.sites)):
        return plan, table.total(plan), True
    plan, bound, hopeful = _lagrangian(table, plan, clock)
    total = table.total(plan)
    if bound >= total * (1 - TIE) or len(hopeful) < table.free:
        return plan, total, True
    rest = replace(table, sites=table.sites[hopeful], distances=table.distances[hopeful])
    if proposer := proposer_for(rest, [], set()):
        better, least = proposer.cheaper(total, math.inf, clock)
        if better is not None and rest.total(better) < total:
            plan, total = hopeful[better], rest.total(better)
        bound = max(bound, least)
    proved = bound >= total * (1 - 1e-8)
    return plan, total if proved else bound, proved


def _lagrangian(table: SiteTable, plan: np.ndarray, clock: Clock) -> tuple[np.ndarray, float, np.ndarray]:
    """Put a price on serving each agent, and raise the bound that the prices give by subgradient steps.

    Returns the best plan met on the way, the bound, and the sites that could be in a cheaper plan.
    """
    costs, ceiling = table.distances * table.weights, table.base * table.weights  # (sites, agents), (agents,)
    prices, total = table.costs(plan) * table.weights, table.total(plan)
    with_site = np.zeros(len(costs))  # a bound for the plans that hold each site
    best, pace, stalled = 0.0, 1.0, 0
    for turn in range(BOUND_ROUNDS):
        if best >= total * (1 - TIE) or pace < SLOWEST_PACE or clock.expired():
            break
        profits = np.maximum(prices - costs, 0).sum(axis=1)
        chosen = np.argpartition(-profits, table.free - 1)[: table.free]
        bound = prices.sum() * (1 - 1e-13) - profits[chosen].sum()
        with_site = np.maximum(with_site, bound + np.maximum(profits[chosen].min() - profits, 0))
        stalled = 0 if bound > best else stalled + 1
        best = max(best, bound)
        pace /= 2 if (stalled + 1) % STALLED_ROUNDS == 0 else 1
        trial = swap_down(table, chosen, clock) if (turn + 1) % ROUNDS_PER_SWAP == 0 else chosen
        if table.total(trial) < total * (1 - TIE):
            plan, total = trial, table.total(trial)
        unserved = 1 - (costs[chosen] < prices).sum(axis=0)
        unserved[(prices >= ceiling) & (unserved > 0)] = 0
        if not unserved.any():
            break
        direction = unserved * table.weights  # a city's price has farther to go than a village's
        prices = np.clip(prices + pace * (total - bound) / (unserved @ direction) * direction, 0, ceiling)
    return plan, float(best), np.flatnonzero(with_site < total * (1 - TIE))
