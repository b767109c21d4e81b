"""The command line's part in a planner's work: the flags as a document, and its report."""

import argparse
import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

from fairclust.algorithms import FEWEST, limits_of, solve_or_nearest
from fairclust.base import InputError
from fairclust.cli.reading import FILES, instance_of, places_of
from fairclust.cli.terminal import progress_shown
from fairclust.files.exports import write_file
from fairclust.planning.brief import say_files
from fairclust.planning.document import Document
from fairclust.planning.study import Study
from fairclust.report import price_of, report_html, report_workbook

_TEXTS = {
    "title": "title",
    "question": "asked",
    "comment": "comment",
    "sources": "sources",
    "focus": "focus",
    "by": "grouping",
}


def write_report(options: argparse.Namespace) -> None:
    document = _document(options)
    with progress_shown():
        plan, remark = document.plan(lambda asked: solve_or_nearest(asked.instance, asked.method, **asked.keywords)[:2])
    if not plan:
        raise InputError("The file has no centers. Choose an --algorithm.")
    logging.getLogger("fairclust").info("%s", remark or "The plan is given, and not searched for.")
    if document.method == FEWEST.name:
        document = document.with_fields(k=len(plan.centers))
    study = _recommending(Study(document, plan.centers, remark, for_report=True), options.recommend)
    with progress_shown():
        price = price_of(study)
    _write(options.output, report_html(study, price).encode("utf-8", "replace"))
    _write(options.workbook or options.output.with_suffix(".xlsx"), report_workbook(study, price))


def _document(options: argparse.Namespace) -> Document:
    """What a saved instance holds, changed by the flags that are given."""
    instance = instance_of(options, options.k, any_k=options.algorithm == FEWEST.name)
    document = Document.opened(instance)
    if options.keep:
        document = document.with_fields(keep=places_of(options, "keep", instance))
    given = {name: getattr(options, name) for name in ("lam", "alpha", "beta", "seed", "time_limit")}
    settings = {name: value for name, value in given.items() if value is not None}
    document = document.with_settings(**settings | ({"fill": False} if options.no_fill else {}))
    asks = options.algorithm or options.keep or options.among or options.within is not None or options.max_load
    is_saved = "settings" in instance.extras or len(instance.centers)
    if asks or (len(document.centers or ()) != instance.k and not (is_saved and options.k is None)):
        document = _asking(document, options)
    changes: dict[str, Any] = {field: text for flag, field in _TEXTS.items() if (text := getattr(options, flag))}
    changes |= {} if options.standard is None else {"within": options.standard}
    if not (document.brief.sources or is_saved):
        names = [
            Path(given).name
            for slot in ("file", *FILES[:4], "roads")
            if (given := getattr(options, slot)) not in (None, "agents")
        ]
        names += [Path(given).name for given in options.groups if given not in instance.groups]
        changes.setdefault("sources", say_files(names))
    if options.by and options.by not in instance.groups:
        raise InputError(f"--by must be one of the groups' headings: {', '.join(instance.groups) or 'there are none'}.")
    return document.with_brief(**changes)


def _asking(document: Document, options: argparse.Namespace) -> Document:
    algorithm, instance = options.algorithm or "p-median", document.instance
    limits = limits_of(algorithm, options.within, options.share, options.max_load)
    if options.among not in (None, "existing"):
        raise InputError("A report can choose --among existing facilities only. For other places, use --sites.")
    if None not in (options.standard, limits.within) and options.standard != limits.within:
        raise InputError("--standard and --within differ. A report has one standard, so give one of them.")
    evidence = {
        "fewest": algorithm == FEWEST.name,
        "close": options.among,
        "fair": algorithm == "fairest" and limits,
        "load": limits.max_load,
        "next": len(instance.keep) == len(instance.today) and 0 < len(instance.today) < instance.k,
        "reach": algorithm == "max-cover",
        "plan": limits,
    }
    question = next((name for name, holds in evidence.items() if holds), "what-if")
    within = document.brief.within if limits.within is None else limits.within
    document = document.with_algorithm("p-median" if algorithm == FEWEST.name else algorithm)
    return document.with_brief(question=question, within=within, share=limits.share, max_load=limits.max_load)


def _recommending(study: Study, name: str | None) -> Study:
    if name is None:
        return study
    if not name and not study.document.brief.limits.are_met(study.shown.service):
        raise InputError("The plan does not meet the limits, so --recommend has to name it, or be left out.")
    names = [option.name for option in study.options]
    if name and name not in names:
        raise InputError(f"--recommend must name an option: {'; '.join(names)}.")
    return replace(study, document=study.document.with_brief(recommended=name or study.shown.name))


def _write(path: Path, content: bytes) -> None:
    write_file(path, content)
    print(f"Wrote {path}.")
