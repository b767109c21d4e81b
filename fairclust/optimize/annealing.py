"""Shake a plan toward fairness: one center after another steps to a site nearby, chosen at random by how fair it looks.

Single swaps stall where several coalitions are about equally strong, since none of them lowers the strongest of all.
Here every strong coalition counts, through a soft maximum of the cuts, and a step may also be for the worse.
"""

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.scoreboard import Scoreboard

TRIED = 40  # sites in a step: the nearest, or in a jump any
JUMPS = 0.1  # of the steps
SWEEPS = 12  # over all centers
AUDIT_EVERY = 2  # sweeps, since the cuts flatter a plan that has moved away from them
HEAT = 0.09, 0.003  # from the first sweep to the last: a coalition this far below the strongest, in log β, counts 1/e
NOISE = 0.03  # times the heat


class Annealer:
    def __init__(self, board: Scoreboard, rng: np.random.Generator) -> None:
        assert board.cuts
        self.board = board
        self.table = board.table
        self.cuts = board.cuts
        self.rng = rng
        self._near: dict[int, np.ndarray] = {}
        self._rows = np.zeros(0)
        self._learned = -1
        self._unit = float(self.table.base.max()) or 1.0

    def shaken(self, plan: np.ndarray, clock: Clock) -> np.ndarray:
        """Plans on the way that look fairer than the board's best are scored."""
        plan = plan.copy()
        board = self.board
        for sweep, heat in enumerate(np.geomspace(HEAT[0] * self.rng.uniform(0.3, 1), HEAT[1], SWEEPS)):
            for slot in self.rng.permutation(len(plan)):
                if clock.expired() or board.is_about_total:
                    return plan
                if self._step(plan, slot, heat) < board.best.beta * (1 - 1e-5):
                    board.score(plan, board.best)
            if not sweep % AUDIT_EVERY:
                self.cuts.least_beta(self.table.costs(plan))
        return plan

    def _step(self, plan: np.ndarray, slot: int, heat: float) -> float:
        """Moves the center in `slot`, and gives the strongest cut's ratio after that."""
        table = self.table
        rng = self.rng
        others = np.delete(plan, slot)
        sites = (
            rng.choice(len(table.sites), TRIED, replace=False)
            if rng.random() < JUMPS
            else self._nearby(int(plan[slot]))
        )
        sites = np.append(sites[(sites[:, None] != plan).all(axis=1)], plan[slot])
        if self.board.needs:
            excess = self.board.needs.excess_with(others, sites)
            sites = sites[excess <= excess[-1]]
        costs = table.costs(others)
        rows = self._cut_rows()
        savings = np.maximum(costs - table.distances[sites], 0)
        agents = savings.any(axis=0).nonzero()[0]
        ratios = (costs / self._unit).astype(np.float32) @ rows - (savings[:, agents] / self._unit).astype(
            np.float32
        ) @ rows[agents]
        logs = np.log(np.maximum(ratios, 0.5))
        worst = logs.max(axis=1)
        soft = worst + heat * np.log(np.exp((logs - worst[:, None]) / np.float32(heat)).sum(axis=1))
        chosen = np.argmin(soft - heat * NOISE * rng.gumbel(size=len(sites)))
        plan[slot] = sites[chosen]
        self.cuts.note_use(logs[chosen].argmax())
        return float(np.exp(worst[chosen]))

    def _cut_rows(self) -> np.ndarray:
        """Of shape (agents, cuts), in single precision: nothing is proved with them."""
        if self._learned != self.cuts.learned:
            ratios = (
                self.cuts.counts
                * (self._unit / np.maximum(self.cuts.totals, 1e-12 * self._unit * self.cuts.size))[:, None]
            )
            self._rows = np.ascontiguousarray(ratios.T, dtype=np.float32)
            self._learned = self.cuts.learned
        return self._rows

    def _nearby(self, site: int) -> np.ndarray:
        """The sites that are nearest to its own nearest agent."""
        if site not in self._near:
            self._near[site] = np.argsort(self.table.distances[:, self.table.distances[site].argmin()])[:TRIED]
        return self._near[site]
