"""Plans that meet a planner's limits: the most people within a standard, and the fewest centers that reach enough."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fairclust.base import Clock, words
from fairclust.model.limits import Limits
from fairclust.optimize.least_total import greedy_plan, swap_down
from fairclust.optimize.needs import Needs
from fairclust.optimize.proving import Proof, prove
from fairclust.optimize.scoreboard import Scoreboard
from fairclust.optimize.site_table import SiteTable
from fairclust.optimize.swapping import Swaps
from fairclust.spaces import TIE


class Cover(NamedTuple):
    """The best plan found. Like a proof, it speaks of the table's sites alone."""

    plan: np.ndarray
    fits: bool  # under the cap on load
    beyond: float  # the people that it leaves beyond the standard
    least_beyond: float  # that any plan under the cap leaves; infinite if there is none


def most_covered(table: SiteTable, limits: Limits, rng: np.random.Generator, clock: Clock) -> Cover:
    """Under the cap of `limits`."""
    board, people = (
        _board(_missed(table, limits.within), Needs(table, [Limits(max_load=limits.max_load)]), clock),
        table.weights.sum(),
    )

    def describe(proof: Proof) -> str:
        if board.best.excess:
            return "Looking for a plan that meets the limits"
        best, most = words.share(1 - board.best.total / people), words.share(1 - proof.total / people, up=True)
        return f"Best so far: {best} within the standard. No plan has more than {most}"

    proof = prove(board, rng, clock, describe)
    best = board.best
    return Cover(best.plan, not best.excess, best.total, math.inf if best.excess and proof.is_complete else proof.total)


def meeting(
    table: SiteTable,
    limits: Limits,
    rng: np.random.Generator,
    clock: Clock,
    also: Limits = Limits(),
    turns: float = math.inf,
) -> tuple[np.ndarray | None, bool]:
    """A plan that meets both limits, or None and whether it is proved that there is none."""
    spare, missed = limits.spare(float(table.weights.sum())), _missed(table, limits.within if limits.share else None)
    if not spare:  # everyone counts alike then, and the bound can be rounded up to a whole one
        missed = replace(missed, weights=np.ones(len(missed.weights)))
    board = _board(missed, Needs(table, [Limits(max_load=limits.max_load), also]), clock)
    board.enough, board.only_enough = spare, True
    proved = board.is_done or prove(board, rng, clock, turns=turns).is_complete
    return (board.best.plan if board.is_done else None), proved


def _board(missed: SiteTable, needs: Needs, clock: Clock) -> Scoreboard:
    board = Scoreboard(missed, needs)
    board.score(swap_down(missed, greedy_plan(missed, clock), clock))
    return board


def shortened(
    table: SiteTable, plan: np.ndarray, limits: list[Limits], rng: np.random.Generator, clock: Clock
) -> np.ndarray:
    """A plan that still meets the limits, with as short a total as single swaps can give it."""
    board = Scoreboard(table, Needs(table, limits))
    start = board.score(plan)
    with clock.enforced():
        Swaps(board, rng).descend(start, clock)
    return board.best.plan


def fewest_sites(
    table: SiteTable, sites: np.ndarray, limits: Limits, rng: np.random.Generator, clock: Clock
) -> tuple[np.ndarray, int]:
    """The smallest plan found, and a size that no plan is below. `sites` is a plan that meets the limits."""
    needs, people, kept = Needs(table, [limits]), float(table.weights.sum()), len(table.keep)
    least = max(0, max(1, math.ceil(people / needs.cap)) - kept)
    if limits.share:
        plan = _greedy_cover(_missed(table, limits.within), limits.spare(people), least=not kept)
        standard = replace(limits, max_load=None)
        part = clock.part(0.5 if limits.max_load else 1)
        while len(plan) > least:
            part.report(f"{kept + len(plan)} centers are enough; trying one fewer")
            smaller, proved = meeting(replace(table, free=len(plan) - 1), standard, rng, part)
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
                clock.report(f"{kept + len(sites)} centers are enough; trying {kept + size}")
                found, proved = meeting(replace(table, free=size), limits, rng, clock.part(0.5), turns=turns)
                sites = sites if found is None else found
                undecided = [other for other in undecided if other != size or not (found is None and proved)]
    return sites, min([len(sites), *undecided])


def _greedy_cover(missed: SiteTable, spare: float, least: int) -> np.ndarray:
    plan: list[int] = []
    costs = missed.base
    while costs @ missed.weights > spare or len(plan) < least:
        plan.append(int(np.argmin(np.minimum(missed.distances, costs) @ missed.weights)))
        costs = np.minimum(costs, missed.distances[plan[-1]])
    return np.array(plan, dtype=np.intp)


def _missed(table: SiteTable, within: float | None) -> SiteTable:
    """A table whose total is the people beyond the standard. Agents whom the same sites reach become one."""
    radius = math.inf if within is None else within * (1 + TIE)
    beyond = np.vstack([table.base, table.distances]) > radius
    patterns = np.ascontiguousarray(np.packbits(beyond, axis=0).T)
    _, first, kind = np.unique(patterns.view(f"V{patterns.shape[1]}").ravel(), return_index=True, return_inverse=True)
    merged = table.of_agents(first, np.bincount(kind, table.weights))
    return replace(merged, distances=(merged.distances > radius) * 1.0, base=(merged.base > radius) * 1.0)
