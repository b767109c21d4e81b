"""What a planner asks of every plan: a share of people within a standard, and a cap on each center's load."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from fairclust.base import InputError, checks, words
from fairclust.model.instance import Instance
from fairclust.model.service import Service

ROUNDING = 1e-13  # relative error in a sum of weights


@dataclass(frozen=True)
class Limits:
    """False if it asks nothing. Without a `share`, `within` is only something to measure by."""

    within: float | None = None
    share: float | None = None
    max_load: float | None = None

    @classmethod
    def checked(cls, within: Any = None, share: Any = None, max_load: Any = None) -> Limits:
        if share is not None:
            if (share := checks.number(share, "share", least=0)) > 1:
                raise InputError(f"share must be a fraction, such as 0.9 for 90%, not {share:g}.")
            if within is None:
                raise InputError("share needs `within`: the longest trip that counts as served.")
        return cls(
            None if within is None else checks.number(within, "within", least=0),
            share,
            None if max_load is None else checks.number(max_load, "max_load", least=1e-100),
        )

    def __bool__(self) -> bool:
        return self.share is not None or self.max_load is not None

    def spare(self, n: float) -> float:
        """How many of n people may be beyond the standard."""
        return 0.0 if self.share == 1 else n * (1 - (self.share or 0) + ROUNDING)

    def are_met(self, service: Service) -> bool:
        beyond = 0.0 if self.within is None else service.weights[service.beyond(self.within)].sum()
        overloaded = self.max_load is not None and service.loads.max() > self.max_load * (1 + ROUNDING)
        return bool(beyond <= self.spare(service.weights.sum())) and not overloaded

    def say(self, instance: Instance) -> str:
        """Words that follow "a plan that"."""
        parts = []
        if self.share is not None and self.within is not None:
            who = "everyone" if self.share == 1 else f"{100 * self.share:.10g}%"
            parts.append(f"brings {who} within {instance.say_distance(words.figure(self.within, 7))}")
        if self.max_load is not None:
            parts.append(f"holds every site to at most {instance.say_people(self.max_load)}")
        return " and ".join(parts)
