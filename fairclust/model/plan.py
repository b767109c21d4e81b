"""What `solve` gives."""

from dataclasses import dataclass, field

from fairclust.base import words
from fairclust.spaces import Position


@dataclass(frozen=True)
class Plan:
    centers: list[Position]
    algorithm: str
    optimal: bool = False  # proved: of the plans that were asked for, none does better on the objective
    lower_bound: float | None = None  # none of them gets the objective below this
    timed_out: bool = False  # the time limit cut the search short, so a seed need not repeat it
    added: list[Position] = field(default_factory=list)  # the centers that `fill` added
    kept: list[Position] = field(default_factory=list)
    lam: float | None = None
    remark: str = field(default="", repr=False, compare=False)  # what a search proved, with all its conditions

    def _repr_html_(self) -> str:
        lists = {"Centers": self.centers, "Added to make k": self.added, "Kept": self.kept}
        rows: dict[str, object] = {
            name: words.some(list(map(words.position, some)), 20) for name, some in lists.items()
        }
        return words.html_table(f"Plan by {self.algorithm}", rows | {"λ": self.lam, "Search": self.remark})


class NoPlan(Exception):
    """No plan meets the limits. `proved` tells "none exists" from "none found in time". `nearest` comes closest."""

    def __init__(self, message: str, proved: bool = False, nearest: Plan | None = None) -> None:
        super().__init__(message)
        self.proved = proved
        self.nearest = nearest


class NoFairPlan(NoPlan):
    """`cheapest-fair` has no plan to give.

    `nearest` is the fairest plan that was found, and `least_beta` the β at which that plan is in the core.
    """

    def __init__(
        self, message: str, proved: bool = False, nearest: Plan | None = None, least_beta: float | None = None
    ) -> None:
        super().__init__(message, proved, nearest)
        self.least_beta = least_beta
