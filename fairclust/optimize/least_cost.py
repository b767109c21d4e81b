"""The least money for which a plan meets the limits: ever smaller budgets, until one is proved to be too small."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.covering import meeting, plan_of_any_size
from fairclust.optimize.limits import ROUNDING, Budget, Limit
from fairclust.optimize.needs import Needs
from fairclust.optimize.site_table import SiteTable

LEAST_STEP = 20 * ROUNDING  # of a cost: a plan that saves less than this is as dear
NARROW = 1.1  # the ratio of two budgets, below which quick tries between them no longer pay
DECIMALS = 6  # of the costs, within which a common unit is looked for
MOST_UNITS = 1e9  # in all the costs together; a smaller unit is of no use


def least_cost(
    table: SiteTable,
    limits: Sequence[Limit],
    rng: np.random.Generator,
    clock: Clock,
    on_progress: Callable[[np.ndarray, float], None] = lambda plan, least: None,
    guess: float = 0.0,
) -> tuple[np.ndarray | None, float]:
    """The cheapest plan found, and a cost that no plan of the table is below: infinite if there is no plan.

    The table's plans may have any size up to `free`. `on_progress` is told of both, as they stand.
    `guess` is a cost that the cheapest plan is expected to be just above.
    """
    needs = Needs(table, limits)
    is_any_size = table.free == len(table.sites)
    first, proved = plan_of_any_size(table, limits, rng, clock) if is_any_size else meeting(table, limits, rng, clock)
    if first is None:
        return None, math.inf if proved else 0.0
    starts = [start for start in table.starting_plans() if not needs.excess(start)]
    plan = min((_trimmed(needs, start, clock) for start in [first, *starts]), key=table.spent)
    others = [limit for limit in limits if limit is not needs.budget]
    unit = _common_unit(table.site_costs)
    least = 0.0

    def just_below() -> float:
        return max(0.0, table.spent(plan) - max(0.999 * unit, LEAST_STEP * table.spent(plan), math.ulp(0.0)))

    def attempt(budget: float, part: Clock, quickly: bool = False) -> bool:
        """Whether it is settled if this budget is enough."""
        nonlocal plan, least
        on_progress(plan, least)
        is_last = budget >= just_below()
        starts = [table.centers(plan)]
        tighter = [*others, Budget(min(budget, just_below()))]
        found, proved = meeting(replace(table, starts=starts), tighter, rng, part, quickly=quickly)
        if found is not None:
            plan = _trimmed(needs, found, clock)
        elif proved:
            least = table.spent(plan) if is_last else max(least, budget)
        return found is not None or proved

    doubtful = guess
    if guess and table.spent(plan) > NARROW * guess:
        attempt(NARROW**0.5 * guess, clock, quickly=True)
    while table.spent(plan) > NARROW * (low := max(least, doubtful)) and not clock.expired():
        if not attempt(middle := (low + table.spent(plan)) / 2, clock, quickly=True):
            doubtful = middle
    # The plan is now often the best, which a single proof shows. Failing that, the bound is raised as far as it goes.
    doubtful = math.inf
    while least < table.spent(plan) and not clock.expired():
        budget = doubtful if doubtful == math.inf else (least + min(doubtful, table.spent(plan))) / 2
        if not attempt(budget, clock.part(0.7)):
            doubtful = min(budget, table.spent(plan))
        elif doubtful > table.spent(plan) or least * NARROW**0.1 > doubtful:
            doubtful = math.inf
    return plan, min(least, table.spent(plan))


def _trimmed(needs: Needs, plan: np.ndarray, clock: Clock) -> np.ndarray:
    """Without the sites that it can do without, the dearest first."""
    for site in plan[np.argsort(-needs.table.site_costs[plan], kind="stable")]:
        if clock.expired():
            break
        plan = plan if needs.excess(fewer := plan[plan != site]) else fewer
    return plan


def _common_unit(costs: np.ndarray) -> float:
    """An amount of which every cost is a multiple, or 0. Budgets between two multiples need no search."""
    for scale in 10.0 ** np.arange(DECIMALS + 1):
        scaled = costs * scale
        if scaled.sum() < 2**53 and (np.abs(scaled - np.rint(scaled)) <= ROUNDING * scaled).all():
            unit = math.gcd(*map(int, np.rint(scaled)))
            return unit / scale if scaled.sum() <= MOST_UNITS * unit else 0.0
    return 0.0
