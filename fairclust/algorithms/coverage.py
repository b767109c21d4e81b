"""`max-cover`, `fewest` and `cheapest`. Among equally good plans, each prefers short trips."""

import math
from dataclasses import replace

import numpy as np

from fairclust.algorithms import limited
from fairclust.algorithms.options import Found, Options, Unmet
from fairclust.model import Instance
from fairclust.optimize.claims import Shortfall
from fairclust.optimize.covering import Cover, fewest_sites, most_covered, plan_of_any_size, shortened, split
from fairclust.optimize.least_cost import least_cost
from fairclust.optimize.limits import ROUNDING, Budget, Standard
from fairclust.optimize.measures import Beyond, Cost, Count
from fairclust.optimize.needs import Needs
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE

BEFORE_SHORTENING = 0.93  # of the time limit


def max_cover(instance: Instance, options: Options) -> Found:
    """Its lower bound is on the people beyond the standard."""
    table = limited.table_for(instance, options)
    rng = options.rng()
    measure = options.request.objective
    assert isinstance(measure, Beyond)
    is_whole = limited.is_whole_question(instance, table, options)
    standard, others = split(options.limits)
    spare = standard.spare(instance.n) if standard else instance.n

    def on_progress(cover: Cover) -> None:
        beyond, centers = (cover.beyond, table.centers(cover.plan)) if cover.fits else (None, None)
        options.report(instance, measure, beyond, centers, bound=cover.least_beyond if is_whole else 0)

    clock = options.clock.part(limited.FINDING if options.limits else BEFORE_SHORTENING)
    cover = most_covered(table, measure.within, others, rng, clock, on_progress)
    if not cover.fits or cover.beyond > spare:
        raise limited.refusal(instance, table, options, cover.least_beyond > spare)
    as_many = Standard(measure.within, 1 - cover.beyond / instance.n)
    centers = table.centers(shortened(table, cover.plan, [as_many, *others], rng, options.clock))
    if cover.beyond < 1e-3 * instance.n and measure.of(instance, centers) > cover.beyond * (1 + TIE):
        centers = table.centers(cover.plan)  # a share is too coarse to count a few people beside very many
    if not is_whole:
        return Found(centers, optimal=not cover.beyond)
    return Found(centers, cover.least_beyond >= cover.beyond, cover.least_beyond, value=cover.beyond)


def fewest(instance: Instance, options: Options) -> Found:
    table = limited.table_for(instance, options)
    limits = options.limits
    rng = options.rng()
    is_whole = limited.is_whole_question(instance, table, options)
    clock = options.clock.part(BEFORE_SHORTENING)
    sites, proved = plan_of_any_size(table, limits, rng, clock)
    if sites is None:
        raise _refusal(instance, table, options, proved)

    def in_all(least: int) -> int:
        return len(table.keep) + least if is_whole else max(1, len(table.keep))

    def on_progress(plan: np.ndarray, least: int) -> None:
        options.report(instance, Count(), len(table.keep) + len(plan), table.centers(plan), bound=in_all(least))

    plan, least = fewest_sites(table, sites, limits, rng, clock, on_progress)
    centers = table.centers(shortened(replace(table, free=len(plan)), plan, limits, rng, options.clock))
    return Found(centers, in_all(least) == len(centers), in_all(least), value=len(centers))


def cheapest(instance: Instance, options: Options) -> Found:
    table = limited.table_for(instance, options)
    limits = options.limits
    rng = options.rng()
    is_whole = limited.is_whole_question(instance, table, options)
    clock = options.clock.part(BEFORE_SHORTENING)
    table = replace(table, free=len(table.sites), at_most=True)
    measure = Cost(options.request.plans.keep)

    def on_progress(plan: np.ndarray, least: float) -> None:
        options.report(instance, measure, table.spent(plan), table.centers(plan), bound=least if is_whole else 0)

    earlier = (measure.of(instance, instance.space.encode(centers, "apart")) for centers in options.request.plans.apart)
    plan, least = least_cost(table, limits, rng, clock, on_progress, guess=max(earlier, default=0.0))
    if plan is None:
        raise _refusal(instance, table, options, least == math.inf)
    cost = table.spent(plan)
    others = [limit for limit in limits if not isinstance(limit, Budget)]
    shorter = shortened(table, plan, [*others, Budget(cost)], rng, options.clock)
    plan = shorter if table.spent(shorter) <= cost else plan
    least = least if is_whole else 0
    return Found(table.centers(plan), least >= table.spent(plan), min(least, table.spent(plan)))


def _refusal(instance: Instance, table: SiteTable, options: Options, proved: bool) -> Unmet:
    """Of a request for any number of centers."""
    plans = options.request.plans
    is_whole = limited.is_whole_question(instance, table, options)
    if plans.apart:
        return Unmet(table.centers(np.arange(len(table.sites))), Shortfall(proved and is_whole))
    budget = Needs(table, plans.limits).budget
    if budget and (unmet := limited.over_budget(instance, table, options, proved, budget)):
        return unmet
    reach = limited.out_of_reach(instance, table, options)
    shortfall = Shortfall(bool(reach) or (proved and is_whole), reach=reach)
    return Unmet(table.centers(_reaching_most(instance, table, options)), shortfall)


def _reaching_most(instance: Instance, table: SiteTable, options: Options) -> np.ndarray:
    """Every site, or if the standard is what fails, no more of them than it takes to reach all who can be reached."""
    standard = split(options.limits)[0]
    everything = np.arange(len(table.sites))
    if not standard:
        return everything
    beyond = Beyond(standard.within).of(instance, table.centers(everything))
    if not standard.spare(instance.n) < beyond < instance.n:
        return everything
    most = Standard(standard.within, min(1 - beyond / instance.n, 1 - ROUNDING))  # a share of 1 spares no one
    return fewest_sites(table, everything, [most], options.rng(), options.clock)[0]
