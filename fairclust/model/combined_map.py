"""The map of an instance that is combined from several."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from fairclust.base import InputError, words
from fairclust.model.instance import Instance
from fairclust.model.layout import Shapes
from fairclust.model.splitting import area_codes
from fairclust.model.units import scaled
from fairclust.spaces import Globe

SAME_SITE = 1.0  # km. A router gives the place where a site joins its roads, and that depends on the way of travelling.


class _Map(NamedTuple):
    """One part's. None for what it does not place."""

    geographic: bool
    agents: np.ndarray | None
    sites: np.ndarray | None
    shapes: np.ndarray  # a polygon or None for each row


def combined_layout(
    parts: Mapping[str, Instance], sites: Sequence[str], columns: Sequence[np.ndarray], rates: Sequence[Fraction]
) -> tuple[dict[str, Any], list[str]]:
    """With the names of the parts whose trips its roads give.

    For each part, `columns` has the positions of the `sites`, and `rates` its unit in that of the whole.
    """
    maps = {name: _map_of(part, at) for (name, part), at in zip(parts.items(), columns, strict=True)}
    placed = [name for name, own in maps.items() if own.sites is not None]
    if not placed:
        return {}, []
    leader = max(placed, key=lambda name: (maps[name].geographic, "roads" in parts[name].layout))
    layout: dict[str, Any] = {"geographic": maps[leader].geographic, "sites": maps[leader].sites}
    usable = {name: own for name, own in maps.items() if _is_on_one_map(parts, maps, (leader, name), sites)}
    if not (areas := _areas(parts, usable)):
        return layout, []
    layout["agents"] = np.array([place for place, _ in areas])
    polygons = [polygon for _, polygon in areas]
    if any(polygon is not None for polygon in polygons):
        layout["shapes"] = Shapes(np.array(polygons, dtype=object))
    networks = {
        name: (part.layout["roads"], scaled(part.layout.get("scale", 1.0), 1 / by))
        for (name, part), by in zip(parts.items(), rates, strict=True)
        if "roads" in part.layout
    }
    if not networks:
        return layout, []
    roads, scale = max(networks.values(), key=lambda network: bool(network[0].credit))
    alike = [name for name, (own, by) in networks.items() if by == scale and own.as_json == roads.as_json]
    return layout | {"roads": roads} | ({} if scale == 1 else {"scale": scale}), alike


def _map_of(part: Instance, sites: np.ndarray) -> _Map:
    layout = part.layout
    geographic = bool(part.system)

    def places(positions: np.ndarray, among: str) -> np.ndarray | None:
        if part.space.axes:
            points = positions if len(part.space.axes) == 2 else None
        else:
            drawn = layout.get(among, layout.get("vertices"))
            points = None if drawn is None else drawn[positions]
        return part.to_degrees(points) if geographic and points is not None else points

    shapes = layout.get("shapes") or Shapes(np.full(len(part.agents), None))
    shapes = shapes.moved(part.to_degrees) if "system" in layout and "shapes" in layout else shapes
    return _Map(geographic, places(part.agents, "agents"), places(sites, "sites"), shapes.polygons)


def _is_on_one_map(
    parts: Mapping[str, Instance], maps: Mapping[str, _Map], pair: tuple[str, str], sites: Sequence[str]
) -> bool:
    """Whether the second's places can be drawn with the first's. Two sites that only share a name are refused."""
    first, second = (maps[name] for name in pair)
    if first.geographic != second.geographic or first.sites is None or second.sites is None:
        return first.geographic and second.geographic
    if first.geographic:
        globe = Globe()
        gaps = np.linalg.norm(globe.embed(first.sites) - globe.embed(second.sites), axis=1) * globe.radius
        apart = gaps > SAME_SITE
        matters = True
    else:  # a drawing of a table or a graph may have any scale, and so has a plane in another unit
        apart = ~np.isclose(first.sites, second.sites, rtol=1e-9).all(axis=1)
        matters = all(parts[name].space.axes for name in pair) and len({parts[name].unit for name in pair}) == 1
    if apart.any() and matters:
        moved = words.some([sites[row] for row in np.flatnonzero(apart).tolist()])
        raise InputError(f"{pair[0]} and {pair[1]} have sites of the same name in different places: {moved}.")
    return not apart.any()


def _areas(parts: Mapping[str, Instance], maps: Mapping[str, _Map]) -> list[tuple[np.ndarray, Any]]:
    """Each row's place and outline, or nothing if one has no place. A part with no map finds its areas by name."""
    drawn = {
        name: list(zip(own.agents, own.shapes, strict=True)) for name, own in maps.items() if own.agents is not None
    }
    names = {name: area_codes(part, np.arange(len(part.agents))) for name, part in parts.items()}
    known = {
        area: place
        for name in reversed(drawn)
        if parts[name].has_named_agents
        for area, place in zip(names[name], drawn[name], strict=True)
    }
    if any(area not in known for name in parts.keys() - drawn.keys() for area in names[name]):
        return []
    return [place for name in parts for place in drawn.get(name) or map(known.__getitem__, names[name])]
