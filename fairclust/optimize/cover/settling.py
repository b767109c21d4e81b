"""Settle a covering problem, by the cheapest means first.

Our own branch and bound ends a small one in milliseconds. On a large one, local search finds the plan, and prices give
a bound and rule sites out. HiGHS gets the rest, and has only to look for better plans. Our search goes on beside it.
"""

import logging
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from itertools import chain, islice

import numpy as np

from fairclust.base import Clock, beat
from fairclust.optimize.cover.highs import Solver, SolverFailed, lent_solver
from fairclust.optimize.cover.programme import MANY_CENTERS
from fairclust.optimize.cover.question import Question

FEW_SITES = 120  # with more, our own branch and bound loses to HiGHS
# Turns and bursts are counted, not seconds, so that a seed repeats a run that ends before HiGHS is asked.
FIRST_TURNS = 15  # of that branch and bound
# A walk ends after one burst without a better plan for every so many sites.
SHORT_WALK = 100
LONG_WALK = 12
WALKING = 0.1  # of the time that is left, at most, for one walk
RELAXING = 0.4  # and for one round of prices
MOST_PAIRS = 5_000_000  # of a site and a group in its reach; with more, HiGHS takes gigabytes and gets nowhere
NEWS_EVERY = 0.1  # seconds

log = logging.getLogger("fairclust")


def settle(
    question: Question,
    rng: np.random.Generator,
    clock: Clock,
    on_progress: Callable[[], None] = lambda: None,
    *,
    quickly: bool = False,
) -> None:
    """Until it is settled or time is up, or if `quickly`, until only HiGHS is left."""
    rng = rng.spawn(1)[0]  # how far a walk gets beside HiGHS must not change the caller's numbers
    due = 0.0
    with clock.enforced(), closing(_stages(question, rng, clock, quickly)) as stages:
        for _ in stages:
            if question.is_settled:
                break
            if time.monotonic() >= due:
                on_progress()
                due = time.monotonic() + NEWS_EVERY


def _stages(question: Question, rng: np.random.Generator, clock: Clock, quickly: bool) -> Generator[None, None, None]:
    """It pauses between pieces of work, and is not resumed once the question is settled."""
    yield
    if not _is_small(question) and not clock.expired():
        question.reduce(clock)
        yield
    if is_small := _is_small(question):
        yield from islice(question.branch(clock), FIRST_TURNS)
        question.reduce(clock)
        yield
    # With many centers, each reaches few people. Walks are slow then, and HiGHS is quick.
    is_solver_first = not quickly and len(question.plan) >= MANY_CENTERS and _fits_solver(question)
    if not is_solver_first:
        yield from _walking(question, SHORT_WALK, rng, clock)
        question.relax(clock.part(RELAXING))
        yield
        if not is_small and _is_small(question):
            yield from islice(question.branch(clock), FIRST_TURNS)
    if quickly or clock.expired():
        yield from _walking(question, LONG_WALK, rng, clock)
        return
    if _fits_solver(question):
        try:
            with lent_solver() as solver:  # which starts up during the walk
                before = question.value
                yield from _walking(question, SHORT_WALK if is_solver_first else LONG_WALK, rng, clock)
                if is_solver_first or question.value < before:
                    question.relax(clock.part(RELAXING))
                    yield
                yield from _solving(question, solver, rng, clock)
        except SolverFailed:
            log.warning("The solver's process failed, perhaps for lack of memory. The search goes on without it.")
    for _ in _own_search(question, rng, clock):
        yield
        if clock.expired():
            break


def _is_small(question: Question) -> bool:
    return len(question.reduced.sites) <= FEW_SITES


def _fits_solver(question: Question) -> bool:
    return question.reduced.by_site.nnz <= MOST_PAIRS


def _own_search(question: Question, rng: np.random.Generator, clock: Clock) -> Iterator[None]:
    """It goes on for as long as the question is open."""
    return chain(question.branch(clock) if _is_small(question) else (), question.walk(rng, clock))


def _walking(question: Question, sites_per_burst: int, rng: np.random.Generator, clock: Clock) -> Iterator[None]:
    part = clock.part(WALKING)
    value = question.value
    idle = 0
    if part.expired():
        return
    for _ in question.walk(rng, clock):
        yield
        idle = 0 if question.value < value else idle + 1
        value = question.value
        if idle > len(question.reduced.sites) / sites_per_burst or part.expired():
            break


def _solving(question: Question, solver: Solver, rng: np.random.Generator, clock: Clock) -> Iterator[None]:
    """HiGHS says nothing until it ends. It is waited for a little beyond the time limit, which `settle` enforces."""
    while not clock.expired():
        programme = question.programme()
        own = _own_search(question, rng, clock)
        while not solver.is_ready(wait=0):
            beat()
            yield next(own)
        solver.start(programme.arguments(clock.remaining))
        while not (result := solver.result(wait=0)):
            beat()
            yield next(own)
        question.learn(programme, outcome := programme.outcome(result))
        yield
        if not outcome.is_finished:
            return
