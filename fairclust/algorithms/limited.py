"""What the searches share under a planner's limits: a first plan that meets them, or the reason why there is none."""

import math
from dataclasses import replace

import numpy as np

from fairclust.algorithms.algorithm import make_plan
from fairclust.algorithms.options import Found, Options
from fairclust.base import words
from fairclust.model import Instance, Limits, NoPlan, Plan
from fairclust.optimize.covering import meeting, most_covered
from fairclust.optimize.needs import Needs
from fairclust.optimize.site_table import SiteTable

FINDING = 0.7  # of the time limit; the rest is for the objective, or for saying what is possible instead


def table_for(instance: Instance, options: Options) -> SiteTable:
    """Limits are never judged on a sample of the people."""
    return SiteTable.of(instance, options.keep, options.rng(), among=options.among, everyone=True, clock=options.clock)


def is_whole_question(instance: Instance, table: SiteTable, options: Options) -> bool:
    """Whether the table holds every plan, so that a proof on it is a proof."""
    return table.complete and (not instance.anywhere or options.among is not None)


def first_plan(instance: Instance, table: SiteTable, options: Options) -> np.ndarray:
    plan, proved = meeting(table, options.limits, options.rng(), options.clock.part(FINDING))
    if plan is None:
        raise refusal(instance, table, options, proved)
    return plan


def refusal(instance: Instance, table: SiteTable, options: Options, proved: bool) -> NoPlan:
    """Says which limit stands in the way, and how near a plan can come."""
    limits, is_whole = options.limits, is_whole_question(instance, table, options)
    proved, plans = proved and is_whole, f"plan with {words.count(len(table.keep) + table.free, 'site')} open"
    if len(table.keep):
        plans += f", {len(table.keep)} of them kept,"
    message = f"No {plans} {limits.say(instance)}."
    if not proved:
        message = f"No {plans} was found that {limits.say(instance)}, which does not prove that there is none."
    cover = most_covered(table, limits, options.rng(), options.clock.part(0.5))
    plan = cover.plan
    if not cover.fits:
        plan, is_least = _lightest(table, plan, options)
        load = instance.say_people(Needs(table).largest_load(plan))
        message += f" The busiest site has {load} in the best plan {'possible' if is_least and is_whole else 'found'}."
    else:
        is_most = is_whole and cover.least_beyond >= cover.beyond
        capped = " under that cap" if limits.max_load else ""
        message += (
            f" The best {'possible' if is_most else 'found'}{capped} is {words.share(1 - cover.beyond / instance.n)}."
        )
        message = f"{message} {say_out_of_reach(instance, table, options)}".strip()
    return NoPlan(message, proved, nearest(instance, table, plan, options))


def say_out_of_reach(instance: Instance, table: SiteTable, options: Options) -> str:
    """Nothing if enough sites would meet the standard."""
    limits = options.limits
    everything, standard = np.arange(len(table.sites)), replace(limits, max_load=None)
    excess = Needs(table, [standard]).excess(everything)
    if not excess or not is_whole_question(instance, table, options) or limits.within is None:
        return ""
    most = words.share(1 - (excess + limits.spare(instance.n)) / instance.n, up=True, below=limits.share or 1)
    within, sites = instance.say_distance(words.figure(limits.within, 7)), len(table.keep) + len(table.sites)
    opened = "the only site" if sites == 1 else f"all {sites:,} sites"
    return f"At most {most} can be within {within}, even with {opened} open."


def nearest(instance: Instance, table: SiteTable, plan: np.ndarray, options: Options) -> Plan:
    return make_plan(instance, "max-cover", Found(table.centers(plan)), options)


def _lightest(table: SiteTable, plan: np.ndarray, options: Options) -> tuple[np.ndarray, bool]:
    """The plan with the least load at its busiest center, and whether that is proved."""
    low = options.limits.max_load or 0.0
    while True:
        load = Needs(table).largest_load(plan)
        just_below = load * (1 - 1e-9)
        cap = (low + load) / 2 if load > 1.02 * low else just_below
        found, proved = meeting(
            table, Limits(max_load=cap), options.rng(), options.clock, turns=math.inf if cap == just_below else 0
        )
        if found is None and cap == just_below:
            return plan, proved
        plan, low = (plan, cap) if found is None else (found, low)
