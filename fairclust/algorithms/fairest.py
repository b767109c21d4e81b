"""`fairest`, `cheapest-fair` and the frontier between them. Each starts from the other algorithms' plans."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from fairclust.algorithms.algorithm import Algorithm, make_plan
from fairclust.algorithms.options import Found, Options, usual_lambdas
from fairclust.algorithms.standard import STANDARD
from fairclust.auditor import searched_sites
from fairclust.base import Clock, words
from fairclust.model import Instance, NoFairPlan
from fairclust.optimize.archive import Archive
from fairclust.optimize.fair_search import FairSearch
from fairclust.spaces import TIE, Position

GRACE = 3.0  # seconds that the starting plans may take under a shorter time limit
STARTS_SHARE = 0.4  # of a longer limit; each start may take half of what is left of it


@dataclass(frozen=True)
class FrontierPoint:
    centers: list[Position]
    total: float
    least_beta: float


@dataclass(frozen=True)
class Frontier:
    """Plans from the cheapest to the fairest; no plan that was found beats one of them on both counts."""

    points: list[FrontierPoint]
    proved: bool  # no plan at all does

    def __iter__(self) -> Iterator[FrontierPoint]:
        return iter(self.points)


def fairest(instance: Instance, options: Options) -> Found:
    search = _started(instance, options)
    bound, proved = search.fairest(options.clock)
    return Found(search.archive.plans[-1].centers, proved, bound)


def cheapest_fair(instance: Instance, options: Options) -> Found:
    search = _started(instance, options)
    least_beta, least_total = search.cheapest(options.beta, options.clock)
    best = search.archive.best(options.beta)
    if best.beta <= options.beta * (1 + TIE):
        return Found(best.centers, least_total * (1 + TIE) >= best.total, least_total)

    proved = least_beta > options.beta * (1 + TIE)
    core = f"the ({words.factor(options.alpha)}, {words.factor(options.beta)})-core"
    message = f"No plan in {core} was found, which does not prove that there is none."
    if proved:
        kept = " that keeps those centers" if len(options.keep) else ""
        message = f"No plan{kept} is in {core}: every choice among {searched_sites(instance)} is blocked."
    if math.isinf(best.beta):
        message += " No β would do for the fairest plan found; raise α."
    else:
        message += f" The nearest possible{'' if proved else ' so far'} is β = {words.at_most(best.beta)}."
    nearest = make_plan(instance, "fairest", Found(best.centers, lower_bound=least_beta), options)
    raise NoFairPlan(message, proved, nearest, best.beta)


def frontier(instance: Instance, options: Options) -> Frontier:
    search = _started(instance, options)
    proved = search.frontier(options.clock)
    decode = instance.space.decode
    return Frontier(
        [FrontierPoint(decode(plan.centers), plan.total, plan.beta) for plan in search.archive.plans], proved
    )


def _started(instance: Instance, options: Options) -> FairSearch:
    archive, least_total = Archive(instance, options.alpha), 0.0
    # A start only gets to prove its own optimum if that is quick; the time is needed for the search.
    clock = Clock(max(GRACE, options.clock.remaining * STARTS_SHARE))
    for algorithm, lam in _starts(instance):
        if archive.plans and clock.expired():  # greedy always runs, for its bound
            break
        options.clock.report(f"Starting from {algorithm.title}")
        found = algorithm.find(instance, replace(options, lam=lam, clock=clock.part(0.5)), fill=True)
        archive.add(found.centers)
        if algorithm.name == "p-median":
            least_total = archive.plans[0].total if found.optimal else found.lower_bound or 0.0
    if clock.cut_short:
        options.clock.note_cut()
    return FairSearch(archive, options.keep, least_total, options.rng())


def _starts(instance: Instance) -> list[tuple[Algorithm, float]]:
    usable = [algorithm for algorithm in STANDARD if not algorithm.obstacle(instance)]
    usable.sort(key=lambda algorithm: algorithm.name != "greedy")
    return [
        (algorithm, lam)
        for algorithm in usable
        for lam in (dict.fromkeys(usual_lambdas(instance)) if "lam" in algorithm.uses else [instance.quota])
    ]
