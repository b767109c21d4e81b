"""What theory promises for an algorithm on an instance, and what no algorithm can promise.

Theorem numbers are those of Li, Li, Sun, Wang and Wang, "Approximate Group Fairness for Clustering".
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

from fairclust.algorithms import OwnAlgorithm, checked_lambda, usable, usual_lambdas, warn_of_unused
from fairclust.base import words
from fairclust.model import Instance, require_instance_type


@dataclass(frozen=True)
class Bound:
    """At each α, least β is at most `beta(α)`, which is infinite where nothing is promised."""

    source: str
    statement: str
    beta: Callable[[float], float]
    from_paper: bool = True  # else it is what the paper's proof gives for this instance


@dataclass(frozen=True)
class Guarantee:
    bounds: tuple[Bound, ...] = ()
    note: str = ""  # why there are no bounds, or why the paper's are missing
    unproved: tuple[Bound, ...] = ()  # the paper's, where they are worth seeing but its proofs do not reach

    def beta_at(self, alpha: float, *, from_paper: bool | None = None) -> float:
        """The best promise at this α, of all bounds or of one kind."""
        chosen = (bound for bound in self.bounds if from_paper in (None, bound.from_paper))
        return min((bound.beta(alpha) for bound in chosen), default=math.inf)


@dataclass(frozen=True)
class LowerBound:
    """Some instance, not necessarily this one, has an empty core just short of (alpha, beta)."""

    source: str
    statement: str
    alpha: float
    beta: float


def guarantee(instance: Instance, algorithm: str | OwnAlgorithm, *, lam: float | None = None) -> Guarantee:
    """Say what theory promises for an algorithm's plan on an instance.

    Args:
        instance: The people and the sites.
        algorithm: A name from `ALGORITHMS`. For a function of your own, nothing is promised.
        lam: λ, for `line` and `tree`.

    Returns:
        An object with the `bounds` that apply, and a `note` on those that do not. Its `beta_at(alpha)` is the highest
        least β that the plan can have, which is infinite where nothing is promised.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> fairclust.guarantee(street, "line").beta_at(1)
        2
    """
    warn_of_unused({"lam": lam}, usable(instance, algorithm))
    if not isinstance(algorithm, str):
        return Guarantee(note="Nothing is known of what an algorithm of your own can promise.")
    if not instance.space.is_metric:
        return Guarantee(note="A table need not obey the triangle inequality, which every proof uses.")
    if len(instance.keep):
        return Guarantee(note="The proofs need all k centers, and some are kept where they are.")
    if algorithm in ("line", "tree"):
        return _every_lambda(instance, algorithm, checked_lambda(instance, lam))
    if algorithm in ("greedy", "fairest"):
        found = _greedy(instance)
        inherited = "It is never worse than greedy at the α that it was given, and only there has its bounds."
        return found if algorithm == "greedy" else Guarantee(found.bounds, inherited)
    if algorithm == "spanning-tree":
        if not instance.agents_are_sites or instance.k >= instance.n:
            return Guarantee(note="Theorem 11 needs k < n, and a site at every agent.")
        return Guarantee((Bound("Theorem 11", "β ≤ 2 for every α", lambda alpha: 2),))
    if algorithm == "p-median" and (instance.k == 1 or (instance.k >= instance.n - 1 and not instance.divisible)):
        return Guarantee(note="Proposition 6: with this k, a plan of truly least total distance is in the core.")
    notes = {
        "greedy-kmeans": "It moves greedy's centers, and so loses greedy's bounds.",
        "greedy-kmedians": "It moves greedy's centers, and so loses greedy's bounds.",
        "local-capture": "It aims at proportionality, a weaker notion, and need not even reach that.",
        "cheapest-fair": "Any plan that it returns is in the core that was asked for, but there may be none.",
    }
    return Guarantee(
        note=notes.get(algorithm, "It does not look at coalitions, and can be infinitely unfair (Appendix A).")
    )


def lower_bounds(instance: Instance) -> list[LowerBound]:
    """List what no algorithm can promise: the paper's worst cases for this kind of space and this k.

    Args:
        instance: Only its space and its k count.

    Returns:
        Bounds with a `source`, a `statement`, an `alpha` and a `beta`. For each, some instance has an empty core just
        short of that α and β. It need not be this one.

    Example:
        >>> [bound.source for bound in fairclust.lower_bounds(fairclust.load(list(range(9)), k=3))]
        ['Theorem 7', 'Theorems 13, 15']
    """
    require_instance_type(instance)
    k = instance.k
    space = instance.space
    if k == 1:
        return []
    bounds = [LowerBound("Theorem 7", f"With k(k+1) people on a line, β below {k / 2:g} can be impossible", 1, k / 2)]
    bounds = bounds if k > 2 else []
    if space.is_line or space.is_tree:
        return [*bounds, LowerBound("Theorems 13, 15", "As k grows, any α below 2 can be impossible at β = 1", 2, 1)]
    statement = f"On the complete graph with 2k people, α up to {k / 2:g} is impossible at β = 1"
    return [*bounds, LowerBound("Theorem 16", statement, k / 2, 1)]


def _every_lambda(instance: Instance, algorithm: str, lam: float) -> Guarantee:
    space = instance.space
    if not (len(instance.sites) == len(space.every_site) if space.is_tree else instance.agents_are_sites):
        return Guarantee(note="Centers are moved to the nearest listed site, which the proofs do not allow for.")
    k = instance.k
    quota, smaller = usual_lambdas(instance)
    # The most people that a stretch without a center can hold.
    between = max(lam - (not instance.divisible), instance.n - lam * k)

    def sharper(alpha: float) -> float:
        size = instance.coalition_size(alpha)
        return max(1, between / (size - between)) if size > between * (1 + instance.rounding) else math.inf

    first, second = ("Theorem 8", "Theorem 14") if algorithm == "line" else ("Theorem 9", "Theorem 15")
    bounds = []
    if lam == quota:
        if not instance.divisible:
            most = max(1, quota - 1)
            bounds.append(Bound(first, f"β ≤ ⌈n/k⌉ − 1, here {most:,}", lambda alpha: most))
        bounds.append(Bound(second, "β = 1 from α = 2", lambda alpha: 1 if alpha >= 2 else math.inf))
        bounds.append(Bound("Theorem 18", "β ≤ max(1, 1/(α−1))", lambda alpha: max(1, _over_excess(1, alpha))))
    if lam == smaller:
        bounds.append(Bound(first, f"β ≤ k, here {k}", lambda alpha: k))
    note = (
        "" if bounds else f"The paper's theorems are for λ = {words.figure(quota, 9)} and {words.figure(smaller, 9)}."
    )
    statement = f"β ≤ max(1, L/(s−L)) for coalitions of s > L = {words.figure(between, 9)}"
    return Guarantee((*bounds, Bound("This instance", statement, sharper, from_paper=False)), note)


def _greedy(instance: Instance) -> Guarantee:
    quota = instance.quota
    base, stretch = (1, 3) if instance.anywhere else (0, 2)

    def sharper(alpha: float) -> float:
        size = instance.coalition_size(alpha)
        outside = size - quota + (not instance.divisible)
        return base + stretch * size / outside if outside > 0 else math.inf

    fraction = f"{stretch}s/(s−q{'' if instance.divisible else '+1'})"
    statement = f"β ≤ {'1 + ' if base else ''}{fraction} for coalitions of s, with q = "
    own = Bound("This instance", statement + words.figure(quota, 9), sharper, from_paper=False)
    paper = [Bound("Theorem 19", "β ≤ max(4, 2/(α−1) + 3)", lambda alpha: max(4, _over_excess(2, alpha) + 3))]
    if not instance.divisible:
        paper.insert(0, Bound("Theorem 10", f"β ≤ 2⌈n/k⌉ + 1, here {2 * quota + 1:,}", lambda alpha: 2 * quota + 1))
    if instance.anywhere:
        note = "Theorems 10 and 19 need coalitions to use greedy's own sites; here they may go anywhere."
        return Guarantee((own,), note, unproved=tuple(paper))
    return Guarantee((*paper, own))


def _over_excess(numerator: float, alpha: float) -> float:
    return numerator / (alpha - 1) if alpha > 1 else math.inf
