"""The picture of a graph: its edges, and routes that follow them."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from fairclust.base import words
from fairclust.figures.graph_layout import graph_layout
from fairclust.figures.marks import Labels, Layer, Marks, Segments
from fairclust.figures.projection import FEW, LaidOut, LaidOutMap
from fairclust.model import Instance
from fairclust.spaces import Graph, distinct

MOST_EDGES = 30_000
MOST_STEPS = 12_000  # of the members' routes
MARKED_VERTICES = 2000
LABELLED_EDGES = 60


class GraphProjection(LaidOut):
    agent_grab = "vertex"
    draws_trips = False
    site_lift = 22

    def __init__(self, instance: Instance, opened: Instance) -> None:
        super().__init__(instance, opened)
        assert isinstance(instance.space, Graph)
        self.graph = instance.space

    @property
    def layout(self) -> np.ndarray:
        return self.instance.layout["vertices"] if "vertices" in self.instance.layout else graph_layout(self.graph)

    def underlay(self, remarks: list[str]) -> list[Layer]:
        graph = self.graph
        places = self.sites(self.graph.every_site)
        if (stride := 1 + len(graph.edges) // MOST_EDGES) > 1:
            remarks.append(f"Showing 1 in {stride} edges.")
        ends = places[graph.edges[::stride]]
        layers: list[Layer] = [Segments(ends, "faint", 1.5 if len(ends) < 500 else 0.7)]
        if len(graph) <= MARKED_VERTICES:
            size = 3.5 if len(graph) < 200 else 1.5
            tips = self.names(graph.every_site)
            layers.append(Marks(places, "paper", size, outline="muted", grab="vertex", tips=tips))
        return layers

    def labels(self, first: np.ndarray) -> list[Layer]:
        graph = self.graph
        people = np.bincount(self.instance.agents, self.instance.weights, len(self.graph))
        vertices = distinct(np.concatenate([first, graph.every_site[: FEW if len(graph) <= FEW else 0]]))
        vertices = vertices[np.array([not self.is_long(name) for name in self.names(vertices)], dtype=bool)]
        texts = [
            f"{name}{' (root)' if graph.is_tree and vertex == graph.root else ''}"
            + (f" · {words.figure(people[vertex])}" if people[vertex] not in (0, 1) else "")
            for vertex, name in zip(vertices, self.names(vertices), strict=True)
        ]
        layers: list[Layer] = [Labels(self.sites(vertices), texts, "ink", self.label_lift)]
        # Where most edges have length 1, only the others say theirs.
        shown = graph.lengths != 1 if np.median(np.append(graph.lengths, 1)) == 1 else graph.lengths >= 0
        if shown.sum() <= LABELLED_EDGES:
            middles = (self.sites(graph.edges[shown, 0]) + self.sites(graph.edges[shown, 1])) / 2
            layers.append(Labels(middles, list(map(words.figure, graph.lengths[shown])), lift=0))
        return layers

    def routes(self, site: np.ndarray, place: np.ndarray, members: np.ndarray, people: list[Layer]) -> list[Layer]:
        previous = dijkstra(self.graph.links, indices=site[0], return_predecessors=True)[1].tolist()
        walked: dict[int, int] = {}
        for vertex in self.instance.agents[members].tolist():
            while previous[vertex] >= 0 and vertex not in walked:
                walked[vertex] = previous[vertex]
                vertex = previous[vertex]
        steps = np.array(list(walked.items())[:: 1 + len(walked) // MOST_STEPS], dtype=np.intp).reshape(-1, 2)
        return [Segments(self.sites(steps.ravel()).reshape(-1, 2, 2), "gain", 4 if len(steps) < 200 else 1.5, 0.55)]


class GraphMap(GraphProjection, LaidOutMap):
    """A graph whose vertices have longitudes and latitudes."""
