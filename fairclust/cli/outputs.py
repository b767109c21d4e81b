"""A command never writes one of its results over another, or over a file that it reads."""

import argparse
from collections.abc import Sequence
from os import PathLike
from os.path import normcase, realpath

from fairclust.base import InputError
from fairclust.cli.reading import FILES, population_tables

File = str | PathLike[str]


def check_outputs(options: argparse.Namespace, outputs: Sequence[tuple[str, File | None]]) -> None:
    """`outputs` are flags with their files. Only --save may replace one: the instance, or the plan in --starts."""
    taken: dict[str, str] = {}
    for slot in ("file", *FILES):
        given = getattr(options, slot, None)
        for path in given if isinstance(given, list) else filter(None, [given]):
            taken[normcase(realpath(path))] = "which this command reads"
    taken |= {normcase(realpath(path)): "which this command reads" for path in population_tables(options)}
    replaceable = [realpath(path) for path in (options.file, getattr(options, "starts", None)) if isinstance(path, str)]
    for flag, path in outputs:
        if path is None:
            continue
        is_saved_again = flag == "--save" and realpath(path) in replaceable and _is_json(path)
        if (key := normcase(realpath(path))) in taken and not is_saved_again:
            raise InputError(f"{flag} would write over {path}, {taken[key]}. Give it another name.")
        taken[key] = f"which {flag} writes"


def _is_json(path: File) -> bool:
    return str(path).lower().endswith(".json")
