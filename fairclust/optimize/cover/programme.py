"""A covering problem as an integer programme, and how much of the solver's answer can be believed.

The solver takes numbers within about 10⁻⁶ as equal. So people are scaled until that is far below a margin, the solver
also searches that margin beyond what is asked, and the margin comes off its bound. Its plan is only a suggestion.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy
from numpy.lib import NumpyVersion
from scipy.optimize import Bounds, LinearConstraint
from scipy.sparse import csr_array, eye_array, hstack

from fairclust.optimize.cover.reach import Reach

SCALE = 1e6  # what the people who may be missed are scaled to, unless they are a smaller number of whole units
MARGIN = 1e-7  # as a share of a scaled figure
LEAST_MARGIN = 1e-3
FINE_UNIT = 10 * MARGIN  # as a share of a value; a finer unit of weight may be lost in the margin
# Statuses of `milp`
OPTIMAL = 0
OUT_OF_TIME = 1
INFEASIBLE = 2

# `milp` hands options that it does not know on to HiGHS. An older one that is told of a cutoff often ends with no
# plan, and SciPy then withholds its bound.
TAKES_CUTOFF = NumpyVersion(scipy.__version__) >= "1.17.0"
# These take most of the solver's time, and unless a plan has many centers, our walks find better ones.
HEURISTICS_OFF = {f"mip_heuristic_run_{name}": False for name in ("rins", "rens", "root_reduced_cost")}
MANY_CENTERS = 80


class Outcome(NamedTuple):
    plan: np.ndarray | None  # of the whole
    bound: float  # on the plans that meet the goal; above it if there are none
    is_finished: bool


@dataclass(frozen=True)
class Programme:
    """Among plans of at most `count` sites that miss at most `spare` people, the lowest of one of the two."""

    reach: Reach
    count: int
    spare: float
    is_about_sites: bool
    # Sets of groups that are too many to miss. They rule out plans that miss the goal by less than the margin.
    too_many: Sequence[np.ndarray] = ()

    @property
    def goal(self) -> float:
        return self.count if self.is_about_sites else self.spare

    @property
    def _people(self) -> float:
        """So many are 1 to the solver. It rounds its own bounds up where all costs are whole."""
        return (self.reach.unit or 1.0) if self.spare <= self.reach.unit * SCALE else self.spare / SCALE

    @property
    def _unit(self) -> float:
        """Of the solver's objective."""
        return 1.0 if self.is_about_sites else self._people

    def arguments(self, seconds: float) -> dict[str, Any]:
        """For `milp`. The variables say whether each site opens, and whether each group is missed that may be."""
        reach = self.reach
        sites, groups = self.reach.reaches.shape
        may_miss = np.flatnonzero(reach.weights <= self.spare)
        opened = np.r_[np.ones(sites), np.zeros(len(may_miss))]
        missed = np.r_[np.zeros(sites), reach.weights[may_miss] / self._people]
        rows = [LinearConstraint(hstack([reach.by_group, eye_array(groups, format="csc")[:, may_miss]]), lb=1)]
        if not self.is_about_sites:
            rows.append(LinearConstraint(opened, ub=self.count))
        elif len(may_miss):
            rows.append(LinearConstraint(missed, ub=_widened(self.spare / self._people)))
        if self.too_many:
            helpers = [np.pad(reach.reaches[:, some].any(axis=1), (0, len(may_miss))) for some in self.too_many]
            rows.append(LinearConstraint(csr_array(np.array(helpers, dtype=float)), lb=1))
        options = {"time_limit": seconds, "mip_rel_gap": 0}
        if TAKES_CUTOFF:
            options["objective_bound"] = _widened(self.goal / self._unit)
            options |= HEURISTICS_OFF if self.count < MANY_CENTERS else {}
        costs = opened if self.is_about_sites else missed
        return {"c": costs, "integrality": opened, "bounds": Bounds(0, 1), "constraints": rows, "options": options}

    def outcome(self, result: dict[str, Any]) -> Outcome:
        if result["status"] == INFEASIBLE and "infeasible" in result["message"]:  # a faulty model has that status too
            return Outcome(None, np.inf, True)
        if result["status"] not in (OPTIMAL, OUT_OF_TIME) or result["x"] is None:
            return Outcome(None, 0.0, False)
        plan = self.reach.sites[result["x"][: len(self.reach.sites)] > 0.5]
        goal = self.goal / self._unit
        # What the solver says of values beyond its cutoff is not true.
        bound = min(result["mip_dual_bound"] or 0.0, _widened(goal)) - _margin(goal)
        return Outcome(plan, bound * self._unit if bound > 0 else 0.0, result["status"] == OPTIMAL)


def _margin(figure: float) -> float:
    return max(MARGIN * figure, LEAST_MARGIN)


def _widened(figure: float) -> float:
    return figure + 2 * _margin(figure)
