"""Coordinates that only say where to draw a graph or a table."""

from typing import Any

import numpy as np

from fairclust.base import InputError
from fairclust.files.columns.parsed_file import ParsedFile


def layout_fields(placed: dict[str, tuple[ParsedFile, np.ndarray]]) -> dict[str, Any]:
    """`placed` maps a field of the layout to a table, and its rows in that field's order.

    No distance depends on these, so a fault in them costs the map and not the load.
    """
    layout: dict[str, Any] = {}
    systems = set()
    for field, (file, rows) in placed.items():
        if file.kind == "points" and len(file.values) == 2:
            try:
                points = file.coordinates()
                if file.geographic:
                    file.require_degrees(points)
            except InputError as error:
                file.sheet.notes.append(f"No map can be drawn. {getattr(error, 'problem', error)}")
                return {}
            layout[field] = points[rows]
            systems.add(file.geographic)
            if len(systems) > 1:
                file.sheet.notes.append("No map can be drawn, since the files use different coordinate systems.")
                return {}
    return {"layout": layout | {"geographic": systems.pop()}} if layout else {}
