"""From the keywords of `solve` to a checked `Request`."""

import logging
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from fairclust.algorithms.algorithm import Algorithm
from fairclust.algorithms.options import TIME_LIMIT, checked_lambda
from fairclust.base import InputError, checks, terms, words
from fairclust.model import Instance, checked_overflow, require_instance
from fairclust.optimize.limits import LIMITS, Limit, limit_keywords, limits_in
from fairclust.optimize.limits.budget import require_costs_of_choices
from fairclust.optimize.measures import Beyond, Cost
from fairclust.optimize.request import Core, Plans, Request
from fairclust.spaces import distinct, without

# The keywords that only some algorithms use, each with the value that says nothing.
DEFAULTS: dict[str, Any] = {
    "lam": None,
    "alpha": 1,
    "beta": 1,
    "seed": 0,
    "fill": True,
    "time_limit": TIME_LIMIT,
    "objective": None,
    "progress": None,
    "starts": (),
}

log = logging.getLogger("fairclust")


def request_for(instance: Instance, algorithm: Algorithm, **keywords: Any) -> Request:
    """α may be below 1 here, where a study holds the size of its groups and closes facilities."""
    if unknown := keywords.keys() - {*DEFAULTS, *limit_keywords(), "within", "keep", "among", "apart", "overflow"}:
        raise InputError(f"There is no keyword {checks.shown(min(unknown))}.")
    given = DEFAULTS | {name: value for name, value in keywords.items() if value is not None}
    require_instance(instance, any_k=algorithm.chooses_count)
    if given["progress"] is not None and not callable(given["progress"]):
        raise InputError(f"progress must be a function, not {checks.shown(given['progress'])}.")
    given |= {name: places_meant(instance, given[name], name) for name in ("keep", "among") if name in given}
    if "within" in given:
        given["within"] = checks.number(given["within"], terms.subject("within"), least=0)
    counts_by_standard = algorithm.measure is Beyond and "within" in given
    if not counts_by_standard and (obstacle := algorithm.obstacle(instance)):
        raise InputError(obstacle)
    if "within" in given and not counts_by_standard:
        given.setdefault("share", 1)
    alpha, beta = float(given["alpha"]), float(given["beta"])
    plans = _plans(instance, algorithm, given, Core(alpha, beta) if "beta" in algorithm.uses else None)
    measure = algorithm.measure
    given["keep"] = plans.keep
    return Request(
        algorithm=algorithm.name,
        objective=measure(*(given[field.name] for field in fields(measure))) if measure else None,
        plans=plans,
        alpha=alpha,
        beta=beta,
        lam=checked_lambda(instance, keywords.get("lam")),
        seed=checks.whole_number(given["seed"] or 0, terms.subject("seed"), most=2**32 - 1),
        fill=bool(keywords.get("fill", True)),
        time_limit=checks.number(given["time_limit"], terms.subject("time_limit"), least=0.001, most=1e6),
    )


def places_meant(instance: Instance, given: Any, keyword: str) -> Any:
    """The word "existing" stands for today's facilities."""
    if not (isinstance(given, str) and given == "existing"):
        return given
    if not len(instance.today):
        raise InputError(f"{terms.subject(keyword)} is {given!r}, and the instance has no existing facilities.")
    return instance.space.decode(instance.today)


def _plans(instance: Instance, algorithm: Algorithm, given: Mapping[str, Any], core: Core | None) -> Plans:
    space = instance.space
    limits = limits_in(given)
    overflow = _checked_overflow(instance, algorithm, limits, given.get("overflow", False))
    count = None if algorithm.chooses_count else instance.k
    at_most = count is not None and any(limit.allows_fewer for limit in limits)
    if (limits or "among" in given or "apart" in given) and not algorithm.measure:
        what = limits[0].input.title if limits else "choice of sites"
        raise InputError(f"{algorithm.name} cannot keep to a {what}. Use one of the searches, such as p-median.")
    if count is None and not limits and not overflow:
        keywords = (kind.input.keyword for kind in LIMITS if not kind.allows_fewer)  # a budget asks for no center
        names = [terms.name("within" if keyword == "share" else keyword) for keyword in keywords]
        raise InputError(f"{algorithm.name} needs a limit to meet: {words.either(names)}.")
    kept = distinct(space.encode(given["keep"], terms.subject("keep")) if "keep" in given else instance.keep)
    if count is not None and len(kept) > count:
        raise InputError(
            f"{len(kept)} centers are to be kept, but {terms.subject('k')} is {count}. "
            f"Raise {terms.subject('k')} to {len(kept)}, or keep {len(kept) - count} fewer."
        )
    among = None
    places = instance.sites
    if "among" in given:
        listed = distinct(space.encode(given["among"], terms.subject("among")))
        if len(places := without(listed, instance.ruled_out)) < len(listed):
            banned = words.both(instance.site_names(without(listed, places)))
            log.warning("%s has sites that are ruled out, and so cannot be chosen: %s.", terms.subject("among"), banned)
        if (most := len(kept) + len(without(places, kept))) < (least := 1 if at_most else count or 1):
            raise InputError(
                f"{terms.subject('k')} is {count or least}, but there are only {most} places to choose among."
            )
        among = tuple(space.decode(places[instance.tie_order(places)]))
    keep = tuple(space.decode(kept))
    choices = without(places, kept)
    if algorithm.measure is Cost:
        require_costs_of_choices(instance, choices, algorithm.name)
    limits = tuple(limit.fitted(instance, keep, choices) for limit in limits)
    apart = (space.encode(centers, "apart") for centers in checks.sequence(given.get("apart", ()), "apart"))
    left_out = tuple(tuple(space.decode(plan)) for plan in apart)
    return Plans(count, keep, among, limits, core, at_most, left_out, overflow)


def _checked_overflow(instance: Instance, algorithm: Algorithm, limits: tuple[Limit, ...], overflow: Any) -> bool:
    if not checked_overflow(instance, overflow):
        return False
    name = terms.name("overflow")
    if not algorithm.allows_overflow:
        raise InputError(
            f"{algorithm.name} cannot plan with {name}, as it takes everyone to use the nearest center. "
            f"Use p-median, p-center, max-cover, fewest or cheapest. Any plan with room can be audited with {name}."
        )
    for limit in limits:
        if not limit.allows_overflow:
            raise InputError(
                f"{terms.subject(limit.input.keyword)} cannot be combined with {name}, under which each site is held "
                "to its own capacity by sending people on. Leave out one of the two."
            )
    return True


def heeded(keywords: Mapping[str, Any], algorithm: Algorithm) -> dict[str, Any]:
    """Without those that the algorithm has no use for, where the caller has."""
    return {name: value for name, value in keywords.items() if name in algorithm.uses or name not in DEFAULTS}


def warn_of_unused(keywords: Mapping[str, Any], *algorithms: Algorithm) -> None:
    """Of each keyword that says something, and that none of these algorithms uses. An error would break old callers."""
    used = {keyword for algorithm in algorithms for keyword in algorithm.uses}
    for keyword, default in DEFAULTS.items():
        value = keywords.get(keyword)
        is_given = value is not None and (
            len(checks.sequence(value, keyword)) > 0 if keyword == "starts" else value != default
        )
        if is_given and keyword not in used:
            names = words.both([algorithm.name for algorithm in algorithms]) if algorithms else "plans that are given"
            log.warning("%s has no effect on %s.", terms.subject(keyword), names)
    if keywords.get("overflow") and keywords.get("seed"):
        log.warning("%s has no effect with %s.", terms.subject("seed"), terms.name("overflow"))
