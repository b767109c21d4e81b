"""The public functions that check their arguments and run an algorithm."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from fairclust.algorithms import fairest as fair
from fairclust.algorithms.algorithm import Algorithm
from fairclust.algorithms.catalogue import ALGORITHMS, CHEAPEST, FEWEST, lookup, method_named, usable
from fairclust.algorithms.options import TIME_LIMIT, Found, Options, Step, Unmet
from fairclust.algorithms.own import OwnAlgorithm
from fairclust.algorithms.requests import DEFAULTS, request_for, warn_of_unused
from fairclust.base import InputError, Progress, checks, words
from fairclust.base.voice import Voice
from fairclust.model import Instance, NoFairPlan, NoPlan, Plan
from fairclust.optimize.claims import Answer
from fairclust.optimize.limits import limit_keywords
from fairclust.optimize.request import Request

log = logging.getLogger("fairclust")

_KEYWORDS = {*DEFAULTS, *limit_keywords(), "within", "keep", "among", "overflow"}


def solve(
    instance: Instance,
    algorithm: str | OwnAlgorithm = "greedy",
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
    """Place the instance's k centers.

    An algorithm warns of a keyword that it has no use for, and refuses a limit that it cannot keep to.

    Args:
        instance: The people and the sites.
        algorithm: A name from `ALGORITHMS`, or a function of your own that takes the instance and returns centers.
        lam: λ, for `line` and `tree`: the number of people from one center to the next. By default it is ⌈n/k⌉.
        alpha: The α of the core that `fairest` and `cheapest-fair` aim at. A coalition needs α·n/k people.
        beta: The β of the core that `cheapest-fair` aims at. A coalition has to gain more than this factor.
        seed: It repeats any run that did not time out.
        fill: If the algorithm opens fewer than k centers, add the rest where they cut the total distance most.
        keep: Centers that must stay, or "existing" for today's. They count toward k. By default they are the
            instance's own `keep`.
        time_limit: The seconds after which a search returns the best plan that it has found.
        objective: For the two-stage algorithms, what each cluster optimises instead: an algorithm's name, or a
            function that takes the cluster, as an instance with its share of k, and returns its centers.
        progress: A function that the searches call with the share of the time used and a line of text.
        within: The standard: people must have a center within this distance. For `max-cover` without a `share`, it
            is only the distance within which people are counted.
        share: The share of the people who must be within the standard. By default it is 1.
        max_load: No center may be the nearest for more people than this, or with "capacities" than its capacity.
        budget: The centers that are not kept may cost at most this together. There may then be fewer than k.
        overflow: The centers must hold everyone, and people go on from a full center to one with room. This is for
            `p-median`, `p-center` and `max-cover`, and does not go with `max_load`.
        among: The only positions for new centers, or "existing". Coalitions may still move to any site.
        starts: Plans that a search starts from. Its plan is no worse than any of them that it could have chosen.

    Returns:
        The `Plan`.

    Raises:
        NoPlan: No plan was found that meets the limits. From `cheapest-fair`, it may be a `NoFairPlan`.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> fairclust.solve(street, "p-median").centers
        [1.0, 10.0]
        >>> def both_ends(instance):
        ...     return [min(instance.agent_positions), max(instance.agent_positions)]
        >>> fairclust.solve(street, both_ends).centers
        [0.0, 11.0]
    """
    keywords = given_keywords(locals())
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
    """Find the fewest centers that meet some limits, whatever the instance's k.

    Args:
        instance: The people and the sites.
        within: People must have a center within this distance.
        share: The share of the people who must be within it. By default it is 1.
        max_load: No center may be the nearest for more people than this, or with "capacities" than its capacity.
        budget, overflow, seed, keep, among, time_limit, progress, starts: These are as for `solve`.

    Returns:
        The `Plan`. Its `optimal` says whether fewer centers are proved not to do.

    Raises:
        NoPlan: No plan was found that meets the limits.

    Example:
        >>> town = fairclust.sample("harbour-town")
        >>> plan = fairclust.fewest(town, within=10, share=0.9, keep=town.to_dict()["existing"])
        >>> len(plan.centers), plan.optimal
        (5, True)
    """
    return _plan_or_refusal(instance, answer(instance, FEWEST.name, **given_keywords(locals())))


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
    """Find the centers that meet some limits for the least money, whatever the instance's k.

    Args:
        instance: The people, and sites that have costs.
        within: People must have a center within this distance.
        share: The share of the people who must be within it. By default it is 1.
        max_load: No center may be the nearest for more people than this, or with "capacities" than its capacity.
        budget, overflow, seed, keep, among, time_limit, progress, starts: These are as for `solve`.

    Returns:
        The `Plan`. Kept centers cost nothing.

    Raises:
        NoPlan: No plan was found that meets the limits.

    Example:
        >>> fields = {"space": "line", "k": 2, "agents": [0, 4, 10], "sites": [0, 4, 10], "costs": [5, 2, 1]}
        >>> street = fairclust.Instance.from_dict(fields)
        >>> sorted(fairclust.cheapest(street, within=4).centers)
        [4.0, 10.0]
    """
    return _plan_or_refusal(instance, answer(instance, CHEAPEST.name, **given_keywords(locals())))


def steps(
    instance: Instance, algorithm: str, *, lam: float | None = None, seed: int = 0, fill: bool = True, keep: Any = None
) -> Iterator[Step]:
    """Run an algorithm one step at a time. The searches have no steps.

    Args:
        instance: The people and the sites.
        algorithm: A name from `ALGORITHMS`.
        lam, seed, fill, keep: These are as for `solve`.

    Returns:
        The steps. Each has a `text`, the `line` of the pseudocode, and the `centers` that are open after it.
        Those are an array that `instance.space.decode` turns into positions. The last are those that `solve` gives.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> *_, last = fairclust.steps(street, "greedy")
        >>> street.space.decode(last.centers)
        [1.0, 10.0]
    """
    keywords = given_keywords(locals())
    entry = usable(instance, algorithm)
    if not entry.steps:
        animated = ", ".join(name for name, other in ALGORITHMS.items() if other.steps)
        raise InputError(f"{entry.name} has no steps to show. These have: {animated}.")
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
    """Find what fairness costs: the plans from the least total distance to the lowest least β.

    Args:
        instance: The people and the sites.
        alpha: The α at which least β is measured.
        seed, keep, time_limit, progress, within, share, max_load, budget, among, starts: These are as for `solve`.

    Returns:
        The `Frontier`.

    Raises:
        NoPlan: No plan was found that meets the limits.

    Example:
        >>> found = fairclust.frontier(fairclust.sample("k4"))
        >>> [(point.total, point.least_beta) for point in found], found.proved
        ([(2.0, 2.0)], True)
    """
    keywords = given_keywords(locals())
    checks.core(alpha, 1)
    request = request_for(instance, ALGORITHMS["fairest"], **keywords)
    found = search_frontier(instance, request, starts_in(keywords), progress)
    if isinstance(found, Answer):
        raise refusal_of(instance, found)
    return found


def answer(instance: Instance, algorithm: str | OwnAlgorithm, **keywords: Any) -> Answer:
    """As `solve`, also for `ANY_COUNT`, with all that was proved. Where no plan will do, it has the nearest."""
    request = checked_request(instance, algorithm, keywords)
    progress = keywords.get("progress")
    objective = keywords.get("objective")
    return search(instance, request, starts_in(keywords), progress, objective, method_named(algorithm))


def checked_request(instance: Instance, algorithm: str | OwnAlgorithm, keywords: Mapping[str, Any]) -> Request:
    """From a caller's keywords, with a warning of those that have no effect."""
    entry = method_named(algorithm)
    objective = keywords.get("objective")
    checks.core(keywords.get("alpha", 1), keywords.get("beta", 1))
    request = request_for(instance, entry, **keywords)
    is_named = "objective" in entry.uses and objective is not None and not callable(objective)
    warn_of_unused(keywords, entry, *([lookup(objective)] if is_named else []))
    return request


def starts_in(keywords: Mapping[str, Any]) -> Sequence[Any]:
    starts = keywords.get("starts")
    if isinstance(starts, checks.HoldsCenters):
        return [starts]
    return () if starts is None else checks.sequence(starts, "starts")


def search(
    instance: Instance,
    request: Request,
    starts: Sequence[Any] = (),
    progress: Progress | None = None,
    objective: str | Callable[[Instance], Any] | None = None,
    entry: Algorithm | None = None,
) -> Answer:
    """Run a checked request. `entry` is needed for a caller's own algorithm, which no name can find."""
    entry = entry or method_named(request.algorithm)
    options = Options.of(instance, request, starts, progress)
    if objective is not None:
        options = replace(options, objective=_inner(objective))
    try:
        found = options.no_worse_than_starts(instance, entry.find(instance, options, request.fill))
        result = options.answer(instance, found, entry.name, lam=request.lam if "lam" in entry.uses else None)
    except Unmet as unmet:
        result = unmet.answer(instance, options)
    if entry.is_own and (added := result.plan.added):
        missing = words.count(len(added), "center")
        log.warning("%s returned fewer than k distinct centers, so `fill` added %s.", entry.name, missing)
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


def given_keywords(arguments: Mapping[str, Any]) -> dict[str, Any]:
    """A public function's keywords of `solve`, from its `locals()`, so that none can be forgotten on the way."""
    return {name: value for name, value in arguments.items() if name in _KEYWORDS}


def _plan_or_refusal(instance: Instance, found: Answer) -> Plan:
    if found.shortfall:
        raise refusal_of(instance, found)
    return found.plan


def refusal_of(instance: Instance, found: Answer) -> NoPlan:
    assert found.shortfall
    message = found.say(instance, Voice.PAPER)
    proved = found.shortfall.is_proved
    if not found.shortfall.is_about_fairness:
        return NoPlan(message, proved, found.plan)
    nearest = found.shortfall.nearest
    return NoFairPlan(message, proved, found.plan, nearest.bound if nearest else None)


def _inner(objective: str | Callable[[Instance], Any]) -> Callable[[Instance, Options], Found]:
    def run(cluster: Instance, options: Options) -> Found:
        if callable(objective):
            return Found(cluster.snap(cluster.space.encode(objective(cluster), "The objective's centers")))
        entry = usable(cluster, objective)
        outer = options.request
        request = request_for(cluster, entry, alpha=outer.alpha, beta=outer.beta, seed=outer.seed)
        options = replace(options, request=request, makes_claims=False)
        try:
            return entry.find(cluster, options, fill=True)
        except Unmet as unmet:
            raise refusal_of(cluster, unmet.answer(cluster, options)) from None

    return run
