"""Lagrangian bounds on a covering problem, which come near the linear programme's in a small part of its time.

Put a price on each group, and let a site earn the prices of all whom it reaches. No plan misses fewer people than the
sum of the prices, less the earnings of the best sites. And no plan that reaches everyone has fewer sites than that
sum, less what any site earns above 1. Both hold at any prices, so only the last sum has to be accurate.
"""

from typing import NamedTuple

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.cover.reach import Reach

ROUNDING = 1e-12  # relative, in those sums
MEMORY = 0.9  # of the direction from step to step, which damps its zigzag
PATIENCE, SLOWEST = 25, 0.01  # idle steps after which the pace is halved, and the pace at which it gives up
PROGRESS = 0.01  # of the gap; a step that gains less is idle


class Relaxed(NamedTuple):
    """The arrays have an entry for each site."""

    bound: float
    if_open: np.ndarray  # a bound for the plans that hold the site
    favour: np.ndarray  # the share of the late steps that chose it


def relaxed(reach: Reach, count: int | None, known: float, goal: float, clock: Clock) -> Relaxed:
    """Bound the people whom `count` sites miss, or without a `count`, the sites that it takes to reach everyone.

    Steps aim at a `known` value, and end when the bound passes `goal`. It holds of the plans that meet that goal.
    """
    weights, by_site, by_group = reach.weights, reach.by_site, reach.by_group
    if count is None:
        highest, prices = np.ones(len(weights)), np.zeros(len(weights))
        scales = highest
    else:  # a group that outweighs the goal has to be reached, at any price
        highest, scales = np.where(weights > goal, np.inf, weights), np.minimum(weights, known)
        prices = scales * min(0.5, known / scales.sum())
    direction, favour = np.zeros(len(weights)), np.zeros(len(reach.sites))
    best, if_open, pace, idle = 0.0, favour.copy(), 1.0, 0
    while best <= goal and pace > SLOWEST and not clock.expired():
        earnings = by_site @ prices
        bar = 1.0 if count is None else np.partition(earnings, -count)[-count]
        chosen = earnings > bar if count is None else _highest(earnings, count)
        asked, earned = prices.sum(), earnings @ chosen
        bound = asked - earned + (chosen.sum() if count is None else 0) - ROUNDING * (asked + earned)
        if (idle := idle + (bound < best + PROGRESS * (known - best))) >= PATIENCE:
            pace, idle = pace / 2, 0
        if bound > best:
            best, if_open = bound, bound + np.maximum(bar - earnings, 0) * (1 - ROUNDING)
        favour += 0.03 * (chosen - favour)
        unserved = 1 - by_group @ chosen
        unserved[np.where(unserved > 0, prices >= highest, prices <= 0)] = 0
        direction = MEMORY * direction + (1 - MEMORY) * unserved
        length = max(direction**2 @ scales, (1 - MEMORY) ** 2 * (unserved**2 @ scales))
        if not unserved.any():
            break
        prices = np.clip(prices + pace * (1 - MEMORY) * 3 * (known - best) / length * scales * direction, 0, highest)
    return Relaxed(float(best), if_open, favour)


def _highest(values: np.ndarray, count: int) -> np.ndarray:
    chosen = np.zeros(len(values), dtype=bool)
    chosen[values.argpartition(-count)[-count:]] = True
    return chosen
