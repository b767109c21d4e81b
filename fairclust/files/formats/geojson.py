"""GeoJSON as a sheet: a row for each feature, with its properties and its position."""

from typing import Any

from fairclust.base import InputError, checks
from fairclust.files.formats.geometry import keyed, sheet_of_columns, with_shapes
from fairclust.files.sheets.questions import FaultyRows
from fairclust.files.sheets.sheet import Notes, Sheet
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
    keys = list(dict.fromkeys(key for feature in features for key in _properties(feature)))
    count = sum(map(_most_rows, features))
    source.check_size(count, count * (2 + len(keys)))
    numbers: list[int] = []
    shapes: list[Any] = []
    skipped = set(source.skip)
    for number, feature in enumerate(features, 1):
        try:
            parts = [None] if number in skipped else _shapes(feature)
        except InputError as error:
            raise FaultyRows(source, f"feature {number}: {error}", [number]) from None
        numbers += [number] * len(parts)
        shapes += parts
    of_rows = [features[number - 1] for number in numbers]
    columns = {key: [_properties(feature).get(key) for feature in of_rows] for key in keys}
    ids = [feature.get("id") if isinstance(feature, dict) else None for feature in of_rows]
    sheet = sheet_of_columns(source, keyed(source, columns, ("id", ids), shapes), numbers, notes)
    shapes = [shape for number, shape in zip(numbers, shapes, strict=True) if number not in skipped]
    return with_shapes(sheet, shapes, stated_system(document.get("crs")))


def _properties(feature: Any) -> dict[str, Any]:
    """Empty for a malformed feature, which is reported when its shapes are read."""
    properties = feature.get("properties") if isinstance(feature, dict) else None
    return properties if isinstance(properties, dict) else {}


def _most_rows(feature: Any) -> int:
    geometry = feature.get("geometry", feature) if isinstance(feature, dict) else None
    is_listing = isinstance(geometry, dict) and geometry.get("type") == "MultiPoint" and not _properties(feature)
    return len(points) if is_listing and geometry and isinstance(points := geometry.get("coordinates"), list) else 1


def _shapes(feature: Any) -> list[Any]:
    """None for a feature without a place. A bare MultiPoint is a list of places."""
    from shapely.geometry import shape

    properties = checks.mapping(checks.mapping(feature, "it").get("properties") or {}, "its properties")
    if (geometry := feature.get("geometry", feature)) is None:
        return [None]
    kind = checks.mapping(geometry, "its geometry").get("type")
    if kind not in ("Point", "MultiPoint", "Polygon", "MultiPolygon", "LineString", "MultiLineString"):
        raise InputError(f"its geometry is {checks.shown(kind)}; only points and polygons can be read.")
    try:
        whole = shape(geometry)
    except Exception:  # Shapely meets malformed coordinates with errors of many kinds
        raise InputError(f"the coordinates of its {kind} are malformed.") from None
    return list(whole.geoms) if kind == "MultiPoint" and not properties and not whole.is_empty else [whole]


def stated_system(crs: Any) -> str:
    properties = crs.get("properties") if isinstance(crs, dict) else None
    if isinstance(properties, dict) and "code" in properties:  # the first draft of GeoJSON
        return f"EPSG:{properties['code']}"
    return str(properties.get("name", crs) if isinstance(properties, dict) else crs) if crs else DEGREES
