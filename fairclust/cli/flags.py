"""The flags, and the files that they name."""

import argparse
from pathlib import Path
from typing import Any

from fairclust.algorithms import ALGORITHMS, FEWEST, TIME_LIMIT
from fairclust.base import InputError
from fairclust.cli.terminal import progress_shown
from fairclust.files.building.on_roads import MAX_LEG
from fairclust.files.reader import is_file, load, load_centers
from fairclust.files.sheets.questions import LOAD_OPTIONS
from fairclust.files.sheets.source import KINDS, Source
from fairclust.model import Instance
from fairclust.model.units import convert
from fairclust.roads import MEASURES, TRAVEL
from fairclust.spaces import METRICS, Position
from fairclust.theory import experiments

FILES = ("demand", "sites", "existing", "table", "centers", "keep", "among", "groups")
_CHOICES = {
    "kind": f"what the file holds: {', '.join(KINDS)}",
    "column": "ROLE=HEADING or ROLE=NUMBER, such as weight=POP2000",
    "header": "whether the first row names the columns: yes or no",
    "delimiter": "a character, tab, space or none",
    "decimal": "the decimal mark: . or ,",
    "encoding": "such as cp1250",
    "sheet": "of a workbook",
    "layer": "of a GIS file",
    "crs": "the coordinate system, such as EPSG:27700",
    "skip": "rows to leave out, such as 7,12",
}


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fairclust", description="Core-fair clustering. With no command, opens the app."
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    app = commands.add_parser("app", help="open the app")
    app.add_argument("--port", type=int, help="by default 8501, or the next free one")
    app.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this machine only)")
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")

    solver = commands.add_parser("solve", help="place centers and audit them")
    reporter = commands.add_parser("report", help="solve, and write a report for a board")
    for command, usual in ((solver, "greedy, or with limits p-median"), (reporter, "the saved plan's, or p-median")):
        _add_solving_flags(command, usual)
    _add_report_flags(reporter)
    auditor = commands.add_parser("audit", help="audit given centers")
    auditor.add_argument(
        "--centers", metavar="FILE", help="by default the instance's saved plan or existing facilities"
    )

    auditor.add_argument("--within", type=float, metavar="D", help="also say who is within this distance")
    for command in (solver, auditor, reporter):
        command.add_argument("file", metavar="FILE", help="an instance file, points, an edge list or a travel table")
        command.add_argument("-k", type=int, help="the number of centers")
        command.add_argument("--alpha", type=float, metavar="A", help="coalitions need A·n/k people")
        command.add_argument("--beta", type=float, metavar="B", help="and must gain more than a factor B")
        _add_reading_flags(command)
    for command in (solver, auditor):
        command.add_argument("--json", action="store_true", help="print strict JSON")
        command.add_argument("--export", metavar="FILE", action="append", default=[], help="as .gpkg, .geojson or .csv")
        command.add_argument(
            "--save", metavar="FILE", help="the instance with its plan, which reopens without its files"
        )
        command.set_defaults(alpha=1, beta=1)  # a report's are those of a saved instance

    lab = commands.add_parser("experiment", help="run the paper's comparison, and write CSV")
    lab.add_argument(
        "file", nargs="?", default="gaussians", metavar="DATA", help=f"{', '.join(experiments.DATA_SETS)} or a file"
    )
    lab.add_argument("--k-from", type=int, default=experiments.KS[0], metavar="K")
    lab.add_argument("--k-to", type=int, default=experiments.KS[-1], metavar="K")
    lab.add_argument("--seeds", type=int, default=3, help="how many (default: 3)")
    lab.add_argument("--objective", choices=list(experiments.PAIRS), action="append", help="by default both")
    lab.add_argument("--fairest", type=float, default=0, metavar="SECONDS", help="add fairest, with this time limit")
    lab.add_argument("--jobs", type=int, default=1, help="runs at once; -1 for one on each core")
    lab.add_argument("--dask", metavar="ADDRESS", help="send the runs to this Dask scheduler")
    lab.add_argument("--output", "-o", type=Path, metavar="FILE", help="by default standard output")
    _add_reading_flags(lab)
    return parser


def _add_solving_flags(command: argparse.ArgumentParser, usual: str) -> None:
    names = ", ".join([*ALGORITHMS, FEWEST.name])
    command.add_argument("--algorithm", metavar="NAME", help=f"{names} (default: {usual})")
    command.add_argument(
        "--lambda", dest="lam", type=float, metavar="L", help="for line and tree (default: n/k rounded up)"
    )
    command.add_argument("--seed", type=int)
    command.add_argument("--no-fill", action="store_true", help="add no centers to those that the algorithm opens")
    command.add_argument("--keep", metavar="FILE|existing", help="centers that must stay")
    command.add_argument("--time-limit", type=float, metavar="SECONDS", help=f"default: {TIME_LIMIT:g}")
    limits = command.add_argument_group("limits on the plan", "Everyone still goes to the nearest center.")
    limits.add_argument("--within", type=float, metavar="D", help="people must be within this distance")
    limits.add_argument("--share", type=float, metavar="S", help="or only this share of them, such as 0.9")
    limits.add_argument("--max-load", type=float, metavar="N", help="no center may be the nearest for more people")
    limits.add_argument("--among", metavar="FILE|existing", help="choose among these alone, as when closing some")


def _add_report_flags(command: argparse.ArgumentParser) -> None:
    report = command.add_argument_group("the report", "A saved instance brings its own question, options and words.")
    report.add_argument("--output", "-o", type=Path, default=Path("report.html"), metavar="FILE")
    report.add_argument("--workbook", type=Path, metavar="FILE", help="by default beside the report, as .xlsx")
    report.add_argument("--standard", type=float, metavar="D", help="count people within this, without requiring it")
    report.add_argument("--recommend", nargs="?", const="", metavar="OPTION", help="by default the plan that is found")
    report.add_argument("--by", metavar="HEADING", help="which of the groups to show")
    report.add_argument("--focus", metavar="GROUP", help="the one that the findings speak of")
    for text in ("title", "question", "comment", "sources"):
        report.add_argument(f"--{text}", metavar="TEXT")


def _add_reading_flags(command: argparse.ArgumentParser) -> None:
    files = command.add_argument_group("further files, joined by name")
    files.add_argument("--sites", metavar="FILE|agents", help="where centers and coalitions may go")
    files.add_argument("--demand", metavar="FILE", help="how many people each named place has")
    files.add_argument("--table", metavar="FILE", help="a travel table or an edge list")
    files.add_argument("--existing", metavar="FILE", help="today's facilities")
    files.add_argument("--groups", metavar="FILE|HEADING", action="append", default=[], help="such as bands of income")
    roads = command.add_argument_group("trips on roads")
    roads.add_argument("--roads", metavar="FILE", help="an OpenStreetMap extract, PBF or XML")
    roads.add_argument("--travel", choices=list(TRAVEL), help="default: car")
    roads.add_argument("--measure", choices=list(MEASURES), help="default: minutes")
    roads.add_argument("--speed", metavar="CLASS=KMH", action="append", default=[], help="such as residential=20")
    roads.add_argument("--max-leg", type=float, metavar="KM", help=f"from a place to any road (default: {MAX_LEG:g})")
    about = "Each applies to FILE, or with a prefix to another file: --column sites:name=NAME"
    reading = command.add_argument_group("correcting how a file is read", about)
    for choice, text in _CHOICES.items():
        reading.add_argument(f"--{choice}", action="append", default=[], help=text)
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
        if not len(instance.existing) and slot == "among":
            raise InputError("--among existing needs today's facilities: add --existing FILE.")
        return instance.space.decode(instance.existing)
    if given and options.convert and instance.space.axes and not instance.space.geographic:
        raise InputError(f"--convert rescales coordinates, so --{slot} FILE would be misread. Leave one of them out.")
    return load_centers(source_of(options, slot), instance) if given else None


def source_of(options: argparse.Namespace, slot: str, path: str = "") -> Source:
    source = Source.open(path or getattr(options, slot), role="" if slot == "file" else slot)
    for flag in _CHOICES:
        for given in getattr(options, flag):
            prefix, _, rest = given.partition(":")
            target, value = (prefix, rest) if prefix in FILES else ("file", given)
            if target == slot:
                source = source.choosing(**_choice(flag, value))
            elif not getattr(options, target, None):
                raise InputError(f"--{flag} {given} is about a file that is not given: add --{target} FILE.")
    return source


def _choice(flag: str, value: str) -> dict[str, Any]:
    if flag == "column":
        role, _, heading = value.partition("=")
        return {"columns": {role: heading}}
    if flag == "header":
        if value not in ("yes", "no"):
            raise InputError(f"--header must be yes or no, not {value!r}.")
        return {"header": value == "yes"}
    if flag == "skip":
        if not all(row.isdecimal() for row in value.split(",")):
            raise InputError(f"--skip must be row numbers with commas between, not {value!r}.")
        return {"skip": [int(row) for row in value.split(",")]}
    return {flag: value}


def _speed(given: str) -> tuple[str, float]:
    kind, _, speed = given.partition("=")
    try:
        return kind, float(speed)
    except ValueError:
        raise InputError(
            f"--speed must be a class of road and its km/h, such as residential=20, not {given!r}."
        ) from None


def instance_of(options: argparse.Namespace, k: int | None, any_k: bool = False) -> Instance:
    others: dict[str, Any] = {
        slot: "agents" if (slot, given) == ("sites", "agents") else source_of(options, slot)
        for slot in FILES[:4]
        if (given := getattr(options, slot))
    }
    others["groups"] = [source_of(options, "groups", given) if is_file(given) else given for given in options.groups]
    others |= {option: getattr(options, option) for option in (*LOAD_OPTIONS, "unit", "roads", "travel", "measure")}
    others["speeds"] = dict(map(_speed, options.speed))
    with progress_shown():
        instance = load(source_of(options, "file"), 1 if any_k else k, **others)
    return convert(instance, options.convert) if options.convert else instance
