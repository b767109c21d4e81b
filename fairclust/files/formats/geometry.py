"""Shapes as positions: a point where it is, and an area at its centroid."""

import re
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fairclust.base import InputError, terms, words
from fairclust.files.sheets.headings import AXES, exact_role, hinted_role
from fairclust.files.sheets.notation import mostly
from fairclust.files.sheets.sheet import SAMPLE, Notes, Sheet, cell_of, headed_sheet
from fairclust.files.sheets.source import Source
from fairclust.spaces import systems

_WKT = re.compile(r"(?:SRID=(\d+);)?\s*((?:MULTI)?(?:POINT|POLYGON|LINESTRING)\s*Z?M?\s*(?:\(|EMPTY))", re.IGNORECASE)


def fits_degrees(points: np.ndarray) -> bool:
    return points.shape[1] == 2 and not (np.abs(points) > [180, 90]).any()


def position_of(shape: Any, degrees: bool) -> tuple[float, float]:
    import shapely

    if not np.isfinite(shapely.get_coordinates(shape)).all():
        raise InputError(f"its {shape.geom_type} has a coordinate that is not a number")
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


def layer_sheet(source: Source, columns: dict[str, list[Any]], wkb: Any, system: str, notes: Notes) -> Sheet:
    """A layer of a GIS file. One without shapes is a plain table, and so is one of lines that names their ends."""
    import shapely

    count = len(next(iter(columns.values()), ())) if wkb is None else len(wkb)
    rows = [(row + 1, [cell_of(column[row]) for column in columns.values()]) for row in range(count)]
    sheet = headed_sheet(source, list(columns), rows, notes, row_word="feature")
    if wkb is None or _roles(sheet) >= {"source", "target"}:
        return with_wkt(sheet)
    shapes = shapely.force_2d(shapely.from_wkb(np.array(wkb, dtype=object)[sheet.rows - 1], on_invalid="ignore"))
    for row in np.flatnonzero(shapely.is_missing(shapes)):
        if wkb[sheet.rows[row] - 1] is not None:
            raise sheet.row_fault(int(row), "its geometry is malformed")
    if shapely.is_missing(shapes).all():
        return sheet
    return with_shapes(sheet, [_polygons_of(shape) for shape in shapes], system)


def _polygons_of(shape: Any) -> Any:
    """KML often gives an area together with a point for its label."""
    import shapely

    if shape is None or shape.geom_type != "GeometryCollection":
        return shape
    polygons = [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.geom_type == "Polygon"]
    return shapely.MultiPolygon(polygons) if polygons else shape


def _roles(sheet: Sheet) -> set[str | None]:
    return {exact_role(heading) or hinted_role(heading) for heading in sheet.header or []}


def with_shapes(sheet: Sheet, shapes: list[Any], stated: str | None, replaced: int | None = None) -> Sheet:
    """The sheet with two last columns for the positions of `shapes`, which has one or None for each row.

    They take the place of any coordinates that it had. With no system, the numbers show whether they are degrees.
    """
    import shapely

    system = sheet.chosen_system or systems.system_named(stated or "")
    if systems.is_geographic(system) and not systems.is_in_degrees(system):
        shapes = list(shapely.transform(shapes, partial(systems.moved, source=system, target=systems.DEGREES)))
        system = systems.DEGREES
    degrees = systems.is_geographic(system) if system else fits_degrees(shapely.get_coordinates(shapes))
    if not system:
        taken = "longitude and latitude" if degrees else "x and y"
        sheet.notes.append(
            f"It names no known coordinate system, so positions are taken as {taken}. "
            f"To name one, use {terms.name('crs')}."
        )
    positions = np.full((len(shapes), 2), "", dtype=object)
    for row, shape in enumerate(shapes):
        try:
            if shape is not None and not shape.is_empty:
                positions[row] = position_of(shape, degrees)
        except InputError as error:
            raise sheet.row_fault(row, str(error)) from None
    if areas := int((shapely.get_dimensions(shapes) == 2).sum()):
        sheet.tell_readers(f"Placed {words.count(areas, 'area')} at the centroid.")

    header = sheet.header or [""] * sheet.width
    kept = [c for c, text in enumerate(header) if c != replaced and (exact_role(text) or hinted_role(text)) not in AXES]
    places = sheet.columns or list(range(sheet.width))
    return replace(
        sheet,
        cells=np.hstack([sheet.cells[:, kept], positions]),
        header=[*(header[column] for column in kept), *(("longitude", "latitude") if degrees else ("x", "y"))],
        columns=None if replaced is None else [places[column] for column in (*kept, replaced, replaced)],
        has_geometry=True,
        system=system,
        shapes={row: shape for row, shape in zip(sheet.rows.tolist(), shapes, strict=True) if shape and shape.area},
    )


def with_wkt(sheet: Sheet) -> Sheet:
    """Read a column of well-known text, unless other columns give the coordinates."""
    written = [
        c for c in range(sheet.width) if mostly(lambda cell: bool(_WKT.match(str(cell))), sheet.cells[:SAMPLE, c])
    ]
    roles = _roles(sheet)
    if not written or roles >= {"x", "y"} or roles >= {"lon", "lat"} or roles >= {"source", "target"}:
        return sheet
    import shapely

    column = written[0]
    matches = [_WKT.match(text) for text in sheet.texts(column)]
    shapes = shapely.from_wkt([match and match.string[match.start(2) :] for match in matches], on_invalid="ignore")
    sheet.refuse(shapely.is_missing(shapes) & (sheet.cells[:, column] != ""), column, "{} is not a shape in WKT")
    stated = {match[1] for match in matches if match and match[1]}
    if len(stated) > 1:
        raise sheet.source.error(f"its shapes are in different coordinate systems: SRID {', '.join(sorted(stated))}.")
    return with_shapes(sheet, list(shapely.force_2d(shapes)), f"EPSG:{stated.pop()}" if stated else None, column)
