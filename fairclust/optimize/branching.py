"""Branch and bound over all the plans of a table: open a site or close it, until no better plan can be left.

A partial plan has shortfalls: coalitions that gain too much, people beyond the standard, centers over the cap. Each
undecided site makes up a share of each, and `shares.py` tells which sites can then be of use.

Where a plan may have fewer centers, a node also holds the plan of its opened sites alone. No rule here takes that one
away but a bound on the total, so it is scored when the last undecided site has gone, if not before.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.knapsack import affordable_in_order, most_sites
from fairclust.optimize.least_total import swap_down
from fairclust.optimize.prices import QUICK, THOROUGH, Priced, price
from fairclust.optimize.scoreboard import Scoreboard
from fairclust.optimize.shares import WHOLE, viable_by_money, viable_by_number
from fairclust.spaces import TIE

WEIGHINGS = 7  # of the shortfalls, in search of a mean that cannot be made up
STALE = 20  # new cuts, after which a node's shares are worked out again
MANY_TIES = 2000  # plans as fair as the best; beyond that, the cheapest of them is left to a search of its own
WORTH_REPRICING = 0.8  # share of a node's sites; with fewer left, it is priced again before it is divided
MANY_CENTERS = 30  # left to place, from which some nodes are priced thoroughly
THOROUGH_EVERY = 8  # one node in so many
IN_DOUBT = 0.6  # the pick rate of the site that is best to branch on


class _Node(NamedTuple):
    opened: np.ndarray
    undecided: np.ndarray
    bound: float = 0.0  # on the total
    prices: np.ndarray | None = None
    shares: np.ndarray | None = None  # (shortfalls, undecided), if known from when `learned` cuts were
    learned: int = 0


class Branching:
    """Looks for plans that beat the board's best, depth first. With a `cap`, only for those with least β below it."""

    def __init__(self, board: Scoreboard, cap: float = math.inf) -> None:
        self.board = board
        self.table = board.table
        self.cap = cap
        self.skips_ties = cap < math.inf  # so a cheaper plan that is as fair as the best may be missed
        self._stack = [_Node(np.arange(0), board.needs.usable())]
        self._priced = 0

    @property
    def least_total(self) -> float:
        """No plan that is fair enough has a lower total."""
        return min([self.board.best.total, *(node.bound for node in self._stack)])

    def advance(self, nodes: int, clock: Clock) -> bool:
        """True once nothing is left to search."""
        for _ in range(nodes):
            if not self._stack or self.board.is_done or clock.expired():
                break
            self._visit(self._stack.pop(), clock)
        return not self._stack or self.board.is_done

    def _visit(self, node: _Node, clock: Clock) -> None:
        board = self.board
        if (cost_shares := self._cost_shares(node)) is not None:
            node = _only(node, cost_shares <= 1)
        if self._is_settled(node):
            return
        costs = self.table.costs(node.opened)
        learned = board.cuts.learned if board.cuts else 0
        if node.shares is None or learned > node.learned + STALE:
            node = node._replace(shares=self._shares(node, costs), learned=learned)
            if self.table.at_most and node.shares is not None and not len(node.shares):
                board.score(node.opened, board.best)
        if self._is_settled(node := self._viable(node)):
            return
        if (left := self._left(node)) == 1:
            self._try_each(node, costs, clock)
        elif board.is_about_total:
            self._bound_total(node, costs, left, clock)
        else:
            self._branch(node, self._most_needed(node, costs))

    def _cost_shares(self, node: _Node) -> np.ndarray | None:
        budget = self.board.needs.budget
        return budget.cost_shares(self.table, node.opened, node.undecided) if budget else None

    def _left(self, node: _Node) -> int:
        """The centers that are left to place, or the most that can be."""
        left = self.table.free - len(node.opened)
        return min(left, self._most_left(node)) if self.table.at_most else left

    def _most_left(self, node: _Node) -> int:
        cost_shares = self._cost_shares(node)
        return len(node.undecided) if cost_shares is None else most_sites(cost_shares)

    def _viable(self, node: _Node) -> _Node:
        assert node.shares is not None
        node = _only(node, viable_by_number(node.shares, self._left(node), WEIGHINGS))
        if (cost_shares := self._cost_shares(node)) is None or not 1 < (left := self._left(node)) <= len(cost_shares):
            return node
        assert node.shares is not None
        return _only(node, viable_by_money(node.shares, cost_shares, left, WEIGHINGS))

    def _bound_total(self, node: _Node, costs: np.ndarray, left: int, clock: Clock) -> None:
        priced = self._price(node, costs, left, clock)
        node = node._replace(bound=max(node.bound, priced.bound), prices=priced.prices)
        ceiling = self._ceiling
        if node.bound >= ceiling:
            return
        viable = priced.if_open < ceiling
        certain = priced.if_closed >= ceiling
        if certain.any():
            opened = np.append(node.opened, node.undecided[certain])
            self._stack.append(_Node(opened, node.undecided[viable & ~certain], node.bound, node.prices))
        elif viable.mean() < WORTH_REPRICING:
            self._stack.append(_only(node, viable))
        elif node.shares is not None and len(node.shares):
            self._branch(node := _only(node, viable), self._most_needed(node, costs))
        else:
            self._branch(_only(node, viable), int(np.argmin(np.abs(priced.pick_rates[viable] - IN_DOUBT))))

    def _is_settled(self, node: _Node) -> bool:
        """Whether it holds no more than one plan that could be better. That one is scored."""
        left = self._left(node)
        if not 0 <= left <= self._most_left(node) or node.bound >= self._ceiling:
            return True
        if is_one_plan := not left or (left == len(node.undecided) and not self.table.at_most):
            self.board.score(np.append(node.opened, node.undecided[:left]), self.board.best)
        return is_one_plan

    def _branch(self, node: _Node, index: int) -> None:
        assert node.shares is not None
        rest = _only(node, others := np.arange(len(node.undecided)) != index)
        # What the opened site leaves of each shortfall rules out most others, before any shares are worked out again.
        open_yet = WHOLE - node.shares[:, index]
        shares = node.shares[open_yet > 0][:, others] / open_yet[open_yet > 0, None]
        left = self.table.free - len(node.opened) - 1
        undecided = rest.undecided[viable_by_number(np.minimum(shares, 1), left, WEIGHINGS // 2)]
        opened = np.append(node.opened, node.undecided[index])
        self._stack += [rest, rest._replace(opened=opened, undecided=undecided, shares=None)]

    def _try_each(self, node: _Node, costs: np.ndarray, clock: Clock) -> None:
        if self.table.at_most:
            self.board.score(node.opened, self.board.best)
        totals = np.minimum(self.table.distances[node.undecided], costs) @ self.table.weights
        order = np.argsort(totals, kind="stable")
        for done, index in enumerate(order):
            if totals[index] >= self._ceiling:
                break
            if clock.expired():
                self._stack.append(_only(node, order[done:]))
                break
            self.board.score(np.append(node.opened, node.undecided[index]), self.board.best)

    @property
    def _ceiling(self) -> float:
        """A plan with this total or more is of no use."""
        if not self.board.is_about_total:
            return math.inf
        total = self.board.best.total
        board = self.board
        if self.table.has_whole_totals:
            return min(total * (1 - TIE), self._aim * (1 + 1e-12) - 0.999)
        return min(total * (1 - TIE), board.enough + TIE * total if board.only_enough else math.inf)

    @property
    def _aim(self) -> float:
        """The total that a bound has to reach."""
        board = self.board
        return (
            min(board.best.total, math.floor(board.enough) + 1)
            if board.only_enough and self.table.has_whole_totals
            else board.best.total
        )

    @property
    def _threshold(self) -> float:
        """A plan with a higher least β is of no use."""
        board = self.board
        if board.best.excess:
            return self.cap
        if board.is_about_total:
            return board.target
        self.skips_ties |= board.ties > MANY_TIES or board.best.beta == math.inf
        return min(self.cap, 1e150, board.best.beta * (1 - TIE if self.skips_ties else 1 + TIE))

    def _shares(self, node: _Node, costs: np.ndarray) -> np.ndarray:
        board = self.board
        cuts = self.board.cuts
        threshold = self._threshold
        parts = board.needs.remedies(node.opened, node.undecided) if board.needs else []
        if cuts and threshold < math.inf:
            shortfalls = cuts.counts @ costs - threshold * cuts.totals
            broken = np.flatnonzero(shortfalls > 0)
            counts = cuts.counts[broken]
            savings = self.table.distances[node.undecided]
            np.maximum(np.subtract(costs, savings, out=savings), 0, out=savings)
            can_mend = counts @ savings.max(axis=0) >= shortfalls[broken] * WHOLE
            parts.append(counts @ savings.T * (can_mend / shortfalls[broken])[:, None])
            cuts.note_use(broken[np.argsort(np.minimum(parts[-1], 1).sum(axis=1))[:3]])
        return np.minimum(np.vstack([np.empty((0, len(node.undecided))), *parts]), 1)

    def _most_needed(self, node: _Node, costs: np.ndarray) -> int:
        """The best site for the shortfall that fewest can make up."""
        if node.shares is None or not len(node.shares):
            return int(np.argmin(np.minimum(self.table.distances[node.undecided], costs) @ self.table.weights))
        hardest = np.argmin(np.einsum("rs,rs->r", node.shares, node.shares))
        return int(np.argmax(node.shares[hardest] + 1e-3 * node.shares.mean(axis=0)))

    def _price(self, node: _Node, costs: np.ndarray, left: int, clock: Clock) -> Priced:
        board = self.board
        table = self.table
        prices = table.costs(board.best.plan) if node.prices is None else node.prices
        # With many centers the gap is tiny, and only a bound that has fully converged closes it.
        effort = THOROUGH if left >= MANY_CENTERS and (not self._stack or not self._priced % THOROUGH_EVERY) else QUICK
        distances = table.distances[node.undecided]
        cost_shares = self._cost_shares(node)
        priced = price(
            distances, table.weights, costs, left, prices, self._aim, self._ceiling, effort, clock, cost_shares
        )
        self._priced += 1
        if priced.bound < self._ceiling:
            chosen = priced.chosen
            if cost_shares is not None:
                chosen = affordable_in_order(np.argsort(-priced.pick_rates, kind="stable"), cost_shares, left)
                if not table.at_most and len(chosen) < left:
                    return priced
            elif not board.cuts and (effort is THOROUGH or self._priced.bit_count() == 1):
                rest = replace(table, sites=table.sites[node.undecided], distances=distances, base=costs, free=left)
                chosen = swap_down(rest, np.argsort(-priced.pick_rates, kind="stable")[:left], clock)
            board.score(np.append(node.opened, node.undecided[chosen]), board.best)
        return priced


def _only(node: _Node, which: np.ndarray) -> _Node:
    return node._replace(undecided=node.undecided[which], shares=None if node.shares is None else node.shares[:, which])
