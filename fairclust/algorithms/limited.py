"""What the searches share under a planner's limits: a first plan that meets them, or the reason why there is none."""

import math
from dataclasses import replace

import numpy as np

from fairclust.algorithms.options import Options, Unmet
from fairclust.model import Instance
from fairclust.optimize.claims import Claim, Shortfall
from fairclust.optimize.covering import meeting, most_covered, split
from fairclust.optimize.least_cost import least_cost
from fairclust.optimize.limits import Budget, Limit
from fairclust.optimize.measures import Beyond, Cost, Level
from fairclust.optimize.needs import Needs
from fairclust.optimize.request import Plans
from fairclust.optimize.site_table import SiteTable

FINDING = 0.7  # of the time limit; the rest is for the objective, or for saying what is possible instead
NARROW = 1.02  # the ratio of two levels, below which it no longer pays to try the one between them


def table_for(instance: Instance, options: Options) -> SiteTable:
    """Limits are never judged on a sample of the people."""
    if options.request.plans.count is None:
        instance = replace(instance, k=max(1, len(options.keep)))
    table = SiteTable.of(
        instance,
        options.keep,
        options.rng(),
        among=options.among,
        everyone=True,
        clock=options.clock,
        starts=options.starts,
    )
    return replace(table, at_most=options.request.plans.at_most)


def is_whole_question(instance: Instance, table: SiteTable, options: Options) -> bool:
    """Whether the table holds every plan, so that a proof on it is a proof."""
    return table.complete and (not instance.anywhere or options.among is not None)


def first_plan(instance: Instance, table: SiteTable, options: Options) -> np.ndarray:
    plan, proved = meeting(table, options.limits, options.rng(), options.clock.part(FINDING))
    if plan is None:
        raise refusal(instance, table, options, proved)
    return plan


def refusal(instance: Instance, table: SiteTable, options: Options, proved: bool) -> Unmet:
    """Finds which limit stands in the way, and how near a plan can come."""
    plans = options.request.plans
    is_whole = is_whole_question(instance, table, options)
    if plans.apart:  # the plans before it meet the limits, so there is nothing to explain
        return Unmet(table.centers(np.arange(table.free)), Shortfall(proved and is_whole))
    budget = Needs(table, plans.limits).budget
    if budget and (unmet := over_budget(instance, table, options, proved, budget)):
        return unmet
    standard, others = split([limit for limit in plans.limits if limit is not budget])
    within = standard.within if standard else math.inf
    cover = most_covered(table, within, others, options.rng(), options.clock.part(0.5))
    plan = cover.plan
    nearest = None
    is_nearest = False
    if missed := [limit for limit in others if Needs(table, [limit]).excess(plan)]:
        plan, level, is_nearest = _lowest_level(table, plan, missed[0], options)
        nearest = Claim(replace(plans, limits=(), core=None), Level(missed[0]), level)
    elif standard:
        nearest = Claim(replace(plans, limits=tuple(others), core=None), Beyond(within), cover.beyond)
        is_nearest = cover.least_beyond >= cover.beyond
    reach = out_of_reach(instance, table, options)
    shortfall = Shortfall(bool(reach) or (proved and is_whole), nearest, is_nearest and is_whole, reach)
    return Unmet(table.centers(plan), shortfall)


def over_budget(instance: Instance, table: SiteTable, options: Options, proved: bool, budget: Budget) -> Unmet | None:
    """With the cheapest plan that meets the other limits, if one is found."""
    plans = replace(options.request.plans, core=None)
    is_whole = is_whole_question(instance, table, options)
    others = tuple(limit for limit in plans.limits if limit is not budget)
    if plans.count is None:
        table = replace(table, free=len(table.sites), at_most=True)
    plan, least = least_cost(table, others, options.rng(), options.clock.part(0.7))
    if plan is None:
        return None
    nearest = Claim(replace(plans, limits=others), Cost(plans.keep), table.spent(plan))
    affordable = None
    standard, rest = split(plans.limits)
    if standard and is_whole:
        cover = most_covered(table, standard.within, rest, options.rng(), options.clock)
        if cover.fits and cover.least_beyond > standard.spare(instance.n):
            affordable = Claim(replace(plans, limits=tuple(rest)), Beyond(standard.within), cover.least_beyond)
    is_proved = is_whole and (proved or least > budget.cap or affordable is not None)
    shortfall = Shortfall(is_proved, nearest, is_whole and least >= nearest.bound, affordable=affordable)
    return Unmet(table.centers(plan), shortfall)


def out_of_reach(instance: Instance, table: SiteTable, options: Options) -> Claim | None:
    """If no number of sites would meet the standard, the people who stay beyond it."""
    standard = split(options.limits)[0]
    everything = np.arange(len(table.sites))
    if not standard or not is_whole_question(instance, table, options):
        return None
    if not Needs(table, [standard]).excess(everything):
        return None
    plans = options.request.plans
    measure = Beyond(standard.within)
    return Claim(Plans(None, plans.keep, plans.among), measure, measure.of(instance, table.centers(everything)))


def _lowest_level(table: SiteTable, plan: np.ndarray, limit: Limit, options: Options) -> tuple[np.ndarray, float, bool]:
    """The plan for which this limit alone need be raised least, to what level, and whether that is proved."""
    low = limit.allowed
    level = Level(limit).of(table.instance, table.centers(plan))
    while True:
        if not level:
            return plan, level, True
        is_last = level <= NARROW * low
        trial = level * (1 - 1e-9) if is_last else (low + level) / 2
        found, proved = meeting(table, [limit.at(trial)], options.rng(), options.clock, quickly=not is_last)
        if found is not None:
            if (lower := Level(limit).of(table.instance, table.centers(found))) >= level:
                return plan, level, False  # the step was lost in rounding
            plan = found
            level = lower
        elif is_last:
            return plan, level, proved
        else:
            low = trial
