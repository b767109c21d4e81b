"""A share of the people must be within a distance of their center."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from fairclust.base import InputError, checks, terms, words
from fairclust.model import Instance, Service
from fairclust.optimize.limits.limit import ROUNDING, Input, Limit
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE

USUAL_SHARE = 0.9
HARDEST_AGENTS = 100  # of those that must be reached, the ones that fewest sites reach bound a search


@dataclass(frozen=True)
class Standard(Limit):
    within: float
    share: float = 1.0

    input = Input(
        "share",
        "S",
        "or only this share of them, such as 0.9",
        "Must meet the standard, %",
        "target for the share within the standard",
        is_percent=True,
    )
    favours_more_sites = True
    allows_overflow = True

    @classmethod
    def checked(cls, keywords: Mapping[str, Any]) -> Self:
        name = terms.subject("share")
        if (share := checks.number(keywords["share"], name, least=0)) > 1:
            raise InputError(f"{name} must be a fraction, such as 0.9 for 90%, not {share:g}.")
        if keywords.get("within") is None:
            raise InputError(f"{name} needs {terms.name('within')}: the longest trip that counts as served.")
        return cls(checks.number(keywords["within"], terms.subject("within"), least=0), share)

    @classmethod
    def usual(cls, instance: Instance) -> float:
        return USUAL_SHARE

    def spare(self, people: float) -> float:
        """How many of so many people may be beyond it."""
        return 0.0 if self.share == 1 else people * (1 - self.share + ROUNDING)

    def say(self, instance: Instance) -> str:
        who = "everyone" if self.share == 1 else f"{100 * self.share:.12g}%"
        return f"brings {who} within {instance.say_distance(words.limit(self.within))}"

    def level(self, instance: Instance, centers: np.ndarray, service: Service) -> float:
        return service.share_within(self.within)

    def say_level(self, instance: Instance, level: float) -> str:
        return f"{words.share(level)} within {instance.say_distance(words.limit(self.within))}"

    def is_met(self, instance: Instance, centers: np.ndarray, service: Service) -> bool:
        return bool(service.people_beyond(self.within).sum() <= self.spare(instance.n))

    @property
    def _radius(self) -> float:
        return self.within * (1 + TIE)

    def excess(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray) -> float:
        return max(0.0, (costs > self._radius) @ table.weights - self.spare(table.people))

    def excess_with(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray, sites: np.ndarray) -> np.ndarray:
        beyond = (table.distances[sites] > self._radius) @ (table.weights * (costs > self._radius))
        return np.maximum(beyond - self.spare(table.people), 0)

    def remedies(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray, sites: np.ndarray) -> list[np.ndarray]:
        beyond = np.flatnonzero(costs > self._radius)
        weights = table.weights[beyond]
        spare = self.spare(table.people)
        if (short := weights.sum() - spare) <= 0:
            return []
        reached = table.distances[np.ix_(sites, beyond)] <= self._radius
        must = reached[:, weights > spare]
        return [(reached @ weights / short)[None], must.T[np.argsort(must.sum(axis=0))[:HARDEST_AGENTS]]]
