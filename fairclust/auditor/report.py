"""What an audit returns."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from fairclust.base import words
from fairclust.model import Instance, frames
from fairclust.spaces import TIE, Position


@dataclass(frozen=True, eq=False, repr=False)
class Coalition:
    """People who would rather share one site. Their two totals are the proof, and anyone can add them up.

    Attributes:
        site: Where they would go.
        members: Their rows of agents, from 0 and ascending. With overflow, a row comes once for each part of it.
        counts: How many people come from each of those rows.
        before: Each member's trip under the plan.
        after: Each member's distance to the site.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> coalition = fairclust.audit(street, [0, 1]).coalition
        >>> coalition.members, coalition.total_before, coalition.total_after
        ([3, 4, 5], 27.0, 2.0)
    """

    site: Position
    members: list[int]
    counts: list[float]
    before: np.ndarray
    after: np.ndarray
    _instance: Instance | None = None  # which names the members

    def __repr__(self) -> str:
        return f"<Coalition of {self._summary}>"

    @property
    def _summary(self) -> str:
        before, after = words.telling_apart(self.total_before, self.total_after)
        return f"{words.figure(self.size)} at {words.position(self.site)}: total distance {before} now, {after} there"

    @property
    def size(self) -> float:
        """The number of people in it."""
        return sum(self.counts)

    @property
    def total_before(self) -> float:
        """Their total distance under the plan."""
        return float(self.before @ self.counts)

    @property
    def total_after(self) -> float:
        """Their total distance to the site."""
        return float(self.after @ self.counts)

    @property
    def loses(self) -> np.ndarray:
        """Which members would go farther, and so be compensated by the others."""
        return self.after > self.before * (1 + TIE)

    @property
    def ratio(self) -> float:
        """The factor by which their total falls."""
        return self.total_before / self.total_after if self.total_after else math.inf

    def to_frame(self) -> pd.DataFrame:
        """A row for each member, with its `name`, its `people`, the `site`, `distance_before` and `distance_after`.

        The index is the member's row in the instance. On a map, this is a GeoDataFrame if GeoPandas is installed.
        """
        assert self._instance
        table = members_frame(self._instance, self)
        return frames.on_the_map(self._instance, table, self._instance.agents[self.members], "agents")

    def to_dict(self) -> dict[str, Any]:
        """Plain JSON."""
        return {
            "site": self.site,
            "members": self.members,
            "counts": self.counts,
            "total_before": self.total_before,
            "total_after": self.total_after,
        }


def members_frame(instance: Instance, coalition: Coalition) -> pd.DataFrame:
    """The proof of a "blocked": people × distance adds up to more before than after."""
    rows = np.array(coalition.members)
    (code,) = instance.site_codes(instance.space.encode([coalition.site], "site"))
    table = frames.agents_frame(instance, rows, np.array(coalition.counts))
    table = table.assign(site=code, distance_before=coalition.before, distance_after=coalition.after)
    if not frames.has_shown_names(instance):
        return table
    return table.assign(area_name=instance.agent_names(rows), site_name=instance.say_place(coalition.site))


@dataclass(frozen=True, eq=False)
class Report:
    """What `audit` gives: the verdict on one plan.

    Attributes:
        alpha: The α that was asked for.
        beta: The β that was asked for.
        size: The fewest people who count as a coalition at this α.
        in_core: Whether no coalition blocks the plan.
        least_beta: The lowest β for which the plan is in the core, at this α.
        least_alpha: The plan is in the core for every α above this, at this β.
        worst: The coalition that gains most, whether or not it blocks. It is None if no coalition gains.
        searched: Which sites were searched, in words.
        divisible: Whether some weight is fractional, so that coalition sizes are not rounded up.
        largest_group: The people in the largest group that blocks at this β, or 0.
        nowhere_to_move: Whether no site is open to a coalition, so that the plan is in the core untested.
        overflow: Whether the trips are those with overflow.
        lacks_room: Whether there is nowhere to move because the unopened sites are too small.

    Example:
        >>> street = fairclust.load([0, 1, 2, 9, 10, 11], k=2)
        >>> report = fairclust.audit(street, [1, 10])
        >>> report.in_core, report.searched
        (True, 'every point of the line')
    """

    alpha: float
    beta: float
    size: float
    in_core: bool
    least_beta: float
    least_alpha: float
    worst: Coalition | None
    searched: str
    divisible: bool
    largest_group: float = 0
    nowhere_to_move: bool = False
    overflow: bool = False
    lacks_room: bool = False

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
            "Least α": words.at_most(self.least_alpha) + (" (it passes above this)" if self.largest_group else ""),
            "Blocked by": self.coalition and f"a coalition of {self.coalition._summary}",
            "Searched": self.searched + (", which are all open" if self.nowhere_to_move and not self.overflow else ""),
            "Trips": "with overflow" if self.overflow else "",
        }
        if self.overflow and self.nowhere_to_move:
            return words.html_table(f"Not tested: in {core} only by default", rows)
        return words.html_table(f"In {core}" if self.in_core else f"Blocked: not in {core}", rows)
