"""The least total distance: swap search, then a proof where the sites are few enough."""

from dataclasses import replace

import numpy as np

from fairclust.algorithms import lloyd
from fairclust.algorithms.options import Found, Options
from fairclust.base import words
from fairclust.model import Instance, total_distance
from fairclust.optimize.fill import additions
from fairclust.optimize.least_total import prove_least_total, swap_search
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE, Points

POLISHING_PASSES = 3  # each is k searches of all sites, and later ones gain next to nothing


def p_median(instance: Instance, options: Options) -> Found:
    table = SiteTable.of(instance, options.keep, options.rng())
    plan = swap_search(table, options.rng(), options.clock)
    # Between agents a line has no better site, so there too the list of sites is the whole question.
    if table.complete and (not instance.anywhere or instance.space.is_line):
        options.clock.report(f"Proving that a total of {words.figure(table.total(plan), 6)} is the least")
        plan, bound, proved = prove_least_total(table, plan, options.clock)
        return Found(table.centers(plan), proved, bound)
    centers = _polished(instance, table.centers(plan), options)
    only_choice = not table.free or (instance.k == 1 and not instance.anywhere and not options.clock.cut_short)
    return Found(centers, optimal=only_choice or not total_distance(instance, centers))


def by_swaps(instance: Instance, options: Options, power: int = 1) -> Found:
    """Unproved. With a `power` of 2, it is the k-means objective where there are no coordinates."""
    table = SiteTable.of(instance, options.keep, options.rng())
    table = replace(table, distances=table.distances**power, base=table.base**power)
    return Found(table.centers(swap_search(table, options.rng(), options.clock)))


def _polished(instance: Instance, centers: np.ndarray, options: Options) -> np.ndarray:
    """Improve a plan with all the agents and every place that a center may take."""
    space, (positions, weights, _) = instance.space, instance.demand
    if instance.anywhere:
        assert isinstance(space, Points)
        return lloyd.lloyd(space, positions, weights, centers, space.median, fixed=len(options.keep))
    least = total_distance(instance, centers)
    for _ in range(POLISHING_PASSES):
        before = least
        for index in range(len(options.keep), len(centers)):
            if options.clock.expired():
                return centers
            options.clock.report(f"Swapping centers; the total is {words.figure(least, 6)}")
            others = np.delete(centers, index, axis=0)
            swapped = np.insert(others, index, next(additions(instance, others)), axis=0)
            if (total := total_distance(instance, swapped)) < least * (1 - TIE):
                centers, least = swapped, total
        if least == before:
            break
    return centers
