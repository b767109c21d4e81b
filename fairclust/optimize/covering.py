"""Plans that meet a planner's limits: the most people within a standard, and the fewest centers that reach enough.

A standard is turned into an objective here, the people beyond it, since that has strong bounds. All other limits bind.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.least_total import greedy_plan, swap_down
from fairclust.optimize.limits import Limit, Standard
from fairclust.optimize.needs import Needs
from fairclust.optimize.proving import Proof, prove
from fairclust.optimize.scoreboard import Scoreboard
from fairclust.optimize.site_table import SiteTable
from fairclust.optimize.swapping import Swaps
from fairclust.spaces import TIE


class Cover(NamedTuple):
    """The best plan found. Like a proof, it speaks of the table's sites alone."""

    plan: np.ndarray
    fits: bool  # the limits
    beyond: float  # the people that it leaves beyond the standard
    least_beyond: float  # that any plan within the limits leaves; infinite if there is none


def split(limits: Sequence[Limit]) -> tuple[Standard | None, list[Limit]]:
    """The first standard, and the other limits."""
    standard = next((limit for limit in limits if isinstance(limit, Standard)), None)
    return standard, [limit for limit in limits if limit is not standard]


def most_covered(
    table: SiteTable,
    within: float,
    limits: Sequence[Limit],
    rng: np.random.Generator,
    clock: Clock,
    heard: Callable[[Cover], None] | None = None,
) -> Cover:
    """`heard` is told how the search stands."""
    board = _board(_missed(table, within), Needs(table, limits), clock)

    def cover(proof: Proof) -> Cover:
        best = board.best
        least = math.inf if best.excess and proof.is_complete else proof.total
        return Cover(best.plan, not best.excess, best.total, least)

    return cover(prove(board, rng, clock, (lambda proof: heard(cover(proof))) if heard else None))


def meeting(
    table: SiteTable, limits: Sequence[Limit], rng: np.random.Generator, clock: Clock, turns: float = math.inf
) -> tuple[np.ndarray | None, bool]:
    """A plan that meets the limits, or None and whether it is proved that there is none."""
    standard, others = split(limits)
    spare = standard.spare(table.people) if standard else table.people
    missed = _missed(table, standard.within if standard else math.inf)
    if not spare:  # everyone counts alike then, and the bound can be rounded up to a whole one
        missed = replace(missed, weights=np.ones(len(missed.weights)))
    board = _board(missed, Needs(table, others), clock)
    board.enough, board.only_enough = spare, True
    proved = board.is_done or prove(board, rng, clock, turns=turns).is_complete
    return (board.best.plan if board.is_done else None), proved


def _board(missed: SiteTable, needs: Needs, clock: Clock) -> Scoreboard:
    board = Scoreboard(missed, needs)
    for plan in [*missed.starting_plans(), swap_down(missed, greedy_plan(missed, clock), clock)]:
        board.score(plan)
    return board


def shortened(
    table: SiteTable, plan: np.ndarray, limits: Sequence[Limit], rng: np.random.Generator, clock: Clock
) -> np.ndarray:
    """A plan that still meets the limits, with as short a total as single swaps can give it."""
    board = Scoreboard(table, Needs(table, limits))
    for start in [plan, *table.starting_plans()]:
        board.score(start)
    with clock.enforced():
        Swaps(board, rng).descend(board.best, clock)
    return board.best.plan


def plan_of_any_size(
    table: SiteTable, limits: Sequence[Limit], rng: np.random.Generator, clock: Clock
) -> tuple[np.ndarray | None, bool]:
    """As `meeting`. The smallest of the table's starts comes first."""
    needs, kept = Needs(table, limits), len(table.keep)
    sites = needs.usable()
    for plan in [*sorted(table.starting_plans(any_size=True), key=len), sites]:
        if kept + len(plan) and not needs.excess(plan):
            return plan, True
    proved = True
    if not all(limit.favours_more_sites for limit in limits):
        for size in range(0 if kept else 1, len(sites)):
            if clock.expired():
                return None, False
            found, is_settled = meeting(replace(table, free=size), limits, rng, clock.part(0.5))
            if found is not None:
                return found, True
            proved &= is_settled
    return None, proved


def fewest_sites(
    table: SiteTable,
    sites: np.ndarray,
    limits: Sequence[Limit],
    rng: np.random.Generator,
    clock: Clock,
    heard: Callable[[np.ndarray], None] = lambda plan: None,
) -> tuple[np.ndarray, int]:
    """The smallest plan found, and a size that no plan is below. `sites` is a plan that meets the limits.

    `heard` is told of the smallest so far.
    """
    needs, kept = Needs(table, limits), len(table.keep)
    standard, others = split(limits)
    least = max(0, max(limit.fewest_centers(table.people) for limit in limits) - kept)
    if standard:
        plan = _greedy_cover(_missed(table, standard.within), standard.spare(table.people), least=not kept)
        plan = min(plan, sites, key=len)
        part = clock.part(0.5 if others else 1)
        while len(plan) > least:
            heard(sites if others else plan)
            smaller, proved = meeting(replace(table, free=len(plan) - 1), [standard], rng, part)
            if smaller is None:
                least = len(plan) if proved else least
                break
            plan = smaller
        if not needs.excess(plan):
            return plan, min(least, len(plan))
    # One more center can swamp itself, so a size that fails says nothing of smaller ones.
    undecided = list(range(least, len(sites)))
    for turns in (0, math.inf):
        for size in undecided[:: -1 if turns else 1]:
            if size < len(sites) and not clock.expired():
                heard(sites)
                found, proved = meeting(replace(table, free=size), limits, rng, clock.part(0.5), turns=turns)
                if found is not None:
                    sites = found
                elif proved:
                    undecided = [other for other in undecided if other != size]
    return sites, min([len(sites), *undecided])


def _greedy_cover(missed: SiteTable, spare: float, least: int) -> np.ndarray:
    plan: list[int] = []
    costs = missed.base
    while costs @ missed.weights > spare or len(plan) < least:
        plan.append(int(np.argmin(np.minimum(missed.distances, costs) @ missed.weights)))
        costs = np.minimum(costs, missed.distances[plan[-1]])
    return np.array(plan, dtype=np.intp)


def _missed(table: SiteTable, within: float) -> SiteTable:
    """A table whose total is the people beyond the standard. Agents whom the same sites reach become one."""
    radius = within * (1 + TIE)
    beyond = np.vstack([table.base, table.distances]) > radius
    patterns = np.ascontiguousarray(np.packbits(beyond, axis=0).T)
    _, first, kind = np.unique(patterns.view(f"V{patterns.shape[1]}").ravel(), return_index=True, return_inverse=True)
    merged = table.of_agents(first, np.bincount(kind, table.weights))
    return replace(merged, distances=(merged.distances > radius) * 1.0, base=(merged.base > radius) * 1.0)
