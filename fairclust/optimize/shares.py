"""Which sites can be in a plan that makes up every shortfall. `shares` has a row for each, and a column for each site.

Together sites make up no more than the sum of their shares. So the centers that are left must have shares that sum to
1 for every shortfall, and for every weighted mean of shortfalls.
"""

import numpy as np

from fairclust.optimize.knapsack import by_money, haul

WHOLE = 1 - 1e-9  # shares that sum to this may be 1 but for rounding


def hopeful_by_number(shares: np.ndarray, left: int, weighings: int) -> np.ndarray:
    """For a choice of `left` sites."""
    hopeful = np.ones(shares.shape[1], dtype=bool)
    if not len(shares) or len(hopeful) < left:
        return hopeful
    if left == 1:
        return shares.min(axis=0) >= WHOLE
    best = np.partition(shares, -left, axis=1)[:, -left:]
    if best.sum(axis=1).min() < WHOLE:
        return ~hopeful
    hopeful = (shares >= (WHOLE - best[:, 1:].sum(axis=1))[:, None]).all(axis=0)
    emphasis = shares.sum(axis=1) ** -4
    for _ in range(weighings if len(shares) > 1 else 0):
        emphasis /= emphasis.sum()
        means = emphasis @ shares * hopeful
        top = np.partition(means, -left)[-left:]
        if top.sum() < WHOLE:
            return np.zeros_like(hopeful)
        hopeful &= means >= WHOLE - top[1:].sum()
        # Shortfalls that the favourite sites leave open count for more.
        favour = (means / top.max()) ** 8
        emphasis *= np.exp(-np.minimum(shares @ favour * (left / favour.sum()), 3))
    return hopeful


def hopeful_by_money(shares: np.ndarray, bites: np.ndarray, left: int, weighings: int) -> np.ndarray:
    """For a choice of up to `left` sites, whose bites sum to 1 at most."""
    if not shares.size:
        return np.ones(len(bites), dtype=bool)
    most, net = by_money(shares, bites)
    hopeful = (most[:, None] + np.minimum(net, 0) >= WHOLE).all(axis=0)
    emphasis = np.maximum(most, WHOLE) ** -4
    for _ in range(weighings):
        if not hopeful.any():
            break
        emphasis /= emphasis.sum()
        best = haul(emphasis @ shares * hopeful, bites, left)
        hopeful &= best.most + np.minimum(best.net, 0) >= WHOLE
        emphasis *= np.exp(-np.minimum(shares @ best.taken, 3))
    return hopeful
