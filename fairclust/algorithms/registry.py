"""Every algorithm by name, and the public functions that check their arguments and run one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from fairclust.algorithms import coverage
from fairclust.algorithms import fairest as fair
from fairclust.algorithms.algorithm import LIMITS, Algorithm, make_plan
from fairclust.algorithms.options import TIME_LIMIT, Found, Options, Step
from fairclust.algorithms.standard import STANDARD
from fairclust.base import InputError, Progress, checks, words
from fairclust.model import Instance, Limits, NoFairPlan, NoPlan, Plan, require_instance
from fairclust.spaces import distinct

_SEARCHES = [
    Algorithm(
        "fairest",
        "Fairest",
        "The lowest least β at this α, and among equals the lowest total distance.",
        run=fair.fairest,
        uses=("alpha", "seed", "time_limit", *LIMITS),
        objective="least β",
    ),
    Algorithm(
        "cheapest-fair",
        "Cheapest fair",
        "The lowest total distance inside the (α, β)-core.",
        run=fair.cheapest_fair,
        uses=("alpha", "beta", "seed", "time_limit", *LIMITS),
        objective="total distance",
    ),
    Algorithm(
        "max-cover",
        "Most people within a standard",
        "The most people with a trip no longer than the standard.",
        run=coverage.max_cover,
        obstacle=lambda instance: coverage.NEEDS_STANDARD,  # which the keyword lifts
        uses=("seed", "time_limit", *LIMITS),
        objective="number of people beyond the standard",
    ),
]
ALGORITHMS = {algorithm.name: algorithm for algorithm in STANDARD + _SEARCHES}

# It chooses its own k, so it is no algorithm for an instance.
FEWEST = Algorithm(
    "fewest",
    "Fewest centers",
    "The fewest centers that meet the limits.",
    uses=("seed", "time_limit", *LIMITS),
    objective="number of centers",
)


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
    within: float | None = None,
    share: float | None = None,
    max_load: float | None = None,
    among: Any = None,
) -> Plan:
    """Place k centers. An algorithm ignores keywords that it has no use for, but refuses limits that it cannot keep.

    lam: λ for `line` and `tree`; by default ⌈n/k⌉.
    alpha, beta: the core that `fairest` and `cheapest-fair` aim at.
    fill: where an algorithm opens fewer than k centers, add the rest where they cut total distance most.
    keep: centers that must stay, and count toward k; by default the instance's own `keep`.
    time_limit: seconds for the searches, which then return the best that they have found.
    objective: for the two-stage algorithms, what each cluster optimises instead: an algorithm's name, or
        a function from the cluster (an instance with its share of k) to its centers.
    progress: called with the share of the time limit used and a line of text. It may raise to stop.
    within, share: a plan must bring this share of people (by default 1) within this distance. For `max-cover`,
        `within` without `share` is only what it counts by.
    max_load: no center may be the nearest for more people than this. Among equals, the first is the nearest.
    among: choose new centers among these positions alone. Coalitions may still move to any site.

    Raises `NoPlan` if no plan is found that meets those limits.
    """
    entry = usable(instance, algorithm, within)
    limits = limits_of(algorithm, within, share, max_load)
    if (limits or among is not None) and "within" not in entry.uses:
        able = words.either([name for name, other in ALGORITHMS.items() if "within" in other.uses])
        raise InputError(f"{algorithm} cannot keep to a standard, a cap on load or a choice of sites. Use {able}.")
    options = Options.checked(instance, lam, alpha, beta, seed, keep, time_limit, progress, limits, among)
    options = options if objective is None else replace(options, objective=_inner(objective))
    found = entry.find(instance, options, fill)
    return make_plan(instance, entry.name, found, options, options.lam if "lam" in entry.uses else None)


def fewest(
    instance: Instance,
    within: float | None = None,
    share: float | None = None,
    max_load: float | None = None,
    *,
    seed: int | None = 0,
    keep: Any = None,
    among: Any = None,
    time_limit: float | None = TIME_LIMIT,
    progress: Progress | None = None,
) -> Plan:
    """The plan with the fewest centers that meets the limits, whatever the instance's k. Keywords as for `solve`."""
    require_instance(instance, any_k=True)
    if not (limits := limits_of("fewest", within, share, max_load)):
        raise InputError("fewest needs a limit to meet: `within` (--within), `max_load` (--max-load) or both.")
    kept = distinct(instance.keep if keep is None else instance.space.encode(keep, "keep"))
    instance = replace(instance, k=max(1, len(kept)))
    options = Options.checked(instance, None, 1, 1, seed, keep, time_limit, progress, limits, among)
    return make_plan(instance, FEWEST.name, coverage.fewest(instance, options), options)


def limits_of(algorithm: str, within: Any = None, share: Any = None, max_load: Any = None) -> Limits:
    everyone = share is None and within is not None and algorithm != "max-cover"
    return Limits.checked(within, 1 if everyone else share, max_load)


def solve_or_nearest(instance: Instance, algorithm: str, **keywords: Any) -> tuple[Plan, str, NoPlan | None]:
    """A plan and a remark on it, also for "fewest". Where no plan will do, the nearest and the reason."""
    try:
        plan = fewest(instance, **keywords) if algorithm == FEWEST.name else solve(instance, algorithm, **keywords)
    except NoPlan as refusal:
        assert refusal.nearest
        nearest = "is the fairest plan found" if isinstance(refusal, NoFairPlan) else "plan comes nearest"
        return refusal.nearest, f"{refusal} This {nearest}.", refusal
    terms = [limits_of(algorithm, *map(keywords.get, LIMITS[:3])).say(instance)]
    terms += ["has the kept centers"] * bool(plan.kept)
    terms += ["chooses among those places"] * (keywords.get("among") is not None)
    entry = FEWEST if algorithm == FEWEST.name else lookup(algorithm)
    return plan, entry.say_proof(plan, " and ".join(filter(None, terms))), None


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
    within: float | None = None,
    share: float | None = None,
    max_load: float | None = None,
    among: Any = None,
) -> fair.Frontier:
    """Total distance against least β, from the cheapest plan to the fairest. Keywords as for `solve`."""
    require_instance(instance)
    limits = limits_of("frontier", within, share, max_load)
    return fair.frontier(
        instance, Options.checked(instance, None, alpha, 1, seed, keep, time_limit, progress, limits, among)
    )


def lookup(name: str) -> Algorithm:
    if not isinstance(name, str) or name not in ALGORITHMS:
        raise InputError(f"There is no algorithm {checks.shown(name)}. Choose from: {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]


def usable(instance: Instance, name: str, within: float | None = None) -> Algorithm:
    entry = lookup(name)
    require_instance(instance)
    if (obstacle := entry.obstacle(instance)) and (obstacle != coverage.NEEDS_STANDARD or within is None):
        raise InputError(obstacle)
    return entry


def _inner(objective: str | Callable[[Instance], Any]) -> Callable[[Instance, Options], Found]:
    def run(cluster: Instance, options: Options) -> Found:
        if callable(objective):
            return Found(cluster.snap(cluster.space.encode(objective(cluster), "The objective's centers")))
        return usable(cluster, objective).find(cluster, replace(options, lam=cluster.quota), fill=True)

    return run
