"""Better plans by swapping one center for one site. All swaps are priced at once, against the cuts found so far.

Where a plan may have fewer centers, a swap may also bring in no site, or take out no center.
"""

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.annealing import TRIED, Annealer
from fairclust.optimize.scoreboard import Scoreboard, Scored
from fairclust.spaces import TIE

PRICED_CELLS = 400_000  # sites × agents in one step; of more sites, a random choice
NEARLY_BEST = 1.002  # times the best least β; a shaken plan below that is worth a descent
MOST_TRIED = 60  # swaps that looked better, in one step
NO_SITE = -1


class Swaps:
    """Descents from the board's best plan, each after a few random swaps or a shaking."""

    def __init__(self, board: Scoreboard, rng: np.random.Generator) -> None:
        self.board = board
        self.table = board.table
        self.rng = rng
        self.idle = 0  # descents since the last one that found a better plan
        self._annealer = Annealer(board, rng) if board.cuts and len(board.table.sites) > TRIED else None
        self._descended: Scored | None = None

    def advance(self, clock: Clock) -> None:
        board = self.board
        before = self.board.best
        current = before
        is_new = before is not self._descended
        if self._annealer and not before.excess and before.beta > board.target:
            plan = self._annealer.shaken(before.plan if is_new or self.idle % 2 else self._kicked(before.plan), clock)
            current = board.score(plan)
            if current.beta < board.best.beta * NEARLY_BEST:
                self.descend(current, clock)
        else:
            self.descend(current if is_new else board.score(self._kicked(before.plan)), clock)
        self._descended = board.best
        self.idle = self.idle + 1 if board.best is before else 0

    def descend(self, current: Scored, clock: Clock) -> None:
        table = self.table
        has_choice = table.free <= len(table.sites) if table.at_most else table.free < len(table.sites)
        while table.free > 0 and has_choice and not self.board.is_done:
            for plan in self._promising(current):
                if clock.expired():
                    return
                if self.board.beats(trial := self.board.score(plan, current), current):
                    current = trial
                    break
            else:
                return

    def _kicked(self, plan: np.ndarray) -> np.ndarray:
        kicked = plan.copy()
        unused = self._unused(plan)
        if self.table.at_most:
            staying = self.rng.permutation(plan)[self.rng.integers(1, 4) :]
            return np.append(staying, self.rng.permutation(unused)[: self.rng.integers(1, 3)])[: self.table.free]
        count = min(int(self.rng.integers(2, 4)), len(unused), len(plan))
        kicked[self.rng.choice(len(plan), count, replace=False)] = self.rng.choice(unused, count, replace=False)
        return kicked

    def _unused(self, plan: np.ndarray) -> np.ndarray:
        return np.delete(np.arange(len(self.table.sites)), plan)

    def _promising(self, current: Scored) -> list[np.ndarray]:
        """The plans one swap away that look better, the best first."""
        board = self.board
        table = self.table
        plan = current.plan
        cuts = None if current.excess else board.cuts
        own = np.vstack([table.distances[plan], table.base])
        first, second = np.partition(own, 1, axis=0)[:2] if len(plan) else (table.base, table.base)
        sites = self._unused(plan)
        is_unfair = cuts is not None and current.beta > board.target
        if cuts and is_unfair:  # only a site that helps the worst coalition can help
            members = np.flatnonzero(cuts.counts[np.argmax(cuts.ratios(first))])
            sites = sites[(table.distances[np.ix_(sites, members)] < first[members]).any(axis=1)]
        if len(sites) > (most := max(2, PRICED_CELLS // len(first))):
            sites = self.rng.choice(sites, most, replace=False)

        # The first row gives the total, and the others the cuts' ratios.
        rows = table.weights[None]
        if cuts:
            rows = np.vstack([rows, cuts.counts / np.maximum(cuts.totals, 1e-150)[:, None]])
        distances = table.distances[sites]
        owners = own.argmin(axis=0)
        if table.at_most:
            sites = np.append(sites, NO_SITE)
            distances = np.vstack([distances, table.base])
        with_site = np.minimum(distances, first)
        extra = np.minimum(distances, second) - with_site
        added = rows @ with_site.T
        slots = min(len(plan) + 1 if table.at_most else len(plan), table.free)  # one past the plan's is empty
        totals, betas, excess = np.zeros((3, slots, len(sites)))
        for leaving in range(slots):
            served = np.flatnonzero((owners == leaving) & (leaving < len(plan)))
            values = added + rows[:, served] @ extra[:, served].T
            totals[leaving] = values[0]
            betas[leaving] = values[1:].max(axis=0, initial=1)

        cheaper = totals < current.total * (1 - TIE)
        threshold = max(current.beta * (1 + TIE), board.target)
        fairer = is_unfair & (betas < current.beta * (1 - TIE))
        better = (betas <= threshold) & (cheaper | fairer) | bool(current.excess)
        for leaving in np.flatnonzero(better.any(axis=1)).tolist() if board.needs else ():
            others = _but(plan, leaving)
            tried = better[leaving] & (sites != NO_SITE)
            excess[leaving, tried] = board.needs.excess_with(others, sites[tried])
            if table.at_most:
                excess[leaving, -1] = board.needs.excess(others)
        better &= (excess < current.excess) | ((excess == current.excess) & (cheaper | is_unfair))
        order = np.lexsort((totals[better], betas[better] * is_unfair, excess[better]))[:MOST_TRIED]
        plans = (np.append(_but(plan, slot), sites[entering]) for slot, entering in np.argwhere(better)[order])
        return [swapped[swapped != NO_SITE] for swapped in plans]


def _but(plan: np.ndarray, slot: int) -> np.ndarray:
    return np.concatenate([plan[:slot], plan[slot + 1 :]])
