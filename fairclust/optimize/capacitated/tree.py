"""Branch and bound under overflow: open or close one site at a time, always in the branch with the lowest bound.

The bounds are on the best assignment for each threshold, and the real one can only do worse. So they discard no plan
wrongly, and a plan that they do not discard is judged by its real trips.
"""

import heapq
import math
from itertools import count
from typing import NamedTuple

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.capacitated.bound import first_prices, price
from fairclust.optimize.capacitated.problem import SUM_ROUNDING, Opening
from fairclust.optimize.capacitated.scoreboard import OverflowScoreboard
from fairclust.optimize.capacitated.seeking import NOTHING
from fairclust.optimize.measures import Beyond, Total
from fairclust.optimize.prices import Effort

AT_ROOT = Effort(20, 0.02, 0.8)
IN_BRANCH = Effort(6, 0.2, 0.6)
KEPT_PRICES = 20_000_000  # over all waiting branches; later ones start from scratch
BRANCHES_PER_REPORT = 20
IN_DOUBT = 0.7  # the pick rate of the site that is best to branch on


class Branch(NamedTuple):
    bound: float  # on the measure
    opened: np.ndarray
    free: np.ndarray
    prices: dict[int, np.ndarray]  # for each threshold


class Tree:
    def __init__(self, board: OverflowScoreboard, clock: Clock) -> None:
        self.board = board
        self.sites = board.sites
        self.clock = clock
        self._settled: set[frozenset[int]] = set()

    def search(self, most_branches: float = math.inf) -> None:
        """Raises the board's bound as it goes, so it may be broken off at any moment."""
        board = self.board
        age = count()
        waiting = [(board.bound, 0, Branch(board.bound, self.sites.kept, self.sites.choices, {}))]
        for number in count():
            board.raise_bound(waiting[0][0] if waiting else math.inf)
            if board.is_proved or number >= most_branches or self.clock.expired():
                return
            if not number % BRANCHES_PER_REPORT:
                board.tell()
            for branch in self._split(heapq.heappop(waiting)[2], IN_BRANCH if number else AT_ROOT):
                has_space = len(waiting) * len(self.sites.weights) < KEPT_PRICES
                heapq.heappush(waiting, (branch.bound, -next(age), branch if has_space else branch._replace(prices={})))

    def _split(self, branch: Branch, effort: Effort) -> list[Branch]:
        """Branches that hold all of its plans that could beat the best. The last is the more promising."""
        board = self.board
        sites = self.sites
        bound, opened, free, prices = branch
        if not (opening := board.better.opening(opened, free)):
            return []
        free = opening.free
        everything = np.append(opened, opening.free)
        if not len(free) or len(everything) == board.better.least:
            self._settle(everything, prices)
            return []
        thresholds = board.thresholds()
        prices = dict(prices)
        must_open = np.zeros(len(free), bool)
        must_close = np.zeros(len(free), bool)
        pick_rates = sites.room[free] / np.maximum(opening.cost_shares, SUM_ROUNDING)
        for key, threshold in thresholds.items():
            start = prices[key] if key in prices else first_prices(threshold.table, len(opened) + opening.most)
            priced = price(sites, threshold, opened, opening, start, effort, self.clock)
            if priced.bound > threshold.ceiling:
                return []
            prices[key] = priced.prices
            pick_rates = priced.pick_rates
            must_open |= priced.if_closed > threshold.ceiling
            must_close |= priced.if_open > threshold.ceiling
        if thresholds and board.best is not None and isinstance(board.measure, Total | Beyond):
            bound = max(bound, priced.bound)
        if (must_open & must_close).any():
            return []
        order = np.argsort(-pick_rates, kind="stable")
        self._settle(board.better.completed(opened, free[order]), prices)
        if self._is_no_better_with_all(everything, opening):
            return []
        opened = np.append(opened, free[must_open])
        undecided = order[~(must_open | must_close)[order]]
        if must_open.any() or not len(undecided):
            return [Branch(bound, opened, free[undecided], prices)]
        pick = undecided[np.argmin(abs(pick_rates[undecided] - IN_DOUBT))] if thresholds else undecided[0]
        rest = free[undecided[undecided != pick]]
        return [Branch(bound, opened, rest, prices), Branch(bound, np.append(opened, free[pick]), rest, prices)]

    def _is_no_better_with_all(self, everything: np.ndarray, opening: Opening) -> bool:
        """No center raises the total. This spares trying every set of sites that no one would use."""
        board = self.board
        if not isinstance(board.measure, Total) or opening.most < len(opening.free):
            return False
        return self.sites.holds_everyone(everything) and board.service(everything).cost.total > board.ceiling

    def _settle(self, plan: np.ndarray, prices: dict[int, np.ndarray]) -> None:
        """Offer one plan, unless a bound shows more quickly that it is no better."""
        if (name := frozenset(plan.tolist())) in self._settled or not self.board.better.admits(plan):
            return
        self._settled.add(name)
        for key, threshold in self.board.thresholds().items():
            start = prices.get(key, threshold.table[plan].min(axis=0))
            if price(self.sites, threshold, plan, NOTHING, start, IN_BRANCH, self.clock).bound > threshold.ceiling:
                return
        self.board.offer(plan)
