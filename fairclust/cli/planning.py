"""The command `report`: its flags as a document and wishes."""

import argparse
import logging
from pathlib import Path

from fairclust.algorithms import ANY_COUNT
from fairclust.cli.outputs import check_outputs
from fairclust.cli.reading import FILES, group_files, instance_of, places_of, population_tables
from fairclust.cli.solving import K_IS_UNUSED, limit_flags, setting_flags
from fairclust.cli.terminal import progress_shown
from fairclust.model import Instance
from fairclust.planning.brief import say_files
from fairclust.planning.document import Document
from fairclust.planning.units import in_unit
from fairclust.report.writing import Wishes, brief_texts, is_saved, report_files, study_for, write_study

log = logging.getLogger("fairclust")


def report(options: argparse.Namespace) -> None:
    page, workbook = report_files(options.output, options.workbook)
    check_outputs(options, [("--output", page), ("--workbook", workbook)])
    finds_count = options.algorithm in ANY_COUNT
    # A saved standard and saved options have to be converted too, so that is done on the document.
    instance = instance_of(argparse.Namespace(**vars(options) | {"convert": None}), options.k, any_k=finds_count)
    if finds_count and options.k is not None:
        log.warning(K_IS_UNUSED)
    document = in_unit(Document.opened(instance), options.convert) if options.convert else Document.opened(instance)
    if not (document.brief.sources or is_saved(instance)):
        document = document.with_brief(sources=_say_sources(options))
    wishes = _wishes(options, document.instance)
    with progress_shown():
        write_study(study_for(document, wishes, is_saved(instance), is_k_given=options.k is not None), page, workbook)
    print(f"Wrote {page}.\nWrote {workbook}.")


def _say_sources(options: argparse.Namespace) -> str:
    files = [getattr(options, slot) for slot in ("file", *FILES[:4], "roads")]
    files += population_tables(options) + group_files(options)
    return say_files(Path(given).name for given in files if given not in (None, "agents"))


def _wishes(options: argparse.Namespace, instance: Instance) -> Wishes:
    return Wishes(
        algorithm=options.algorithm,
        centers=None,
        keep=places_of(options, "keep", instance),
        among=places_of(options, "among", instance),
        overflow=options.overflow,
        expansion=options.expansion,
        standard=options.standard,
        recommend=True if options.recommend == "" else options.recommend,
        limits=limit_flags(options),
        settings=setting_flags(options),
        texts=brief_texts(
            title=options.title,
            question=options.question,
            comment=options.comment,
            sources=options.sources,
            focus=options.focus,
            by=options.by,
        ),
    )
