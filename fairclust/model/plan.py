"""What `solve` gives."""

from dataclasses import dataclass, field

from fairclust.spaces import Position


@dataclass(frozen=True)
class Plan:
    centers: list[Position]
    algorithm: str
    optimal: bool = False  # proved: no plan does better on the algorithm's objective
    lower_bound: float | None = None  # no plan gets the objective below this
    timed_out: bool = False  # the time limit cut the search short, so a seed need not repeat it
    added: list[Position] = field(default_factory=list)  # the centers that `fill` added
    kept: list[Position] = field(default_factory=list)
    lam: float | None = None


class NoFairPlan(Exception):
    """`cheapest-fair` has no plan to give.

    `proved` tells "none exists" from "none found in time". `nearest` is the fairest plan that
    was found, and `least_beta` the β at which that plan is in the core.
    """

    def __init__(
        self, message: str, proved: bool = False, nearest: Plan | None = None, least_beta: float | None = None
    ) -> None:
        super().__init__(message)
        self.proved = proved
        self.nearest = nearest
        self.least_beta = least_beta
