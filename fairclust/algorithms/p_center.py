"""The least worst distance: bisection on the radius within which k sites can cover everyone."""

from dataclasses import replace

import numpy as np
from scipy.optimize import minimize

from fairclust.algorithms import limited, lloyd
from fairclust.algorithms.options import Found, Options
from fairclust.base import Clock
from fairclust.model import Instance
from fairclust.optimize.cover import one_solver
from fairclust.optimize.covering import meeting, shortened
from fairclust.optimize.least_total import swap_down
from fairclust.optimize.limits import Standard
from fairclust.optimize.measures import Worst
from fairclust.optimize.site_table import CELLS_WITH_FEW_SITES, SiteTable
from fairclust.spaces import TIE

ROUGHLY = 1.05  # where the table is not the whole question, its exact optimum is not worth the time
NARROW = 1.005  # the ratio of two radii, below which quick tries between them no longer pay
PROVABLE_SITES = 3000  # with more, a proof would mostly use up the time in vain
FEW_AGENTS = 100  # once more of them decide the question, it is quicker to ask it of all
BEFORE_SHORTENING = 0.95  # of the time limit


@one_solver()
def p_center(instance: Instance, options: Options) -> Found:
    if options.is_bound:
        return _within_limits(instance, options)
    table = SiteTable.of(
        instance,
        options.keep,
        options.rng(),
        _cells(instance, options),
        outliers=True,
        clock=options.clock,
        starts=options.starts,
    )
    clock = options.clock.part(BEFORE_SHORTENING)
    plan, bound = _bisect_on_few(table, options, clock)
    plan, bound = _bisect(table, plan, bound, options, clock)
    # Among plans with this worst distance, prefer a short total.
    radius = table.costs(plan).max()
    penalty = 2 * radius * table.weights.sum() / table.weights.min()
    strict = replace(table, distances=np.where(table.distances > radius, penalty, table.distances))
    plan = swap_down(replace(strict, base=np.where(table.base > radius, penalty, table.base)), plan, options.clock)
    centers = table.centers(plan)
    space = instance.space
    if not instance.anywhere:
        proved = table.complete and bound * (1 + TIE) >= radius
        return Found(centers, proved, bound if table.complete else None, value=radius)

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


def _cells(instance: Instance, options: Options) -> int:
    """The whole table if a proof is wanted and within reach, and otherwise a sample of the usual size."""
    sites = len(instance.sites)
    agents = len(instance.demand.weights)
    is_provable = not instance.anywhere and sites <= PROVABLE_SITES and sites * agents <= CELLS_WITH_FEW_SITES
    return CELLS_WITH_FEW_SITES if is_provable and options.makes_claims else 0


def _within_limits(instance: Instance, options: Options) -> Found:
    table = limited.table_for(instance, options)
    limits = options.limits
    rng = options.rng()
    clock = options.clock
    plan = _lowest(table, [limited.first_plan(instance, table, options), *table.starting_plans()])
    plan, bound = _bisect(table, plan, _with_all_sites(table), options, clock.part(BEFORE_SHORTENING))
    radius = table.costs(plan).max()
    centers = table.centers(shortened(table, plan, [*limits, Standard(radius / (1 + TIE / 2))], rng, clock))
    if not limited.is_whole_question(instance, table, options):
        return Found(centers)
    return Found(centers, bound * (1 + TIE) >= radius, bound, value=radius)


def _lowest(table: SiteTable, plans: list[np.ndarray]) -> np.ndarray:
    return min(plans, key=lambda plan: table.costs(plan).max())


def _report(table: SiteTable, options: Options, plan: np.ndarray, bound: float) -> None:
    instance = table.instance
    centers = table.centers(plan)
    if limited.is_whole_question(instance, table, options):
        options.report(instance, Worst(), table.costs(plan).max(), centers, bound=bound)
    else:  # its people may be a sample
        options.clock.report("Narrowing down the longest trip", centers)


def _with_all_sites(table: SiteTable) -> float:
    return float(np.minimum(table.distances.min(axis=0, initial=np.inf), table.base).max())


def _radii(table: SiteTable, plan: np.ndarray, bound: float) -> np.ndarray:
    """The worst distances that a plan could have, from the bound up to this plan's."""
    worst = table.costs(plan).max()
    between = [values[(bound <= values) & (values <= worst)] for values in (table.distances, table.base)]
    return np.unique(np.concatenate(between))


def _below(table: SiteTable, plan: np.ndarray, radii: np.ndarray) -> int:
    """How many of the radii would be better than the plan's."""
    return int(np.searchsorted(radii, table.costs(plan).max() / (1 + TIE)))


def _gap(table: SiteTable, options: Options) -> float:
    """The ratio of plan to bound at which the search may end."""
    return 1 if options.is_bound or limited.is_whole_question(table.instance, table, options) else ROUGHLY


def _bisect(
    table: SiteTable, plan: np.ndarray, bound: float, options: Options, clock: Clock
) -> tuple[np.ndarray, float]:
    """The best plan found, and a radius that no plan of the table gets below. It starts from one of each."""
    if clock.expired():
        return plan, bound
    radii = _radii(table, plan, bound)
    rng = options.rng()
    gap = _gap(table, options)
    low = 0

    def attempt(index: int, part: Clock, quickly: bool = False) -> bool:
        """Whether it is settled if some plan has this radius."""
        nonlocal plan, low
        _report(table, options, plan, radii[low])
        limits = [Standard(radii[index] / (1 + TIE / 2)), *options.limits]
        found, proved = meeting(table, limits, rng, part, quickly=quickly, near=[plan])
        if found is not None:
            plan = found
        elif proved:
            low = index + 1
        return found is not None or proved

    # Quick tries come first. They leave some radii in doubt, and close in on those from above and from below.
    doubts: list[int] = []
    while low < (high := _below(table, plan, radii)) and not clock.expired():
        doubts = [index for index in doubts if low <= index < high]
        spans = [(max(doubts) + 1, high), (low, min(doubts))] if doubts else [(low, high)]
        if gap > 1:  # the bound is of no use
            del spans[1:]
        start, end = max(spans, key=lambda span: radii[span[1]] - radii[span[0]])
        if radii[end] <= max(gap, NARROW) * radii[start]:
            break
        if not attempt(middle := (start + end - 1) // 2, clock, quickly=True):
            doubts.append(middle)
    # The plan is now often the best, which a single proof shows. Failing that, the bound is raised as far as it goes.
    doubtful = len(radii)
    is_at_top = True
    while gap == 1 and low < (high := _below(table, plan, radii)) and not clock.expired():
        doubtful = high if doubtful <= low else min(doubtful, high)
        index = high - 1 if is_at_top else (low + doubtful - 1) // 2
        if not attempt(index, clock.part(0.5)):
            doubtful = index
        is_at_top = not is_at_top and _below(table, plan, radii) < high
    return plan, float(radii[low])


def _bisect_on_few(table: SiteTable, options: Options, clock: Clock) -> tuple[np.ndarray, float]:
    """As `_bisect`, for as long as a few agents decide the question. With few centers, that is to the end."""
    rng = options.rng()
    gap = _gap(table, options)
    plan = _lowest(table, [*table.starting_plans(), _padded(table, [])])
    radii = _radii(table, plan, _with_all_sites(table))
    low = 0
    needed = [int(np.argmax(table.costs(plan)))]
    while low < (high := _below(table, plan, radii)) and not clock.expired():
        if radii[high] <= gap * radii[low] or len(needed) > FEW_AGENTS:
            break
        _report(table, options, plan, radii[low])
        middle = (low + high - 1) // 2
        few = table.of_agents(np.array(needed), np.ones(len(needed)))
        trial, proved = meeting(few, [Standard(radii[middle] / (1 + TIE / 2))], rng, clock, quickly=True)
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
