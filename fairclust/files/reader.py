"""The one reader behind the app, the API and the command line."""

import inspect
import logging
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from os import PathLike
from typing import Any

from fairclust.auditor import say_few_positions
from fairclust.base import InputError, checks, terms
from fairclust.base.units import unit_named
from fairclust.files import needless
from fairclust.files.building.on_roads import RoadChoices
from fairclust.files.building.places import read_places
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.people import Headings, People, Population
from fairclust.files.populations import read_populations, unused_inputs
from fairclust.files.reading import Part, Reading, read_part
from fairclust.files.sheets.headings import numbers_are
from fairclust.files.sheets.questions import Suggestion
from fairclust.files.sheets.source import Source, Use
from fairclust.model import Instance
from fairclust.spaces import Position

File = str | PathLike[str] | Source

log = logging.getLogger("fairclust")


def load(
    file: File,
    k: int | None = None,
    *,
    demand: File | None = None,
    sites: File | None = None,
    existing: File | None = None,
    table: File | None = None,
    groups: File | Sequence[File] = (),
    group_counts: Mapping[str, Headings] | None = None,
    populations: Mapping[str, Population | str | None] | None = None,
    demand_scenarios: Headings = (),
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
    group_counts: under each heading, the columns that count its groups in every area, or give their shares.
    populations: for each name a `Population`, or only the heading of its column, or None for the rest of the people.
    demand_scenarios: further columns of people, such as a forecast. Here and in `group_counts`, a mapping names them.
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
    people = People.checked(populations, group_counts, demand_scenarios)
    unit = unit and checks.text(unit, "unit")
    reading = read(main, sources, groups=headings, on_agents=on_agents, people=people, unit=unit, **options)
    _log_notes(reading.files)
    _warn(reading.warnings)
    if k is None and not reading.has_k:
        raise main.error(f"it does not say how many centers there are. Give {terms.subject('k')}.")
    if reading.routing:
        _warn(reading.routing.notes)
    instance = reading.whole()
    changes: dict[str, Any] = {} if k is None else {"k": k}
    if unit and not people.have_own_trips:
        if (own := instance.distance_unit) and unit_named(own) != unit_named(unit):
            raise main.error(f"its distances are in {own}, not {unit}. To convert them, use {terms.name('convert')}.")
        changes["unit"] = unit
    instance = instance.replace(**changes) if changes else instance
    instance.require_finished()
    log.info("%s", reading.summary(instance))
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
    main: Source,
    others: dict[str, Source],
    *,
    groups: Sequence[str] = (),
    on_agents: bool = False,
    people: People | None = None,
    unit: str | None = None,
    **options: Any,
) -> Reading:
    """`others` has any of the roles demand, sites, existing, table, groups and roads.

    With `on_agents` the sites are where the people are. The other keywords are `load`'s, but `unit` is only used where
    populations have trips of their own.
    """
    given = {role: replace(source, role=role, use=Use()) for role, source in {"": main, **others}.items()}
    if "roads" not in given:
        needless.require_roads_for(options)
    asked = _with_tables_opened(people or People.checked())

    def part(sources: Mapping[str, Source], keywords: Mapping[str, Any]) -> Part:
        return read_part(sources, asked, groups, on_agents, keywords)

    if asked.have_own_trips:
        reading = read_populations(given, asked, options, unit, part)
        unused = unused_inputs(given, asked, options)
    else:
        reading, unused = part(given, options).reading(), []
    warnings = [*reading.warnings, *(needless.for_no_population(keyword) for keyword in unused)]
    warnings += needless.needless_options(options, needless.Outcome(reading.areas, reading.files, "roads" in given))
    tables = [one.table for one in asked.populations.values() if isinstance(one.table, Source)]
    for source in [*(source for role, source in given.items() if role not in unused), *tables]:
        warnings += needless.needless_choices(source, [f for f in reading.files if f.source.slot == source.slot])
    return replace(reading, warnings=warnings)


def _with_tables_opened(people: People) -> People:
    populations = {
        name: one if one.table is None else replace(one, table=replace(as_source(one.table), use=Use(name)))
        for name, one in people.populations.items()
    }
    return replace(people, populations=populations)


def _warn(notes: Sequence[str]) -> None:
    for note in notes:
        log.warning("%s", note)


def _log_notes(files: list[ParsedFile]) -> None:
    for file in files:
        unused = any(file.kind == "wide" or file.sheet.is_numeric(column) for column in file.spare())
        classes = any(numbers_are(file.headings[column]) == "classes" for column in file.spare())
        for note in [*file.sheet.notes, *([file.description()] if unused or classes or file.unusual_axes else [])]:
            log.warning("%s", note if isinstance(note, Suggestion) else f"{file.source.name}: {note}")
