"""GeoJSON as a sheet: a row for each feature, with its coordinates and then its properties."""

import re
from typing import Any

import numpy as np

from fairclust import checks
from fairclust.errors import InputError
from fairclust.files.headings import exact_role
from fairclust.files.sheet import Sheet
from fairclust.files.source import Source
from fairclust.files.workbook import cell_of


def is_geojson(document: Any) -> bool:
    return isinstance(document, dict) and "type" in document and "space" not in document


def read_geojson(source: Source, document: dict[str, Any], notes: list[str]) -> Sheet:
    features = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(features, list) or not features:
        raise source.error("it has no features.")
    places: list[tuple[int, Any, dict[str, Any]]] = []
    areas = 0
    for number, feature in enumerate(features, 1):
        try:
            geometry = checks.mapping(feature, "the feature").get("geometry", feature)
            kind, coordinates = (checks.mapping(geometry, "its geometry").get("type"), geometry.get("coordinates"))
            properties = dict(checks.mapping(feature.get("properties") or {}, "its properties"))
            places += [(number, point, properties) for point in _points(kind, coordinates, bool(properties))]
        except InputError as error:
            raise source.error(f"feature {number}: {error}") from None
        areas += kind in ("Polygon", "MultiPolygon")
    if areas:
        notes.append(f"{areas:,} areas are each placed at their centroid.")

    axes = ["longitude", "latitude"]
    if document.get("crs") and not re.search(r"CRS84|\b(4326|4269|4258)\b", str(document["crs"])):
        axes = ["x", "y"]
        notes.append("It names a projected coordinate system, so positions are taken as plain x and y.")
    keys = dict.fromkeys(key for _, _, properties in places for key in properties)
    kept = [key for key in keys if exact_role(key) not in ("x", "y", "z", "lon", "lat")]
    source.check_size(len(places), len(places) * (2 + len(kept)))
    cells = [[cell_of(value) for value in (*point, *map(properties.get, kept))] for _, point, properties in places]
    numbers = np.array([place[0] for place in places])
    sheet = Sheet(source, np.array(cells, dtype=object), numbers, axes + kept, notes, row_word="feature")
    sheet.leave_out(np.isin(numbers, list(source.skip)), "as asked")
    return sheet


def _points(kind: Any, coordinates: Any, has_properties: bool) -> list[Any]:
    if kind in ("Polygon", "MultiPolygon"):
        return [_centroid([coordinates] if kind == "Polygon" else checks.sequence(coordinates, "coordinates"))]
    if kind not in ("Point", "MultiPoint"):
        raise InputError(f"its geometry is {checks.shown(kind)}; only points and polygons can be read.")
    points = [coordinates] if kind == "Point" else checks.sequence(coordinates, "coordinates")
    if len(points) != 1 and (has_properties or not points):
        raise InputError(f"it has {len(points)} points, so its name and weight belong to no one place.")
    if any(len(checks.sequence(point, "coordinates")) < 2 for point in points):
        raise InputError("a point needs a longitude and a latitude.")
    return [point[:2] for point in points]


def _centroid(polygons: list[Any]) -> list[float]:
    area, moment = 0.0, np.zeros(2)
    for polygon in polygons:
        for index, ring in enumerate(checks.sequence(polygon, "a polygon")):
            corners = [checks.sequence(corner, "a corner")[:2] for corner in checks.sequence(ring, "a ring")]
            points = checks.numbers(corners, "a ring", columns=2)
            if len(points) < 3:
                raise InputError("a ring of its polygon has fewer than three corners.")
            here = points - points[0]
            there = np.roll(here, -1, axis=0)
            cross = here[:, 0] * there[:, 1] - here[:, 1] * there[:, 0]
            sign = np.sign(cross.sum()) * (-1 if index else 1)  # rings after the first are holes
            area += sign * cross.sum()
            moment += sign * (cross @ (here + there) / 3 + points[0] * cross.sum())
    if area <= 0:
        raise InputError("its polygon has no area.")
    return (moment / area).tolist()
