"""What a study's figures show, in sentences that could be read out at a meeting. Nothing here is markup."""

import math
import re

import numpy as np

from fairclust.algorithms import Frontier
from fairclust.auditor import Report, Verdict, verdict_of
from fairclust.base import words
from fairclust.base.units import TIMES, unit_named
from fairclust.model import Instance
from fairclust.planning.brief import SEARCHED
from fairclust.planning.scenarios import Outcome
from fairclust.planning.study import Study
from fairclust.roads import TRAVEL
from fairclust.spaces import TIE

NAMED_AREAS = 3
NAMED_SITES = 10
_TERMS = {
    r"is in the \([^)]*\)-core": "is fair",
    "is blocked( at β = 1)?": "gives some group a case",
    r"plan in the \([^)]*\)-core": "fair plan",
    "is β =": "is an unfairness of",
    "No β would do .* raise α": "In the fairest plan found, a group could still save all its travel",
    "a least β": "an unfairness",
    "has a lower total distance": "has a shorter average trip",
    "has a lower worst distance": "has a shorter longest trip",
    "has a lower number of centers": "has fewer facilities",
    "has a lower number of people beyond the standard": "brings more people within the standard",
    "(total|worst) distance": r"\1 trip",
    "chooses among those places": "only closes facilities",
    "has the kept centers": "holds the kept facilities",
    r"\bcenter(s?)\b": r"site\1",
}


def planners_verdict(instance: Instance, report: Report) -> Verdict:
    usual, coalition = verdict_of(instance, report, pictured=True), report.coalition
    if not usual.tone:
        story = "Every site is open, so no group has a new one to go to." if report.nowhere_to_move else usual.story
        return Verdict("Fairness is not tested.", story)
    group = instance.say_people(report.size)
    tested = f"Tested: every group of {group} ({words.percent(report.size / instance.n)}), at {report.searched}."
    if coalition is None:
        by = "" if report.beta == 1 else f" by more than {say_cut(report.beta)}"
        story = f"No group of {group} could cut its total travel{by} by sharing one other site."
        return Verdict("Fair." if report.least_beta <= 1 + TIE else "Fair enough.", story, tested, "core")
    before, after = map(
        instance.say_distance,
        words.telling_apart(coalition.total_before / report.size, coalition.total_after / report.size),
    )
    site = instance.say_place(coalition.site)
    story = (
        f"A group of {group} travels {before} on average. Sharing one facility at "
        f"{'the ★' if site.startswith('(') else site} would make it {after}, or {say_cut(coalition.ratio)} less."
    )
    if losers := np.dot(coalition.counts, coalition.loses):
        story += f" That counts the {words.figure(losers, 4)} of them who would go farther."
    return Verdict("One group has a case.", story, tested, "blocked")


def in_plain_words(remark: str) -> str:
    """A search's remark, without the paper's terms."""
    for term, plain in _TERMS.items():
        remark = re.sub(term, plain, remark)
    return remark


def say_cut(ratio: float) -> str:
    return words.percent(1 - 1 / ratio) if ratio < 100 or math.isinf(ratio) else "over 99%"


def say_test(study: Study) -> str:
    instance = study.instance
    share = f"{words.factor(alpha)} times " if (alpha := study.document.settings.alpha) != 1 else ""
    return (
        "Unfairness is the most that a large group could divide its total travel by, if it shared one other site. "
        f"Every option is tested against groups of {instance.say_people(study.size)}, which is {share}one "
        f"facility's share when there {'is' if instance.k == 1 else 'are'} {instance.k}."
    )


def say_measure(instance: Instance) -> str:
    space, unit = instance.space, instance.distance_unit
    in_unit = f"in {unit}" if unit else "with no stated unit"
    if "roads" in instance.layout:
        return f"Trips are {TRAVEL[instance.layout['roads'].travel]} on the roads, {in_unit}, without traffic."
    if not space.is_metric:
        return f"Trips are {'times' if unit_named(unit) in TIMES else 'distances'} from the travel table, {in_unit}."
    if not space.axes:
        return f"Trips are shortest paths on the network, {in_unit}."
    how = (
        "along a line" if space.is_line else "along a street grid" if space.ball == "rhombus" else "in a straight line"
    )
    return f"Trips are measured {how}, {in_unit}, and not on roads."


def answer(study: Study) -> tuple[str, str]:
    """A lead, and a sentence or two on the plan on screen. It needs no audit, so it can follow a drag."""
    shown, brief = study.shown, study.document.brief
    rest = [say_trips(study, shown)]
    if brief.question == "load" or brief.max_load:
        rest.append(say_busiest(study, shown))
    if brief.focus and study.grouping and brief.question != "groups":
        rest.append(say_group(study, shown))
    if brief.question == "today":
        rest.append(say_worst(study, shown))
    if brief.question == "groups" and study.grouping:
        return say_group(study, shown), say_group_range(study, shown)
    if brief.question in SEARCHED and not brief.limits.are_met(shown.service):
        return "The requirement is not met.", " ".join([in_plain_words(study.remark), *rest[:1]])
    count = f"It takes {words.count(len(shown.centers), 'facility', 'facilities')}. " * (brief.question == "fewest")
    return count + say_sites(study, shown), " ".join(rest)


def findings(study: Study, option: Outcome) -> list[str]:
    limits = study.document.brief.limits
    found = [say_trips(study, option), say_shifts(study, option, study.options[0]), say_worst(study, option)]
    found += [say_group(study, option), say_group_range(study, option)] if study.grouping else []
    if limits:
        met = "meets" if limits.are_met(option.service) else "does not meet"
        found.insert(0, f"It {met} the requirement that a plan {limits.say(study.instance)}.")
    found += [say_busiest(study, option)] if limits.max_load else []
    return [sentence for sentence in [study.say_ruled_out(option), *found, say_fairness(study, option)] if sentence]


def say_sites(study: Study, option: Outcome) -> str:
    opened, closed = (words.both(names, NAMED_SITES) for names in study.changes(option.centers))
    if not opened and not closed:
        names = words.both(study.names(option.centers), NAMED_SITES)
        return f"Today's {'facility is' if len(option.centers) == 1 else 'facilities are'} {names}."
    if not opened:
        return f"Close {closed}."
    return f"Open {opened}" + (f", and close {closed}." if closed else ".")


def say_trips(study: Study, option: Outcome) -> str:
    def said(one: Outcome) -> tuple[str, str, str]:
        service = one.service
        return words.share(service.share_within(study.within)), study.trip(service.mean), study.trip(service.cost.max)

    (share, mean, worst), was = said(option), ["", "", ""]
    if study.today and option is not study.today:
        was = [
            " (as today)" if new == old else f" (today {old})"
            for new, old in zip(said(option), said(study.today), strict=True)
        ]
    space = study.instance.space
    line = " in a straight line" * bool(space.axes and not space.is_line and space.ball != "rhombus")
    line += f" {TRAVEL[study.instance.layout['roads'].travel]}" if "roads" in study.instance.layout else ""
    return (
        f"{share} of {study.instance.nouns[1]} are within {study.standard}{line}{was[0]}. "
        f"The average trip is {mean}{was[1]}, and the longest {worst}{was[2]}."
    )


def say_busiest(study: Study, option: Outcome) -> str:
    loads = option.service.loads
    name = study.names(option.centers)[int(np.argmax(loads))]
    return f"The busiest facility, {name}, is the nearest for {study.instance.say_people(loads.max())}."


def say_worst(study: Study, option: Outcome) -> str:
    rows = option.worst_served[:NAMED_AREAS]
    trips = map(study.trip, option.service.distances[rows])
    areas = [f"{name} ({trip})" for name, trip in zip(option.instance.agent_names(rows), trips, strict=True)]
    return f"The worst served {'is' if len(areas) == 1 else 'are'} {words.both(areas)}."


def say_shifts(study: Study, option: Outcome, before: Outcome) -> str:
    if option is before:
        return ""
    (gain, loss), instance = option.winners_and_losers(before), option.instance
    gains = "no one has a shorter trip"
    if gain.people:
        gains = (
            f"trips are shorter for {instance.say_people(gain.people)}, by {study.trip(gain.mean_change)} on average"
        )
    losses = "No one has a longer trip."
    if loss.people:
        most = (option.service.distances - before.service.distances)[loss.rows[0]]
        losses = (
            f"They are longer for {instance.say_people(loss.people)}, by {study.trip(loss.mean_change)} on average, "
            f"and by most in {instance.agent_names(loss.rows[:1])[0]} ({study.trip(most)})."
        )
    return f"Against {_called(study, before)}, {gains}. {losses}"


def focus_of(study: Study) -> str:
    """The group that the user chose, or else the one that the baseline serves worst."""
    means = (study.today or study.shown).service.by_group(study.grouping)["mean"].rename(str)
    return study.document.brief.focus if study.document.brief.focus in means.index else str(means.idxmax())


def say_group(study: Study, option: Outcome) -> str:
    before, focus = study.today or option, focus_of(study)
    old, new = (one.service.by_group(study.grouping).rename(str).reindex([focus]).iloc[0] for one in (before, option))
    if math.isnan(new["people"]):
        return ""
    who = f"For {_group(study, focus)} ({study.instance.say_people(new['people'])}), the average trip"
    if before is option:
        return f"{who} is {study.trip(new['mean'])}, against {study.trip(option.service.mean)} for everyone."
    own, overall = _moves(study, old["mean"], new["mean"]), _moves(study, before.service.mean, option.service.mean)
    return f"{who} {own}. For everyone it {overall}."


def say_group_range(study: Study, option: Outcome) -> str:
    means = option.service.by_group(study.grouping)["mean"]
    if means.min() == means.max():
        return ""
    worst, best = (f"{_group(study, name)} ({study.trip(means[name])})" for name in (means.idxmax(), means.idxmin()))
    return f"Trips are longest on average for {worst}, and shortest for {best}."


def say_fairness(study: Study, option: Outcome) -> str:
    verdict = planners_verdict(option.instance, option.report)
    text = f"{verdict.headline} {verdict.story}"
    if study.today and option is not study.today and verdict.tone:
        today = study.today.report.least_beta
        text += (
            " Today no such group could gain."
            if today <= 1 + TIE
            else f" Today, a group of that size could save {say_cut(today)}."
        )
    return text


def price_options(study: Study, frontier: Frontier) -> list[Outcome]:
    """Today, the plan with the shortest trips, and the fairest."""
    cheapest, fairest = frontier.points[0], frontier.points[-1]
    ends = (
        {"Shortest and fairest": cheapest} if cheapest is fairest else {"Shortest trips": cheapest, "Fairest": fairest}
    )
    return [*filter(None, [study.today]), *(study.outcome(name, point.centers) for name, point in ends.items())]


def say_plans(study: Study) -> str:
    """Those that the price of fairness is sought among."""
    instance, limits = study.instance, study.document.limit_keywords
    terms = [f"{len(instance.keep)} of them kept"] * bool(len(instance.keep))
    terms += ["all open today"] * (len(limits.get("among", ())) >= instance.k)
    terms += ["meeting the requirement"] * bool(limits.keys() & {"share", "max_load"})
    return f"plans with {words.count(instance.k, 'facility', 'facilities')}" + f" ({', '.join(terms)})" * bool(terms)


def say_price(study: Study, frontier: Frontier, options: list[Outcome]) -> list[str]:
    """`options` are the `price_options`."""
    instance, fairest = study.instance, options[-1]
    if len(instance.keep) >= instance.k:
        return ["Every facility is kept, so there is only one plan, and nothing to trade. Free some, or add one."]
    plans = f"Of the {say_plans(study)}"
    if len(frontier.points) == 1:
        said = [f"{plans}, the one with the shortest trips is also the fairest."]
    else:
        cheapest = options[-2]
        short, long = map(instance.say_distance, words.telling_apart(cheapest.service.mean, fairest.service.mean))
        longer = words.percent(fairest.service.mean / cheapest.service.mean - 1)
        worst = [study.trip(one.service.cost.max) for one in (fairest, cheapest)]
        shares = [words.share(one.service.share_within(study.within)) for one in (fairest, cheapest)]
        said = [
            f"{plans}, the fairest makes trips {longer} longer on average than the shortest: {long} instead of "
            f"{short}. "
            f"Its longest trip is {worst[0]} against {worst[1]}, and {shares[0]} are within {study.standard} against "
            f"{shares[1]}.",
            say_shifts(study, fairest, cheapest),
        ]
    if study.today:
        closed = study.changes(fairest.centers)[1]
        said.append(f"Of today's facilities it closes {words.both(closed, NAMED_SITES) or 'none'}.")
        said.append(say_shifts(study, fairest, study.today) if closed else "")
    said.append("" if frontier.proved else "The search for these plans did not prove that it missed none.")
    return list(filter(None, said))


def _called(study: Study, option: Outcome) -> str:
    return "today" if option is study.today else f"“{option.name}”"


def _group(study: Study, name: object) -> str:
    return f"{study.grouping} {name}" if str(name).isdecimal() else f"{study.grouping} “{name}”"


def _moves(study: Study, old: float, new: float) -> str:
    if study.trip(old) == study.trip(new):
        return f"stays at {study.trip(new)}"
    return f"{'falls' if new < old else 'rises'} from {study.trip(old)} to {study.trip(new)}"
