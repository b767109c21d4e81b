"""Every algorithm by name, and the public functions that check their arguments and run one."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from fairclust.algorithms import coverage
from fairclust.algorithms import fairest as fair
from fairclust.algorithms.algorithm import SEARCH_KEYWORDS, Algorithm
from fairclust.algorithms.options import TIME_LIMIT, Found, Options, Step, Unmet
from fairclust.algorithms.requests import request_for, warn_of_unused
from fairclust.algorithms.standard import STANDARD
from fairclust.base import InputError, Progress, checks, terms
from fairclust.base.voice import Voice
from fairclust.model import Instance, NoFairPlan, NoPlan, Plan, require_instance
from fairclust.optimize.claims import Answer
from fairclust.optimize.measures import Beyond, Cost, Count, LeastBeta, Total
from fairclust.optimize.request import Request

_SEARCHES = [
    Algorithm(
        "fairest",
        "Fairest",
        "The lowest least β at this α, and among equals the lowest total distance.",
        run=fair.fairest,
        uses=("alpha", *SEARCH_KEYWORDS),
        objective="least β",
        measure=LeastBeta,
    ),
    Algorithm(
        "cheapest-fair",
        "Cheapest fair",
        "The lowest total distance inside the (α, β)-core.",
        run=fair.cheapest_fair,
        uses=("alpha", "beta", *SEARCH_KEYWORDS),
        objective="total distance",
        measure=Total,
    ),
    Algorithm(
        "max-cover",
        "Most people within a standard",
        "The most people with a trip no longer than the standard.",
        run=coverage.max_cover,
        obstacle=lambda instance: f"max-cover needs {terms.name('within')}: the longest trip that counts as served.",
        uses=SEARCH_KEYWORDS,
        objective="number of people beyond the standard",
        measure=Beyond,
    ),
]
ALGORITHMS = {algorithm.name: algorithm for algorithm in STANDARD + _SEARCHES}

# They choose their own k, so they are no algorithms for an instance.
FEWEST = Algorithm(
    "fewest",
    "Fewest centers",
    "The fewest centers that meet the limits.",
    run=coverage.fewest,
    uses=SEARCH_KEYWORDS,
    objective="number of centers",
    measure=Count,
)
CHEAPEST = Algorithm(
    "cheapest",
    "Lowest cost",
    "The centers that meet the limits for the least money.",
    run=coverage.cheapest,
    uses=SEARCH_KEYWORDS,
    objective="cost",
    measure=Cost,
)
ANY_COUNT = {method.name: method for method in (FEWEST, CHEAPEST)}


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
    max_load: float | str | None = None,
    budget: float | None = None,
    overflow: bool = False,
    among: Any = None,
    starts: Sequence[Any] = (),
) -> Plan:
    """Place k centers. An algorithm warns of a keyword that it has no use for, and refuses limits that it cannot keep.

    lam: λ for `line` and `tree`; by default ⌈n/k⌉.
    alpha, beta: the core that `fairest` and `cheapest-fair` aim at.
    fill: where an algorithm opens fewer than k centers, add the rest where they cut total distance most.
    keep: centers that must stay, and count toward k; by default the instance's own `keep`.
    time_limit: seconds for the searches, which then return the best that they have found.
    objective: for the two-stage algorithms, what each cluster optimises instead: an algorithm's name, or
        a function from the cluster (an instance with its share of k) to its centers.
    progress: called by the searches with the share of the time limit used and a line of text. It may raise to stop.
    within, share: a plan must bring this share of people (by default 1) within this distance. For `max-cover`,
        `within` without `share` is only what it counts by.
    max_load: no center may be the nearest for more people than this, or with "capacities" than its own capacity.
        `serve` says who goes where.
    budget: the centers that are not kept may cost at most this together, and there may be fewer than k.
    overflow: the centers must hold everyone, and people go on to those with room, as in `serve`. For p-median, p-center
        and max-cover; not with `max_load`.
    among: choose new centers among these positions alone. Coalitions may still move to any site.
    starts: lists of centers that a search starts from. Its plan is no worse than any of them that it could have chosen.

    Raises `NoPlan` if no plan is found that meets those limits.
    """
    keywords = _given(locals())
    lookup(algorithm)
    return _plan_or_refusal(instance, answer(instance, algorithm, **keywords))


def fewest(
    instance: Instance,
    within: float | None = None,
    share: float | None = None,
    max_load: float | str | None = None,
    *,
    budget: float | None = None,
    overflow: bool = False,
    seed: int | None = 0,
    keep: Any = None,
    among: Any = None,
    time_limit: float | None = TIME_LIMIT,
    progress: Progress | None = None,
    starts: Sequence[Any] = (),
) -> Plan:
    """The plan with the fewest centers that meets the limits, whatever the instance's k. Keywords as for `solve`."""
    return _plan_or_refusal(instance, answer(instance, FEWEST.name, **_given(locals())))


def cheapest(
    instance: Instance,
    within: float | None = None,
    share: float | None = None,
    max_load: float | str | None = None,
    *,
    budget: float | None = None,
    overflow: bool = False,
    seed: int | None = 0,
    keep: Any = None,
    among: Any = None,
    time_limit: float | None = TIME_LIMIT,
    progress: Progress | None = None,
    starts: Sequence[Any] = (),
) -> Plan:
    """The plan that meets the limits for the least money, whatever the instance's k. Keywords as for `solve`."""
    return _plan_or_refusal(instance, answer(instance, CHEAPEST.name, **_given(locals())))


def steps(
    instance: Instance, algorithm: str, *, lam: float | None = None, seed: int = 0, fill: bool = True, keep: Any = None
) -> Iterator[Step]:
    """The frames of an algorithm that has steps. The last holds the centers that `solve` gives."""
    keywords, entry = _given(locals()), usable(instance, algorithm)
    if not entry.steps:
        animated = ", ".join(name for name, other in ALGORITHMS.items() if other.steps)
        raise InputError(f"{algorithm} has no steps to show. These have: {animated}.")
    warn_of_unused(keywords, entry)
    return entry.frames(instance, Options.of(instance, request_for(instance, entry, **keywords)), fill)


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
    max_load: float | str | None = None,
    budget: float | None = None,
    among: Any = None,
    starts: Sequence[Any] = (),
) -> fair.Frontier:
    """Total distance against least β, from the cheapest plan to the fairest. Keywords as for `solve`."""
    keywords = _given(locals())
    checks.core(alpha, 1)
    found = search_frontier(instance, request_for(instance, ALGORITHMS["fairest"], **keywords), starts, progress)
    if isinstance(found, Answer):
        raise refusal_of(instance, found)
    return found


def answer(instance: Instance, algorithm: str, **keywords: Any) -> Answer:
    """As `solve`, also for `ANY_COUNT`, with all that was proved. Where no plan will do, it has the nearest."""
    request = checked_request(instance, algorithm, keywords)
    return search(instance, request, starts_in(keywords), keywords.get("progress"), keywords.get("objective"))


def checked_request(instance: Instance, algorithm: str, keywords: Mapping[str, Any]) -> Request:
    """From a caller's keywords, with a warning of those that have no effect."""
    entry, objective = method_named(algorithm), keywords.get("objective")
    checks.core(keywords.get("alpha", 1), keywords.get("beta", 1))
    request = request_for(instance, entry, **keywords)
    is_named = "objective" in entry.uses and objective is not None and not callable(objective)
    warn_of_unused(keywords, entry, *([lookup(objective)] if is_named else []))
    return request


def starts_in(keywords: Mapping[str, Any]) -> Sequence[Any]:
    return () if keywords.get("starts") is None else checks.sequence(keywords["starts"], "starts")


def search(
    instance: Instance,
    request: Request,
    starts: Sequence[Any] = (),
    progress: Progress | None = None,
    objective: str | Callable[[Instance], Any] | None = None,
) -> Answer:
    """Run a checked request."""
    entry, options = method_named(request.algorithm), Options.of(instance, request, starts, progress)
    if objective is not None:
        options = replace(options, objective=_inner(objective))
    try:
        found = options.no_worse_than_starts(instance, entry.find(instance, options, request.fill))
        result = options.answer(instance, found, entry.name, lam=request.lam if "lam" in entry.uses else None)
    except Unmet as unmet:
        result = unmet.answer(instance, options)
    return replace(result, starts=starts)


def search_frontier(
    instance: Instance, request: Request, starts: Sequence[Any] = (), progress: Progress | None = None
) -> fair.Frontier | Answer:
    """`request` is one for the fairest plan. Where nothing meets its limits, the answer that says so."""
    options = Options.of(instance, request, starts, progress)
    try:
        return fair.frontier(instance, options)
    except Unmet as unmet:
        return unmet.answer(instance, options)


def lookup(name: Any) -> Algorithm:
    if not isinstance(name, str) or name not in ALGORITHMS:
        raise InputError(f"There is no algorithm {checks.shown(name)}. Choose from: {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]


def method_named(name: str) -> Algorithm:
    """An algorithm, or the search for the fewest centers or the cheapest."""
    return ANY_COUNT[name] if isinstance(name, str) and name in ANY_COUNT else lookup(name)


def usable(instance: Instance, name: str) -> Algorithm:
    entry = lookup(name)
    require_instance(instance)
    if obstacle := entry.obstacle(instance):
        raise InputError(obstacle)
    return entry


def _given(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """A public function's keywords, from its `locals()`, so that none can be forgotten on the way."""
    return {name: value for name, value in arguments.items() if name not in ("instance", "algorithm")}


def _plan_or_refusal(instance: Instance, found: Answer) -> Plan:
    if found.shortfall:
        raise refusal_of(instance, found)
    return found.plan


def refusal_of(instance: Instance, found: Answer) -> NoPlan:
    assert found.shortfall
    message, proved = found.say(instance, Voice.PAPER), found.shortfall.is_proved
    if not found.shortfall.is_about_fairness:
        return NoPlan(message, proved, found.plan)
    nearest = found.shortfall.nearest
    return NoFairPlan(message, proved, found.plan, nearest.bound if nearest else None)


def _inner(objective: str | Callable[[Instance], Any]) -> Callable[[Instance, Options], Found]:
    def run(cluster: Instance, options: Options) -> Found:
        if callable(objective):
            return Found(cluster.snap(cluster.space.encode(objective(cluster), "The objective's centers")))
        entry, outer = usable(cluster, objective), options.request
        request = request_for(cluster, entry, alpha=outer.alpha, beta=outer.beta, seed=outer.seed)
        options = replace(options, request=request, makes_claims=False)
        try:
            return entry.find(cluster, options, fill=True)
        except Unmet as unmet:
            raise refusal_of(cluster, unmet.answer(cluster, options)) from None

    return run
