"""`fairclust mark`: a class's answers as a table."""

import argparse
import logging
import sys
from pathlib import Path

from fairclust.base import InputError, words
from fairclust.classroom.links import FileNeeded, needs_file
from fairclust.classroom.marking import mark_all, task_in
from fairclust.cli.outputs import check_outputs
from fairclust.cli.terminal import progress_shown
from fairclust.files.formats.decoding import decode
from fairclust.files.reader import read_instance
from fairclust.files.sheets.sheet import Notes
from fairclust.files.sheets.source import Source
from fairclust.files.tables import to_csv

log = logging.getLogger("fairclust")


def mark(options: argparse.Namespace) -> None:
    is_link = "?" in options.task or "://" in options.task
    inputs = [options.answers, options.instance, None if is_link else options.task]
    check_outputs(argparse.Namespace(file=list(filter(None, inputs))), [("--output", options.output)])
    link = options.task if is_link else _text_of(options.task)
    file = read_instance(Source.open(options.instance)) if options.instance else None
    if file and not needs_file(task_in(link)):
        log.warning("--instance has no effect: the task's link holds its instance.")
    try:
        with progress_shown():
            marks = mark_all(link, _text_of(options.answers), file)
    except FileNeeded as error:
        raise InputError(f"{error} Give the task's file with --instance.") from None
    for note in marks.notes:
        log.warning(note)
    if options.output:
        try:
            Path(options.output).write_bytes(to_csv(marks.table))
        except OSError as error:
            raise InputError(f"Cannot write {options.output}: {error.strerror}.") from None
    print(marks.task.goal.say(marks.task))
    names = ["".join(filter(str.isprintable, name)) for name in marks.table["name"]]
    width = max(len("Name"), *map(len, names))
    print(f"Line  {'Name':<{width}}  Mark  Reason")
    for name, row in zip(names, marks.table.fillna({"same_as_line": 0}).itertuples(), strict=True):
        same = f"The same moves as on line {row.same_as_line}." if row.same_as_line else ""
        print(
            f"{row.line:>4}  {name:<{width}}  {'pass' if row.passed else 'fail'}  {words.sentences(row.reason, same)}"
        )
    print(marks.summary)


def _text_of(path: str) -> str:
    source = Source("The input", sys.stdin.buffer.read()) if path == "-" else Source.open(path)
    notes: Notes = []
    text = decode(source, notes)
    for note in notes:
        log.info(note)
    return text
