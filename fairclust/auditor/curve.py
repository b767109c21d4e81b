"""The trade-off curve: least β against α."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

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
    """What `tradeoff` gives: points of a step function that never rises. Iterating gives (alpha, beta) pairs.

    A point's β holds at its α, and down to the α of the next smaller coalition size. Past the last point least β is 1.

    Attributes:
        alphas: The α of each point.
        betas: The least β there.
        sizes: The people in a coalition there.
        complete: Whether every step is here.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> fairclust.tradeoff(street, [0, 1]).to_frame()["size"].tolist()
        [3, 4, 5, 6]
    """

    alphas: list[float]
    betas: list[float]
    sizes: list[float]
    complete: bool

    def __iter__(self) -> Iterator[TradeoffPoint]:
        return map(TradeoffPoint, self.alphas, self.betas)

    def __len__(self) -> int:
        return len(self.alphas)

    def to_frame(self) -> pd.DataFrame:
        """A row for each point, with its `alpha`, the coalition's `size` there, and the least `beta`."""
        return pd.DataFrame({"alpha": self.alphas, "size": self.sizes, "beta": self.betas})


def tradeoff(instance: Instance, centers: Any, *, points: int | None = None) -> Tradeoff:
    """Work out a plan's least β at each α, from α = 1 until it reaches 1.

    Args:
        instance: The people and the sites.
        centers: A `Plan`, or a list of positions.
        points: The most coalition sizes to use, evenly spread. By default that is every size if there are at most 256,
            and otherwise 50.

    Returns:
        The `Tradeoff`. Every point is exact.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> fairclust.tradeoff(street, [0, 1]).betas[0]
        13.5
    """
    auditor = Auditor.of(instance, centers)
    group = auditor.largest_group(1.0)
    first = instance.quota
    last = group.size
    steps = np.inf if instance.divisible and last > first else last - first + 1
    if points is None:
        points = EVERY_STEP_UP_TO if steps <= EVERY_STEP_UP_TO else USUAL_POINTS
    points = checks.whole_number(points, "points", least=2, most=100_000)
    spread = np.linspace(first, last, int(min(points, steps)))
    sizes = spread.tolist() if instance.divisible else spread.round().astype(np.int64).tolist()

    betas = auditor.worst_ratios(sizes, group)
    return Tradeoff([max(1.0, instance.alpha_of(size)) for size in sizes], betas, sizes, steps <= points)
