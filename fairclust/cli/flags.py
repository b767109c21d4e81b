"""The flags, and the files that they name."""

import argparse
from pathlib import Path
from typing import Any

from fairclust.algorithms import ALGORITHMS, TIME_LIMIT
from fairclust.base import InputError
from fairclust.files.reader import load
from fairclust.files.sheets.questions import LOAD_OPTIONS
from fairclust.files.sheets.source import KINDS, Source
from fairclust.model import Instance
from fairclust.spaces import METRICS
from fairclust.theory import experiments

_FILES = ("demand", "sites", "existing", "table", "centers", "keep")
_CHOICES = {
    "kind": f"what the file holds: {', '.join(KINDS)}",
    "column": "ROLE=HEADING or ROLE=NUMBER, such as weight=POP2000",
    "header": "whether the first row names the columns: yes or no",
    "delimiter": "a character, tab, space or none",
    "decimal": "the decimal mark: . or ,",
    "encoding": "such as cp1250",
    "sheet": "of a workbook",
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
    solver.add_argument(
        "--algorithm", default="greedy", metavar="NAME", help=f"{', '.join(ALGORITHMS)} (default: greedy)"
    )
    solver.add_argument(
        "--lambda", dest="lam", type=float, metavar="L", help="for line and tree (default: n/k rounded up)"
    )
    solver.add_argument("--seed", type=int, default=0)
    solver.add_argument("--no-fill", action="store_true", help="add no centers to those that the algorithm opens")
    solver.add_argument("--keep", metavar="FILE|existing", help="centers that must stay")
    solver.add_argument("--time-limit", type=float, default=TIME_LIMIT, metavar="SECONDS")

    auditor = commands.add_parser("audit", help="audit given centers")
    auditor.add_argument(
        "--centers", metavar="FILE", help="by default the instance's saved plan or existing facilities"
    )

    for command in (solver, auditor):
        command.add_argument("file", metavar="FILE", help="an instance file, points, an edge list or a travel table")
        command.add_argument("-k", type=int, help="the number of centers")
        command.add_argument("--alpha", type=float, default=1, metavar="A", help="coalitions need A·n/k people")
        command.add_argument("--beta", type=float, default=1, metavar="B", help="and must gain more than a factor B")
        command.add_argument("--json", action="store_true", help="print strict JSON")
        _add_reading_flags(command)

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


def _add_reading_flags(command: argparse.ArgumentParser) -> None:
    files = command.add_argument_group("further files, joined by name")
    files.add_argument("--sites", metavar="FILE|agents", help="where centers and coalitions may go")
    files.add_argument("--demand", metavar="FILE", help="how many people each named place has")
    files.add_argument("--table", metavar="FILE", help="a travel table or an edge list")
    files.add_argument("--existing", metavar="FILE", help="today's facilities")
    about = "Each applies to FILE, or with a prefix to another file: --column sites:name=NAME"
    reading = command.add_argument_group("correcting how a file is read", about)
    for choice, text in _CHOICES.items():
        reading.add_argument(f"--{choice}", action="append", default=[], help=text)
    reading.add_argument("--metric", choices=list(METRICS))
    reading.add_argument(
        "--unreachable", type=float, metavar="COST", help="for a table's missing pairs, and codes such as 9999"
    )
    reading.add_argument("--common-areas", action="store_true", help="leave out areas that only one file has")


def source_of(options: argparse.Namespace, slot: str) -> Source:
    source = Source.open(getattr(options, slot), role="" if slot == "file" else slot)
    for flag in _CHOICES:
        for given in getattr(options, flag):
            prefix, _, rest = given.partition(":")
            target, value = (prefix, rest) if prefix in _FILES else ("file", given)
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


def instance_of(options: argparse.Namespace, k: int | None) -> Instance:
    others: dict[str, Any] = {
        slot: "agents" if (slot, given) == ("sites", "agents") else source_of(options, slot)
        for slot in _FILES[:4]
        if (given := getattr(options, slot))
    }
    return load(
        source_of(options, "file"), k, **others, **{option: getattr(options, option) for option in LOAD_OPTIONS}
    )
