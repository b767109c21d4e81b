"""The centers that are not kept may cost at most so much together."""

import math
from collections.abc import Mapping, Sized
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from fairclust.base import InputError, checks, terms, words
from fairclust.model import Instance, Plan, Service, encode_plan, require_instance
from fairclust.optimize.limits.limit import ROUNDING, Input, Limit
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import Position, distinct, without


def cost_of(instance: Instance, centers: np.ndarray, keep: Any = None) -> float:
    """For centers in the engine's form. NaN if one that is not kept has no known cost."""
    return math.fsum(instance.costs_at(_not_kept(instance, centers, keep)))


def plan_cost(instance: Instance, centers: Any, keep: Any = None) -> float:
    """Add up what a plan's centers cost, without those that are kept.

    Args:
        instance: An instance whose sites have costs.
        centers: A `Plan`, or a list of positions.
        keep: The centers that cost nothing. By default they are the `Plan`'s `kept`, or else the instance's `keep`.

    Returns:
        The amount of money.

    Example:
        >>> fields = {"space": "line", "k": 2, "agents": [0, 4, 10], "sites": [0, 4, 10], "costs": [5, 2, 1]}
        >>> street = fairclust.Instance.from_dict(fields)
        >>> fairclust.plan_cost(street, [0, 4]), fairclust.plan_cost(street, [0, 4], keep=[0])
        (7.0, 2.0)
    """
    require_instance(instance, any_k=True)
    if keep is None and isinstance(centers, Plan):
        keep = centers.kept
    positions = encode_plan(instance, centers)
    require_costs(instance, _not_kept(instance, positions, keep), "A plan's cost")
    return cost_of(instance, positions, keep)


def require_costs(instance: Instance, sites: np.ndarray, subject: str, advice: str = "") -> None:
    if instance.costs is None:
        raise InputError(f"{subject} needs a list of sites with a cost for each, and this instance has no costs.")
    if len(unknown := sites[np.isnan(instance.costs_at(sites))]):
        names = words.both(instance.site_names(unknown), 10)
        raise InputError(words.sentences(f"{subject} needs a cost for {names}.", advice))


def require_costs_of_choices(instance: Instance, choices: np.ndarray, subject: str) -> None:
    require_costs(instance, choices, subject, "Give every site that could be chosen a cost, or rule it out.")


def say_uncounted(keep: Sized) -> str:
    """Words that follow an amount of money."""
    return " (kept sites aside)" if len(keep) else ""


def say_what_counts(instance: Instance, centers: np.ndarray, keep: np.ndarray) -> str:
    """Where the centers that count toward a budget are not just those that have to be opened."""
    if not len(instance.today):
        return ""
    said = []
    unbuilt = without(keep, instance.today)
    if len(unbuilt := unbuilt[instance.costs_at(unbuilt) != 0]):
        cost = math.fsum(instance.costs_at(unbuilt))
        price = "" if math.isnan(cost) else f" ({instance.say_money(cost)})"
        said.append(f"That leaves out {words.both(instance.site_names(unbuilt))}{price}: kept, but not open today.")
    unkept = without(without(centers, keep), without(centers, instance.today))
    if len(unkept := unkept[instance.costs_at(unkept) > 0]):
        price = instance.say_money(math.fsum(instance.costs_at(unkept)))
        said.append(f"That includes {words.both(instance.site_names(unkept))} ({price}): open today, but not kept.")
    return words.sentences(*said)


def _not_kept(instance: Instance, centers: np.ndarray, keep: Any) -> np.ndarray:
    kept = instance.keep if keep is None else instance.space.encode(keep, terms.subject("keep"))
    return without(distinct(centers), kept)


@dataclass(frozen=True)
class Budget(Limit):
    budget: float
    keep: tuple[Position, ...] | None = field(default=None, compare=False)  # by default the instance's

    input = Input("budget", "AMOUNT", "at most k centers, and the new ones cost at most this", "Budget", "budget")
    allows_fewer = True
    allows_overflow = True

    @classmethod
    def checked(cls, keywords: Mapping[str, Any]) -> Self:
        return cls(checks.number(keywords["budget"], terms.subject("budget"), least=0))

    @classmethod
    def is_offered(cls, instance: Instance) -> bool:
        return instance.costs is not None

    @classmethod
    def usual(cls, instance: Instance) -> float:
        """Enough for the new centers at a middling cost."""
        costs = instance.costs_at(without(instance.sites, instance.keep))
        known = costs[np.isfinite(costs)]
        return float(f"{np.median(known) * max(1, instance.k - len(instance.keep)):.2g}") if len(known) else 0.0

    def fitted(self, instance: Instance, keep: tuple[Position, ...], choices: np.ndarray) -> Self:
        require_costs_of_choices(instance, choices, terms.subject("budget"))
        return replace(self, keep=keep)

    @property
    def keywords(self) -> dict[str, Any]:
        return {"budget": self.budget}

    def say(self, instance: Instance) -> str:
        keep = instance.keep if self.keep is None else self.keep
        return f"costs at most {instance.say_money(self.budget)}{say_uncounted(keep)}"

    def level(self, instance: Instance, centers: np.ndarray, service: Service) -> float:
        return cost_of(instance, centers, self.keep)

    def say_level(self, instance: Instance, level: float) -> str:
        return f"a cost of {instance.say_money(level)}"

    def say_finding(self, instance: Instance, centers: np.ndarray, service: Service) -> str:
        if math.isnan(cost := self.level(instance, centers, service)):
            return "The plan's cost is not known, since not all of its sites have one."
        keep = instance.keep if self.keep is None else instance.space.encode(self.keep, "keep")
        said = f"The plan costs {instance.say_money(cost)}, against a budget of {instance.say_money(self.budget)}."
        return words.sentences(said, say_what_counts(instance, centers, keep))

    @property
    def cap(self) -> float:
        return self.budget * (1 + ROUNDING)

    def excess(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray) -> float:
        """The part of its cost that is too much, as that part of the people: the unit of the other limits."""
        spent = table.spent(plan)
        return (spent - self.cap) / spent * table.people if spent > self.cap else 0.0

    def excess_with(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray, sites: np.ndarray) -> np.ndarray:
        spent = table.spent(plan) + table.site_costs[sites]
        return np.divide(spent - self.cap, spent, out=np.zeros(len(sites)), where=spent > self.cap) * table.people

    def usable(self, table: SiteTable, sites: np.ndarray) -> np.ndarray:
        return sites[table.site_costs[sites] <= self.cap]

    def cost_shares(self, table: SiteTable, plan: np.ndarray, sites: np.ndarray) -> np.ndarray:
        """The part that each site would take of the money that the plan leaves, rounded down. Infinite if above 1."""
        left = self.cap * (1 + ROUNDING) - table.spent(plan)
        costs = table.site_costs[sites]
        cost_shares = np.where(costs <= left, 0.0, np.inf)
        return np.divide(costs, left, out=cost_shares, where=(costs > 0) & (costs <= left))
