"""A whole search under overflow, from the first plan to the proof."""

import math

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.capacitated.aims import as_good_as, plain_bound
from fairclust.optimize.capacitated.scoreboard import OverflowScoreboard
from fairclust.optimize.capacitated.seeking import first_guesses, improve
from fairclust.optimize.capacitated.tree import Tree
from fairclust.optimize.measures import Total

SEEKING = 0.5  # of the time, at most, before the proof begins
FEW_PLANS = 20_000  # among so few, the proof finds the best as soon as swaps would
TIDYING_BRANCHES = 30


def search(board: OverflowScoreboard, clock: Clock) -> None:
    """Leaves on the board the best plan and the highest bound that it reaches."""
    problem = board.problem
    sites = board.sites
    if not problem.opening(sites.kept, sites.choices):
        board.raise_bound(math.inf)
        return
    with clock.enforced():
        board.raise_bound(plain_bound(sites, board.measure))
        for plan in first_guesses(problem):
            board.offer(plan)
        if not board.is_proved and _has_many_plans(board):
            improve(board, clock.part(SEEKING))
        Tree(board, clock).search()


def tidied(board: OverflowScoreboard, clock: Clock) -> np.ndarray:
    """A plan as good as the board's best, with short trips, and without a center that does nothing for them."""
    assert board.best is not None
    sites = board.sites
    shortest = board
    if not isinstance(board.measure, Total):
        shortest = OverflowScoreboard(as_good_as(board.problem, board.measure, board.value), Total())
    plan = board.best
    with clock.enforced():
        if shortest is not board:
            shortest.offer(plan)
            improve(shortest, clock.part(SEEKING))
            plan = plan if shortest.best is None else shortest.best
            Tree(shortest, clock.part(SEEKING)).search(TIDYING_BRANCHES)
            plan = plan if shortest.best is None else shortest.best
        for site in sorted(np.intersect1d(plan, sites.choices), key=lambda site: -sites.costs[site]):
            if shortest.value_of(plan[plan != site]) <= shortest.value:
                plan = plan[plan != site]
    return plan


def _has_many_plans(board: OverflowScoreboard) -> bool:
    sites = board.sites
    count = min(board.better.most - len(sites.kept), len(sites.choices) // 2)
    return math.comb(len(sites.choices), max(count, 0)) > FEW_PLANS
