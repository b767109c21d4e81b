"""A Lagrangian bound on what any assignment costs, under any plan that holds some sites and chooses among others.

Put a price on serving each agent. A site's profit is the most that it saves below those prices on the people that it
has room for. No assignment costs less than the sum of the prices, less the profits of the best sites that the count and
the money allow. Subgradient steps raise that bound, as in `prices.py`. It holds at any prices, however good they are.
"""

from typing import NamedTuple

import numpy as np

from fairclust.base import Clock
from fairclust.model.transport import FLOW_ROUNDING
from fairclust.optimize.capacitated.problem import SUM_ROUNDING, Opening, Sites
from fairclust.optimize.knapsack import BestChoice, best_choice
from fairclust.optimize.prices import FADING, PROGRESS, STEP, Effort

OVERFILL = 10 * FLOW_ROUNDING  # of all the people; with fractional weights, a full center may get so many more
LATELY = 0.02  # the pick rate of a site that was chosen in the last twenty steps or so
CLOSE_BEHIND = 0.9  # of a chosen site's profit; sites with more may well take its place


class Threshold(NamedTuple):
    """Plans are of interest only if the cost of their assignment, by this table, is at most `ceiling`."""

    table: np.ndarray  # (sites, agents)
    ceiling: float
    aim: float  # of the steps; a little above the ceiling


class Priced(NamedTuple):
    """The last three have an entry for each free site."""

    bound: float
    prices: np.ndarray
    room_prices: np.ndarray  # for each opened site, what one more place there is worth
    if_open: np.ndarray  # a bound for the plans that hold the site
    if_closed: np.ndarray  # and for those that do not
    pick_rates: np.ndarray  # the share of the late steps that chose it


def first_prices(table: np.ndarray, centers: int) -> np.ndarray:
    """What each agent would pay if so many centers were placed at random."""
    rank = min(len(table) // centers, len(table) - 1)
    return np.partition(table, rank, axis=0)[rank]


def filled(gains: np.ndarray, weights: np.ndarray, room: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each site takes those who gain most. Gives the gain of the first who is left out, and the share taken of each."""
    shares = (gains > 0).astype(float)
    room_prices = np.zeros(len(gains))
    if len(full := np.flatnonzero(shares @ weights > room)):
        order = np.argsort(-gains[full], axis=1)
        people = weights[order]
        over = people.cumsum(axis=1) - room[full, None]
        room_prices[full] = np.maximum(gains[full, order[np.arange(len(full)), (over > 0).argmax(axis=1)]], 0)
        shares[full[:, None], order] = np.clip(people - over, 0, people) / people
    return room_prices, shares


def profits_at(gains: np.ndarray, room_prices: np.ndarray, weights: np.ndarray, room: np.ndarray) -> np.ndarray:
    """No site's profit is higher, whatever the prices of room. With those of `filled` it is just that."""
    above = gains - room_prices[:, None]
    return room * room_prices + np.maximum(above, 0, out=above) @ weights


def price(
    sites: Sites,
    threshold: Threshold,
    opened: np.ndarray,
    opening: Opening,
    prices: np.ndarray,
    effort: Effort,
    clock: Clock,
) -> Priced:
    """Ends early once the bound is above the ceiling."""
    rows = np.append(opened, opening.free)
    held = len(opened)
    weights = sites.weights
    table = threshold.table[rows]
    room = sites.room[rows] + (OVERFILL * sites.instance.n if sites.instance.divisible else 0.0)
    nearest = table.min(axis=0)
    prices = np.maximum(prices, nearest)
    room_prices = np.zeros(len(rows))
    pick_rates = np.zeros(len(opening.free))
    direction = np.zeros(len(weights))
    best = (-np.inf, prices, room_prices, pick_rates)
    pace = 1.0
    idle = 0
    likely = np.arange(len(rows))
    while True:
        # Only sites that may be chosen get their exact price of room, which takes a sort. The others keep their last.
        gains = prices - table
        shares = np.empty(table.shape)
        is_exact = np.zeros(len(rows), bool)
        profits = profits_at(gains, room_prices, weights, room)
        while True:
            room_prices[likely], shares[likely] = filled(gains[likely], weights, room[likely])
            profits[likely] = profits_at(gains[likely], room_prices[likely], weights, room[likely])
            is_exact[likely] = True
            choice = _among_free(profits[held:], opening)
            taken = np.append(np.ones(held), choice.taken)
            if not (stale := ~is_exact & (taken > 0)).any():
                break
            likely = np.flatnonzero(~is_exact & (profits >= profits[stale].min() * CLOSE_BEHIND))
        asked = float(prices @ weights)
        paid_back = float(profits[:held].sum()) + choice.most
        bound = asked - paid_back - SUM_ROUNDING * (asked + paid_back)
        pick_rates = (1 - FADING) * pick_rates + FADING * choice.taken
        idle += bound <= best[0] + PROGRESS * (threshold.aim - best[0]) if best[0] > -np.inf else 0
        if bound > best[0]:
            best = bound, prices, room_prices[:held].copy(), choice.net
        if idle >= effort.patience:
            pace = pace / 2
            idle = 0
        chosen = np.flatnonzero(taken)
        direction = effort.memory * direction + (1 - effort.memory) * (1 - taken[chosen] @ shares[chosen])
        length = float(direction**2 @ weights)
        if (
            best[0] > threshold.ceiling
            or pace < effort.slowest
            or length <= FLOW_ROUNDING * sites.instance.n
            or clock.expired()
        ):
            break
        prices = np.maximum(prices + pace * STEP * (threshold.aim - bound) / length * direction, nearest)
        likely = np.flatnonzero(np.append(np.ones(held), pick_rates) > LATELY)
    bound, prices, room_prices, net = best
    ranked = np.append(np.sort(np.maximum(net, 0))[::-1], 0)
    last_in = ranked[opening.most - 1]
    first_out = ranked[opening.most]
    if_open = bound + np.maximum(last_in - net, 0) * (1 - SUM_ROUNDING)
    return Priced(bound, prices, room_prices, if_open, bound + np.maximum(net - first_out, 0), pick_rates)


def _among_free(profits: np.ndarray, opening: Opening) -> BestChoice:
    return (
        best_choice(profits, opening.cost_shares, opening.most) if opening.most else BestChoice(0.0, profits, profits)
    )
