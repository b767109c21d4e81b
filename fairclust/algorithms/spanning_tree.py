"""The rule in the proof of Theorem 11: centers on a vertex cover of a minimum spanning tree."""

from collections.abc import Iterator

import numpy as np

from fairclust.algorithms.options import Options, Step
from fairclust.base import beat
from fairclust.model import Instance
from fairclust.spaces import TIE, distinct

PSEUDOCODE = (
    "Join the people by the shortest possible tree.",
    "From the leaves in, for each edge that touches no center:",
    "    open one at its inner end.",
)


def obstacle(instance: Instance) -> str | None:
    if not instance.space.is_metric:
        return "The spanning-tree rule needs distances between agents, which a table does not give."
    if instance.divisible:
        return "The spanning-tree rule needs whole-number weights."
    if 2 * instance.k < instance.n:
        return f"The spanning-tree rule needs k ≥ n/2, but k is {instance.k} and n is {instance.n:,}."
    return None


def steps(instance: Instance, options: Options) -> Iterator[Step]:
    positions, weights, _ = instance.demand
    links = _prim(instance)
    centers = positions[:0]
    yield Step("Join all agents by the shortest possible tree. Every edge must touch a center.", centers, links=links)

    covered = np.zeros(len(positions), dtype=bool)
    # People who share a position are joined by edges of length 0, which only a center there can cover.
    edges = [(agent, agent) for agent in np.flatnonzero((weights > 1) | (len(weights) == 1))] + links[::-1].tolist()
    for inner, outer in edges:
        if covered[inner] or covered[outer]:
            continue
        covered[inner] = True
        site = instance.snap(positions[[inner]])
        centers = distinct(np.concatenate([centers, site]))
        here, there = instance.site_names(positions[[inner, outer]])
        reason = f"Only a center at {here} covers the {instance.say_people(weights[inner])} there"
        if inner != outer:
            reason = f"The edge from {there} to {here} has no center yet"
        text = f"{reason}: open one at {instance.site_names(site)[0]}."
        yield Step(text, centers, focus=np.array([inner, outer]), links=links, line=2)


def _prim(instance: Instance) -> np.ndarray:
    """Edges as (agent in the tree, agent added), in the order of adding. Holds one row of distances at a time."""
    positions = instance.demand.positions
    gap = np.full(len(positions), np.inf)
    anchor = np.zeros(len(positions), dtype=np.intp)
    outside = np.ones(len(positions), dtype=bool)
    links = []
    agent = 0
    for _ in range(len(positions) - 1):
        beat()
        outside[agent] = False
        gap[agent] = np.inf
        distances = instance.space.distances(positions[[agent]], positions)[0]
        closer = outside & (distances * (1 + TIE) < gap)
        gap[closer] = distances[closer]
        anchor[closer] = agent
        agent = int(np.argmax(gap <= gap.min() * (1 + TIE / 100)))
        links.append((anchor[agent], agent))
    return np.array(links, dtype=np.intp).reshape(-1, 2)
