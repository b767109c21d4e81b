"""Where a place is, for a reader: its coordinates, and whether its name only describes it."""

import numpy as np

from fairclust.model import place_names
from fairclust.model.instance import Instance
from fairclust.spaces import Position

DECIMALS = 5  # of a degree, which is about a metre


def say_coordinates(instance: Instance, site: Position) -> str:
    """As "30.02757° S, 51.22781° W" on a map, and else as "x 12.5, y 3". Blank if it has none."""
    space = instance.space
    layout = instance.layout
    points = space.encode([site], "site")
    if not space.axes:
        if (places := layout.get("sites", layout.get("vertices"))) is None:
            return ""
        points = places[points]
    if not instance.system:
        return ", ".join(f"{axis} {value:.10g}" for axis, value in zip(space.axes or "xy", points[0], strict=True))
    longitude, latitude = instance.to_degrees(points)[0].round(DECIMALS)
    return f"{_say_angle(latitude, 'N', 'S')}, {_say_angle(longitude, 'E', 'W')}"


def _say_angle(degrees: float, positive: str, negative: str) -> str:
    return f"{abs(degrees):.{DECIMALS}f}° {negative if degrees < 0 else positive}"


def is_described(instance: Instance, site: Position) -> bool:
    """Whether the name that it is shown by is a description from a map, and not its user's or its file's."""
    (key,) = place_names.site_keys(instance.space, instance.space.encode([site], "site"))
    return _is_described(instance, "sites", key)


def are_areas_described(instance: Instance, rows: np.ndarray) -> list[bool]:
    """The same, for rows of agents."""
    return [_is_described(instance, "agents", instance.area_keys[row]) for row in rows]


def _is_described(instance: Instance, kind: str, key: str) -> bool:
    described, named = (place_names.stored(instance.layout, field, kind) for field in ("descriptions", "names"))
    return key in described and key not in named
