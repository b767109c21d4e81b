"""What algorithms take, and what they give on the way to a plan."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fairclust.base import Clock, checks
from fairclust.model import Instance


@dataclass(frozen=True)
class Options:
    """The checked keywords of `solve`."""

    lam: float
    alpha: float
    beta: float
    seed: int
    keep: np.ndarray
    clock: Clock
    objective: Callable[[Instance, Options], Found] | None = None  # for the two-stage algorithm

    def rng(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)


@dataclass(frozen=True)
class Found:
    """An algorithm's answer, with positions in the engine's form."""

    centers: np.ndarray
    optimal: bool = False
    lower_bound: float | None = None
    added: int = 0  # how many of the last centers only fill the plan up


@dataclass(frozen=True)
class Step:
    """One frame of an algorithm. The centers of the last step are its answer.

    Agents are given as indices into `instance.demand`.
    """

    text: str
    centers: np.ndarray  # all that are open after this step, in the engine's form
    focus: np.ndarray | None = None  # the agents that this step deals with
    radius: float | None = None  # of the balls around the centers
    links: np.ndarray | None = None  # pairs of agents to join by a line
    groups: np.ndarray | None = None  # a cluster number for every agent


def usual_lambdas(instance: Instance) -> tuple[float, float]:
    """The paper's two choices of λ: ⌈n/k⌉, which is the default, and ⌈n/(k+1)⌉."""
    n, parts = instance.n, instance.k + 1
    return instance.quota, n / parts if instance.divisible else -(-n // parts)


def checked_lambda(instance: Instance, lam: float | None) -> float:
    if lam is None:
        return instance.quota
    if instance.divisible:
        return checks.number(lam, "lambda (λ)", least=1e-100)
    return checks.whole_number(lam, "lambda (λ)", least=1)
