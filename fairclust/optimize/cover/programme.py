"""A covering problem as an integer programme, and how much of the solver's answer can be believed.

The solver takes numbers within about 10⁻⁶ as equal. So the objective is scaled until that is far below a margin, the
solver also searches that margin beyond the goal, and the margin comes off its bound. Its plan is only a suggestion.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.lib import NumpyVersion
from scipy.optimize import Bounds, LinearConstraint
from scipy.sparse import block_array, csr_array, eye_array

from fairclust.optimize.cover.reach import Reach

SCALE = 1e6  # what the goal is scaled to, unless it is a smaller number of whole units
MARGIN, LEAST_MARGIN = 1e-7, 1e-3  # as a share of the scaled goal, and outright
FINE_UNIT = 10 * MARGIN  # as a share of a value; a finer unit of weight may be lost in the margin
# An older HiGHS that is told of a cutoff often ends with no plan, and SciPy then withholds its bound.
TAKES_CUTOFF = NumpyVersion(scipy.__version__) >= "1.17.0"
OPTIMAL, OUT_OF_TIME, INFEASIBLE = 0, 1, 2  # statuses of `milp`


class Outcome(NamedTuple):
    plan: np.ndarray | None  # of the whole
    bound: float  # on the plans that meet the goal; above it if there are none
    is_finished: bool


@dataclass(frozen=True)
class Programme:
    """The fewest people whom `count` sites miss, or without a `count`, the fewest sites that reach everyone."""

    reach: Reach
    count: int | None
    goal: float  # a higher value is of no use
    # Sets of groups that are too many to miss. They rule out plans that the solver cannot tell from the goal.
    too_many: Sequence[np.ndarray] = ()

    @property
    def _unit(self) -> float:
        """What the solver sees as 1. It rounds its own bounds up where all costs are whole."""
        unit = 1.0 if self.count is None else self.reach.unit
        return unit if self.goal <= unit * SCALE else self.goal / SCALE

    @property
    def _margin(self) -> float:
        return max(MARGIN * self.goal, LEAST_MARGIN * self._unit)

    @property
    def _cutoff(self) -> float:
        return self.goal + 2 * self._margin

    def arguments(self, seconds: float) -> dict[str, Any]:
        """For `milp`. The variables say whether each site opens, and with a `count`, whether each group is missed."""
        reach, (sites, groups) = self.reach, self.reach.reaches.shape
        costs, highest = np.ones(sites), np.ones(sites)
        constraints = LinearConstraint(reach.by_group, 1)
        if self.count is not None:
            may_miss = reach.weights <= self.goal
            costs = np.r_[np.zeros(sites), reach.weights * may_miss / self._unit]
            highest = np.r_[highest, may_miss]
            helpers = [reach.reaches[:, missed].any(axis=1) for missed in self.too_many]
            on_sites = csr_array(np.vstack([np.ones(sites), *helpers]))
            constraints = LinearConstraint(
                block_array([[reach.by_group, eye_array(groups)], [on_sites, None]]),
                np.r_[np.ones(groups), 0, np.ones(len(helpers))],
                np.r_[np.full(groups, np.inf), self.count, np.full(len(helpers), np.inf)],
            )
        options = {"time_limit": seconds, "mip_rel_gap": 0}
        if TAKES_CUTOFF:
            options["objective_bound"] = self._cutoff / self._unit
        return {
            "c": costs,
            "integrality": np.arange(len(costs)) < sites,
            "bounds": Bounds(0, highest),
            "constraints": constraints,
            "options": options,
        }

    def outcome(self, result: dict[str, Any]) -> Outcome:
        if result["status"] == INFEASIBLE and "infeasible" in result["message"]:  # a faulty model has that status too
            return Outcome(None, np.inf, True)
        if result["status"] not in (OPTIMAL, OUT_OF_TIME) or result["x"] is None:
            return Outcome(None, 0.0, False)
        plan = self.reach.sites[result["x"][: len(self.reach.sites)] > 0.5]
        # What the solver says of values beyond its cutoff is not true.
        bound = min((result["mip_dual_bound"] or 0.0) * self._unit, self._cutoff) - self._margin
        return Outcome(plan, bound if bound > 0 else 0.0, result["status"] == OPTIMAL)
