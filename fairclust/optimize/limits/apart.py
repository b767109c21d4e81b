"""A plan must differ from some that are known already. It is no input of a planner's, and so not in `LIMITS`."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from fairclust.base import words
from fairclust.model import Instance, Service
from fairclust.optimize.limits.limit import Input, Limit
from fairclust.optimize.site_table import SiteTable


def as_set(centers: np.ndarray) -> frozenset[Any]:
    """The same for the same centers in any order."""
    return frozenset(map(tuple, centers.tolist()) if centers.ndim == 2 else centers.tolist())


@dataclass(frozen=True)
class Apart(Limit):
    apart: frozenset[frozenset[Any]]

    input = Input("apart", "", "", "", "need to differ from the plans before it")

    @classmethod
    def of(cls, instance: Instance, plans: Iterable[Any]) -> Self:
        return cls(frozenset(as_set(instance.space.encode(centers, "apart")) for centers in plans))

    @classmethod
    def usual(cls, instance: Instance) -> float:
        return 0

    def say(self, instance: Instance) -> str:
        earlier = "plan" if len(self.apart) == 1 else words.count(len(self.apart), "plan")
        return f"differs from the {earlier} listed before this one"

    def level(self, instance: Instance, centers: np.ndarray, service: Service) -> float:
        return float(as_set(centers) in self.apart)

    def say_level(self, instance: Instance, level: float) -> str:
        return "a plan that is known" if level else "a new plan"

    def is_met(self, instance: Instance, centers: np.ndarray, service: Service) -> bool:
        return not self.level(instance, centers, service)

    def excess(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray) -> float:
        return float(as_set(table.centers(plan)) in self.apart)

    def excess_with(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray, sites: np.ndarray) -> np.ndarray:
        own = as_set(table.centers(plan))
        if not any(own < known for known in self.apart):
            return np.zeros(len(sites))
        return np.array([own | as_set(site) in self.apart for site in table.sites[sites, None]], dtype=float)
