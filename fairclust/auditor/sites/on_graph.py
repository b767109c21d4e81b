"""Search the sites of a large graph, measuring from one vertex at a time.

No distance changes by more than the distance moved, so a site that misses the goal by a wide margin
rules out a ball around it. A curve's sizes share each measurement, and the smallest of their balls.
In a tree a move also takes everyone outside its branch farther away, which rules out whole
branches that hold few people.
"""

import numpy as np

from fairclust.auditor.sites.goal import Goal
from fairclust.auditor.sites.people import People
from fairclust.base import beat
from fairclust.spaces import Graph

TRIED_FIRST = 12  # vertices of a tree with the most people below them: each later improvement means measuring again


def search_graph(graph: Graph, sites: np.ndarray, people: People, goal: Goal) -> None:
    shortfall = np.full(len(sites), np.inf)  # how far each open site lies outside every ruled-out ball
    while len(sites) and not goal.done:
        beat()
        vertex = sites[np.argmax(shortfall)]
        reach = graph.distances_from(vertex, horizon := goal.horizon(people))
        if (clearance := goal.clearance(np.minimum(reach[people.positions], horizon), people)) < 0:
            reach = graph.distances_from(vertex)
            goal.offer(np.array([vertex]), reach[None, people.positions], people)
            if goal.done:
                return
            clearance = goal.clearance(reach[people.positions], people)
        shortfall = np.minimum(shortfall, reach[sites] - clearance * (1 - 1e-12))
        still_open = (shortfall > 0) & (sites != vertex)
        sites = sites[still_open]
        shortfall = shortfall[still_open]


def search_tree(graph: Graph, sites: np.ndarray, people: People, goal: Goal) -> None:
    tree = graph.tree
    is_site = np.zeros(len(graph), dtype=bool)
    is_site[sites] = True
    apart = np.full(len(sites), np.inf)  # how far each open site lies from every measured vertex
    below, rank, heavier = _weight_classes(graph, people)
    measured: set[int] = set()  # since the goal last improved
    for vertex in sites[np.argsort(-below[sites], kind="stable")[:TRIED_FIRST]]:
        goal.offer(np.array([vertex]), graph.distances_from(vertex)[None, people.positions], people)

    rises = None  # the most that the score can rise from the root down to each vertex
    while len(sites) and not goal.done:
        beat()
        # Heavy vertices go first, and before them their heavier ancestors: those settle the most branches.
        ranks = rank[sites]
        vertex = sites[np.argmax(np.where(ranks == ranks.max(), apart, -np.inf))]
        while heavier[vertex] != vertex and heavier[vertex] not in measured:
            vertex = heavier[vertex]
        reach = graph.distances_from(vertex)
        gains = people.costs - goal.beta * reach[people.positions]
        if (score := goal.score(gains, people)) > 0 and is_site[vertex]:
            best = goal.site
            goal.offer(np.array([vertex]), reach[None, people.positions], people)
            if goal.done:
                return
            gains = people.costs - goal.beta * reach[people.positions]
            score = goal.score(gains, people)
            measured = measured if goal.site is best else set()
            rises = None
        measured.add(vertex)
        moved = reach[sites]
        rises = tree.sums_from_root(tree.to_parent * goal.rise(below)) if rises is None else rises
        is_below = (tree.start[sites] - tree.start[vertex]).astype(np.uintp) < tree.size[vertex]
        downward = rises[sites] - rises[vertex] + 1e-12 * goal.beta * below.max() * tree.depth[sites]
        rise = goal.rise(tree.branch_totals(vertex, below)[sites]) * moved
        still_open = (score + np.where(is_below, np.minimum(rise, downward), rise) > 0) & (sites != vertex)
        sites = sites[still_open]
        apart = np.minimum(apart, moved)[still_open]


def _weight_classes(graph: Graph, people: People) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each vertex: the people below it, their class in powers of 4, and its first ancestor of a higher class.

    A vertex without such an ancestor is its own.
    """
    vertices = np.arange(len(graph))
    below = graph.tree.subtree_totals(np.bincount(people.positions, people.weights, len(graph)))
    rank = np.frexp(below + below.max() / 1e9)[1] // 2
    above = graph.tree.parent.copy()
    while (climbing := (rank[above] == rank) & (above != graph.root)).any():
        above[climbing] = above[above[climbing]]
    return below, rank, np.where(rank[above] > rank, above, vertices)
