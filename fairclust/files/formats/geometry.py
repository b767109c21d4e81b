"""Shapes as positions: a point where it is, and an area at its centroid."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from fairclust.base import InputError, terms, words
from fairclust.base.headings import usual_axis
from fairclust.files.formats.features import Features
from fairclust.files.formats.keys import with_key
from fairclust.files.formats.line_tables import are_lines, as_pairs, names_its_ends, roles_in
from fairclust.files.sheets.notation import mostly
from fairclust.files.sheets.sheet import SAMPLE, Notes, Sheet, cell_of, headed_sheet
from fairclust.files.sheets.source import Source
from fairclust.spaces import systems

_WKT = re.compile(r"(?:SRID=(\d+);)?\s*((?:MULTI)?(?:POINT|POLYGON|LINESTRING)\s*Z?M?\s*(?:\(|EMPTY))", re.IGNORECASE)


def fits_degrees(points: np.ndarray) -> bool:
    return points.shape[1] == 2 and not (np.abs(points) > [180, 90]).any()


def position_of(shape: Any, degrees: bool) -> tuple[tuple[float, float], Any]:
    """And the shape as it was mended, or None if it was sound."""
    import shapely

    if not np.isfinite(shapely.get_coordinates(shape)).all():
        raise InputError(f"its {shape.geom_type} has a coordinate that is not a number")
    if shape.geom_type in ("Point", "MultiPoint"):
        if (count := shapely.get_num_geometries(shape)) > 1:
            raise InputError(f"it has {count} points, so its name and weight belong to no one place")
        return tuple(shapely.get_coordinates(shape)[0].tolist()), None
    if shape.geom_type not in ("Polygon", "MultiPolygon"):
        raise InputError(f"its geometry is a {shape.geom_type}; only points and polygons can be read")
    # An area that crosses the antimeridian is whole again with its western longitudes moved on by a turn.
    longitudes = shapely.get_coordinates(shape)[:, 0]
    if degrees and np.ptp(longitudes % 360) < 180 < np.ptp(longitudes) and not _circles_a_pole(shape):
        shape = shapely.transform(shape, lambda points: np.column_stack([points[:, 0] % 360, points[:, 1]]))
        if shape.geom_type == "MultiPolygon" and shapely.is_valid(shape.geoms).all():
            shape = shapely.union_all(shape.geoms)  # its halves now share an edge, which is no fault of the file
    # Where an outline crosses itself, the parts count against each other, and the centroid can be anywhere.
    mended = None if shape.is_valid else shapely.make_valid(shape, method="structure", keep_collapsed=False)
    area = shape if mended is None else mended
    if not area.area > 0:
        raise InputError("its polygon has no area")
    x, y = area.centroid.coords[0]
    return (x - 360 if degrees and x > 180 else x, y), mended


def _circles_a_pole(shape: Any) -> bool:
    return shape.geom_type == "Polygon" and shape.bounds[2] - shape.bounds[0] >= 360


def layer_sheet(source: Source, features: Features, notes: Notes) -> Sheet:
    """Features without shapes are a plain table."""
    import shapely

    columns, wkb, system, key = features
    if wkb is None:
        return with_wkt(sheet_of_columns(source, columns, range(1, len(next(iter(columns.values()), ())) + 1), notes))
    shapes = shapely.force_2d(shapely.from_wkb(np.array(wkb, dtype=object), on_invalid="ignore"))
    sheet = sheet_of_columns(source, keyed(source, columns, key, shapes), range(1, len(wkb) + 1), notes)
    if names_its_ends(sheet):
        return as_pairs(sheet)
    shapes = shapes[sheet.rows - 1]
    for row in np.flatnonzero(shapely.is_missing(shapes)):
        if wkb[sheet.rows[row] - 1] is not None:
            raise sheet.row_fault(int(row), "its geometry is malformed")
    if shapely.is_missing(shapes).all():
        return sheet
    return with_shapes(sheet, [_polygons_of(shape) for shape in shapes], system)


def sheet_of_columns(source: Source, columns: dict[str, list[Any]], numbers: Sequence[int], notes: Notes) -> Sheet:
    rows = [(number, [cell_of(column[row]) for column in columns.values()]) for row, number in enumerate(numbers)]
    return headed_sheet(source, list(columns), rows, notes, row_word="feature")


def keyed(
    source: Source, columns: dict[str, list[Any]], key: tuple[str, list[Any]] | None, shapes: Any
) -> dict[str, list[Any]]:
    """Only places have a use for their key. In a table it could be taken for a distance."""
    import shapely

    are_places = not (shapely.is_missing(shapes).all() or are_lines(shapes))
    return with_key(source, columns, *key) if key and are_places else columns


def _polygons_of(shape: Any) -> Any:
    """KML often gives an area together with a point for its label."""
    import shapely

    if shape is None or shape.geom_type != "GeometryCollection":
        return shape
    polygons = [part for part in shapely.get_parts(shapely.get_parts(shape)) if part.geom_type == "Polygon"]
    return shapely.MultiPolygon(polygons) if polygons else shape


def with_shapes(sheet: Sheet, shapes: list[Any], stated: str | None, replaced: int | None = None) -> Sheet:
    """The sheet with two last columns for the positions of `shapes`, which has one or None for each row.

    They take the place of any coordinates that it had. With no system, the numbers show whether they are degrees.
    Lines are no places, and make it a table of pairs.
    """
    import shapely

    if are_lines(shapes):
        return as_pairs(sheet, shapes)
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
    positions, shapes = _placed(sheet, shapes, degrees)
    if areas := int((shapely.get_dimensions(shapes) == 2).sum()):
        sheet.tell_readers(f"Placed {words.count(areas, 'area')} at the centroid.")

    header = sheet.header or [""] * sheet.width
    kept = [c for c, text in enumerate(header) if c != replaced and not usual_axis(text)]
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


def _placed(sheet: Sheet, shapes: list[Any], degrees: bool) -> tuple[np.ndarray, list[Any]]:
    """Each shape's position, or blanks; and the shapes once they are mended."""
    positions = np.full((len(shapes), 2), "", dtype=object)
    outlines = list(shapes)
    faulty = []
    for row, shape in enumerate(shapes):
        if shape is None or shape.is_empty:
            continue
        try:
            positions[row], mended = position_of(shape, degrees)
        except InputError as error:
            raise sheet.row_fault(row, str(error)) from None
        if mended is not None:
            outlines[row] = mended
            faulty.append(f"{sheet.row_word} {sheet.rows[row]}")
    if faulty:
        outlines_that = words.count(
            len(faulty), "outline that crossed itself or was", "outlines that crossed themselves or were"
        )
        sheet.tell_readers(f"Mended {outlines_that} otherwise invalid: {words.some(faulty)}.")
    return positions, outlines


def with_wkt(sheet: Sheet) -> Sheet:
    """Read a column of well-known text, unless other columns give the coordinates."""
    written = [
        c for c in range(sheet.width) if mostly(lambda cell: bool(_WKT.match(str(cell))), sheet.cells[:SAMPLE, c])
    ]
    roles = roles_in(sheet)
    if not written or roles >= {"x", "y"} or roles >= {"lon", "lat"}:
        return sheet
    if names_its_ends(sheet):
        return as_pairs(sheet)
    import shapely

    column = written[0]
    matches = [_WKT.match(text) for text in sheet.texts(column)]
    shapes = shapely.from_wkt([match and match.string[match.start(2) :] for match in matches], on_invalid="ignore")
    sheet.refuse(shapely.is_missing(shapes) & (sheet.cells[:, column] != ""), column, "{} is not a shape in WKT")
    stated = {match[1] for match in matches if match and match[1]}
    if len(stated) > 1:
        raise sheet.source.error(f"its shapes are in different coordinate systems: SRID {', '.join(sorted(stated))}.")
    return with_shapes(sheet, list(shapely.force_2d(shapes)), f"EPSG:{stated.pop()}" if stated else None, column)
