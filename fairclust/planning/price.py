"""What fairness costs: the plans from the shortest trips to the fairest, beside a study's options."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from fairclust.algorithms import ALGORITHMS, Frontier, request_for, search_frontier
from fairclust.base import words
from fairclust.base.voice import Voice
from fairclust.model import Instance
from fairclust.optimize.claims import Answer
from fairclust.optimize.request import Plans, Request
from fairclust.planning.findings import say_shifts
from fairclust.planning.outcomes import Outcome
from fairclust.planning.study import Study
from fairclust.spaces import Position, distinct, without

NOTICEABLE = 1 + 1e-6  # the ratio by which one figure beats another; the audit of a plane is no finer


class Price(NamedTuple):
    """There is no frontier where no plan meets the limits."""

    sentences: list[str]
    options: list[Outcome]  # today, the plan with the shortest trips, and the fairest
    frontier: Frontier | None
    proofs: dict[str, str]  # by the name of an end


class PriceSearch(NamedTuple):
    """Among plans like one option: of its size, with what it keeps, and under the study's limits."""

    instance: Instance  # with the option's size as k
    request: Request
    starts: list[list[Position]]

    @classmethod
    def of(cls, study: Study, option: Outcome) -> "PriceSearch":
        document = study.document
        instance = study.instance
        count = len(distinct(option.positions)) if instance.anywhere else min(len(option.centers), len(instance.sites))
        keywords = document.settings.keywords("fairest") | {"within": None}
        for limit in document.brief.limits:
            keywords |= limit.keywords
        keep = [site for site in instance.space.decode(instance.keep) if site in option.centers]
        if option is study.shown and document.is_searched:
            only_closes = document.question.among_today
        else:
            only_closes = not study.changes(option.centers)[0] and count < len(instance.today)
            keep = [] if only_closes else keep
        instance = replace(instance.without_map(), k=count)
        keywords |= {"keep": keep[:count], "alpha": instance.alpha_of(study.size)}
        if only_closes and len(without(instance.today, instance.ruled_out)) >= count:
            keywords["among"] = instance.space.decode(instance.today)
        request = request_for(instance, ALGORITHMS["fairest"], **keywords)
        return cls(instance, request, [one.centers for one in study.options])

    @property
    def work(self) -> Callable[[], Frontier | Answer]:
        return partial(search_frontier, *self)


def price_of(study: Study, option: Outcome | None = None, found: Frontier | Answer | None = None) -> Price:
    """Of plans like `option`, by default the featured one. `found` is what their search gave, if it has been run."""
    if study.document.overflow:
        return Price(["The fairest plan is not searched for while full sites send people on."], [], None, {})
    search = PriceSearch.of(study, option or study.featured)
    if isinstance(frontier := found or search.work(), Answer):
        return Price([frontier.say(search.instance, Voice.PLANNER)], [], None, {})
    plans = search.request.plans
    if len(plans.keep) == plans.count:
        return Price(["Every facility is kept, so there is only one plan, and nothing to trade."], [], None, {})
    which = "of these" if frontier.proved else "found"
    cheapest = frontier.points[0]
    fairest = frontier.points[-1]
    ends = {"Shortest and fairest": cheapest} if cheapest is fairest else {"Shortest": cheapest, "Fairest": fairest}
    outcomes = [study.outcome(f"{name} {which}", point.centers) for name, point in ends.items()]
    sentences = [
        _say_choice(search.instance, plans, frontier.proved),
        *_say_ends(study, outcomes[0], outcomes[-1], "Of these" if frontier.proved else "Of those found"),
        *(_say_outsider(study, plans, one, outcomes[0], outcomes[-1]) for one in study.options),
    ]
    proofs: dict[str, str] = {}
    for end, claim in zip((outcomes[0], outcomes[-1]), frontier.claims, strict=False):
        proofs[end.name] = words.sentences(proofs.get(end.name, ""), claim.say(search.instance, Voice.PLANNER))
    return Price(list(filter(None, sentences)), [*filter(None, [study.today]), *outcomes], frontier, proofs)


def _say_choice(instance: Instance, plans: Plans, proved: bool) -> str:
    plan = plans.say(instance, Voice.PLANNER)
    if proved:
        return f"This compares every {plan}."
    return f"A search looked for the shortest and the fairest {plan}. It may have missed better ones."


def _say_ends(study: Study, cheapest: Outcome, fairest: Outcome, among: str) -> list[str]:
    said = [f"{among}, the one with the shortest trips is also the fairest."]
    if cheapest is not fairest:
        short, long = map(study.instance.say_distance, words.telling_apart(cheapest.service.mean, fairest.service.mean))
        longer = words.percent(fairest.service.mean / cheapest.service.mean - 1)
        worst = [study.trip(one.service.cost.max) for one in (fairest, cheapest)]
        shares = [words.share(one.service.share_within(study.within)) for one in (fairest, cheapest)]
        said = [
            f"{among}, the fairest makes trips {longer} longer on average than the shortest: {long} against {short}.",
            f"Its longest trip is {worst[0]} against {worst[1]}, and {shares[0]} are within {study.standard} against "
            f"{shares[1]}.",
            say_shifts(study, fairest, cheapest),
        ]
    if study.today:
        closed = study.changes(fairest.centers)[1]
        said.append(f"“{fairest.name}” closes {study.say_names(closed) or 'no facility'}.")
        said.append(say_shifts(study, fairest, study.today) if closed else "")
    return said


def _say_outsider(study: Study, plans: Plans, option: Outcome, cheapest: Outcome, fairest: Outcome) -> str:
    """An option that beats either end was not among the plans, and the reader is told why."""
    beats = {
        "has shorter trips": option.service.mean * NOTICEABLE < cheapest.service.mean,
        "is fairer": option.report.least_beta * NOTICEABLE < fairest.report.least_beta,
    }
    if not (better := [how for how, holds in beats.items() if holds]):
        return ""
    why = plans.objection(study.instance, distinct(option.positions))
    return f"“{option.name}” {words.both(better)}, but is not such a plan: it {why}."
