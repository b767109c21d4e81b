"""What keeps a vehicle below the speed of a road's class: its limit, and its surface. All in km/h."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache

Tags = Mapping[str, str]

MILE = 1.609344  # km
WALKING_PACE = 7  # where the limit is "walk"

_NUMBER = re.compile(r"(\d+(?:\.\d+)?) ?(mph|knots|km/h|kmh|kph)?")
_KM = {"mph": MILE, "knots": 1.852}
_ZONE = re.compile(r"([a-z]{2})(-\w+)?:(?:zone:?)?(\w+)")  # DE:rural, BE-VLG:rural, DE:zone30, DE:zone:30, DE:30
_SIGNED_IN_MPH = ("gb", "uk", "us")
# The limit that the law sets for each kind of zone: the commonest one, and then the places that differ.
_ZONES: dict[str, tuple[float, dict[str, float]]] = {
    "urban": (50, {"be-bru": 30, "by": 60, "ru": 60, "gb": 30 * MILE, "uk": 30 * MILE}),
    "rural": (
        90,
        {"at": 100, "de": 100, "be-vlg": 70, "se": 70, "gb": 60 * MILE, "uk": 60 * MILE}
        | dict.fromkeys(("ch", "dk", "fi", "fr", "ie", "nl", "no"), 80),
    ),
    "trunk": (100, {}),
    "motorway": (130, {"ch": 120, "es": 120, "ru": 110, "gb": 70 * MILE, "uk": 70 * MILE}),
    "living_street": (20, {"at": WALKING_PACE, "de": WALKING_PACE}),
    "bicycle_road": (30, {}),
    "nsl_restricted": (30 * MILE, {"gb-wls": 20 * MILE}),
    "nsl_single": (60 * MILE, {}),
    "nsl_dual": (70 * MILE, {}),
}
_NAMING_A_ZONE = ("maxspeed:type", "source:maxspeed", "zone:maxspeed", "zone:traffic")

# By car and by bicycle
_UNEVEN = (40, 12)
_ROUGH = (30, 10)
_SOFT = (15, 6)
_SURFACES: dict[str, dict[str, tuple[float, float]]] = {
    "surface": {
        **dict.fromkeys(("sett", "paving_stones", "bricks", "compacted", "fine_gravel", "gravel", "unpaved"), _UNEVEN),
        **dict.fromkeys(("cobblestone", "unhewn_cobblestone", "pebblestone", "dirt", "earth", "ground"), _ROUGH),
        **dict.fromkeys(("grass", "sand", "mud", "clay", "rock", "snow", "ice"), _SOFT),
    },
    "tracktype": {"grade2": _UNEVEN, "grade3": _ROUGH, "grade4": _SOFT, "grade5": _SOFT},
    "smoothness": {"bad": _UNEVEN, "very_bad": _ROUGH, "horrible": _SOFT, "very_horrible": _SOFT},
}


def limit_on(tags: Tags, side: str) -> float:
    """Going "forward" or "backward". Infinite where none is known."""
    stated = (tags[key] for key in (f"maxspeed:{side}", "maxspeed", *_NAMING_A_ZONE) if tags.get(key))
    return min(limit_in(next(stated, "")), limit_in(tags.get("maxspeed:advisory", "")))


@lru_cache(maxsize=1024)
def limit_in(text: str) -> float:
    """Of several, the lowest."""
    return min(_one_limit(part.strip()) or math.inf for part in text.lower().split(";"))


def _one_limit(text: str) -> float | None:
    if number := _NUMBER.fullmatch(text):
        return float(number[1]) * _KM.get(number[2], 1)
    if not (zone := _ZONE.fullmatch(text)):
        return WALKING_PACE if text == "walk" else None
    country, region, kind = zone.groups("")
    if kind.isdecimal():
        return float(kind) * (MILE if country in _SIGNED_IN_MPH else 1)
    usual, places = _ZONES.get(kind, (None, {}))
    return places.get(country + region, places.get(country, usual))


def surface_allows(tags: Tags, travel: str) -> float:
    if travel == "walk":
        return math.inf
    column = 0 if travel == "car" else 1
    found = (speeds[tags[key]][column] for key, speeds in _SURFACES.items() if tags.get(key) in speeds)
    return min(found, default=math.inf)
