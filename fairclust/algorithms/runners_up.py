"""The best few plans of a request. Each is the answer to the same request, apart from the plans before it."""

import math
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from fairclust.algorithms.registry import checked_request, refusal_of, starts_in
from fairclust.algorithms.series import one_of_many, restated
from fairclust.base import Clock, InputError, Progress, checks, terms
from fairclust.model import Instance, Plan
from fairclust.optimize.claims import Answer
from fairclust.optimize.cover import one_solver
from fairclust.optimize.measures import Beyond, Measure
from fairclust.optimize.request import Request
from fairclust.spaces import TIE

MOST_ALTERNATIVES = 100
NEAR_TIE = 0.005  # of the best plan's value; for coverage, of the people whom it reaches
FIRST_SHARE = 0.5  # of the time limit


class Ranked(NamedTuple):
    answer: Answer
    value: float  # of the objective


@dataclass(frozen=True)
class Ranking:
    measure: Measure
    plans: list[Ranked]  # the best first
    is_exhaustive: bool  # proved: the request has no other plan
    near_ties: int  # how many runners-up are within `NEAR_TIE` of the best


def alternatives(instance: Instance, algorithm: str = "p-median", count: int = 5, **keywords: Any) -> list[Plan]:
    """The best `count` distinct plans, the best first. Keywords as for `solve`; the time limit is for all together.

    `algorithm` is any search, or "fewest" or "cheapest". Each plan's `optimal` and `remark` say whether it is proved to
    be the best apart from those before it. There are fewer plans if no more exist, or if none was found in time.
    """
    request, starts = checked_request(instance, algorithm, keywords), starts_in(keywords)
    count, clock = checked_count(request, count), Clock(request.time_limit, keywords.get("progress"))
    first = one_of_many(instance, request, clock, FIRST_SHARE if count > 1 else 1, "Looking for the best plan", starts)
    if first.shortfall:
        raise refusal_of(instance, first)
    return [ranked.answer.plan for ranked in _ranking(instance, request, first, count, clock).plans]


def search_alternatives(
    instance: Instance, request: Request, first: Answer, count: int = 5, progress: Progress | None = None
) -> Ranking:
    """`first` is the request's answer, and counts toward `count`. The others get the request's time limit together.

    If `first` is not proved, a later search may beat it, and it is then not the first here.
    """
    return _ranking(instance, request, first, checked_count(request, count), Clock(request.time_limit, progress))


def checked_count(request: Request, count: Any, keyword: str = "count") -> int:
    if not request.objective:
        raise InputError(f"{request.algorithm} has no objective to rank plans by. Use a search, such as p-median.")
    return checks.whole_number(count, terms.subject(keyword), least=1, most=MOST_ALTERNATIVES)


@one_solver()
def _ranking(instance: Instance, request: Request, first: Answer, count: int, clock: Clock) -> Ranking:
    measure = request.objective
    assert measure
    if first.shortfall:
        return Ranking(measure, [], first.shortfall.is_proved, 0)
    found: list[Ranked] = []
    others = 0.0  # no plan but those that were found has a lower value
    answer = first
    while not answer.shortfall:
        plan = answer.plan
        value = request.plans.value(measure, instance, instance.space.encode(plan.centers, "centers"))
        place = next((index for index, known in enumerate(found) if value * (1 + TIE) < known.value), len(found))
        found.insert(place, Ranked(answer, value))
        others = max(others, value if plan.optimal and plan.lower_bound is None else plan.lower_bound or 0.0)
        if len(found) == count or clock.expired():
            break
        share, text = min(1, 2 / (1 + count - len(found))), f"Looking for plan {len(found) + 1} of {count}"
        answer = one_of_many(instance, _apart(request, found), clock, share, text, first.starts)
    is_exhaustive = bool(answer.shortfall and answer.shortfall.is_proved)
    others = math.inf if is_exhaustive else others
    plans = [_in_place(instance, _apart(request, found[:rank]), own, others) for rank, own in enumerate(found)]
    best = plans[0].value
    margin = NEAR_TIE * (instance.n - best if isinstance(measure, Beyond) else best)
    return Ranking(measure, plans, is_exhaustive, sum(value <= best + margin for _, value in plans[1:]))


def _apart(request: Request, known: list[Ranked]) -> Request:
    apart = (*request.plans.apart, *(tuple(ranked.answer.plan.centers) for ranked in known))
    return replace(request, plans=replace(request.plans, apart=apart))


def _in_place(instance: Instance, request: Request, ranked: Ranked, others: float) -> Ranked:
    """As an answer to the request of its final rank. Every plan of that is ranked later, or was never found."""
    answer, value = ranked
    if answer.request == request and answer.plan.optimal:
        return ranked
    is_best = value <= others * (1 + TIE)
    changes = {
        "optimal": is_best,
        "lower_bound": min(value, others),
        "timed_out": answer.plan.timed_out and not is_best,
    }
    return Ranked(restated(instance, replace(answer, request=request), **changes), value)
