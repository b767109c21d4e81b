"""Coasts, lakes, borders and main towns from Natural Earth, which is in the public domain. In degrees."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

FILE = Path(__file__).with_suffix(".npz")
PER_DEGREE = 1000
Box = tuple[float, float, float, float]  # west, south, east, north; the longitudes may run past ±180


class World(NamedTuple):
    land: np.ndarray  # Shapely's polygons
    borders: np.ndarray  # and lines
    towns: np.ndarray  # the largest first
    names: np.ndarray


@cache
def _whole() -> World:
    import shapely

    with np.load(FILE) as data:

        def shapes(name: str, kind: shapely.GeometryType, levels: int) -> np.ndarray:
            points = np.ascontiguousarray(data[name].cumsum(axis=1).T) / PER_DEGREE
            return shapely.from_ragged_array(kind, points, [data[f"{name}_{level}"] for level in range(levels)])

        land = shapes("land", shapely.GeometryType.POLYGON, 2)
        borders = shapes("borders", shapely.GeometryType.LINESTRING, 1)
        return World(land, borders, data["towns"].astype(float), data["names"])


def world_in(box: Box) -> World:
    import shapely

    west, south, east, north = box
    whole = _whole()

    def clipped(shapes: np.ndarray) -> np.ndarray:
        pieces = []
        bounds = shapely.bounds(shapes)
        for turn in (-360, 0, 360):
            window = west + turn, south, east + turn, north
            near = (bounds[:, :2] <= window[2:]).all(axis=1) & (bounds[:, 2:] >= window[:2]).all(axis=1)
            pieces += list(shapely.intersection(shapes[near], shapely.box(*window)))
        parts = shapely.get_parts(np.array(pieces, dtype=object))
        return parts[(shapely.get_type_id(parts) == shapely.get_type_id(shapes[0])) & ~shapely.is_empty(parts)]

    inside = (
        ((whole.towns[:, 0] - west) % 360 <= east - west) & (south <= whole.towns[:, 1]) & (whole.towns[:, 1] <= north)
    )
    return World(clipped(whole.land), clipped(whole.borders), whole.towns[inside], whole.names[inside])
