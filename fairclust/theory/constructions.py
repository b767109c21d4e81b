"""The paper's examples and lower-bound instances, each at any size, drawn to be looked at."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np

from fairclust.model import Instance

Edge = Sequence[Any]
FAR = 20  # stands in for the reductions' infinite edges: no center serves both of its sides


def city_and_suburbs(suburbs: int = 3) -> Instance:
    """Example 1. The city has as many districts as there are suburbs, and each holds n/k people.

    The paper's city is a single point, where one park serves everyone at distance 0; ours has a size.
    """
    districts = _ring(suburbs, 7 / suburbs)
    reach = max(10, 5 / math.sin(math.pi / (suburbs - 1)))  # neighbours lie at least 10 km apart
    villages = np.vstack([[0, 0], _ring(suburbs - 1, reach)[:, ::-1]]) + np.array([round(2.6 * reach), 0])
    return _instance(
        "City and suburbs",
        "Example 1: k-means gives each small suburb a park of its own, and the crowded city has to share.",
        space="points",
        k=suburbs + 1,
        unit="km",
        agents=np.vstack([districts, villages]).round(3),
        weights=[100 * suburbs] * suburbs + [100] * suburbs,
        labels=["City district"] * suburbs + [f"Suburb {number + 1}" for number in range(suburbs)],
        settings={"algorithm": "kmeans"},
    )


def transfers(neighbours: int = 4) -> Instance:
    return _instance(
        "Transfers",
        "A proportional plan that is still blocked, because the winners can pay off the one who loses.",
        space="line",
        k=2,
        agents=[*range(neighbours), neighbours + 3, 4 * neighbours + 6],
        weights=[1] * (neighbours + 1) + [neighbours + 1],
        centers=[neighbours + 3, 4 * neighbours + 6],
    )


def complete_graph(n: int = 4, k: int = 2) -> Instance:
    """Example 4 (n = 4, k = 2), Proposition 6, and with n = 2k Theorem 16."""
    names = _names(n)
    return _graph(
        f"Complete graph K{n}",
        "Everyone is 1 away from everyone else, so those without a center can always do better together.",
        k,
        dict(zip(names, _ring(n, 10), strict=True)),
        list(combinations(names, 2)),
    )


def median_trap(quota: int = 5) -> Instance:
    """Appendix A, with k = 3."""
    return _instance(
        "k-medians, infinitely unfair",
        "Appendix A: the least total distance leaves a whole coalition one step from its center.",
        space="line",
        k=3,
        agents=[0, 1, 2, 12, 22],
        weights=[quota, 1, quota, (quota - 1) // 2, quota // 2],
        settings={"algorithm": "p-median"},
    )


def one_town_too_many(k: int = 4) -> Instance:
    """Theorem 7: k + 1 towns of k people."""
    return _instance(
        "One town too many (line)",
        "Theorem 7: k centers for k + 1 towns. No plan gets β below k/2.",
        space="line",
        k=k,
        agents=range(1, k + 2),
        weights=[k] * (k + 1),
        settings={"algorithm": "line"},
    )


def one_town_too_many_on_a_tree(k: int = 6) -> Instance:
    """Theorem 9's lower bound. Centers cannot stand between vertices, so β cannot go below k."""
    names = _names(k + 1)
    return _instance(
        "One town too many (tree)",
        "Theorem 9: k centers for k + 1 vertices. No plan gets β below k.",
        space="graph",
        k=k,
        edges=[[names[(child - 1) // 2], names[child]] for child in range(1, k + 1)],
        agents=names,
        weights=[k] * (k + 1),
        settings={"algorithm": "tree"},
    )


def twin_towns(pairs: int = 4) -> Instance:
    """Theorem 13 with C = `pairs`. Its groups lie Cⁿ apart; 8 is enough for no center to serve two."""
    return _instance(
        "Twin towns (line)",
        "Theorem 13: one pair of towns has to share a center, and nearly 2n/k of its people block.",
        space="line",
        k=2 * pairs - 1,
        agents=[8 * pair + step for pair in range(pairs) for step in range(3)],
        weights=[pairs - 1, 1, pairs - 1] * pairs,
        settings={"algorithm": "line"},
    )


def twin_towns_on_a_tree(pairs: int = 4) -> Instance:
    """Theorem 15's lower bound: the same towns on a path."""
    line = twin_towns(pairs)
    names = [f"{letter}{step}" for letter in _names(pairs) for step in (1, 2, 3)]
    places = {
        name: (3 * (index // 3), 2 * (index % 3) * (-1) ** (index // 3) + 4 * (index // 3 % 2))
        for index, name in enumerate(names)
    }
    edges = list(zip(names, names[1:], np.diff(line.agents[:, 0]), strict=False))
    description = "Theorem 15: on a path too, some pair of towns has to share a center."
    return _graph(
        "Twin towns (tree)", description, line.k, places, edges, weights=line.weights, settings={"algorithm": "tree"}
    )


def unit_tree(arms: int = 7) -> Instance:
    """Appendix B. Its figure is not in the paper's source; the sums in its proof fix this shape."""
    places: dict[str, Any] = {"v1": (0, 0)}
    edges: list[Edge] = []
    for arm in range(arms):
        names = [f"v{2 + 7 * arm + step}" for step in range(7)]
        spots = np.array([1.5, 2.6, 3.7, 4.8, 5.6 - 1.1j, 6.1, 5.6 + 1.1j]) * np.exp(2j * np.pi * arm / arms)
        places |= {name: (spot.real, spot.imag) for name, spot in zip(names, spots, strict=True)}
        edges += [*zip(["v1", *names[:3]], names[:4], strict=True), *((names[3], leaf) for leaf in names[4:])]
    description = "Appendix B: one person on each vertex, every edge of length 1, and still an empty core."
    return _graph("Unit tree", description, arms, places, edges, settings={"algorithm": "tree"})


def cover_by_triangles(graph: nx.Graph, cover: int) -> Instance:
    """Theorem 12: the (1, 2−ε)-core is to be non-empty exactly when `cover` vertices touch every edge."""
    places, edges = _given_graph(graph)
    for index, anchor in enumerate(list(places)):
        corners = [f"{anchor}{corner}" for corner in (1, 2, 3)]
        middle = np.array([11 + 6 * (index // 2), 3 - 6 * (index % 2)])
        places |= dict(zip(corners, middle + _ring(3, 1.8), strict=True))
        edges += [*combinations(corners, 2), ("a" if index < 2 else f"{_names(index)[index - 2]}1", corners[1], FAR)]
    description = "Theorem 12: each triangle takes two centers, and the rest must cover the graph's edges."
    return _graph("Vertex cover, by triangles", description, 2 * len(graph) + cover, places, edges)


def cover_by_clique(graph: nx.Graph, cover: int, alpha: float = 1) -> Instance:
    """Theorem 17: the (α, 1)-core is to be non-empty exactly when `cover` vertices touch every edge."""
    places, edges = _given_graph(graph)
    for name, place in list(places.items()):
        for leaf in range(1, math.ceil(alpha)):
            places[f"{name}{leaf}"] = place * (1 + 0.6 * leaf)
            edges.append((name, f"{name}{leaf}"))
    size = math.ceil(2 * alpha)
    clique = [f"x{number + 1}" for number in range(len(graph) * math.ceil(alpha) + 2 * size - 2 - 2 * cover)]
    places |= dict(zip(clique, np.array([16, 0]) - _ring(len(clique), 5), strict=True))
    edges += [*combinations(clique, 2), ("a", clique[0], FAR)]
    description = "Theorem 17: the clique takes its share of centers, and the rest must cover the graph's edges."
    k = cover + len(clique) - size + 1
    return _graph("Vertex cover, by a clique", description, k, places, edges, settings={"alpha": alpha})


def _given_graph(graph: nx.Graph) -> tuple[dict[str, Any], list[Edge]]:
    names = _names(len(graph))
    edges: list[Edge] = [(names[tail], names[head]) for tail, head in graph.edges]
    edges += [("a", names[min(part)], FAR) for part in nx.connected_components(graph) if 0 not in part]
    return dict(zip(names, _ring(len(graph), 4), strict=True)), edges


def _ring(count: int, radius: float) -> np.ndarray:
    turns = 2 * np.pi * np.arange(count) / count
    return radius * np.column_stack([np.cos(turns), np.sin(turns)])


def _names(count: int) -> list[str]:
    return [chr(ord("a") + index) for index in range(count)]


def _graph(
    name: str, description: str, k: int, places: dict[str, Any], edges: Sequence[Edge], **fields: Any
) -> Instance:
    layout = {"vertices": np.array(list(places.values()), dtype=float).round(2)}
    vertices = list(places)
    return _instance(
        name, description, space="graph", k=k, vertices=vertices, agents=vertices, edges=edges, layout=layout, **fields
    )


def _instance(name: str, description: str, **fields: Any) -> Instance:
    return Instance.from_dict({"name": name, "description": description, **fields})
