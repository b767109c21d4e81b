"""`fairest`, `cheapest-fair` and the frontier between them. Each starts from the other algorithms' plans."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cache, partial

import numpy as np
import pandas as pd

from fairclust.algorithms import limited
from fairclust.algorithms.algorithm import Algorithm
from fairclust.algorithms.options import Found, Options, Unmet, usual_lambdas
from fairclust.algorithms.standard import STANDARD
from fairclust.base import checks, following
from fairclust.model import Instance
from fairclust.optimize.anywhere.proofs import AnywhereProofs, can_prove_anywhere
from fairclust.optimize.archive import Archive
from fairclust.optimize.claims import Claim, Shortfall, Standing
from fairclust.optimize.fair_search import FairSearch
from fairclust.optimize.least_total import greedy_plan, swap_down
from fairclust.optimize.measures import LeastBeta, Total
from fairclust.optimize.needs import Needs
from fairclust.optimize.proving import Proof
from fairclust.optimize.request import Core
from fairclust.optimize.site_table import SiteTable
from fairclust.optimize.sliding import SlideSearch
from fairclust.spaces import TIE, Position

TABLE_CELLS = 4_000_000  # every plan tried is audited on the whole table
ROUGH_CELLS = 100_000  # of a table that only gives a first plan
GRACE = 3.0  # seconds that the first audit and greedy may each take, under a shorter time limit too
ROUGH_SHARE = 0.1  # of the time limit, for a rough first search
STARTS_SHARE = 0.2  # of the time limit, for the plans that a search starts from


@dataclass(frozen=True)
class FrontierPoint(checks.HoldsCenters):
    centers: list[Position]
    total: float
    least_beta: float


@dataclass(frozen=True)
class Frontier:
    """What `frontier` gives: plans from the least total distance to the fairest.

    Attributes:
        points: Each plan's `centers`, `total` distance and `least_beta`. No plan that was found beats one on both.
        proved: Whether no other plan that was asked for does so either.
        claims: What is proved of its two ends.

    Example:
        >>> fairclust.frontier(fairclust.sample("k4")).to_frame()["least_beta"].tolist()
        [2.0]
    """

    points: list[FrontierPoint]
    proved: bool
    claims: tuple[Claim, ...] = field(default=(), repr=False, compare=False)

    def __iter__(self) -> Iterator[FrontierPoint]:
        return iter(self.points)

    def to_frame(self) -> pd.DataFrame:
        """A row for each plan, with its `total` distance, its `least_beta` and its `centers`."""
        return pd.DataFrame(map(vars, self.points), columns=["total", "least_beta", "centers"])


def fairest(instance: Instance, options: Options) -> Found:
    search, rough = started(instance, options)
    if not search.archive.plans:
        return Found(rough)
    proof = search.best_within(1.0, options.clock)
    best = search.archive.plans[-1]
    # Where sites are anywhere, β may be proved without the lowest total among equals.
    is_near_enough = bool(search.anywhere) and proof.settles(best.beta, search.tolerance)
    knows_if_any_is_fair = best.beta <= 1 + TIE or proof.beta > 1 + TIE
    is_optimal = proof.is_complete or (is_near_enough and knows_if_any_is_fair)
    bound = best.beta if proof.settles(best.beta) else proof.beta
    return Found(best.centers, is_optimal, bound, tolerance=search.tolerance)


def cheapest_fair(instance: Instance, options: Options) -> Found:
    search, rough = started(instance, options)
    if not search.archive.plans:
        raise Unmet(rough, Shortfall(is_proved=False, is_about_fairness=True))
    request = options.request
    proof = search.best_within(request.beta, options.clock)
    best = search.archive.best(request.beta)
    if best.beta <= request.beta * (1 + TIE):
        return Found(best.centers, proof.is_complete, proof.total, tolerance=search.tolerance)
    is_proved = proof.beta > request.beta * (1 + TIE)
    floor = Claim(replace(request.plans, core=None), LeastBeta(request.alpha), proof.beta, tolerance=search.tolerance)
    shortfall = Shortfall(
        is_proved=is_proved,
        nearest=replace(floor, bound=best.beta),
        is_nearest=is_proved and proof.settles(best.beta, search.tolerance),
        is_about_fairness=True,
        floor=floor if proof.beta > LeastBeta.floor else None,
    )
    raise Unmet(best.centers, shortfall, lower_bound=proof.beta)


def frontier(instance: Instance, options: Options) -> Frontier:
    search, rough = started(instance, options)
    if not search.archive.plans:  # a point has to have its least β, however long that takes
        search.add(rough)
    proved = search.frontier(options.clock)
    decode = instance.space.decode
    points = [FrontierPoint(decode(plan.centers), plan.total, plan.beta) for plan in search.archive.plans]
    ends = {Total(): points[0].total, LeastBeta(options.request.alpha): points[-1].least_beta}
    claims = tuple(
        Claim(options.request.plans, *end, is_reached=True, tolerance=search.tolerance) for end in ends.items()
    )
    return Frontier(points, proved, claims if proved or search.has_proved_ends else ())


def started(instance: Instance, options: Options, *, runs_others: bool = True) -> tuple[FairSearch, np.ndarray]:
    """The search, and a first plan. Its archive is empty if there was no time to audit even that."""
    archive = Archive(instance, options.request.alpha)
    rng = options.rng()
    clock = options.clock
    if is_bound := options.is_bound:
        table = limited.table_for(instance, options)
        rough = table.centers(limited.first_plan(instance, table, options))
    else:
        table = SiteTable.of(
            instance,
            options.keep,
            rng,
            ROUGH_CELLS if instance.anywhere else TABLE_CELLS,
            clock=clock,
            starts=options.starts,
        )
        part = clock.part(ROUGH_SHARE)
        rough = table.centers(swap_down(table, greedy_plan(table, part), part))
    is_whole = limited.is_whole_question(instance, table, options)
    rivals = table.distances if is_whole and options.among is None else None
    if is_whole and rivals is None and not instance.anywhere and len(instance.sites) * len(table.agents) <= TABLE_CELLS:
        rivals = instance.space.distances(instance.sites, table.agents)
    slides = bool(instance.space.axes) and not (is_whole or is_bound) and archive.size <= instance.n
    needs = None if slides else Needs(table, options.limits)
    search = FairSearch(archive, needs, rivals, rng, partial(_report, archive, options))
    search.is_only_plan = not table.free or (is_whole and table.free == len(table.sites) and not table.at_most)

    for centers in options.starts:  # however long it takes: no answer may be worse than these
        search.add(centers)
    with clock.enforced(GRACE):
        search.add(rough)
    if archive.plans and not is_bound and not search.is_only_plan:
        # A bound in a plane takes long, and is of no use to a run inside another.
        if (options.makes_claims or instance.space.is_line) and can_prove_anywhere(
            instance, options.keep, archive.size
        ):
            search.anywhere = AnywhereProofs(archive, options.keep, rng)
        search.widen = cache(partial(_widen, search, options, runs_others=runs_others, slides=slides))
        if not (search.anywhere and search.anywhere.is_line):
            search.widen()
    return search, rough


def _widen(search: FairSearch, options: Options, *, runs_others: bool, slides: bool) -> None:
    if runs_others:
        _add_starts(search, options)
    with options.clock.enforced():
        search.sliding = SlideSearch(search.archive, options.keep, search.rng) if slides else None


def _report(archive: Archive, options: Options, target: float, proof: Proof) -> None:
    best = archive.best(target)
    alpha = options.request.alpha
    plans = replace(options.request.plans, core=None)
    if proof.total:  # of the plans that are fair enough, or else as fair as the best
        core = Core(alpha, max(target, best.beta))
        claim = Claim(replace(plans, core=core if core.beta < math.inf else None), Total(), proof.total)
    else:
        claim = Claim(plans, LeastBeta(alpha), proof.beta)
    standing = Standing({LeastBeta(alpha): best.beta, Total(): best.total}, claim)
    options.report_standing(archive.instance, standing, best.centers)


def _add_starts(search: FairSearch, options: Options) -> None:
    """A start only gets to prove its own optimum if that is quick; the time is needed for the search."""
    instance = search.archive.instance
    clock = options.clock.part(STARTS_SHARE)
    for algorithm, lam in _starts(instance):
        is_greedy = algorithm.name == "greedy"  # which gets longer, for its bound
        if not is_greedy and clock.expired():
            break
        options.clock.report(f"Starting from {algorithm.title}", search.archive.plans[-1].centers)
        with options.clock.part(0.5).enforced(GRACE) if is_greedy else clock.enforced(), following(None):
            request = replace(options.request, lam=lam, objective=None)
            inner = replace(options, request=request, clock=clock.part(0.3), starts=(), makes_claims=False)
            found = algorithm.find(instance, inner, fill=True)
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
