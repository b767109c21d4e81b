"""A report in plain words. Nothing here is markup: callers escape it for their medium."""

from typing import NamedTuple

import numpy as np

from fairclust.auditor.report import Coalition, Report
from fairclust.base.words import at_most, factor, figure, percent, telling_apart
from fairclust.model import Instance
from fairclust.spaces import TIE


class Verdict(NamedTuple):
    headline: str
    story: str
    small_print: str = ""
    # "blocked"; "core" for a fair plan; "relaxed" for one that passed the easier test of a larger α or β; or a
    # planner's "caution". It is empty when there is no verdict, or nothing was tested.
    tone: str = ""


def verdict_of(instance: Instance, report: Report, *, pictured: bool = False) -> Verdict:
    """Beside a picture, a site without a name is "the ★" rather than a string of coordinates."""
    small_print = (
        f"Least β {at_most(report.least_beta)} at α = {factor(report.alpha)}; "
        f"least α {say_least_alpha(report, f' at β = {factor(report.beta)}')}. Searched: {report.searched}."
    )
    if report.overflow:
        small_print += " Trips are those with overflow, which keep every center within its capacity."
    if report.divisible:
        small_print += " Weights are fractional, so demand is divisible and group sizes are not rounded up."
    coalition = report.coalition
    if coalition is None:
        exact = report.alpha == report.beta == 1
        headline = "In the core" if exact else f"In the ({factor(report.alpha)}, {factor(report.beta)})-core"
        by = "" if report.beta == 1 else f" by more than a factor of {factor(report.beta)}"
        group = instance.say_people(report.size)
        everyone = instance.say_people(instance.n)
        if report.lacks_room:
            story = f"No unopened site has room for {group}, so nothing was tested. The plan is in the core by default."
            return Verdict("Nowhere to move.", story, small_print)
        if report.nowhere_to_move:
            story = "Every site is open, so no group has a new one to go to. The plan is in the core by default."
            return Verdict("Nowhere to move.", story, small_print)
        if report.size > instance.n:
            story = f"A group would need {group}, and there are only {everyone}, so this α tests nothing."
            return Verdict(f"{headline}.", story, small_print)
        room = " with room for it" if report.overflow else ""
        story = f"No group of {group} or more can cut its total distance{by} by moving to one new site{room}."
        is_fair = report.size <= instance.quota and report.least_beta <= 1 + TIE
        return Verdict(f"{headline}.", story, small_print, "core" if is_fair else "relaxed")

    size = report.size
    before, after = telling_apart(coalition.total_before / size, coalition.total_after / size)
    who = f"These {instance.say_people(size)} ({{}}) travel {{}} on average"
    who = f"This {instance.nouns[0]} ({{}}) travels {{}}" if size == 1 else who
    site = "the ★" if pictured and not instance.has_name(coalition.site) else instance.say_place(coalition.site)
    story = (
        f"{who.format(percent(size / instance.n), instance.say_distance(before))}. "
        f"One site at {site} would make it {instance.say_distance(after)}."
    )
    if losers := np.dot(coalition.counts, coalition.loses):
        story += f" The winners gain enough to pay off the {figure(losers, 4)} who would go farther."
    return Verdict("Blocked.", story, small_print, "blocked")


def verdict_on_proposal(instance: Instance, group: Coalition | None, alpha: float = 1, beta: float = 1) -> Verdict:
    if group is None:
        return Verdict("Pick a site.", "Click where some people would like a center.")
    if not group.members:
        return Verdict("Pick the people.", "Click each one who is to move to the ★. You can drag the ★.")
    before, after = map(instance.say_distance, telling_apart(group.total_before, group.total_after))
    totals = f"In all, your {instance.say_people(group.size)} would go {after} to the ★, instead of {before} now."
    if group.total_before <= group.total_after * (1 + TIE):
        return Verdict("No gain.", totals)
    if group.total_before <= beta * group.total_after * (1 + TIE):
        return Verdict("Too small a gain.", f"{totals} They must cut it by more than a factor of {factor(beta)}.")
    size = instance.coalition_size(alpha)
    if group.size < size * (1 - instance.rounding):
        return Verdict("Too few.", f"{totals} But it takes {figure(size)} to have a claim.")
    return Verdict("Blocked.", totals, tone="blocked")


def say_least_alpha(report: Report, condition: str = "") -> str:
    """A group of exactly that size blocks, so the core begins above it."""
    said = at_most(report.least_alpha) + condition
    return f"{said} (the plan passes above it)" if report.largest_group else said


def say_few_positions(instance: Instance) -> str:
    """Why a plan may have fewer than k centers."""
    if not instance.anywhere or not 0 < len(instance.sites) < instance.k:
        return ""
    places = "is only one position" if len(instance.sites) == 1 else f"are only {len(instance.sites)} positions"
    return f"There {places} with people, so k = {instance.k} is more centers than they can use."
