"""Proportionality ρ (Chen, Fain, Lyu and Munagala, 2019): the notion that the core refines."""

from typing import Any

import numpy as np

from fairclust.auditor.auditor import Auditor
from fairclust.auditor.goals import WorstFactor
from fairclust.auditor.sites import People
from fairclust.base import beat
from fairclust.model import Instance


def proportionality(instance: Instance, centers: Any) -> float:
    """Measure a plan's proportionality ρ, by which every member of a group has to gain, and not only their total.

    Args:
        instance: The people and the sites.
        centers: A `Plan`, or a list of positions.

    Returns:
        The largest factor by which each of some ⌈n/k⌉ people can gain at one site, and at least 1.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> round(fairclust.proportionality(street, [0, 1]), 3)
        9.0
    """
    auditor = Auditor.of(instance, centers)
    goal = WorstFactor(instance.quota)
    search = auditor.search
    search.offer(goal, auditor.fullest_site)
    if instance.anywhere and (instance.space.is_line or instance.space.ball == "rhombus"):
        # Unlike a total, the least factor is not best at a median, but anywhere between the agents.
        search.over_sites(goal)
        return goal.ratio if goal.done else _bisect_squares(search.people, goal.size, goal.ratio)
    search.everywhere(goal)
    return goal.ratio


def _bisect_squares(people: People, size: float, reached: float) -> float:
    """Agent i gains a factor ρ within cost/ρ of its position: an interval, or turned by 45°, a square."""
    paying = people.only(np.flatnonzero(people.costs))
    middles = paying.positions - people.positions[0]
    if middles.shape[1] == 2:
        middles = middles @ [[1, 1], [1, -1]]

    def gained_by_enough(factor: float) -> bool:
        radii = paying.costs[:, None] / factor
        return _overlap(middles - radii, middles + radii, paying.weights, size * (1 - people.rounding))

    low, high = reached, reached * (1 + 1e-9)
    while high < 1e150 and gained_by_enough(high):
        low, high = high, 2 * high
    while high > low * (1 + 1e-9) * (1 + 1e-12):
        middle = (low + high) / 2
        low, high = (middle, high) if gained_by_enough(middle) else (low, middle)
    return low


def _overlap(lo: np.ndarray, hi: np.ndarray, weights: np.ndarray, needed: float) -> bool:
    """Whether some point lies in boxes [lo, hi) of this much weight. Cuts space along the boxes' edges."""
    everywhere = np.full(lo.shape[1], np.inf)
    regions = [(-everywhere, everywhere, lo, np.maximum(hi, np.nextafter(lo, np.inf)), weights, needed)]
    while regions:
        beat()
        start, end, lo, hi, weights, needed = regions.pop()
        covers = ((lo <= start) & (hi >= end)).all(axis=1)
        needed -= weights[covers].sum()
        if needed <= 0:
            return True
        crosses = ((lo < end) & (hi > start)).all(axis=1) & ~covers
        lo = lo[crosses]
        hi = hi[crosses]
        weights = weights[crosses]
        if weights.sum() < needed:
            continue
        edges = np.concatenate([lo, hi])
        inside = (edges > start) & (edges < end)
        axis = int(np.argmax(inside.sum(axis=0)))
        cuts = edges[inside[:, axis], axis]
        below, above = end.copy(), start.copy()
        below[axis] = above[axis] = np.partition(cuts, len(cuts) // 2)[len(cuts) // 2]
        regions += [(start, below, lo, hi, weights, needed), (above, end, lo, hi, weights, needed)]
    return False
