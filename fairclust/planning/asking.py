"""Turn a planner's question into a document that answers it."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from fairclust.algorithms import method_named
from fairclust.base import Clock, InputError, words
from fairclust.base.voice import Voice
from fairclust.model import Instance, serve
from fairclust.optimize.least_total import greedy_plan
from fairclust.optimize.limits import CAPACITIES, Limit, LoadCap, limit_keywords
from fairclust.optimize.site_table import SiteTable
from fairclust.planning.document import Document
from fairclust.planning.questions import QUESTIONS, USUAL_AIM, WHAT_IF, Question, Subject
from fairclust.spaces import TIE, Position, without

FURTHER_SHOWN = 4  # more facilities than the plan has, in the chart of what each buys


def usual_standard(instance: Instance) -> float:
    """A round trip length that most people are within: today, or else under a rough plan."""
    if len(instance.today):
        typical = serve(instance, instance.space.decode(instance.today)).percentile(75)
    else:
        table = SiteTable.of(instance, instance.sites[:0], np.random.default_rng(0), 20_000)
        costs = table.costs(greedy_plan(table, Clock(1)))
        typical = float(np.percentile(costs, 75, weights=table.weights, method="inverted_cdf"))
    if not typical:
        return 1.0
    rounds = 10.0 ** math.floor(math.log10(typical)) * np.array([1, 1.5, 2, 3, 5, 10])
    return float(f"{rounds[np.argmin(np.abs(np.log(rounds / typical)))]:.2g}")


def ask(document: Document, centers: list[Position], name: str) -> Document:
    """`centers` is the plan on screen. A question gets back the inputs that it was left with."""
    document = document.with_brief(within=document.brief.within or usual_standard(document.instance)).leaving_question()
    inputs = dict(document.brief.inputs)
    own = inputs.pop(name, None)
    document = document.with_brief(inputs=inputs)
    if own:
        with suppress(InputError):  # they may no longer fit the instance
            return _asked(document, centers, QUESTIONS[name], own)
    return _asked(document, centers, QUESTIONS[name], {})


def _asked(document: Document, centers: list[Position], question: Question, inputs: Mapping[str, Any]) -> Document:
    instance = document.instance
    brief = document.brief
    decode = instance.space.decode
    today = instance.space.decode(instance.today)
    if not question.searches:
        if question.subject is Subject.TODAY:
            centers = today
        elif "centers" in inputs:
            centers = decode(instance.space.encode(inputs["centers"], "centers"))
        given = document.with_facilities(centers or today) if centers or today else document
        return replace(given, brief=replace(given.brief, question=question.name, inputs=brief.inputs))

    usually_kept = [] if question.among_today or brief.frees_today else today
    kept_today = decode(instance.space.encode(inputs.get("kept_today", usually_kept), "kept_today"))
    keep = [site for site in decode(instance.keep) if site not in today] + kept_today
    ruled_out = [site for site in decode(instance.ruled_out) if site not in keep]
    algorithm = inputs.get("algorithm", USUAL_AIM if question.finds_its_count else question.aim)
    k = inputs.get("k", _usual_count(instance, question, keep))
    document = document.with_count(k).with_settings(algorithm=algorithm).with_fields(keep=keep, ruled_out=ruled_out)
    if question.finds_its_count or question.spends_budget:
        document = document.holding_group_size()
    if question.shows_further:
        share = document.group_size / instance.n if instance.n else None
        document = document.with_brief(group_share=share, up_to=brief.up_to or k + FURTHER_SHOWN)
    if inputs:
        limits = {keyword: inputs.get(keyword) for keyword in limit_keywords()}
    else:
        limits = dict.fromkeys(limit_keywords())
        for kind in question.needs:  # the value that the user gave last, for any question
            given_values = (
                some.get(kind.input.keyword) for some in [brief.limit_values, *reversed([*brief.inputs.values()])]
            )
            limits[kind.input.keyword] = next(
                (value for value in given_values if value is not None), _usual_limit(document.instance, kind)
            )
    document = replace(document, brief=document.brief.updated(question=question.name, **limits), centers=None)
    overflow = (brief.overflow or question.overflow) and allows_overflow(document)
    return spending_budget(document.with_brief(overflow=overflow))


def _usual_limit(instance: Instance, kind: type[Limit]) -> float | str:
    return CAPACITIES if kind is LoadCap and instance.capacities is not None else kind.usual(instance)


def allows_overflow(document: Document) -> bool:
    """Whether its search can send people on from full sites."""
    if document.is_own or not method_named(document.method).measure:
        return True
    if document.question.shows_further:
        return False
    return method_named(document.method).allows_overflow and all(one.allows_overflow for one in document.brief.limits)


def spending_budget(document: Document) -> Document:
    """Where the question asks what a budget can do, with as many facilities as it could buy."""
    instance = document.instance
    budget = document.brief.limit_values.get("budget")
    if not (document.is_searched and document.question.spends_budget) or budget is None:
        return document
    spent = np.nancumsum(np.sort(instance.costs_at(without(instance.sites, instance.keep))))
    affordable = len(instance.keep) + int((spent <= budget * (1 + TIE)).sum())
    return document.with_count(max(1, len(instance.keep), min(affordable, len(instance.sites))))


def _usual_count(instance: Instance, question: Question, keep: list[Position]) -> int:
    k = len(instance.today) + question.step if question.step else max(instance.k, len(keep) + 1)
    if instance.anywhere or question.among_today:
        return k
    return min(k, len(instance.sites), len(keep) + len(without(instance.sites, instance.space.encode(keep, "keep"))))


def question_of(document: Document) -> Question:
    """The document's own, unless its inputs have been changed into another."""
    question = document.question
    limits = document.brief.limits
    does_not_apply = not question.has_its_step(document.instance) or (question.needs and not limits)
    return WHAT_IF if does_not_apply and question.aim == USUAL_AIM else question


def say_question(document: Document, within: float) -> str:
    """With its figures, for a report."""
    instance = document.instance
    limits = document.brief.limits
    change = abs(instance.k - len(instance.today))
    that = f" that {words.both([limit.say(instance) for limit in limits])}" if limits else ""
    return question_of(document).asked.format(
        count=Voice.PLANNER.count(instance.k),
        change="facility" if change == 1 else Voice.PLANNER.count(change),
        standard=instance.say_distance(words.limit(within)),
        that=that,
        under=that and f", in a plan{that}",
    )
