"""What each command does."""

import argparse
import math
import os
import sys
from collections.abc import Sequence
from typing import Any

from fairclust.algorithms import FEWEST, solve_or_nearest
from fairclust.auditor import audit, say_few_positions, verdict_of
from fairclust.base import HOME, InputError, terms, words
from fairclust.cli.flags import make_parser
from fairclust.cli.reading import instance_of, places_of
from fairclust.cli.terminal import notes_shown, progress_shown, spell_out_symbols
from fairclust.cli.terms import Flags
from fairclust.files import exports
from fairclust.files.saving import to_json
from fairclust.model import MAX_K, Instance, Limits, NoFairPlan, serve
from fairclust.planning import findings
from fairclust.planning.brief import Brief
from fairclust.planning.document import Document
from fairclust.planning.study import Study
from fairclust.spaces import Position
from fairclust.theory import experiments


def main(argv: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if argv is None else argv)
    bare = not arguments or arguments[0].startswith(("--port", "--host", "--no-browser"))
    options = make_parser().parse_args(["app"] * bare + arguments)
    spell_out_symbols()
    try:
        with notes_shown(), terms.using(Flags()):
            commands = {"app": _app, "solve": _solve, "audit": _audit, "report": _report, "experiment": _experiment}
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
    flags += [f"--server.port={options.port}"] * bool(options.port) + ["--server.headless=true"] * options.no_browser
    streamlit(["run", str(HOME / "app.py"), *flags], prog_name="fairclust")


def _solve(options: argparse.Namespace) -> None:
    is_fewest = options.algorithm == FEWEST.name
    instance = instance_of(options, options.k, any_k=is_fewest)
    limits = {name: getattr(options, name) for name in ("within", "share", "max_load")}
    limits["among"] = places_of(options, "among", instance)
    algorithm = options.algorithm or ("p-median" if any(value is not None for value in limits.values()) else "greedy")
    keywords = {"seed": options.seed, "time_limit": options.time_limit, "keep": places_of(options, "keep", instance)}
    if not is_fewest:
        keywords |= {"lam": options.lam, "alpha": options.alpha, "beta": options.beta, "fill": not options.no_fill}
    with progress_shown():
        plan, remark, refusal = solve_or_nearest(instance, algorithm, **keywords, **limits)
    extra = {name: getattr(plan, name) for name in ("algorithm", "optimal", "timed_out", "added")}
    extra["lower_bound"] = "inf" if plan.lower_bound == math.inf else plan.lower_bound
    if refusal:
        kind = "no_fair_plan" if isinstance(refusal, NoFairPlan) else "no_plan"
        extra = {"algorithm": plan.algorithm, kind: {"proved": refusal.proved, "message": str(refusal)}}
    _print(
        options,
        instance.replace(k=min(len(plan.centers), MAX_K if instance.anywhere else len(instance.sites)))
        if is_fewest
        else instance,
        plan.centers,
        remark,
        extra,
    )


def _report(options: argparse.Namespace) -> None:
    from fairclust.cli.planning import write_report  # which loads the figures

    write_report(options)


def _audit(options: argparse.Namespace) -> None:
    instance = instance_of(options, options.k)
    centers = instance.space.decode(instance.centers if len(instance.centers) else instance.existing)
    if options.centers:
        centers = places_of(options, "centers", instance) or []
    elif not centers:
        raise InputError("Give the centers to audit with --centers FILE.")
    _print(options, instance, centers, "", {})


def _print(
    options: argparse.Namespace, instance: Instance, centers: list[Position], remark: str, extra: dict[str, Any]
) -> None:
    report = audit(instance, centers, options.alpha, options.beta)
    for path in options.export:
        exports.export(instance, centers, path, options.alpha, options.beta)
    if options.save:
        exports.write_file(options.save, to_json(instance.replace(centers=centers)))
    service, within = serve(instance, centers), Limits.checked(options.within).within
    tables = {heading: service.by_group(heading, within) for heading in instance.groups}
    if options.json:
        extra |= {} if within is None else {"share_within": service.share_within(within)}
        extra |= {"loads": service.loads.tolist()} if getattr(options, "max_load", None) else {}
        extra |= (
            {"groups": {name: table.rename(str).to_dict("index") for name, table in tables.items()}} if tables else {}
        )
        print(exports.result_json(instance, centers, report, **extra))
        return
    verdict = verdict_of(instance, report)
    names = instance.site_names(instance.space.encode(centers, "centers"))
    mean, worst = (instance.say_distance(value) for value in (service.mean, service.cost.max))
    lines = [
        remark,
        say_few_positions(instance),
        f"{verdict.headline} {verdict.story}",
        verdict.small_print,
        f"{words.count(len(centers), 'center')} for {instance.say_people(instance.n)}: {'; '.join(names)}",
        f"Distance: mean {mean}, worst {worst}, total {words.figure(service.cost.total, 7)}.",
    ]
    study = Study(Document(instance, brief=Brief(within=within)), centers)
    if within is not None:
        lines += [findings.say_trips(study, study.shown), findings.say_worst(study, study.shown)]
    if getattr(options, "max_load", None):
        lines.append(findings.say_busiest(study, study.shown))
    lines += [table.to_string(float_format=words.figure) for table in tables.values()]
    print("\n".join(filter(None, lines)))


def _experiment(options: argparse.Namespace) -> None:
    instance = experiments.data_set(options.file) if options.file in experiments.DATA_SETS else instance_of(options, 1)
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
