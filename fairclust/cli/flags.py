"""The commands and their flags."""

import argparse
from collections.abc import Callable
from pathlib import Path

from fairclust.algorithms import ALGORITHMS, ANY_COUNT, TIME_LIMIT
from fairclust.algorithms.expanding import WAYS
from fairclust.base.version import __version__
from fairclust.cli.reading import add_reading_flags
from fairclust.cli.terms import Flags
from fairclust.optimize.limits import LIMITS
from fairclust.theory import experiments


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fairclust", description="Core-fair clustering. With no command, opens the app."
    )
    parser.add_argument("--version", action="version", version=f"fairclust {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    app = commands.add_parser("app", help="open the app")
    app.add_argument("--port", type=int, help="by default 8501, or the next free one")
    app.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this machine only)")
    app.add_argument("--no-browser", action="store_true", help="do not open a browser")

    solver = commands.add_parser("solve", help="place centers and audit them")
    reporter = commands.add_parser("report", help="solve, and write a report for a board")
    for command, usual in ((solver, "greedy, or with limits p-median"), (reporter, "the saved plan's, or p-median")):
        _add_solving_flags(command, usual)
    solver.add_argument("--starts", metavar="FILE|existing", help="a plan to search on from, such as one from --save")
    _add_report_flags(reporter)
    reporter.add_argument("--expansion", choices=WAYS, help="also show what each further facility buys, up to k")
    more = solver.add_argument_group("further plans", "Each of these takes the time limit once more.")
    more.add_argument("--alternatives", type=int, metavar="N", help="also list the best N plans")
    more.add_argument(
        "--expansion",
        choices=WAYS,
        help="also give the best plan of each number of centers up to k, or of each budget, and an order of building",
    )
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
        command.add_argument("--overflow", action="store_true", help="when a center is full, people go on to another")
        add_reading_flags(command)
    for command in (solver, auditor):
        command.add_argument("--json", action="store_true", help="print strict JSON")
        command.add_argument("--export", metavar="FILE", action="append", default=[], help="as .gpkg, .geojson or .csv")
        command.add_argument(
            "--save", metavar="FILE", help="the instance with its plan, which reopens without its files"
        )
        command.set_defaults(alpha=1, beta=1)  # a report's are those of a saved instance

    experiment = commands.add_parser("experiment", help="run the paper's comparison, and write CSV")
    experiment.add_argument(
        "file", nargs="?", default="gaussians", metavar="DATA", help=f"{', '.join(experiments.DATA_SETS)} or a file"
    )
    experiment.add_argument("--k-from", type=int, default=experiments.KS[0], metavar="K")
    experiment.add_argument("--k-to", type=int, default=experiments.KS[-1], metavar="K")
    experiment.add_argument("--seeds", type=int, default=3, help="how many (default: 3)")
    experiment.add_argument("--objective", choices=list(experiments.PAIRS), action="append", help="by default both")
    experiment.add_argument(
        "--fairest", type=float, default=0, metavar="SECONDS", help="add fairest, with this time limit"
    )
    experiment.add_argument("--jobs", type=int, default=1, help="runs at once; -1 for one on each core")
    experiment.add_argument("--dask", metavar="ADDRESS", help="send the runs to this Dask scheduler")
    experiment.add_argument("--output", "-o", type=Path, metavar="FILE", help="by default standard output")
    add_reading_flags(experiment)

    marker = commands.add_parser("mark", help="audit a class's answers to a task")
    marker.add_argument("task", metavar="TASK", help="the task's link, in quotes, or a file that holds it")
    marker.add_argument("answers", metavar="ANSWERS", help="a text file with the answers' links, or - for the input")
    marker.add_argument("--instance", metavar="FILE", help="the task's file, if it was too large for the link")
    marker.add_argument("--output", "-o", metavar="FILE", help="write the table as CSV too")
    return parser


def reading_keywords() -> list[str]:
    """Of the flags that say how files are read."""
    add_reading_flags(parser := argparse.ArgumentParser())
    return list(vars(parser.parse_args([])))


def _add_solving_flags(command: argparse.ArgumentParser, usual: str) -> None:
    names = ", ".join([*ALGORITHMS, *ANY_COUNT])
    command.add_argument("--algorithm", metavar="NAME", help=f"{names} (default: {usual})")
    command.add_argument(
        "--lambda", dest="lam", type=float, metavar="L", help="for line and tree (default: n/k rounded up)"
    )
    command.add_argument("--seed", type=int)
    command.add_argument("--no-fill", action="store_true", help="add no centers to those that the algorithm opens")
    command.add_argument("--keep", metavar="FILE|existing", help="centers that must stay")
    command.add_argument("--time-limit", type=float, metavar="SECONDS", help=f"default: {TIME_LIMIT:g}")
    limits = command.add_argument_group("limits on the plan", "Without overflow, all go to the nearest center.")
    limits.add_argument("--within", type=float, metavar="D", help="people must be within this distance")
    for given in (kind.input for kind in LIMITS):
        kind = _number_or(given.word) if given.word else float
        limits.add_argument(Flags().name(given.keyword), type=kind, metavar=given.metavar, help=given.help)
    limits.add_argument("--among", metavar="FILE|existing", help="choose among these alone, as when closing some")


def _number_or(word: str) -> Callable[[str], float | str]:
    def read(text: str) -> float | str:
        try:
            return text if text == word else float(text)
        except ValueError:
            raise argparse.ArgumentTypeError(f"must be a number or {word}, not {text!r}") from None

    return read


def _add_report_flags(command: argparse.ArgumentParser) -> None:
    report = command.add_argument_group("the report", "A saved instance brings its own question, options and words.")
    report.add_argument("--output", "-o", type=Path, default=Path("report.html"), metavar="FILE")
    report.add_argument("--workbook", type=Path, metavar="FILE", help="by default beside the report, as .xlsx")
    report.add_argument("--standard", type=float, metavar="D", help="count people within this, without requiring it")
    report.add_argument("--recommend", nargs="?", const="", metavar="OPTION", help="by default the plan that is found")
    report.add_argument("--by", metavar="HEADING", help="which of the groups to show")
    report.add_argument(
        "--focus", metavar="GROUP", help="the one that the findings speak of (default: the most affected)"
    )
    for text in ("title", "question", "comment", "sources"):
        report.add_argument(f"--{text}", metavar="TEXT")
