"""The search that suits each kind of space. Trying every site suits them all."""

from functools import cached_property

import numpy as np

from fairclust.auditor.sites.boxes import PlaneBoxes, SiteBoxes, site_tree
from fairclust.auditor.sites.cells import Cells
from fairclust.auditor.sites.goal import Goal
from fairclust.auditor.sites.in_boxes import BoxSearch
from fairclust.auditor.sites.on_graph import search_graph, search_tree
from fairclust.auditor.sites.on_line import Windows
from fairclust.auditor.sites.people import People
from fairclust.model import Instance
from fairclust.spaces import Graph, Points
from fairclust.spaces.graph import TABLE_VERTICES

ANYWHERE_GAP = 1e-6  # anywhere in the Euclidean plane, ratios are certified to this relative gap
SCAN_PAIRS = 60_000  # up to this many agents × sites, trying every site is quickest
SCAN_SITES = 16  # and so it is for this few sites, however many agents there are
WORTH_CELLS = 2000  # agents; fewer are bounded faster one by one than summed up in cells


class SiteSearch:
    """Searches for one plan, in which the agents at `positions` pay `costs`. All three have a row for each agent."""

    def __init__(self, instance: Instance, positions: np.ndarray, weights: np.ndarray, costs: np.ndarray) -> None:
        self.instance = instance
        self.space = instance.space
        self.positions = positions
        self.people = People.of(self.space.embed(positions), weights, costs)

    def distances(self, sites: np.ndarray) -> np.ndarray:
        """Of shape (sites, agents)."""
        return self.space.gaps(self.space.embed(sites), self.people.positions)

    def offer(self, goal: Goal, sites: np.ndarray) -> None:
        for start, block in self.space.blocks(sites, self.positions):
            goal.offer(sites[start : start + len(block)], block, self.people)

    def start_from(self, goal: Goal, sites: np.ndarray) -> None:
        """Raise the threshold with a few sites that are likely to be good, before a search that covers them too."""
        if not goal.parts:
            self.offer(goal, sites)
            return
        # Only an offer finds an infinite ratio, which the first part has if any does, or one that is barely above 1.
        for part in goal.parts[0], goal.parts[-1]:
            self.offer(part, sites)
        (goal.offer if goal.parts[0].done else goal.probe)(sites, self.distances(sites), self.people)

    def over_sites(self, goal: Goal) -> None:
        """Search `instance.sites`, exactly."""
        if goal.done:
            return
        if self._is_small:
            self.offer(goal, self.instance.sites)
        elif not (goal.by_total and self._windows and self._windows.search(goal, lambda a: self._offer_agent(goal, a))):
            self._prune(goal)

    def everywhere(self, goal: Goal) -> None:
        """Search every place where the instance lets a coalition move."""
        self.over_sites(goal)

    @property
    def takes_parts(self) -> bool:
        """Whether a goal may stand for many."""
        return self._windows is None

    def _prune(self, goal: Goal) -> None:
        self.offer(goal, self.instance.sites)

    def _along_a_line(self) -> np.ndarray | None:
        """Each agent's coordinate, if the space is a line."""
        return None

    def _offer_agent(self, goal: Goal, agent: int) -> None:
        site = self.positions[agent : agent + 1]
        goal.offer(site, self.distances(site), self.people)

    @property
    def _is_small(self) -> bool:
        sites = len(self.instance.sites)
        return sites <= SCAN_SITES or sites * len(self.people) <= SCAN_PAIRS

    @cached_property
    def _windows(self) -> Windows | None:
        along = self._along_a_line() if self.instance.agents_are_sites else None
        return None if along is None else Windows(along, self.people)


class _AmongPoints(SiteSearch):
    space: Points

    def everywhere(self, goal: Goal) -> None:
        # On a line a coalition's median is its best site, so agents' positions suffice. And two people do no better
        # than at one's home, where boxes would be slow along the tie between their homes.
        in_plane = self.instance.anywhere and not self.space.is_line
        pairs = goal.by_total and not self.instance.divisible
        if not in_plane or self._is_small or (pairs and goal.size <= 2):
            self.over_sites(goal)
        if not in_plane or goal.done or (pairs and goal.size <= 2):
            return
        lo, hi = self.positions.min(axis=0)[None], self.positions.max(axis=0)[None]
        if self.space.norm.by_axis:
            # The medians of the two coordinates are best, so this search is finite and exact.
            grid = [np.unique(column) for column in self.positions.T]
            BoxSearch(self.space, self.people, self._cells, goal).run(PlaneBoxes(lo, hi, grid))
            return
        BoxSearch(self.space, self.people, self._cells, goal, margin=ANYWHERE_GAP * 0.9).run(PlaneBoxes(lo, hi))
        self._try_nearest_agent(goal)

    def _try_nearest_agent(self, goal: Goal) -> None:
        """Boxes only come close to a best site that is an agent's own position."""
        for part in goal.parts:
            self._try_nearest_agent(part)
        if goal.site is not None:
            self._offer_agent(goal, int(np.argmin(self.distances(goal.site[None]))))

    def _prune(self, goal: Goal) -> None:
        boxes = SiteBoxes.around(self.instance.sites, site_tree(self.instance))
        BoxSearch(self.space, self.people, self._cells, goal).run(boxes)

    def _along_a_line(self) -> np.ndarray | None:
        return self.positions[:, 0] if self.space.is_line else None

    @cached_property
    def _cells(self) -> Cells | None:
        return cells_if_worth_it(self.space, self.people)


class _OnGraph(SiteSearch):
    space: Graph

    @property
    def takes_parts(self) -> bool:
        return (len(self.space) <= TABLE_VERTICES or not self.space.is_tree) and super().takes_parts

    def _prune(self, goal: Goal) -> None:
        if len(self.space) > TABLE_VERTICES:
            search = search_tree if self.space.is_tree else search_graph
            search(self.space, self.instance.sites, self.people, goal)
        else:
            super()._prune(goal)

    def _along_a_line(self) -> np.ndarray | None:
        graph = self.space
        if not graph.is_tree or (degrees := np.diff(graph.links.indptr)).max() > 2:
            return None
        along = graph.distances_from(int(np.argmin(degrees)))
        # Far along a path, rounding can merge the vertices of a very short edge.
        return along[self.positions] if along.max() <= 1e12 * graph.lengths.min(initial=np.inf) else None


def cells_if_worth_it(space: Points, people: People) -> Cells | None:
    return Cells(people) if len(people) >= WORTH_CELLS and space.dimension <= 3 else None


def site_search(instance: Instance, positions: np.ndarray, weights: np.ndarray, costs: np.ndarray) -> SiteSearch:
    search = {"line": _AmongPoints, "points": _AmongPoints, "graph": _OnGraph}.get(instance.space.kind, SiteSearch)
    return search(instance, positions, weights, costs)
