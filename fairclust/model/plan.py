"""What algorithms take and what they give."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from fairclust.base.clock import Clock
from fairclust.model.instance import Instance
from fairclust.spaces import Position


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


@dataclass(frozen=True)
class Plan:
    centers: list[Position]
    algorithm: str
    optimal: bool = False  # proved: no plan does better on the algorithm's objective
    lower_bound: float | None = None  # no plan gets the objective below this
    timed_out: bool = False  # the time limit cut the search short, so a seed need not repeat it
    added: list[Position] = field(default_factory=list)  # the centers that `fill` added
    kept: list[Position] = field(default_factory=list)
    lam: float | None = None
