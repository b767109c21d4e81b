"""Shapes as positions: a point where it is, and an area at its centroid."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from fairclust.base import InputError, words
from fairclust.files.sheets.headings import AXES, exact_role, hinted_role
from fairclust.files.sheets.notation import mostly
from fairclust.files.sheets.sheet import SAMPLE, Sheet

_WKT = re.compile(r"(?:SRID=(\d+);)?\s*((?:MULTI)?(?:POINT|POLYGON|LINESTRING)\s*Z?M?\s*(?:\(|EMPTY))", re.IGNORECASE)
_UNITS = {"metre": "m", "foot": "ft", "US survey foot": "ft", "kilometre": "km"}


def fits_degrees(points: np.ndarray) -> bool:
    return points.shape[1] == 2 and not (np.abs(points) > [180, 90]).any()


def coordinate_system(name: str) -> Any:
    """The pyproj CRS of a name such as "urn:ogc:def:crs:EPSG::4283", or None if there is none of that name."""
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    # Only an authority and a code go to PROJ: a free definition could name a file.
    if match := re.search(r"CRS:?(\d\d)|(EPSG|ESRI)\W+(?:\d+(?:\.\d+)+\W+|0/)?(\d{4,6})", name, re.IGNORECASE):
        try:
            return CRS.from_authority(*(("OGC", f"CRS{match[1]}") if match[1] else (match[2].upper(), match[3])))
        except CRSError:
            pass
    return None


def position_of(shape: Any, degrees: bool) -> tuple[float, float]:
    import shapely

    if shape.geom_type in ("Point", "MultiPoint"):
        if (count := shapely.get_num_geometries(shape)) > 1:
            raise InputError(f"it has {count} points, so its name and weight belong to no one place")
        return tuple(shapely.get_coordinates(shape)[0].tolist())
    if shape.geom_type not in ("Polygon", "MultiPolygon"):
        raise InputError(f"its geometry is a {shape.geom_type}; only points and polygons can be read")
    if not shape.area > 0:
        raise InputError("its polygon has no area")
    if not degrees:
        return shape.centroid.coords[0]
    # An area that crosses the antimeridian is whole again with its western longitudes moved on by a turn.
    longitudes = shapely.get_coordinates(shape)[:, 0]
    if np.ptp(longitudes % 360) < 180 < np.ptp(longitudes) and not _circles_a_pole(shape):
        shape = shapely.transform(shape, lambda points: np.column_stack([points[:, 0] % 360, points[:, 1]]))
    longitude, latitude = shape.centroid.coords[0]
    return longitude - 360 * (longitude > 180), latitude


def _circles_a_pole(shape: Any) -> bool:
    return shape.geom_type == "Polygon" and shape.bounds[2] - shape.bounds[0] >= 360


def with_shapes(sheet: Sheet, shapes: list[Any], system: str | None, replaced: int | None = None) -> Sheet:
    """The sheet with two last columns for the positions of `shapes`, which has one or None for each row.

    They take the place of any coordinates that it had. With no `system`, the numbers show whether they are degrees.
    """
    import shapely

    crs = coordinate_system(system) if system else None
    degrees = crs.is_geographic if crs else fits_degrees(shapely.get_coordinates(shapes))
    unit = crs.axis_info[0].unit_name if crs else ""
    if crs and degrees and "degree" not in unit.lower():
        raise sheet.source.error(f"its coordinate system, {crs.name}, is not in degrees. Export it as EPSG:4326.")
    if not crs or not degrees:
        reason = f"It is projected ({crs.name})" if crs else "It names no known coordinate system"
        sheet.notes.append(f"{reason}, so positions are taken as {'longitude and latitude' if degrees else 'x and y'}.")

    positions = np.full((len(shapes), 2), "", dtype=object)
    for row, shape in enumerate(shapes):
        try:
            if shape is not None and not shape.is_empty:
                positions[row] = position_of(shape, degrees)
        except InputError as error:
            raise sheet.row_fault(row, str(error)) from None
    if areas := int((shapely.get_dimensions(shapes) == 2).sum()):
        sheet.notes.append(f"Placed {words.count(areas, 'area')} at the centroid.")

    header = sheet.header or [""] * sheet.width
    kept = [c for c, text in enumerate(header) if c != replaced and (exact_role(text) or hinted_role(text)) not in AXES]
    places = sheet.columns or list(range(sheet.width))
    return replace(
        sheet,
        cells=np.hstack([sheet.cells[:, kept], positions]),
        header=[*(header[column] for column in kept), *(("longitude", "latitude") if degrees else ("x", "y"))],
        columns=None if replaced is None else [places[column] for column in (*kept, replaced, replaced)],
        has_geometry=True,
        projection=crs.name if crs and not degrees else "",
        unit=_UNITS.get(unit, ""),
    )


def with_wkt(sheet: Sheet) -> Sheet:
    """Read a column of well-known text, unless other columns give the coordinates."""
    written = [
        c for c in range(sheet.width) if mostly(lambda cell: bool(_WKT.match(str(cell))), sheet.cells[:SAMPLE, c])
    ]
    roles = {exact_role(heading) or hinted_role(heading) for heading in sheet.header or []}
    if not written or roles >= {"x", "y"} or roles >= {"lon", "lat"} or roles >= {"source", "target"}:
        return sheet
    import shapely

    column = written[0]
    matches = [_WKT.match(text) for text in sheet.texts(column)]
    shapes = shapely.from_wkt([match and match.string[match.start(2) :] for match in matches], on_invalid="ignore")
    sheet.refuse(shapely.is_missing(shapes) & (sheet.cells[:, column] != ""), column, "{} is not a shape in WKT")
    systems = {match[1] for match in matches if match and match[1]}
    if len(systems) > 1:
        raise sheet.source.error(f"its shapes are in different coordinate systems: SRID {', '.join(sorted(systems))}.")
    return with_shapes(sheet, list(shapes), f"EPSG:{systems.pop()}" if systems else None, column)
