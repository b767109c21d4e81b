"""Search the sites of a large graph, measuring from one vertex at a time.

No distance changes by more than the distance moved, so a site that misses the goal by a wide margin
rules out a ball around it. In a tree a move also takes everyone outside its branch farther away,
which rules out whole branches that hold few people.
"""

import numpy as np

from fairclust.heartbeat import beat
from fairclust.search.crowd import Crowd
from fairclust.search.goal import Goal
from fairclust.spaces import Graph


def search_graph(graph: Graph, sites: np.ndarray, crowd: Crowd, goal: Goal) -> None:
    is_site = np.zeros(len(graph), dtype=bool)
    is_site[sites] = True
    measured = np.zeros(len(graph), dtype=bool)
    shortfall = np.full(len(sites), np.inf)  # how far each open site lies outside every ruled-out ball
    below = np.zeros(len(graph))
    if graph.is_tree:
        below = graph.tree.subtree_totals(np.bincount(crowd.positions, crowd.weights, len(graph)))
    rank = np.frexp(below + below.max() / 1e9)[1] // 2  # heavy vertices first: they settle the most branches

    while len(sites) and not goal.done:
        beat()
        ranks = rank[sites]
        vertex = sites[np.argmax(np.where(ranks == ranks.max(), shortfall, -np.inf))]
        if graph.is_tree and not measured[parent := graph.tree.parent[vertex]] and rank[parent] > rank[vertex]:
            vertex = parent
        measured[vertex] = True
        reach = graph.distances_from(vertex)
        distances = reach[crowd.positions]
        if is_site[vertex]:
            goal.offer(np.array([vertex]), distances[None], crowd)
        if goal.done:
            return
        gains = crowd.costs - goal.beta * distances
        moved = reach[sites]
        radius = goal.slack(gains, crowd) / goal.beta
        shortfall = np.minimum(shortfall, moved - radius * (1 - 1e-12))
        still_open = (shortfall > 0) & (sites != vertex)
        if graph.is_tree:
            nearer = graph.tree.branch_totals(vertex, below)[sites]
            still_open &= goal.score(gains, crowd) + goal.rise(nearer) * moved > 0
        sites, shortfall = sites[still_open], shortfall[still_open]
