"""What algorithms take, and what they give on the way to a plan."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from fairclust.base import Clock, InputError, Progress, checks
from fairclust.model import Instance, Limits
from fairclust.spaces import distinct, without

TIME_LIMIT = 10.0  # seconds


@dataclass(frozen=True)
class Options:
    """The checked keywords of `solve`."""

    lam: float
    alpha: float
    beta: float
    seed: int
    keep: np.ndarray
    clock: Clock
    limits: Limits = Limits()
    among: np.ndarray | None = None  # the only places for new centers, if those are not all the sites
    objective: Callable[[Instance, Options], Found] | None = None  # for the two-stage algorithm

    @classmethod
    def checked(
        cls,
        instance: Instance,
        lam: float | None = None,
        alpha: float = 1,
        beta: float = 1,
        seed: int | None = 0,
        keep: Any = None,
        time_limit: float | None = None,
        progress: Progress | None = None,
        limits: Limits = Limits(),
        among: Any = None,
    ) -> Options:
        kept = distinct(instance.keep if keep is None else instance.space.encode(keep, "keep"))
        if len(kept) > instance.k:
            raise InputError(
                f"{len(kept)} centers are to be kept, but k is {instance.k}. "
                f"Raise k to {len(kept)}, or keep {len(kept) - instance.k} fewer."
            )
        if among is not None:
            among = without(distinct(instance.space.encode(among, "among")), instance.ruled_out)
            if (count := len(kept) + len(without(among, kept))) < instance.k:
                raise InputError(f"k is {instance.k}, but there are only {count} places to choose among.")
        seconds = checks.number(TIME_LIMIT if time_limit is None else time_limit, "time_limit", least=0.001, most=1e6)
        seed = checks.whole_number(seed or 0, "seed", most=2**32 - 1)
        return cls(
            checked_lambda(instance, lam),
            *checks.core(alpha, beta),
            seed,
            kept,
            Clock(seconds, progress),
            limits,
            among,
        )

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
    line: int = 0  # of the algorithm's pseudocode; -1 for what is done around every algorithm


def last_of(steps: Callable[[Instance, Options], Iterator[Step]]) -> Callable[[Instance, Options], Found]:
    return lambda instance, options: Found(deque(steps(instance, options), maxlen=1)[0].centers)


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
