"""Lagrangian bounds on a covering problem, which come near the linear programme's in a small part of its time.

Put a price on each group, and let a site earn the prices of all whom it reaches. No plan misses fewer people than the
sum of the prices, less the earnings of the best sites. And no plan that reaches everyone has fewer sites than that
sum, less what any site earns above 1. Both hold at any prices, so only those sums have to be accurate.

The prices come from primal-dual steps: a site opens a little further if it earns more than the fee, and a group's
price rises if it is not reached in full.
"""

import math
from typing import NamedTuple

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.cover.reach import Reach

ROUNDING = 1e-11  # relative, in those sums
STEPS = 20  # from one bound to the next
PATIENCE = 8  # it ends after so many bounds in a row without progress
PROGRESS = 0.03  # of the gap, which a bound has to close to count as such
PACE = 2.5  # of prices, against that of sites


class Relaxed(NamedTuple):
    """The arrays have an entry for each site."""

    bound: float
    if_open: np.ndarray  # a bound for the plans that hold the site
    opened: np.ndarray  # how far, from 0 to 1


def relaxed(reach: Reach, count: int | None, goal: float, clock: Clock) -> Relaxed:
    """Bound the people whom `count` sites miss, or without a `count`, the sites that it takes to reach everyone.

    It holds of the plans whose value is at most `goal`, and ends once it shows that there are none.
    """
    by_site = reach.by_site
    by_group = reach.by_group
    sites, groups = reach.reaches.shape
    if count is None:
        highest = np.ones(groups)
        usual = np.full(groups, goal / groups)
    else:  # a group that outweighs the goal has to be reached, at any price
        highest = np.where(reach.weights > goal, np.inf, reach.weights)
        usual = np.minimum(reach.weights, goal or np.inf)
        usual *= min(1, math.sqrt((goal or usual.min()) / usual.sum()))
    prices = usual.copy()
    opened = np.full(sites, min(1, (count or goal) / sites))
    earnings = by_site @ prices
    fee = 1.0 if count is None else _nth_highest(earnings, count)
    # Steps of these lengths are sure to converge.
    price_step = PACE * usual / np.maximum(np.diff(by_group.indptr), 1)
    site_step = 1 / (PACE * (earnings + earnings.mean()))
    fee_step = 0.0 if count is None else PACE * earnings.mean() / sites

    best = 0.0
    if_open = np.zeros(sites)
    mark = -math.inf
    idle = 0
    while best <= goal and idle < PATIENCE and not clock.expired():
        for _ in range(STEPS):
            before = opened
            opened = (opened + site_step * (earnings - fee)).clip(0, 1)
            ahead = 2 * opened - before
            prices = (prices + price_step * (1 - by_group @ ahead)).clip(0, highest)
            fee = max(0.0, fee + fee_step * (ahead.sum() - (count or 0)))
            earnings = by_site @ prices
        threshold = 1.0 if count is None else _nth_highest(earnings, count)
        asked = prices.sum()
        earned = np.maximum(earnings - threshold, 0).sum() + threshold * (count or 0)
        bound = float(asked - earned - ROUNDING * (asked + earned + earnings @ (earnings > threshold)))
        if bound > best:
            best = bound
            if_open = bound + np.maximum(threshold - earnings, 0) * (1 - ROUNDING)
        mark, idle = (bound, 0) if bound > (1 - PROGRESS) * mark + PROGRESS * goal else (mark, idle + 1)
    return Relaxed(best, if_open, opened)


def _nth_highest(values: np.ndarray, n: int) -> float:
    return float(np.partition(values, -n)[-n])
