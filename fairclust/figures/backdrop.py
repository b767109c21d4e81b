"""What a picture shows whatever the plan: edges, sites and names; and the centers on top of them."""

from collections.abc import Sequence

import numpy as np

from fairclust.base import words
from fairclust.figures.marks import Labels, Layer, Marks, Segments, cluster_color
from fairclust.figures.projection import Ground
from fairclust.spaces import Graph, Matrix, Points, distinct, without

MOST_EDGES = 30_000
MOST_SITES = 3000
MOST_NAMES = 300
FEW = 30  # so few places can each have a name


def site_lift(ground: Ground) -> float:
    """Sites sit below an axis, and above a vertex or one of a few towns, where they would otherwise hide people."""
    instance = ground.instance
    few_towns = instance.labels and len(instance.agents) <= FEW and instance.site_rule != "listed"
    if ground.mode != "plane":
        return -15
    return 22 if few_towns or isinstance(instance.space, Graph) else 0


def backdrop(ground: Ground, remarks: list[str]) -> list[Layer]:
    instance, lift = ground.instance, site_lift(ground)
    layers = _graph(ground, instance.space, remarks) if isinstance(instance.space, Graph) else []
    if instance.site_rule == "listed":
        sites = instance.sites[:: 1 + len(instance.sites) // MOST_SITES]
        if len(sites) < len(instance.sites):
            remarks.append(f"Showing {len(sites):,} of {len(instance.sites):,} sites; the verdict uses all.")
        tips = instance.site_names(sites)
        layers.append(Marks(ground.sites(sites), "paper", 5, "square", 1, "muted", lift, "site", tips, "Site"))
    for positions, shape, legend in (
        (instance.existing, "circle", "Open today"),
        (instance.ruled_out, "cross", "Ruled out"),
    ):
        if len(positions):
            tips = [f"{name}: {legend.lower()}" for name in instance.site_names(positions)]
            size = 14 if shape == "circle" else 6
            layers.append(Marks(ground.sites(positions), "", size, shape, 1, "muted", lift, "", tips, legend))
    return layers


def names(ground: Ground, first: np.ndarray) -> list[Layer]:
    """Names of the `first` positions, then of other sites, then of the largest places, as room allows."""
    instance, space = ground.instance, ground.instance.space
    drop = -34 if ground.mode == "columns" else -19
    if isinstance(space, Graph):
        people = np.bincount(instance.agents, instance.weights, len(space))
        vertices = distinct(np.concatenate([first, np.arange(len(space) if len(space) <= FEW else 0)]))
        texts = [
            f"{name}{' (root)' * bool(space.is_tree and vertex == space.root)}"
            + (f" · {words.figure(people[vertex])}" if people[vertex] not in (0, 1) else "")
            for vertex, name in zip(vertices, space.decode(vertices), strict=True)
        ]
        return [Labels(ground.sites(vertices), texts, "ink", drop), *_lengths(ground, space)]
    if ground.mode == "line":
        return []
    layers: list[Layer] = []
    others = instance.listed_sites[:MOST_NAMES] if instance.site_labels or isinstance(space, Matrix) else first[:0]
    for positions, color in ((first, "ink"), (without(others, first), "muted")):
        texts = instance.site_names(positions)
        named = [
            texts.index(text) for text in dict.fromkeys(texts) if not (isinstance(space, Points) and text[0] == "(")
        ]
        layers.append(Labels(ground.sites(positions[named]), [texts[row] for row in named], color, drop))
    if instance.labels and isinstance(space, Points):
        largest = np.argsort(-instance.weights, kind="stable")[:FEW].tolist()
        written = set(instance.site_names(first))
        rows = [row for label, row in {instance.labels[row]: row for row in largest}.items() if label not in written]
        layers.append(Labels(ground.sites(instance.agents[rows]), [instance.labels[row] for row in rows], lift=drop))
    return layers


def center_marks(ground: Ground, centers: np.ndarray, kinds: Sequence[str], tips: Sequence[str]) -> list[Layer]:
    """Each kind is a legend entry; a kept center and an added one have shapes of their own."""
    places, lift = ground.sites(centers), site_lift(ground)
    size = 8.0 if len(centers) <= 40 else 5.0
    layers: list[Layer] = []
    if lift > 0:
        layers.append(Marks(places, "ink", 3.5, "down", lift=lift - size - 2))
    for index, (place, kind, tip) in enumerate(zip(places, kinds, tips, strict=True)):
        shape = {"Added": "diamond", "Kept": "house"}.get(kind.split()[0], "square")
        layers.append(Marks(place[None], cluster_color(index), size, shape, 1, "ink", lift, "center", [tip], kind))
    return layers


def _graph(ground: Ground, graph: Graph, remarks: list[str]) -> list[Layer]:
    places = ground.sites(np.arange(len(graph)))
    stride = 1 + len(graph.edges) // MOST_EDGES
    if stride > 1:
        remarks.append(f"Showing 1 in {stride} edges.")
    ends = places[graph.edges[::stride]]
    layers: list[Layer] = [Segments(ends, "faint", 1.5 if len(ends) < 500 else 0.7)]
    if len(graph) <= 2000:
        tips = list(map(str, graph.names.values))
        layers.append(
            Marks(places, "paper", 3.5 if len(graph) < 200 else 1.5, outline="muted", grab="vertex", tips=tips)
        )
    return layers


def _lengths(ground: Ground, graph: Graph) -> list[Layer]:
    """Where most edges have length 1, only the others say theirs."""
    shown = graph.lengths != 1 if np.median(np.append(graph.lengths, 1)) == 1 else graph.lengths >= 0
    middles = (ground.sites(graph.edges[shown, 0]) + ground.sites(graph.edges[shown, 1])) / 2
    return [Labels(middles, list(map(words.figure, graph.lengths[shown])), lift=0)] if len(middles) <= 60 else []
