"""Every search under overflow: its request as a problem, and the answer or the reason why there is none."""

from dataclasses import replace

import numpy as np

from fairclust.algorithms.limited import FINDING
from fairclust.algorithms.options import Found, Options, Unmet
from fairclust.model import Instance, people_without_room
from fairclust.optimize.capacitated.problem import Problem, Reach, Sites
from fairclust.optimize.capacitated.scoreboard import OverflowScoreboard
from fairclust.optimize.capacitated.search import search, tidied
from fairclust.optimize.capacitated.seeking import first_guesses
from fairclust.optimize.claims import Claim, Shortfall
from fairclust.optimize.limits import Budget, Standard
from fairclust.optimize.measures import Beyond, Cost, Count, Measure, Total, WithoutRoom
from fairclust.optimize.request import Plans
from fairclust.spaces import TIE, index_in

BEFORE_TIDYING = 0.9  # of the time limit


def with_overflow(instance: Instance, options: Options) -> Found:
    plans = options.request.plans
    measure = options.request.objective
    clock = options.clock
    assert measure
    sites = Sites(instance, options.keep, options.among)
    problem = _problem(sites, plans)
    if not sites.holds_everyone(sites.roomiest[: problem.most]):
        raise _too_little_room(sites, plans)

    def on_progress(board: OverflowScoreboard) -> None:
        best, centers = (None, None) if board.best is None else (board.value, board.centers(board.best))
        options.report(instance, measure, best, centers, board.bound if np.isfinite(board.bound) else 0)

    board = OverflowScoreboard(problem, measure, on_progress)
    for start in options.starts:  # however long that takes
        board.offer(index_in(start, sites.positions))
    has_plan = board.best is not None or (not problem.reaches and bool(first_guesses(problem)))
    needs_tidying = plans.at_most or not isinstance(measure, Total)
    share = BEFORE_TIDYING if needs_tidying else 1
    search(board, clock.part(share if has_plan else FINDING))
    if board.best is None and has_plan:  # the time ran out before any trips were worked out
        return Found(board.centers(first_guesses(problem)[0]), lower_bound=board.bound)
    if board.best is None:
        unmet = _refusal(board, plans, options)
        if board.best is None:
            raise unmet
    if not has_plan and not board.is_proved:
        search(board, clock.part(share))
    assert board.best is not None
    plan = tidied(board, clock) if needs_tidying else board.best
    return Found(board.centers(plan), board.is_proved, board.value if board.is_proved else board.bound)


def _problem(sites: Sites, plans: Plans) -> Problem:
    instance = sites.instance
    least = 1 if plans.count is None or plans.at_most else plans.count
    apart = (index_in(instance.space.encode(centers, "apart"), sites.positions) for centers in plans.apart)
    problem = Problem(sites, least, plans.count or len(sites.positions))
    for limit in plans.limits:
        if isinstance(limit, Standard):
            problem = replace(problem, reaches=(Reach(limit.within * (1 + TIE), limit.spare(instance.n)),))
        else:
            assert isinstance(limit, Budget)
            problem = replace(problem, money=limit.cap)
    return replace(problem, apart=frozenset(frozenset(plan.tolist()) for plan in apart))


def _too_little_room(sites: Sites, plans: Plans) -> Unmet:
    """Even the largest sites do not hold everyone."""
    any_number = Plans(None, plans.keep, plans.among)
    centers = sites.positions[np.sort(sites.roomiest[: plans.count])]
    if sites.fewest is None:
        reach = Claim(any_number, WithoutRoom(), people_without_room(sites.instance, sites.positions))
        return Unmet(centers, Shortfall(True, reach=reach))
    of_this_size = replace(any_number, count=plans.count, at_most=plans.at_most)
    nearest = Claim(of_this_size, WithoutRoom(), people_without_room(sites.instance, centers))
    enough = Claim(replace(any_number, overflow=True), Count(), sites.fewest)
    return Unmet(centers, Shortfall(True, nearest, is_nearest=True, enough=enough))


def _refusal(board: OverflowScoreboard, plans: Plans, options: Options) -> Unmet:
    """With the plan that comes nearest, which is offered to the board: it may meet the limits after all."""
    sites = board.sites
    for relaxed, measure in [] if plans.apart else _relaxations(plans):  # the plans before it need no explaining
        nearest = OverflowScoreboard(_problem(sites, relaxed), measure)
        search(nearest, options.clock.part(0.5))
        if nearest.best is not None:
            with options.clock.enforced():
                board.offer(nearest.best)
            claim = Claim(relaxed, measure, nearest.value)
            return Unmet(nearest.centers(nearest.best), Shortfall(board.is_proved, claim, nearest.is_proved))
    return Unmet(board.centers(sites.roomiest[: board.problem.most]), Shortfall(board.is_proved))


def _relaxations(plans: Plans) -> list[tuple[Plans, Measure]]:
    """The plans with one limit set aside, and at last with all, each with the measure of how far they miss one."""
    budgets = tuple(limit for limit in plans.limits if isinstance(limit, Budget))
    standards = tuple(limit for limit in plans.limits if isinstance(limit, Standard))
    relaxations: list[tuple[Plans, Measure]] = []
    if budgets:
        relaxations.append((replace(plans, limits=standards), Cost(plans.keep)))
    if standards:
        relaxations.append((replace(plans, limits=budgets), Beyond(standards[0].within)))
    if budgets and standards:
        relaxations.append((replace(plans, limits=()), Cost(plans.keep)))
    return relaxations
