"""A tree hung from a root, laid out so that subtrees are slices and nothing recurses."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order


class RootedTree:
    """Arrays are indexed by vertex. The root is its own parent.

    `preorder` lists each vertex before its subtree, which is the `size[v]` entries from `start[v]`.
    """

    def __init__(self, links: csr_array, root: int) -> None:
        self.top_down, self.parent = breadth_first_order(links, root)
        self.parent[root] = root
        count = len(self.parent)
        self.size = self.subtree_totals(np.ones(count)).astype(np.intp)
        self.uplink = np.asarray(links[np.arange(count), self.parent], dtype=float)

        parent, size, uplink = self.parent.tolist(), self.size.tolist(), self.uplink.tolist()
        level, start, free = [0] * count, [0] * count, [1] * count
        depth, residue = [0.0] * count, [0.0] * count
        for vertex in self.top_down[1:].tolist():
            above = parent[vertex]
            level[vertex] = level[above] + 1
            start[vertex] = free[above]
            free[above] += size[vertex]
            free[vertex] = start[vertex] + 1
            # Keeping what the sum rounds off keeps short edges exact far below the root.
            depth[vertex] = depth[above] + uplink[vertex]
            longer, shorter = max(depth[above], uplink[vertex]), min(depth[above], uplink[vertex])
            residue[vertex] = residue[above] + (shorter - (depth[vertex] - longer))
        self.level, self.start = np.array(level), np.array(start)
        self.preorder = np.argsort(self.start)
        self._depth = np.array([depth, residue])[:, self.preorder]
        self._parent_start = self.start[self.parent[self.preorder]]

    def subtree(self, vertex: int) -> np.ndarray:
        return self.preorder[self.start[vertex] : self.start[vertex] + self.size[vertex]]

    def subtree_totals(self, values: np.ndarray) -> np.ndarray:
        totals, parent = values.tolist(), self.parent.tolist()
        for vertex in self.top_down[:0:-1].tolist():
            totals[parent[vertex]] += totals[vertex]
        return np.array(totals)

    def distances_from(self, vertex: int) -> np.ndarray:
        # Two vertices meet at the earliest parent of anything between them in preorder.
        here = self.start[vertex]
        meeting = np.full(len(self.parent), here)
        np.minimum.accumulate(self._parent_start[here + 1 :], out=meeting[here + 1 :])
        meeting[:here] = np.minimum.accumulate(self._parent_start[here:0:-1])[::-1]
        total = np.zeros(len(meeting))
        for part in self._depth:
            shared = part[meeting]
            total += (part - shared) + (part[here] - shared)
        return total[self.start]

    def branch_totals(self, vertex: int, totals: np.ndarray) -> np.ndarray:
        """For each other vertex, the total of the branch at `vertex` that holds it.

        `totals` comes from `subtree_totals`.
        """
        below = self.subtree(vertex)[1:]
        children = below[self.parent[below] == vertex]
        branch = np.full(len(totals), totals[self.top_down[0]] - totals[vertex])
        branch[below] = np.repeat(totals[children], self.size[children])
        return branch
