"""The command line's part in a planner's work: the flags as a document, and its report."""

import argparse
import logging
from dataclasses import replace
from pathlib import Path
from typing import Any

from fairclust.algorithms import ANY_COUNT, method_named, request_for, search, warn_of_unused
from fairclust.base import InputError, words
from fairclust.base.voice import Voice
from fairclust.cli.outputs import check_outputs
from fairclust.cli.reading import FILES, instance_of, places_of, population_tables
from fairclust.cli.solving import K_IS_UNUSED, limit_flags, setting_flags
from fairclust.cli.terminal import progress_shown
from fairclust.files.exports import write_file
from fairclust.optimize.limits import limit_keywords
from fairclust.planning.brief import say_files
from fairclust.planning.document import Document
from fairclust.planning.price import price_of
from fairclust.planning.questions import USUAL_AIM, question_for
from fairclust.planning.searches import completed
from fairclust.planning.study import Study
from fairclust.planning.units import in_unit
from fairclust.report import report_html, report_workbook

_TEXTS = {
    "title": "title",
    "question": "asked",
    "comment": "comment",
    "sources": "sources",
    "focus": "focus",
    "by": "grouping",
}

log = logging.getLogger("fairclust")


def write_report(options: argparse.Namespace) -> None:
    page, workbook = _outputs(options)
    document = _document(options)
    with progress_shown():
        answer = document.answer(lambda asked: search(asked.instance, asked.request(), asked.starts))
    if not answer:
        raise InputError("The file has no centers. Choose an --algorithm.")
    log.info("%s", answer.say(document.instance, Voice.PLANNER) or "The plan is not claimed to be the best.")
    if way_on := answer.say_way_on(takes_starts=False):
        log.info("%s", way_on)
    if document.finds_its_count:
        document = document.fitted_to(answer.plan.centers)
    with progress_shown():
        study = _recommending(completed(Study(document, answer.plan.centers, answer)), options.recommend)
        price = price_of(study)
    for path, content in ((page, report_html(study, price)), (workbook, report_workbook(study, price))):
        write_file(path, content)
        print(f"Wrote {path}.")


def _outputs(options: argparse.Namespace) -> tuple[Path, Path]:
    """The report and its workbook. An `--output` that names a workbook gets the report beside it."""
    page, workbook = options.output, options.workbook or options.output.with_suffix(".xlsx")
    if page.suffix.lower() == ".xlsx" and not options.workbook:
        page, workbook = page.with_suffix(".html"), page
    check_outputs(options, [("--output", page), ("--workbook", workbook)])
    return page, workbook


def _document(options: argparse.Namespace) -> Document:
    """What a saved instance holds, changed by the flags that are given."""
    finds_count = options.algorithm in ANY_COUNT
    # A saved standard and saved options have to be converted too, so that is done on the document.
    instance = instance_of(argparse.Namespace(**vars(options) | {"convert": None}), options.k, any_k=finds_count)
    if finds_count and options.k is not None:
        log.warning(K_IS_UNUSED)
    document = in_unit(Document.opened(instance), options.convert) if options.convert else Document.opened(instance)
    if options.keep:
        document = document.with_fields(keep=places_of(options, "keep", document.instance))
    document = document.with_settings(**setting_flags(options))
    is_saved = "settings" in instance.extras or len(instance.centers) > 0
    asks = options.algorithm or options.keep or options.among or limit_flags(options)
    if asks or (len(document.centers or ()) != instance.k and not (is_saved and options.k is None)):
        if is_saved and document.is_searched:
            log.warning("The flags ask a question of their own, in place of the saved one and its limits.")
        document = _asking(document, options)
    _warn_of_unused(document, options)

    changes: dict[str, Any] = {field: text for flag, field in _TEXTS.items() if (text := getattr(options, flag))}
    if options.standard is not None:
        if document.brief.updated(within=options.standard).limits != document.brief.limits:
            log.warning("A report has one standard, so --standard also changes the saved requirement.")
        changes["within"] = options.standard
    if not (document.brief.sources or is_saved):
        files = [getattr(options, slot) for slot in ("file", *FILES[:4], "roads")]
        files += population_tables(options)
        files += [given for given in options.groups if Path(given).is_file()]
        changes.setdefault("sources", say_files(Path(given).name for given in files if given not in (None, "agents")))
    document = document.with_brief(**changes)
    _check_groups(document, options)
    return document


def _asking(document: Document, options: argparse.Namespace) -> Document:
    method, instance = method_named(options.algorithm or USUAL_AIM), document.instance
    if options.among not in (None, "existing"):
        raise InputError("A report can choose --among existing facilities only. For other places, use --sites.")
    if None not in (options.standard, options.within) and options.standard != options.within:
        raise InputError("--standard and --within differ. A report has one standard, so give one of them.")
    keywords = limit_flags(options) | {"among": places_of(options, "among", instance)}
    within = next((given for given in (options.within, options.standard) if given is not None), document.brief.within)
    if method.name == "max-cover":
        keywords["within"] = within
    limits = request_for(instance, method, **keywords).plans.limits
    question = question_for(instance, method.name, limits, among_today=options.among is not None)
    values = dict.fromkeys(limit_keywords()) | {limit.input.keyword: limit.value for limit in limits}
    document = document.with_algorithm(USUAL_AIM if method.chooses_count else method.name)
    return document.with_brief(question=question.name, within=within, **values)


def _warn_of_unused(document: Document, options: argparse.Namespace) -> None:
    """The test of fairness and the search for its price use the other settings, whatever the plan."""
    given = {name: value for name, value in setting_flags(options).items() if name in ("lam", "fill")}
    if not document.is_own:
        warn_of_unused(given, method_named(document.method))
    elif given:
        log.warning("--lambda and --no-fill have no effect on a plan that is given.")


def _check_groups(document: Document, options: argparse.Namespace) -> None:
    instance = document.instance
    for flag in ("by", "focus"):
        if getattr(options, flag) and not instance.groups:
            raise InputError(f"--{flag} needs groups of people, and there are none. Add them with --groups.")
    if options.by and options.by not in instance.groups:
        raise InputError(f"--by must be one of the groups' headings: {', '.join(instance.groups)}.")
    if options.focus:
        study = Study(document, instance.space.decode(instance.sites[:1]))
        if options.focus not in (names := list(study.shown.group_means(study.grouping).index)):
            raise InputError(f"--focus must be a group with people under {study.grouping}: {words.some(names, 30)}.")


def _recommending(study: Study, name: str | None) -> Study:
    if name is None:
        return study
    if not name and (study.is_unmet or not study.shown.meets(study.document.brief.limits)):
        raise InputError("The plan does not meet what was asked, so --recommend has to name it, or be left out.")
    names = [option.name for option in study.options]
    if name and name not in names:
        raise InputError(f"--recommend must name an option: {'; '.join(names)}.")
    return replace(study, document=study.document.with_brief(recommended=name or study.shown.name))
