"""A connected graph under shortest-path distance. Positions are vertex indices."""

from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from fairclust.base import InputError, checks, words
from fairclust.spaces.names import NamedSpace, Names
from fairclust.spaces.rooted_tree import RootedTree
from fairclust.spaces.space import Position

TABLE_VERTICES = 1000  # up to here all distances are worked out once and kept
KEPT_VERTICES = 3000  # and up to here, once half of them are asked for
ROOT_CHOICES = 5000  # vertices; a longer menu is of no use


class Graph(NamedSpace):
    kind = "graph"
    own_fields = ("edges", "vertices", "root")
    usual_sites = "vertices"
    searches_paths = True

    def __init__(self, edges: Any, vertices: Any = None, root: Any = None) -> None:
        ends, lengths = _read_edges(edges)
        if vertices is None:
            vertices = list({str(end): end for end in ends}.values())
        self.names = Names(vertices, "vertices", "a vertex of the graph")
        if not len(self.names):
            raise InputError("The graph has no vertices: edges is empty.")
        self.edges = self.encode(ends, "The ends of edges").reshape(-1, 2)
        self.lengths = lengths
        self.root = 0 if root is None else self.names.index(root, "root")
        self.links = _shortest_links(self.edges, lengths, len(self))
        self.every_site = np.arange(len(self))
        self.is_tree = self.links.nnz == 2 * (len(self) - 1)
        count, part = connected_components(self.links, directed=False)
        if count > 1:
            here, there = self.decode(np.array([0, np.argmax(part != part[0])]))
            raise InputError(
                f"The graph is disconnected: it has {count} parts, and no path joins {here!r} to {there!r}."
            )

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_table"}

    def __len__(self) -> int:
        return len(self.names)

    @classmethod
    def from_fields(cls, data: Mapping[str, Any]) -> "Graph":
        return cls(checks.field(data, "edges"), data.get("vertices"), data.get("root"))

    @cached_property
    def tree(self) -> RootedTree:
        """A spanning tree that hangs from the root; the graph itself if it has no cycle."""
        return RootedTree(self.links, self.root)

    def edge_on_cycle(self) -> list[Position]:
        tail, head = self.edges.T
        parent = self.tree.parent
        spare = (parent[tail] != head) & (parent[head] != tail) & (tail != head)
        return self.decode(self.edges[np.argmax(spare)])

    def describe(self, rows: int) -> tuple[str, str]:
        size = f"{words.count(len(self), 'vertex', 'vertices')} and {words.count(len(self.edges), 'edge')}"
        return f"{words.count(rows, 'place')} on a network of {size}", "shortest paths"

    def agent_names(self, agents: np.ndarray, rows: np.ndarray) -> list[str]:
        return self.position_names(agents[rows])

    def layout_sizes(self) -> dict[str, int]:
        return {"vertices": len(self)}

    def choices(self) -> dict[str, dict[Any, str]]:
        has_root = self.is_tree and len(self) <= ROOT_CHOICES
        return {"root": {name: str(name) for name in self.names.values}} if has_root else {}

    def bulk(self, agents: int, sites: int) -> int:
        return agents + sites + len(self.edges)

    def tour(self, positions: np.ndarray) -> np.ndarray:
        return np.argsort(self.tree.start[positions])

    def fields(self) -> dict[str, Any]:
        edges = self.scaled_fields(np.asarray)
        return {"vertices": list(self.names.values), **edges, "root": self.names.values[self.root]}

    def scaled_fields(self, scale: Callable[[np.ndarray], np.ndarray]) -> dict[str, Any]:
        tails, heads = (self.decode(column) for column in self.edges.T)
        return {"edges": [list(edge) for edge in zip(tails, heads, scale(self.lengths).tolist(), strict=True)]}

    def distances(self, sites: np.ndarray, agents: np.ndarray) -> np.ndarray:
        if len(self) <= TABLE_VERTICES or "_table" in vars(self) or len(self) <= min(2 * len(sites), KEPT_VERTICES):
            return self._table[np.ix_(sites, agents)]
        table = np.empty((len(sites), len(agents)))
        for row, site in enumerate(sites):
            table[row] = self.distances_from(site)[agents]
        return table

    def distances_from(self, vertex: int, limit: float = np.inf) -> np.ndarray:
        """Those beyond the `limit` may be given as infinite, which spares most of the search."""
        if "_table" in vars(self):
            return self._table[vertex]
        return self.tree.distances_from(vertex) if self.is_tree else dijkstra(self.links, indices=vertex, limit=limit)

    @cached_property
    def _table(self) -> np.ndarray:
        return dijkstra(self.links)


def _read_edges(edges: Any) -> tuple[list[str | int], np.ndarray]:
    """Both ends of every edge in one flat list, and the lengths, which are 1 where left out."""
    if _is_plain_array(edges):
        return edges[:, :2].astype(np.int64).ravel().tolist(), edges[:, 2].astype(float)
    ends = []
    lengths = []
    for row, edge in enumerate(checks.sequence(edges, "edges")):
        if _is_plain(edge):
            ends += edge[:2]
            lengths.append(float(edge[2]))
            continue
        place = f"edges[{row}]"
        if len(checks.sequence(edge, place)) not in (2, 3):
            raise InputError(f"{place} must be [from, to, length], not {checks.shown(edge)}.")
        ends += checks.names(edge[:2], place)
        length = edge[2] if len(edge) == 3 else 1
        if isinstance(length, np.str_):  # an array that mixes names and lengths holds only text
            length = _as_number(length)
        lengths.append(checks.number(length, f"The length of {place}", least=0))
    return ends, np.array(lengths)


def _is_plain_array(edges: Any) -> bool:
    if not isinstance(edges, np.ndarray) or edges.dtype.kind not in "iuf" or edges.shape[1:] != (3,):
        return False
    ends = edges[:, :2]
    lengths = edges[:, 2]
    return bool(
        (np.abs(ends) < 2**53).all() and not (ends % 1).any() and ((lengths >= 0) & (lengths <= checks.LARGEST)).all()
    )


def _is_plain(edge: Any) -> bool:
    """A quick check, which nearly every edge passes."""
    if type(edge) not in (list, tuple) or len(edge) != 3:
        return False
    tail, head, length = edge
    return (
        type(tail) in (str, int)
        and type(head) in (str, int)
        and type(length) in (int, float)
        and 0 <= length <= checks.LARGEST
    )


def _as_number(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _shortest_links(edges: np.ndarray, lengths: np.ndarray, size: int) -> csr_array:
    """The symmetric adjacency matrix: no loops, and of parallel edges the shortest."""
    order = np.argsort(lengths, kind="stable")
    order = order[edges[order, 0] != edges[order, 1]]
    pairs, first = np.unique(np.sort(edges[order], axis=1) @ [size, 1], return_index=True)
    low, high = (half.astype(np.int32) for half in np.divmod(pairs, size))
    both_ways = np.r_[low, high], np.r_[high, low]
    return csr_array((np.tile(lengths[order][first], 2), both_ways), shape=(size, size))
