"""The flags that name files and say how to read them, and the instance that they give."""

import argparse
import logging
from collections.abc import Iterator
from typing import Any

from fairclust.base import InputError
from fairclust.cli.terminal import progress_shown
from fairclust.files.building.on_roads import MAX_LEG
from fairclust.files.building.places import no_facilities
from fairclust.files.columns.columns import SEVERAL
from fairclust.files.people import Population
from fairclust.files.reader import load, load_centers, names_a_file
from fairclust.files.sheets.questions import LOAD_OPTIONS
from fairclust.files.sheets.source import KINDS, PARTS_IN, Source, slot_of
from fairclust.model import Instance
from fairclust.model.units import convert
from fairclust.roads import MEASURES, TRAVEL
from fairclust.spaces import METRICS, Position

FILES = ("demand", "sites", "existing", "table", "centers", "keep", "among", "starts", "groups", "roads")
_IN_PLACE_OF_A_FILE = {
    "sites": "agents",
    "centers": "existing",
    "keep": "existing",
    "among": "existing",
    "starts": "existing",
}
_CHOICES = {
    "kind": f"what the file holds: {', '.join(KINDS)}",
    "column": "ROLE=HEADING or ROLE=NUMBER, such as weight=POP2000",
    "header": "whether the first row names the columns: yes or no",
    "header_row": "the number of the row that names the columns",
    "delimiter": "a character, tab, space or none",
    "decimal": "the decimal mark: . or ,",
    "encoding": "such as cp1250",
    "sheet": "of a workbook",
    "layer": "of a GIS file",
    "crs": "the coordinate system, such as EPSG:27700",
    "parts_in": f"what columns of populations and groups hold, if they do not say: {', '.join(PARTS_IN)}",
    "skip": "rows to leave out, such as 7,12",
}
_OF_PEOPLE = {
    "populations": ("NAME[=COLUMN]", "a population, with its counts or shares; with no column, the rest of the people"),
    "population_table": ("NAME=FILE", "its own travel table; flags that correct it take the prefix 'NAME table:'"),
    "population_travel": ("NAME=WAY", f"its own way of travelling on the roads: {', '.join(TRAVEL)}"),
    "group_counts": ("HEADING=COLUMN", "a column that counts a group in each area, such as Age=over_65"),
    "demand_scenarios": ("[NAME=]COLUMN", "another number of people, such as population_2040"),
}


def add_reading_flags(command: argparse.ArgumentParser) -> None:
    files = command.add_argument_group("further files, joined by name")
    files.add_argument("--sites", metavar="FILE|agents", help="where centers and coalitions may go")
    files.add_argument("--demand", metavar="FILE", help="how many people each named place has")
    files.add_argument("--table", metavar="FILE", help="a travel table or an edge list")
    files.add_argument("--existing", metavar="FILE", help="today's facilities")
    files.add_argument("--groups", metavar="FILE|HEADING", action="append", default=[], help="such as bands of income")
    people = command.add_argument_group("further columns of people", "Give each flag as often as it is needed.")
    for flag, (form, text) in _OF_PEOPLE.items():
        people.add_argument(_flag(flag), metavar=form, action="append", default=[], help=text)
    roads = command.add_argument_group("trips on roads")
    roads.add_argument("--roads", metavar="FILE", help="an OpenStreetMap extract, or a layer of lines")
    roads.add_argument("--travel", choices=list(TRAVEL), help="default: car")
    roads.add_argument("--measure", choices=list(MEASURES), help="default: minutes")
    roads.add_argument("--speed", metavar="CLASS=KMH", action="append", default=[], help="such as residential=20")
    roads.add_argument("--max-leg", type=float, metavar="KM", help=f"from a place to any road (default: {MAX_LEG:g})")
    roads.add_argument("--traffic", type=float, metavar="FACTOR", help="multiply the times on the road, such as by 1.3")
    roads.add_argument("--spread-sites", type=int, metavar="N", help="make N evenly spread areas the sites")
    about = "Each applies to FILE, or with a prefix to another file: --column sites:name=NAME"
    reading = command.add_argument_group("correcting how a file is read", about)
    for choice, text in _CHOICES.items():
        reading.add_argument(_flag(choice), action="append", default=[], help=text)
    reading.add_argument("--metric", choices=list(METRICS))
    reading.add_argument(
        "--unreachable", type=float, metavar="COST", help="for a table's missing pairs, and codes such as 9999"
    )
    reading.add_argument(
        "--unit", help="what the distances are in, if the files do not say: s, min, h, m, km, miles, ft"
    )
    reading.add_argument("--convert", metavar="UNIT", help="convert them to this; the other flags are then in it too")
    reading.add_argument("--common-areas", action="store_true", help="leave out areas that only one file has")


def places_of(options: argparse.Namespace, slot: str, instance: Instance) -> list[Position] | None:
    if (given := getattr(options, slot)) == "existing":
        if not len(instance.existing):
            # Areas can only be facilities where they have positions of their own.
            slots = ["existing", "sites", "file"] if instance.space.axes or options.roads else ["existing", "sites"]
            sources = [source_of(options, other) for other in slots if _names_a_file(options, other)]
            raise no_facilities(f"--{slot} existing", sources)
        return instance.space.decode(instance.existing)
    if given and options.convert and instance.space.axes and not instance.space.geographic:
        raise InputError(f"--convert rescales coordinates, so --{slot} FILE would be misread. Leave one of them out.")
    return load_centers(source_of(options, slot), instance) if given else None


def source_of(options: argparse.Namespace, slot: str, path: str = "") -> Source:
    source = Source.open(path or getattr(options, slot), role="" if slot == "file" else slot)
    for flag, _, target, value in _corrections(options):
        if target == slot:
            source = source.choosing(**_choice(source, flag, value))
    return source


def _corrections(options: argparse.Namespace) -> Iterator[tuple[str, str, str, str]]:
    """For each: its choice, its text, the slot of the file that it is about, and its value."""
    slots = [*FILES, *map(slot_of, _pairs(options, "population_table"))]
    for choice in _CHOICES:
        for given in getattr(options, choice):
            prefix, _, rest = given.partition(":")
            yield (choice, given, prefix, rest) if prefix in slots else (choice, given, "file", given)


def _check_corrections(options: argparse.Namespace) -> None:
    log = logging.getLogger("fairclust")
    settled: dict[tuple[str, str, str], str] = {}
    for choice, given, target, value in _corrections(options):
        said = f"{_flag(choice)} {given}"
        is_usual = target in ("file", *FILES)  # else it is a population's table
        if is_usual and not getattr(options, target, None):
            raise InputError(f"{said} is about a file that is not given: add --{target} FILE.")
        if is_usual and not _names_a_file(options, target):
            log.warning("%s has no effect: --%s names no file.", said, target)
        about = choice, target, value.partition("=")[0] if choice == "column" else ""
        adds_up = choice == "skip" or about[2] in SEVERAL
        if not adds_up and settled.get(about, said) != said:
            log.warning("%s has no effect: %s comes after it.", settled[about], said)
        settled[about] = said


def _names_a_file(options: argparse.Namespace, slot: str) -> bool:
    given = getattr(options, slot)
    if slot == "groups":
        return bool(group_files(options))
    return bool(given) and given != _IN_PLACE_OF_A_FILE.get(slot)


def _flag(choice: str) -> str:
    return f"--{choice.replace('_', '-')}"


def _choice(source: Source, flag: str, value: str) -> dict[str, Any]:
    if flag == "column":
        role, _, heading = value.partition("=")
        return {"columns": {role: [*source.columns.get(role, []), heading] if role in SEVERAL else heading}}
    if flag == "header":
        if value not in ("yes", "no"):
            raise InputError(f"--header must be yes or no, not {value!r}.")
        return {"header": value == "yes"}
    if flag == "skip":
        if not all(row.isdecimal() for row in value.split(",")):
            raise InputError(f"--skip must be row numbers with commas between, not {value!r}.")
        return {"skip": [*source.skip, *map(int, value.split(","))]}
    if flag == "header_row":
        if not value.isdecimal():
            raise InputError(f"--header-row must be the number of a row, not {value!r}.")
        return {"header_row": int(value)}
    return {flag: value}


def _speed(given: str) -> tuple[str, float]:
    kind, _, speed = given.partition("=")
    try:
        return kind, float(speed)
    except ValueError:
        raise InputError(
            f"--speed must be a class of road and its km/h, such as residential=20, not {given!r}."
        ) from None


def _pairs(options: argparse.Namespace, flag: str) -> dict[str, str]:
    """A flag's values by the names before their = signs."""
    pairs: dict[str, str] = {}
    for given in getattr(options, flag):
        name, _, value = (part.strip() for part in given.partition("="))
        if not name or (not value and flag not in ("populations", "demand_scenarios")):
            raise InputError(f"{_flag(flag)} must be {_OF_PEOPLE[flag][0]}, not {given!r}.")
        if name in pairs:
            raise InputError(f"{_flag(flag)} names {name} twice.")
        pairs[name] = value
    return pairs


def _people(options: argparse.Namespace) -> dict[str, Any]:
    """As the keywords of `load`."""
    columns, tables, ways = (_pairs(options, flag) for flag in ("populations", "population_table", "population_travel"))
    if strangers := [name for name in (*tables, *ways) if name not in columns]:
        raise InputError(f"There is no population {strangers[0]!r}. Name it with --populations NAME=COLUMN.")
    sources = {name: source_of(options, slot_of(name), path) for name, path in tables.items()}
    groups: dict[str, list[str]] = {}
    for given in options.group_counts:
        heading, _, column = given.partition("=")
        if not column:
            raise InputError(f"--group-counts must be HEADING=COLUMN, such as Age=over_65, not {given!r}.")
        groups.setdefault(heading, []).append(column)
    return {
        "populations": {name: Population(columns[name] or None, sources.get(name), ways.get(name)) for name in columns},
        "group_counts": groups,
        "demand_scenarios": {name: column or name for name, column in _pairs(options, "demand_scenarios").items()},
    }


def group_files(options: argparse.Namespace) -> list[str]:
    """Those of the --groups that name a file, and not a column."""

    def about_areas() -> Iterator[Source]:
        return (source_of(options, slot) for slot in ("file", "demand", "table") if getattr(options, slot))

    return [given for given in options.groups if names_a_file(given, about_areas())]


def population_tables(options: argparse.Namespace) -> list[str]:
    """Their paths."""
    return list(_pairs(options, "population_table").values()) if "population_table" in options else []


def instance_of(options: argparse.Namespace, k: int | None, any_k: bool = False) -> Instance:
    _check_corrections(options)
    others: dict[str, Any] = {
        slot: source_of(options, slot) if _names_a_file(options, slot) else given
        for slot in (*FILES[:4], "roads")
        if (given := getattr(options, slot))
    }
    files = group_files(options)
    others["groups"] = [source_of(options, "groups", given) if given in files else given for given in options.groups]
    others |= {option: getattr(options, option) for option in (*LOAD_OPTIONS, "travel", "measure", "traffic")}
    others["speeds"] = dict(map(_speed, options.speed))
    others |= _people(options)
    with progress_shown():
        instance = load(source_of(options, "file"), 1 if any_k else k, **others)
    return convert(instance, options.convert) if options.convert else instance
