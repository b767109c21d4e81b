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
from fairclust.model import Instance, Parts, Service, encode_plan, people_without_room, service_of
from fairclust.model.populations import POPULATION
from fairclust.model.splitting import area_names, count_areas, row_name
from fairclust.optimize.limits import Limit, cost_of
from fairclust.spaces import TIE, Position

NAMED_AREAS = 3
ROWS_FOR_NAMED_AREAS = 1000  # an area may have a row for each mix of groups


class Shift(NamedTuple):
    """People whose trips get shorter, or longer, from one plan to another."""

    people: float
    mean_change: float
    rows: np.ndarray  # of agents, the largest change first
    counts: np.ndarray  # the people in each of those rows whose trip changes
    largest_change: float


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
        """Of the sites that it opens, or NaN. Where today's facilities are not given, the kept ones stand for them."""
        instance = self.instance
        return cost_of(instance, self.positions, instance.space.decode(instance.today) or None)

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

    @cached_property
    def worst_areas(self) -> dict[int, str]:
        """The first few of those rows with their names. Groups that share an area and a trip count as one."""
        rows = self.worst_served[:ROWS_FOR_NAMED_AREAS]
        areas = dict[tuple[str, float], int]()
        for row, name in zip(rows.tolist(), trip_makers(self.instance, rows), strict=True):
            areas.setdefault((name, self.longest_trips[row]), row)
        return {row: name for (name, _), row in list(areas.items())[: NAMED_AREAS + 1]}

    def winners_and_losers(self, before: Outcome) -> tuple[Shift, Shift]:
        rows, people, old, new = _matched(before.service.parts, self.service.parts)

        def shift(longer: np.ndarray, shorter: np.ndarray) -> Shift:
            changed = np.flatnonzero(longer > shorter * (1 + TIE))
            changed = changed[np.argsort((shorter - longer)[changed], kind="stable")]
            changes = (longer - shorter)[changed]
            total = float(people[changed].sum())
            in_order = pd.unique(rows[changed])
            counts = np.bincount(rows[changed], people[changed])[in_order]
            mean = float(changes @ people[changed]) / (total or 1)
            return Shift(total, mean, in_order, counts, float(changes.max(initial=0)))

        return shift(old, new), shift(new, old)


def _matched(before: Parts, after: Parts) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """The row, the people, and the old and the new trip of each part that a row falls into under the two plans.

    Where a row splits under both, those with the shortest trips under one have the shortest under the other.
    """
    split = np.union1d(*(parts.rows[1:][np.diff(parts.rows) == 0] for parts in (before, after)))
    old, new = (~np.isin(parts.rows, split) for parts in (before, after))
    pieces = [(before.rows[old], before.people[old], before.distances[old], after.distances[new])]
    for row in split:
        (old_ends, old_trips), (new_ends, new_trips) = (_by_trip(parts, row) for parts in (before, after))
        ends = np.union1d(old_ends[:-1], new_ends)
        people = np.diff(ends, prepend=0)
        middles = ends - people / 2
        trips = old_trips[np.searchsorted(old_ends[:-1], middles)], new_trips[np.searchsorted(new_ends[:-1], middles)]
        pieces.append((np.full(len(ends), row), people, *trips))
    rows, people, old_trips, new_trips = map(np.concatenate, zip(*pieces, strict=True))
    return rows, people, old_trips, new_trips


def _by_trip(parts: Parts, row: int) -> tuple[np.ndarray, np.ndarray]:
    """A row's parts from the shortest trip on: the people so far, and the trip."""
    own = np.flatnonzero(parts.rows == row)
    own = own[np.argsort(parts.distances[own], kind="stable")]
    return parts.people[own].cumsum(), parts.distances[own]


def trip_makers(instance: Instance, rows: np.ndarray) -> list[str]:
    """The name of each row's area, with its population if there are several. Other groups make the same trips."""
    names = area_names(instance, rows)
    if not (populations := instance.groups.get(POPULATION)):
        return names
    return [row_name(name, str(populations[row])) for name, row in zip(names, rows, strict=True)]


def say_areas(instance: Instance, rows: np.ndarray) -> str:
    """By their names if they are few, and otherwise their number."""
    if len(rows) <= NAMED_AREAS:
        return words.both(list(dict.fromkeys(instance.agent_names(rows))))
    return words.count(count_areas(instance, rows), "area")
