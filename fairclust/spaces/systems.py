"""Coordinate systems, each given as text: "EPSG:27700", or WKT for one with no code. PROJ loads only when needed."""

import re
from functools import lru_cache
from typing import Any

import numpy as np

from fairclust.spaces.definitions import is_harmless
from fairclust.spaces.points import Globe

DEGREES = "OGC:CRS84"  # longitude and latitude, as GPS has them
_CODE = re.compile(r"CRS:?(\d\d)|(EPSG|ESRI)\W+(?:\d+(?:\.\d+)+\W+|0/)?(\d{4,6})", re.IGNORECASE)
_DEFINITION = re.compile(r"\s*(?:[A-Z_]+\s*\[|\{\s*\"(?:\$schema|type)\"\s*:\s*\"(?!name))", re.IGNORECASE)
_UNITS = {"metre": "m", "meter": "m", "foot": "ft", "us survey foot": "ft", "kilometre": "km"}


@lru_cache(maxsize=64)
def system_named(text: str) -> str:
    """From a code, a URN, WKT or PROJJSON. Empty if it is no known, harmless system of places on the Earth."""
    if text == DEGREES:
        return text
    from pyproj import CRS
    from pyproj.exceptions import ProjError

    try:
        if _DEFINITION.match(text):
            if not is_harmless(text := text.strip(" \t\r\n\0")):
                return ""
            crs = CRS.from_json(text) if text.startswith("{") else CRS.from_wkt(text)
        elif match := _CODE.search(f"EPSG:{text}" if text.isdecimal() else text):
            crs = CRS.from_authority(*(("OGC", f"CRS{match[1]}") if match[1] else (match[2].upper(), match[3])))
        else:
            return ""
        if not (crs.is_geographic or crs.is_projected):
            return ""
        code = crs.to_authority()
        if code and code[0] in ("EPSG", "ESRI", "OGC"):
            name = ":".join(code)
        elif not is_harmless(name := crs.to_wkt()):  # else a saved instance would not open
            return ""
        _transformer(name, DEGREES)  # fails for another planet, or a projection that PROJ cannot work out
    except (ProjError, ValueError):
        return ""
    return DEGREES if name in ("EPSG:4326", "EPSG:4979") else name


@lru_cache(maxsize=64)
def _crs(system: str) -> Any:
    from pyproj import CRS

    return CRS.from_user_input(system)


def title_of(system: str) -> str:
    return "longitude and latitude" if system == DEGREES else _crs(system).name


def is_geographic(system: str) -> bool:
    return system == DEGREES or bool(system and _crs(system).is_geographic)


def is_in_degrees(system: str) -> bool:
    """From Greenwich, as a few old geographic systems are not."""
    if system == DEGREES or not is_geographic(system):
        return system == DEGREES
    return "degree" in _crs(system).axis_info[0].unit_name.lower() and not _crs(system).prime_meridian.longitude


def unit_of(system: str) -> str:
    return "" if not system or is_geographic(system) else _UNITS.get(_crs(system).axis_info[0].unit_name.lower(), "")


def moved(points: np.ndarray, source: str, target: str) -> np.ndarray:
    """Of shape (count, 2), east first. A point that the target cannot hold becomes infinite."""
    if source == target or not len(points):
        return points
    return np.column_stack(_transformer(source, target).transform(*points.T.tolist()))


@lru_cache(maxsize=64)
def _transformer(source: str, target: str) -> Any:
    from pyproj import Transformer, network

    network.set_network_enabled(False)  # else a setting of PROJ's could make it download grids
    return Transformer.from_crs(_crs(source), _crs(target), always_xy=True)


def is_meant_for(system: str, points: np.ndarray) -> bool:
    """Whether most of the points lie in or near the part of the world that the system is for."""
    area = _crs(system).area_of_use
    longitude, latitude = moved(np.median(points, axis=0)[None], system, DEGREES)[0]
    if area is None or not np.isfinite(longitude):
        return area is None
    width = (area.east - area.west) % 360 or 360
    return bool((longitude - area.west + 3) % 360 <= width + 6 and area.south - 3 <= latitude <= area.north + 3)


def distortion(system: str, points: np.ndarray) -> float:
    """The most by which a projected system stretches or shrinks a short step at these points, as a share."""
    some = points[:: 1 + len(points) // 200]
    globe = Globe()
    step = 100 / _crs(system).axis_info[0].unit_conversion_factor  # of 100 m
    ends = [moved(some + offset, system, DEGREES) for offset in ([0, 0], [step, 0], [0, step])]
    if not np.isfinite(ends).all():
        return 0.0
    start, *others = map(globe.embed, ends)
    return max(float(np.abs(np.linalg.norm(other - start, axis=1) * globe.radius * 10 - 1).max()) for other in others)
