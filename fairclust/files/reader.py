"""The one reader behind the app, the API and the command line."""

import inspect
import logging
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from os import PathLike
from typing import Any

from fairclust.auditor import say_few_positions
from fairclust.base import InputError, checks, terms
from fairclust.base.units import unit_named
from fairclust.files import needless
from fairclust.files.building.assembly import Options, assemble
from fairclust.files.building.directions import along_directions
from fairclust.files.building.groups import with_group_columns, with_group_file
from fairclust.files.building.layout import with_map
from fairclust.files.building.on_roads import RoadChoices, Routing, join_roads
from fairclust.files.building.opening import sheet_of
from fairclust.files.building.places import read_places
from fairclust.files.columns.parsed_file import ParsedFile, parse
from fairclust.files.formats.instance_file import require_savable
from fairclust.files.sheets.headings import numbers_are
from fairclust.files.sheets.questions import Suggestion
from fairclust.files.sheets.source import Source
from fairclust.files.summary import for_readers, summary
from fairclust.model import Instance
from fairclust.spaces import Position

File = str | PathLike[str] | Source

log = logging.getLogger("fairclust")


@dataclass(frozen=True)
class Reading:
    """An instance, perhaps with a stand-in k, and how each of its files was understood."""

    instance: Instance
    has_k: bool
    files: list[ParsedFile]
    routing: Routing | None  # with roads, this gives the real instance, and `instance` only has the places
    warnings: list[str]  # about inputs that had no effect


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
    roads: an OpenStreetMap extract or a layer of lines, on which trips are worked out: by `travel` "car" (the
        default), "bike" or "walk", and in `measure` "minutes" (the default) or "km". `speeds` changes the km/h of
        classes of road, and `max_leg` the km that a place may lie from any road. `traffic` multiplies the times on
        the road, and `spread_sites` makes so many evenly spread areas the sites, where there is no file of sites.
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
    _warn(needless.unknown_keywords(choices, list(inspect.signature(load).parameters)))
    main = as_source(file).choosing(**choices)
    given = [groups] if isinstance(groups, str | PathLike | Source) else list(groups or ())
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
    reading = read(main, sources, groups=headings, on_agents=on_agents, **options)
    _log_notes(reading.files)
    _warn(reading.warnings)
    if k is None and not reading.has_k:
        raise main.error(f"it does not say how many centers there are. Give {terms.subject('k')}.")
    if reading.routing:
        _warn(reading.routing.notes)
        routed = reading.routing.instance()
        if codes := reading.instance.extras.get("codes"):
            routed = replace(routed, extras={**routed.extras, "codes": codes})
        reading = replace(reading, instance=routed)
    changes: dict[str, Any] = {} if k is None else {"k": k}
    if unit:
        if (own := reading.instance.distance_unit) and unit_named(own) != unit_named(checks.text(unit, "unit")):
            raise main.error(f"its distances are in {own}, not {unit}. To convert them, use {terms.name('convert')}.")
        changes["unit"] = unit
    instance = reading.instance.replace(**changes) if changes else reading.instance
    instance.require_finished()
    log.info("%s", summary(instance, reading.files, reading.routing))
    if remark := say_few_positions(instance):
        log.warning("%s", remark)
    return instance


def load_centers(file: File, instance: Instance) -> list[Position]:
    """Positions in the instance's space: from a table, a JSON list, or JSON with a `centers` field."""
    source = as_source(file)
    positions, _, parsed = read_places(source, "centers", instance)
    files = [parsed] if parsed else []
    _log_notes(files)
    _warn(needless.needless_choices(source, files))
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
    main: Source, others: dict[str, Source], *, groups: Sequence[str] = (), on_agents: bool = False, **options: Any
) -> Reading:
    """`others` has any of the roles demand, sites, existing, table, groups and roads.

    With `on_agents` the sites are where the people are. The other keywords are `load`'s.
    """
    given = {role: replace(source, role=role) for role, source in {"": main, **others}.items()}
    main, roads = given[""], given.get("roads")
    if not roads:
        needless.require_roads_for(options)
    on_roads = RoadChoices(**{field.name: options.get(field.name) for field in fields(RoadChoices)})
    of_files = Options(**{keyword: value for keyword, value in options.items() if keyword not in vars(on_roads)})
    further = {role: source for role, source in given.items() if role not in ("", "groups", "roads")}

    instance, has_k, files = assemble(main, further, of_files)
    if on_agents:
        if not instance.space.is_metric:
            raise main.error("a table's sites are its columns, and cannot be the agents' positions.")
        instance = instance.replace(unfinished=True, sites="agents", site_labels=None)
    for edges in (file for file in files if file.kind == "edges"):
        instance = along_directions(instance, edges, of_files.unreachable)
    instance = with_group_columns(instance, files, groups)
    if "groups" in given:
        files = [*files, parse(sheet_of(given["groups"]), "names")]
        instance = with_group_file(instance, files[:-1], files[-1])
    instance = with_map(instance, files)
    if sentences := for_readers(files):
        instance = replace(instance, description=" ".join([instance.description, *sentences]).strip())

    if files:  # else it is an instance file, which has just opened
        require_savable(instance)
    routing = join_roads(instance, roads, on_roads) if roads else None
    warnings = needless.needless_options(options, needless.Outcome(instance, files, bool(roads)))
    for role, source in given.items():
        warnings += needless.needless_choices(source, [file for file in files if file.source.role == role])
    return Reading(instance, has_k, files, routing, warnings)


def _warn(notes: Sequence[str]) -> None:
    for note in notes:
        log.warning("%s", note)


def _log_notes(files: list[ParsedFile]) -> None:
    for file in files:
        unused = any(file.kind == "wide" or file.sheet.is_numeric(column) for column in file.spare())
        classes = any(numbers_are(file.headings[column]) == "classes" for column in file.spare())
        for note in [*file.sheet.notes, *([file.description()] if unused or classes or file.unusual_axes else [])]:
            log.warning("%s", note if isinstance(note, Suggestion) else f"{file.source.name}: {note}")
