"""The most that some sites can bring together, when the money and their number are limited.

A site's *cost share* is its cost as a share of the money that is left. For any rate of exchange r ≥ 0, the sites bring
no more than r, plus the highest few of (worth − r · cost share) that are positive. The rates here are only chosen to
make that low.
"""

from typing import NamedTuple

import numpy as np

NEGLIGIBLE = 1e-9  # a smaller cost share counts as none
MOST_RATES = 12  # that are tried


class BestChoice(NamedTuple):
    most: float  # no choice of sites brings more
    net: np.ndarray  # each site's worth, less its cost share at the rate
    taken: np.ndarray  # how much of each site a best choice takes, if it may take parts


def most_sites(cost_shares: np.ndarray) -> int:
    """That the money pays for."""
    return int(np.searchsorted(np.cumsum(np.sort(cost_shares)), 1 + NEGLIGIBLE, side="right"))


def affordable_in_order(order: np.ndarray, cost_shares: np.ndarray, count: int) -> np.ndarray:
    """Up to `count` sites: each in this order that the money still pays for."""
    chosen = list[int]()
    left = 1.0
    for site in order.tolist():
        if len(chosen) < count and cost_shares[site] <= left:
            chosen.append(site)
            left -= cost_shares[site]
    return np.array(chosen, dtype=np.intp)


def by_money(worths: np.ndarray, cost_shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A best choice's `most` and `net` for each row of `worths`, with no limit on the number of sites."""
    yields = worths / np.maximum(cost_shares, NEGLIGIBLE)
    order = np.argsort(-yields, axis=1)
    paid_for = (np.cumsum(cost_shares[order], axis=1) <= 1).sum(axis=1)
    rows = np.arange(len(worths))
    rates = np.maximum(yields[rows, order[rows, np.minimum(paid_for, len(cost_shares) - 1)]], 0) * (
        paid_for < len(cost_shares)
    )
    net = worths - rates[:, None] * cost_shares
    return rates + np.maximum(net, 0).sum(axis=1), net


def best_choice(worths: np.ndarray, cost_shares: np.ndarray, count: int) -> BestChoice:
    """Of up to `count` sites. Mostly the money runs out first, and then one sort by yield settles it."""
    yields = worths / np.maximum(cost_shares, NEGLIGIBLE)
    order = (-yields).argsort()
    spent = cost_shares[order].cumsum()
    whole = int(spent.searchsorted(1.0, "right"))
    if whole >= count or (rate := float(yields[order[whole]])) <= 0:
        return _by_both(worths, cost_shares, count)
    net = worths - rate * cost_shares
    taken = np.zeros(len(worths))
    last = order[whole]
    taken[order[:whole]] = 1
    taken[last] = 1 - (spent[whole] - 1) / cost_shares[last]
    return BestChoice(rate + float(np.maximum(net, 0).sum()), net, taken)


def _by_both(worths: np.ndarray, cost_shares: np.ndarray, count: int) -> BestChoice:
    """The bound is convex in the rate and made of lines, so the next rate is where the two nearest lines cross."""

    def at(rate: float) -> tuple[BestChoice, float]:
        """With the money that it leaves, which is the slope."""
        net = worths - rate * cost_shares
        taken = np.zeros(len(worths))
        top = net.argpartition(-count)[-count:]
        taken[top] = net[top] > 0
        return BestChoice(rate + float(net @ taken), net, taken), 1 - float(cost_shares @ taken)

    best, over_slope = at(0.0)
    if over_slope >= 0:
        return best
    over = best.taken
    under = np.zeros(len(worths))
    under_slope = 1.0
    for _ in range(MOST_RATES):
        rate = max(0.0, float(worths @ (over - under)) / (under_slope - over_slope))
        found, slope = at(rate)
        best = found if found.most < best.most else best
        if found.most <= (float(worths @ under) + rate * under_slope) * (1 + NEGLIGIBLE):
            break
        if slope < 0:
            over = found.taken
            over_slope = slope
        else:
            under = found.taken
            under_slope = slope
    part = under_slope / (under_slope - over_slope)
    return best._replace(taken=part * over + (1 - part) * under)
