"""Local Capture (Chen, Fain, Lyu and Munagala, 2019): swap in any site that a quota of people all prefer."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fairclust.algorithms.options import Options, Step
from fairclust.base import beat, words
from fairclust.model import Instance
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE, index_in

PSEUDOCODE = (
    "Start from any k centers, and pick a target ρ.",
    "While some site is more than ρ times nearer for each of n/k people:",
    "    open it, and close the center that serves the fewest.",
    "If that ends, try a lower ρ; if it goes round in circles, a higher one.",
)
TABLE_CELLS = 250_000  # every swap looks at the whole table, so a larger one is sampled
SWAPS_PER_CENTER = 10  # a run that has not settled by then is taken to be cycling
ALWAYS_REACHABLE = 1 + math.sqrt(2)  # some plan has this ρ in any metric, though swaps need not find it
HALVINGS = 8  # of the range of ρ, to within half a percent
DOUBLINGS = 20


class Swap(NamedTuple):
    plan: np.ndarray  # after it, as rows of the table
    opened: int
    closed: int
    gainers: np.ndarray  # a mask over the table's agents


def steps(instance: Instance, options: Options) -> Iterator[Step]:
    rng = options.rng()
    table = SiteTable.of(instance, options.keep, rng, TABLE_CELLS)
    start = rng.choice(len(table.sites), table.free, replace=False)
    rho, swaps = _lowest_target(table, start, instance.quota)
    yield Step(
        f"Start from random centers. The lowest target at which the swaps end is ρ = {words.at_most(rho)}.",
        table.centers(start),
    )
    plan = start
    for swap in swaps:
        here, there = instance.site_names(table.sites[[swap.opened, swap.closed]])
        who = instance.say_people(round(table.weights[swap.gainers].sum(), 0 if not instance.divisible else 3))
        focus = index_in(table.agents[swap.gainers], instance.demand.positions)
        yield Step(f"The site at {here} is more than ρ times nearer for {who}.", table.centers(plan), focus, line=1)
        plan = swap.plan
        yield Step(f"Open it, and close the center at {there}, which served the fewest.", table.centers(plan), line=2)
    text = f"No site is that much nearer for {instance.say_people(instance.quota)}, so the swaps end."
    yield Step(
        text if math.isfinite(rho) else "The swaps never settle, so the start stands.", table.centers(plan), line=3
    )


def _lowest_target(table: SiteTable, start: np.ndarray, quota: float) -> tuple[float, list[Swap]]:
    """By bisection. With the swaps that reach it."""
    low = 1.0
    high = 1.0
    best = _swaps(table, start, quota, 1.0)
    for rho in ALWAYS_REACHABLE * 2.0 ** np.arange(DOUBLINGS):
        if best is None:
            low = high
            high = rho
            best = _swaps(table, start, quota, rho)
    if best is None:
        return math.inf, []
    for _ in range(HALVINGS if low < high else 0):
        middle = (low + high) / 2
        found = _swaps(table, start, quota, middle)
        low, high, best = (middle, high, best) if found is None else (low, middle, found)
    return high, best


def _swaps(table: SiteTable, plan: np.ndarray, quota: float, rho: float) -> list[Swap] | None:
    """None if they do not end. The sites take turns, as in passes over their list."""
    swaps: list[Swap] = []
    scaled = table.distances * (rho * (1 + TIE))
    while len(swaps) <= SWAPS_PER_CENTER * (table.free + 1):
        beat()
        gainers = scaled < table.costs(plan)  # (sites, agents)
        wanted = np.flatnonzero(gainers @ table.weights >= quota * (1 - TIE))
        if not len(wanted) or not len(plan):
            return swaps
        site = int(wanted[np.argmax(wanted > (swaps[-1].opened if swaps else -1))])
        nearest = np.vstack([table.distances[plan], table.base]).argmin(axis=0)
        least = int(np.argmin(np.bincount(nearest, table.weights, len(plan) + 1)[:-1]))
        swaps.append(Swap(np.where(np.arange(len(plan)) == least, site, plan), site, int(plan[least]), gainers[site]))
        plan = swaps[-1].plan
    return None
