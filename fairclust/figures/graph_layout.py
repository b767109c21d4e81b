"""Places for the vertices of a graph that brings none."""

from weakref import WeakKeyDictionary

import networkx as nx
import numpy as np

from fairclust.spaces import Graph

SPRING_VERTICES = 120
PIVOTS = 30

_layouts: WeakKeyDictionary[Graph, np.ndarray] = WeakKeyDictionary()


def graph_layout(graph: Graph) -> np.ndarray:
    if graph not in _layouts:
        _layouts[graph] = (_hanging(graph) if graph.is_tree else _by_distance(graph)).round(3)
    return _layouts[graph]


def _hanging(graph: Graph) -> np.ndarray:
    """The root on top, a row for each level, and each vertex above the middle of its leaves."""
    tree = graph.tree
    leaves = np.concatenate([[0], np.cumsum(tree.size[tree.preorder] == 1)])
    across = (leaves[tree.start] + leaves[tree.start + tree.size]) / 2
    down = tree.level / max(1, tree.level.max())
    if leaves[-1] == 1 and len(graph) > 8:  # a long path lies down, to use the picture's width
        return np.column_stack([20 * down, np.zeros(len(graph))])
    return np.column_stack([across * min(26 / leaves[-1], 4), -10 * down])


def _by_distance(graph: Graph) -> np.ndarray:
    """Classical scaling of the distances to a few far-apart pivots, then springs if the graph is small."""
    vertices = np.arange(len(graph))
    rows = [graph.distances_from(0)]
    while len(rows) < min(PIVOTS, len(graph)):
        rows.append(graph.distances_from(int(np.argmax(np.min(rows, axis=0)))))
    unit = np.max(rows) or 1.0
    squares = (np.array(rows).T / unit) ** 2
    squares -= squares.mean(axis=0)
    left, sizes, _ = np.linalg.svd(squares - squares.mean(axis=1, keepdims=True), full_matrices=False)
    places = left[:, :2] * np.sqrt(sizes[:2])
    if len(graph) <= SPRING_VERTICES:
        places += np.random.default_rng(0).normal(size=places.shape) * 0.02
        # The small constant keeps close vertices far enough apart to be read.
        table = graph.distances(vertices, vertices) / unit + 0.1
        wanted = {vertex: dict(enumerate(row)) for vertex, row in enumerate(table)}
        found = nx.kamada_kawai_layout(nx.empty_graph(len(graph)), dist=wanted, pos=dict(enumerate(places)))
        places = np.array(list(found.values()))
    return 10 * places / (np.abs(places).max() or 1)
