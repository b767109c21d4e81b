"""Named plans with their assumptions, and how they compare."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fairclust.auditor import Auditor, Report
from fairclust.base import InputError, checks
from fairclust.model import Instance, Service, serve
from fairclust.spaces import TIE, Position

MAX_SCENARIOS = 12


@dataclass(frozen=True, eq=False)
class Scenario:
    name: str
    k: int
    centers: list[Position]
    keep: list[Position]
    ruled_out: list[Position]
    weights: np.ndarray

    @classmethod
    def of(cls, name: str, instance: Instance, centers: list[Position]) -> Scenario:
        decode = instance.space.decode
        return cls(name, instance.k, centers, decode(instance.keep), decode(instance.ruled_out), instance.weights)

    @classmethod
    def from_dict(cls, data: Any, instance: Instance, what: str) -> Scenario:
        """Weights that are left out are the instance's. Positions are checked when the scenario is used."""
        data = checks.mapping(data, what)
        weights = checks.numbers(data.get("weights", instance.weights), f"{what}.weights", least=0)
        if len(weights) != len(instance.weights):
            raise InputError(f"{what}.weights has {len(weights)} entries for {len(instance.weights)} agents.")
        centers, keep, ruled_out = (
            list(checks.sequence(data.get(key, []), f"{what}.{key}")) for key in ("centers", "keep", "ruled_out")
        )
        k = checks.whole_number(data.get("k", instance.k), f"{what}.k", least=1)
        return cls(checks.text(data.get("name"), f"{what}.name"), k, centers, keep, ruled_out, weights)

    def to_dict(self, instance: Instance) -> dict[str, Any]:
        data = {key: value for key, value in vars(self).items() if key != "weights"}
        return data if np.array_equal(self.weights, instance.weights) else data | {"weights": self.weights.tolist()}

    def applied_to(self, instance: Instance) -> Instance:
        return instance.replace(k=self.k, keep=self.keep, ruled_out=self.ruled_out, weights=self.weights)


class Shift(NamedTuple):
    """People whose trips get shorter, or longer, from one scenario to another."""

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
    def service(self) -> Service:
        return serve(self.instance, self.centers)

    @cached_property
    def report(self) -> Report:
        return Auditor.of(self.instance, self.centers).report(self.instance.alpha_of(self.size), self.beta)

    @cached_property
    def worst_served(self) -> np.ndarray:
        """The rows of agents that have people, from the longest trip down."""
        order = np.argsort(-self.service.distances, kind="stable")
        return order[self.service.weights[order] > 0]

    def winners_and_losers(self, before: Outcome) -> tuple[Shift, Shift]:
        """People are counted as in this scenario."""
        old, new, weights = before.service.distances, self.service.distances, self.service.weights

        def shift(longer: np.ndarray, shorter: np.ndarray) -> Shift:
            rows = np.flatnonzero((longer > shorter * (1 + TIE)) & (weights > 0))
            changes, people = (longer - shorter)[rows], float(weights[rows].sum())
            return Shift(
                people, float(changes @ weights[rows]) / (people or 1), rows[np.argsort(-changes, kind="stable")]
            )

        return shift(old, new), shift(new, old)
