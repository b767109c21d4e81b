"""Numbers and verdicts in plain words. Nothing here is markup: callers escape it for their medium."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from fairclust.auditor import Report
    from fairclust.model.instance import Instance
    from fairclust.model.plan import Plan

_NOISE = 1e-11  # relative rounding error, which must not turn 2 into 2.001


def figure(value: float, digits: int = 3) -> str:
    """About `digits` significant digits, without an exponent at everyday sizes."""
    if math.isinf(value):
        return "∞"
    if 10 ** (digits - 1) <= abs(value) < 1e15:
        return f"{value:,.0f}"
    if 1e-8 <= abs(value) < 1e-4:
        return np.format_float_positional(value, digits, fractional=False, trim="-")
    return f"{value:,.{digits}g}"


def factor(value: float) -> str:
    """An α or β. One that is just above 1 never reads as 1."""
    return figure(value, _digits(value))


def at_most(value: float) -> str:
    """A least β or an upper bound, rounded up: a plan is in the core at the β that is shown."""
    return _rounded(value / (1 + _NOISE), ROUND_CEILING, _digits(value))


def at_least(value: float, digits: int = 4) -> str:
    """A lower bound, rounded down."""
    return _rounded(value * (1 + _NOISE), ROUND_FLOOR, max(digits, _digits(value)))


def least_alpha(report: Report) -> str:
    """A group of exactly that size blocks, so the core begins above it."""
    return f"above {at_most(report.least_alpha)}" if report.largest_group else "1"


def _digits(value: float) -> int:
    return max(4, 2 - math.floor(math.log10(value - 1))) if 1 + 1e-10 < value < 2 else 4


def _rounded(value: float, rounding: str, digits: int) -> str:
    if 0 < value < 1e15:
        step = Decimal(1).scaleb(min(0, math.floor(math.log10(value)) + 1 - digits))
        value = float(Decimal(value).quantize(step, rounding))
    return figure(value, digits)


def telling_apart(first: float, second: float) -> tuple[str, str]:
    """Two figures, with as many digits as it takes to show that they differ."""
    digits = next((d for d in range(3, 13) if figure(first, d) != figure(second, d)), 3)
    return figure(first, digits), figure(second, digits)


def count(number: float, one: str, many: str = "") -> str:
    shown = f"{number:,.0f}" if number % 1 == 0 else figure(number, 4)
    return f"{shown} {one if number == 1 else many or one + 's'}"


def people(instance: Instance, number: float) -> str:
    return count(number, *instance.nouns)


def some(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def percent(share: float) -> str:
    return f"{figure(100 * share, 2)}%"


def distance(instance: Instance, value: float | str) -> str:
    return f"{value if isinstance(value, str) else figure(value)} {instance.distance_unit}".strip()


def place(instance: Instance, position: object) -> str:
    """The name of a position as users write it."""
    return instance.site_names(instance.space.encode([position], "position"))[0]


def few_positions(instance: Instance) -> str:
    """Why a plan may have fewer than k centers."""
    if not instance.anywhere or not 0 < len(instance.sites) < instance.k:
        return ""
    places = "is only one position" if len(instance.sites) == 1 else f"are only {len(instance.sites)} positions"
    return f"There {places} with people, so k = {instance.k} is more centers than they can use."


class Verdict(NamedTuple):
    headline: str
    story: str
    small_print: str = ""
    tone: str = ""  # "blocked" or "core"; empty when there is no verdict to give, or nothing was tested


def verdict(instance: Instance, report: Report, *, pictured: bool = False) -> Verdict:
    """Beside a picture, a site without a name is "the ★" rather than a string of coordinates."""
    small_print = (
        f"Least β {at_most(report.least_beta)} at α = {factor(report.alpha)}; "
        f"least α {least_alpha(report)} at β = {factor(report.beta)}. Searched: {report.searched}."
    )
    if report.divisible:
        small_print += " Weights are fractional, so demand is divisible and group sizes are not rounded up."
    coalition = report.coalition
    if coalition is None:
        exact = report.alpha == report.beta == 1
        headline = "In the core" if exact else f"In the ({factor(report.alpha)}, {factor(report.beta)})-core"
        by = "" if report.beta == 1 else f" by more than a factor of {factor(report.beta)}"
        group, everyone = people(instance, report.size), people(instance, instance.n)
        if report.nowhere_to_move:
            story = "Every site is open, so no group has a new one to go to. The plan is in the core by default."
            return Verdict("Nowhere to move.", story, small_print)
        if report.size > instance.n:
            story = f"A group would need {group}, and there are only {everyone}, so this α tests nothing."
            return Verdict(f"{headline}.", story, small_print)
        story = f"No group of {group} or more can cut its total distance{by} by moving to one new site."
        return Verdict(f"{headline}.", story, small_print, "core")

    size = report.size
    before, after = telling_apart(coalition.total_before / size, coalition.total_after / size)
    who = f"These {people(instance, size)} ({{}}) travel {{}} on average"
    who = f"This {instance.nouns[0]} ({{}}) travels {{}}" if size == 1 else who
    site = place(instance, coalition.site)
    site = "the ★" if pictured and site.startswith("(") else site
    story = (
        f"{who.format(percent(size / instance.n), distance(instance, before))}. "
        f"One site at {site} would make it {distance(instance, after)}."
    )
    if losers := np.dot(coalition.counts, coalition.loses):
        story += f" The winners gain enough to pay off the {figure(losers, 4)} who would go farther."
    return Verdict("Blocked.", story, small_print, "blocked")


def proof(plan: Plan, objective: str) -> str:
    """Whether a search proved its answer; nothing for an algorithm that does not try to."""
    if not objective:
        return ""
    if plan.optimal:
        return "Proved: no plan is fairer." if objective == "least β" else f"Proved: no plan has a lower {objective}."
    text = "The best plan found" + (" within the time limit" if plan.timed_out else "") + ", not proved optimal."
    if plan.lower_bound and not (objective == "least β" and plan.lower_bound == 1):
        text += f" No plan has a {objective} below {at_least(plan.lower_bound, 5)}."
    return text
