"""An instance's `layout`: where things are on a map, and what they are called. No distance depends on it."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from fairclust.base import InputError, checks
from fairclust.model import place_names
from fairclust.roads import Network
from fairclust.spaces import Globe, Points, Space
from fairclust.spaces.systems import system_named

_SINCE_2 = {"shapes", "system", "scale"}


class Shapes:
    """An outline or None for each row of agents, as Shapely's polygons, in the agents' own coordinates."""

    def __init__(self, polygons: np.ndarray) -> None:
        self.polygons = polygons

    @classmethod
    def from_json(cls, texts: Any) -> Shapes:
        import shapely

        texts = checks.sequence(texts, "layout.shapes")
        polygons = shapely.from_wkt([text if isinstance(text, str) else None for text in texts], on_invalid="ignore")
        for row, (text, polygon) in enumerate(zip(texts, polygons, strict=True)):
            if text is not None and not (
                polygon and polygon.geom_type.endswith("Polygon") and np.isfinite(polygon.bounds).all()
            ):
                raise InputError(f"layout.shapes[{row}] must be a polygon in WKT or null, not {checks.shown(text)}.")
        return cls(polygons)

    @cached_property
    def as_json(self) -> list[str | None]:
        import shapely

        return shapely.to_wkt(self.polygons, rounding_precision=-1).tolist()

    def of_rows(self, rows: Sequence[int] | np.ndarray) -> Shapes:
        """A row of -1 has none."""
        return Shapes(np.append(self.polygons, np.array([None]))[np.asarray(rows, dtype=np.intp)])

    def moved(self, move: Callable[[np.ndarray], np.ndarray]) -> Shapes:
        import shapely

        return Shapes(shapely.transform(self.polygons, move))


def version_of(layout: Mapping[str, Any]) -> int:
    """The lowest version of the instance file that can hold it."""
    if layout.keys() & place_names.FIELDS:
        return 3
    if "roads" in layout:
        return layout["roads"].version
    return 2 if layout.keys() & _SINCE_2 else 1


def checked_layout(given: Any, space: Space, rows: int) -> dict[str, Any]:
    counts = space.layout_sizes()
    is_plane = len(space.axes) == 2
    geographic = checks.mapping(given, "layout").get("geographic") is True
    layout: dict[str, Any] = {"geographic": True} if geographic else {}
    for key in sorted(given.keys() - {"geographic"}, key=str):
        value = given[key]
        if key in counts:
            layout[key] = (Globe() if geographic else Points(2)).encode(value, f"layout.{key}")
            if len(layout[key]) != counts[key]:
                raise InputError(f"layout.{key} has {len(layout[key])} positions for {counts[key]} {key}.")
        elif key == "shapes" and (is_plane or "agents" in given):
            layout[key] = value if isinstance(value, Shapes) else Shapes.from_json(value)
            if len(layout[key].polygons) != rows:
                raise InputError(f"layout.shapes has {len(layout[key].polygons)} entries for {rows} agents.")
        elif key == "roads" and geographic and given.keys() >= {"agents", "sites"}:
            layout[key] = value if isinstance(value, Network) else Network.from_json(value)
        elif key == "system" and is_plane:
            if not system_named(checks.text(value, "layout.system")):
                raise InputError(f"layout.system is no known coordinate system: {checks.shown(value)}.")
            layout[key] = system_named(value)
        elif key in place_names.FIELDS:
            if names := place_names.checked_names(value, f"layout.{key}", space):
                layout[key] = names
        elif key == "scale":
            layout[key] = checks.number(value, "layout.scale", least=1e-100)
        else:
            raise InputError(f"layout has a field {checks.shown(key)}, which this {space.kind} instance does not use.")
    return layout
