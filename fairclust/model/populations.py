"""Several populations in one instance: the heading of their groups, and how each one's trips were measured."""

from typing import Any, NamedTuple

from fairclust.base import InputError, checks, words
from fairclust.model.instance import Instance
from fairclust.roads import TRAVEL

POPULATION = "Population"
FIELD = "population_trips"  # of an instance file

_BASES = {
    "roads": "on the roads",
    "table": "from a travel table",
    "network": "on the network",
    "euclidean": "in a straight line",
    "geographic": "in a straight line",
    "manhattan": "along a grid of streets",
}


class Trips(NamedTuple):
    """How one population's trips were measured."""

    basis: str  # a key of _BASES
    travel: str = ""  # on roads, a key of TRAVEL
    traffic: float = 1.0
    on_the_maps_roads: bool = False  # whether `layout["roads"]` gives these trips

    @classmethod
    def of(cls, instance: Instance) -> "Trips":
        """For an instance with one population."""
        space = instance.space
        if roads := instance.layout.get("roads"):
            return cls("roads", roads.travel, roads.traffic)
        if not space.axes:
            return cls("network" if space.is_metric else "table")
        return cls(space.fields().get("metric", "euclidean"))

    def say(self) -> str:
        """To follow "Trips are": "on foot on the roads", "from a travel table"."""
        return f"{TRAVEL[self.travel]} {_BASES[self.basis]}" if self.travel else _BASES[self.basis]


def trips_by_population(instance: Instance) -> dict[str, Trips]:
    """Empty unless it was combined. If it was, `layout["roads"]` only says how those travel whose trips it gives."""
    given = checks.mapping(instance.extras.get(FIELD, {}), FIELD)
    return {name: _checked(trips, f"{FIELD}[{name!r}]") for name, trips in given.items()}


def off_the_maps_roads(instance: Instance) -> list[str]:
    """The populations whose trips to a new site cannot be worked out from the instance."""
    return [name for name, trips in trips_by_population(instance).items() if not trips.on_the_maps_roads]


def require_one_network(instance: Instance) -> None:
    if others := off_the_maps_roads(instance):
        raise InputError(
            f"A new site needs trips for every population, and those of {words.both(others)} do not come from the "
            "roads on this map. Add it to the file of sites and to any travel table, and load the files again."
        )


def _checked(given: Any, what: str) -> Trips:
    given = checks.mapping(given, what)
    basis, travel = (checks.text(given.get(key, ""), f"{what}.{key}") for key in ("basis", "travel"))
    if basis not in _BASES or travel not in ("", *TRAVEL):
        raise InputError(f"{what} names no known way of measuring trips: {checks.shown(given)}.")
    traffic = checks.number(given.get("traffic", 1), f"{what}.traffic", least=1)
    return Trips(basis, travel, traffic, given.get("on_the_maps_roads") is True)
