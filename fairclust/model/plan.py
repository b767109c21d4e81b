"""What `solve` gives."""

from dataclasses import dataclass, field

from fairclust.base import checks, words
from fairclust.spaces import Position


@dataclass(frozen=True)
class Plan(checks.HoldsCenters):
    """What `solve` gives. A plan may be given wherever a list of centers may.

    Attributes:
        centers: The positions of the centers: numbers on a line, lists of coordinates, or names.
        algorithm: The name of the algorithm that made it.
        optimal: Whether it is proved that none of the plans that were asked for does better on the objective.
        lower_bound: None of those plans gets the objective below this. It is None if no bound is known.
        timed_out: Whether the time limit cut the search short, so that a seed need not repeat it.
        added: The centers that `fill` added.
        kept: The centers that had to stay.
        lam: The λ that was used, if any.
        remark: What a search proved, with all its conditions.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> plan = fairclust.solve(street, "p-median")
        >>> plan.optimal, fairclust.audit(street, plan).in_core
        (True, True)
    """

    centers: list[Position]
    algorithm: str
    optimal: bool = False
    lower_bound: float | None = None
    timed_out: bool = False
    added: list[Position] = field(default_factory=list)
    kept: list[Position] = field(default_factory=list)
    lam: float | None = None
    remark: str = field(default="", repr=False, compare=False)

    def _repr_html_(self) -> str:
        lists = {"Centers": self.centers, "Added to make k": self.added, "Kept": self.kept}
        rows: dict[str, object] = {
            name: words.some(list(map(words.position, some)), 20) for name, some in lists.items()
        }
        return words.html_table(f"Plan by {self.algorithm}", rows | {"λ": self.lam, "Search": self.remark})


class NoPlan(Exception):
    """Raised when no plan is found that meets the limits. Its message says how near a plan can come.

    Attributes:
        proved: Whether none exists. Otherwise none was found in time.
        nearest: The `Plan` that comes closest.

    Example:
        >>> try:
        ...     fairclust.fewest(fairclust.sample("harbour-town"), within=1)
        ... except fairclust.NoPlan as refusal:
        ...     print(refusal.proved)
        True
    """

    def __init__(self, message: str, proved: bool = False, nearest: Plan | None = None) -> None:
        super().__init__(message)
        self.proved = proved
        self.nearest = nearest


class NoFairPlan(NoPlan):
    """Raised when `cheapest-fair` finds no plan in the core that was asked for.

    Attributes:
        proved: Whether that core is empty. Otherwise no plan in it was found in time.
        nearest: The fairest `Plan` that was found.
        least_beta: The β at which that plan is in the core.

    Example:
        >>> try:
        ...     fairclust.solve(fairclust.sample("k4"), "cheapest-fair")
        ... except fairclust.NoFairPlan as refusal:
        ...     print(refusal.proved, refusal.least_beta)
        True 2.0
    """

    def __init__(
        self, message: str, proved: bool = False, nearest: Plan | None = None, least_beta: float | None = None
    ) -> None:
        super().__init__(message, proved, nearest)
        self.least_beta = least_beta
