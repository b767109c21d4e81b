"""How one plan serves people, and who gains and loses against another."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from fairclust.auditor import Auditor, Report
from fairclust.model import Instance, Service, encode_plan, service_of
from fairclust.optimize.limits import Limit
from fairclust.spaces import TIE, Position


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

    @cached_property
    def positions(self) -> np.ndarray:
        return encode_plan(self.instance, self.centers)

    @cached_property
    def service(self) -> Service:
        return service_of(self.instance, self.positions)

    @property
    def own_share(self) -> float:
        """The people who have a claim to one of its own facilities."""
        share = self.instance.n / len(self.centers)
        return share if self.instance.divisible else math.ceil(share)

    def meets(self, limits: Sequence[Limit]) -> bool:
        return all(limit.is_met(self.instance, self.positions, self.service) for limit in limits)

    def group_means(self, heading: str) -> pd.Series:
        """The average trip of each group, by its name as text."""
        return self.service.by_group(heading)["mean"].rename(str)

    @cached_property
    def report(self) -> Report:
        return Auditor.of(self.instance, self.centers).report(self.instance.alpha_of(self.size), self.beta)

    @cached_property
    def worst_served(self) -> np.ndarray:
        """The rows of agents that have people, from the longest trip down."""
        order = np.argsort(-self.service.distances, kind="stable")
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
