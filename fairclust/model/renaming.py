"""Names of the user's own for sites and areas. No position changes, and so no plan, proof or verdict."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fairclust.base import InputError, checks
from fairclust.model import place_names
from fairclust.model.instance import Instance, require_instance
from fairclust.model.splitting import area_codes, area_names, row_name
from fairclust.spaces import Position, distinct


class _Place(NamedTuple):
    key: str
    code: str  # what its file calls it
    name: str  # what it is shown as


def rename(
    instance: Instance,
    *,
    sites: Mapping[Any, str] | None = None,
    areas: Mapping[Any, str] | None = None,
    rows: Mapping[int, str] | None = None,
) -> Instance:
    """Show places by new names. No position changes, and so no plan or verdict. A blank name restores the original.

    Args:
        instance: The instance with the old names.
        sites: The new names of sites and facilities. A key is a position (coordinates as a tuple), or a name that the
            place has or had.
        areas: The new names of areas. A key is a name that the area has or had.
        rows: The new names of areas by their rows of agents, from 0, for those that share a name.

    Returns:
        A copy of the instance.

    Example:
        >>> clinics = fairclust.rename(fairclust.sample("clinics"), sites={"Site A": "Market Square"})
        >>> fairclust.serve(clinics, ["Site A"]).centers_to_frame()["site_name"].tolist()
        ['Market Square']
    """
    require_instance(instance, any_k=True)
    of_sites, of_areas, of_rows = (
        checks.mapping({} if given is None else given, what)
        for given, what in ((sites, "sites"), (areas, "areas"), (rows, "rows"))
    )
    positions = _positions_of(instance, list(of_sites))
    by_row: dict[Any, str] = dict(zip(_rows_of(instance, list(of_areas)), of_areas.values(), strict=True))
    by_row.update(of_rows)
    fields = renamed_fields(instance, zip(positions, of_sites.values(), strict=True), by_row)
    return instance.replace(unfinished=True, **fields) if fields else instance


def renamed_fields(
    instance: Instance, sites: Iterable[tuple[Position, str]] = (), rows: Mapping[int, str] | None = None
) -> dict[str, Any]:
    """The fields of the instance file that change if these positions and rows of agents get these names."""
    space = instance.space
    old = instance.layout.get("names", {})
    last = len(instance.agents) - 1
    rows = {checks.whole_number(row, "A row", most=last): _tidied(name) for row, name in (rows or {}).items()}
    rows = _with_other_groups(instance, rows)
    sites = [(position, _tidied(name)) for position, name in sites]
    positions = space.encode([position for position, _ in sites], "sites")
    numbers = np.array(list(rows), dtype=np.intp)
    unnamed = _with_names(instance, {})
    wishes = {
        "sites": (place_names.site_keys(space, positions), [name for _, name in sites], unnamed.site_names(positions)),
        "agents": ([instance.area_keys[row] for row in numbers], list(rows.values()), unnamed.agent_names(numbers)),
    }
    names = {kind: dict(old.get(kind, {})) for kind in wishes}
    for kind, (keys, wanted, originals) in wishes.items():
        for key, name, original in zip(keys, wanted, originals, strict=True):
            names[kind][key] = "" if name == original else name
    if (names := place_names.checked_names(names, "names", space)) == old:
        return {}
    renamed = _with_names(instance, names)
    known = _known_sites(instance, positions)
    _require_distinct("sites", _sites(instance, known), _sites(renamed, known))
    _require_distinct("areas", _areas(instance), _areas(renamed))
    return {"layout": renamed.layout}


def _tidied(name: str | None) -> str:
    return "" if name is None else place_names.tidied(name, "A name")


def _with_other_groups(instance: Instance, rows: dict[int, str]) -> dict[int, str]:
    """An area that is split into rows such as "Docks (Car)" and "Docks (No car)" is renamed in all of them."""
    if not rows or not instance.groups or instance.space.axes:
        return rows
    own = _areas(instance)
    areas = _whole_areas(instance)
    # What the split added to each row's code
    groups = [row.code[len(area.code) :].lstrip(" (")[:-1] for row, area in zip(own, areas, strict=True)]
    changed = {row: name for row, name in rows.items() if name != own[row].name}
    wanted = {areas[row].key: name.removesuffix(f" ({groups[row]})") for row, name in changed.items() if groups[row]}
    return changed | {
        row: wanted[area.key] and row_name(wanted[area.key], groups[row])
        for row, area in enumerate(areas)
        if groups[row] and area.key in wanted
    }


def _with_names(instance: Instance, names: place_names.Names) -> Instance:
    layout = {key: value for key, value in instance.layout.items() if key != "names"}
    return replace(instance, layout=layout | {"names": names} if names else layout)


def _known_sites(instance: Instance, *more: np.ndarray) -> np.ndarray:
    """Every position that has a name as a site, or may get one."""
    space = instance.space
    lists = [space.every_site, instance.listed_sites] if not space.axes else [instance.listed_sites, instance.existing]
    if space.axes:
        renamed = place_names.stored(instance.layout, "names", "sites")
        lists.append(place_names.site_positions(space, renamed))
        if instance.site_rule != "listed":
            lists.append(instance.agents)
    return distinct(np.concatenate([*lists, *more]))


def _sites(instance: Instance, positions: np.ndarray) -> list[_Place]:
    keys = place_names.site_keys(instance.space, positions)
    return list(map(_Place, keys, instance.site_codes(positions), instance.site_names(positions)))


def _areas(instance: Instance) -> list[_Place]:
    rows = np.arange(len(instance.agents))
    return list(map(_Place, instance.area_keys, instance.agent_codes(rows), instance.agent_names(rows)))


def _whole_areas(instance: Instance) -> list[_Place]:
    """For each row, the area that it is a part of."""
    rows = np.arange(len(instance.agents))
    codes = area_codes(instance, rows)
    keys = place_names.table_keys(codes, instance.layout.get("agents"))
    return list(map(_Place, keys, codes, area_names(instance, rows)))


def _require_distinct(noun: str, before: list[_Place], after: list[_Place]) -> None:
    """Nor may a place take another's code, by which files go on meaning the other. Files' own namesakes may stay."""
    called = defaultdict(list)
    for place in after:
        for name in {place.name.casefold(), place.code.casefold()}:
            called[name].append(place)
    for place in (new for old, new in zip(before, after, strict=True) if new.name != old.name):
        for other in called[place.name.casefold()]:
            are_namesakes = place.name == place.code and other.code.casefold() == place.code.casefold()
            if other.key != place.key and not are_namesakes:
                raise InputError(
                    f"“{place.name}” would be the name of two {noun}: {place.code} and {other.code}. "
                    "Give each a name of its own."
                )


def _positions_of(instance: Instance, given: list[Any]) -> list[Position]:
    space = instance.space
    known = _known_sites(instance)
    names = [name for name in given if isinstance(name, str) or not space.axes]
    rows = _found(names, _sites(instance, known) if names else [], "site", "Give its position.")
    by_name = dict(zip(names, space.decode(known[rows]), strict=True))
    return [by_name.get(place, place) for place in given]


def _rows_of(instance: Instance, names: list[Any]) -> list[int]:
    if not names:
        return []
    places = _areas(instance)
    if instance.groups and not instance.space.axes:
        wholes = zip(places, _whole_areas(instance), strict=True)
        places = [*places, *(row if area.code == row.code else area for row, area in wholes)]
    return [index % len(instance.agents) for index in _found(names, places, "area", "Give its row, under rows.")]


def _found(names: list[Any], places: list[_Place], noun: str, remedy: str) -> list[int]:
    """The index of the one place that each name means. A code goes before a name that is shown."""
    by_code: dict[str, dict[str, int]] = defaultdict(dict)
    by_name: dict[str, dict[str, int]] = defaultdict(dict)
    for index, place in enumerate(places):
        by_code[place.code][place.key] = by_name[place.name][place.key] = index
    indices: list[int] = []
    for name in names:
        meant = by_code.get(str(name)) or by_name.get(str(name))
        if not meant:
            raise InputError(f"There is no {noun} called {checks.shown(name)}.")
        if len(meant) > 1:
            raise InputError(f"{checks.shown(name)} is the name of {len(meant):,} {noun}s. {remedy}")
        indices += meant.values()
    return indices
