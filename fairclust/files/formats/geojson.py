"""GeoJSON as a sheet: a row for each feature, with its properties and its position."""

from typing import Any

from fairclust.base import InputError, checks
from fairclust.files.formats.geometry import with_shapes
from fairclust.files.sheets.questions import FaultyRows
from fairclust.files.sheets.sheet import Notes, Sheet, cell_of, headed_sheet
from fairclust.files.sheets.source import Source
from fairclust.spaces.systems import DEGREES


def is_geojson(document: Any) -> bool:
    return isinstance(document, dict) and "type" in document and "space" not in document


def read_geojson(source: Source, document: dict[str, Any], notes: Notes) -> Sheet:
    if document["type"] == "Topology":
        raise source.error("this is TopoJSON. Export it as GeoJSON.")
    features = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(features, list):
        raise source.error("it has no features.")
    rows: list[tuple[int, dict[str, Any]]] = []
    shapes, skipped = [], set(source.skip)
    for number, feature in enumerate(features, 1):
        if number in skipped:
            rows.append((number, {}))
            continue
        try:
            properties = dict(checks.mapping(checks.mapping(feature, "it").get("properties") or {}, "its properties"))
            parts = _shapes(feature.get("geometry", feature), one=bool(properties))
        except InputError as error:
            raise FaultyRows(source, f"feature {number}: {error}", [number]) from None
        rows += [(number, properties)] * len(parts)
        shapes += parts
    keys = list(dict.fromkeys(key for _, properties in rows for key in properties))
    source.check_size(len(rows), len(rows) * (2 + len(keys)))
    cells = [(number, [cell_of(properties.get(key)) for key in keys]) for number, properties in rows]
    sheet = headed_sheet(source, keys, cells, notes, row_word="feature")
    return with_shapes(sheet, shapes, _system(document.get("crs")))


def _shapes(geometry: Any, one: bool) -> list[Any]:
    """None for a feature without a place. A bare MultiPoint is a list of places."""
    from shapely.geometry import shape

    if geometry is None:
        return [None]
    kind = checks.mapping(geometry, "its geometry").get("type")
    if kind not in ("Point", "MultiPoint", "Polygon", "MultiPolygon"):
        raise InputError(f"its geometry is {checks.shown(kind)}; only points and polygons can be read.")
    try:
        whole = shape(geometry)
    except Exception:  # Shapely meets malformed coordinates with errors of many kinds
        raise InputError(f"the coordinates of its {kind} are malformed.") from None
    return list(whole.geoms) if kind == "MultiPoint" and not one and not whole.is_empty else [whole]


def _system(crs: Any) -> str:
    properties = crs.get("properties") if isinstance(crs, dict) else None
    if isinstance(properties, dict) and "code" in properties:  # the first draft of GeoJSON
        return f"EPSG:{properties['code']}"
    return str(properties.get("name", crs) if isinstance(properties, dict) else crs) if crs else DEGREES
