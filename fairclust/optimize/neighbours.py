"""Good plans beside known ones. Runners-up are mostly a swap or two away from the best plan."""

import math
from collections.abc import Iterator

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.judging import Judge
from fairclust.spaces import TIE


class Neighbours:
    """Keeps the best `count` plans that it has met, and looks around each of them once."""

    def __init__(self, judge: Judge, count: int) -> None:
        self.judge = judge
        self.table = judge.table
        self.count = count
        self._best: list[tuple[float, float, tuple[int, ...]]] = []  # value, total and rows
        self._met: set[tuple[int, ...]] = set()
        self._explored: set[tuple[int, ...]] = set()

    def best_around(self, plan: np.ndarray, clock: Clock) -> list[np.ndarray]:
        """The best that it knows after a look around this plan, and around every good one that turns up."""
        rows: tuple[int, ...] | None = tuple(sorted(plan.tolist()))
        with clock.enforced():
            while rows is not None and not clock.expired():
                self._explored.add(rows)
                for others in self._bases(np.array(rows, dtype=np.intp)):
                    self._try_additions(others)
                rows = next((rows for _, _, rows in self._best if rows not in self._explored), None)
        return [np.array(rows, dtype=np.intp) for _, _, rows in self._best]

    def _bases(self, plan: np.ndarray) -> Iterator[np.ndarray]:
        """Its neighbours are these with one more site."""
        table = self.table
        for slot in range(len(plan)):
            yield (others := np.delete(plan, slot))
            if table.at_most:
                yield from (np.delete(others, second) for second in range(slot, len(others)))
        if table.at_most and len(plan) < table.free:
            yield plan

    def _try_additions(self, plan: np.ndarray) -> None:
        sites = np.delete(np.arange(len(self.table.sites)), plan)
        misses, values, totals = judged = self.judge.with_each(plan, sites)
        for index in judged.ranked():
            threshold = self._best[-1][:2] if len(self._best) == self.count else (math.inf, math.inf)
            if misses[index] or (values[index], totals[index]) >= threshold:
                break
            if (rows := tuple(sorted([*plan.tolist(), int(sites[index])]))) in self._met:
                continue
            self._met.add(rows)
            is_unfair, value = self.judge.with_fairness(np.array(rows), values[index], threshold[0] * (1 + TIE))
            if not is_unfair:
                self._best = sorted([*self._best, (value, totals[index], rows)])[: self.count]
