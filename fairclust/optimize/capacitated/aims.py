"""Each measure under overflow. A threshold on any but the total is just a narrower problem."""

import math
from dataclasses import replace

import numpy as np

from fairclust.optimize.capacitated.problem import SUM_ROUNDING, Problem, Reach, Sites
from fairclust.optimize.measures import Beyond, Cost, Count, Measure, Total, Worst
from fairclust.spaces import TIE

EXACT_SUMS = 2**53  # floats hold every whole number below it


def as_good_as(problem: Problem, measure: Measure, value: float) -> Problem:
    """Its plans whose measure is at most this."""
    match measure:
        case Count():
            return replace(problem, most=min(problem.most, math.floor(value)))
        case Cost():
            return replace(problem, money=min(problem.money, value))
        case Worst():
            return replace(problem, reaches=(*problem.reaches, Reach(value, 0)))
        case Beyond(within):
            return replace(problem, reaches=(*problem.reaches, Reach(within * (1 + TIE), value)))
    return problem


def just_below(sites: Sites, measure: Measure, value: float) -> float:
    """The highest value that is better than this one, and no tie with it."""
    return min(value * (1 - TIE), value - _step(sites, measure) * (1 - SUM_ROUNDING) + SUM_ROUNDING * value)


def _step(sites: Sites, measure: Measure) -> float:
    """By which any two values differ, if that is known."""
    is_whole = not sites.instance.divisible
    match measure:
        case Count():
            return 1
        case Cost() if not (sites.costs % 1).any() and sites.costs.sum() < EXACT_SUMS:
            return float(np.gcd.reduce(sites.costs.astype(np.int64)))
        case Beyond() if is_whole:
            return 1
        case Total() if is_whole and not (sites.distances % 1).any():
            return 1
    return 0


def plain_bound(sites: Sites, measure: Measure) -> float:
    """One that needs no search."""
    match measure:
        case Count():
            return sites.fewest or 1
        case Cost():
            return _least_for_room(sites)
        case Worst():
            return float(sites.distances.min(axis=0).max())
        case Beyond(within):
            return float(sites.weights[sites.distances.min(axis=0) > within * (1 + TIE)].sum())
    return float(sites.weights @ sites.distances.min(axis=0))


def by_value_for_money(sites: Sites) -> np.ndarray:
    """The choices that have room, from the cheapest place up."""
    roomy = sites.choices[sites.room[sites.choices] > 0]
    return roomy[np.argsort(sites.costs[roomy] / sites.room[roomy], kind="stable")]


def _least_for_room(sites: Sites) -> float:
    """What room for everyone would cost if a part of a site could be bought."""
    order = by_value_for_money(sites)
    needed = sites.instance.n * (1 - SUM_ROUNDING) - sites.room[sites.kept].sum()
    return float(np.interp(needed, np.append(0, sites.room[order].cumsum()), np.append(0, sites.costs[order].cumsum())))
