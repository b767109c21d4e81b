"""From places on a map and an extract of roads, to a table of trips."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fairclust.base import InputError, checks, terms, words
from fairclust.files.sheets.questions import Doubt
from fairclust.files.sheets.source import MAX_CELLS, Source
from fairclust.model import Instance
from fairclust.roads import MEASURES, TRAVEL, Joins, Network, Rules, joined, read_network, trips
from fairclust.spaces import distinct, index_in

FAR = 0.5  # km from a road, beyond which a place is named
MAX_LEG = 5.0  # km, beyond which it is refused, unless the user allows more
NAMED = 40
DECIMALS = 6  # of a trip; more would only swell the file


@dataclass(frozen=True)
class RoadChoices:
    """The keywords of `load` that say how trips are worked out. None where one is not given."""

    travel: str | None = None
    measure: str | None = None
    speeds: Mapping[str, float] | None = None
    max_leg: float | None = None
    traffic: float | None = None
    spread_sites: int | None = None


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

    def instance(self) -> Instance:
        places, (people, sites), (areas, names) = self.places, self.joins, self.names
        layout = {"geographic": True, "agents": people.degrees, "sites": sites.degrees, "roads": self.network}
        if "shapes" in places.layout:
            layout["shapes"] = places.layout["shapes"].moved(places.to_degrees)
        fields: dict[str, Any] = {"space": "matrix", "agents": areas, "sites": names, "layout": layout}
        fields |= {key: getattr(places, key) or None for key in ("name", "k", "groups")} | {"weights": places.weights}
        for key in ("existing", "keep", "centers"):
            fields[key] = [names[row] for row in index_in(distinct(getattr(places, key)), self.sites)]
        fields["description"] = " ".join([places.description, *self.notes]).strip()
        table = trips(self.network, people, sites).round(DECIMALS)
        return Instance.from_dict(fields | {"distances": table, "unit": MEASURES[self.rules.measure]}, unfinished=True)


def join_roads(places: Instance, roads: Source, choices: RoadChoices) -> Routing:
    """With no list of sites, every area is one. Today's facilities always are."""
    rules, max_leg = Rules(choices.travel or "car", choices.measure or "minutes", choices.speeds), choices.max_leg
    if not (places.space.axes and places.is_on_a_map):
        cause = (
            f"Name the coordinate system of its x and y ({terms.name('crs')})"
            if len(places.space.axes) == 2
            else "Give them in place of a table or a network"
        )
        raise InputError(f"Roads need people and sites whose places on the Earth are known. {cause}.")
    listed = places.sites if places.site_rule == "listed" else places.agents
    sites = distinct(np.concatenate([listed, places.existing, places.keep, places.centers]))
    if len(sites) * len(places.agents) > MAX_CELLS:
        size = f"{len(places.agents):,} areas by {len(sites):,} sites make more than {MAX_CELLS:,} trips"
        raise InputError(f"{size}, which is the limit. Give a shorter list of sites.")
    longest = MAX_LEG if max_leg is None else checks.number(max_leg, terms.subject("max_leg"), least=0)
    try:
        network = read_network(roads.data, rules)
    except InputError as error:
        raise roads.error(str(error)) from None

    areas = [
        name.replace("Agent", "Area") if not places.labels else name
        for name in places.agent_names(np.arange(len(places.agents)))
    ]
    rows = index_in(sites, places.agents)
    names = [
        name if not name.startswith("(") else areas[row] if row >= 0 else f"Site {number}"
        for number, (name, row) in enumerate(zip(places.site_names(sites), rows, strict=True), 1)
    ]
    people, chosen = (joined(network, places.to_degrees(positions)) for positions in (places.agents, sites))
    far = _far_places(network, [(people, areas), (chosen, names)])
    if too_far := [said for leg, said in far if leg > longest]:
        problem = (
            f"{words.count(len(too_far), 'place is', 'places are')} over {longest:g} km from any usable road: "
            f"{words.some(too_far, NAMED)}. Use a larger extract, or leave them out."
        )
        raise Doubt(
            roads, problem, {"Count their way to the road in a straight line": {"max_leg": float(np.ceil(far[0][0]))}}
        )
    notes = [_say_method(rules)]
    if far:
        notes.append(
            f"Trips are rough for {words.count(len(far), 'place')} over {FAR:g} km from any usable road: "
            f"{words.some([said for _, said in far], NAMED)}."
        )
    return Routing(places, sites, network, rules, (people, chosen), (areas, _told_apart(names)), notes)


def with_new_site(instance: Instance, degrees: np.ndarray) -> tuple[dict[str, Any], str]:
    """The changed fields of an instance on roads that has a site at this place too, and the site's name."""
    layout, names = instance.layout, instance.space.decode(instance.listed_sites)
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


def _far_places(network: Network, lists: Sequence[tuple[Joins, list[str]]]) -> list[tuple[float, str]]:
    """Each one's leg, and its name with that, the farthest first."""
    lo, hi, far = network.degrees.min(axis=0), network.degrees.max(axis=0), {}
    for joins, names in lists:
        for row in np.flatnonzero(joins.leg > FAR):
            outside = ", outside the extract" * bool(((joins.degrees[row] < lo) | (joins.degrees[row] > hi)).any())
            far[f"{names[row]} ({words.figure(joins.leg[row], 2)} km{outside})"] = float(joins.leg[row])
    return sorted(((leg, said) for said, leg in far.items()), reverse=True)


def _say_method(rules: Rules) -> str:
    changed = ", ".join(f"{kind} {speed:g} km/h" for kind, speed in rules.changed.items())
    return (
        f"Trips are {rules.measure} {TRAVEL[rules.travel]} on roads © OpenStreetMap contributors (ODbL), with a "
        "straight leg to "
        f"and from the nearest road{f', and these default speeds: {changed}' if changed else ''}. "
        "Traffic, turn restrictions, barriers, hills, ferries and public transport are left out."
    )


def _told_apart(names: list[str]) -> list[str]:
    seen, taken, distinct_names = Counter[str](), set(names), []
    for name in names:
        seen[name] += 1
        while seen[name] > 1 and f"{name} ({seen[name]})" in taken:
            seen[name] += 1
        distinct_names.append(name if seen[name] == 1 else f"{name} ({seen[name]})")
    return distinct_names
