"""No input of a load is ignored in silence: one that had no effect is named with the reason, or refused.

Each keyword of `Source` and `load` that can be beside the point has a row in one of the two tables here.
"""

import difflib
import inspect
import logging
from collections.abc import Callable
from functools import wraps
from typing import NamedTuple, ParamSpec, TypeVar

from fairclust.base import InputError, terms, words
from fairclust.files.building.options import LoadOptions
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.formats.gis import has_layers, is_geopackage
from fairclust.files.formats.parquet import is_parquet
from fairclust.files.sheets import notation
from fairclust.files.sheets.sheet import SAMPLE, Sheet, listed
from fairclust.files.sheets.source import Source
from fairclust.model import Instance
from fairclust.roads import is_extract

ONLY_ON_ROADS = ("travel", "measure", "speeds", "traffic", "spread_sites")
Given = ParamSpec("Given")
Result = TypeVar("Result")

log = logging.getLogger("fairclust")


class Outcome(NamedTuple):
    """What a load made of its files and options."""

    options: LoadOptions
    instance: Instance
    files: list[ParsedFile]
    on_roads: bool


def _is_workbook(sheet: Sheet) -> bool:
    return bool(sheet.top) and sheet.delimiter is None and sheet.source.held is None


def _has_layers(sheet: Sheet) -> bool:
    if sheet.sources is not None:  # a router's durations and distances
        return True
    return has_layers(sheet.source) and not _is_workbook(sheet)


def _has_an_encoding(sheet: Sheet) -> bool:
    if sheet.source.held is not None:
        return False
    return not (_is_workbook(sheet) or is_geopackage(sheet.source) or is_parquet(sheet.source))


def _has_written_numbers(sheet: Sheet) -> bool:
    return any(isinstance(cell, str) and notation.is_number(cell) for cell in sheet.cells[:SAMPLE].flat)


# For each correction of a file: whether it can bear on its sheet, and what to say if not.
CHOICES: dict[str, tuple[Callable[[Sheet], bool], str]] = {
    "kind": (lambda sheet: True, ""),
    "header": (lambda sheet: bool(sheet.top), "its format says what its headings are"),
    "header_row": (lambda sheet: bool(sheet.top), "its format says what its headings are"),
    "delimiter": (lambda sheet: sheet.delimiter is not None, "it is not delimited text"),
    "decimal": (_has_written_numbers, "it has no numbers that are written as text"),
    "encoding": (_has_an_encoding, "its format settles that"),
    "sheet": (_is_workbook, "it is no workbook"),
    "layer": (_has_layers, "its format has no layers"),
    "crs": (lambda sheet: True, ""),
    "parts_in": (lambda sheet: sheet.has_parts, "no population or group is counted in it"),
}


def _needs_a_metric(load: Outcome) -> bool:
    return load.instance.space.kind == "points" and (load.options.metric == "geographic" or not load.on_roads)


# The same for the keywords that are about all the files.
OPTIONS: dict[str, tuple[Callable[[Outcome], bool], str]] = {
    "metric": (_needs_a_metric, "it is for distances between coordinates, not along a line, a network or in a table"),
    "unreachable": (
        lambda load: any(file.has_unreachable for file in load.files),
        "there is no travel table with an unreachable pair",
    ),
    "common_areas": (
        lambda load: any(file.is_joined_demand for file in load.files),
        "there is no file of people to join with another file of areas",
    ),
    "max_leg": (lambda load: load.on_roads, "there are no roads"),
}


def needless_options(load: Outcome) -> list[str]:
    warnings = []
    for keyword, (applies, reason) in OPTIONS.items():
        value = getattr(load.options, keyword)
        if value is not None and value is not False and not applies(load):
            warnings.append(f"{terms.subject(keyword)} has no effect: {reason}.")
    return warnings


def needless_choices(source: Source, files: list[ParsedFile]) -> list[str]:
    """`source` is as the user gave it. `files` are the tables that were read from it, which JSON has none of."""
    given = [keyword for keyword in CHOICES if getattr(source, keyword) is not None]
    if source.role == "roads" and not is_extract(source.data):
        return []
    if not files:
        given += [keyword for keyword in ("columns", "skip") if getattr(source, keyword)]
        is_text = source.role != "roads"
        found = [
            (terms.subject(keyword), "it is no table") for keyword in given if not (is_text and keyword == "encoding")
        ]
    else:
        found = [(terms.subject(keyword), why) for keyword in given if (why := _why_not(keyword, source, files[0]))]
        found += [
            (f"The role {role}", f"this file is read as {files[0].holds}, and nothing takes its {role} from it")
            for role, column in source.columns.items()
            if listed(column) and not any(file.uses(role) for file in files)
        ]
        if absent := sorted(set(source.skip) - set(files[0].sheet.skipped), key=str):
            found.append((f"Leaving out {words.some(list(map(str, absent)))}", "its data have no such row"))
    return [f"{source.name}: {what} has no effect: {why}." for what, why in found]


def _why_not(keyword: str, source: Source, file: ParsedFile) -> str:
    applies, reason = CHOICES[keyword]
    if not applies(file.sheet):
        return reason
    if keyword == "crs" and not file.axis_pairs:
        return "it has no pair of coordinates"
    return "" if getattr(file.source, keyword) == getattr(source, keyword) else "its format settles that"


def for_no_population(keyword: str) -> str:
    return f"{terms.subject(keyword)} has no effect: every population has trips of its own."


def require_roads_for(options: LoadOptions) -> None:
    """For a load without roads."""
    if given := [terms.name(keyword) for keyword in ONLY_ON_ROADS if getattr(options, keyword) not in (None, "", {})]:
        raise InputError(f"For {words.both(given)} you need {terms.name('roads')}: an OpenStreetMap extract, or lines.")


def refusing_unknown_keywords(function: Callable[Given, Result]) -> Callable[Given, Result]:
    """An unknown keyword gets an InputError with the nearest name. Released callers may pass any with None."""
    known = list(inspect.signature(function).parameters)

    @wraps(function)
    def checked(*arguments: Given.args, **keywords: Given.kwargs) -> Result:
        for keyword in [keyword for keyword in keywords if keyword not in known]:
            if keywords.pop(keyword) is not None and keyword != "role":  # which the reader sets itself
                close = difflib.get_close_matches(keyword, known, 1)
                guess = f" Did you mean {close[0]!r}?" if close else ""
                raise InputError(f"There is no keyword {keyword!r}.{guess}")
            log.warning("%s has no effect: there is no such keyword.", keyword)
        return function(*arguments, **keywords)

    return checked
