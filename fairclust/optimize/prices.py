"""A Lagrangian bound on the total.

Put a price on serving each agent. A site's profit is what it saves the agents below their prices, and no plan's total
is less than the sum of the prices, less the profits of the best sites. Subgradient steps raise that bound.
Under a budget, the best sites are those of a knapsack.
"""

from typing import NamedTuple

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.knapsack import best_choice

STEP = 1.5  # times the step that would close the gap if the bound were linear
PROGRESS = 0.01  # of the gap; a step that gains less is idle
FADING = 0.05  # of a site's pick rate, at each step


class Effort(NamedTuple):
    patience: int  # idle steps, after which the pace is halved
    slowest: float  # pace, at which it gives up
    memory: float  # of the direction from step to step, which damps its zigzag


QUICK = Effort(10, 0.1, 0.5)
THOROUGH = Effort(50, 0.005, 0.85)


class Priced(NamedTuple):
    """The arrays but `prices` have an entry for each site."""

    bound: float
    prices: np.ndarray
    if_open: np.ndarray  # a bound for the plans that hold the site
    if_closed: np.ndarray  # and for those that do not
    pick_rates: np.ndarray  # the share of the late steps that chose it
    chosen: np.ndarray  # the sites behind the bound


def price(
    distances: np.ndarray,
    weights: np.ndarray,
    costs: np.ndarray,
    count: int,
    prices: np.ndarray,
    total: float,
    ceiling: float,
    effort: Effort,
    clock: Clock,
    cost_shares: np.ndarray | None = None,
) -> Priced:
    """Bound the total once up to `count` of the sites are added for agents who now pay `costs`.

    Steps aim at the best known `total`, and end when the bound passes `ceiling`. The `cost_shares` of the sites that
    are added may sum to 1 at most.
    """
    nearest = np.minimum(distances.min(axis=0), costs)
    everyone = prices.clip(nearest, costs)
    active = np.flatnonzero(nearest < costs)
    settled = float((costs * (nearest == costs)) @ weights)
    distances = distances.take(active, axis=1)
    weights = weights[active]
    prices = everyone[active]
    nearest = nearest[active]
    costs = costs[active]
    paid = np.empty_like(distances)
    direction = np.zeros(len(active))
    pick_rates = np.zeros(len(distances))
    best = (-np.inf, prices, pick_rates)
    pace = 1.0
    idle = 0
    while True:
        asked = float(prices @ weights)
        profits = asked - np.minimum(distances, prices, out=paid) @ weights
        if cost_shares is None:
            chosen = profits.argpartition(-count)[-count:]
            most = float(profits[chosen].sum())
            parts = np.ones(count)
        else:
            most, profits, taken = best_choice(profits, cost_shares, count)
            parts = taken[chosen := taken.nonzero()[0]]
        bound = settled + asked * (1 - 1e-14 * count) - most
        pick_rates *= 1 - FADING
        pick_rates[chosen] += FADING * parts
        idle += bound <= best[0] + PROGRESS * max(total - best[0], 0) if best[0] > -np.inf else 0
        best = (bound, prices, profits) if bound > best[0] else best
        if idle >= effort.patience:
            pace = pace / 2
            idle = 0
        unserved = 1.0 - parts @ (distances[chosen] < prices)
        unserved[(prices >= costs) & (unserved > 0)] = 0
        direction = effort.memory * direction + (1 - effort.memory) * unserved
        length = float(direction**2 @ weights)
        if best[0] >= ceiling or pace < effort.slowest or not unserved.any() or not length or clock.expired():
            break
        prices = np.minimum(np.maximum(prices + pace * STEP * (total - bound) / length * direction, nearest), costs)
    bound, everyone[active], profits = best
    order = np.argsort(-profits, kind="stable")
    last_in, first_out = np.maximum(np.append(profits[order], 0)[count - 1 : count + 1], 0)
    if_open = bound + np.maximum(last_in - profits, 0)
    if_closed = bound + np.maximum(profits - first_out, 0)
    return Priced(bound, everyone, if_open, if_closed, pick_rates, order[:count])
