"""What an audit returns."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fairclust.base import words
from fairclust.spaces import TIE, Position


@dataclass(frozen=True, eq=False, repr=False)
class Coalition:
    """People who would rather share `site`. Σ counts·before against Σ counts·after is the proof."""

    site: Position
    members: list[int]  # rows of agents, ascending; with overflow, a row that splits may come once for each part
    counts: list[float]  # people from each of those rows
    before: np.ndarray  # each member's trip under the plan
    after: np.ndarray  # each member's distance to the site

    def __repr__(self) -> str:
        return f"<Coalition of {self._summary}>"

    @property
    def _summary(self) -> str:
        before, after = words.telling_apart(self.total_before, self.total_after)
        return f"{words.figure(self.size)} at {words.position(self.site)}: total distance {before} now, {after} there"

    @property
    def size(self) -> float:
        return sum(self.counts)

    @property
    def total_before(self) -> float:
        return float(self.before @ self.counts)

    @property
    def total_after(self) -> float:
        return float(self.after @ self.counts)

    @property
    def loses(self) -> np.ndarray:
        """Which members would go farther, and so be compensated by the others."""
        return self.after > self.before * (1 + TIE)

    @property
    def ratio(self) -> float:
        return self.total_before / self.total_after if self.total_after else math.inf

    def to_dict(self) -> dict[str, Any]:
        return {
            "site": self.site,
            "members": self.members,
            "counts": self.counts,
            "total_before": self.total_before,
            "total_after": self.total_after,
        }


@dataclass(frozen=True, eq=False)
class Report:
    alpha: float
    beta: float
    size: float  # s, the smallest coalition that counts at this alpha
    in_core: bool
    least_beta: float  # at this alpha
    least_alpha: float  # at this beta; the plan is in the core for every alpha above it
    worst: Coalition | None  # attains least_beta, whether or not it blocks; None if no coalition gains
    searched: str  # which sites were searched, in words
    divisible: bool  # some weight is fractional, so coalition sizes are not rounded up
    largest_group: float = 0  # the people in the largest group that blocks at this beta; 0 if none does
    nowhere_to_move: bool = False  # no site is open to a coalition, so the plan is in the core by default, untested
    overflow: bool = False  # trips are those with overflow, and a coalition needs an unopened site with room for it
    lacks_room: bool = False  # there is nowhere to move because the unopened sites are too small

    @property
    def coalition(self) -> Coalition | None:
        """The blocking coalition; None when the plan is in the core."""
        return None if self.in_core else self.worst

    def to_dict(self) -> dict[str, Any]:
        """Strict JSON, with infinity as the string "inf"."""
        with_overflow = {"overflow": True, "nowhere_to_move": self.nowhere_to_move} if self.overflow else {}
        return {
            "alpha": self.alpha,
            "beta": self.beta,
            "in_core": self.in_core,
            "least_alpha": self.least_alpha,
            "least_beta": "inf" if math.isinf(self.least_beta) else self.least_beta,
            "coalition": self.coalition and self.coalition.to_dict(),
            "coalition_size": self.size,
            "searched": self.searched,
            "divisible": self.divisible,
        } | with_overflow

    def _repr_html_(self) -> str:
        core = f"the ({words.factor(self.alpha)}, {words.factor(self.beta)})-core"
        rows = {
            "Least β": words.at_most(self.least_beta),
            "Least α": "above " * bool(self.largest_group) + words.at_most(self.least_alpha),
            "Blocked by": self.coalition and f"a coalition of {self.coalition._summary}",
            "Searched": self.searched + ", which are all open" * (self.nowhere_to_move and not self.overflow),
            "Trips": "with overflow" if self.overflow else "",
        }
        if self.overflow and self.nowhere_to_move:
            return words.html_table(f"Not tested: in {core} only by default", rows)
        return words.html_table(f"In {core}" if self.in_core else f"Blocked: not in {core}", rows)
