"""The usual names of columns."""

import re

ROLES = {
    "x": ("x", "easting", "xcoord", "x coord", "x coordinate", "position", "pos"),
    "y": ("y", "northing", "ycoord", "y coord", "y coordinate"),
    "z": ("z",),
    "lon": ("lon", "lng", "long", "longitude"),
    "lat": ("lat", "latitude"),
    "weight": ("weight", "population", "pop", "demand", "people", "weights", "inhabitants", "residents", "agents"),
    "name": (
        *("name", "label", "site", "facility", "center", "centre", "centers", "sites", "town", "city", "place"),
        *("area", "zone", "vertex", "node", "agent", "id"),
    ),
    "source": ("source", "from", "origin", "u", "src"),
    "target": ("target", "to", "destination", "v", "dst", "dest"),
    "length": ("length", "distance", "dist", "time", "minutes", "seconds", "duration", "cost", "km", "travel time"),
    "existing": ("existing", "open", "current"),
}
_EXACT = {word: role for role, usual in ROLES.items() for word in usual}
# Words that still give the role away inside a longer heading, such as POP2000 or origin_id.
_TELLING = {
    "lon": {"lon", "lng", "longitude"},
    "lat": {"lat", "latitude"},
    "source": {"source", "origin", "from"},
    "target": {"target", "destination", "to"},
    "weight": {"population", "pop", "demand", "weight"},
    "length": {"length", "distance", "time", "minutes", "duration"},
    "name": {"name", "id"},
}
_UNITS = {"km": "km", "min": "min", "mins": "min", "minutes": "min", "seconds": "s", "miles": "miles", "m": "m"}


def _words(heading: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", heading).lower())


def exact_role(heading: str) -> str | None:
    """The role that a heading names outright, in any case, with or without a unit in brackets."""
    return _EXACT.get(plain_heading(heading))


def plain_heading(heading: str) -> str:
    return " ".join(_words(re.sub(r"[(\[].*", "", heading[:200])))


def hinted_role(heading: str) -> str | None:
    words = set(_words(heading[:200]))
    return next((role for role, telling in _TELLING.items() if words & telling), None)


def unit_of(heading: str) -> str:
    return next((_UNITS[word] for word in _words(heading[:200]) if word in _UNITS), "")
