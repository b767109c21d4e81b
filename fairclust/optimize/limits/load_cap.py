"""No center may be the nearest for more than so many people: the same number for all, or each site's own capacity."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np

from fairclust.base import InputError, checks, terms, words
from fairclust.model import Instance, Service
from fairclust.optimize.limits.limit import ROUNDING, Input, Limit
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE, Position

USUAL_HEADROOM = 1.3  # over an even split
CAPACITIES = "capacities"


@dataclass(frozen=True)
class LoadCap(Limit):
    max_load: Any  # a number, but for `OwnCapacities`

    input = Input(
        "max_load",
        "N",
        "no center may be the nearest for more people; or capacities, for each site's own",
        "Most served by a facility",
        "cap on load",
        note="A cap on load only decides which sites can be chosen: people still go to the nearest. A tie goes to one "
        "that is open today, and then to the first in the list of sites.",
        word=CAPACITIES,
    )
    favours_more_sites = True

    @classmethod
    def checked(cls, keywords: Mapping[str, Any]) -> Limit:
        if not isinstance(given := keywords["max_load"], str):
            return super().checked(keywords)
        if given != CAPACITIES:
            name = terms.subject("max_load")
            raise InputError(f"{name} must be a number or {CAPACITIES!r}, not {checks.shown(given)}.")
        return OwnCapacities()

    @classmethod
    def usual(cls, instance: Instance) -> float:
        return float(f"{USUAL_HEADROOM * instance.n / instance.k:.2g}")

    def say(self, instance: Instance) -> str:
        noun = instance.nouns[self.max_load != 1]
        return f"holds every site to at most {words.limit(self.max_load)} {noun}"

    def level(self, instance: Instance, centers: np.ndarray, service: Service) -> float:
        return float(service.loads.max())

    def say_level(self, instance: Instance, level: float) -> str:
        return f"{instance.say_people(level)} at the busiest site"

    def say_finding(self, instance: Instance, centers: np.ndarray, service: Service) -> str:
        most = service.loads.max()
        names = instance.site_names(centers[service.loads == most])
        if len(names) > 1:
            return f"The busiest, {words.both(names)}, are each the nearest for {instance.say_people(most)}."
        return f"The busiest, {names[0]}, is the nearest for {instance.say_people(most)}."

    def json_fields(self, service: Service) -> dict[str, Any]:
        return {"loads": service.loads.tolist()}

    def _caps(self, table: SiteTable) -> np.ndarray:
        """By the rank that `table.owners` gives."""
        return np.full(len(table.keep) + len(table.sites) + 1, self.max_load * (1 + ROUNDING))

    def excess(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray) -> float:
        loads = np.bincount(table.owners(plan, costs), table.weights)
        return float(np.maximum(loads - self._caps(table)[: len(loads)], 0).sum())

    def excess_with(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray, sites: np.ndarray) -> np.ndarray:
        surplus, drawn, room = self._drawn(table, plan, costs, sites)
        return np.maximum(surplus[:, None] - drawn, 0).sum(axis=0) + np.maximum(drawn.sum(axis=0) - room, 0)

    def remedies(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray, sites: np.ndarray) -> list[np.ndarray]:
        surplus, drawn, room = self._drawn(table, plan, costs, sites)
        if not (over := surplus > 0).any():
            return []
        # Each center that is over the cap is a shortfall, and so are all of them together.
        surplus = np.append(surplus[over], surplus[over].sum())
        relief = np.vstack([drawn[over], drawn[over].sum(axis=0)])
        return [np.minimum(relief, room) / surplus[:, None]]

    def usable(self, table: SiteTable, sites: np.ndarray) -> np.ndarray:
        """A site that is swamped with all the others open is so in every plan."""
        caps = self._caps(table)
        while len(sites):
            loads = np.bincount(table.owners(sites, table.costs(sites)), table.weights, len(caps))
            if (fits := (loads <= caps)[table.site_ranks[sites]]).all():
                break
            sites = sites[fits]
        return sites

    def fewest_centers(self, people: float) -> int:
        return math.ceil(people / (self.max_load * (1 + ROUNDING)))

    def _drawn(
        self, table: SiteTable, plan: np.ndarray, costs: np.ndarray, sites: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """How far the centers in use are over their caps, at most how many people `sites` would draw from them, of
        shape (centers, sites), and the caps of those."""
        owners = table.owners(plan, costs)
        distances = table.distances[sites]
        caps = self._caps(table)
        in_use = np.unique(owners)
        ranks = table.site_ranks[sites]
        wins_tie = (distances <= costs * (1 + TIE)) & (ranks[:, None] < owners)
        served = (in_use[:, None] == owners) * table.weights
        return served.sum(axis=1) - caps[in_use], served @ ((distances < costs) | wins_tie).T, caps[ranks]


@dataclass(frozen=True)
class OwnCapacities(LoadCap):
    """Its level is the number of people by which the most crowded site is over its capacity."""

    max_load: str = CAPACITIES
    over: float = 0.0  # the level that it allows, which only a search for the nearest plan raises

    @classmethod
    def is_offered(cls, instance: Instance) -> bool:
        return instance.capacities is not None

    def fitted(self, instance: Instance, keep: tuple[Position, ...], choices: np.ndarray) -> Self:
        if not self.is_offered(instance):
            asked = terms.setting(self.keywords)
            raise InputError(f"{asked} needs a list of sites with their capacities, and this instance has none.")
        return self

    @property
    def keywords(self) -> dict[str, Any]:
        return {"max_load": CAPACITIES}

    @property
    def allowed(self) -> float:
        return self.over

    def at(self, level: float) -> Self:
        return replace(self, over=level)

    def say(self, instance: Instance) -> str:
        return f"makes no site the nearest for more {instance.nouns[1]} than its capacity"

    def level(self, instance: Instance, centers: np.ndarray, service: Service) -> float:
        return float(_overloads(instance, centers, service).max())

    def say_level(self, instance: Instance, level: float) -> str:
        return f"{instance.say_people(level)} over capacity at the most crowded site"

    def say_finding(self, instance: Instance, centers: np.ndarray, service: Service) -> str:
        over = _overloads(instance, centers, service)
        if not over.any():
            return f"No site is the nearest for more {instance.nouns[1]} than its capacity."
        rows = np.argsort(-over, kind="stable")[: np.count_nonzero(over)]
        each = zip(instance.site_names(centers[rows]), over[rows], strict=True)
        return f"Over capacity: {words.both([f'{name} by {instance.say_people(by)}' for name, by in each])}."

    def _caps(self, table: SiteTable) -> np.ndarray:
        return (table.capacities + self.over) * (1 + ROUNDING)

    def fewest_centers(self, people: float) -> int:
        return 1


def _overloads(instance: Instance, centers: np.ndarray, service: Service) -> np.ndarray:
    capacities = instance.capacities_at(centers)
    return np.where(service.loads > capacities * (1 + ROUNDING), service.loads - capacities, 0.0)
