"""The trade-off curve: least β against α."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fairclust.auditor.auditor import Auditor
from fairclust.base import checks
from fairclust.model import Instance

EVERY_STEP_UP_TO = 256
USUAL_POINTS = 50  # enough for a chart


class TradeoffPoint(NamedTuple):
    alpha: float
    beta: float


@dataclass(frozen=True)
class Tradeoff:
    """Exact points of a non-increasing step function. Iterating gives (alpha, beta) pairs.

    A point's beta holds for the coalition size at its alpha, and so for every α down to the step
    before. Past the last point least β is 1.
    """

    alphas: list[float]
    betas: list[float]
    sizes: list[float]
    complete: bool  # every step is here

    def __iter__(self) -> Iterator[TradeoffPoint]:
        return map(TradeoffPoint, self.alphas, self.betas)

    def __len__(self) -> int:
        return len(self.alphas)


def tradeoff(instance: Instance, centers: Any, *, points: int | None = None) -> Tradeoff:
    """Least β from α = 1 until it reaches 1, at no more than `points` evenly spread coalition sizes.

    By default that is every step if there are at most 256, and otherwise 50.
    """
    auditor = Auditor.of(instance, centers)
    group = auditor.largest_group(1.0)
    first, last = instance.quota, group.size
    steps = np.inf if instance.divisible and last > first else last - first + 1
    if points is None:
        points = EVERY_STEP_UP_TO if steps <= EVERY_STEP_UP_TO else USUAL_POINTS
    points = checks.whole_number(points, "points", least=2, most=100_000)
    spread = np.linspace(first, last, int(min(points, steps)))
    sizes = spread.tolist() if instance.divisible else spread.round().astype(np.int64).tolist()

    betas = auditor.worst_ratios(sizes, group)
    return Tradeoff([max(1.0, instance.alpha_of(size)) for size in sizes], betas, sizes, steps <= points)
