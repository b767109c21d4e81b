"""ALG_t(λ), Algorithm 2: from the leaves up, a center wherever a subtree holds λ agents."""

from collections.abc import Iterator

import numpy as np

from fairclust.algorithms.options import Options, Step
from fairclust.model import Instance
from fairclust.spaces import Graph, distinct

PSEUDOCODE = (
    "Hang the tree from its root.",
    "From the leaves up, count the people still below each vertex:",
    "    fewer than λ: pass them up to its parent;",
    "    at least λ: open a center there, and cut them off.",
)
NARRATED_VERTICES = 60  # in a tree this small, subtrees that fall short get a step too


def obstacle(instance: Instance) -> str | None:
    if not isinstance(instance.space, Graph):
        return "The tree algorithm needs a graph without cycles."
    if instance.space.is_tree:
        return None
    tail, head = instance.space.edge_on_cycle()
    return f"The tree algorithm needs a tree, but the edge from {tail!r} to {head!r} lies on a cycle."


def steps(instance: Instance, options: Options) -> Iterator[Step]:
    graph = instance.space
    assert isinstance(graph, Graph)
    tree = graph.tree
    positions, weights, _ = instance.demand
    held = np.bincount(positions, weights, len(graph)).tolist()
    parent = tree.parent.tolist()
    waiting = np.full(len(graph), -1)  # at each vertex, its agent until that is cut off
    waiting[positions] = np.arange(len(positions))
    centers = positions[:0]
    lam = f"λ = {options.lam:,.10g}"

    yield Step(f"Hang the tree from {graph.names.values[graph.root]}, and count people from the leaves up.", centers)
    opened = 0
    for vertex in np.argsort(-tree.level, kind="stable").tolist():
        enough = held[vertex] >= options.lam * (1 - instance.rounding)
        if not enough and vertex != graph.root:
            held[parent[vertex]] += held[vertex]
            if len(graph) > NARRATED_VERTICES or tree.size[vertex] == 1:
                continue
        subtree = tree.subtree(vertex)
        inside = waiting[subtree]
        text = f"The subtree at {graph.names.values[vertex]} holds {instance.say_people(held[vertex])}"
        if enough:
            site = instance.snap(np.array([vertex]))
            where = "there" if site[0] == vertex else f"at the nearest site, {instance.site_names(site)[0]},"
            centers = distinct(np.append(centers, site))
            waiting[subtree] = -1
            opened += 1
            text += f", at least {lam}: open a center {where} and cut the subtree off."
        else:
            text += f", fewer than {lam}: " + (
                "they use the open centers." if vertex == graph.root else "pass them up."
            )
        yield Step(text, centers, focus=inside[inside >= 0], line=3 if enough else 2)
        if opened == instance.k:
            return
