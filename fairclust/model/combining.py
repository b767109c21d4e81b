"""One table from several instances with the same sites, each with its own people and trips."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from fairclust.base import InputError, checks, terms, words
from fairclust.base.units import unit_named
from fairclust.model import place_names, site_values
from fairclust.model.combined_map import combined_layout
from fairclust.model.instance import Instance
from fairclust.model.locating import is_described
from fairclust.model.populations import FIELD, POPULATION, Trips
from fairclust.model.splitting import demand_fields, demands_of, row_name, shown_areas, with_shown_rows
from fairclust.model.units import rate, scaled, units_like
from fairclust.spaces import distinct, index_in

MOST_TRIPS = 20_000_000  # as many as a file may hold

_MARKED = {"existing": "today's facilities", "keep": "the kept centers", "ruled_out": "the ruled-out sites"}
_OF_A_STUDY = {"settings", "scenarios", "planning_brief"}

log = logging.getLogger("fairclust")


@dataclass(frozen=True)
class _Part:
    name: str
    instance: Instance
    sites: np.ndarray  # all that need a column, also those that are ruled out
    site_names: list[str]

    def names_at(self, positions: np.ndarray) -> list[str]:
        return [self.site_names[row] for row in index_in(distinct(positions), self.sites) if row >= 0]

    def marked(self, key: str) -> list[str]:
        """A facility that stands on no site needs a column too. That is ruled out, so that no verdict changes."""
        if key == "ruled_out":
            return self.names_at(self.sites[index_in(self.sites, self.instance.sites) < 0])
        return self.names_at(getattr(self.instance, key))

    def sites_called(self, names: Sequence[str]) -> np.ndarray:
        rows = {name: row for row, name in enumerate(self.site_names)}
        return self.sites[[rows[name] for name in names]]


def combine(parts: Mapping[str, Instance], k: int | None = None) -> Instance:
    """Join populations that have the same sites, each with its own people and trips, into one instance.

    Sites are matched by name, and take the first part's order and unit. What only some parts state, such as costs or
    today's facilities, holds for all. What they state differently is refused.

    Args:
        parts: An instance under the name of each population.
        k: The number of centers, in place of the parts' own.

    Returns:
        An instance with a travel table. The parts are its groups under the heading "Population".

    Example:
        >>> table = {"space": "matrix", "k": 1, "agents": ["North"], "sites": ["Mill", "Quay"]}
        >>> by_car = fairclust.Instance.from_dict(table | {"weights": [90], "distances": [[4, 6]]})
        >>> by_bus = fairclust.Instance.from_dict(table | {"weights": [30], "distances": [[40, 15]]})
        >>> fairclust.solve(fairclust.combine({"Car": by_car, "No car": by_bus}), "p-median").centers
        ['Quay']
    """
    every = [_part(name, instance) for name, instance in checks.mapping(parts, "The parts").items()]
    if len(every) < 2:
        raise InputError(f"It takes at least two populations to combine, and there {'is 1' if every else 'are none'}.")
    first = every[0]
    instances = [part.instance for part in every]
    require_same_sites({part.name: part.site_names for part in every})
    sites = first.site_names
    if (rows := sum(len(instance.agents) for instance in instances)) * len(sites) > MOST_TRIPS:
        raise InputError(
            f"{rows:,} rows by {len(sites):,} sites make more than {MOST_TRIPS:,} trips, which is the limit."
        )
    rates = [_rate(part, first) for part in every]
    columns = [part.sites_called(sites) for part in every]
    tables = [one.space.distances(at, one.agents).T for one, at in zip(instances, columns, strict=True)]
    layout, on_its_roads = combined_layout(parts, sites, columns, rates)
    fields: dict[str, Any] = {
        "space": "matrix",
        "k": _agreed({part.name: part.instance.k for part in every}, "k") if k is None else k,
        "name": first.instance.name,
        "description": _description(every),
        "unit": first.instance.distance_unit,
        "agents": [row_name(area, part.name) for part in every for area in _areas(part.instance)],
        "sites": sites if first.instance.space.axes else first.instance.space.decode(first.sites),
        "distances": np.vstack([scaled(table, by) for table, by in zip(tables, rates, strict=True)]),
        "groups": _groups(every),
        "layout": layout | _shown_sites(every),
        "centers": _saved_plan(every),
        "codes": _codes(every),
        "currency": _agreed({part.name: part.instance.extras.get("currency") for part in every}, "the currency"),
        FIELD: {
            part.name: Trips.of(part.instance)._replace(on_the_maps_roads=part.name in on_its_roads)._asdict()
            for part in every
        },
    }
    for key, what in _MARKED.items():
        marked = _agreed({part.name: sorted(part.marked(key)) for part in every}, what) or []
        fields[key] = [site for site in sites if site in marked]
    fields |= {key: _site_values(every, key, sites, columns) for key in site_values.BLANK}
    if any(instance.extras.keys() & _OF_A_STUDY for instance in instances):
        log.warning("The settings, questions and options that the app saved with a part are not combined.")
    return _with_shown_areas(Instance.from_dict(fields | demand_fields(_demands(every)), unfinished=True), every)


def _part(name: Any, instance: Any) -> _Part:
    if not checks.text(name, "The name of a population").strip():
        raise InputError("Each population needs a name.")
    if not isinstance(instance, Instance):
        raise InputError(
            f"{name} must be an Instance, from load() or Instance.from_dict(), not {checks.shown(instance)}."
        )
    if POPULATION in instance.groups:
        raise InputError(f"{name} has groups under the heading {POPULATION} already. Combine all populations at once.")
    if instance.anywhere:
        raise InputError(f"{name} allows centers anywhere, and a table needs a list of sites ({terms.name('sites')}).")
    listed = instance.listed_sites if instance.site_rule == "listed" else instance.sites
    sites = distinct(np.concatenate([listed, instance.existing, instance.keep, instance.centers]))
    if not instance.space.axes:
        return _Part(name, instance, sites, list(map(str, instance.space.decode(sites))))
    names = instance.site_codes(sites)
    counts = Counter(names)
    places = zip(names, instance.space.decode(sites), strict=True)
    return _Part(name, instance, sites, [own if counts[own] == 1 else f"{own} at {place}" for own, place in places])


def require_same_sites(sites: Mapping[str, Sequence[str] | None]) -> None:
    """From the names of each population's sites, as far as they are known."""
    known = [(name, set(some)) for name, some in sites.items() if some is not None]
    for other in known[1:]:
        lacks = [
            f"{name} lacks {words.some(sorted(theirs - own))}"
            for (name, own), (_, theirs) in ((other, known[0]), (known[0], other))
            if theirs - own
        ]
        if lacks:
            raise InputError(f"Every population needs trips to the same sites, but {', and '.join(lacks)}.")


def _rate(part: _Part, first: _Part) -> Fraction:
    own, wanted = (unit_named(one.instance.distance_unit) for one in (part, first))
    if own == wanted:
        return Fraction(1)
    if wanted in units_like(part.instance):
        return rate(part.instance, wanted)
    said = [f"in {unit}" if unit else "in no stated unit" for unit in (wanted, own)]
    advice = "One cannot be converted to the other." if own and wanted else f"State it ({terms.name('unit')})."
    raise InputError(f"The trips of {first.name} are {said[0]}, and those of {part.name} {said[1]}. {advice}")


def _agreed(values: Mapping[str, Any], what: str) -> Any:
    """The one value of those parts that state any."""
    stated = [(name, value) for name, value in values.items() if value not in (None, [])]
    for other in stated[1:]:
        if other[1] != stated[0][1]:
            sides = (f"{name} has {_said(value)}" for name, value in (stated[0], other))
            raise InputError(f"The populations disagree on {what}: {', and '.join(sides)}.")
    return stated[0][1] if stated else None


def _said(value: Any) -> str:
    if isinstance(value, list):
        return words.both(value, 10)
    return f"{value:,.15g}" if isinstance(value, float) else str(value)


def _site_values(parts: list[_Part], key: str, sites: list[str], columns: list[np.ndarray]) -> list[float | None]:
    at, noun = (Instance.costs_at, "cost") if key == "costs" else (Instance.capacities_at, "capacity")
    given = {part.name: site_values.written(at(part.instance, some)) for part, some in zip(parts, columns, strict=True)}
    return [
        _agreed({name: values[column] for name, values in given.items()}, f"the {noun} of {site}")
        for column, site in enumerate(sites)
    ]


def _saved_plan(parts: list[_Part]) -> list[str]:
    plans = [plan for part in parts if (plan := part.marked("centers"))]
    if len(set(map(frozenset, plans))) > 1:
        log.warning("The parts were saved with different plans, so none is kept.")
        return []
    return plans[0] if plans else []


def _areas(instance: Instance) -> list[str]:
    rows = np.arange(len(instance.agents))
    return instance.agent_codes(rows) if instance.has_named_agents else [f"Area {row + 1}" for row in rows]


def _shown_sites(parts: list[_Part]) -> dict[str, Any]:
    """The layout's fields for the sites that any part has renamed or described."""
    shown: dict[str, dict[str, str]] = {field: {} for field in place_names.FIELDS}
    for part in (part for part in reversed(parts) if part.instance.layout.keys() & place_names.FIELDS):
        instance = part.instance
        sites = part.sites
        each = part.site_names, instance.space.decode(sites), instance.site_codes(sites), instance.site_names(sites)
        for key, site, code, name in zip(*each, strict=True):
            if name != code:
                shown["descriptions" if is_described(instance, site) else "names"][key] = name
    return {field: {"sites": names} for field, names in shown.items()}


def _with_shown_areas(combined: Instance, parts: list[_Part]) -> Instance:
    """An area that one part has renamed or described is called so in the others too."""
    shown = [(part.name, _areas(part.instance), shown_areas(part.instance)) for part in parts]
    known: dict[str, tuple[str, str]] = {}
    for _, codes, own in reversed(shown):
        counts = Counter(codes)
        known |= {codes[row]: one for row, one in own.items() if counts[codes[row]] == 1}
    rows = [(name, own.get(row) or known.get(code)) for name, codes, own in shown for row, code in enumerate(codes)]
    if not any(one for _, one in rows):
        return combined
    return with_shown_rows(combined, [one and (one[0], row_name(one[1], name)) for name, one in rows])


def _groups(parts: list[_Part]) -> dict[str, list[Any]]:
    """The people of a part that lacks a heading are in no known group."""
    headings = dict.fromkeys(heading for part in parts for heading in part.instance.groups)
    return {POPULATION: [part.name for part in parts for _ in part.instance.agents]} | {
        heading: [
            group for part in parts for group in part.instance.groups.get(heading, [None] * len(part.instance.agents))
        ]
        for heading in headings
    }


def _demands(parts: list[_Part]) -> dict[str, np.ndarray]:
    demands = {part.name: demands_of(part.instance) for part in parts}
    _agreed({name: next(iter(own)) for name, own in demands.items()}, "the demand in force")
    _agreed({name: sorted(own) for name, own in demands.items()}, "the scenarios of demand")
    return {name: np.concatenate([own[name] for own in demands.values()]) for name in demands[parts[0].name]}


def _codes(parts: list[_Part]) -> dict[str, str] | None:
    """Those of sites, by which further files may list them."""
    codes: dict[str, str] = {}
    for part in reversed(parts):
        own = part.instance.extras.get("codes")
        names = set(part.site_names)
        if isinstance(own, dict):
            codes |= {code: place for code, place in own.items() if isinstance(place, str) and place in names}
    return codes or None


def _description(parts: list[_Part]) -> str:
    """It holds the credit for roads, which the map may have lost."""
    texts = {}
    for part in parts:
        text = part.instance.description
        roads = part.instance.layout.get("roads")
        texts[part.name] = words.sentences(text, f"Roads {roads.credit}." if roads and roads.credit not in text else "")
    if len(set(texts.values())) == 1:
        return texts[parts[0].name]
    return " ".join(f"{name}: {text}" for name, text in texts.items() if text)
