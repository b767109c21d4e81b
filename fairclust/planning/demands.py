"""Named scenarios of demand. The instance holds the one that is in force, and all options are judged on that one."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import count
from typing import Any

import numpy as np

from fairclust.base import InputError, checks, words
from fairclust.model import Instance
from fairclust.model.splitting import TODAYS
from fairclust.planning.outcomes import say_areas

GROWTH = "Growth"
MAX_DEMANDS = 13  # enough for an old file in which each option had its own


@dataclass(frozen=True, eq=False)
class Demands:
    in_force: str = TODAYS
    others: dict[str, np.ndarray] = field(default_factory=dict)  # the weights of each

    @classmethod
    def from_fields(cls, given: Any, options: Sequence[Any], instance: Instance) -> Demands:
        """Before version 3 an option could have weights of its own, which now become a scenario."""
        if given is not None:
            given = checks.mapping(given, "planning_demands")
            others = checks.mapping(given.get("others", {}), "planning_demands.others")
            if len(others) >= MAX_DEMANDS:
                raise InputError(f"There are {len(others) + 1} scenarios of demand; the limit is {MAX_DEMANDS}.")
            return cls(
                checks.text(given.get("in_force"), "planning_demands.in_force"),
                {name: _weights(some, f"planning_demands.others[{name!r}]", instance) for name, some in others.items()},
            )
        found: dict[str, np.ndarray] = {}
        for index, option in enumerate(options):
            weights = _weights(option.get("weights", instance.weights), f"scenarios[{index}].weights", instance)
            if not any(np.array_equal(weights, known) for known in (instance.weights, *found.values())):
                found[f"As when “{option['name']}” was kept"] = weights
        # Such a file does not tell which of its demands is today's.
        return cls("As saved", found) if found else cls()

    def to_dict(self) -> dict[str, Any] | None:
        if self.in_force == TODAYS and not self.others:
            return None
        return {"in_force": self.in_force, "others": {name: weights.tolist() for name, weights in self.others.items()}}

    @property
    def names(self) -> list[str]:
        return sorted([self.in_force, *self.others], key=lambda name: (name != TODAYS, name))

    @property
    def is_todays(self) -> bool:
        return self.in_force == TODAYS

    def switched(self, name: str, weights: np.ndarray) -> Demands:
        """With another in force, or a new one. `weights` are those of the one that was."""
        others = {other: some for other, some in (self.others | {self.in_force: weights}).items() if other != name}
        if len(others) >= MAX_DEMANDS:
            raise InputError(f"{MAX_DEMANDS} scenarios of demand are the limit. Remove one first.")
        return Demands(name, others)

    def name_for_growth(self) -> str:
        """Growth goes into the scenario in force, and never into today's demand."""
        if not self.is_todays:
            return self.in_force
        names = (GROWTH if number == 1 else f"{GROWTH} {number}" for number in count(1))
        return next(name for name in names if name not in self.others)

    def say(self, instance: Instance, name: str) -> str:
        """One of them, with how it differs from today's."""
        every = self.others | {self.in_force: instance.weights}
        weights = every[name]
        called = "today's" if name == TODAYS else f"“{name}”"
        said = f"{called}, with {instance.say_people(weights.sum())}"
        if name == TODAYS or TODAYS not in every:
            return said
        change = weights - every[TODAYS]
        parts = []
        for how, amounts in (("more", change), ("fewer", -change)):
            if len(rows := np.flatnonzero(amounts > 0)):
                parts.append(f"{words.figure(amounts[rows].sum())} {how} than today in {say_areas(instance, rows)}")
        return f"{said} ({', and '.join(parts) or 'as today'})"


def _weights(given: Any, what: str, instance: Instance) -> np.ndarray:
    weights = checks.numbers(given, what, least=0)
    if len(weights) != len(instance.weights):
        raise InputError(f"{what} has {len(weights)} entries for {len(instance.weights)} agents.")
    return weights
