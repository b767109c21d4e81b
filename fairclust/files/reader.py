"""The one reader behind the app, the API and the command line."""

import logging
import os
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from fairclust.auditor import say_few_positions
from fairclust.base import InputError, checks, terms
from fairclust.base.headings import numbers_are
from fairclust.base.units import unit_named
from fairclust.files import needless
from fairclust.files.building.opening import content_of
from fairclust.files.building.options import LoadOptions
from fairclust.files.building.places import read_places
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.formats.in_memory import has_numbered_sites, require_names_to_join
from fairclust.files.people import Headings, People, Population
from fairclust.files.populations import read_populations, unused_inputs
from fairclust.files.reading import Part, Reading, read_part
from fairclust.files.sheets.questions import Suggestion
from fairclust.files.sheets.sheet import Sheet
from fairclust.files.sheets.source import File, Source, Use
from fairclust.model import Instance, require_instance_type
from fairclust.spaces import Position

# The endings that tell the name of a file of groups from a column's heading.
_ENDINGS = (".csv", ".tsv", ".txt", ".xlsx", ".json", ".geojson", ".gpkg", ".zip", ".shp", ".kml", ".parquet")

log = logging.getLogger("fairclust")


@needless.refusing_unknown_keywords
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
    kind: str | None = None,
    columns: Mapping[str, Any] | None = None,
    header: bool | None = None,
    header_row: int | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    layer: str | None = None,
    crs: str | int | None = None,
    skip: Collection[int] | None = None,
    parts_in: str | None = None,
) -> Instance:
    """Read an instance file, or build an instance from tables. The manual's “Loading your files” has examples.

    Wherever a file goes, you may give a path, an open file, a DataFrame, a GeoDataFrame, a networkx graph, an array or
    a `Source`. What was understood is logged as information on the `fairclust` logger, and whatever was set aside or
    assumed as a warning.

    Args:
        file: An instance file, places with their people, an edge list or a travel table.
        k: The number of centers. Only an instance file can do without it.
        demand: A file with the people in each named place.
        sites: A file of the sites where centers may go, or "agents" for the people's own positions.
        existing: A file of today's facilities.
        table: A travel table or an edge list, which gives the distances.
        groups: Headings of columns that sort the areas into groups, or one file of groups, or a list with both.
        group_counts: Under each heading, the columns that count its groups in every area, or give their shares.
        populations: For each name a `Population`, or only the heading of its column, or None for the rest.
        demand_scenarios: Further columns of people, such as a forecast. A mapping gives them names.
        metric: "euclidean", "manhattan" or "geographic", for distances between coordinates.
        unreachable: The cost of a pair that a travel table leaves out, or marks with a code such as 9999.
        common_areas: Where two files cover different areas, use those that are in both.
        unit: What the distances are in, where the files do not say.
        roads: An OpenStreetMap extract or a layer of lines, on which the trips are worked out.
        travel: On the roads, "car" (the default), "bike" or "walk".
        measure: On the roads, "minutes" (the default) or "km".
        speeds: The km/h of classes of road, in place of the usual ones.
        max_leg: The km that a place may lie from any road.
        traffic: A factor for the times on the road.
        spread_sites: With roads and no file of sites, how many evenly spread areas become the sites.
        kind, columns, header, header_row, delimiter, decimal, encoding, sheet, layer, crs, skip, parts_in: Corrections
            to how `file` is read, which `Source` describes. To correct another file, give it as a `Source`.

    Returns:
        The `Instance`.

    Example:
        >>> import pandas as pd
        >>> areas = pd.DataFrame({"area": ["North", "South"], "x": [0, 3], "y": [4, 0], "population": [120, 80]})
        >>> fairclust.load(areas, k=1).n
        200
    """
    on_agents = isinstance(sites, str) and sites == "agents"
    others = {
        "demand": demand,
        "sites": None if on_agents else sites,
        "existing": existing,
        "table": table,
        "roads": roads,
    }
    sources = {slot: _in_role(other, slot) for slot, other in others.items() if other is not None}
    main = Source.open(
        file,
        kind=kind,
        columns=columns,
        header=header,
        header_row=header_row,
        delimiter=delimiter,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
        layer=layer,
        crs=crs,
        skip=skip,
        parts_in=parts_in,
    )
    if table is None:
        require_names_to_join(main, sources.get("demand"))
    about_areas = [main, *(sources[slot] for slot in ("demand", "table") if slot in sources)]
    headings, group_file = _headings_and_file(groups, about_areas)
    if group_file:
        sources["groups"] = group_file
    options = LoadOptions(
        metric=metric,
        unreachable=unreachable,
        common_areas=common_areas,
        travel=travel,
        measure=measure,
        speeds=speeds,
        max_leg=max_leg,
        traffic=traffic,
        spread_sites=spread_sites,
    )
    people = People.checked(populations, group_counts, demand_scenarios)
    unit = unit and checks.text(unit, "unit")
    reading = read(main, sources, options, groups=headings, on_agents=on_agents, people=people, unit=unit)
    _log_notes(reading.files)
    _warn(reading.warnings)
    if k is None and not reading.has_k:
        raise main.error(f"it does not say how many centers there are. Give {terms.subject('k')}.")
    if reading.routing:
        _warn(reading.routing.notes)
    instance = reading.whole()
    changes: dict[str, Any] = {} if k is None else {"k": k}
    of_distances = main if table is None else replace(sources["table"], role="table")
    if has_numbered_sites(of_distances) and not (instance.space.axes or people.have_own_trips):
        key = "vertices" if instance.space.is_metric else "sites"
        changes[key] = list(map(int, instance.space.fields()[key]))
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
    """Read a list of centers for an instance.

    Args:
        file: A table of coordinates or names, a JSON list, or JSON with a `centers` field. It may be in memory, as for
            `load`.
        instance: The instance that the centers are for.

    Returns:
        Their positions.

    Example:
        >>> import io
        >>> fairclust.load_centers(io.StringIO("Site A\\nSite C"), fairclust.sample("clinics"))
        ['Site A', 'Site C']
    """
    require_instance_type(instance)
    source = Source.open(file)
    positions, _, parsed = read_places(source, "centers", instance)
    files = [parsed] if parsed else []
    _log_notes(files)
    _warn(needless.needless_choices(source, files))
    return positions


def names_a_file(name: str, about_areas: Iterable[Source]) -> bool:
    """Rather than a column of these sources. A heading wins over a file that happens to have the same name."""
    if not os.path.isfile(name):  # noqa: PTH113 (Path would raise for a name that is too long)
        return False
    if name.lower().endswith(_ENDINGS):
        return True
    contents = (content_of(source) for source in about_areas)
    return not any(isinstance(one, Sheet) and one.column_called(name) is not None for one in contents)


def _headings_and_file(groups: Any, about_areas: list[Source]) -> tuple[list[str], Source | None]:
    if groups is None:
        return [], None
    headings = []
    files = []
    is_one = isinstance(groups, str | pd.DataFrame | pd.Series) or hasattr(groups, "read")
    for given in groups if isinstance(groups, Iterable) and not is_one else [groups]:
        if isinstance(given, str) and not names_a_file(given, about_areas):
            headings.append(given)
        else:
            files.append(_in_role(given, "groups"))
    if len(files) > 1:
        raise InputError("groups may have several headings, but only one file.")
    return headings, files[0] if files else None


def _in_role(file: File, role: str) -> Source:
    """Data in memory has no name of its own, so errors call it by its keyword."""
    source = Source.open(file)
    return source if source.held is None else replace(source, name=f"{source.name} in `{role}`")


def read_instance(source: Source) -> Instance:
    """From one file, in silence. The instance may be unfinished, and its k a stand-in."""
    return read(source, {}, LoadOptions()).instance


def read(
    main: Source,
    others: dict[str, Source],
    options: LoadOptions,
    *,
    groups: Sequence[str] = (),
    on_agents: bool = False,
    people: People | None = None,
    unit: str | None = None,
) -> Reading:
    """`others` has any of the roles demand, sites, existing, table, groups and roads.

    With `on_agents` the sites are where the people are. The other keywords are `load`'s, but `unit` is only used where
    populations have trips of their own.
    """
    given = {role: replace(source, role=role, use=Use()) for role, source in {"": main, **others}.items()}
    if "roads" not in given:
        needless.require_roads_for(options)
    asked = _with_tables_opened(people or People.checked())

    def part(sources: Mapping[str, Source], own_options: LoadOptions) -> Part:
        return read_part(sources, asked, groups, on_agents, own_options)

    if asked.have_own_trips:
        reading = read_populations(given, asked, options, unit, part)
        unused = unused_inputs(given, asked, options)
    else:
        reading = part(given, options).reading()
        unused = []
    warnings = [*reading.warnings, *(needless.for_no_population(keyword) for keyword in unused)]
    warnings += needless.needless_options(needless.Outcome(options, reading.areas, reading.files, "roads" in given))
    tables = [one.table for one in asked.populations.values() if isinstance(one.table, Source)]
    for source in [*(source for role, source in given.items() if role not in unused), *tables]:
        warnings += needless.needless_choices(source, [f for f in reading.files if f.source.slot == source.slot])
    return replace(reading, warnings=warnings)


def _with_tables_opened(people: People) -> People:
    populations = {
        name: one if one.table is None else replace(one, table=replace(_in_role(one.table, name), use=Use(name)))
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
