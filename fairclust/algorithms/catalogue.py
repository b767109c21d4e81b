"""Every algorithm by name. Menus, flags and the tests over all algorithms are made from these."""

from typing import Any

from fairclust.algorithms import coverage
from fairclust.algorithms import fairest as fair
from fairclust.algorithms.algorithm import SEARCH_KEYWORDS, Algorithm
from fairclust.algorithms.own import OwnAlgorithm, own_algorithm
from fairclust.algorithms.standard import STANDARD
from fairclust.base import InputError, checks, terms
from fairclust.model import Instance, require_instance
from fairclust.optimize.measures import Beyond, Cost, Count, LeastBeta, Total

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


def lookup(name: Any) -> Algorithm:
    """By its name. A function stands for itself."""
    if callable(name):
        return own_algorithm(name, taken=[*ALGORITHMS, *ANY_COUNT])
    if isinstance(name, str) and name in ANY_COUNT:
        raise InputError(f"There is no algorithm {name!r} for a given k. Use the function fairclust.{name}.")
    if not isinstance(name, str) or name not in ALGORITHMS:
        raise InputError(f"There is no algorithm {checks.shown(name)}. Choose from: {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]


def method_named(name: str | OwnAlgorithm) -> Algorithm:
    """An algorithm, or the search for the fewest centers or the cheapest."""
    return ANY_COUNT[name] if isinstance(name, str) and name in ANY_COUNT else lookup(name)


def usable(instance: Instance, name: str | OwnAlgorithm) -> Algorithm:
    entry = lookup(name)
    require_instance(instance)
    if obstacle := entry.obstacle(instance):
        raise InputError(obstacle)
    return entry
