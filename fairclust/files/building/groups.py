"""Groups of people, from columns of the file of areas or from a file that is joined by name."""

import re
from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from fairclust.base import InputError, headings, terms, words
from fairclust.base.headings import AXES
from fairclust.files.building.joins import best_match, name_columns, shared_key
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.sheets import notation
from fairclust.files.sheets.sheet import Sheet
from fairclust.files.sheets.source import Source
from fairclust.model import Instance

MOST_GROUPS = 30  # a column with more values is a measure, which is cut into bands
BANDS = 5
LEAST_CODE = 99  # -1 may be a group, and -999 is none

_WITHHELD = ["N", "x", "X", "c", "*", "."]  # among numbers; among words, N may be a group
# A figure as it is published: "$52,000", "12%", or at the ends of a scale "250,000+", "2,500-" and "<5"
_PUBLISHED = re.compile(r"(?P<before>[<>≤≥]?)=? ?[$£€]?(?P<number>.*?\d) ?[%€]?(?P<after>[-+]?)")


def group_columns(files: Sequence[ParsedFile]) -> dict[str, tuple[ParsedFile, int]]:
    """By heading, the unused columns of the files that describe the areas."""
    return {
        file.sheet.heading(column): (file, column)
        for file in _about_areas(files)
        for column in file.spare()
        if not headings.counts_rows(file.headings[column])
    }


def with_group_columns(instance: Instance, files: Sequence[ParsedFile], wanted: Sequence[str]) -> Instance:
    groups = dict(instance.groups)
    for heading in wanted:
        file, column = _group_column(files, heading)
        rows = rows_of_agents(instance, files, file, [column])
        groups[heading] = tuple(_values(instance, file, column, rows))
        file.group_columns.append(column)
    return instance.replace(unfinished=True, groups=groups) if wanted else instance


def with_group_file(instance: Instance, files: Sequence[ParsedFile], file: ParsedFile) -> Instance:
    """It may list other areas too. An area that it lacks is in no known group, and a note says so."""
    file.roles = {role: column for role, column in file.roles.items() if role in ("name", "group", *AXES)}
    names = _keys_of_agents(instance, files, file)
    key = file.roles["name"]
    joined = pd.Index(file.sheet.texts(key)).isin(names)
    if not joined.any():
        raise file.source.error(f"none of its names is one of the areas, such as {words.some(sorted(set(names))[:3])}.")
    if file.counted and "group" not in file.roles:  # it was given for those counts
        return instance
    columns = [file.roles["group"]] if "group" in file.roles else _likely(file, joined)
    rows = _rows_by_name(names, file, key, columns)
    if len(missing := np.flatnonzero((rows < 0) & (instance.weights > 0))):
        areas = words.count(len(missing), "area")
        people = instance.say_people(instance.weights[missing].sum())
        file.sheet.tell_readers(
            f"It lacks {areas}, with {people}, whose group is not given: {words.some([names[row] for row in missing])}."
        )
    if shared := list(dict.fromkeys(compress(names, pd.Index(names).duplicated() & (rows >= 0)))):
        file.sheet.notes.append(f"Places that share a name get the same group: {words.some(shared)}.")
    file.group_columns = columns
    if measures := [file.sheet.heading(column) for column in _measures(file)]:
        file.sheet.notes.append(
            f"To sort the areas into bands by {words.some(measures)}, give that column the role group "
            f"({terms.name('columns')})."
        )
    found = {file.sheet.heading(column): _values(instance, file, column, rows) for column in columns}
    return instance.replace(unfinished=True, groups=dict(instance.groups) | found)


def _about_areas(files: Sequence[ParsedFile]) -> list[ParsedFile]:
    return [file for file in files if file.source.role in ("", "demand", "table") and file.kind != "edges"]


def _group_column(files: Sequence[ParsedFile], heading: str) -> tuple[ParsedFile, int]:
    if heading in (offered := group_columns(files)):
        return offered[heading]
    for file in reversed(_about_areas(files)):
        column = file.sheet.column_called(heading)
        if column is not None and column not in file.values:
            return file, column
    raise InputError(
        f"There is no file or unused column {heading!r} to take groups from. The unused columns are: "
        f"{words.some(list(offered), 30) or 'none'}."
    )


def _area_names(instance: Instance) -> list[str]:
    return instance.agent_codes(np.arange(len(instance.agents)))


def _list_of_areas(instance: Instance, files: Sequence[ParsedFile]) -> tuple[ParsedFile, np.ndarray]:
    """The file that lists the areas, and each agent's row in it. Failing one, a list of their names."""
    lists = [file for file in _about_areas(files) if file.kind in ("points", "names")]
    names = _area_names(instance)
    if lists and instance.space.axes:
        return lists[0], np.arange(len(names))
    if lists:
        return lists[-1], _rows_by_name(names, lists[-1], best_match(lists[-1], names)[0], [])
    rows = np.arange(len(names))
    sheet = Sheet(Source(instance.name, b""), np.array(names, dtype=object)[:, None], rows + 1, ["name"])
    return ParsedFile(sheet, ("names",)), rows


def _keys_of_agents(instance: Instance, files: Sequence[ParsedFile], file: ParsedFile) -> list[str]:
    """What this file calls each agent, in the column that is then its name."""
    areas, rows = _list_of_areas(instance, files)
    if not name_columns(areas):
        raise areas.source.error(f"it has no column of names to join with {file.source.name}.")
    likely = [*areas.keys[-1:], *(areas.roles[role] for role in ("code", "name") if role in areas.roles)]
    keys = areas.sheet.texts(shared_key(areas, file, likely))
    return [keys[row] for row in rows]


def rows_of_agents(instance: Instance, files: Sequence[ParsedFile], file: ParsedFile, columns: list[int]) -> np.ndarray:
    """For each agent its row of a file about the areas, or -1. An area's rows have to agree in these columns."""
    if file.kind not in ("points", "names"):
        key = file.roles["source" if file.kind == "long" else "name"]
        return _rows_by_name(_area_names(instance), file, key, columns)
    areas, rows = _list_of_areas(instance, files)
    if file is areas and instance.space.axes:
        return rows
    names = _area_names(instance) if file is areas else _keys_of_agents(instance, files, file)
    return _rows_by_name(names, file, best_match(file, names)[0], columns)


def _measures(file: ParsedFile) -> list[int]:
    """The columns that are mostly figures as they are published, but for codes and margins of error."""

    def has_figures(column: int) -> bool:
        given = ~np.isin(file.sheet.texts(column), notation.MISSING)
        return bool(2 * np.isfinite(_figures(file, column)[0]).sum() > given.sum())

    uncoded = [column for column in _telling(file) if headings.numbers_are(file.headings[column]) != "codes"]
    return [column for column in uncoded if file.sheet.is_numeric(column) or has_figures(column)]


def _telling(file: ParsedFile) -> list[int]:
    """A margin of error is about a figure, and not about the people."""
    return [column for column in file.spare() if not headings.is_a_margin(file.headings[column])]


def _likely(file: ParsedFile, joined: np.ndarray) -> list[int]:
    """The columns with few values, or failing those, the measures. A code that no two areas share is neither."""
    kinds = {column: len(set(compress(file.sheet.texts(column), joined))) for column in _telling(file)}
    few = [column for column, count in kinds.items() if count <= MOST_GROUPS]
    few = [column for column in few if not headings.counts_rows(file.headings[column])]
    shared = [column for column in few if 1 < kinds[column] < joined.sum()]
    uncoded = [column for column in few if headings.numbers_are(file.headings[column]) != "codes"]
    unnamed = [column for column in uncoded if headings.exact_role(file.headings[column]) != "name"]
    if not (columns := shared or unnamed or uncoded or _measures(file)):
        raise file.source.error(f"it has no column of numbers, and none with up to {MOST_GROUPS} different values.")
    return columns


def _rows_by_name(areas: list[str], file: ParsedFile, key: int, columns: list[int]) -> np.ndarray:
    """For each area its row of the file, or -1."""
    names = pd.Index(file.sheet.texts(key))
    firsts = np.flatnonzero(~names.duplicated())
    same_name = firsts[names[firsts].get_indexer(names)]
    for column in columns:
        differs = (file.sheet.cells[:, column] != file.sheet.cells[same_name, column]) & names.isin(areas)
        advice = "If the name needs a second column, such as its county, both files have to have it."
        file.sheet.refuse(differs, column, "{} differs from an earlier row for the same area", advice, answers={})
    return np.append(firsts, -1)[names[firsts].get_indexer(areas)]


def _values(instance: Instance, file: ParsedFile, column: int, rows: np.ndarray) -> list[Any]:
    sheet = file.sheet
    heading = file.sheet.heading(column)
    sheet.refuse_uncalculated(column)
    texts = np.array([*sheet.texts(column), ""], dtype=object)[rows]
    given = ~np.isin(texts, [mark for mark in notation.MISSING if mark.lower() != "none"])
    numbers, ends = _figures(file, column)
    numbers = np.append(numbers, np.nan)[rows]
    ends = np.append(ends, "")[rows]
    is_figure = ~np.isnan(numbers)
    if is_measure := 2 * is_figure.sum() > given.sum():
        codes = [code for code in notation.codes_among(numbers) if _is_no_value(code)]
        withheld = given & (np.isin(numbers, codes) | np.isin(texts, _WITHHELD))
        if withheld.any():
            marks = words.both(sorted(set(texts[withheld])))
            sheet.tell_readers(
                f"In {heading}, {marks} is taken for no value, in {words.count(withheld.sum(), 'area')}."
            )
        given &= ~withheld
    if len(kinds := set(texts[given])) <= MOST_GROUPS:
        sheet.note_look_alikes(kinds, f"groups of {heading}")
        is_whole = all(text.isdecimal() and str(int(text)) == text for text in kinds)
        return [(int(text) if is_whole else text) if known else None for text, known in zip(texts, given, strict=True)]
    if not is_measure:
        raise file.source.error(
            f"{heading} has {len(kinds):,} different values that are not all numbers; groups may have {MOST_GROUPS}."
        )
    wrong = np.isin(np.arange(len(sheet.cells)), rows[given & ~is_figure])
    sheet.refuse(wrong, column, "{} is not a number", "Mend it, or leave the cell blank.", answers={})
    sheet.notes.append(f"Cut {heading} into {BANDS} bands of about equally many people.")
    return _banded(numbers, ends, given, instance.weights)


def _is_no_value(code: float) -> bool:
    """A measure may well have one value far above the rest."""
    return code <= -LEAST_CODE or set(f"{code:.0f}") == {"9"}


def _figures(file: ParsedFile, column: int) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's number or NaN, and " or more" or " or less" if it is the open end of a scale."""
    matches = [_PUBLISHED.fullmatch(text) for text in file.sheet.texts(column)]
    cells = np.array([match["number"] if match else "" for match in matches], dtype=object)
    decimal = file.source.decimal or notation.evidence(cells)[0] or ("," if file.sheet.delimiter == ";" else ".")
    signs = [match["before"] or match["after"] if match else "" for match in matches]
    ends = [_say_open_end(sign) for sign in signs]
    return notation.to_numbers(cells, decimal), np.array(ends, dtype=object)


def _banded(numbers: np.ndarray, ends: np.ndarray, given: np.ndarray, weights: np.ndarray) -> list[Any]:
    people = weights[given] if weights[given].any() else None
    edges = np.quantile(numbers[given], np.arange(1, BANDS) / BANDS, weights=people, method="inverted_cdf")
    bands = np.searchsorted(edges, numbers)
    values = np.full(len(numbers), None, dtype=object)
    for place, band in enumerate(np.unique(bands[given]), 1):
        inside = np.flatnonzero(given & (bands == band))
        least, most = (inside[pick(numbers[inside])] for pick in (np.argmin, np.argmax))
        low, high = (words.figure(numbers[row], 4) + ends[row] for row in (least, most))
        values[inside] = f"{place}: {low} to {high}"
    return values.tolist()


def _say_open_end(sign: str) -> str:
    if not sign:
        return ""
    return " or more" if sign in "+>≥" else " or less"
