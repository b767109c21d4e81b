"""A layer of a GIS file, before it is known whether it holds places, pairs or roads."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from fairclust.files.sheets.questions import Question
from fairclust.files.sheets.source import Source

MOST_LAYERS_OFFERED = 40
NO_ROADS = (
    "this is no OpenStreetMap extract (PBF or XML), and no layer of lines "
    "(GeoJSON, a zipped shapefile, GeoPackage, GeoParquet, KML, or a table with a column of WKT)."
)


class Features(NamedTuple):
    columns: dict[str, list[Any]]  # the cells under each heading
    wkb: Sequence[bytes | None] | None  # each one's shape as well-known binary; None for a plain table
    system: str  # of the coordinates, as the file states it, unchecked
    key: tuple[str, list[Any]] | None = None  # a heading, and each one's own id


def holds_roads(source: Source) -> bool:
    """If so, only its layers of lines are considered."""
    return source.role == "roads"


def chosen_layer(source: Source, layers: Sequence[str]) -> str:
    if not layers:
        raise source.error(NO_ROADS if holds_roads(source) else "it has no layer with any rows.")
    if source.layer is None and len(layers) > 1:
        question = f"Which layer holds the {'roads' if holds_roads(source) else 'data'}?"
        raise Question(source, question, {layer: {"layer": layer} for layer in layers[:MOST_LAYERS_OFFERED]})
    if source.layer not in (None, *layers):
        kind = "layer of lines" if holds_roads(source) else "layer"
        raise source.error(f"it has no {kind} {source.layer!r}, only {', '.join(map(repr, layers))}.")
    return source.layer or layers[0]
