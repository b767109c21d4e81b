"""Scenarios side by side, as rows of text that the Plan page and the report both show."""

from collections.abc import Sequence

import pandas as pd

from fairclust.algorithms import Frontier
from fairclust.auditor import say_least_alpha, verdict_of
from fairclust.base import words
from fairclust.model import Instance
from fairclust.planning.scenarios import Outcome, Shift


def measures(outcomes: Sequence[Outcome], within: float) -> pd.DataFrame:
    """A column of text for each scenario. Gains and losses are against the first scenario."""
    columns = []
    for outcome in outcomes:
        instance, service, report = outcome.instance, outcome.service, outcome.report
        winners, losers = outcome.winners_and_losers(outcomes[0])
        open_now = len(outcome.centers)
        cells = {
            "Facilities": str(open_now) if open_now == instance.k else f"{open_now} (judged as if {instance.k})",
            instance.nouns[1].capitalize(): words.figure(instance.n),
            "Mean distance": instance.say_distance(service.mean),
            "90% are within": instance.say_distance(service.percentile(90)),
            "Worst distance": instance.say_distance(service.cost.max),
            f"Share within {instance.say_distance(within)}": f"{service.share_within(within):.1%}",
            "Verdict": verdict_of(instance, report).headline.rstrip("."),
            f"Least β at α = {words.factor(report.alpha)} (1 is fair)": words.at_most(report.least_beta),
            f"Least α at β = {words.factor(report.beta)}": say_least_alpha(report),
        }
        if len(outcomes) > 1:
            cells |= {"Better off than in the first": _shift(outcome, winners), "Worse off": _shift(outcome, losers)}
        columns.append(list(cells.values()))
    return pd.DataFrame(columns, [outcome.name for outcome in outcomes], list(cells)).T


def loads(outcomes: Sequence[Outcome]) -> dict[str, list[float | None]]:
    """The people at each facility that is open in some scenario."""
    rows: dict[str, list[float | None]] = {}
    for column, outcome in enumerate(outcomes):
        instance = outcome.instance
        names = instance.site_names(instance.space.encode(outcome.centers, "centers"))
        for name, load in zip(names, outcome.service.loads.tolist(), strict=True):
            while rows.setdefault(name, [None] * len(outcomes))[column] is not None:
                name += "′"  # two places with one name
            rows[name][column] = load
    return rows


def price_of_fairness(instance: Instance, frontier: Frontier) -> str:
    cheapest, fairest = frontier.points[0], frontier.points[-1]
    found = "" if frontier.proved else " These are the best plans found, not proved to be the best."
    if len(instance.keep) >= instance.k:
        return "Every facility is kept, so there is only one plan, and nothing to trade. Free some, or add one."
    if len(instance.keep):
        found += f" Every plan holds the {words.count(len(instance.keep), 'kept facility', 'kept facilities')}."
    if cheapest is fairest:
        beta = words.at_most(fairest.least_beta)
        return (
            "There is no price to pay: the plan with the shortest trips is also the fairest. Its least β is "
            f"{beta}.{found}"
        )
    short, long = words.telling_apart(cheapest.total / instance.n, fairest.total / instance.n)
    return (
        f"The fairest plan makes trips {words.figure(100 * (fairest.total / cheapest.total - 1))}% longer on average "
        f"({instance.say_distance(long)} instead of {instance.say_distance(short)}), and brings least β from "
        f"{words.at_most(cheapest.least_beta)} down to {words.at_most(fairest.least_beta)}.{found}"
    )


def _shift(outcome: Outcome, shift: Shift) -> str:
    if not shift.people:
        return "no one"
    instance = outcome.instance
    most = ", ".join(instance.agent_names(shift.rows[:2]))
    change = instance.say_distance(shift.mean_change)
    return f"{instance.say_people(shift.people)}, by {change} on average; most in {most}"
