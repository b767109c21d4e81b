"""Drawing a tree or a graph."""

import itertools
from dataclasses import replace
from typing import Any

import numpy as np

from fairclust.base import InputError
from fairclust.figures.graphs import GraphProjection
from fairclust.planning.document import Document
from fairclust.spaces import Graph, Position
from fairclust.ui.editing.centers import move_center, toggle_center, toggled
from fairclust.ui.editing.gesture import Gesture


class Sketch:
    """A graph's fields as lists to change. Saving them pins down the layout, so that nothing moves by itself."""

    def __init__(self, gesture: Gesture) -> None:
        instance = gesture.instance
        projection = gesture.projection
        assert isinstance(projection, GraphProjection)
        self.gesture = gesture
        self.graph = projection.graph
        self.fields = instance.to_dict() | {"weights": instance.weights.tolist()}
        self.fields["rows"] = list(range(len(instance.agents)))  # what each row of agents was
        self.places = projection.sites(self.graph.every_site)
        self.fields["layout"] = {**instance.layout, "vertices": projection.layout.tolist()}

    def vertex(self, point: np.ndarray, within: float = 1.3) -> Position:
        index = self.gesture.nearest(self.places, point, within)
        return None if index is None else self.fields["vertices"][index]

    def edge(self, point: np.ndarray) -> int | None:
        tails, heads = self.places[self.graph.edges.T]
        along = heads - tails
        share = np.einsum("ed,ed->e", point - tails, along) / ((along**2).sum(axis=1) + 1e-300)
        return self.gesture.nearest(tails + share.clip(0, 1)[:, None] * along, point)

    def spot(self, point: np.ndarray) -> list[float]:
        return self.gesture.projection.positions(point[None], self.gesture.reach)[0].tolist()

    def add_vertex(self, point: np.ndarray, neighbour: Position) -> None:
        taken = set(map(str, self.fields["vertices"]))
        name = next(name for number in itertools.count(len(taken) + 1) if (name := f"v{number}") not in taken)
        self.fields["vertices"].append(name)
        self.fields["layout"]["vertices"].append(self.spot(point))
        self.fields["edges"].append([neighbour, name, self.gesture.amount("length")])
        self.set_people(name, 1)

    def set_people(self, vertex: Position, count: float) -> None:
        rows = [row for row, agent in enumerate(self.fields["agents"]) if agent == vertex]
        new = {"agents": vertex, "weights": count, "labels": "", "rows": -1}
        for key in new.keys() & self.fields.keys():
            column = self.fields[key]
            if count and rows:
                column[rows[0]] = column[rows[0]] if key in ("labels", "rows") else new[key]
            elif count:
                column.append(new[key])
            for row in reversed(rows[bool(count) :]):
                del column[row]

    def remove_vertex(self, vertex: Position) -> None:
        """Its neighbours are joined through the nearest of them, so that the graph stays in one piece."""
        fields = self.fields
        if len(fields["vertices"]) == 1:
            raise InputError("A graph needs at least one vertex.")
        arms = sorted(
            (
                (length, tail if head == vertex else head)
                for tail, head, length in fields["edges"]
                if (tail == vertex) != (head == vertex)
            ),
            key=lambda arm: arm[0],
        )
        fields["edges"] = [edge for edge in fields["edges"] if vertex not in edge[:2]]
        index = fields["vertices"].index(vertex)
        del fields["vertices"][index], fields["layout"]["vertices"][index]
        (nearest_length, nearest), *others = arms
        try:
            Graph(fields["edges"], fields["vertices"])
        except InputError:
            fields["edges"] += [
                [nearest, other, nearest_length + length] for length, other in others if other != nearest
            ]
        fields["root"] = nearest if fields["root"] == vertex else fields["root"]
        self.set_people(vertex, 0)
        for key, labels in (("sites", "site_labels"), ("existing", "existing_labels"), ("keep", ""), ("ruled_out", "")):
            if isinstance(listed := fields.get(key), list):
                for column in filter(fields.get, (labels, key)):
                    fields[column] = [
                        value for value, name in zip(fields[column], listed, strict=True) if name != vertex
                    ]

    def document(self) -> Document:
        carried = self.gesture.instance.row_fields(self.fields.pop("rows"))
        document = self.gesture.document.with_fields(**self.fields | carried)
        if document.centers:
            return replace(document, centers=[name for name in document.centers if name in self.fields["vertices"]])
        return document


def draw(gesture: Gesture) -> Document:
    if gesture.grab == "center":
        return move_center(gesture)
    sketch = Sketch(gesture)
    vertex = sketch.vertex(gesture.path[0])
    if vertex is None:
        sketch.add_vertex(gesture.path[0], sketch.vertex(gesture.path[0], np.inf))
    elif gesture.dragged:
        sketch.fields["layout"]["vertices"][sketch.fields["vertices"].index(vertex)] = sketch.spot(gesture.path[-1])
    else:
        rows = gesture.instance.agents == sketch.graph.names.index(vertex, "vertex")
        sketch.set_people(vertex, gesture.instance.weights[rows].sum() + 1)
    return sketch.document()


def join(gesture: Gesture) -> Document:
    sketch = Sketch(gesture)
    tail = sketch.vertex(gesture.path[0])
    head = sketch.vertex(gesture.path[-1])
    if tail is None or tail == head:
        raise InputError("Drag from a vertex to another one, or to empty space.")
    if head is None:
        sketch.add_vertex(gesture.path[-1], tail)
    elif any({tail, head} == set(edge[:2]) for edge in sketch.fields["edges"]):
        raise InputError(f"{tail} and {head} are joined already.")
    else:
        sketch.fields["edges"].append([tail, head, gesture.amount("length")])
    return sketch.document()


def erase(gesture: Gesture) -> Document:
    if gesture.grab == "center":
        return toggle_center(gesture)
    sketch = Sketch(gesture)
    if (vertex := sketch.vertex(gesture.path[0])) is not None:
        sketch.remove_vertex(vertex)
    elif (edge := sketch.edge(gesture.path[0])) is not None:
        del sketch.fields["edges"][edge]
    else:
        return gesture.document
    return sketch.document()


def people(gesture: Gesture) -> Document:
    sketch = Sketch(gesture)
    sketch.set_people(_clicked(sketch), gesture.amount("number of people"))
    return sketch.document()


def length(gesture: Gesture) -> Document:
    sketch = Sketch(gesture)
    if (edge := sketch.edge(gesture.path[0])) is None:
        raise InputError("Click on an edge.")
    sketch.fields["edges"][edge][2] = gesture.amount("length")
    return sketch.document()


def root(gesture: Gesture) -> Document:
    sketch = Sketch(gesture)
    sketch.fields["root"] = _clicked(sketch)
    return sketch.document()


def site(gesture: Gesture) -> Document:
    sketch = Sketch(gesture)
    listed: list[Any] = sketch.graph.decode(gesture.instance.listed_sites)
    sketch.fields |= {"sites": toggled(listed, _clicked(sketch)) or None, "site_labels": None}
    return sketch.document()


def _clicked(sketch: Sketch) -> Position:
    if (vertex := sketch.vertex(sketch.gesture.path[0])) is None:
        raise InputError("Click on a vertex.")
    return vertex
