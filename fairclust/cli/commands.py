"""What each command does."""

import argparse
import logging
import os
import sys
from collections.abc import Sequence

from fairclust.base import HOME, InputError, terms
from fairclust.cli.flags import make_parser, reading_keywords
from fairclust.cli.marking import mark
from fairclust.cli.outputs import check_outputs
from fairclust.cli.reading import instance_of
from fairclust.cli.solving import audit_given, solve
from fairclust.cli.terminal import notes_shown, spell_out_symbols
from fairclust.cli.terms import Flags
from fairclust.theory import experiments

log = logging.getLogger("fairclust")


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    bare = not arguments or arguments[0].startswith(("--port", "--host", "--no-browser"))
    options = make_parser().parse_args(["app", *arguments] if bare else arguments)
    spell_out_symbols()
    try:
        with notes_shown(), terms.using(Flags()):
            commands = {
                "app": _app,
                "solve": solve,
                "audit": audit_given,
                "report": _report,
                "experiment": _experiment,
                "mark": mark,
            }
            commands[options.command](options)
    except InputError as error:
        print(f"fairclust: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _app(options: argparse.Namespace) -> None:
    from streamlit.web.cli import main as streamlit

    if options.port is not None and not 0 < options.port < 65536:
        raise InputError(f"--port must be from 1 to 65535, not {options.port}.")
    # Streamlit finds the remaining settings in .streamlit/ beside the script.
    flags = [f"--server.address={options.host}"]
    if options.port:
        flags.append(f"--server.port={options.port}")
    if options.no_browser:
        flags.append("--server.headless=true")
    streamlit(["run", str(HOME / "app.py"), *flags], prog_name="fairclust")


def _report(options: argparse.Namespace) -> None:
    from fairclust.cli.planning import report  # which loads the figures

    report(options)


def _experiment(options: argparse.Namespace) -> None:
    check_outputs(options, [("--output", options.output)])
    is_built_in = options.file in experiments.DATA_SETS
    usual = make_parser().parse_args(["experiment"])
    if is_built_in and (
        given := [name for name in reading_keywords() if getattr(options, name) != getattr(usual, name)]
    ):
        log.warning(
            "%s is no file to be read, so these have no effect: %s.", options.file, ", ".join(map(terms.name, given))
        )
    if options.dask and options.jobs != usual.jobs:
        log.warning("--jobs has no effect with --dask, whose scheduler decides how many run at once.")
    instance = experiments.data_set(options.file) if is_built_in else instance_of(options, 1)
    ks = range(options.k_from, options.k_to + 1)
    runs = experiments.runs(instance, ks, options.seeds, options.objective or list(experiments.PAIRS), options.fairest)
    try:
        output = options.output.open("w", encoding="utf-8", newline="") if options.output else sys.stdout
    except OSError as error:
        raise InputError(f"Cannot write {options.output}: {error.strerror}.") from None
    rows: list[experiments.Result] = []

    def kept(batch: list[experiments.Result]) -> list[experiments.Result]:
        rows.extend(batch)
        return batch

    try:
        with experiments.cluster(options.dask):
            batches = experiments.results(instance, runs, jobs=-1 if options.dask else options.jobs)
            experiments.write_csv(map(kept, batches), output)
        for objective in runs[0].objectives:
            print(f"Is it fairer? {experiments.conclusion(rows, objective)}", file=sys.stderr)
    finally:
        if options.output:
            output.close()
