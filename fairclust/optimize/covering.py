"""Plans that meet a planner's limits: the most people within a standard, and the fewest centers that reach enough.

A standard is turned into an objective here, the people beyond it, since that has strong bounds. All other limits bind.
With standards alone it is a pure covering problem, which `cover/` settles.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.cover import Fewest, MostReached, Reach, settle
from fairclust.optimize.least_total import best_value_plan, greedy_plan, swap_down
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
    on_progress: Callable[[Cover], None] | None = None,
) -> Cover:
    """`on_progress` is told how the search stands."""
    if not limits:
        question = MostReached(table, Reach.of(table, [Standard(within)]), table.free, table.starting_plans())

        def standing() -> Cover:
            return Cover(_made_up(table, question.plan, table.free), True, question.value, question.least_missed)

        settle(question, rng, clock, lambda: on_progress(standing()) if on_progress else None)
        return standing()
    board = _board(_missed(table, within), Needs(table, limits), clock)

    def cover(proof: Proof) -> Cover:
        best = board.best
        least = math.inf if best.excess and proof.is_complete else proof.total
        return Cover(best.plan, not best.excess, best.total, least)

    return cover(prove(board, rng, clock, (lambda proof: on_progress(cover(proof))) if on_progress else None))


def meeting(
    table: SiteTable,
    limits: Sequence[Limit],
    rng: np.random.Generator,
    clock: Clock,
    *,
    quickly: bool = False,
    near: Sequence[np.ndarray] = (),
) -> tuple[np.ndarray | None, bool]:
    """A plan that meets the limits, or None and whether it is proved that there is none.

    `quickly` gives up where the question turns out hard. `near` has plans that almost meet the limits.
    """
    if covering := _as_covering(table, limits):
        reach, spare = covering
        if reach.missed(reach.sites) > spare:
            return None, True
        starts = [*table.starting_plans(), *near]
        question = Fewest(table, reach, spare, starts, enough=table.free)
        settle(question, rng, clock, quickly=quickly)
        return _made_up(table, question.plan, table.free) if question.has_enough else None, question.is_settled
    standard, others = split(limits)
    spare = standard.spare(table.people) if standard else table.people
    missed = _missed(table, standard.within if standard else math.inf)
    if not spare:  # everyone counts alike then, and the bound can be rounded up to a whole one
        missed = replace(missed, weights=np.ones(len(missed.weights)))
    board = _board(missed, Needs(table, others), clock)
    board.enough = spare
    board.only_enough = True
    proved = board.is_done or prove(board, rng, clock, turns=0 if quickly else math.inf).is_complete
    return (board.best.plan if board.is_done else None), proved


def _as_covering(table: SiteTable, limits: Sequence[Limit]) -> tuple[Reach, float] | None:
    """Whom the sites reach and how many may be missed, if the limits are standards and at most one is for a share."""
    standards = sorted((limit for limit in limits if isinstance(limit, Standard)), key=lambda limit: limit.share)
    if not limits or len(standards) < len(limits) or any(standard.share < 1 for standard in standards[1:]):
        return None
    return Reach.of(table, standards), standards[0].spare(table.people)


def _made_up(table: SiteTable, plan: np.ndarray, count: int) -> np.ndarray:
    """With any other sites, until it has `count`."""
    return np.r_[plan, np.delete(np.arange(len(table.sites)), plan)[: max(0, count - len(plan))]]


def _board(missed: SiteTable, needs: Needs, clock: Clock) -> Scoreboard:
    board = Scoreboard(missed, needs)
    for plan in missed.starting_plans():
        board.score(plan)
    if needs.budget:
        board.score(best_value_plan(missed, needs.budget, clock))
    else:
        board.score(swap_down(missed, greedy_plan(missed, clock), clock))
    return board


def shortened(
    table: SiteTable, plan: np.ndarray, limits: Sequence[Limit], rng: np.random.Generator, clock: Clock
) -> np.ndarray:
    """A plan that still meets the limits, with as short a total as single swaps can give it."""
    board = Scoreboard(table, Needs(table, limits))
    for start in [plan, *table.starting_plans()]:
        board.score(start)
    with clock.enforced():
        if covering := _as_covering(table, limits):
            reach, spare = covering
            board.score(swap_down(table, board.best.plan, clock, partial(reach.swaps_within, spare=spare)))
        else:
            Swaps(board, rng).descend(board.best, clock)
    return board.best.plan


def plan_of_any_size(
    table: SiteTable, limits: Sequence[Limit], rng: np.random.Generator, clock: Clock
) -> tuple[np.ndarray | None, bool]:
    """As `meeting`. The smallest of the table's starts comes first."""
    needs = Needs(table, limits)
    kept = len(table.keep)
    sites = needs.usable()
    for plan in [*sorted(table.starting_plans(any_size=True), key=len), sites]:
        if kept + len(plan) and not needs.excess(plan):
            return plan, True
    if all(limit.favours_more_sites for limit in limits) or not kept + len(sites):
        return None, True
    return meeting(replace(table, free=len(sites), at_most=True), limits, rng, clock)


def fewest_sites(
    table: SiteTable,
    sites: np.ndarray,
    limits: Sequence[Limit],
    rng: np.random.Generator,
    clock: Clock,
    on_progress: Callable[[np.ndarray, int], None] = lambda plan, least: None,
) -> tuple[np.ndarray, int]:
    """The smallest plan found, and a size that no plan is below. `sites` is a plan that meets the limits.

    `on_progress` is told of both, as they stand.
    """
    needs = Needs(table, limits)
    kept = len(table.keep)
    standard, others = split(limits)
    least = max(0, max(limit.fewest_centers(table.people) for limit in limits) - kept)
    if standard:
        reach = Reach.of(table, [standard])
        question = Fewest(table, reach, standard.spare(table.people), [sites])
        question.bound = max(question.bound, least)

        def report() -> None:
            on_progress(sites if others else _made_up(table, question.plan, least), int(question.bound))

        settle(question, rng, clock.part(0.5 if others else 1), report)
        least = int(question.bound)
        plan = _made_up(table, question.plan, least)
        if not needs.excess(plan):
            return plan, min(least, len(plan))
    # One more center can swamp itself, so a size that fails says nothing of smaller ones.
    undecided = list(range(least, len(sites)))
    for quickly in (True, False):
        for size in undecided[:: 1 if quickly else -1]:
            if size < len(sites) and not clock.expired():
                on_progress(sites, min([len(sites), *undecided]))
                found, proved = meeting(replace(table, free=size), limits, rng, clock.part(0.5), quickly=quickly)
                if found is not None:
                    sites = found
                elif proved:
                    undecided = [other for other in undecided if other != size]
    return sites, min([len(sites), *undecided])


def _missed(table: SiteTable, within: float) -> SiteTable:
    """A table whose total is the people beyond the standard. Agents whom the same sites reach become one."""
    radius = within * (1 + TIE)
    beyond = np.vstack([table.base, table.distances]) > radius
    patterns = np.ascontiguousarray(np.packbits(beyond, axis=0).T)
    _, first, kind = np.unique(patterns.view(f"V{patterns.shape[1]}").ravel(), return_index=True, return_inverse=True)
    merged = table.of_agents(first, np.bincount(kind, table.weights))
    return replace(merged, distances=(merged.distances > radius) * 1.0, base=(merged.base > radius) * 1.0)
