"""No center may be the nearest for more than so many people."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fairclust.base import words
from fairclust.model import Instance, Service
from fairclust.optimize.limits.limit import ROUNDING, Input, Limit
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE

USUAL_HEADROOM = 1.3  # over an even split


@dataclass(frozen=True)
class LoadCap(Limit):
    max_load: float

    input = Input(
        "max_load",
        "N",
        "no center may be the nearest for more people",
        "Most served by a facility",
        "cap on load",
        note="A cap on load only decides which sites can be chosen: people still go to the nearest. A tie goes to one "
        "that is open today, and then to the first in the list of sites.",
    )
    favours_more_sites = True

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

    @property
    def _cap(self) -> float:
        return self.max_load * (1 + ROUNDING)

    def excess(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray) -> float:
        return float(np.maximum(np.bincount(table.owners(plan, costs), table.weights) - self._cap, 0).sum())

    def excess_with(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray, sites: np.ndarray) -> np.ndarray:
        loads, drawn = _drawn(table, plan, costs, sites)
        left_over = np.maximum(loads[:, None] - drawn - self._cap, 0).sum(axis=0)
        return left_over + np.maximum(drawn.sum(axis=0) - self._cap, 0)

    def remedies(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray, sites: np.ndarray) -> list[np.ndarray]:
        loads, drawn = _drawn(table, plan, costs, sites)
        if not (over := loads > self._cap).any():
            return []
        # Each center that is over the cap is a shortfall, and so are all of them together.
        surplus = loads[over] - self._cap
        surplus = np.append(surplus, surplus.sum())
        relief = np.vstack([drawn[over], drawn[over].sum(axis=0)])
        return [np.minimum(relief, self._cap) / surplus[:, None]]

    def usable(self, table: SiteTable, sites: np.ndarray) -> np.ndarray:
        """A site that is swamped with all the others open is so in every plan."""
        while len(sites):
            owners = table.owners(sites, table.costs(sites))
            loads = np.bincount(owners, table.weights, len(table.keep) + len(table.sites))
            if (fits := loads[table.site_ranks[sites]] <= self._cap).all():
                break
            sites = sites[fits]
        return sites

    def fewest_centers(self, people: float) -> int:
        return math.ceil(people / self._cap)


def _drawn(table: SiteTable, plan: np.ndarray, costs: np.ndarray, sites: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The loads of the centers in use, and at most how many people `sites` would draw from them: (centers, sites)."""
    owners, distances = table.owners(plan, costs), table.distances[sites]
    wins_tie = (distances <= costs * (1 + TIE)) & (table.site_ranks[sites, None] < owners)
    served = (np.unique(owners)[:, None] == owners) * table.weights
    return served.sum(axis=1), served @ ((distances < costs) | wins_tie).T
