"""`fairest`, `cheapest-fair` and the frontier between them. Each starts from the other algorithms' plans."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fairclust.algorithms import limited
from fairclust.algorithms.algorithm import Algorithm, make_plan
from fairclust.algorithms.options import Found, Options, usual_lambdas
from fairclust.algorithms.standard import STANDARD
from fairclust.auditor import searched_sites
from fairclust.base import following, words
from fairclust.model import Instance, NoFairPlan
from fairclust.optimize.archive import Archive
from fairclust.optimize.fair_search import FairSearch
from fairclust.optimize.least_total import greedy_plan, swap_down
from fairclust.optimize.needs import Needs
from fairclust.optimize.site_table import SiteTable
from fairclust.optimize.sliding import SlideSearch
from fairclust.spaces import TIE, Position

TABLE_CELLS = 4_000_000  # every plan tried is audited on the whole table
ROUGH_CELLS = 100_000  # of a table that only gives a first plan
GRACE = 3.0  # seconds that the first audit and greedy may each take, under a shorter time limit too
ROUGH_SHARE, STARTS_SHARE = 0.1, 0.2  # of the time limit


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
    search, rough = _started(instance, options)
    if not search.archive.plans:
        return Found(rough)
    proof, best = search.best_within(1.0, options.clock), search.archive.plans[-1]
    return Found(best.centers, proof.is_complete, best.beta if proof.beta * (1 + TIE) >= best.beta else proof.beta)


def cheapest_fair(instance: Instance, options: Options) -> Found:
    search, rough = _started(instance, options)
    if not search.archive.plans:
        message = "No plan could be audited within the time limit, which does not prove that none is fair."
        raise NoFairPlan(message, False, make_plan(instance, "fairest", Found(rough), options))
    proof, best = search.best_within(options.beta, options.clock), search.archive.best(options.beta)
    if best.beta <= options.beta * (1 + TIE):
        return Found(best.centers, proof.is_complete, proof.total)
    proved, is_fairest = proof.beta > options.beta * (1 + TIE), proof.beta * (1 + TIE) >= best.beta
    core = f"the ({words.factor(options.alpha)}, {words.factor(options.beta)})-core"
    message = f"No plan in {core} was found, which does not prove that there is none."
    if proved:
        terms = ["keeps those centers"] if len(options.keep) else []
        terms += [options.limits.say(instance)] if options.limits else []
        choices = searched_sites(instance) if options.among is None else "those places"
        which = f" that {' and '.join(terms)}" if terms else ""
        message = f"No plan{which} is in {core}: every choice among {choices} is blocked."
    if math.isinf(best.beta):
        message += " No β would do for the fairest plan found; raise α."
    else:
        message += f" The nearest {'possible' if is_fairest else 'found'} is β = {words.at_most(best.beta)}."
    nearest = make_plan(instance, "fairest", Found(best.centers, lower_bound=proof.beta), options)
    raise NoFairPlan(message, proved, nearest, best.beta)


def frontier(instance: Instance, options: Options) -> Frontier:
    search, rough = _started(instance, options)
    if not search.archive.plans:  # a point has to have its least β, however long that takes
        search.add(rough)
    proved = search.frontier(options.clock)
    decode = instance.space.decode
    return Frontier(
        [FrontierPoint(decode(plan.centers), plan.total, plan.beta) for plan in search.archive.plans], proved
    )


def _started(instance: Instance, options: Options) -> tuple[FairSearch, np.ndarray]:
    """The search, and a first plan. Its archive is empty if there was no time to audit even that."""
    archive, rng, clock = Archive(instance, options.alpha), options.rng(), options.clock
    if is_bound := options.limits or options.among is not None:
        table = limited.table_for(instance, options)
        rough = table.centers(limited.first_plan(instance, table, options))
    else:
        table = SiteTable.of(
            instance, options.keep, rng, ROUGH_CELLS if instance.anywhere else TABLE_CELLS, clock=clock
        )
        part = clock.part(ROUGH_SHARE)
        rough = table.centers(swap_down(table, greedy_plan(table, part), part))
    is_whole = limited.is_whole_question(instance, table, options)
    rivals = table.distances if is_whole and options.among is None else None
    if is_whole and rivals is None and not instance.anywhere and len(instance.sites) * len(table.agents) <= TABLE_CELLS:
        rivals = instance.space.distances(instance.sites, table.agents)
    slides = bool(instance.space.axes) and not (is_whole or is_bound) and archive.size <= instance.n
    search = FairSearch(archive, None if slides else Needs(table, [options.limits]), rivals, rng)
    search.is_only_plan = not table.free or (is_whole and table.free == len(table.sites))

    with clock.enforced(GRACE):
        search.add(rough)
    if archive.plans and not is_bound and not search.is_only_plan:
        _add_starts(search, options)
        with clock.enforced():
            search.sliding = SlideSearch(archive, options.keep, rng) if slides else None
    return search, rough


def _add_starts(search: FairSearch, options: Options) -> None:
    """A start only gets to prove its own optimum if that is quick; the time is needed for the search."""
    instance, clock = search.archive.instance, options.clock.part(STARTS_SHARE)
    for algorithm, lam in _starts(instance):
        is_greedy = algorithm.name == "greedy"  # which gets longer, for its bound
        if not is_greedy and clock.expired():
            break
        options.clock.report(f"Starting from {algorithm.title}", search.archive.plans[-1].centers)
        with options.clock.part(0.5).enforced(GRACE) if is_greedy else clock.enforced(), following(None):
            found = algorithm.find(instance, replace(options, lam=lam, clock=clock.part(0.3)), fill=True)
            total = search.add(found.centers).total
            if algorithm.name == "p-median":
                search.least_total = total if found.optimal else found.lower_bound or 0.0


def _starts(instance: Instance) -> list[tuple[Algorithm, float]]:
    usable = [algorithm for algorithm in STANDARD if not algorithm.obstacle(instance)]
    usable.sort(key=lambda algorithm: algorithm.name != "greedy")
    return [
        (algorithm, lam)
        for algorithm in usable
        for lam in (dict.fromkeys(usual_lambdas(instance)) if "lam" in algorithm.uses else [instance.quota])
    ]
