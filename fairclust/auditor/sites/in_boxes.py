"""Branch and bound over boxes of sites.

Large boxes are bounded with the people's cells. Those that survive are searched best first with the
agents themselves, leaving behind on the way down the agents that cannot count anywhere in a box.
A goal with parts likewise leaves behind the parts that a box cannot be best for.
In small boxes of the Euclidean plane, those who count everywhere are bounded as one (see `settled`).
"""

import heapq
import itertools
import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fairclust.auditor.sites.box_bounds import Bounds, BoxBounder
from fairclust.auditor.sites.boxes import Boxes, PlaneBoxes
from fairclust.auditor.sites.cells import Cells
from fairclust.auditor.sites.goal import Goal, in_groups
from fairclust.auditor.sites.people import People
from fairclust.auditor.sites.settled import Settled, settle
from fairclust.base import beat
from fairclust.spaces import Points

BATCH = 120_000  # boxes × agents that are opened together, and share one thinned set of people
ROUND = 8000  # boxes × agents that take about as long to bound as a round of the search takes to set up
SETTLED_ROUND = 15_000  # the same, for a round that starts by settling people
SETTLED_FROM = 1000  # agents; fewer are quicker bounded one by one
PER_BOX = 40  # agents' worth of time that a box takes, however few count in it
HEADROOM = 1.02  # how far beta and size may grow before a thinned set of people goes stale
WORTH_THINNING = 40  # agents; dropping some of fewer costs more than it saves
WORTH_COPYING = 0.9  # and so it does if more than this share would stay
SIFT_LEVELS = 12  # halvings of a box, by which it is smaller than the cells
NARROW = 2e-2  # of the plane that is searched: a goal with parts leaves so small a box to them
BOXES_PER_PROBE = 8  # a probe costs as much as a bound, and only the best few raise the threshold


@dataclass(frozen=True, slots=True)
class Active:
    """The agents that can count in some boxes, as long as the goal stays within `beta` and `size`."""

    people: People
    beta: float = math.inf
    size: float = math.inf

    def serves(self, goal: Goal) -> bool:
        return goal.beta <= self.beta and goal.size <= self.size


class Batch(NamedTuple):
    boxes: Boxes
    goal: Goal  # the search's own, or some of its parts
    active: Active
    split: bool  # the boxes have been bounded as they are


class BoxSearch:
    """`margin` is the relative gap in beta within which a box is dropped; 0 for an exact search."""

    def __init__(self, space: Points, people: People, cells: Cells | None, goal: Goal, margin: float = 0.0) -> None:
        self.space = space
        self.cells = cells
        self.goal = goal
        self.margin = margin
        self.everyone = Active(people)
        self._queue: list[tuple[float, int, Batch]] = []
        self._ticket = itertools.count()
        self._narrow = 0.0
        self._left: dict[Goal, list[np.ndarray]] = defaultdict(list)  # each part's narrow boxes, as [lo, hi]

    def run(self, boxes: Boxes) -> None:
        self._narrow = NARROW * (boxes.hi - boxes.lo).max() if isinstance(boxes, PlaneBoxes) else 0.0
        if self.cells and self.goal.convex:
            self._sift(boxes, self.cells)
        else:
            self._push(0.0, Batch(boxes, self.goal, self.everyone, split=True))
        self._finish()
        # A part searches all its narrow boxes together, since one round for many costs little more than for one.
        for part, corners in self._left.items():
            assert isinstance(boxes, PlaneBoxes)
            lo, hi = np.concatenate(corners, axis=1)
            self._push(0.0, Batch(boxes.only(np.arange(len(lo)), lo, hi), part, self.everyone, split=False))
            self._finish()

    def _finish(self) -> None:
        while self._queue and not self.goal.done:
            beat()
            order, _, (boxes, goal, active, split) = heapq.heappop(self._queue)
            if goal.done:
                continue
            active = self._thinned(boxes, goal, active)
            settled = self._settled(boxes, goal, active.people)
            agents = len(settled.edge if settled else active.people)
            if _is_too_large(len(boxes), agents, split):
                for half in _halves(boxes.lo):
                    self._push(order, Batch(boxes.only(half, boxes.lo, boxes.hi), goal, active, split))
                continue
            if split:
                boxes, loose = boxes.split(wanted=(SETTLED_ROUND if settled else ROUND) // (agents + PER_BOX))
                active = self._try(loose, goal, active)
            if len(boxes) and not goal.done:
                self._examine(boxes, goal, active, settled)

    def _sift(self, boxes: Boxes, cells: Cells) -> None:
        """Divide boxes for as long as the cells can tell their parts apart, and queue what survives."""
        goal = self.goal
        everyone = self.everyone
        bounder = BoxBounder(self.space, goal, self.margin)
        for _ in range(SIFT_LEVELS):
            beat()
            boxes, loose = boxes.split()
            if len(loose):
                at = self.space.embed(loose)
                self._try(loose[bounder.from_cells(at, at, cells).highest > 0], goal, everyone)
            if not len(boxes) or goal.done:
                return
            bounds = bounder.from_cells(boxes.lo, boxes.hi, cells)
            self._probe(boxes, bounds, goal, everyone, 2)
            self._enqueue(Batch(boxes, goal, everyone, split=False), bounds, bounds.viable & bounds.blurred[:, None])
            boxes = boxes.only(np.flatnonzero((bounds.highest > 0) & ~bounds.blurred), bounds.lo, bounds.hi)
            if not len(boxes):
                return
        self._push(0.0, Batch(boxes, goal, everyone, split=False))

    def _examine(self, boxes: Boxes, goal: Goal, active: Active, settled: Settled | None) -> None:
        bounder = BoxBounder(self.space, goal, self.margin)
        if settled:
            bounds = bounder.from_settled(boxes.lo, boxes.hi, settled)
        elif goal.parts:
            bounds = bounder.for_parts(boxes.lo, boxes.hi, active.people)
        elif not goal.convex or isinstance(boxes, PlaneBoxes):
            bounds = bounder.sharply(boxes.lo, boxes.hi, active.people)
        else:
            bounds = bounder.from_agents(boxes.lo, boxes.hi, active.people)
        probes = 1 + int(np.count_nonzero(bounds.highest > 0)) // BOXES_PER_PROBE
        active = self._probe(boxes, bounds, goal, active, probes)
        viable = bounds.viable
        if goal.parts:
            narrow = (bounds.hi - bounds.lo).max(axis=1) < self._narrow
            for part, rows in zip(goal.parts, viable.T & narrow, strict=True):
                if rows.any():
                    self._left[part].append(np.array([bounds.lo[rows], bounds.hi[rows]]))
            # Halving a blurred box would not settle it, so the parts are divided instead.
            for some in in_groups(viable & (bounds.blurred & ~narrow)[:, None], 2):
                self._enqueue(Batch(boxes, goal, active, split=False), bounds, some)
            viable = viable & ~(narrow | bounds.blurred)[:, None]
        self._enqueue(Batch(boxes, goal, active, split=True), bounds, viable)

    def _probe(self, boxes: Boxes, bounds: Bounds, goal: Goal, active: Active, count: int) -> Active:
        """Try a site from the most promising boxes: the better the best so far, the more is pruned."""
        which = np.flatnonzero((bounds.promise > 0) & (bounds.highest > 0))
        if not len(which):
            return active
        best = which[np.argsort(-bounds.promise[which])[:count]]
        return self._try(boxes.only(best, bounds.lo, bounds.hi).probes(), goal, active, is_probe=True)

    def _enqueue(self, batch: Batch, bounds: Bounds, viable: np.ndarray) -> None:
        """Those of its boxes that are `viable` for a part of the goal, with only those parts."""
        boxes, goal, active, split = batch
        groups = [np.flatnonzero(viable.any(axis=1))]
        while groups:
            which = groups.pop()
            if goal.parts and _is_too_large(len(which), len(active.people), split=True):
                groups += [which[half] for half in _halves(bounds.lo[which])]
            elif len(which):
                some = Batch(
                    boxes.only(which, bounds.lo, bounds.hi), goal.among(viable[which].max(axis=0)), active, split
                )
                self._push(-bounds.promise[which].max(), some)

    def _push(self, order: float, batch: Batch) -> None:
        heapq.heappush(self._queue, (order, -next(self._ticket), batch))

    def _try(self, sites: np.ndarray, goal: Goal, active: Active, is_probe: bool = False) -> Active:
        """Offer these sites to the goal. Returns people that serve the goal as it then stands."""
        people = active.people
        step = max(1, BATCH // len(people))
        for start in range(0, len(sites), step):
            beat()
            some = sites[start : start + step]
            (goal.probe if is_probe else goal.offer)(
                some, self.space.gaps(self.space.embed(some), people.positions), people
            )
        return active if active.serves(goal) else self._try(sites, goal, self.everyone, is_probe)

    def _settled(self, boxes: Boxes, goal: Goal, people: People) -> Settled | None:
        """Only the Euclidean plane is searched with a margin."""
        if not self.margin or not goal.by_total or goal.parts or len(people) < SETTLED_FROM:
            return None
        beta = goal.beta * (1 + self.margin)
        return settle(self.space, boxes.lo.min(axis=0), boxes.hi.max(axis=0), people, beta, goal.size)

    def _thinned(self, boxes: Boxes, goal: Goal, active: Active) -> Active:
        if not active.serves(goal):
            active = self.everyone
        people = active.people
        if len(people) < WORTH_THINNING:
            return active
        beta = min(active.beta, goal.beta * HEADROOM)
        size = min(active.size, goal.size * HEADROOM)
        near, far = self.space.extremes(boxes.lo.min(axis=0), boxes.hi.max(axis=0), people.positions)
        floor = goal.floor(people.costs - beta * (1 + self.margin) * far, people, size)
        counts = np.flatnonzero(people.costs - goal.lowest_beta * near >= floor)
        return Active(people.only(counts), beta, size) if 0 < len(counts) < WORTH_COPYING * len(people) else active


def _is_too_large(boxes: int, agents: int, split: bool) -> bool:
    return boxes > 1 and boxes * agents * (4 if split else 1) > BATCH  # a split makes four


def _halves(corners: np.ndarray) -> list[np.ndarray]:
    """The rows of two groups of neighbouring boxes."""
    along = corners[:, np.argmax(np.ptp(corners, axis=0))]
    order = np.argsort(along)
    cut = np.searchsorted(along[order], (along.min() + along.max()) / 2).clip(1, len(order) - 1)
    return np.split(order, [cut])
