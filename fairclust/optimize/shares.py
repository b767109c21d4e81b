"""Which sites can be in a plan that makes up every shortfall. `shares` has a row for each, and a column for each site.

Together sites make up no more than the sum of their shares. So the centers that are left must have shares that sum to
1 for every shortfall, and for every weighted mean of shortfalls.
"""

import numpy as np

from fairclust.optimize.knapsack import best_choice, by_money

WHOLE = 1 - 1e-9  # shares that sum to this may be 1 but for rounding
# Any weights give a true test. These only steer towards a mean of shortfalls that is hard to make up.
SCARCITY = 4  # at first, a shortfall for which the sites offer half as much counts 2⁴ times as much
SHARPNESS = 8  # a power that leaves little of any site but the best, which then stand for a likely plan
MOST_RELIEF = 3  # a shortfall that this plan makes up loses weight by e³ at most, so that it can count again


def viable_by_number(shares: np.ndarray, left: int, weighings: int) -> np.ndarray:
    """For a choice of `left` sites."""
    viable = np.ones(shares.shape[1], dtype=bool)
    if not len(shares) or len(viable) < left:
        return viable
    if left == 1:
        return shares.min(axis=0) >= WHOLE
    best = np.partition(shares, -left, axis=1)[:, -left:]
    if best.sum(axis=1).min() < WHOLE:
        return ~viable
    viable = (shares >= (WHOLE - best[:, 1:].sum(axis=1))[:, None]).all(axis=0)
    emphasis = shares.sum(axis=1) ** -SCARCITY
    for _ in range(weighings if len(shares) > 1 else 0):
        emphasis /= emphasis.sum()
        means = emphasis @ shares * viable
        top = np.partition(means, -left)[-left:]
        if top.sum() < WHOLE:
            return np.zeros_like(viable)
        viable &= means >= WHOLE - top[1:].sum()
        # Shortfalls that the favourite sites leave open count for more.
        favourites = (means / top.max()) ** SHARPNESS
        emphasis *= np.exp(-np.minimum(shares @ favourites * (left / favourites.sum()), MOST_RELIEF))
    return viable


def viable_by_money(shares: np.ndarray, cost_shares: np.ndarray, left: int, weighings: int) -> np.ndarray:
    """For a choice of up to `left` sites, whose cost shares sum to 1 at most."""
    if not shares.size:
        return np.ones(len(cost_shares), dtype=bool)
    most, net = by_money(shares, cost_shares)
    viable = (most[:, None] + np.minimum(net, 0) >= WHOLE).all(axis=0)
    emphasis = np.maximum(most, WHOLE) ** -SCARCITY
    for _ in range(weighings):
        if not viable.any():
            break
        emphasis /= emphasis.sum()
        best = best_choice(emphasis @ shares * viable, cost_shares, left)
        viable &= best.most + np.minimum(best.net, 0) >= WHOLE
        emphasis *= np.exp(-np.minimum(shares @ best.taken, MOST_RELIEF))
    return viable
