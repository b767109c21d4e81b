"""The usual names of columns."""

import re

AXES = ("x", "y", "z", "lon", "lat")
ROLES = {
    "x": ("x", "easting", "xcoord", "x coord", "x coordinate", "point x", "position", "pos"),
    "y": ("y", "northing", "ycoord", "y coord", "y coordinate", "point y"),
    "z": ("z",),
    "lon": ("lon", "lng", "long", "longitude", "intptlong", "intptlon"),
    "lat": ("lat", "latitude", "intptlat"),
    "weight": ("weight", "population", "pop", "demand", "people", "weights", "inhabitants", "residents", "agents"),
    "name": (
        *("name", "label", "site", "facility", "center", "centre", "centers", "sites", "town", "city", "place"),
        *("area", "zone", "vertex", "node", "agent", "id", "geoid", "objectid", "fid"),
    ),
    "source": ("source", "from", "origin", "u", "src", "node 1"),
    "target": ("target", "to", "destination", "v", "dst", "dest", "node 2"),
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
    "weight": {"population", "pop", "totpop", "demand", "weight"},
    "length": {"length", "distance", "time", "minutes", "duration"},
    "name": {"name", "id"},
}
_SITE_WORDS = re.compile(r"site|store|clinic|facilit|hospital|depot|school|station|cent(er|re)|librar|shop", re.I)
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
    if words & {"density", "share", "percent", "rate"}:
        return None
    return next((role for role, telling in _TELLING.items() if words & telling), None)


def names_a_site(heading: str) -> bool:
    return bool(_SITE_WORDS.search(heading))


def is_total(text: object) -> bool:
    return isinstance(text, str) and text.casefold().rstrip(":") in ("total", "totals", "grand total", "sum")


def unit_of(heading: str) -> str:
    return next((_UNITS[word] for word in _words(heading[:200]) if word in _UNITS), "")
