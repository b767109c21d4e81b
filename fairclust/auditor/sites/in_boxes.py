"""Branch and bound over boxes of sites.

Large boxes are bounded with the people's cells. Those that survive are searched best first with the
agents themselves, leaving behind on the way down the agents that cannot count anywhere in a box.
A goal with parts leaves to each of them the boxes that it cannot tell apart.
"""

import heapq
import itertools
import math
from dataclasses import dataclass

import numpy as np

from fairclust.auditor.sites.box_bounds import Bounds, BoxBounder
from fairclust.auditor.sites.boxes import Boxes, PlaneBoxes
from fairclust.auditor.sites.cells import Cells
from fairclust.auditor.sites.goal import Goal
from fairclust.auditor.sites.people import People
from fairclust.base import beat
from fairclust.spaces import Points

BATCH = 120_000  # boxes × agents that are opened together, and share one thinned set of people
ROUND = 8000  # boxes × agents that take about as long to bound as a round of the search takes to set up
PER_BOX = 40  # agents' worth of time that a box takes, however few count in it
HEADROOM = 1.02  # how far beta and size may grow before a thinned set of people goes stale
WORTH_THINNING = 40  # agents; dropping some of fewer costs more than it saves
WORTH_COPYING = 0.9  # and so it does if more than this share would stay
SIFT_LEVELS = 12  # halvings of a box, by which it is smaller than the cells
NARROW = 1e-2  # of the plane that is searched: a goal with parts leaves so small a box to them
BOXES_PER_PROBE = 8  # a probe costs as much as a bound, and only the best few raise the bar


@dataclass(frozen=True, slots=True)
class Active:
    """The agents that can count in some boxes, as long as the goal stays within `beta` and `size`."""

    people: People
    beta: float = math.inf
    size: float = math.inf

    def serves(self, goal: Goal) -> bool:
        return goal.beta <= self.beta and goal.size <= self.size


class BoxSearch:
    """`margin` is the relative gap in beta within which a box is dropped; 0 for an exact search."""

    def __init__(self, space: Points, people: People, cells: Cells | None, goal: Goal, margin: float = 0.0) -> None:
        self.space, self.cells, self.goal, self.margin = space, cells, goal, margin
        self.everyone = Active(people)
        self._bounder = BoxBounder(space, goal, margin)
        self._queue: list[tuple[float, int, Boxes, Active, bool]] = []
        self._ticket = itertools.count()
        self._unsettled: list[tuple[Boxes, Active]] = []  # for the goal's parts
        self._narrow = 0.0

    def run(self, boxes: Boxes) -> None:
        self._narrow = NARROW * (boxes.hi - boxes.lo).max() if isinstance(boxes, PlaneBoxes) else 0.0
        if self.cells and self.goal.convex:
            self._sift(boxes, self.cells)
        else:
            self._push(0.0, boxes, self.everyone, split=True)
        self._finish()

    def _finish(self) -> None:
        while self._queue and not self.goal.done:
            beat()
            order, _, boxes, active, split = heapq.heappop(self._queue)
            active = self._thinned(boxes, active)
            if len(boxes) > 1 and len(boxes) * len(active.people) * (4 if split else 1) > BATCH:  # a split makes four
                for half in _halves(boxes):
                    self._push(order, half, active, split)
                continue
            if split:
                boxes, loose = boxes.split(wanted=ROUND // (len(active.people) + PER_BOX))
                active = self._try(loose, active)
            if len(boxes) and not self.goal.done:
                self._examine(boxes, active)
        for part in self.goal.parts:
            search = BoxSearch(self.space, self.everyone.people, None, part, self.margin)
            search._narrow = self._narrow
            for boxes, active in self._unsettled:
                search._push(0.0, boxes, active, split=False)
            search._finish()

    def _sift(self, boxes: Boxes, cells: Cells) -> None:
        """Divide boxes for as long as the cells can tell their parts apart, and queue what survives."""
        for _ in range(SIFT_LEVELS):
            beat()
            boxes, loose = boxes.split()
            if len(loose):
                at = self.space.embed(loose)
                self._try(loose[self._bounder.from_cells(at, at, cells).highest > 0], self.everyone)
            if not len(boxes) or self.goal.done:
                return
            bounds = self._bounder.from_cells(boxes.lo, boxes.hi, cells)
            alive = bounds.highest > 0
            self._probe(boxes, bounds, self.everyone, 2)
            self._enqueue(boxes, bounds, np.flatnonzero(alive & bounds.blurred), self.everyone, split=False)
            boxes = boxes.only(np.flatnonzero(alive & ~bounds.blurred), bounds.lo, bounds.hi)
            if not len(boxes):
                return
        self._push(0.0, boxes, self.everyone, split=False)

    def _examine(self, boxes: Boxes, active: Active) -> None:
        goal = self.goal
        is_sharp = not goal.convex or (isinstance(boxes, PlaneBoxes) and not goal.parts)
        bounds = (self._bounder.sharply if is_sharp else self._bounder.from_agents)(boxes.lo, boxes.hi, active.people)
        alive = bounds.highest > 0
        active = self._probe(boxes, bounds, active, 1 + alive.sum() // BOXES_PER_PROBE)
        if goal.parts:
            left = alive & (bounds.blurred | ((bounds.hi - bounds.lo).max(axis=1) < self._narrow))
            self._unsettled += [(boxes.only(np.flatnonzero(left), bounds.lo, bounds.hi), active)] if left.any() else []
            alive &= ~left
        self._enqueue(boxes, bounds, np.flatnonzero(alive), active, split=True)

    def _probe(self, boxes: Boxes, bounds: Bounds, active: Active, count: int) -> Active:
        """Try a site from the most promising boxes: the better the best so far, the more is pruned."""
        which = np.flatnonzero((bounds.promise > 0) & (bounds.highest > 0))
        if not len(which):
            return active
        best = which[np.argsort(-bounds.promise[which])[:count]]
        return self._try(boxes.only(best, bounds.lo, bounds.hi).probes(), active, is_probe=True)

    def _enqueue(self, boxes: Boxes, bounds: Bounds, which: np.ndarray, active: Active, split: bool) -> None:
        if len(which):
            self._push(-bounds.promise[which].max(), boxes.only(which, bounds.lo, bounds.hi), active, split)

    def _push(self, order: float, boxes: Boxes, active: Active, split: bool) -> None:
        heapq.heappush(self._queue, (order, -next(self._ticket), boxes, active, split))

    def _try(self, sites: np.ndarray, active: Active, is_probe: bool = False) -> Active:
        """Offer these sites to the goal. Returns people that serve the goal as it then stands."""
        goal, people = self.goal, active.people
        step = max(1, BATCH // len(people))
        for start in range(0, len(sites), step):
            beat()
            some = sites[start : start + step]
            (goal.probe if is_probe else goal.offer)(
                some, self.space.gaps(self.space.embed(some), people.positions), people
            )
        return active if active.serves(goal) else self._try(sites, self.everyone, is_probe)

    def _thinned(self, boxes: Boxes, active: Active) -> Active:
        goal = self.goal
        if not active.serves(goal):
            active = self.everyone
        people = active.people
        if len(people) < WORTH_THINNING:
            return active
        beta, size = min(active.beta, goal.beta * HEADROOM), min(active.size, goal.size * HEADROOM)
        near, far = self.space.extremes(boxes.lo.min(axis=0), boxes.hi.max(axis=0), people.positions)
        floor = goal.floor(people.costs - beta * (1 + self.margin) * far, people, size)
        counts = np.flatnonzero(people.costs - goal.lowest_beta * near >= floor)
        return Active(people.only(counts), beta, size) if 0 < len(counts) < WORTH_COPYING * len(people) else active


def _halves(boxes: Boxes) -> list[Boxes]:
    """Two groups of neighbouring boxes."""
    along = boxes.lo[:, np.argmax(np.ptp(boxes.lo, axis=0))]
    order = np.argsort(along)
    cut = np.searchsorted(along[order], (along.min() + along.max()) / 2).clip(1, len(order) - 1)
    return [boxes.only(part, boxes.lo, boxes.hi) for part in np.split(order, [cut])]
