"""GraphML and networkx graphs, as a sheet of edges that carries a sheet of vertices."""

import warnings
from dataclasses import replace
from typing import Any

from fairclust.files.sheets.notation import as_text
from fairclust.files.sheets.sheet import Notes, Sheet, cell_of, headed_sheet
from fairclust.files.sheets.source import Source


def is_graphml(text: str) -> bool:
    return text.lstrip()[:1] == "<" and "<graphml" in text[:10_000]


def read_graphml(source: Source, text: str, notes: Notes) -> Sheet:
    import networkx as nx

    if "<!ENTITY" in text:
        raise source.error("it defines XML entities, which GraphML has no use for. Export it again without them.")
    source.check_size(text.count("<edge") + text.count("<node"), text.count("<") - text.count("</"))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about ports, and keys without a type
            graph = nx.parse_graphml(text.lstrip(), force_multigraph=True)
    except Exception as error:  # malformed XML, or a value that is not of its declared type
        raise source.error(f"this is not readable GraphML ({error}).") from None
    return graph_sheet(source, graph, notes)


def graph_sheet(source: Source, graph: Any, notes: Notes) -> Sheet:
    """Of a networkx graph."""
    if len({as_text(cell_of(node)) for node in graph}) < len(graph):
        raise source.error("two of its nodes are written the same, as 1 and '1' are. Rename one.")
    chosen = ({"oneway": "all"} if graph.is_directed() else {}) | dict(source.columns)
    of_nodes = {"name": 1} | ({"weight": chosen.pop("weight")} if "weight" in chosen else {})
    as_edges = replace(source, kind="edges", decimal=".", columns=chosen | {"source": 1, "target": 2})
    as_nodes = replace(source, kind=None, decimal=".", columns=of_nodes, skip=())
    of_edges, of_vertices = (graph.graph.get(key, {}) for key in ("edge_default", "node_default"))
    edges = _sheet(as_edges, ["source", "target"], graph.edges(data=True), of_edges, notes, "edge")
    edges.vertices = _sheet(as_nodes, ["node"], graph.nodes(data=True), of_vertices, [], "node")
    return edges


def _sheet(source: Source, first: list[str], items: Any, defaults: dict[str, Any], notes: Notes, word: str) -> Sheet:
    """Each item is its `first` cells, and then its attributes."""
    source.check_size(len(items), len(items) * len(defaults))
    records = [(names, defaults | attributes) for *names, attributes in items]
    keys = list(dict.fromkeys(key for _, attributes in records for key in attributes))
    source.check_size(len(records), len(records) * len(keys))
    rows = [[*map(cell_of, names), *(cell_of(attributes.get(key)) for key in keys)] for names, attributes in records]
    sheet = headed_sheet(source, [*first, *map(str, keys)], list(enumerate(rows, 1)), notes, word)
    return replace(sheet, naming=len(first))
