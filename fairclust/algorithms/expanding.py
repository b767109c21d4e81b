"""What each further center buys: the best plan of each size or budget, and an order of building."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fairclust.algorithms.options import TIME_LIMIT
from fairclust.algorithms.requests import places_meant
from fairclust.algorithms.running import checked_request, given_keywords, starts_in
from fairclust.algorithms.series import one_of_many, unproved
from fairclust.base import Clock, InputError, Progress, checks, terms, words
from fairclust.model import MAX_K, Instance, Plan, require_instance
from fairclust.optimize.claims import Answer
from fairclust.optimize.cover import one_solver
from fairclust.optimize.judging import Asked
from fairclust.optimize.limits import Budget, cost_of
from fairclust.optimize.measures import LeastBeta, Measure
from fairclust.optimize.ordering import building_order
from fairclust.optimize.request import Request
from fairclust.spaces import TIE, Position, distinct, without

WAYS = ("count", "budget")
MOST_BUDGETS = 12
BEFORE_THE_ORDER = 0.8  # of the time limit
GRACE = 1.0  # seconds for judging the steps of the order, under a shorter time limit too


class Best(NamedTuple):
    """The best plan found with `k` centers, or under a budget with at most so many."""

    k: int
    budget: float | None
    answer: Answer  # its claims and words are for the instance with that k
    value: float | None  # of the objective; None if no plan met the request, and the answer has the nearest
    cost: float  # NaN if it is not known

    @property
    def plan(self) -> Plan:
        return self.answer.plan


class BuildingStep(NamedTuple):
    site: Position  # that it adds
    centers: list[Position]  # that are then open
    value: float
    cost: float  # of all the steps so far
    meets: bool  # the request's limits and its core
    loss: float | None  # `value` less that of the best plan found of its size; None unless both meet the request


@dataclass(frozen=True)
class Expansion:
    """What `expansion` gives.

    Attributes:
        measure: The objective, of which each `value` is an amount.
        by_count: For each number of centers `k`, the best `plan` that was found, with its `value` and `cost`.
        by_budget: The same for each `budget`. It is empty unless that was asked for.
        order: The steps of the best order of building that was found. Each has the `site` that it adds, and its `loss`
            against the best plan of its size. Nothing is proved of it.
        timed_out: Whether time ran out, so that plans may be unproved and the lists may end early.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> fairclust.expansion(street).to_frame()["value"].tolist()
        [27.0, 4.0]
    """

    measure: Measure
    by_count: list[Best]
    by_budget: list[Best]
    order: list[BuildingStep]
    timed_out: bool

    def to_frame(self) -> pd.DataFrame:
        """A row for each budget, or else for each number of centers.

        The columns are `k`, `budget`, the objective's `value`, `cost`, `optimal` and `centers`.
        """
        bests = self.by_budget or self.by_count
        rows = [(best.k, best.budget, best.value, best.cost, best.plan.optimal, best.plan.centers) for best in bests]
        return pd.DataFrame(rows, columns=["k", "budget", "value", "cost", "optimal", "centers"])


def expansion(
    instance: Instance,
    algorithm: str = "p-median",
    most: int | None = None,
    by: str = "count",
    *,
    alpha: float = 1,
    beta: float = 1,
    seed: int | None = 0,
    keep: Any = None,
    time_limit: float | None = TIME_LIMIT,
    progress: Progress | None = None,
    within: float | None = None,
    share: float | None = None,
    max_load: float | str | None = None,
    budget: float | None = None,
    overflow: bool = False,
    among: Any = None,
    starts: Sequence[Any] = (),
) -> Expansion:
    """Find what each further center buys: the best plan of each size, and an order in which to build.

    Args:
        instance: The people and the sites.
        algorithm: The name of a search, such as "p-median".
        most: The largest number of centers. By default it is the instance's k. The smallest is the number kept, or 1.
        by: With "budget", also find the best plan of at most `most` centers at each of up to 12 budgets.
        time_limit: The seconds for all the searches together.
        overflow: It is refused, since the first steps of an order have no room for everyone.
        alpha, beta, seed, keep, progress, within, share, max_load, budget, among, starts: As for `solve`.

    Returns:
        The `Expansion`.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> [(best.k, best.value) for best in fairclust.expansion(street, most=3).by_count]
        [(1, 27.0), (2, 4.0), (3, 3.0)]
    """
    keywords = given_keywords(locals())
    require_instance(instance, any_k=True)
    if most is not None:
        kept = instance.keep if keep is None else instance.space.encode(places_meant(instance, keep, "keep"), "keep")
        least = max(1, len(distinct(kept)))
        sites = MAX_K if instance.anywhere else len(instance.sites)
        instance = replace(instance, k=checks.whole_number(most, terms.subject("most"), least=least, most=sites))
    request = checked_request(instance, algorithm, keywords)
    return search_expansion(instance, request, instance.k, by, starts_in(keywords), progress)


@one_solver()
def search_expansion(
    instance: Instance,
    request: Request,
    most: int,
    by: str = "count",
    starts: Sequence[Any] = (),
    progress: Progress | None = None,
    *,
    holds_group_size: bool = False,
) -> Expansion:
    """Fairness is tested at each plan's own k and the request's α, or with `holds_group_size` always for the groups of
    the request itself. The numbers end early where the sites or the request's budget run out."""
    choices = require_expandable(instance, request, by)
    plans = request.plans
    assert request.objective
    first = max(1, len(plans.keep))
    clock = Clock(request.time_limit, progress)
    most = checks.whole_number(most, terms.subject("most"), least=first)
    budget = next((limit for limit in plans.limits if isinstance(limit, Budget)), None)
    counts = range(first, min(most, max(first, _most_centers(instance, request, choices, budget))) + 1)
    stages = [_stage(instance, request, count, holds_group_size) for count in counts]
    later = MOST_BUDGETS if by == "budget" else 0

    by_count: list[Best] = []
    searching = clock.part(BEFORE_THE_ORDER)
    for stage in stages:
        text = f"Looking for the best plan with {words.count(stage.instance.k, 'center')}"
        by_count.append(_best(stage, searching, len(stages) - len(by_count) + later, text, starts, by_count))
        if stage is not stages[-1] and clock.expired():
            break
    by_budget: list[Best] = []
    if by == "budget":
        top = budget.budget if budget else by_count[-1].cost
        stage = _stage(instance, request, most, holds_group_size)
        amounts = _budgets(0.0 if plans.keep else float(instance.costs_at(choices).min()), top)
        starts = [*starts, *(best.plan.centers for best in by_count)]
        for amount in amounts:
            if clock.expired():
                break
            text = f"Looking for the best plan for {instance.say_money(amount)}"
            left = len(amounts) - len(by_budget)
            by_budget.append(_best(_with_budget(stage, amount), searching, left, text, starts, by_budget))
    order = _order(stages, by_count, clock)
    return Expansion(request.objective, by_count, by_budget, order, clock.cut_short)


def require_expandable(instance: Instance, request: Request, by: str) -> np.ndarray:
    """Gives the sites that can be chosen."""
    if request.plans.overflow:
        raise InputError(
            f"An order of building cannot be combined with {terms.name('overflow')}, since its first steps have no "
            "room for everyone. Solve for each number of centers instead."
        )
    plans = request.plans
    space = instance.space
    if not request.objective or plans.count is None:
        raise InputError(f"{request.algorithm} has no best plan for each number of centers. Use one such as p-median.")
    if by not in WAYS:
        raise InputError(f"{terms.subject('by')} must be {words.either(WAYS)}, not {checks.shown(by)}.")
    places = instance.sites if plans.among is None else space.encode(plans.among, "among")
    choices = without(places, space.encode(plans.keep, "keep"))
    if by == "budget":
        Budget(0).fitted(instance, plans.keep, choices)
    return choices


def _most_centers(instance: Instance, request: Request, choices: np.ndarray, budget: Budget | None) -> int:
    kept = len(request.plans.keep)
    if instance.anywhere and request.plans.among is None:
        return MAX_K
    spent = np.cumsum(np.sort(instance.costs_at(choices)))
    new = int((spent <= budget.cap * (1 + TIE)).sum()) if budget else len(choices)
    return kept + new if instance.anywhere else min(kept + new, len(instance.sites))


def _stage(instance: Instance, request: Request, count: int, holds_group_size: bool) -> Asked:
    sized = replace(instance, k=count)
    plans = request.plans
    objective = request.objective
    alpha = sized.alpha_of(instance.coalition_size(request.alpha)) if holds_group_size else request.alpha
    plans = replace(plans, count=count, core=plans.core and plans.core._replace(alpha=alpha))
    objective = LeastBeta(alpha) if isinstance(objective, LeastBeta) else objective
    return Asked(sized, replace(request, plans=plans, objective=objective, alpha=alpha))


def _with_budget(stage: Asked, amount: float) -> Asked:
    plans = stage.request.plans
    limits = (*(limit for limit in plans.limits if not isinstance(limit, Budget)), Budget(amount, plans.keep))
    return stage._replace(request=replace(stage.request, plans=replace(plans, limits=limits, at_most=True)))


def _budgets(least: float, most: float) -> list[float]:
    """Round amounts from `least` on, and then `most` itself."""
    if not (rough := (most - least) / (MOST_BUDGETS - 1)) > TIE * most + 1e-300:
        return [most]
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 2.5, 5, 10) if power * factor >= rough)
    amounts = (float(f"{(math.ceil(least / step) + index) * step:.14g}") for index in range(MOST_BUDGETS - 1))
    return [*(amount for amount in amounts if amount < most * (1 - TIE)), most]


def _best(stage: Asked, clock: Clock, left: int, text: str, starts: Sequence[Any], before: list[Best]) -> Best:
    """It starts from the plan before, and may take twice an even share of the time, since most take far less."""
    starts = [*starts, *(best.plan.centers for best in before[-1:])]
    return _judged(stage, one_of_many(*stage, clock, min(1, 2 / (1 + left)), text, starts))


def _judged(stage: Asked, answer: Answer) -> Best:
    instance = stage.instance
    plans = stage.request.plans
    centers = instance.space.encode(answer.plan.centers, "centers")
    budget = next((limit.budget for limit in plans.limits if isinstance(limit, Budget)), None)
    value = None if answer.shortfall else stage.value(centers)
    return Best(instance.k, budget, answer, value, cost_of(instance, centers, plans.keep))


def _order(stages: list[Asked], by_count: list[Best], clock: Clock) -> list[BuildingStep]:
    """Where one of its plans beats the best that a search found, it takes that one's place in `by_count`."""
    instance = stages[0].instance
    plans = stages[0].request.plans
    space = instance.space
    is_budgeted = plans.at_most
    guides = [
        space.encode(best.plan.centers, "centers") for best in by_count if best.value is not None or not is_budgeted
    ]
    if not guides:
        return []
    by_size = {stage.instance.k: (index, stage) for index, stage in enumerate(stages)}
    steps = list[BuildingStep]()
    clock.report("Looking for an order of building")
    built = building_order([stage for stage in stages if stage.instance.k > len(plans.keep)], guides, clock.part(0.8))
    with clock.enforced(GRACE):
        for size in range(len(plans.keep) + 1, len(built) + 1):
            index, stage = by_size[size]
            centers = space.decode(built[:size])
            value = stage.value(built[:size])
            meets = stage.is_met(built[:size])
            best = by_count[index]
            if meets and not best.plan.optimal and (best.value is None or value * (1 + TIE) < best.value):
                bound = None if best.value is None else best.plan.lower_bound
                by_count[index] = best = _judged(stage, unproved(*stage, centers, bound, best.plan.timed_out))
            loss = None
            if meets and best.value is not None:
                loss = value - best.value if value > best.value * (1 + TIE) else 0.0
            cost = cost_of(instance, built[:size], plans.keep)
            steps.append(BuildingStep(centers[-1], centers, value, cost, meets, loss))
    return steps
