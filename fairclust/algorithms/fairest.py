"""`fairest`, `cheapest-fair` and the frontier between them. Each starts from the other algorithms' plans."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from fairclust.algorithms import limited
from fairclust.algorithms.algorithm import Algorithm, make_plan
from fairclust.algorithms.options import Found, Options, usual_lambdas
from fairclust.algorithms.standard import STANDARD
from fairclust.auditor import searched_sites
from fairclust.base import Clock, words
from fairclust.model import Instance, NoFairPlan
from fairclust.optimize.archive import Archive
from fairclust.optimize.fair_search import FairSearch
from fairclust.optimize.needs import Needs
from fairclust.optimize.site_table import SiteTable
from fairclust.optimize.sliding import SlideSearch
from fairclust.spaces import TIE, Position

TABLE_CELLS = 4_000_000  # every plan tried is audited on the whole table
SLIDE_FROM_SITES = 150  # with this many sites among coordinates, sliding centers helps swapping them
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
    proof, best = search.best_within(1.0, options.clock), search.archive.plans[-1]
    return Found(best.centers, proof.is_complete, best.beta if proof.beta * (1 + TIE) >= best.beta else proof.beta)


def cheapest_fair(instance: Instance, options: Options) -> Found:
    search = _started(instance, options)
    proof, best = search.best_within(options.beta, options.clock), search.archive.best(options.beta)
    if best.beta <= options.beta * (1 + TIE):
        return Found(best.centers, proof.is_complete, proof.total)
    proved, is_fairest = proof.beta > options.beta * (1 + TIE), proof.beta * (1 + TIE) >= best.beta
    core = f"the ({words.factor(options.alpha)}, {words.factor(options.beta)})-core"
    message = f"No plan in {core} was found, which does not prove that there is none."
    if proved:
        terms = ["keeps those centers"] * bool(len(options.keep)) + [options.limits.say(instance)] * bool(
            options.limits
        )
        choices = searched_sites(instance) if options.among is None else "those places"
        which = f" that {' and '.join(terms)}" if terms else ""
        message = f"No plan{which} is in {core}: every choice among {choices} is blocked."
    if math.isinf(best.beta):
        message += " No β would do for the fairest plan found; raise α."
    else:
        message += f" The nearest possible{'' if is_fairest else ' so far'} is β = {words.at_most(best.beta)}."
    nearest = make_plan(instance, "fairest", Found(best.centers, lower_bound=proof.beta), options)
    raise NoFairPlan(message, proved, nearest, best.beta)


def frontier(instance: Instance, options: Options) -> Frontier:
    search = _started(instance, options)
    proved = search.frontier(options.clock)
    decode = instance.space.decode
    return Frontier(
        [FrontierPoint(decode(plan.centers), plan.total, plan.beta) for plan in search.archive.plans], proved
    )


def _started(instance: Instance, options: Options) -> FairSearch:
    archive, rng, is_bound = (
        Archive(instance, options.alpha),
        options.rng(),
        options.limits or options.among is not None,
    )
    table = None
    if is_bound:
        table = limited.table_for(instance, options)
        archive.add(table.centers(limited.first_plan(instance, table, options)))
    elif not instance.anywhere:
        table = SiteTable.of(instance, options.keep, rng, TABLE_CELLS)
    least_total = 0.0 if is_bound else _add_starts(archive, options)

    rivals, sliding = None, None
    if table and table.complete and not instance.anywhere:
        rivals = table.distances if options.among is None else None
        if rivals is None and len(instance.sites) * len(table.agents) <= TABLE_CELLS:
            rivals = instance.space.distances(instance.sites, table.agents)
    many = instance.anywhere or len(instance.sites) >= SLIDE_FROM_SITES
    if instance.space.axes and many and archive.size <= instance.n and not is_bound:
        sliding = SlideSearch(archive, options.keep, rng)
    needs = Needs(table, [options.limits]) if table and (table.complete or not sliding) else None
    is_only_plan = len(options.keep) == instance.k or bool(
        table and table.complete and table.free == len(table.sites) and not instance.anywhere
    )
    return FairSearch(archive, needs, rivals, sliding, least_total, rng, is_only_plan)


def _add_starts(archive: Archive, options: Options) -> float:
    """Gives a bound that no plan's total is below."""
    instance, least_total = archive.instance, 0.0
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
    return least_total


def _starts(instance: Instance) -> list[tuple[Algorithm, float]]:
    usable = [algorithm for algorithm in STANDARD if not algorithm.obstacle(instance)]
    usable.sort(key=lambda algorithm: algorithm.name != "greedy")
    return [
        (algorithm, lam)
        for algorithm in usable
        for lam in (dict.fromkeys(usual_lambdas(instance)) if "lam" in algorithm.uses else [instance.quota])
    ]
