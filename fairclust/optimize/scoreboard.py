"""The best plan so far on a table, and what makes another one better."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fairclust.optimize.cuts import Cuts
from fairclust.optimize.needs import Needs
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE


class Scored(NamedTuple):
    plan: np.ndarray
    excess: float = math.inf
    beta: float = math.inf
    total: float = math.inf


class Scoreboard:
    """A plan first has to meet the `needs`, then to bring least β down to `target`, and then to have a low total.

    Without `cuts`, fairness is not asked. `on_progress` is told of each new best plan that meets the needs.
    """

    def __init__(
        self,
        table: SiteTable,
        needs: Needs | None = None,
        cuts: Cuts | None = None,
        target: float = math.inf,
        on_progress: Callable[[Scored], object] = lambda best: None,
    ) -> None:
        self.table = table
        self.needs = needs or Needs(table)
        self.cuts = cuts
        self.on_progress = on_progress
        self.target = target * (1 + TIE)
        self.enough = 0.0  # a total with which the search may end
        self.only_enough = False  # and any higher one is of no use, so a proof only says whether there is such a plan
        self.best = Scored(np.arange(table.free))
        self.ties = 0  # plans that were as fair as the best

    @property
    def is_about_total(self) -> bool:
        """Whether only the total is left to improve."""
        return not self.best.excess and self.best.beta <= self.target

    @property
    def is_done(self) -> bool:
        return self.is_about_total and self.best.total <= self.enough

    def centers(self) -> np.ndarray:
        return self.table.centers(self.best.plan)

    def score(self, plan: np.ndarray, rival: Scored | None = None) -> Scored:
        """A plan that cannot beat its `rival` is not audited to the end, so its β may be too low."""
        plan = np.sort(plan)
        rival = rival or Scored(plan)
        costs = self.table.costs(plan)
        scored = Scored(plan, self.needs.excess(plan), 1.0, float(costs @ self.table.weights))
        if self.cuts and not scored.excess and self.beats(scored, rival):
            is_cheaper = scored.total < rival.total * (1 - TIE)  # or else a tie is of no use
            threshold = (
                math.inf if rival.excess else max(self.target, rival.beta * (1 + TIE) ** (1 if is_cheaper else -1))
            )
            scored = scored._replace(beta=self.cuts.least_beta(costs, threshold))
            self.ties += self.best.beta / (1 + TIE) <= scored.beta <= self.best.beta * (1 + TIE)
        if self.beats(scored, rival) and self.beats(scored, self.best):
            self.best = scored
            if not scored.excess:
                self.on_progress(scored)
        return scored

    def beats(self, one: Scored, other: Scored) -> bool:
        if one.excess != other.excess:
            return one.excess < other.excess
        mine, theirs = (scored.beta if scored.beta > self.target else 0.0 for scored in (one, other))
        if mine * (1 + TIE) < theirs or theirs * (1 + TIE) < mine:
            return mine < theirs
        return one.total < other.total * (1 - TIE)
