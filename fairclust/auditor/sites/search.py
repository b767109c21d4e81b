"""Choose and run the search that suits an instance's space and sites."""

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from fairclust.auditor.sites.boxes import PlaneBoxes, SiteBoxes, SiteTree
from fairclust.auditor.sites.cells import Cells
from fairclust.auditor.sites.goal import Goal
from fairclust.auditor.sites.in_boxes import BoxSearch
from fairclust.auditor.sites.on_graph import search_graph
from fairclust.auditor.sites.on_line import Windows
from fairclust.auditor.sites.people import Crowd
from fairclust.model.instance import Instance
from fairclust.spaces import Graph, Matrix, Points
from fairclust.spaces.graph import TABLE_VERTICES

ANYWHERE_GAP = 1e-6  # anywhere in the Euclidean plane, ratios are certified to this relative gap
SCAN_PAIRS = 60_000  # up to this many agents × sites, trying every site is quickest
SCAN_SITES = 16
WORTH_CELLS = 2000  # agents

_site_trees: WeakKeyDictionary[Instance, SiteTree] = WeakKeyDictionary()


def site_tree(instance: Instance) -> SiteTree:
    """Boxes around the instance's sites, shared by all its searches."""
    assert isinstance(instance.space, Points)
    if instance not in _site_trees:
        _site_trees[instance] = SiteTree.of(instance.space, instance.sites)
    return _site_trees[instance]


class SiteSearch:
    """Searches for one plan, in which the agents at `positions` pay `costs`."""

    def __init__(self, instance: Instance, positions: np.ndarray, weights: np.ndarray, costs: np.ndarray) -> None:
        self.instance, self.positions = instance, positions
        space = instance.space
        self.crowd = Crowd.of(space.embed(positions) if isinstance(space, Points) else positions, weights, costs)

    def distances(self, sites: np.ndarray) -> np.ndarray:
        space = self.instance.space
        if isinstance(space, Points):
            return space.gaps(space.embed(sites), self.crowd.positions)
        return space.distances(sites, self.positions)

    def offer(self, goal: Goal, sites: np.ndarray) -> None:
        for start, block in self.instance.space.blocks(sites, self.positions):
            goal.offer(sites[start : start + len(block)], block, self.crowd)

    def over_sites(self, goal: Goal) -> None:
        """Search `instance.sites`, exactly."""
        space, sites = self.instance.space, self.instance.sites
        if goal.done:
            return
        if self._is_small or isinstance(space, Matrix):
            self.offer(goal, sites)
        elif goal.by_total and self._windows and self._windows.search(goal, lambda a: self._offer_agent(goal, a)):
            return
        elif isinstance(space, Points):
            BoxSearch(space, self.crowd, self._cells, goal).run(SiteBoxes.around(sites, site_tree(self.instance)))
        elif isinstance(space, Graph) and len(space) > TABLE_VERTICES:
            search_graph(space, sites, self.crowd, goal)
        else:
            self.offer(goal, sites)

    def everywhere(self, goal: Goal) -> None:
        """Search every place where the instance lets a coalition move."""
        space = self.instance.space
        if not (self.instance.anywhere and isinstance(space, Points) and space.dimension == 2):
            # On a line a coalition's median is its best site, so agents' positions suffice.
            self.over_sites(goal)
            return
        # Two people do no better than at one's home, and boxes would be slow along the tie between their homes.
        pairs = goal.by_total and not self.instance.divisible
        if self._is_small or (pairs and goal.size <= 2):
            self.over_sites(goal)
        if goal.done or (pairs and goal.size <= 2):
            return
        lo, hi = self.positions.min(axis=0)[None], self.positions.max(axis=0)[None]
        if space.metric == "manhattan":
            # The medians of the two coordinates are best, so this search is finite and exact.
            grid = [np.unique(column) for column in self.positions.T]
            BoxSearch(space, self.crowd, self._cells, goal).run(PlaneBoxes(lo, hi, grid))
            return
        BoxSearch(space, self.crowd, self._cells, goal, margin=ANYWHERE_GAP * 0.9).run(PlaneBoxes(lo, hi))
        if goal.site is not None:
            # Boxes only come close to a best site that is an agent's own position.
            self._offer_agent(goal, int(np.argmin(self.distances(goal.site[None]))))

    def _offer_agent(self, goal: Goal, agent: int) -> None:
        site = self.positions[agent : agent + 1]
        goal.offer(site, self.distances(site), self.crowd)

    @property
    def _is_small(self) -> bool:
        sites = len(self.instance.sites)
        return sites <= SCAN_SITES or sites * len(self.crowd) <= SCAN_PAIRS

    @cached_property
    def _cells(self) -> Cells | None:
        return Cells(self.crowd) if len(self.crowd) >= WORTH_CELLS and self.positions.shape[1] <= 3 else None

    @cached_property
    def _windows(self) -> Windows | None:
        space = self.instance.space
        if not self.instance.agents_are_sites:
            return None
        if isinstance(space, Points) and space.dimension == 1:
            return Windows(self.positions[:, 0], self.crowd)
        if isinstance(space, Graph) and space.is_tree and (degrees := np.diff(space.links.indptr)).max() <= 2:
            along = space.distances_from(int(np.argmin(degrees)))
            # Far along a path, rounding can merge the vertices of a very short edge.
            if along.max() <= 1e12 * space.lengths.min(initial=np.inf):
                return Windows(along[self.positions], self.crowd)
        return None
