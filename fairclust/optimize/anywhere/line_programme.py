"""The linear programme for centers in intervals on a line, which is exact once everyone's center is settled.

HiGHS only suggests a plan and multipliers. The bound is worked out from those here, and holds for any multipliers, so
the solver's tolerances can weaken it but never make it false.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from fairclust.optimize.anywhere.chain import Chain
from fairclust.optimize.anywhere.problem import ROUNDING, chord_slopes
from fairclust.spaces import TIE

UNSETTLED = -1  # in place of the index of an agent's center; one past the last stands for the fixed centers
MAGNIFY = 1e3  # rows and objective, since HiGHS takes no tolerance below 10⁻¹⁰
SOLVER = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9, "presolve": False}


class Solved(NamedTuple):
    bound: float
    value: float  # as the solver has it
    centers: np.ndarray
    costs: np.ndarray  # what it charges each agent
    prices: np.ndarray  # what a unit of each agent's cost adds to the value


class LineProgramme:
    """Its variables run from 0 to 1: each center across its interval, each cost across its range, and then β."""

    def __init__(self, chain: Chain, lo: np.ndarray, hi: np.ndarray, served_by: np.ndarray) -> None:
        self.chain = chain
        self.lo = lo
        self.hi = hi
        from_lo, from_hi = lo[:, None] - chain.along, hi[:, None] - chain.along
        near = np.maximum(np.maximum(from_lo, -from_hi), 0)
        far = np.maximum(-from_lo, from_hi)
        is_allowed = (served_by == UNSETTLED) | (served_by == np.arange(len(lo) + 1)[:, None])
        nears = np.where(is_allowed, np.vstack([near, chain.base]), np.inf)
        fars = np.where(is_allowed, np.vstack([far, chain.base]), np.inf)
        self.least, self.most = nears.min(axis=0), fars.min(axis=0)
        self.may_serve = (nears < self.most) | (np.arange(len(nears))[:, None] == fars.argmin(axis=0))
        self._span = self.most - self.least

        side = np.where(from_lo + from_hi > 0, 1.0, -1.0)  # a distance is at least either side's offset
        is_inside = (from_lo < 0) & (from_hi > 0) & is_allowed[:-1]
        second = np.minimum(np.partition(nears, 1, axis=0)[1], self.most)
        planes = [
            (self.most, side, self._span > 0),
            (self.most, np.where(is_inside, -side, side), is_inside.any(axis=0) & (self._span > 0)),
            (second, side, (self.least < second) & (second < self.most)),
        ]
        rows = []
        limits = []
        for level, signs, is_needed in planes:
            slopes = chord_slopes(near, far, np.where(is_allowed[:-1], level, 0))
            at_lo = level * (1 - ROUNDING) - (slopes * (far - signs * from_lo)).sum(axis=0)
            agents = np.flatnonzero(is_needed)
            block = np.zeros((len(agents), len(lo) + len(level) + 1))
            block[:, : len(lo)] = (slopes * signs).T[agents] * (hi - lo) / self._span[agents, None]
            block[np.arange(len(agents)), len(lo) + agents] = -1
            rows.append(block)
            limits.append((self.least - at_lo)[agents] / self._span[agents])
        self._rows = np.vstack(rows)
        self._limits = np.concatenate(limits)

    def fairest(self, floor: float) -> Solved | None:
        """The least β, given that no plan here gets below the floor."""
        highest = self.chain.shares @ self.most
        objective = np.zeros(self._rows.shape[1])
        objective[-1] = room = highest.max(initial=floor) * (1 + TIE) - floor
        shares = self.chain.shares[highest > floor]
        return self._solve(objective, floor, shares, floor, floor, room, np.zeros(len(self.least)))

    def cheapest(self, aim: float, cap: float) -> Solved | None:
        """The least total with ratios up to `aim`. Its bound holds of ratios up to `cap`."""
        weights = self.chain.weights
        objective = np.r_[np.zeros(len(self.lo)), weights * self._span, 0]
        shares = self.chain.shares[self.chain.shares @ self.most > aim]
        return self._solve(objective, weights @ self.least, shares, aim, cap, 0, weights)

    def _solve(
        self,
        objective: np.ndarray,
        constant: float,
        shares: np.ndarray,
        aim: float,
        cap: float,
        room: float,
        prices: np.ndarray,
    ) -> Solved | None:
        free = len(self.lo)
        unit = constant or objective.sum() or 1.0
        cuts = np.hstack([np.zeros((len(shares), free)), shares * self._span, np.full((len(shares), 1), -room)])
        rows = np.vstack([self._rows, cuts])
        scales = MAGNIFY / np.r_[np.ones(len(self._rows)), np.full(len(cuts), aim)]
        limits = np.r_[self._limits, aim - shares @ self.least]
        result = linprog(
            objective * (MAGNIFY / unit), rows * scales[:, None], limits * scales, bounds=(0, 1), options=SOLVER
        )
        if result.status:
            return None
        multipliers = np.maximum(-result.ineqlin.marginals, 0) * scales * (unit / MAGNIFY)
        of_cuts = multipliers[len(self._rows) :]
        reduced = objective + multipliers @ rows
        bound = constant + np.minimum(reduced, 0).sum() - multipliers @ limits
        if len(shares):
            bound -= of_cuts.sum() * (cap * (1 + ROUNDING) - aim)
        doubt = (objective + multipliers @ np.abs(rows)) * ROUNDING
        bound -= doubt[reduced < doubt].sum() + ROUNDING * (constant + multipliers @ np.abs(limits))
        costs = self.least + self._span * result.x[free:-1]
        value = constant + objective @ result.x
        return Solved(float(bound), value, self._centers(result.x[:free]), costs, prices + of_cuts @ shares)

    def _centers(self, across: np.ndarray) -> np.ndarray:
        """One that only rounding keeps off an agent goes there."""
        along = self.chain.along
        widths = self.hi - self.lo
        centers = np.where(across < 0.5, self.lo + widths * across, self.hi - widths * (1 - across))
        nearest = along[np.abs(along - centers[:, None]).argmin(axis=1)]
        return np.where(np.abs(nearest - centers) <= widths * TIE / 100, nearest, centers)
