"""The command line."""

import argparse
import codecs
import ctypes
import io
import logging
import os
import sys
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from fairclust.algorithms.registry import ALGORITHMS, TIME_LIMIT, solve
from fairclust.auditor import audit
from fairclust.base import words
from fairclust.base.errors import InputError, NoFairPlan
from fairclust.base.home import HOME
from fairclust.files import exports
from fairclust.files.reader import load, load_centers
from fairclust.files.sheets.questions import LOAD_OPTIONS
from fairclust.files.sheets.source import KINDS, Source
from fairclust.model.instance import Instance
from fairclust.model.service import serve
from fairclust.spaces import Position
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

# For a code page that lacks them, as those of Windows do
_SPELLED = {"α": "alpha", "β": "beta", "λ": "lambda", "ρ": "rho", "∞": "infinity", "±": "+/-", "…": "...", "⁻": "^-"}
_SPELLED |= {"×": "x", "≤": "<=", "≥": ">=", "−": "-", "–": "-", "⌈": "ceil(", "⌉": ")", "Ł": "L", "ł": "l", "ø": "o"}


def _spell(error: UnicodeError) -> tuple[str, int]:
    """A symbol by its name, and a letter without its accent."""
    assert isinstance(error, UnicodeEncodeError)
    letter = error.object[error.start]
    bare = unicodedata.normalize("NFKD", letter).encode("ascii", "ignore").decode()
    return _SPELLED.get(letter) or bare or "?", error.start + 1


codecs.register_error("fairclust-spelled", _spell)


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    bare = not arguments or arguments[0].startswith(("--port", "--host", "--no-browser"))
    options = _parser().parse_args(["app"] * bare + arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fairclust-spelled")
    try:
        with _notes_shown():
            options.run(options)
    except InputError as error:
        print(f"fairclust: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fairclust", description="Core-fair clustering. With no command, opens the app."
    )
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    app = commands.add_parser("app", help="open the app")
    app.add_argument("--port", type=int, help="by default 8501, or the next free one")
    app.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this machine only)")
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")
    app.set_defaults(run=_app)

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
    solver.set_defaults(run=_solve)

    auditor = commands.add_parser("audit", help="audit given centers")
    auditor.add_argument(
        "--centers", metavar="FILE", help="by default the instance's saved plan or existing facilities"
    )
    auditor.set_defaults(run=_audit)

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
    lab.set_defaults(run=_experiment)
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
    reading.add_argument("--metric", choices=["euclidean", "manhattan", "geographic"])
    reading.add_argument(
        "--unreachable", type=float, metavar="COST", help="for a table's missing pairs, and codes such as 9999"
    )
    reading.add_argument("--common-areas", action="store_true", help="leave out areas that only one file has")


def _source(options: argparse.Namespace, slot: str) -> Source:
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


def _load(options: argparse.Namespace, k: int | None) -> Instance:
    others: dict[str, Any] = {
        slot: "agents" if (slot, given) == ("sites", "agents") else _source(options, slot)
        for slot in _FILES[:4]
        if (given := getattr(options, slot))
    }
    return load(_source(options, "file"), k, **others, **{option: getattr(options, option) for option in LOAD_OPTIONS})


def _app(options: argparse.Namespace) -> None:
    from streamlit.web.cli import main as streamlit

    if options.port is not None and not 0 < options.port < 65536:
        raise InputError(f"--port must be from 1 to 65535, not {options.port}.")
    # Streamlit finds the remaining settings in .streamlit/ beside the script.
    flags = [f"--server.address={options.host}"]
    flags += [f"--server.port={options.port}"] * bool(options.port) + ["--server.headless=true"] * options.no_browser
    streamlit(["run", str(HOME / "app.py"), *flags], prog_name="fairclust")


def _solve(options: argparse.Namespace) -> None:
    instance = _load(options, options.k)
    keep = None
    if options.keep:
        keep = (
            instance.space.decode(instance.existing)
            if options.keep == "existing"
            else load_centers(_source(options, "keep"), instance)
        )
    extra: dict[str, Any]
    keywords = {name: getattr(options, name) for name in ("lam", "alpha", "beta", "seed", "time_limit")}
    try:
        with _native_output_hidden():
            plan = solve(instance, options.algorithm, fill=not options.no_fill, keep=keep, **keywords)
    except NoFairPlan as refusal:
        # That is a verdict, not bad input: say so, and show the nearest plan instead.
        assert refusal.nearest
        extra = {"algorithm": "fairest", "no_fair_plan": {"proved": refusal.proved, "message": str(refusal)}}
        _print(options, instance, refusal.nearest.centers, f"{refusal} This is the fairest plan found.", extra)
        return
    extra = {"algorithm": plan.algorithm, "optimal": plan.optimal, "timed_out": plan.timed_out, "added": plan.added}
    _print(options, instance, plan.centers, words.proof(plan, ALGORITHMS[plan.algorithm].objective), extra)


def _audit(options: argparse.Namespace) -> None:
    instance = _load(options, options.k)
    centers = instance.space.decode(instance.centers if len(instance.centers) else instance.existing)
    if options.centers:
        centers = load_centers(_source(options, "centers"), instance)
    elif not centers:
        raise InputError("Give the centers to audit with --centers FILE.")
    _print(options, instance, centers, "", {})


def _print(
    options: argparse.Namespace, instance: Instance, centers: list[Position], remark: str, extra: dict[str, Any]
) -> None:
    report = audit(instance, centers, options.alpha, options.beta)
    if options.json:
        print(exports.result_json(exports.result(instance, centers, report) | extra))
        return
    verdict, service = words.verdict(instance, report), serve(instance, centers)
    names = instance.site_names(instance.space.encode(centers, "centers"))
    mean, worst = (words.distance(instance, value) for value in (service.mean, service.cost.max))
    lines = [
        remark,
        words.few_positions(instance),
        f"{verdict.headline} {verdict.story}",
        verdict.small_print,
        f"{words.count(len(centers), 'center')} for {words.people(instance, instance.n)}: {'; '.join(names)}",
        f"Distance: mean {mean}, worst {worst}, total {words.figure(service.cost.total, 7)}.",
    ]
    print("\n".join(filter(None, lines)))


def _experiment(options: argparse.Namespace) -> None:
    instance = experiments.data_set(options.file) if options.file in experiments.DATA_SETS else _load(options, 1)
    ks = range(options.k_from, options.k_to + 1)
    runs = experiments.runs(instance, ks, options.seeds, options.objective or list(experiments.PAIRS), options.fairest)
    try:
        output = options.output.open("w", encoding="utf-8", newline="") if options.output else sys.stdout
    except OSError as error:
        raise InputError(f"Cannot write {options.output}: {error.strerror}.") from None
    try:
        with experiments.cluster(options.dask):
            experiments.write_csv(
                experiments.results(instance, runs, jobs=-1 if options.dask else options.jobs), output
            )
    finally:
        if options.output:
            output.close()


@contextmanager
def _notes_shown() -> Iterator[None]:
    """What the reader understood and assumed goes to standard error."""
    log, handler = logging.getLogger("fairclust"), logging.StreamHandler(sys.stderr)
    level = log.level
    log.setLevel(logging.INFO)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


@contextmanager
def _native_output_hidden() -> Iterator[None]:
    """HiGHS now and then prints a debugging line to standard output, which would spoil the JSON."""
    sys.stdout.flush()
    saved = os.dup(1)
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None).fflush(None)  # or C would print it later
        os.dup2(saved, 1)
        os.close(saved)
