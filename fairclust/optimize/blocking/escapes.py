"""Find a plan that some given coalitions all let through, or prove that there is none.

These are the searches that prove the fairest plan, held to the given cuts.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.anywhere.in_plane import PlaneSearch
from fairclust.optimize.anywhere.on_line import LineSearch
from fairclust.optimize.anywhere.problem import Problem
from fairclust.optimize.branching import Branching
from fairclust.optimize.cuts import Cuts
from fairclust.optimize.scoreboard import Scoreboard
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE, distinct

NODES_PER_STEP = 20  # on a table, which take about as long as a step on a line or in a plane


class Cut(NamedTuple):
    site: np.ndarray
    counts: np.ndarray  # of people from each agent of the demand
    total: float  # at the site


class Outcome(NamedTuple):
    """With neither a plan nor a proof, the search ran out of steps or time."""

    steps: int
    centers: np.ndarray | None = None
    is_proved: bool = False


def escape(table: SiteTable, cuts: Sequence[Cut], threshold: float, most_steps: float, clock: Clock) -> Outcome:
    """A plan escapes if all its ratios are below the threshold. A proof may fall short of it by a few ties."""
    if not table.instance.anywhere:
        return _on_table(table, cuts, threshold, most_steps, clock)
    # A coalition that could travel nothing at all blocks every plan without a center at its site.
    forced = distinct(np.concatenate([table.keep, *(cut.site[None] for cut in cuts if not cut.total)]))
    problem = Problem.of(table.instance, table.keep, forced)
    shares = np.array([cut.counts / (cut.total or math.inf) for cut in cuts])
    if problem.free < 0 or (not problem.free and (shares @ problem.base).max() >= threshold):
        return Outcome(0, is_proved=True)
    if not problem.free:
        return Outcome(0, problem.fixed)
    return (_on_line if problem.space.is_line else _in_plane)(problem, shares, threshold, most_steps, clock)


def _on_line(problem: Problem, shares: np.ndarray, threshold: float, most_steps: float, clock: Clock) -> Outcome:
    search = LineSearch(problem, shares, threshold)
    steps = 0
    while not search.is_done and steps < most_steps and not clock.expired():
        search.advance()
        steps += 1
        if search.centers is not None:
            return Outcome(steps, np.concatenate([problem.fixed, search.centers]))
    return Outcome(steps, is_proved=search.bound * (1 + TIE) >= threshold)


def _in_plane(problem: Problem, shares: np.ndarray, threshold: float, most_steps: float, clock: Clock) -> Outcome:
    search = PlaneSearch(problem, shares, threshold)
    steps = 0
    while not search.is_done and steps < most_steps and not clock.expired():
        plans = search.advance()
        steps += 1
        highest = (problem.costs(plans) @ shares.T).max(axis=1)
        if highest.min(initial=threshold) < threshold:
            return Outcome(steps, np.concatenate([problem.fixed, plans[highest.argmin()]]))
    return Outcome(steps, is_proved=search.bound >= threshold)


def _on_table(table: SiteTable, cuts: Sequence[Cut], threshold: float, most_steps: float, clock: Clock) -> Outcome:
    board = Scoreboard(table, cuts=_GivenCuts(cuts), target=threshold / (1 + 2 * TIE))
    board.enough = math.inf
    search = Branching(board, threshold)
    steps = 0
    is_done = False
    while not is_done and steps < most_steps and not clock.expired():
        is_done = search.advance(NODES_PER_STEP, clock)
        steps += 1
    return Outcome(steps, board.centers()) if board.is_done else Outcome(steps, is_proved=is_done)


class _GivenCuts(Cuts):
    """Judges plans by these coalitions alone, and learns no others."""

    def __init__(self, cuts: Sequence[Cut]) -> None:
        self._counts = np.array([cut.counts for cut in cuts])
        self._totals = np.array([cut.total for cut in cuts])
        self._used = np.zeros(len(cuts))
        self.learned = len(cuts)
        self._turn = 0

    def least_beta(self, costs: np.ndarray, enough: float = math.inf) -> float:
        return float(self.ratios(costs).max(initial=1))
