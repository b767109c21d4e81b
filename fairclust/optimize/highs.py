"""One call of HiGHS, under a clock."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from fairclust.base import Clock

GAP = 1e-5  # the relative gap to which HiGHS's proofs hold


class Solution(NamedTuple):
    values: np.ndarray | None
    proved: bool  # the values are optimal, or there are none
    bound: float  # no solution has a lower objective


def solve_program(
    objective: np.ndarray, constraints: list[LinearConstraint], binaries: int, upper: np.ndarray, clock: Clock
) -> Solution:
    """Minimise over variables from 0 to `upper`, of which the first `binaries` are whole."""
    if clock.expired():
        return Solution(None, False, -np.inf)
    result = milp(
        objective,
        constraints=constraints,
        integrality=np.arange(len(objective)) < binaries,
        bounds=Bounds(0, upper),
        options={"time_limit": clock.remaining, "mip_rel_gap": 1e-9},
    )
    optimal, out_of_time, infeasible = (result.status == code for code in range(3))
    if out_of_time:
        clock.note_cut()
    bound = np.inf if infeasible else result.get("mip_dual_bound")
    return Solution(result.x, optimal or infeasible, -np.inf if bound is None else bound)
