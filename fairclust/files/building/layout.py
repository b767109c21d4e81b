"""Coordinates that only say where to draw a graph or a table."""

from typing import Any

import numpy as np

from fairclust.base.errors import InputError
from fairclust.files.columns.parsed_file import Part


def layout_fields(placed: dict[str, tuple[Part, np.ndarray]]) -> dict[str, Any]:
    """`placed` maps a field of the layout to a table, and its rows in that field's order.

    No distance depends on these, so a fault in them costs the map and not the load.
    """
    layout: dict[str, Any] = {}
    systems = set()
    for field, (part, rows) in placed.items():
        if part.kind == "points" and len(part.values) == 2:
            try:
                points = part.coordinates()
                if part.geographic:
                    part.require_degrees(points)
            except InputError as error:
                part.sheet.notes.append(f"No map can be drawn. {getattr(error, 'problem', error)}")
                return {}
            layout[field] = points[rows]
            systems.add(part.geographic)
            if len(systems) > 1:
                part.sheet.notes.append("No map can be drawn, since the files use different coordinate systems.")
                return {}
    return {"layout": layout | {"geographic": systems.pop()}} if layout else {}
