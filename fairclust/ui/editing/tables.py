"""A document as editable tables: the keyboard's route to the same edits as drawing."""

from typing import Any

import numpy as np
import pandas as pd

from fairclust.base.errors import InputError
from fairclust.figures.projection import Ground
from fairclust.files.exports import axis_names
from fairclust.model.instance import Instance
from fairclust.spaces import Graph, Line, Matrix, Points, Position
from fairclust.ui.document import Document

Tables = dict[str, pd.DataFrame]
MAX_TABLE_BULK = 20_000


def as_tables(instance: Instance, centers: list[Position], ground: Ground) -> Tables:
    space, plan = instance.space, instance.space.encode(centers, "centers")
    if isinstance(space, Points):
        axes = axis_names(space)
        return {
            "People": _named(instance.labels, instance.agents, axes).assign(people=instance.weights),
            "Centers": pd.DataFrame(plan, columns=axes),
            "Candidate sites": _named(instance.site_labels, instance.listed_sites, axes),
        }
    assert isinstance(space, Graph | Matrix)
    names = pd.Series([str(name) for name in space.names.values], dtype="string")
    everywhere = np.arange(len(names))
    if isinstance(space, Matrix):
        distances = pd.DataFrame(
            space.distances(everywhere, instance.agents).T, columns=[f"to {name}" for name in names]
        )
        areas = _named(tuple(map(str, space.row_names)), instance.weights[:, None], ["people"])
        return {
            "People": areas.join(distances),
            "Centers": pd.DataFrame({"site": names, "center": np.isin(everywhere, plan)}),
        }
    vertices = {
        "name": names,
        "people": np.bincount(instance.agents, instance.weights, len(names)),
        "center": np.isin(everywhere, plan),
        "site": np.isin(everywhere, instance.listed_sites),
        "root": everywhere == space.root,
        "x": ground.layout[:, 0],
        "y": ground.layout[:, 1],
    }
    ends = {key: names[column].array for key, column in zip(("from", "to"), space.edges.T, strict=True)}
    return {"Vertices": pd.DataFrame(vertices), "Edges": pd.DataFrame(ends | {"length": space.lengths})}


def from_tables(document: Document, before: Tables, after: Tables) -> Document:
    """The document with whatever was changed in the tables."""
    changed = {title for title in before if not before[title].equals(after[title])}
    if not changed:
        return document
    space = document.instance.space
    if isinstance(space, Graph):
        return _graph(document, before["Vertices"], after["Vertices"], after["Edges"])
    fields: dict[str, Any] = {}
    people = after["People"]
    if "People" in changed:
        fields["weights"] = _numbers("People", people.fillna({"people": 1}), ["people"])[:, 0]
    if isinstance(space, Matrix):
        if "People" in changed:
            fields |= {
                "agents": _texts("People", people, "name"),
                "distances": _numbers("People", people, list(people.columns[2:])),
            }
            if list(people.index) != list(before["People"].index):
                fields["layout"] = {key: value for key, value in document.instance.layout.items() if key != "agents"}
        centers = space.decode(np.flatnonzero(after["Centers"]["center"].fillna(False)[: len(space.names)]))
    else:
        assert isinstance(space, Points)

        def positions(title: str) -> list[Position]:
            values = _numbers(title, after[title], axis_names(space))
            return (values[:, 0] if isinstance(space, Line) else values).tolist()

        if "People" in changed:
            fields |= {"agents": positions("People"), "labels": _labels(people)}
        if "Candidate sites" in changed:
            fields |= {"sites": positions("Candidate sites") or None, "site_labels": _labels(after["Candidate sites"])}
            fields |= {} if fields["sites"] else {"ruled_out": None}
        centers = space.decode(space.encode(positions("Centers"), "Centers"))
    document = document.with_fields(**fields) if fields else document
    return document.with_centers(centers) if "Centers" in changed else document


def _graph(document: Document, before: pd.DataFrame, vertices: pd.DataFrame, edges: pd.DataFrame) -> Document:
    instance = document.instance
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
        **dict.fromkeys(("labels", "site_labels", "existing_labels")),
    )
    return (
        edited.with_centers(marked("center"))
        if document.is_own or marked("center") != marked("center", before)
        else edited
    )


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
