"""From places on a map and a file of roads, to a table of trips."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from fairclust.base import InputError, checks, terms, words
from fairclust.files.building.descriptions import shown_names
from fairclust.files.building.options import LoadOptions
from fairclust.files.building.road_lines import read_lines
from fairclust.files.building.road_sites import sites_for
from fairclust.files.formats.instance_file import require_savable
from fairclust.files.sheets.questions import Doubt
from fairclust.files.sheets.source import MAX_CELLS, Source
from fairclust.model import Instance
from fairclust.model.populations import require_one_network
from fairclust.roads import (
    MEASURES,
    TRAVEL,
    Joins,
    Network,
    Rules,
    Ways,
    is_extract,
    joined,
    network_of,
    read_extract,
    trips,
)
from fairclust.spaces import distinct, index_in

FAR = 0.5  # km from a road, beyond which a place is named
MAX_LEG = 5.0  # km, beyond which it is refused, unless the user allows more
CUT_OFF = 0.05  # km. A place is named if a road that leads nowhere is nearer than its own by so much.
MOSTLY_JOINED = 0.8  # of the roads' length; if less is in one piece, the user is told
NAMED = 40
DECIMALS = 6  # of a trip; more would only swell the file


class Method(str):
    """The note that says how trips are worked out. Any other is a warning."""


@dataclass(frozen=True)
class Routing:
    """Places that have joined the roads. The slow part, the trips between them, is still to come."""

    places: Instance  # on the globe or a projected plane
    sites: np.ndarray
    network: Network
    rules: Rules
    joins: tuple[Joins, Joins]  # of the people, and of the sites
    names: tuple[list[str], list[str]]
    notes: list[str]
    shown: dict[str, Any]  # the layout's names and descriptions
    site_fields: Mapping[str, Any] = field(default_factory=dict)  # such as costs, with a value for each of the sites

    def instance(self) -> Instance:
        places = self.places
        people, sites = self.joins
        areas, names = self.names
        layout = {"geographic": True, "agents": people.degrees, "sites": sites.degrees, "roads": self.network}
        layout |= self.shown
        if "shapes" in places.layout:
            layout["shapes"] = places.layout["shapes"].moved(places.to_degrees)
        fields: dict[str, Any] = {"space": "matrix", "agents": areas, "sites": names, "layout": layout}
        fields |= {key: getattr(places, key) or None for key in ("name", "k", "groups")} | {"weights": places.weights}
        fields |= {key: places.extras.get(key) or None for key in ("codes", "currency", "planning_demands")}
        fields |= self.site_fields
        for key in ("existing", "keep", "centers"):
            fields[key] = [names[row] for row in index_in(distinct(getattr(places, key)), self.sites)]
        fields["description"] = " ".join([places.description, *self.notes]).strip()
        table = trips(self.network, people, sites).round(DECIMALS)
        fields |= {"distances": table, "unit": MEASURES[self.rules.measure]}
        instance = Instance.from_dict(fields, unfinished=True)
        require_savable(instance)
        return instance


def join_roads(places: Instance, roads: Source, options: LoadOptions) -> Routing:
    """With no list of sites, every area is one. Today's facilities always are."""
    traffic = 1.0 if options.traffic is None else options.traffic
    rules = Rules(options.way_of_travelling, options.measure or "minutes", options.speeds, traffic)
    if not (places.space.axes and places.is_on_a_map):
        cause = (
            f"Name the coordinate system of its x and y ({terms.name('crs')})"
            if len(places.space.axes) == 2
            else "Give them in place of a table or a network"
        )
        raise InputError(f"Roads need people and sites whose places on the Earth are known. {cause}.")
    sites, on_sites = sites_for(places, roads, options.spread_sites)
    max_leg = options.max_leg
    longest = MAX_LEG if max_leg is None else checks.number(max_leg, terms.subject("max_leg"), least=0)
    ways, network, notes = _read_roads(roads, rules, places.system)
    notes += on_sites

    areas = [
        name.replace("Agent", "Area") if not places.labels else name
        for name in places.agent_codes(np.arange(len(places.agents)))
    ]
    rows = index_in(sites, places.agents)
    names = places.site_codes(sites)
    for index, row in enumerate(rows):
        if names[index].startswith("("):  # it has only its coordinates
            names[index] = areas[row] if row >= 0 else f"Site {index + 1}"
    people, chosen = (joined(network, places.to_degrees(positions)) for positions in (places.agents, sites))
    far = _far_places(network, [(people, areas), (chosen, names)])
    if too_far := [place.said for place in far if place.leg > max(longest, FAR)]:
        problem = (
            f"{words.count(len(too_far), 'place is', 'places are')} over {longest:g} km from any usable road: "
            f"{words.some(too_far, NAMED)}. Use roads that reach them, or leave them out."
        )
        raise Doubt(
            roads, problem, {"Count their way to the road in a straight line": {"max_leg": float(np.ceil(far[0].leg))}}
        )
    if rough := [place.said for place in far if not place.is_cut_off]:
        notes.append(
            f"Trips are rough for {words.count(len(rough), 'place')} over {FAR:g} km from any usable road: "
            f"{words.some(rough, NAMED)}."
        )
    if stranded := [place.said for place in far if place.is_cut_off]:
        notes.append(
            f"Trips may be far too short for {words.count(len(stranded), 'place')} whose own road is cut off from the "
            f"rest, as on an island. They go to another road in a straight line: {words.some(stranded, NAMED)}."
        )
    names = _told_apart(names)
    shown, on_names = shown_names(places, sites, ways, (areas, people.degrees), (names, chosen.degrees))
    return Routing(places, sites, network, rules, (people, chosen), (areas, names), notes + on_names, shown)


def with_new_site(instance: Instance, degrees: np.ndarray) -> tuple[dict[str, Any], str]:
    """The changed fields of an instance on roads that has a site at this place too, and the site's name."""
    require_one_network(instance)
    layout = instance.layout
    names = instance.space.decode(instance.listed_sites)
    if len(instance.agents) * (len(names) + 1) > MAX_CELLS:
        raise InputError(f"One more site would make more than {MAX_CELLS:,} trips, which is the limit.")
    site = joined(layout["roads"], degrees[None])
    if site.leg[0] > FAR:
        raise InputError(
            f"That spot is {words.figure(site.leg[0], 2)} km from any usable road. Click within {FAR:g} km of one."
        )
    column = trips(layout["roads"], joined(layout["roads"], layout["agents"]), site).round(DECIMALS) / layout.get(
        "scale", 1
    )
    name = next(name for number in range(1, len(names) + 2) if (name := f"New site {number}") not in names)
    table = np.hstack([instance.space.fields()["distances"], column])
    return {
        "sites": [*names, name],
        "distances": table,
        "layout": {**layout, "sites": np.vstack([layout["sites"], degrees])},
    }, name


def _read_roads(roads: Source, rules: Rules, system: str) -> tuple[Ways, Network, list[str]]:
    """With notes, of which the first says how trips are worked out."""
    lines = None if is_extract(roads.data) else read_lines(roads, rules, system)
    try:
        ways = lines.ways if lines else read_extract(roads.data, rules)
        network = network_of(ways, rules)
    except InputError as error:
        raise roads.error(f"{error} {lines.directions}" if lines else str(error)) from None
    if lines:
        notes = [_say_method(rules, f"the lines of {roads.name}", lines.pace, lines.directions), *lines.notes]
    else:
        notes = [_say_method(rules, f"roads {network.credit}")]
    if network.cut_off and (share := network.km / (network.km + network.cut_off.km)) < MOSTLY_JOINED:
        why = " Lines meet where they share a point, or where one ends on another, but not where they only cross."
        notes.append(
            f"Only {words.percent(share)} of the roads' length is used, as the rest does not lead there and back."
            + (why if lines else "")
        )
    return ways, network, notes


class _FarPlace(NamedTuple):
    leg: float
    said: str  # its name, with its leg
    is_cut_off: bool


def _far_places(network: Network, lists: Sequence[tuple[Joins, list[str]]]) -> list[_FarPlace]:
    """Those that are far from the road that they join, or much nearer to one that is cut off. The farthest first."""
    lo = network.degrees.min(axis=0)
    hi = network.degrees.max(axis=0)
    far = {}
    for joins, names in lists:
        own_legs = joined(network.cut_off, joins.degrees).leg if network.cut_off else joins.leg
        is_cut_off = joins.leg > own_legs + CUT_OFF
        for row in np.flatnonzero((joins.leg > FAR) | is_cut_off):
            is_outside = not is_cut_off[row] and ((joins.degrees[row] < lo) | (joins.degrees[row] > hi)).any()
            outside = f", outside the {'extract' if network.credit else 'layer'}" if is_outside else ""
            said = f"{names[row]} ({words.figure(joins.leg[row], 2)} km{outside})"
            far[said] = _FarPlace(float(joins.leg[row]), said, bool(is_cut_off[row]))
    return sorted(far.values(), reverse=True)


def _say_method(rules: Rules, roads: str, *details: str) -> str:
    changed = ", ".join(f"{kind} {speed:g} km/h" for kind, speed in rules.changed.items())
    sentences = [
        f"Trips are {rules.measure} {TRAVEL[rules.travel]} on {roads}, with a straight leg to and from the nearest "
        f"road{f', and these speeds for classes: {changed}' if changed else ''}.",
        *details,
    ]
    if rules.traffic != 1:
        sentences.append(f"To allow for traffic, times on free roads are multiplied by {rules.traffic:g}.")
    elif rules.is_drive_time:
        sentences.append("Times assume free roads: nothing is added for traffic or parking.")
    first = "Turn restrictions" if rules.travel == "car" else "Barriers"
    sentences.append(f"{first}, hills, ferries and public transport are left out.")
    return Method(" ".join(filter(None, sentences)))


def _told_apart(names: list[str]) -> list[str]:
    seen = Counter[str]()
    taken = set(names)
    distinct_names = []
    for name in names:
        seen[name] += 1
        while seen[name] > 1 and f"{name} ({seen[name]})" in taken:
            seen[name] += 1
        distinct_names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct_names
