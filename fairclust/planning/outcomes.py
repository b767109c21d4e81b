"""How one plan serves people, and who gains and loses against another."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from fairclust.auditor import Auditor, Coalition, Report
from fairclust.base import words
from fairclust.model import Instance, Service, encode_plan, people_without_room, service_of
from fairclust.model.splitting import area_names
from fairclust.optimize.limits import Limit, cost_of
from fairclust.spaces import TIE, Position

NAMED_AREAS = 3


class Shift(NamedTuple):
    """People whose trips get shorter, or longer, from one plan to another."""

    people: float
    mean_change: float
    rows: np.ndarray  # of agents, the largest change first


@dataclass(frozen=True, eq=False)
class Outcome:
    """How a plan serves people, and how fair it is to groups of `size`. Each is worked out when it is first needed."""

    name: str
    instance: Instance
    centers: list[Position]
    size: float
    beta: float = 1.0
    overflow: bool = False

    @cached_property
    def positions(self) -> np.ndarray:
        return encode_plan(self.instance, self.centers)

    @cached_property
    def service(self) -> Service:
        return service_of(self.instance, self.positions, overflow=self.sends_on)

    @cached_property
    def without_room(self) -> float:
        """With overflow, the people for whom its facilities have no place."""
        return people_without_room(self.instance, self.positions) if self.overflow else 0

    @property
    def sends_on(self) -> bool:
        """Where there is no room for all, nothing says who is left out, so everyone is counted at the nearest."""
        return self.overflow and not self.without_room

    @property
    def cost(self) -> float:
        """Of its facilities that are not kept. NaN if that is not known."""
        return cost_of(self.instance, self.positions)

    @property
    def own_share(self) -> float:
        """The people who have a claim to one of its own facilities."""
        share = self.instance.n / len(self.centers)
        return share if self.instance.divisible else math.ceil(share)

    def meets(self, limits: Sequence[Limit]) -> bool:
        return not self.without_room and all(
            limit.is_met(self.instance, self.positions, self.service) for limit in limits
        )

    def group_means(self, heading: str) -> pd.Series:
        """The average trip of each group, by its name as text."""
        return self.service.by_group(heading)["mean"].rename(str)

    @cached_property
    def report(self) -> Report:
        auditor = Auditor.of(self.instance, self.centers, overflow=self.sends_on)
        return auditor.report(self.instance.alpha_of(self.size), self.beta)

    @property
    def unfairness(self) -> float | None:
        """None where a lack of room leaves it untested."""
        return None if self.without_room or self.report.lacks_room else self.report.least_beta

    @property
    def case(self) -> Coalition | None:
        """The group with the strongest case against it."""
        return None if self.without_room else self.report.coalition

    @property
    def has_split_areas(self) -> bool:
        return self.sends_on and len(self.service.parts.rows) > int(np.count_nonzero(self.service.weights))

    @cached_property
    def longest_trips(self) -> np.ndarray:
        """Of each row of agents. It differs from the row's average where the row splits."""
        longest = self.service.distances.copy()
        if self.sends_on:
            np.maximum.at(longest, self.service.parts.rows, self.service.parts.distances)
        return longest

    @cached_property
    def worst_served(self) -> np.ndarray:
        """The rows of agents that have people, from the longest trip down."""
        order = np.argsort(-self.longest_trips, kind="stable")
        return order[self.service.weights[order] > 0]

    def winners_and_losers(self, before: Outcome) -> tuple[Shift, Shift]:
        old, new, weights = before.service.distances, self.service.distances, self.service.weights

        def shift(longer: np.ndarray, shorter: np.ndarray) -> Shift:
            rows = np.flatnonzero((longer > shorter * (1 + TIE)) & (weights > 0))
            changes, people = (longer - shorter)[rows], float(weights[rows].sum())
            return Shift(
                people, float(changes @ weights[rows]) / (people or 1), rows[np.argsort(-changes, kind="stable")]
            )

        return shift(old, new), shift(new, old)


def say_areas(instance: Instance, rows: np.ndarray) -> str:
    """By their names if they are few, and otherwise their number."""
    if len(rows) <= NAMED_AREAS:
        return words.both(list(dict.fromkeys(instance.agent_names(rows))))
    return words.count(count_areas(instance, rows), "area")


def count_areas(instance: Instance, rows: np.ndarray) -> int:
    """An area may have a row for each group in it. Such rows share a name, and a position if they have one."""
    if not instance.groups:
        return len(rows)
    if not instance.space.axes:
        return len(set(area_names(instance, rows)))
    names = [instance.labels[row] for row in rows] if instance.labels else [""] * len(rows)
    return len(set(zip(names, map(bytes, instance.agents[rows]), strict=True)))
