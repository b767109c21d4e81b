"""What only says where to draw: the coordinates of a graph or a table, and the outlines of areas."""

import copy
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fairclust.base import InputError, terms, words
from fairclust.files.building.joins import best_match
from fairclust.files.columns.columns import AxisPair
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.sheets import notation
from fairclust.files.sheets.sheet import Sheet
from fairclust.files.sheets.source import Source
from fairclust.files.sheets.spelling import KnownNames
from fairclust.model import Instance, place_names
from fairclust.model.layout import Shapes
from fairclust.spaces.systems import DEGREES

MOST_SHAPES = 20_000
SHAPE_POINTS = 150_000  # in all
FINEST = 5000  # steps across the map, within which an outline is kept
MOSTLY = 0.9

_NOUNS = {"agents": "areas", "sites": "sites", "vertices": "vertices"}
# Where two files place the same name, the one that comes first here counts.
_PRECEDENCE = ("", "demand", "sites", "existing", "table", "groups")


class Placing(NamedTuple):
    """Named places with coordinates, from any file."""

    field: str  # of the layout, which its file's role says that they are
    names: list[str]
    points: ParsedFile  # a row for each name


def with_map(instance: Instance, files: list[ParsedFile]) -> Instance:
    """A table or a graph, with the coordinates that any of its files give.

    No distance depends on these, so a fault in them costs the map and not the load.
    """
    wanted = _names_to_place(instance)
    files = sorted(files, key=lambda file: _PRECEDENCE.index(file.source.role))
    placings = [_placing(file, pair, wanted) for file in files for pair in file.axis_pairs] if wanted else []
    placings += [placing for file in files if file.sheet.sources is not None for placing in _stated_by_a_router(file)]
    placings = [placing for placing in placings if placing.names]
    if not placings:
        return instance
    on_a_network = "vertices" in wanted or any(file.kind == "edges" for file in files)
    are_same = on_a_network or _namesakes_are_one_place(instance, wanted)
    are_known = all(placing.points.system for placing in placings)
    layout: dict[str, Any] = dict(instance.layout)
    for field, names in wanted.items():
        if field in instance.layout:
            continue
        own = [placing for placing in placings if placing.field == field]
        others = [placing for placing in placings if are_same and placing.field != field]
        if not (used := _covering(own + others, names)):
            _say_too_few(own or placings, own + others, field, names)
            continue
        for placing in used:
            placing.points.target = DEGREES if are_known else ""
        if not _add_field(layout, field, names, used):
            return instance
    return instance.replace(unfinished=True, layout=layout)


def _names_to_place(instance: Instance) -> dict[str, list[str]]:
    """For each list of places that the layout can hold, their names in its order."""
    areas = instance.agent_codes(np.arange(len(instance.agents))) if "agents" in instance.space.layout_sizes() else []
    return {
        field: areas if field == "agents" else instance.space.position_names(np.arange(count))
        for field, count in instance.space.layout_sizes().items()
    }


def _placing(file: ParsedFile, pair: AxisPair, wanted: dict[str, list[str]]) -> Placing:
    """The first row of each wanted name that has coordinates."""
    is_site = file.source.role in ("sites", "existing") if pair.end is None else pair.end == file.roles["target"]
    field = "sites" if is_site else "agents"
    if "vertices" in wanted:
        field = "vertices"
    column = best_match(file, wanted[field])[0] if pair.end is None else pair.end
    sheet = file.sheet
    meant = KnownNames(wanted[field]).meant(sheet.texts(column))
    names = pd.Index([meant.get(name, name) for name in sheet.texts(column)])
    is_wanted = names.isin([name for listed in wanted.values() for name in listed])
    is_blank = pd.DataFrame(sheet.cells[:, [pair.x, pair.y]]).isin(notation.MISSING).any(axis=1).to_numpy()
    rows = np.flatnonzero(is_wanted & ~is_blank)
    rows = rows[~names[rows].duplicated()]
    points = copy.copy(file)
    points.sheet = replace(sheet, cells=sheet.cells[rows], rows=sheet.rows[rows])
    if file.kind != "points":  # its decimal mark was found without a look at the coordinates
        vars(points).pop("decimal", None)
    points.values = [pair.x, pair.y]
    points.roles = {"lon": pair.x, "lat": pair.y} if pair.in_degrees else {}
    return Placing(field, names[rows].tolist(), points)


def _stated_by_a_router(table: ParsedFile) -> Iterator[Placing]:
    sheet = table.sheet
    for field, names, degrees in (
        ("agents", sheet.texts(0), sheet.sources),
        ("sites", table.headings[1:], sheet.destinations),
    ):
        rows = np.flatnonzero(~np.isnan(degrees[:, 0]))
        source = Source(sheet.source.name, b"")
        points = Sheet(source, degrees[rows].astype(object), rows + 1, ["lon", "lat"], sheet.notes)
        if len(rows):
            yield Placing(field, [names[row] for row in rows], ParsedFile(points, ("points",)))


def _namesakes_are_one_place(instance: Instance, wanted: dict[str, list[str]]) -> bool:
    """Whether a table's site stands in the area of the same name. Area 1 and site 1 need have nothing in common."""
    areas = {name: row for row, name in enumerate(wanted["agents"])}
    sites = [column for column, name in enumerate(wanted["sites"]) if name in areas]
    if not sites:
        return False
    names = [wanted["sites"][column] for column in sites]
    trips = instance.space.distances(np.array(sites), instance.agents)
    own = trips[np.arange(len(sites)), [areas[name] for name in names]]
    shortest = 0 if all(name.isdecimal() for name in names) else trips.min(axis=1)
    return bool(np.mean(own <= shortest) >= MOSTLY)


def _covering(placings: list[Placing], names: list[str]) -> list[Placing]:
    """Those that are needed to place all these names; none if they cannot."""
    left = set(names)
    used = []
    for placing in placings:
        if not left.isdisjoint(placing.names):
            left.difference_update(placing.names)
            used.append(placing)
    return [] if left else used


def _say_too_few(given: list[Placing], usable: list[Placing], field: str, names: list[str]) -> None:
    placed = {name for placing in usable for name in placing.names}
    missing = [name for name in names if name not in placed]
    notes = given[0].points.sheet.notes
    every = f"{len(names):,} {_NOUNS[field]}"
    loss = "they are not drawn in their places" if field == "agents" else "no map can be drawn"
    if len(missing) < len(names):
        some = f"Only {len(names) - len(missing):,} of the {every} have coordinates"
        notes.append(f"{some}, so {loss}. These have none: {words.some(missing)}.")
    elif field != "agents":
        notes.append(f"None of the {every} has coordinates, so {loss}.")


def _add_field(layout: dict[str, Any], field: str, names: list[str], placings: list[Placing]) -> bool:
    """False, with a note, if the coordinates are faulty."""
    positions = np.empty((len(names), 2))
    for placing in reversed(placings):
        file = placing.points
        try:
            points = file.coordinates()
            if file.geographic:
                file.require_degrees(points)
        except InputError as error:
            file.sheet.notes.append(f"No map can be drawn. {getattr(error, 'problem', error)}")
            return False
        if layout.keys() - place_names.FIELDS and layout.get("geographic", False) != file.geographic:
            file.sheet.notes.append(
                "No map can be drawn, since the files use different coordinate systems. "
                f"Name them with {terms.name('crs')}."
            )
            return False
        layout["geographic"] = file.geographic
        rows = pd.Index(placing.names).get_indexer(names)
        positions[rows >= 0] = points[rows[rows >= 0]]
        if field == "agents":
            layout |= {key: shapes.of_rows(rows) for key, shapes in outlines(file).items()}
    layout[field] = positions
    return True


def outlines(file: ParsedFile) -> dict[str, Shapes]:
    """The layout's field for the areas of a file, simplified; nothing if it has none."""
    if not (polygons := file.sheet.shapes):
        return {}
    if len(polygons) > MOST_SHAPES:
        file.sheet.notes.append(f"Of more than {MOST_SHAPES:,} areas, only the centroids are drawn.")
        return {}
    import shapely

    shapes = (
        Shapes(np.array([polygons.get(row) for row in file.sheet.rows.tolist()], dtype=object))
        .moved(file.moved)
        .polygons
    )
    if not np.isfinite(points := shapely.get_coordinates(shapes)).all() or not len(points):
        return {}
    spans = np.ptp(points, axis=0)
    if file.geographic:  # a region across the date line is not as wide as the world
        spans[0] = min(spans[0], np.ptp(points[:, 0] % 360))
    step = float(spans.max()) / FINEST
    decimals = 1 - math.floor(math.log10(step))
    for tolerance in step * 2.0 ** np.arange(8):
        shapes = shapely.simplify(shapes, tolerance)
        if shapely.get_num_coordinates(shapes).sum() <= SHAPE_POINTS:
            break
    return {"shapes": Shapes(shapes).moved(lambda points: points.round(decimals))}
