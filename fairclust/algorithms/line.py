"""ALG_l(λ), Algorithm 1: a center on every λ-th agent from the left."""

from collections.abc import Iterator

import numpy as np

from fairclust.algorithms.options import Options, Step
from fairclust.base import words
from fairclust.model import Instance
from fairclust.spaces import distinct

PSEUDOCODE = (
    "Line the people up from left to right.",
    "For i = 1 to k, count on to person i × λ (or to the last):",
    "    open a center there.",
)


def obstacle(instance: Instance) -> str | None:
    return None if instance.space.is_line else "The line algorithm needs agents on a line."


def steps(instance: Instance, options: Options) -> Iterator[Step]:
    positions, weights, _ = instance.demand
    order = np.argsort(positions[:, 0])
    passed = np.cumsum(weights[order])
    # The paper reads past the last agent when λ(k−1) > n; those centers fall on the last agent.
    ranks = np.minimum(options.lam * np.arange(1.0, instance.k + 1), instance.n)
    ranks = ranks[: np.count_nonzero(ranks < instance.n) + 1]
    stops = np.searchsorted(passed[:-1], ranks * (1 - instance.rounding))
    centers = instance.snap(positions[order[stops]])
    names = instance.site_names(centers)

    yield Step(f"Count people from the left, and stop at every multiple of λ = {options.lam:,.10g}.", centers[:0])
    start = 0
    for index, (rank, stop) in enumerate(zip(ranks, stops, strict=True)):
        text = f"The count reaches {words.figure(rank, 7)}"
        text += ", the last person" if rank == instance.n else ""
        if index and (centers[index] == centers[index - 1]).all():
            text += f", still at {names[index]}, which has a center already."
        elif (centers[index] == positions[order[stop]]).all():
            text += f" at {names[index]}: open a center there."
        else:
            text += f": open a center at the nearest site, {names[index]}."
        yield Step(text, distinct(centers[: index + 1]), focus=order[min(start, stop) : stop + 1], line=2)
        start = stop + 1
