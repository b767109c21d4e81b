"""Populations with trips of their own: the files are read once for each kind of trips, and the parts are combined."""

from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from fairclust.base import InputError, terms, words
from fairclust.base.units import TITLES, UNITS, unit_named
from fairclust.files.building.groups import rows_of_agents
from fairclust.files.building.options import LoadOptions
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.formats.instance_file import require_savable
from fairclust.files.people import People, Population
from fairclust.files.reading import Part, Reading, require_room
from fairclust.files.sheets.questions import Question
from fairclust.files.sheets.source import Source, Use
from fairclust.files.summary import for_readers
from fairclust.model import Instance
from fairclust.model.combining import combine, require_same_sites
from fairclust.model.populations import POPULATION, Trips
from fairclust.model.splitting import Rows
from fairclust.roads import MEASURES, TRAVEL

ReadPart = Callable[[Mapping[str, Source], LoadOptions], Part]  # from sources by role
_TABLES = ("wide", "long", "edges")


def read_populations(
    given: Mapping[str, Source], people: People, options: LoadOptions, unit: str | None, read_part: ReadPart
) -> Reading:
    """Each population's `table` is a Source. `unit` is for the trips that state none."""
    read = _in_the_same_areas(given, lambda sources: _read_each(sources, people.populations, options, read_part))
    files = _files_of(list(read.values()))
    units = _units(read, unit)
    parts = {name: _only(name, part, units[name]) for name, part in read.items()}
    on_roads = {name: part.routing for name, part in read.items() if part.routing}
    require_same_sites({name: _site_names(part) for name, part in parts.items()})
    require_room(sum(len(_rows(part).areas) for part in parts.values()), max(part.sites for part in parts.values()))
    notes = _of_each({name: routing.notes for name, routing in on_roads.items()})
    tables = [f"The trips of {name} are {_say_source(part)}." for name, part in read.items() if not part.routing]
    description = " ".join([*for_readers(files), *tables, *notes])

    def whole() -> Instance:
        combined = replace(combine({name: part.whole() for name, part in parts.items()}), description=description)
        require_savable(combined)
        return combined

    first = next(iter(read.values()))
    trips = _say_trips(read, units)
    is_needless = unit and all(part.routing or part.areas.distance_unit for part in read.values())
    warnings = (
        [f"{terms.subject('unit')} has no effect: the trips of every population state theirs."] if is_needless else []
    )
    if not on_roads:
        instance = whole()
        return Reading(instance, first.has_k, files, None, lambda: instance, first.areas, trips, warnings)
    name, routing = next(iter(on_roads.items()))
    places = read[name].places()
    return Reading(places, first.has_k, files, replace(routing, notes=notes), whole, read[name].areas, trips, warnings)


def unused_inputs(given: Mapping[str, Source], people: People, options: LoadOptions) -> list[str]:
    """The keywords for the load's own trips, as far as no population makes those."""
    every = people.populations.values()
    on_roads = {one.travel or options.way_of_travelling for one in every if one.table is None}
    unused = ["table"] if "table" in given and all(one.has_own_trips for one in every) else []
    if "roads" in given and not on_roads:
        unused.append("roads")
    elif "roads" in given and options.way_of_travelling not in on_roads:
        unused += [keyword for keyword in ("travel", "speeds") if getattr(options, keyword)]
    return unused


def _read_each(
    given: Mapping[str, Source], populations: Mapping[str, Population], options: LoadOptions, read_part: ReadPart
) -> dict[str, Part]:
    usual = options.way_of_travelling
    ways = {name: one.travel or usual for name, one in populations.items() if one.table is None}
    if "roads" not in given and (lost := [name for name, one in populations.items() if one.travel]):
        raise InputError(
            f"For the travel of {words.both(lost)} you need {terms.name('roads')}: an OpenStreetMap extract, or lines."
        )
    shared = {}
    for way in dict.fromkeys(ways.values()):
        speeds = options.speeds if way == usual else None
        traffic = None if way != "car" and "car" in ways.values() else options.traffic
        own = replace(options, travel=way, speeds=speeds, traffic=traffic)
        shared[way] = read_part(given, own if "roads" in given else options)
    # Beside a file of demand the main file may be the table, and another then takes its place.
    is_table = "demand" in given and any(part.files and part.files[0].kind in _TABLES for part in shared.values())
    off_roads = {role: one for role, one in given.items() if role != "roads"}
    role = "" if is_table else "table"
    return {
        name: read_part(off_roads | {role: replace(one.table, role=role)}, options)
        if isinstance(one.table, Source)
        else shared[ways[name]]
        for name, one in populations.items()
    }


def _of_each(notes: Mapping[str, list[str]]) -> list[str]:
    """Each note once, after the populations that it is about."""
    return [
        type(note)(f"{words.both([name for name in notes if note in notes[name]])}: {note}")
        for note in dict.fromkeys(note for some in notes.values() for note in some)
    ]


def _rows(part: Part) -> Rows:
    assert part.rows  # populations always divide the areas
    return part.rows


def _files_of(parts: list[Part]) -> list[ParsedFile]:
    """Each file once, with the notes from every reading of it."""
    files: dict[tuple[str, str], ParsedFile] = {}
    for part in parts:
        for file in part.files:
            is_vertices = any(file.sheet is other.sheet.vertices for other in part.files)
            first = files.setdefault((file.source.slot, "vertices" if is_vertices else ""), file)
            known = set(map(str, first.sheet.notes))
            first.sheet.notes.extend([note for note in file.sheet.notes if str(note) not in known])
            first.is_joined_demand |= file.is_joined_demand
    return list(files.values())


def _in_the_same_areas(
    given: Mapping[str, Source], read_each: Callable[[Mapping[str, Source]], dict[str, Part]]
) -> dict[str, Part]:
    """An area that one population's trips leave out is left out for all, and so the files are read again."""
    parts = read_each(given)
    numbers = [set(_row_numbers(part).tolist()) for part in parts.values()]
    if not (dropped := set.union(*numbers) - set.intersection(*numbers)):
        return parts
    role = _file_of_people(next(iter(parts.values()))).source.role
    return read_each({**given, role: replace(given[role], use=Use(dropped=tuple(dropped)))})


def _file_of_people(part: Part) -> ParsedFile:
    return next(file for file in part.files if "weight" in file.roles)


def _row_numbers(part: Part) -> np.ndarray:
    """Of its areas, in the file of people."""
    file = _file_of_people(part)
    return file.sheet.rows[rows_of_agents(part.areas, part.files, file, [])]


def _only(population: str, part: Part, unit: str) -> Part:
    """With the rows of this population, in the order of the file of people."""
    rows = _rows(part)
    own = rows.where(rows.groups[POPULATION] == population)
    own = own.where(np.argsort(_row_numbers(part)[own.areas], kind="stable"))
    groups = {heading: some for heading, some in own.groups.items() if heading != POPULATION}
    areas = part.areas if part.routing else replace(part.areas, unit=unit)
    return part._replace(areas=areas, rows=own._replace(groups=groups))


def _units(parts: Mapping[str, Part], unit: str | None) -> dict[str, str]:
    """Minutes beside seconds would pass for any two figures, so a table that states no unit is asked about."""
    units = {
        name: unit_named(
            MEASURES[part.routing.rules.measure] if part.routing else part.areas.distance_unit or unit or ""
        )
        for name, part in parts.items()
    }
    silent = [name for name, own in units.items() if not own]
    if not (stated := next((name for name in units if units[name]), None)):
        return units
    family = next((list(sizes) for sizes in UNITS if units[stated] in sizes), [units[stated]])
    if silent:
        problem = f"The trips of {stated} are in {units[stated]}. What are those of {words.both(silent)} in?"
        answers = {TITLES.get(one, one).capitalize(): {"unit": one} for one in family}
        raise Question(_trips_file(parts[silent[0]]).source, problem, answers)
    if odd := [name for name, own in units.items() if own not in family]:
        raise InputError(
            f"The trips of {stated} are in {units[stated]}, and those of {odd[0]} in {units[odd[0]]}. "
            "One plan needs one kind of trip: times, or distances."
        )
    return units


def _site_names(part: Part) -> list[str] | None:
    """Where only the trips are still to come. `combine` checks the others at once."""
    if part.routing:
        return part.routing.names[1]
    return None if part.areas.space.is_metric else part.areas.site_codes(part.areas.listed_sites)


def _trips_file(part: Part) -> ParsedFile:
    return next((file for file in part.files if file.kind in _TABLES), part.files[0])


def _say_source(part: Part) -> str:
    if part.areas.space.axes:
        return Trips.of(part.areas).say()
    file = _trips_file(part)
    column = f" ({file.sheet.heading(file.roles['length'])})" if "length" in file.roles else ""
    return f"from {file.source.name}{column}"


def _say_trips(parts: Mapping[str, Part], units: Mapping[str, str]) -> str:
    unit, *others = dict.fromkeys(units.values())
    said = [
        f"of {name} {TRAVEL[part.routing.rules.travel]}"
        if part.routing
        else f"of {name} {_say_source(part)}" + (f" in {units[name]}" if others else "")
        for name, part in parts.items()
    ]
    ending = f"all in {unit}" + (" once converted" if others else "") if unit else "taken to be in one unit"
    return f"trips {words.both(said, len(said))}, {ending}"
