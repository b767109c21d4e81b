"""Numbers and verdicts in plain words. Nothing here is markup: callers escape it for their medium."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from fairclust.algorithms.plan import Plan
    from fairclust.auditor import Report
    from fairclust.instance import Instance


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
    return figure(value, max(4, 2 - math.floor(math.log10(value - 1))) if 1 + 1e-10 < value < 2 else 4)


def telling_apart(first: float, second: float) -> tuple[str, str]:
    """Two figures, with as many digits as it takes to show that they differ."""
    digits = next((d for d in range(3, 13) if figure(first, d) != figure(second, d)), 3)
    return figure(first, digits), figure(second, digits)


def count(number: float, one: str, many: str = "") -> str:
    shown = f"{number:,.0f}" if number % 1 == 0 else figure(number, 4)
    return f"{shown} {one if number == 1 else many or one + 's'}"


def people(number: float) -> str:
    return count(number, "person", "people")


def percent(share: float) -> str:
    return f"{figure(100 * share, 2)}%"


def distance(instance: Instance, value: float | str) -> str:
    return f"{value if isinstance(value, str) else figure(value)} {instance.distance_unit}".strip()


def place(instance: Instance, position: object) -> str:
    """The name of a position as users write it."""
    return instance.site_names(instance.space.encode([position], "position"))[0]


class Verdict(NamedTuple):
    headline: str
    story: str
    small_print: str = ""
    tone: str = ""  # "blocked" or "core"; empty when there is no verdict to give


def verdict(instance: Instance, report: Report, *, pictured: bool = False) -> Verdict:
    """Beside a picture, a site without a name is "the ★" rather than a string of coordinates."""
    small_print = (
        f"Least β {factor(report.least_beta)} at α = {factor(report.alpha)}; "
        f"least α {factor(report.least_alpha)} at β = {factor(report.beta)}. Searched: {report.searched}."
    )
    if report.divisible:
        small_print += " Weights are fractional, so demand is divisible and group sizes are not rounded up."
    coalition = report.coalition
    if coalition is None:
        exact = report.alpha == report.beta == 1
        headline = "In the core" if exact else f"In the ({factor(report.alpha)}, {factor(report.beta)})-core"
        by = "" if report.beta == 1 else f" by more than a factor of {factor(report.beta)}"
        story = f"No group of {people(report.size)} or more can cut its total distance{by} by moving to one new site."
        if report.size > instance.n:
            story = f"A group would need {people(report.size)}, and there are only {people(instance.n)}."
        return Verdict(f"{headline}.", story, small_print, "core")

    size = report.size
    before, after = telling_apart(coalition.total_before / size, coalition.total_after / size)
    who = "This person ({}) travels {}" if size == 1 else f"These {people(size)} ({{}}) travel {{}} on average"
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
        text += f" No plan has a {objective} below {figure(plan.lower_bound, 5)}."
    return text
