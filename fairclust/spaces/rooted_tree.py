"""A tree hung from a root, laid out so that subtrees are slices and nothing recurses."""

import numpy as np
from scipy.sparse import csr_array, eye_array
from scipy.sparse.csgraph import breadth_first_order
from scipy.sparse.linalg import spsolve_triangular


class RootedTree:
    """Arrays are indexed by vertex. The root is its own parent.

    `preorder` lists each vertex before its subtree, which is the `size[v]` entries from `start[v]`.
    """

    def __init__(self, links: csr_array, root: int) -> None:
        self.top_down, self.parent = breadth_first_order(links, root)
        self.parent[root] = root
        count = len(self.parent)
        self._rank = np.argsort(self.top_down)
        below = np.arange(1, count)
        above = self._rank[self.parent[self.top_down[1:]]]
        # Sums along the tree are solutions of this triangular system, in the order from the top down.
        ends = below.astype(np.int32), above.astype(np.int32)  # before 1.17.1, SciPy's solver takes no wider indices
        self._steps = (eye_array(count) - csr_array((np.ones(count - 1), ends), shape=(count, count))).tocsc()
        self.size = self.subtree_totals(np.ones(count)).astype(np.intp)
        self.to_parent = np.asarray(links[np.arange(count), self.parent], dtype=float)

        passed = np.append(0, np.cumsum(self.size[self.top_down[1:]]))[:-1]  # siblings follow one another
        after_parent = np.append(0, 1 + passed - passed[np.searchsorted(above, above)])[self._rank]
        self.start = self.sums_from_root(after_parent).astype(np.intp)
        self.level = self.sums_from_root(np.ones(count)).astype(np.intp) - 1
        self.depth = depth = self.sums_from_root(self.to_parent)
        # Keeping what the sum rounds off keeps short edges exact far below the root.
        shorter, longer = np.sort([depth[self.parent], self.to_parent], axis=0)
        residue = self.sums_from_root(shorter - (depth - longer))
        self.preorder = np.argsort(self.start)
        self._depth = [part[self.preorder] for part in (depth, residue) if part.any()]
        self._parent_start = self.start[self.parent[self.preorder]]

    def subtree(self, vertex: int) -> np.ndarray:
        return self.preorder[self.start[vertex] : self.start[vertex] + self.size[vertex]]

    def subtree_totals(self, values: np.ndarray) -> np.ndarray:
        return spsolve_triangular(self._steps.T, values[self.top_down] * 1.0, lower=False, unit_diagonal=True)[
            self._rank
        ]

    def sums_from_root(self, values: np.ndarray) -> np.ndarray:
        """For each vertex, the total of its own value and its ancestors'."""
        return spsolve_triangular(self._steps, values[self.top_down] * 1.0, unit_diagonal=True)[self._rank]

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
