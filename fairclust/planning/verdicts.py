"""The auditor's verdict in a planner's words, with what the test does not cover."""

import math

from fairclust.auditor import Report, Verdict, verdict_of
from fairclust.base import words
from fairclust.planning.outcomes import Outcome
from fairclust.planning.study import Study
from fairclust.spaces import TIE


def planners_verdict(study: Study, option: Outcome, report: Report) -> Verdict:
    """`report` is the option's. It is green only if no group gains, and no one who loses is beneath its notice."""
    instance = option.instance
    coalition = report.coalition
    if option.without_room:
        story = f"These facilities have no place for {instance.say_people(option.without_room)}."
        return Verdict("Fairness is not tested.", story)
    if not verdict_of(instance, report).tone:
        story = "Every site is open, so no group has a new one to go to."
        if report.lacks_room:
            story = f"No other site has room for a group of {instance.say_people(report.size)}."
        elif not report.nowhere_to_move:
            story = f"A group would need {instance.say_people(report.size)}, and there are not so many."
        return Verdict("Fairness is not tested.", story)
    group = instance.say_people(report.size)
    tested = f"Tested: every group of {group} ({words.percent(report.size / instance.n)}), at {report.searched}."
    unprotected = ""
    if (loss := study.losers(option)) and loss.people < report.size:
        unprotected = f"The {instance.say_people(loss.people)} with a longer trip are too few for this test to protect."
    if coalition is None and report.least_beta > 1 + TIE:
        story = (
            f"A group of {group} could cut its total travel by {say_cut(report.least_beta)} by sharing one other site, "
            f"and up to {say_cut(report.beta)} is tolerated."
        )
        return Verdict("Within the tolerance.", words.sentences(story, unprotected), tested, "caution")
    if coalition is None:
        room = " with room for it" if report.overflow else ""
        story = f"No group of {group} could cut its total travel by sharing one other site{room}."
        if unprotected:
            return Verdict("Fair to large groups only.", f"{story} {unprotected}", tested, "caution")
        if report.size > (own := option.own_share) * (1 + TIE):
            smaller = f"Groups of {instance.say_people(own)}, one facility's share in this plan, are not tested."
            return Verdict(f"Fair to groups of {words.figure(report.size)}.", story, f"{tested} {smaller}", "core")
        return Verdict("Fair.", story, tested, "core")
    means = words.telling_apart(coalition.total_before / report.size, coalition.total_after / report.size)
    before, after = map(instance.say_distance, means)
    site = instance.say_place(coalition.site) if instance.has_name(coalition.site) else "the ★"
    story = (
        f"Its {group} {'travels' if report.size == 1 else 'travel'} {before} on average. "
        f"Sharing one facility at {site} would make it {after}, or {say_cut(coalition.ratio)} less."
    )
    if farther := float(coalition.loses @ coalition.counts):
        story += f" That counts the {words.figure(farther, 4)} of them who would go farther."
    return Verdict("A group has a case.", words.sentences(story, unprotected), tested, "blocked")


def say_fairness(study: Study, option: Outcome) -> str:
    verdict = planners_verdict(study, option, option.report)
    today = ""
    if study.today and option is not study.today and verdict.tone and study.today.unfairness is not None:
        beta = study.today.report.least_beta
        gain = "no such group could gain" if beta <= 1 + TIE else f"a group of that size could save {say_cut(beta)}"
        today = f"{study.with_today.capitalize()}, {gain}."
    return words.sentences(verdict.headline, verdict.story, today)


def say_test(study: Study) -> str:
    instance = study.instance
    size = study.size
    sharing = round(instance.n / size)
    is_share = sharing >= 1 and math.isclose(size, instance.n / sharing, abs_tol=0 if instance.divisible else 0.999)
    share = f", which is one facility's share when there {'is' if sharing == 1 else 'are'} {sharing:,}"
    test = (
        "Unfairness is the most that a large group could divide its total travel by, if it shared one other site. "
        f"Every option is tested against groups of {instance.say_people(size)}{share if is_share else ''}."
    )
    room = "A group's site has to be one that the option leaves closed, and to have room for it."
    return words.sentences(test, room if study.document.overflow else "", say_tolerance(study))


def say_tolerance(study: Study) -> str:
    if (beta := study.document.settings.beta) == 1:
        return ""
    return (
        f"An unfairness of up to {words.limit(beta)} is tolerated: a group has a case only if it would save more than "
        f"{say_cut(beta)} of its travel."
    )


def say_cut(ratio: float) -> str:
    return words.percent(1 - 1 / ratio) if ratio < 100 or math.isinf(ratio) else "over 99%"
