"""Several searches under one time limit, as for the runners-up or for each number of centers."""

from collections.abc import Sequence
from contextvars import copy_context
from dataclasses import replace
from typing import Any

from fairclust.algorithms.running import search
from fairclust.base import Clock, following
from fairclust.base.voice import Voice
from fairclust.model import Instance, Plan
from fairclust.optimize.claims import Answer
from fairclust.optimize.request import Request
from fairclust.spaces import Position

SHORTEST = 0.001  # seconds


def one_of_many(
    instance: Instance, request: Request, clock: Clock, share: float, text: str, starts: Sequence[Any] = ()
) -> Answer:
    """In this share of the time that is left. Its own news would speak for the whole, so `text` is told instead."""
    clock.report(text)
    outside = copy_context()
    with following(lambda news: outside.run(clock.report, text)):
        found = search(instance, replace(request, time_limit=max(SHORTEST, clock.remaining * share)), starts)
    if found.plan.timed_out:
        clock.note_cut()
    return replace(found, request=request)


def restated(instance: Instance, answer: Answer, **changes: Any) -> Answer:
    """With these fields of its plan changed, and a remark that says what then holds."""
    answer = replace(answer, plan=replace(answer.plan, **changes))
    return replace(answer, plan=replace(answer.plan, remark=answer.say(instance, Voice.PAPER)))


def unproved(
    instance: Instance, request: Request, centers: list[Position], bound: float | None, timed_out: bool
) -> Answer:
    """For a plan of the request's that turned up outside its own search."""
    plan = Plan(centers, request.algorithm, lower_bound=bound, timed_out=timed_out, kept=list(request.plans.keep))
    return restated(instance, Answer(plan, request))
