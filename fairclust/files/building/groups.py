"""Groups of people, from columns of the file of areas or from a file that is joined by name."""

from collections.abc import Sequence
from itertools import compress
from typing import Any

import numpy as np
import pandas as pd

from fairclust.base import InputError, words
from fairclust.files.building.joins import name_columns, overlap
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.sheets import notation
from fairclust.files.sheets.headings import AXES
from fairclust.model import Instance

MOST_GROUPS = 30  # a column with more values is a measure, which is cut into bands
BANDS = 5


def group_columns(files: Sequence[ParsedFile]) -> dict[str, tuple[ParsedFile, int]]:
    """By heading, the unused columns of the files that describe the areas."""
    about_areas = [file for file in files if file.source.role in ("", "demand") and file.kind != "edges"]
    return {file.sheet.heading(column): (file, column) for file in about_areas for column in file.spare()}


def with_group_columns(instance: Instance, files: Sequence[ParsedFile], headings: Sequence[str]) -> Instance:
    offered, groups = group_columns(files), dict(instance.groups)
    for heading in headings:
        if heading not in offered:
            raise InputError(
                f"There is no file or unused column {heading!r} to take groups from. The unused columns are: "
                f"{words.some(list(offered), 30) or 'none'}."
            )
        file, column = offered[heading]
        rows = np.arange(len(instance.agents))
        if file.kind != "points" or not instance.space.axes:
            rows = _rows_by_name(instance, file, file.roles["source" if file.kind == "long" else "name"], [column])
        groups[heading] = tuple(_values(instance, file, column, rows))
    return instance.replace(unfinished=True, groups=groups) if headings else instance


def with_group_file(instance: Instance, file: ParsedFile) -> Instance:
    """It may list other areas too. An area that it lacks is in no known group, and a note says so."""
    known = set(_area_names(instance))
    key = max(name_columns(file), key=lambda column: overlap(file, column, known))
    if not overlap(file, key, known):
        raise file.source.error(f"none of its names is one of the areas, such as {words.some(sorted(known)[:3])}.")
    file.roles = {role: column for role, column in file.roles.items() if role in ("group", *AXES)} | {"name": key}
    joined = np.isin(file.sheet.texts(key), list(known))
    columns = [file.roles["group"]] if "group" in file.roles else _likely(file, joined)
    rows = _rows_by_name(instance, file, key, columns)
    if len(missing := np.flatnonzero((rows < 0) & (instance.weights > 0))):
        areas, people = words.count(len(missing), "area"), instance.say_people(instance.weights[missing].sum())
        file.sheet.tell_readers(
            f"It lacks {areas}, with {people}, whose group is not given: {words.some(instance.agent_names(missing))}."
        )
    file.values = columns
    if measures := [file.sheet.heading(column) for column in file.spare_numbers()]:
        file.sheet.notes.append(
            f"To sort the areas into bands by {words.some(measures)}, give that column the role group."
        )
    found = {file.sheet.heading(column): _values(instance, file, column, rows) for column in columns}
    return instance.replace(unfinished=True, groups=dict(instance.groups) | found)


def _area_names(instance: Instance) -> list[str]:
    return instance.agent_names(np.arange(len(instance.agents)))


def _likely(file: ParsedFile, joined: np.ndarray) -> list[int]:
    """The columns with few values, or failing those, the measures."""
    kinds = {column: len(set(compress(file.sheet.texts(column), joined))) for column in file.spare()}
    few = [column for column, count in kinds.items() if count <= MOST_GROUPS]
    shared = [column for column in few if 1 < kinds[column] < joined.sum()]
    if not (columns := shared or few or file.spare_numbers()):
        raise file.source.error(f"it has no column of numbers, and none with up to {MOST_GROUPS} different values.")
    return columns


def _rows_by_name(instance: Instance, file: ParsedFile, key: int, columns: list[int]) -> np.ndarray:
    """For each row of agents its row of the file, or -1."""
    names, areas = pd.Index(file.sheet.texts(key)), _area_names(instance)
    firsts = np.flatnonzero(~names.duplicated())
    same_name = firsts[names[firsts].get_indexer(names)]
    for column in columns:
        differs = (file.sheet.cells[:, column] != file.sheet.cells[same_name, column]) & names.isin(areas)
        file.sheet.refuse(differs, column, "{} differs from an earlier row for the same area")
    return np.append(firsts, -1)[names[firsts].get_indexer(areas)]


def _values(instance: Instance, file: ParsedFile, column: int, rows: np.ndarray) -> list[Any]:
    sheet = file.sheet
    sheet.refuse_uncalculated(column)
    texts = np.array([*sheet.texts(column), ""], dtype=object)[rows]
    given = ~np.isin(texts, [mark for mark in notation.MISSING if mark.lower() != "none"])
    if len(kinds := set(texts[given])) <= MOST_GROUPS:
        if alike := sorted(text for text in kinds if sum(text.casefold() == other.casefold() for other in kinds) > 1):
            sheet.notes.append(f"In {sheet.heading(column)}, these are different groups: {words.some(alike)}.")
        is_whole = all(text.isdecimal() and str(int(text)) == text for text in kinds)
        return [(int(text) if is_whole else text) if known else None for text, known in zip(texts, given, strict=True)]
    cells = sheet.cells[:, column]
    numbers = notation.to_numbers(
        cells, file.source.decimal or notation.evidence(cells)[0] or ("," if sheet.delimiter == ";" else ".")
    )[rows]
    if np.isnan(numbers[given]).any():
        raise file.source.error(
            f"{sheet.heading(column)} has {len(kinds):,} different values that are not all numbers; groups may have "
            f"{MOST_GROUPS}."
        )
    sheet.notes.append(f"Cut {sheet.heading(column)} into {BANDS} bands of about equally many people.")
    return _banded(numbers, given, instance.weights)


def _banded(numbers: np.ndarray, given: np.ndarray, weights: np.ndarray) -> list[Any]:
    people = weights[given] if weights[given].any() else None
    edges = np.quantile(numbers[given], np.arange(1, BANDS) / BANDS, weights=people, method="inverted_cdf")
    bands, values = np.searchsorted(edges, numbers), np.full(len(numbers), None, dtype=object)
    for place, band in enumerate(np.unique(bands[given]), 1):
        inside = given & (bands == band)
        values[inside] = (
            f"{place}: {words.figure(numbers[inside].min(), 4)} to {words.figure(numbers[inside].max(), 4)}"
        )
    return values.tolist()
