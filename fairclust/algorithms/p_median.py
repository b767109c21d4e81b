"""The least total distance: swap search, then a proof where the sites are few enough."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fairclust.algorithms import limited, lloyd
from fairclust.algorithms.options import Found, Options
from fairclust.model import Instance, total_distance
from fairclust.optimize.fill import additions
from fairclust.optimize.least_total import best_value_plan, swap_down, swap_search
from fairclust.optimize.measures import Total
from fairclust.optimize.needs import Needs
from fairclust.optimize.proving import Proof, prove
from fairclust.optimize.scoreboard import Scoreboard
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE, Points

WHOLE_CELLS = 9_000_000
PROVABLE_SITES = 1500  # with more, a proof would mostly use up the time in vain
STARTS_SHARE = 0.05  # of the time that is left, for the swaps from each plan that the user has
POLISHING_PASSES = 3  # each is k searches of all sites, and later ones gain next to nothing


def p_median(instance: Instance, options: Options) -> Found:
    rng = options.rng()
    is_bound = options.is_bound
    table = (
        limited.table_for(instance, options)
        if is_bound
        else SiteTable.of(instance, options.keep, rng, _cells(instance), clock=options.clock, starts=options.starts)
    )
    board = Scoreboard(table, Needs(table, options.limits))
    for start in table.starting_plans():
        board.score(start)
        board.score(swap_down(table, start, options.clock.part(STARTS_SHARE)))
    if options.limits:
        board.score(limited.first_plan(instance, table, options))
    if board.needs.budget:
        board.score(best_value_plan(table, board.needs.budget, options.clock))
    board.score(swap_search(table, rng, options.clock.part(0.3 if options.limits else 1)))

    def on_progress(proof: Proof) -> None:
        options.report(instance, Total(), board.best.total, board.centers(), bound=proof.total)

    # Between agents a line has no better site, so there too the list of sites is the whole question.
    if limited.is_whole_question(instance, table, options) or (
        table.complete and instance.space.is_line and not is_bound
    ):
        if len(table.sites) > PROVABLE_SITES and table.free > 1 and not is_bound:
            return Found(board.centers(), optimal=not board.best.total)
        proof = prove(board, rng, options.clock, on_progress)
        return Found(table.centers(board.best.plan), proof.is_complete, proof.total)
    if is_bound:
        prove(board, rng, options.clock, turns=1)
        return Found(table.centers(board.best.plan), optimal=not table.free)
    plans = [board.centers()]
    with options.clock.enforced():
        plans.extend(_polished(instance, plans[0], options))
        only_choice = not table.free or (instance.k == 1 and not instance.anywhere and not options.clock.cut_short)
        return Found(plans[-1], optimal=only_choice or not total_distance(instance, plans[-1]))
    return Found(plans[-1])


def _cells(instance: Instance) -> int:
    """The whole table if it can be searched, and otherwise a sample of the usual size."""
    return (
        WHOLE_CELLS
        if len(instance.sites) * len(instance.demand.weights) <= WHOLE_CELLS and not instance.anywhere
        else 0
    )


def by_swaps(instance: Instance, options: Options, power: int = 1) -> Found:
    """Unproved. With a `power` of 2, it is the k-means objective where there are no coordinates."""
    table = SiteTable.of(instance, options.keep, options.rng())
    table = replace(table, distances=table.distances**power, base=table.base**power)
    return Found(table.centers(swap_search(table, options.rng(), options.clock)))


def _polished(instance: Instance, centers: np.ndarray, options: Options) -> Iterator[np.ndarray]:
    """Ever better plans, with all the agents and every place that a center may take."""
    space = instance.space
    positions, weights, _ = instance.demand
    if instance.anywhere:
        assert isinstance(space, Points)
        yield from (
            moved for _, moved in lloyd.rounds(space, positions, weights, centers, space.median, len(options.keep))
        )
        return
    least = total_distance(instance, centers)
    for _ in range(POLISHING_PASSES):
        before = least
        for index in range(len(options.keep), len(centers)):
            if options.clock.expired():
                return
            options.report(instance, Total(), least, centers)
            others = np.delete(centers, index, axis=0)
            swapped = np.insert(others, index, next(additions(instance, others)), axis=0)
            if (total := total_distance(instance, swapped)) < least * (1 - TIE):
                centers = swapped
                least = total
                yield centers
        if least == before:
            break
