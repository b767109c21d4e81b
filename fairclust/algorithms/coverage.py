"""`max-cover` and `fewest`. Among equally good plans, each prefers short trips."""

from dataclasses import replace

import numpy as np

from fairclust.algorithms import limited
from fairclust.algorithms.options import Found, Options
from fairclust.model import Instance, Limits, NoPlan
from fairclust.optimize.covering import fewest_sites, most_covered, shortened
from fairclust.optimize.needs import Needs
from fairclust.spaces import TIE

NEEDS_STANDARD = "max-cover needs `within` (--within): the longest trip that counts as served."
BEFORE_SHORTENING = 0.9  # of the time limit


def max_cover(instance: Instance, options: Options) -> Found:
    """Its lower bound is on the people beyond the standard."""
    table, limits, rng = limited.table_for(instance, options), options.limits, options.rng()
    cover = most_covered(table, limits, rng, options.clock.part(limited.FINDING if limits else BEFORE_SHORTENING))
    if not cover.fits or cover.beyond > limits.spare(instance.n):
        raise limited.refusal(instance, table, options, cover.least_beyond > limits.spare(instance.n))
    plan = shortened(table, cover.plan, [replace(limits, share=1 - cover.beyond / instance.n)], rng, options.clock)
    if not limited.is_whole_question(instance, table, options):
        return Found(table.centers(plan), optimal=not cover.beyond)
    return Found(table.centers(plan), cover.least_beyond >= cover.beyond, cover.least_beyond)


def fewest(instance: Instance, options: Options) -> Found:
    table, limits, rng = limited.table_for(instance, options), options.limits, options.rng()
    needs, is_whole = Needs(table, [limits]), limited.is_whole_question(instance, table, options)
    # Every plan under the cap is a part of this one, and serves no one better.
    sites = needs.usable()
    if not len(sites) + len(table.keep) or needs.excess(sites):
        reason = limited.say_out_of_reach(instance, table, options)
        message = reason or f"No plan {limits.say(instance)}, however many sites open."
        if not is_whole:
            message = f"No plan was found that {limits.say(instance)}, which does not prove that there is none."
        everything = np.arange(len(table.sites))
        if not reason and limits.max_load:
            message += f" With every site open, the busiest has {instance.say_people(needs.largest_load(everything))}."
        elif limits.within is not None:  # no more sites than it takes to reach all who can be reached
            beyond = table.weights @ (table.costs(everything) > limits.within * (1 + TIE))
            if beyond < instance.n:
                most = Limits(limits.within, 1 - beyond / instance.n)
                everything = np.sort(fewest_sites(table, everything, most, rng, options.clock)[0])
        raise NoPlan(message, is_whole, limited.nearest(instance, table, everything, options))
    plan, least = fewest_sites(table, sites, limits, rng, options.clock.part(BEFORE_SHORTENING))
    centers = table.centers(shortened(replace(table, free=len(plan)), plan, [limits], rng, options.clock))
    least = len(table.keep) + least if is_whole else max(1, len(table.keep))
    return Found(centers, least == len(centers), least)
