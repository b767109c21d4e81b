"""The plans met so far that no other beats on both total distance and least β."""

import math
from typing import NamedTuple

import numpy as np

from fairclust.auditor import Auditor
from fairclust.model import Instance
from fairclust.spaces import TIE


class Audited(NamedTuple):
    centers: np.ndarray
    total: float
    beta: float
    site: np.ndarray | None  # of the worst coalition


def standing(total: float, beta: float, target: float) -> tuple[float, float]:
    """A sort key for plans: first how far least β is above `target`, then total distance."""
    return max(beta, target * (1 + TIE)), total


class Archive:
    """Every plan here had an exact audit. `plans` run from the cheapest to the fairest."""

    def __init__(self, instance: Instance, alpha: float) -> None:
        self.instance = instance
        self.size = instance.coalition_size(alpha)
        self.plans: list[Audited] = []

    def add(self, centers: np.ndarray) -> Audited:
        auditor = Auditor(self.instance, centers)
        worst = auditor.worst_ratio(self.size)
        people = auditor.search.people
        return self.admit(Audited(centers, float(people.costs @ people.weights), worst.ratio, worst.site))

    def admit(self, new: Audited) -> Audited:
        if not self.beats(new.total, new.beta):
            others = [plan for plan in self.plans if not _as_good(new, plan.total, plan.beta)]
            self.plans = sorted([*others, new], key=lambda plan: plan.total)
        return new

    def beats(self, total: float, beta: float) -> bool:
        return any(_as_good(plan, total, beta) for plan in self.plans)

    def best(self, target: float) -> Audited:
        """The cheapest plan with least β at most `target`, or failing that the fairest."""
        return min(self.plans, key=lambda plan: standing(plan.total, plan.beta, target))

    def total_within(self, target: float) -> float:
        best = self.best(target)
        return best.total if best.beta <= target * (1 + TIE) else math.inf


def _as_good(plan: Audited, total: float, beta: float) -> bool:
    return plan.total <= total * (1 + TIE) and plan.beta <= beta * (1 + TIE)
