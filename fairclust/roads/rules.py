"""Which of OpenStreetMap's ways can be used, in which direction, and how fast."""

import re
from collections.abc import Mapping
from typing import Any, Protocol

from fairclust.base import InputError, checks, words

TRAVEL = {"car": "by car", "bike": "by bicycle", "walk": "on foot"}
MEASURES = {"minutes": "min", "km": "km"}
LEG = "off-road"  # the straight leg between a place and its road

# km/h by car, by bicycle and on foot, for each value of `highway`. At 0 only a way's own tags open it.
SPEEDS: dict[str, tuple[float, float, float]] = {
    "motorway": (100, 0, 0),
    "motorway_link": (60, 0, 0),
    "trunk": (80, 15, 5),
    "trunk_link": (50, 15, 5),
    "primary": (60, 15, 5),
    "primary_link": (40, 15, 5),
    "secondary": (50, 15, 5),
    "secondary_link": (40, 15, 5),
    "tertiary": (40, 15, 5),
    "tertiary_link": (30, 15, 5),
    "unclassified": (30, 15, 5),
    "residential": (25, 15, 5),
    "road": (25, 15, 5),
    "living_street": (10, 10, 5),
    "service": (15, 15, 5),
    "track": (0, 12, 5),
    "cycleway": (0, 15, 5),
    "path": (0, 12, 5),
    "pedestrian": (0, 0, 5),
    "footway": (0, 0, 5),
    "bridleway": (0, 0, 5),
    "steps": (0, 0, 2.5),
    LEG: (15, 10, 5),
}
OPENED_LIKE = "service"  # the speed of a way that only its own tags open

_ACCESS = {
    "car": ("motorcar", "motor_vehicle", "vehicle", "access"),
    "bike": ("bicycle", "vehicle", "access"),
    "walk": ("foot", "access"),
}
_OPEN = {"yes", "designated", "permissive", "destination", "customers", "official", "dismount", "discouraged"}
_CLOSED = {
    "no",
    "private",
    "agricultural",
    "forestry",
    "delivery",
    "military",
    "emergency",
    "permit",
    "use_sidepath",
    "psv",
    "bus",
}
_DIRECTIONS = {
    **dict.fromkeys(("yes", "true", "1"), (True, False)),
    **dict.fromkeys(("-1", "reverse"), (False, True)),
    **dict.fromkeys(("no", "false", "0", "alternating"), (True, True)),
    "reversible": (False, False),  # which way depends on the hour
}
_SPEED = re.compile(r"(?:\w\w:zone:?)?(\d+(?:\.\d+)?) ?(mph|knots|km/h|kmh|kph)?")
_KM = {"mph": 1.609344, "knots": 1.852}
WALKING_PACE = 7  # km/h, where the limit is "walk"


class Tags(Protocol):
    def get(self, key: str, default: str, /) -> Any: ...


class Rules:
    """`speeds` changes the default km/h of some classes, for this way of travelling."""

    def __init__(self, travel: str = "car", measure: str = "minutes", speeds: Mapping[str, Any] | None = None) -> None:
        for name, value, allowed in (("travel", travel, TRAVEL), ("measure", measure, MEASURES)):
            if checks.text(value, name) not in allowed:
                raise InputError(f"{name} must be {words.either(list(allowed))}, not {checks.shown(value)}.")
        self.travel, self.measure = travel, measure
        self.speeds = {kind: float(row[list(TRAVEL).index(travel)]) for kind, row in SPEEDS.items()}
        self.changed = {}
        for kind, speed in checks.mapping(speeds or {}, "speeds").items():
            if kind not in SPEEDS:
                raise InputError(f"speeds has no class {checks.shown(kind)}. The classes are: {', '.join(SPEEDS)}.")
            self.changed[kind] = checks.number(
                speed, f"The speed of {kind}", least=0.1 if speed or kind == LEG else 0, most=1000
            )
        self.speeds |= self.changed

    def cost_per_km(self, speed: float) -> float:
        return float("inf") if not speed else 60 / speed if self.measure == "minutes" else 1.0

    def speeds_on(self, tags: Tags) -> tuple[float, float]:
        """Along the way and against it; 0 where it cannot be used."""
        if not (usual := self._usual_speed(tags)):
            return 0.0, 0.0
        along, against = (
            self._limited(usual, tags.get(f"maxspeed:{side}", "") or tags.get("maxspeed", ""))
            for side in ("forward", "backward")
        )
        forward, backward = self._directions(tags)
        return along * forward, against * backward

    def _usual_speed(self, tags: Tags) -> float:
        kind, keys = tags.get("highway", ""), _ACCESS[self.travel]
        if kind not in self.speeds or kind == LEG or self.changed.get(kind) == 0:
            return 0.0
        if self.travel == "car" and tags.get("area", "") == "yes":
            return 0.0
        speed = 0.0 if self.travel != "car" and tags.get("motorroad", "") == "yes" else self.speeds[kind]
        for key in keys:  # the most specific tag decides
            values = {value.strip() for value in tags.get(key, "").split(";")}
            if values & _OPEN:
                if "dismount" in values:
                    return SPEEDS["footway"][2]
                return speed or (
                    SPEEDS[OPENED_LIKE][list(TRAVEL).index(self.travel)] if key not in ("access", "vehicle") else 0.0
                )
            if values & _CLOSED:
                return 0.0
        return speed

    def _limited(self, usual: float, maxspeed: str) -> float:
        """A car goes at the limit, where there is one with a number. Others only do if it is below their pace."""
        matches = [_SPEED.fullmatch(part.strip()) for part in maxspeed.split(";")]
        limits = [float(match[1]) * _KM.get(match[2], 1) for match in matches if match] + [WALKING_PACE] * (
            maxspeed == "walk"
        )
        limit = min(filter(None, limits), default=usual)
        return limit if self.travel == "car" else min(limit, usual)

    def _directions(self, tags: Tags) -> tuple[bool, bool]:
        if self.travel == "walk":
            return _DIRECTIONS.get(tags.get("oneway:foot", ""), (True, True))
        if self.travel == "bike":
            if own := _DIRECTIONS.get(tags.get("oneway:bicycle", "")):
                return own
            if any(tags.get(f"cycleway{side}", "").startswith("opposite") for side in ("", ":left", ":right")):
                return True, True
        is_implied = tags.get("junction", "") in ("roundabout", "circular") or tags.get("highway", "") == "motorway"
        return _DIRECTIONS.get(tags.get("oneway", ""), (True, not is_implied))
