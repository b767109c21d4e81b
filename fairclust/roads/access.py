"""Who may use a way or pass a node, and in which direction, by OpenStreetMap's tags."""

from enum import Enum, auto
from typing import NamedTuple

from fairclust.roads.ceilings import Tags


class Access(Enum):
    OPEN = auto()
    LOCAL = auto()  # only at the start or the end of a trip
    PUSH = auto()  # a bicycle, on foot
    CLOSED = auto()


class Permit(NamedTuple):
    access: Access
    is_own: bool  # the tag names this way of travelling, and is not a general one


SIDES = ("forward", "backward")
_GENERAL = ("vehicle", "access")
_KEYS = {  # the most specific first
    "car": ("motorcar", "motor_vehicle", *_GENERAL),
    "bike": ("bicycle", *_GENERAL),
    "walk": ("foot", "access"),
}
_VISITORS = {"destination", "customers"}
_VALUES = {  # of several values, the first in this order counts
    Access.OPEN: {"yes", "designated", "permissive", "official", "discouraged", "public"},
    Access.PUSH: {"dismount"},
    Access.LOCAL: {*_VISITORS, "private", "residents", "permit", "delivery", "employees"},
    Access.CLOSED: {"no", "agricultural", "forestry", "military", "emergency", "use_sidepath", "psv", "bus", "taxi"},
}
_LOCAL_SERVICES = ("driveway", "parking_aisle", "drive-through", "emergency_access")
_STOPPING_CARS = ("bollard", "block", "jersey_barrier", "planter", "bus_trap", "cycle_barrier", "kissing_gate", "stile")
_BOTH = (True, True)
_DIRECTIONS = {
    **dict.fromkeys(("yes", "true", "1"), (True, False)),
    **dict.fromkeys(("-1", "reverse"), (False, True)),
    **dict.fromkeys(("no", "false", "0", "alternating"), _BOTH),
    "reversible": (False, False),  # which way depends on the hour
}
_CYCLEWAYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")


def permit(tags: Tags, travel: str, side: str) -> Permit:
    """The most specific tag decides."""
    for key in _KEYS[travel]:
        if not (text := tags.get(f"{key}:{side}") or tags.get(key)):
            continue
        values = {value.strip() for value in text.split(";")}
        if travel == "walk" and key == "access" and values & _VISITORS:
            break  # such signs are meant for vehicles
        for access, meaning in _VALUES.items():
            if values & meaning:
                return Permit(access, key not in _GENERAL)
    return Permit(Access.OPEN, False)


def is_local(tags: Tags, travel: str) -> bool:
    """Whether it is closed to through traffic."""
    if travel == "car" and tags.get("service") in _LOCAL_SERVICES:
        return True
    allowed = {permit(tags, travel, side).access for side in SIDES}
    if travel == "bike" and allowed <= {Access.PUSH, Access.CLOSED}:
        return is_local(tags, "walk")
    return Access.LOCAL in allowed


def is_sealed(tags: Tags) -> bool:
    """Whether it can only be entered at its junctions, and not from the ground beside it."""
    return (
        tags.get("tunnel", "no") not in ("no", "building_passage")
        or tags.get("bridge", "no") != "no"
        or tags.get("motorroad") == "yes"
        or tags.get("highway") in ("motorway", "motorway_link", "corridor")
    )


def past_barrier(tags: Tags) -> Access:
    """For a car, at a node with a `barrier`."""
    found = permit(tags, "car", "forward")
    return Access.CLOSED if tags["barrier"] in _STOPPING_CARS and not found.is_own else found.access


def directions(tags: Tags, travel: str) -> tuple[bool, bool]:
    """Whether one may go along the way, and against it."""
    for key in _KEYS[travel][:-1]:
        if own := _DIRECTIONS.get(tags.get(f"oneway:{key}", "")):
            return own
    if travel == "walk" or (travel == "bike" and _has_contraflow(tags)):
        return _BOTH
    is_implied = is_roundabout(tags) or tags.get("highway") == "motorway"
    return _DIRECTIONS.get(tags.get("oneway", ""), (True, not is_implied))


def is_roundabout(tags: Tags) -> bool:
    return tags.get("junction") in ("roundabout", "circular")


def _has_contraflow(tags: Tags) -> bool:
    return any(
        tags.get(key, "").startswith("opposite") or tags.get(f"{key}:oneway") in ("-1", "no") for key in _CYCLEWAYS
    )
