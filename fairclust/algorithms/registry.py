"""Every algorithm by name, and the public functions that check their arguments and run one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from fairclust.algorithms import fairest as fair
from fairclust.algorithms.algorithm import Algorithm, make_plan
from fairclust.algorithms.options import TIME_LIMIT, Found, Options, Step
from fairclust.algorithms.standard import STANDARD
from fairclust.base import InputError, Progress, checks
from fairclust.model import Instance, NoFairPlan, Plan, require_instance

_FAIR = [
    Algorithm(
        "fairest",
        "Fairest",
        "The lowest least β at this α, and among equals the lowest total distance.",
        run=fair.fairest,
        uses=("alpha", "seed", "time_limit"),
        objective="least β",
    ),
    Algorithm(
        "cheapest-fair",
        "Cheapest fair",
        "The lowest total distance inside the (α, β)-core.",
        run=fair.cheapest_fair,
        uses=("alpha", "beta", "seed", "time_limit"),
        objective="total distance",
    ),
]
ALGORITHMS = {algorithm.name: algorithm for algorithm in STANDARD + _FAIR}


def solve(
    instance: Instance,
    algorithm: str = "greedy",
    *,
    lam: float | None = None,
    alpha: float = 1,
    beta: float = 1,
    seed: int | None = 0,
    fill: bool = True,
    keep: Any = None,
    time_limit: float | None = TIME_LIMIT,
    objective: str | Callable[[Instance], Any] | None = None,
    progress: Progress | None = None,
) -> Plan:
    """Place k centers. An algorithm ignores the keywords that it has no use for.

    lam: λ for `line` and `tree`; by default ⌈n/k⌉.
    alpha, beta: the core that `fairest` and `cheapest-fair` aim at.
    fill: where an algorithm opens fewer than k centers, add the rest where they cut total distance most.
    keep: centers that must stay, and count toward k; by default the instance's own `keep`.
    time_limit: seconds for the searches, which then return the best that they have found.
    objective: for the two-stage algorithms, what each cluster optimises instead: an algorithm's name, or
        a function from the cluster (an instance with its share of k) to its centers.
    progress: called with the share of the time limit used and a line of text. It may raise to stop.
    """
    entry = usable(instance, algorithm)
    options = Options.checked(instance, lam, alpha, beta, seed, keep, time_limit, progress)
    options = options if objective is None else replace(options, objective=_inner(objective))
    found = entry.find(instance, options, fill)
    return make_plan(instance, entry.name, found, options, options.lam if "lam" in entry.uses else None)


def solve_or_nearest(instance: Instance, algorithm: str, **keywords: Any) -> tuple[Plan, str, NoFairPlan | None]:
    """A plan and a remark on it. That no plan is fair enough is a verdict, so then it is the nearest, and why."""
    try:
        plan = solve(instance, algorithm, **keywords)
    except NoFairPlan as refusal:
        assert refusal.nearest
        return refusal.nearest, f"{refusal} This is the fairest plan found.", refusal
    return plan, lookup(algorithm).say_proof(plan), None


def steps(
    instance: Instance, algorithm: str, *, lam: float | None = None, seed: int = 0, fill: bool = True, keep: Any = None
) -> Iterator[Step]:
    """The frames of an algorithm that has steps. The last holds the centers that `solve` gives."""
    entry = usable(instance, algorithm)
    if not entry.steps:
        animated = ", ".join(name for name, other in ALGORITHMS.items() if other.steps)
        raise InputError(f"{algorithm} has no steps to show. These have: {animated}.")
    return entry.frames(instance, Options.checked(instance, lam=lam, seed=seed, keep=keep), fill)


def frontier(
    instance: Instance,
    *,
    alpha: float = 1,
    seed: int = 0,
    keep: Any = None,
    time_limit: float = TIME_LIMIT,
    progress: Progress | None = None,
) -> fair.Frontier:
    """Total distance against least β, from the cheapest plan to the fairest. Keywords as for `solve`."""
    require_instance(instance)
    options = Options.checked(instance, alpha=alpha, seed=seed, keep=keep, time_limit=time_limit, progress=progress)
    return fair.frontier(instance, options)


def lookup(name: str) -> Algorithm:
    if not isinstance(name, str) or name not in ALGORITHMS:
        raise InputError(f"There is no algorithm {checks.shown(name)}. Choose from: {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]


def usable(instance: Instance, name: str) -> Algorithm:
    entry = lookup(name)
    require_instance(instance)
    if obstacle := entry.obstacle(instance):
        raise InputError(obstacle)
    return entry


def _inner(objective: str | Callable[[Instance], Any]) -> Callable[[Instance, Options], Found]:
    def run(cluster: Instance, options: Options) -> Found:
        if callable(objective):
            return Found(cluster.snap(cluster.space.encode(objective(cluster), "The objective's centers")))
        return usable(cluster, objective).find(cluster, replace(options, lam=cluster.quota), fill=True)

    return run
