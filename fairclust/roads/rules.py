"""How fast a way can be travelled in each direction: by its class, its tags and the user's choices."""

from collections.abc import Mapping
from typing import Any

from fairclust.base import InputError, checks, terms, words
from fairclust.roads.access import SIDES, Access, directions, permit
from fairclust.roads.ceilings import Tags, limit_on, surface_allows

TRAVEL = {"car": "by car", "bike": "by bicycle", "walk": "on foot"}
MEASURES = {"minutes": "min", "km": "km"}
LEG = "off-road"  # the straight leg between a place and its road
MOST_TRAFFIC = 10  # a larger factor is more likely a percentage

# km/h by car, by bicycle and on foot, for each value of `highway`. At 0 only a way's own tags open it.
# A car's is for the open road: in a town, limits, signals and junctions bring it down.
SPEEDS: dict[str, tuple[float, float, float]] = {
    "motorway": (100, 0, 0),
    "motorway_link": (60, 0, 0),
    "trunk": (80, 15, 5),
    "trunk_link": (50, 15, 5),
    "primary": (70, 15, 5),
    "primary_link": (40, 15, 5),
    "secondary": (60, 15, 5),
    "secondary_link": (40, 15, 5),
    "tertiary": (50, 15, 5),
    "tertiary_link": (30, 15, 5),
    "unclassified": (40, 15, 5),
    "residential": (25, 15, 5),
    "road": (25, 15, 5),
    "living_street": (10, 10, 5),
    "service": (15, 15, 5),
    "busway": (0, 0, 0),
    "track": (0, 12, 5),
    "cycleway": (0, 15, 5),
    "path": (0, 12, 5),
    "pedestrian": (0, 0, 5),
    "footway": (0, 0, 5),
    "bridleway": (0, 0, 5),
    "platform": (0, 0, 5),
    "corridor": (0, 0, 5),
    "elevator": (0, 0, 2.5),
    "steps": (0, 0, 2.5),
    LEG: (15, 10, 5),
}
OPENED_LIKE = "service"  # the speed of a way that only its own tags open
PUSHING = 0.8  # of the speed on foot, beside a bicycle

# Ways that are walked as platforms are, though they have no `highway`
PLATFORMS = {"railway": "platform", "public_transport": "platform", "man_made": "pier"}


def class_of(tags: Tags) -> str:
    if "highway" in tags:
        return tags["highway"]
    return "platform" if any(tags.get(key) == value for key, value in PLATFORMS.items()) else ""


class Rules:
    """`speeds` changes the km/h of some classes, for this way of travelling. `traffic` multiplies a car's minutes."""

    def __init__(
        self,
        travel: str = "car",
        measure: str = "minutes",
        speeds: Mapping[str, Any] | None = None,
        traffic: float = 1.0,
    ) -> None:
        for name, value, allowed in (("travel", travel, TRAVEL), ("measure", measure, MEASURES)):
            if checks.text(value, name) not in allowed:
                raise InputError(f"{name} must be {words.either(list(allowed))}, not {checks.shown(value)}.")
        self.travel = travel
        self.measure = measure
        self.traffic = checks.number(traffic, terms.subject("traffic"), least=1, most=MOST_TRAFFIC)
        if self.traffic != 1 and not self.is_drive_time:
            raise InputError(f"{terms.subject('traffic')} is for minutes by car, not {measure} {TRAVEL[travel]}.")
        self._usual = {kind: float(row[list(TRAVEL).index(travel)]) for kind, row in SPEEDS.items()}
        self.changed = {}
        for kind, speed in checks.mapping(speeds or {}, "speeds").items():
            if kind not in SPEEDS:
                raise InputError(f"speeds has no class {checks.shown(kind)}. The classes are: {', '.join(SPEEDS)}.")
            self.changed[kind] = checks.number(
                speed, f"The speed of {kind}", least=0.1 if speed or kind == LEG else 0, most=1000
            )
        self.speeds = self._usual | self.changed
        self._on_foot = Rules("walk") if travel == "bike" else None

    @property
    def is_drive_time(self) -> bool:
        return self.travel == "car" and self.measure == "minutes"

    def cost_per_km(self, speed: float) -> float:
        if not speed:
            return float("inf")
        return 60 / speed if self.measure == "minutes" else 1.0

    def speeds_on(self, tags: Tags) -> tuple[float, float]:
        """Along the way and against it; 0 where it cannot be used."""
        kind = class_of(tags)
        if kind not in self.speeds or kind == LEG or self.changed.get(kind) == 0 or not self._is_passable(tags):
            return 0.0, 0.0
        along, against = (
            (self._speed(tags, kind, side) if is_allowed else 0.0) or self._pushing(tags, side)
            for side, is_allowed in zip(SIDES, directions(tags, self.travel), strict=True)
        )
        return along, against

    def _is_passable(self, tags: Tags) -> bool:
        if self.travel == "car" and tags.get("area") == "yes":
            return False
        return self.travel == "walk" or not (tags.get("smoothness") == "impassable" or tags.get("impassable") == "yes")

    def _speed(self, tags: Tags, kind: str, side: str) -> float:
        access, is_own = permit(tags, self.travel, side)
        if access in (Access.CLOSED, Access.PUSH):
            return 0.0
        speed = 0.0 if self.travel != "car" and tags.get("motorroad") == "yes" else self.speeds[kind]
        if not speed and is_own and kind != "steps":
            speed = self._usual[OPENED_LIKE]
        return min(speed, limit_on(tags, side), surface_allows(tags, self.travel))

    def _pushing(self, tags: Tags, side: str) -> float:
        """A bicycle goes wherever people may walk, unless a tag bans bicycles in particular."""
        if not self._on_foot:
            return 0.0
        access, is_own = permit(tags, "bike", side)
        if access is Access.CLOSED and is_own:
            return 0.0
        walking = self._on_foot.speeds_on(tags)[SIDES.index(side)]
        if access is Access.PUSH:
            walking = walking or self._on_foot.speeds["footway"]
        return PUSHING * walking
