"""Choose few coalitions that block every plan met so far, and then see whether some other plan escapes them.

That is a covering problem whose rows turn up one by one. Once a choice is proved, a local search tries for one with a
coalition fewer: plans that stay unblocked gain weight, until an exchange takes care of them.
"""

import math

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.blocking.candidates import Candidates
from fairclust.optimize.blocking.escapes import Cut, escape
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import TIE

MARGIN = 10 * TIE  # by which each plan is shown to be blocked, so that no tie is taken for a block
MOST_CHOSEN = 150  # some cores need a coalition for each plan, and that explains nothing
PATIENCE = 400  # exchanges without a smaller proved choice
EXCHANGES_PER_PLAN = 4  # that a plan which escapes counts as
MORE_STEPS = 3  # a later proof may take so many times the steps of the first
SOME_STEPS = 30  # and so many more


def few_blocking(table: SiteTable, size: float, beta: float, rng: np.random.Generator, clock: Clock) -> list[Cut]:
    """Empty if a plan in the core turns up, a few will not do, or the time runs out before a proof."""
    threshold = beta * (1 + MARGIN)
    best = list[Cut]()
    idle = 0
    most_steps = math.inf
    with clock.enforced():
        choice = _Choice(Candidates(table.instance, size, threshold), rng)
        if not choice.add_plan(table.centers(np.arange(table.free))):
            return []
        while idle < PATIENCE and len(best) != 1 and len(choice) <= MOST_CHOSEN and not clock.expired():
            if not choice.blocks_all:
                choice.exchange(most=len(best) - 1 if best else math.inf)
                idle += bool(best)
                continue
            outcome = escape(table, choice.cuts, threshold, most_steps, clock)
            if outcome.is_proved:
                best = choice.cuts
                idle = 0
                most_steps = min(most_steps, MORE_STEPS * outcome.steps + SOME_STEPS)
                clock.report(f"{len(best)} coalitions block every plan. Looking for fewer.")
                choice.thin_out()
            elif outcome.centers is None or not choice.add_plan(outcome.centers) or choice.blocks_all:
                break
            else:
                idle += EXCHANGES_PER_PLAN if best else 0
    return best


class _Choice:
    def __init__(self, candidates: Candidates, rng: np.random.Generator) -> None:
        self.candidates = candidates
        self.rng = rng
        self._chosen: list[int] = []  # the oldest first
        self._weights = np.zeros(0)  # of the plans

    def __len__(self) -> int:
        return len(self._chosen)

    @property
    def cuts(self) -> list[Cut]:
        return [self.candidates.cuts[row] for row in self._chosen]

    @property
    def blocks_all(self) -> bool:
        return not self._unblocked().any()

    def add_plan(self, centers: np.ndarray) -> bool:
        self._weights = np.append(self._weights, 1.0)
        return self.candidates.add_plan(centers)

    def exchange(self, most: float) -> None:
        """Take in a coalition against an unblocked plan, and drop another if there are then too many."""
        blocks = self.candidates.blocks
        unblocked = np.flatnonzero(self._unblocked())
        rows = np.flatnonzero(blocks[:, self.rng.choice(unblocked)])
        gains = blocks[np.ix_(rows, unblocked)] @ self._weights[unblocked]
        gains += blocks[rows].mean(axis=1) * self.rng.uniform(0.5, 1, len(rows))  # which only breaks ties
        self._chosen.append(int(rows[gains.argmax()]))
        if len(self._chosen) > most:
            del self._chosen[self._losses()[:-1].argmin()]
            self._weights[self._unblocked()] += 1

    def thin_out(self) -> None:
        """Drop the least needed coalition, and all that no known plan needs."""
        del self._chosen[self._losses().argmin()]
        while self._chosen and not (losses := self._losses()).all():
            del self._chosen[losses.argmin()]

    def _unblocked(self) -> np.ndarray:
        return self.candidates.blocks[self._chosen].sum(axis=0) == 0

    def _losses(self) -> np.ndarray:
        """For each chosen coalition, the weight of the plans that it alone blocks."""
        blocks = self.candidates.blocks[self._chosen]
        return blocks @ (self._weights * (blocks.sum(axis=0) == 1))
