"""A proof by counting on a line: each center serves a run of neighbours, and no run can be too long.

It settles at once the instances with many equally fair plans, such as the paper's, where branching has to visit each.
"""

import numpy as np

from fairclust.base import beat
from fairclust.optimize.anywhere.chain import Chain
from fairclust.optimize.anywhere.problem import ROUNDING


def needs_more_centers(chain: Chain, free: int, cutoff: float) -> bool:
    """Whether so many cannot bring every ratio below the cutoff. Runs are made as long as they can be."""
    if np.isinf(cutoff):
        return False
    start, runs = 0, 1
    for end in range(2, len(chain.along) + 1):
        beat()
        if not _may_share_a_center(chain, slice(start, end), cutoff):
            start, runs = end - 1, runs + 1
    return runs > free


def _may_share_a_center(chain: Chain, run: slice, cutoff: float) -> bool:
    """Everyone outside the run is taken to pay nothing. Between two agents, a ratio is at least on its chord."""
    along = chain.along[run]
    ratios = chain.shares[:, run] @ np.minimum(np.abs(along[:, None] - along), chain.base[run, None])
    excess = ratios * (1 - ROUNDING) - cutoff
    left, right = excess[:, :-1], excess[:, 1:]
    crossings = np.divide(left, left - right, out=np.zeros(left.shape), where=(left > 0) != (right > 0))
    earliest = crossings.max(axis=0, where=left > 0, initial=0)
    latest = crossings.min(axis=0, where=right > 0, initial=1)
    return bool(((earliest <= latest + ROUNDING) & ~((left > 0) & (right > 0)).any(axis=0)).any())
