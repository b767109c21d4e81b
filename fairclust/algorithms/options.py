"""What algorithms take, and what they give on the way to a plan."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fairclust.base import Clock, Progress, checks, following, terms, words
from fairclust.base.voice import Voice
from fairclust.model import Instance, Plan
from fairclust.optimize.claims import Answer, Claim, Shortfall, Standing
from fairclust.optimize.fill import fill_up
from fairclust.optimize.limits import Limit
from fairclust.optimize.measures import Cost, Measure, Total, Worst
from fairclust.optimize.request import Plans, Request
from fairclust.spaces import TIE, distinct, index_in

TIME_LIMIT = 10.0  # seconds


@dataclass(frozen=True)
class Options:
    """A request as it runs: with its positions in the engine's form, and its clock."""

    request: Request
    keep: np.ndarray
    clock: Clock
    among: np.ndarray | None = None  # the only places for new centers, if those are not all the sites
    limits: tuple[Limit, ...] = ()
    starts: tuple[np.ndarray, ...] = ()  # of the request's own plans, but for its core
    objective: Callable[[Instance, Options], Found] | None = None  # for the two-stage algorithm
    makes_claims: bool = True  # a run inside another does not, since its bounds are not about that one's request

    @classmethod
    def of(
        cls, instance: Instance, request: Request, starts: Sequence[Any] = (), progress: Progress | None = None
    ) -> Options:
        plans = request.plans
        space = instance.space
        among = None if plans.among is None else space.encode(plans.among, "among")
        given = [space.encode(centers, f"starts[{index}]") for index, centers in enumerate(starts)]
        fitted = (_fitted(instance, plans, centers) for centers in given if request.objective and len(centers))
        usable = tuple(centers for centers in fitted if not plans.objection(instance, centers))
        keep = space.encode(plans.keep, "keep")
        clock = Clock(request.time_limit, progress)
        return cls(request, keep, clock, among, plans.all_limits(instance), usable)

    @property
    def lam(self) -> float:
        return self.request.lam

    @property
    def is_bound(self) -> bool:
        """Whether anything but the kept centers narrows the choice."""
        return bool(self.limits) or self.among is not None

    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.request.seed)

    def report(
        self, instance: Instance, measure: Measure, best: float | None, centers: np.ndarray | None, bound: float = 0
    ) -> None:
        """Tell of the best plan so far, if there is one, and of a bound on all the plans of the request."""
        standing = Standing({} if best is None else {measure: best}, Claim(self.request.plans, measure, bound))
        self.report_standing(instance, standing, centers)

    def report_standing(self, instance: Instance, standing: Standing, centers: np.ndarray | None) -> None:
        if not self.makes_claims or (standing.claim and not standing.claim.is_telling):
            standing = standing._replace(claim=None)
        self.clock.report(standing.say(instance, Voice.PAPER), centers, standing)

    def no_worse_than_starts(self, instance: Instance, found: Found) -> Found:
        """A search on a sample of the people may misjudge a start. Those for fair plans audit every one."""
        measure = self.request.objective
        if not self.starts or found.optimal or self.request.plans.core or not isinstance(measure, Total | Worst):
            return found
        if self.request.plans.overflow:  # that search judges every start by its real trips
            return found
        best = min([found.centers, *self.starts], key=lambda centers: measure.of(instance, centers))
        return found if best is found.centers else replace(found, centers=best, added=0)

    def answer(
        self,
        instance: Instance,
        found: Found,
        algorithm: str,
        lam: float | None = None,
        shortfall: Shortfall | None = None,
    ) -> Answer:
        centers = instance.space.decode(found.centers)
        plan = Plan(
            centers=centers,
            algorithm=algorithm,
            optimal=bool(found.optimal),
            lower_bound=None if found.lower_bound is None else float(found.lower_bound),
            timed_out=self.clock.cut_short and not found.optimal,
            added=centers[len(centers) - found.added :],
            kept=list(self.request.plans.keep),
            lam=lam,
        )
        answer = Answer(plan, self.request, shortfall, tolerance=found.tolerance, value=found.value)
        remark = words.sentences(answer.say(instance, Voice.PAPER), answer.say_way_on())
        return replace(answer, plan=replace(plan, remark=remark))


def _fitted(instance: Instance, plans: Plans, centers: np.ndarray) -> np.ndarray:
    """With the kept centers first. One that is too small is filled up, which only shortens trips."""
    centers = distinct(centers)
    if plans.count and len(centers) < plans.count and plans.among is None and not plans.at_most:
        with following(None):
            centers = fill_up(instance, centers)
    is_free = index_in(centers, instance.space.encode(plans.keep, "keep")) < 0
    return np.concatenate([centers[~is_free], centers[is_free]])


class Unmet(Exception):
    """Raised inside a search that finds no plan to give. `centers` come nearest."""

    def __init__(self, centers: np.ndarray, shortfall: Shortfall, lower_bound: float | None = None) -> None:
        self.found = Found(centers, lower_bound=lower_bound)
        self.shortfall = shortfall

    def answer(self, instance: Instance, options: Options) -> Answer:
        nearest = self.shortfall.nearest
        nearest_by = "fairest" if self.shortfall.is_about_fairness else "max-cover"
        if nearest and isinstance(nearest.measure, Cost):
            nearest_by = "cheapest"
        return options.answer(instance, self.found, nearest_by, shortfall=self.shortfall)


@dataclass(frozen=True)
class Found:
    """An algorithm's answer, with positions in the engine's form."""

    centers: np.ndarray
    optimal: bool = False
    lower_bound: float | None = None
    added: int = 0  # how many of the last centers only fill the plan up
    tolerance: float = TIE  # relative, to which it is optimal
    value: float | None = None  # their objective is no higher; with it, the answer says how far off the bound is


@dataclass(frozen=True)
class Step:
    """One frame of an algorithm. The centers of the last step are its answer.

    Agents are given as indices into `instance.demand`.
    """

    text: str
    centers: np.ndarray  # all that are open after this step, in the engine's form
    focus: np.ndarray | None = None  # the agents that this step deals with
    radius: float | None = None  # of the balls around the centers
    links: np.ndarray | None = None  # pairs of agents to join by a line
    groups: np.ndarray | None = None  # a cluster number for every agent
    line: int = 0  # of the algorithm's pseudocode; -1 for what is done around every algorithm


def last_of(steps: Callable[[Instance, Options], Iterator[Step]]) -> Callable[[Instance, Options], Found]:
    return lambda instance, options: Found(deque(steps(instance, options), maxlen=1)[0].centers)


def usual_lambdas(instance: Instance) -> tuple[float, float]:
    """The paper's two choices of λ: ⌈n/k⌉, which is the default, and ⌈n/(k+1)⌉."""
    n = instance.n
    parts = instance.k + 1
    return instance.quota, n / parts if instance.divisible else -(-n // parts)


def checked_lambda(instance: Instance, lam: float | None) -> float:
    if lam is None:
        return instance.quota
    if instance.divisible:
        return checks.number(lam, terms.subject("lam"), least=1e-100)
    return checks.whole_number(lam, terms.subject("lam"), least=1)
