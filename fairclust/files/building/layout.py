"""What only says where to draw: the coordinates of a graph or a table, and the outlines of areas."""

import math
from typing import Any

import numpy as np

from fairclust.base import InputError, terms
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.model.layout import Shapes
from fairclust.spaces.systems import DEGREES

MOST_SHAPES = 20_000
SHAPE_POINTS = 150_000  # in all
FINEST = 5000  # steps across the map, within which an outline is kept


def layout_fields(placed: dict[str, tuple[ParsedFile, np.ndarray]]) -> dict[str, Any]:
    """`placed` maps a field of the layout to a table, and its rows in that field's order.

    No distance depends on these, so a fault in them costs the map and not the load.
    """
    placed = {field: pair for field, pair in placed.items() if pair[0].kind == "points" and len(pair[0].values) == 2}
    layout: dict[str, Any] = {}
    kinds, are_known = set(), all(file.system for file, _ in placed.values())
    for field, (file, rows) in placed.items():
        try:
            file.target = DEGREES if are_known else ""
            points = file.coordinates()
            if file.geographic:
                file.require_degrees(points)
        except InputError as error:
            file.sheet.notes.append(f"No map can be drawn. {getattr(error, 'problem', error)}")
            return {}
        layout[field] = points[rows]
        layout |= {key: shapes.of_rows(rows) for key, shapes in outlines(file).items() if field == "agents"}
        kinds.add(file.geographic)
        if len(kinds) > 1:
            file.sheet.notes.append(
                "No map can be drawn, since the files use different coordinate systems. "
                f"Name them with {terms.name('crs')}."
            )
            return {}
    return {"layout": layout | {"geographic": kinds.pop()}} if layout else {}


def outlines(file: ParsedFile) -> dict[str, Shapes]:
    """The layout's field for the areas of a file, simplified; nothing if it has none."""
    if not (polygons := file.sheet.shapes):
        return {}
    if len(polygons) > MOST_SHAPES:
        file.sheet.notes.append(f"Of more than {MOST_SHAPES:,} areas, only the centroids are drawn.")
        return {}
    import shapely

    shapes = (
        Shapes(np.array([polygons.get(row) for row in file.sheet.rows.tolist()], dtype=object))
        .moved(file.moved)
        .polygons
    )
    if not np.isfinite(points := shapely.get_coordinates(shapes)).all() or not len(points):
        return {}
    spans = np.ptp(points, axis=0)
    if file.geographic:  # a region across the date line is not as wide as the world
        spans[0] = min(spans[0], np.ptp(points[:, 0] % 360))
    step = float(spans.max()) / FINEST
    decimals = 1 - math.floor(math.log10(step))
    for tolerance in step * 2.0 ** np.arange(8):
        shapes = shapely.simplify(shapes, tolerance)
        if shapely.get_num_coordinates(shapes).sum() <= SHAPE_POINTS:
            break
    return {"shapes": Shapes(shapes).moved(lambda points: points.round(decimals))}
