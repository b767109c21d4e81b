"""A proof by counting on a line: each center serves a run of neighbours, and no run can be too long.

It settles at once the instances with many equally fair plans, such as the paper's, where branching has to visit each.
"""

import numpy as np

from fairclust.base import beat
from fairclust.optimize.anywhere.chain import Chain
from fairclust.optimize.anywhere.problem import ROUNDING


def centers_of_longest_runs(chain: Chain, cutoff: float) -> list[float]:
    """Fewer cannot bring every ratio below the cutoff. These need not either, as each run is judged alone."""
    start = 0
    centers = [float(chain.along[0])]
    for end in range(2, len(chain.along) + 1):
        beat()
        if (center := _shared_center(chain, slice(start, end), cutoff)) is None:
            start = end - 1
            centers.append(float(chain.along[start]))
        else:
            centers[-1] = center
    return centers


def _shared_center(chain: Chain, run: slice, cutoff: float) -> float | None:
    """Everyone outside the run is taken to pay nothing. Between two agents, a ratio is at least on its chord."""
    along = chain.along[run]
    ratios = chain.shares[:, run] @ np.minimum(np.abs(along[:, None] - along), chain.base[run, None])
    excess = ratios * (1 - ROUNDING) - cutoff
    left, right = excess[:, :-1], excess[:, 1:]
    crossings = np.divide(left, left - right, out=np.zeros(left.shape), where=(left > 0) != (right > 0))
    earliest = crossings.max(axis=0, where=left > 0, initial=0)
    latest = crossings.min(axis=0, where=right > 0, initial=1)
    gaps = np.flatnonzero((earliest <= latest + ROUNDING) & ~((left > 0) & (right > 0)).any(axis=0))
    if not len(gaps):
        return None
    gap = gaps[len(gaps) // 2]
    return float(along[gap] + (along[gap + 1] - along[gap]) * (earliest[gap] + latest[gap]) / 2)
