"""A document as editable tables: the keyboard's route to the same edits as drawing."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fairclust.base import InputError
from fairclust.figures.graphs import GraphProjection
from fairclust.figures.projection import Projection
from fairclust.planning.document import Document
from fairclust.spaces import Position, index_in

Tables = dict[str, pd.DataFrame]
_APART_FROM_AREAS = ("sites", "geographic", "names", "descriptions")  # of a table's layout
MAX_TABLE_BULK = 20_000


class TableForm(NamedTuple):
    """How one kind of space is written as tables, and read back from the tables before and after an edit."""

    write: Callable[[Any, np.ndarray], Tables]
    read: Callable[[Document, Tables, Tables], Document]


def as_tables(projection: Projection, centers: list[Position]) -> Tables:
    space = projection.instance.space
    return FORMS[space.kind].write(projection, space.encode(centers, "centers"))


def from_tables(document: Document, before: Tables, after: Tables) -> Document:
    """The document with whatever was changed in the tables."""
    return FORMS[document.instance.space.kind].read(document, before, after) if _changed(before, after) else document


def _changed(before: Tables, after: Tables) -> set[str]:
    return {title for title in before if not before[title].equals(after[title])}


def _write_points(projection: Projection, plan: np.ndarray) -> Tables:
    instance = projection.instance
    axes = list(projection.instance.space.axes)
    return {
        "People": _named(instance.labels, instance.agents, axes).assign(people=instance.weights),
        "Centers": pd.DataFrame(plan, columns=axes),
        "Candidate sites": _named(instance.site_labels, instance.listed_sites, axes),
    }


def _read_points(document: Document, before: Tables, after: Tables) -> Document:
    space = document.instance.space
    changed = _changed(before, after)
    fields: dict[str, Any] = {}

    def positions(title: str) -> list[Position]:
        return space.decode(_numbers(title, after[title], list(space.axes)))

    if "People" in changed:
        fields |= {"agents": positions("People"), "labels": _labels(after["People"]), "weights": _weights(after)}
        fields |= document.instance.row_fields(_old_rows(before["People"], after["People"]))
    if "Candidate sites" in changed:
        fields |= {"sites": positions("Candidate sites") or None, "site_labels": _labels(after["Candidate sites"])}
        fields |= {} if fields["sites"] else {"ruled_out": None}
    centers = space.decode(space.encode(positions("Centers"), "Centers"))
    document = document.with_fields(**fields) if fields else document
    return document.with_centers(centers) if "Centers" in changed else document


def _write_matrix(projection: Projection, plan: np.ndarray) -> Tables:
    instance = projection.instance
    sites = projection.instance.listed_sites
    names = pd.Series(instance.site_codes(sites), dtype="string")
    distances = pd.DataFrame(instance.space.distances(sites, instance.agents).T, columns=[f"to {n}" for n in names])
    areas = _named(tuple(instance.space.agent_names(instance.agents, instance.agents)), instance.weights, ["people"])
    return {"People": areas.join(distances), "Centers": pd.DataFrame({"site": names, "center": np.isin(sites, plan)})}


def _read_matrix(document: Document, before: Tables, after: Tables) -> Document:
    instance = document.instance
    changed = _changed(before, after)
    people = after["People"]
    if "People" in changed:
        distances = _numbers("People", people, list(people.columns[2:]))
        rows = _old_rows(before["People"], people)
        fields = instance.row_fields(rows)
        layout = dict(fields.get("layout", instance.layout))
        if "agents" in layout:
            layout["agents"] = layout["agents"][rows]
        if (rows < 0).any():  # a new area has no place on the map
            layout = {key: value for key, value in layout.items() if key in _APART_FROM_AREAS}
        agents = _texts("People", people, "name")
        document = document.with_fields(
            **fields | {"agents": agents, "weights": _weights(after), "distances": distances, "layout": layout}
        )
    centers = instance.space.decode(np.flatnonzero(after["Centers"]["center"].fillna(False)))
    return document.with_centers(centers) if "Centers" in changed else document


def _write_graph(projection: GraphProjection, plan: np.ndarray) -> Tables:
    instance = projection.instance
    graph = projection.graph
    names = pd.Series(graph.position_names(graph.every_site), dtype="string")
    vertices = {"name": names, "people": np.bincount(instance.agents, instance.weights, len(graph))}
    marked = {"center": plan, "site": instance.listed_sites, "root": np.array(graph.root)}
    vertices |= {title: np.isin(graph.every_site, some) for title, some in marked.items()}
    vertices |= zip("xy", projection.layout.T, strict=True)
    ends = {key: names[column].array for key, column in zip(("from", "to"), graph.edges.T, strict=True)}
    return {"Vertices": pd.DataFrame(vertices), "Edges": pd.DataFrame(ends | {"length": graph.lengths})}


def _read_graph(document: Document, earlier: Tables, after: Tables) -> Document:
    instance = document.instance
    before = earlier["Vertices"]
    vertices = after["Vertices"]
    edges = after["Edges"]
    names = _texts("Vertices", vertices, "name")
    renamed = {
        before["name"][row]: name for row, name in zip(vertices.index, names, strict=True) if row in before.index
    }
    # A vertex that is not placed yet starts beside the others.
    beside = {
        "x": before["x"].max() + 1 + np.arange(len(vertices)) % 3,
        "y": np.full(len(vertices), before["y"].mean()),
    }
    vertices = vertices.fillna(
        {axis: pd.Series(values, vertices.index) for axis, values in beside.items()} | {"people": 1}
    )

    def marked(column: str, table: pd.DataFrame = vertices) -> list[str]:
        return table["name"][table[column].fillna(False).astype(bool)].str.strip().tolist()

    def surviving(positions: np.ndarray) -> list[str]:
        return [renamed[name] for name in map(str, instance.space.decode(positions)) if name in renamed]

    ends = (
        [name if name in names else renamed.get(name, name) for name in _texts("Edges", edges, end)]
        for end in ("from", "to")
    )
    lengths = _numbers("Edges", edges.fillna({"length": 1}), ["length"])[:, 0]
    old_root = marked("root", before)
    edited = document.with_fields(
        vertices=names,
        edges=list(zip(*ends, lengths, strict=True)),
        agents=names,
        weights=_numbers("Vertices", vertices, ["people"])[:, 0],
        root=min(marked("root"), key=lambda name: name in old_root, default=None),
        sites=marked("site") or ("agents" if instance.site_rule == "agents" else None),
        layout={**instance.layout, "vertices": _numbers("Vertices", vertices, ["x", "y"])},
        **{key: surviving(getattr(instance, key)) for key in ("existing", "keep", "ruled_out")},
        **instance.row_fields(
            np.append(index_in(instance.space.every_site, instance.agents), -1)[_old_rows(before, vertices)]
        ),
        **dict.fromkeys(("labels", "site_labels", "existing_labels")),
    )
    return (
        edited.with_centers(marked("center"))
        if document.is_own or marked("center") != marked("center", before)
        else edited
    )


def _old_rows(before: pd.DataFrame, after: pd.DataFrame) -> np.ndarray:
    return before.index.get_indexer(after.index)


def _weights(tables: Tables) -> np.ndarray:
    return _numbers("People", tables["People"].fillna({"people": 1}), ["people"])[:, 0]


def _named(labels: tuple[str, ...] | None, values: np.ndarray, columns: list[str]) -> pd.DataFrame:
    names = pd.DataFrame({"name": pd.Series(labels or [""] * len(values), dtype="string")})
    return names.join(pd.DataFrame(values, columns=columns))


def _labels(table: pd.DataFrame) -> list[str] | None:
    labels = table["name"].fillna("").tolist()
    return labels if any(labels) else None


def _numbers(title: str, table: pd.DataFrame, columns: list[str]) -> np.ndarray:
    values = table[columns].to_numpy(dtype=float, na_value=np.nan)
    for row, column in np.argwhere(np.isnan(values))[:1]:
        raise InputError(f"{title}, row {row + 1}: {columns[column]} is blank.")
    return values


def _texts(title: str, table: pd.DataFrame, column: str) -> list[str]:
    texts = [str(text).strip() for text in table[column].fillna("")]
    if "" in texts:
        raise InputError(f"{title}, row {texts.index('') + 1}: {column} is blank.")
    return texts


FORMS = {
    **dict.fromkeys(("line", "points"), TableForm(_write_points, _read_points)),
    "graph": TableForm(_write_graph, _read_graph),
    "matrix": TableForm(_write_matrix, _read_matrix),
}
