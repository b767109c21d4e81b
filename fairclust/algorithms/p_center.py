"""The least worst distance: bisection on the radius within which k sites can cover everyone."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from fairclust.algorithms import limited, lloyd
from fairclust.algorithms.options import Found, Options
from fairclust.model import Instance
from fairclust.optimize.covering import meeting, shortened
from fairclust.optimize.least_total import swap_down
from fairclust.optimize.limits import Standard
from fairclust.optimize.measures import Worst
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE

ROUGHLY = 1.05  # where the table is not the whole question, its exact optimum is not worth the time


def p_center(instance: Instance, options: Options) -> Found:
    if options.is_bound:
        return _within_limits(instance, options)
    table = SiteTable.of(
        instance, options.keep, options.rng(), outliers=True, clock=options.clock, starts=options.starts
    )
    plan, bound = _bisect(table, options)
    # Among plans with this worst distance, prefer a short total.
    radius = table.costs(plan).max()
    penalty = 2 * radius * table.weights.sum() / table.weights.min()
    strict = replace(table, distances=np.where(table.distances > radius, penalty, table.distances))
    plan = swap_down(replace(strict, base=np.where(table.base > radius, penalty, table.base)), plan, options.clock)
    centers, space = table.centers(plan), instance.space
    if not instance.anywhere:
        proved = table.complete and bound * (1 + TIE) >= radius
        return Found(centers, proved, bound if table.complete else None)

    def middle(inside: np.ndarray, _: np.ndarray) -> np.ndarray:
        lo, hi = inside.min(axis=0), inside.max(axis=0)
        unit = (inside - (lo + hi) / 2) / (hi - lo).max()
        start = np.zeros(len(lo))
        simplex = {"initial_simplex": np.vstack([start, 0.1 * np.eye(len(lo))])}
        found = minimize(lambda at: space.gaps(at[None], unit).max(), start, method="Nelder-Mead", options=simplex)
        return (lo + hi) / 2 + found.x * (hi - lo).max()

    with options.clock.enforced():
        moved = lloyd.lloyd(space, table.agents, table.weights, centers, middle, fixed=len(options.keep))
        worst = [space.nearest(plan, instance.demand.positions)[1].max() for plan in (centers, moved)]
        return Found(moved if worst[1] < worst[0] else centers, optimal=not min(worst))
    return Found(centers)


def _within_limits(instance: Instance, options: Options) -> Found:
    table, limits, rng, clock = limited.table_for(instance, options), options.limits, options.rng(), options.clock
    plan = _lowest(table, [limited.first_plan(instance, table, options), *table.starting_plans()])
    radii = np.unique(np.append(table.distances, table.base))
    low = proved_low = int(np.searchsorted(radii, table.costs(np.arange(len(table.sites))).max()))
    while low < (high := int(np.searchsorted(radii, table.costs(plan).max() / (1 + TIE)))) and not clock.expired():
        _report(table, options, plan, radii[proved_low])
        middle = (low + high - 1) // 2
        found, proved = meeting(table, [Standard(radii[middle]), *limits], rng, clock.part(0.5))
        if found is None:
            low, proved_low = middle + 1, middle + 1 if proved else proved_low
        plan = plan if found is None else found
    radius = table.costs(plan).max()
    centers = table.centers(shortened(table, plan, [*limits, Standard(radius / (1 + TIE / 2))], rng, clock))
    if not limited.is_whole_question(instance, table, options):
        return Found(centers)
    return Found(centers, radii[proved_low] * (1 + TIE) >= radius, float(radii[proved_low]))


def _lowest(table: SiteTable, plans: list[np.ndarray]) -> np.ndarray:
    return min(plans, key=lambda plan: table.costs(plan).max())


def _report(table: SiteTable, options: Options, plan: np.ndarray, bound: float) -> None:
    instance, centers = table.instance, table.centers(plan)
    if limited.is_whole_question(instance, table, options):
        options.report(instance, Worst(), table.costs(plan).max(), centers, bound=bound)
    else:  # its people may be a sample
        options.clock.report("Narrowing down the longest trip", centers)


def _bisect(table: SiteTable, options: Options) -> tuple[np.ndarray, float]:
    """The best plan found, and a radius that no plan of the table gets below."""
    rng, clock = options.rng(), options.clock.part(0.9)
    gap = 1 if limited.is_whole_question(table.instance, table, options) else ROUGHLY
    plan = _lowest(table, [*table.starting_plans(), _padded(table, [])])
    radii = np.unique(np.append(table.distances, table.base))
    low = int(np.searchsorted(radii, np.minimum(table.distances.min(axis=0, initial=np.inf), table.base).max()))
    needed = [int(np.argmax(table.costs(plan)))]  # the few agents that decide the question, found as we go
    while low < (high := int(np.searchsorted(radii, table.costs(plan).max() / (1 + TIE)))) and not clock.expired():
        if radii[high] <= gap * radii[low]:
            break
        _report(table, options, plan, radii[low])
        middle = (low + high - 1) // 2
        few = table.of_agents(np.array(needed), np.ones(len(needed)))
        trial, proved = meeting(few, [Standard(radii[middle] / (1 + TIE / 2))], rng, clock)
        if trial is None:
            if not proved:
                break
            low = middle + 1
            continue
        trial = _padded(table, _needed_of(few, trial, radii[middle]))
        plan = _lowest(table, [plan, trial])
        costs = table.costs(trial)
        # Add one uncovered agent from each uncovered region.
        while costs.max() > radii[middle] * (1 + TIE):
            needed.append(worst := int(np.argmax(costs)))
            costs = np.where(table.distances[np.argmin(table.distances[:, worst])] <= 2 * radii[middle], 0, costs)
            costs[worst] = 0
    return plan, float(radii[low])


def _needed_of(table: SiteTable, plan: np.ndarray, radius: float) -> list[int]:
    """Without the sites that reach no one whom the others do not."""
    for site in plan:
        if table.costs(fewer := plan[plan != site]).max() <= radius:
            plan = fewer
    return plan.tolist()


def _padded(table: SiteTable, chosen: list[int]) -> np.ndarray:
    """The sites, and up to k more that are each nearest to whoever is then worst off."""
    costs = table.costs(np.array(chosen, dtype=np.intp))
    while len(chosen) < table.free:
        to_worst = table.distances[:, np.argmax(costs)].copy()
        to_worst[chosen] = np.inf
        chosen.append(int(np.argmin(to_worst)))
        costs = np.minimum(costs, table.distances[chosen[-1]])
    return np.array(chosen, dtype=np.intp)
