"""The one reader behind the app, the API and the command line."""

import logging
import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, fields, replace
from os import PathLike
from pathlib import PurePath
from typing import Any

from fairclust.auditor import say_few_positions
from fairclust.base import InputError, checks, terms, words
from fairclust.base.units import unit_named
from fairclust.files.building.groups import with_group_columns, with_group_file
from fairclust.files.building.network import graph_fields, is_or_library, or_library_fields, with_demand
from fairclust.files.building.on_roads import RoadChoices, Routing, join_roads
from fairclust.files.building.places import read_places, with_places
from fairclust.files.building.points import joined_weights, look_like_degrees, points_fields
from fairclust.files.building.travel import names_in, table_fields
from fairclust.files.columns.parsed_file import ParsedFile, parse
from fairclust.files.formats.recognise import open_source
from fairclust.files.sheets.headings import numbers_are
from fairclust.files.sheets.questions import Question, Suggestion
from fairclust.files.sheets.sheet import Sheet
from fairclust.files.sheets.source import Source
from fairclust.files.summary import summary
from fairclust.model import Instance
from fairclust.spaces import Position, without

File = str | PathLike[str] | Source
_FOR_READERS = r"Placed |Set aside .* with .* people|Gave .* unreachable"  # notes that the readers of a report need too
_TABLES = ("edges", "wide", "long")

log = logging.getLogger("fairclust")


@dataclass(frozen=True)
class Reading:
    """An instance, perhaps with a stand-in k, and how each of its files was understood."""

    instance: Instance
    has_k: bool
    files: list[ParsedFile]
    routing: Routing | None = None  # with roads, this gives the real instance, and `instance` only has the places


def load(
    file: File,
    k: int | None = None,
    *,
    demand: File | None = None,
    sites: File | None = None,
    existing: File | None = None,
    table: File | None = None,
    groups: File | Sequence[File] = (),
    metric: str | None = None,
    unreachable: float | None = None,
    common_areas: bool = False,
    unit: str | None = None,
    roads: File | None = None,
    travel: str | None = None,
    measure: str | None = None,
    speeds: Mapping[str, float] | None = None,
    max_leg: float | None = None,
    traffic: float | None = None,
    spread_sites: int | None = None,
    **choices: Any,
) -> Instance:
    """Read an instance file, or build an instance from tables. docs/files.md has the formats.

    file: an instance file, points, an edge list or a travel table.
    demand, sites, existing, table: further files, joined by name. `sites` may also be "agents".
    groups: headings of columns beside the areas' people, or one file of groups that is joined by name, or both.
    unit: what the distances are in, where the files do not say.
    roads: an OpenStreetMap extract, on which trips are worked out: by `travel` "car" (the default), "bike" or "walk",
        and in `measure` "minutes" (the default) or "km". `speeds` changes the km/h of classes of road, and `max_leg`
        the km that a place may lie from any road. `traffic` multiplies the times on the road, and `spread_sites`
        makes so many evenly spread areas the sites, where there is no file of sites.
    unreachable: the cost of a pair that a travel table leaves out, or marks with a code such as 9999.
    common_areas: where the demand and the other file cover different areas, use those that are in both.
    choices: corrections to how `file` is read, as `Source` takes them; pass a `Source` to correct another file.

    What was understood is logged as information, and whatever was set aside or assumed as a warning.
    """
    on_agents = isinstance(sites, str) and sites == "agents"
    others = {
        "demand": demand,
        "sites": None if on_agents else sites,
        "existing": existing,
        "table": table,
        "roads": roads,
    }
    sources = {slot: as_source(other) for slot, other in others.items() if other is not None}
    main, given = (
        as_source(file).choosing(**choices),
        [groups] if isinstance(groups, str | PathLike | Source) else list(groups or ()),
    )
    headings = [name for name in given if isinstance(name, str) and not is_file(name)]
    if len(joined := [other for other in given if other not in headings]) > 1:
        raise InputError("groups may have several headings, but only one file.")
    sources |= {"groups": as_source(joined[0])} if joined else {}
    options: dict[str, Any] = {
        "metric": metric,
        "unreachable": unreachable,
        "common_areas": common_areas,
    }
    options |= vars(RoadChoices(travel, measure, speeds, max_leg, traffic, spread_sites))
    reading = read(main, sources, groups=headings, **options)
    _log_notes(reading.files)
    if k is None and not reading.has_k:
        raise main.error(f"it does not say how many centers there are. Give {terms.subject('k')}.")
    if reading.routing:
        for note in reading.routing.notes:
            log.warning("%s", note)
        reading, on_agents = replace(reading, instance=reading.routing.instance()), False
    changes: dict[str, Any] = {} if k is None else {"k": k}
    if unit:
        if (own := reading.instance.distance_unit) and unit_named(own) != unit_named(checks.text(unit, "unit")):
            raise main.error(f"its distances are in {own}, not {unit}. To convert them, use {terms.name('convert')}.")
        changes["unit"] = unit
    if on_agents:
        if not reading.instance.space.is_metric:
            raise main.error("a table's sites are its columns, and cannot be the agents' positions.")
        changes |= {"sites": "agents", "site_labels": None}
    instance = reading.instance.replace(**changes) if changes else reading.instance
    instance.require_finished()
    log.info("%s", summary(instance, reading.files, reading.routing))
    if remark := say_few_positions(instance):
        log.warning("%s", remark)
    return instance


def load_centers(file: File, instance: Instance) -> list[Position]:
    """Positions in the instance's space: from a table, a JSON list, or JSON with a `centers` field."""
    positions, _, parsed = read_places(as_source(file), "centers", instance)
    _log_notes([parsed] if parsed else [])
    return positions


def is_file(name: str) -> bool:
    """Rather than a column's heading."""
    return os.path.isfile(name)  # noqa: PTH113 (Path would raise for a name that is too long)


def as_source(file: File) -> Source:
    if not isinstance(file, str | PathLike | Source):
        raise InputError(
            f"A file must be a path or a Source(name, bytes), not a {type(file).__name__}. "
            "For data in memory, use Instance.from_dict."
        )
    return file if isinstance(file, Source) else Source.open(file)


def read(
    main: Source,
    others: dict[str, Source],
    *,
    groups: Sequence[str] = (),
    **options: Any,
) -> Reading:
    """`others` has any of the roles demand, sites, existing, table, groups and roads. The keywords are `load`'s."""
    others = {role: replace(source, role=role) for role, source in others.items()}
    joined, roads = others.pop("groups", None), others.pop("roads", None)
    on_roads = RoadChoices(**{field.name: options.pop(field.name, None) for field in fields(RoadChoices)})
    if not roads and (on_roads.travel or on_roads.measure or on_roads.speeds):
        given = words.both(list(map(terms.name, ("travel", "measure", "speeds"))))
        raise InputError(f"{given} need {terms.name('roads')}: an OpenStreetMap extract.")
    reading = _read(main, others, **options)
    instance, files = with_group_columns(reading.instance, reading.files, groups), reading.files
    if lost := [
        f"{file.source.name}: {note}"
        for file in files
        for note in file.sheet.notes
        if re.match(_FOR_READERS, str(note))
    ]:
        instance = replace(instance, description=" ".join([instance.description, *lost]).strip())
    if joined:
        files = [*files, parse(_sheet(joined), "names")]
        instance = with_group_file(instance, files[-1])
    return Reading(instance, reading.has_k, files, join_roads(instance, roads, on_roads) if roads else None)


def _read(
    main: Source,
    others: dict[str, Source],
    *,
    metric: str | None = None,
    unreachable: float | None = None,
    common_areas: bool = False,
) -> Reading:
    content = open_source(main)
    if not isinstance(content, Sheet):
        return _from_instance_file(main, content, others, metric)
    if "table" not in others and is_or_library(content):
        edges, fields = or_library_fields(content)
        return _on_a_graph(main, edges, fields, None, others, common_areas)

    if "table" in others:
        table, first = parse(_sheet(others["table"]), *_TABLES), parse(content, "points", "names")
    else:
        table = first = parse(content, "points", *_TABLES, with_demand="demand" in others)
    if table.kind == "points":
        return _at_points(main, first, others, metric, common_areas)
    people = None if first is table else first
    if table.kind == "edges":
        return _on_a_graph(main, table, graph_fields(table), people, others, common_areas)

    files, known, listed = {"table": table}, names_in(table), {}
    for role, source in others.items():
        if role == "demand":
            files[role] = parse(_sheet(source, known), "points", "names")
        elif role != "table" and isinstance(sheet := open_source(source, known), Sheet):
            files[role] = parse(sheet, "points", "names")
        elif role != "table":
            listed[role] = source
    if people and "demand" in files:  # the first says where the areas are, and the second how many live there
        joined_weights(people, files["demand"], common_areas)
    if people:
        files["places" if "demand" in files else "demand"] = people
    instance = _instance(main, {"k": 1} | table_fields(files, unreachable, common_areas))
    return _reading(with_places(instance, listed)[0], False, first, *files.values())


def _at_points(
    main: Source, people: ParsedFile, others: dict[str, Source], metric: str | None, common: bool
) -> Reading:
    demand = parse(_sheet(others["demand"]), "names") if "demand" in others else None
    flat = _instance(main, {"k": 1} | points_fields(people, demand, common, metric))
    instance, places = with_places(flat, others, people)
    placed = [file for file in (people, *places) if file.kind == "points"]
    in_degrees = {"Longitude and latitude": {"metric": "geographic"}}
    if not metric and not people.geographic and (odd := [file for file in placed if file.geographic]):
        question = f"It has longitudes and latitudes, and {main.name} plain x and y. What are they both?"
        raise Question(odd[0].source, question, in_degrees | {"Points on a plane": {"metric": "euclidean"}})
    if not metric and not people.geographic and not people.unit and look_like_degrees(flat.agents):
        problem = "These look like degrees of longitude and latitude, but are measured on a plane."
        people.sheet.notes.append(Suggestion(main, problem, {"Measure great-circle km": {"metric": "geographic"}}))
    metric = metric or people.sheet.metric or ("geographic" if people.geographic else None)
    if metric == "geographic":
        for file in placed:
            file.require_degrees(flat.agents if file is people else file.coordinates())
    if metric and flat.space.kind == "points":
        instance = _instance(main, {"metric": metric}, instance)
    return _reading(instance, False, people, demand, *places)


def _on_a_graph(
    main: Source,
    edges: ParsedFile,
    fields: dict[str, Any],
    people: ParsedFile | None,
    others: dict[str, Source],
    common: bool,
) -> Reading:
    demand = parse(_sheet(others["demand"], fields["vertices"]), "points", "names") if "demand" in others else None
    own = parse(edges.sheet.vertices, "points", "names") if edges.sheet.vertices else None
    if own and "weight" not in own.roles:  # a graph's file has all kinds of numbers about its vertices
        own = parse(replace(own.sheet, source=own.source.choosing(columns={"weight": ""})), own.kind)
    for file in filter(None, (own, people, demand)):
        fields = with_demand(fields, file, edges.source.name, common)
    instance, places = with_places(_instance(main, {"k": 1} | fields), others)
    return _reading(instance, "k" in fields, people, edges, own, demand, *places)


def _reading(instance: Instance, has_k: bool, *found: ParsedFile | None) -> Reading:
    files = list(dict.fromkeys(filter(None, found)))
    first = files[0]
    if outside := 0 if instance.anywhere else len(without(instance.existing, instance.sites)):
        first.sheet.notes.append(
            f"{outside:,} of today's facilities are not among the sites, so a new plan has them only if they are kept."
        )
    unweighted = not any("weight" in file.roles or file.is_chosen("weight") for file in files)
    if unweighted and first.kind in ("points", "names") and (ways := first.weight_answers()):
        answers = {f"Take the people from {heading}": way for heading, way in ways.items()}
        first.sheet.notes.append(Suggestion(first.source, "Each row counts once.", answers))
    return Reading(instance, has_k, files)


def _sheet(source: Source, known: Collection[str] = ()) -> Sheet:
    if not isinstance(content := open_source(source, known), Sheet):
        raise source.error(f"a file of {source.role} has to be a table or a GIS file, not plain JSON.")
    return content


def _instance(source: Source, fields: dict[str, Any], changing: Instance | None = None) -> Instance:
    try:
        if changing:
            return changing.replace(unfinished=True, **fields)
        return Instance.from_dict({"name": PurePath(source.name).stem} | fields, unfinished=True)
    except InputError as error:
        raise source.error(str(error)) from None


def _from_instance_file(source: Source, document: Any, others: dict[str, Source], metric: str | None) -> Reading:
    if not isinstance(document, dict) or not document.keys() & {"space", "version"}:
        raise source.error(
            'this JSON is no GeoJSON, and no instance file with "space", "k" and "agents". Save it as CSV.'
        )
    if others.keys() - {"sites", "existing"}:
        raise source.error("an instance file has its own demand and distances; only sites can be added to it.")
    fields = {"name": "", "k": 1} | document
    if metric and document.get("space") == "points":
        fields["metric"] = metric
    instance, files = with_places(_instance(source, fields), others)
    return Reading(instance, "k" in document, files)


def _log_notes(files: list[ParsedFile]) -> None:
    for file in files:
        unused = any(file.kind == "wide" or file.sheet.is_numeric(column) for column in file.spare())
        classes = any(numbers_are(file.headings[column]) == "classes" for column in file.spare())
        for note in [*file.sheet.notes, *([file.description()] if unused or classes or file.unusual_axes else [])]:
            log.warning("%s", note if isinstance(note, Suggestion) else f"{file.source.name}: {note}")
