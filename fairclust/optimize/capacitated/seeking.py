"""Good plans without a proof: those that the bound's prices pick, and then swaps that the same prices rank."""

import math
from collections.abc import Iterator

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.capacitated.aims import as_good_as, by_value_for_money
from fairclust.optimize.capacitated.bound import Threshold, filled, first_prices, price, profits_at
from fairclust.optimize.capacitated.problem import Opening, Problem
from fairclust.optimize.capacitated.scoreboard import OverflowScoreboard, reach_thresholds
from fairclust.optimize.measures import Beyond, Total
from fairclust.optimize.prices import QUICK
from fairclust.spaces import TIE

SWAPS_TRIED = 12  # of the most promising, before a plan counts as the best around
BISECTIONS = 7
NOTHING = Opening(np.arange(0), 0, np.zeros(0))


def first_guesses(problem: Problem) -> list[np.ndarray]:
    """Plans that hold everyone, and take no distances to find."""
    sites = problem.sites
    by_value = np.append(sites.kept, by_value_for_money(sites))
    enough = max(len(sites.kept), 1 + int(np.searchsorted(sites.room[by_value].cumsum(), sites.instance.n)))
    plans = [sites.roomiest[: max(problem.least, sites.fewest or 0)], by_value[:enough]]
    return [plan for plan in plans if problem.admits(plan)]


def improve(board: OverflowScoreboard, clock: Clock) -> None:
    """For a measure other than the total, look for plans under ever lower thresholds."""
    if board.best is None or isinstance(board.measure, Total):
        _seek(board, board.problem, clock)
    if board.best is None or isinstance(board.measure, Total):
        return
    if isinstance(board.measure, Beyond):  # the swaps lower it, whether or not they get under the threshold
        _seek(board, as_good_as(board.problem, board.measure, board.bound), clock)
        return
    failed = board.bound
    for _ in range(BISECTIONS):
        if board.is_proved or failed > board.ceiling or clock.expired():
            return
        middle = (failed + board.ceiling) / 2
        _seek(board, as_good_as(board.problem, board.measure, middle), clock)
        failed = middle if board.value > middle else failed


def _seek(board: OverflowScoreboard, problem: Problem, clock: Clock) -> None:
    sites = board.sites
    wants_total = isinstance(board.measure, Total)
    if not (opening := problem.opening(sites.kept, sites.choices)):
        return
    plans = [] if board.best is None else [board.best]
    guides = reach_thresholds(problem)
    if wants_total or not guides:
        usual = first_prices(sites.distances, len(sites.kept) + opening.most) @ sites.weights
        aim = board.value if wants_total and plans else 2 * float(usual)
        guides.append(Threshold(problem.trip_table, aim, aim))
    for guide in guides:
        prices = first_prices(guide.table, len(sites.kept) + opening.most)
        priced = price(sites, guide, sites.kept, opening, prices, QUICK, clock)
        plans.append(problem.completed(sites.kept, opening.free[np.lexsort((priced.if_open, -priced.pick_rates))]))
    plan = min(plans, key=lambda plan: _standing(board, problem, plan))
    while (standing := _standing(board, problem, plan))[0] < math.inf and (wants_total or standing[0]):
        if (swapped := _better_swap(board, problem, plan, standing, clock)) is None:
            break
        plan = swapped


def _standing(board: OverflowScoreboard, problem: Problem, plan: np.ndarray) -> tuple[float, float]:
    """The people too many beyond reach, and then the total. The board hears of every plan that is judged."""
    if not problem.admits(plan):
        return math.inf, math.inf
    board.offer(plan)
    service = board.service(plan)
    return problem.excess(service.parts), service.cost.total


def _better_swap(
    board: OverflowScoreboard, problem: Problem, plan: np.ndarray, standing: tuple[float, float], clock: Clock
) -> np.ndarray | None:
    excess, total = standing
    guide = Threshold(problem.trip_table, total * (1 - TIE), total)
    if excess:
        table = np.sum(problem.beyond_tables, axis=0)
        now = sum(reach.beyond(board.service(plan).parts) for reach in problem.reaches)
        # The trips are those of the least total, so among sites that reach the same people the nearer ones do better.
        guide = Threshold(table + board.sites.distances * (now / (total or 1)), math.inf, 2 * now)
    for swapped, prices in _promising_swaps(problem, guide, plan, clock):
        if not excess and price(board.sites, guide, swapped, NOTHING, prices, QUICK, clock).bound > guide.ceiling:
            continue
        if _standing(board, problem, swapped) < (excess, total * (1 - TIE)):
            return swapped
    return None


def _promising_swaps(
    problem: Problem, guide: Threshold, plan: np.ndarray, clock: Clock
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Plans with one other center, or one more, in the order of a bound on their cost, and prices for each."""
    sites = problem.sites
    table = guide.table
    room_prices = price(sites, guide, plan, NOTHING, table[plan].min(axis=0), QUICK, clock).room_prices
    closed = np.setdiff1d(sites.choices, plan)
    swaps = []
    for leaving in [*np.intersect1d(plan, sites.choices), None]:
        if clock.expired():
            return
        stays = plan != leaving
        if stays.sum() >= problem.most:
            continue
        prices = (table[plan[stays]] + room_prices[stays, None]).min(axis=0) if stays.any() else table.max(axis=0)
        gains = prices - table[closed]
        room = sites.room[closed]
        profits = profits_at(gains, filled(gains, sites.weights, room)[0], sites.weights, room)
        bounds = prices @ sites.weights - sites.room[plan[stays]] @ room_prices[stays] - profits
        swaps += [(bound, plan[stays], site) for bound, site in zip(bounds, closed, strict=True)]
    tried = 0
    for bound, stay, site in sorted(swaps, key=lambda swap: swap[0]):
        if bound > guide.ceiling or tried == SWAPS_TRIED or clock.expired():
            return
        if problem.admits(swapped := np.append(stay, site)):
            tried += 1
            yield swapped, (table[plan] + room_prices[:, None]).min(axis=0)
