"""Join files by name. A name that fails to join is reported with its place."""

import difflib
import re
from collections.abc import Collection

import numpy as np
import pandas as pd

from fairclust.base import headings, words
from fairclust.files.columns.parsed_file import ParsedFile, people_of
from fairclust.files.sheets.questions import Answers
from fairclust.files.sheets.spelling import KnownNames

_GEOID_PARTS = {"state(?:fp)?": 2, "county(?:fp)?": 3, "tract(?:ce)?": 6, "blockgroup|blkgrpce": 1}  # with their digits


def join(file: ParsedFile, known: Collection[str], where: str) -> list[str]:
    """The file's names, all of which are `known`."""
    column = joining_column(file, known)
    names = file.names(column)
    _require_known(file, column, names, known, where)
    return names


def joining_column(file: ParsedFile, known: Collection[str]) -> int:
    """Unless the user chose one, the column that joins best. It becomes the file's name, spelt as the known ones."""
    if not name_columns(file):
        raise file.source.error("it has no column of names to join by.")
    column, count = best_match(file, known)
    if not count and _add_us_geoid(file):
        column = best_match(file, known)[0]
    file.roles["name"] = column
    _respell(file, column, known)
    return column


def name_columns(file: ParsedFile) -> list[int]:
    named = [file.roles[role] for role in ("name", "code") if role in file.roles]
    if file.sheet.split and headings.exact_role(file.headings[file.sheet.split[1]]) == "name":
        named.append(file.sheet.split[1])  # other files may call a place by its pair of coordinates
    return [*file.keys[-1:], *(named[:1] if file.is_chosen("name") else named + file.spare())]


def overlap(file: ParsedFile, column: int, known: Collection[str]) -> int:
    return len(set(file.sheet.texts(column)).intersection(known))


def best_match(file: ParsedFile, known: Collection[str], among: list[int] | None = None) -> tuple[int, int]:
    """The column that has most of the known names, and how many."""
    names = KnownNames(known)
    counts = {column: overlap(file, column, names.names) for column in among or name_columns(file)}
    # Other spellings are slow to try, and cannot change the choice once most rows have joined.
    if 2 * max(counts.values(), default=0) <= min(len(file.sheet.cells), len(names.names)):
        counts = {column: count + len(names.meant(file.sheet.texts(column))) for column, count in counts.items()}
    return max(counts.items(), key=lambda pair: pair[1], default=(0, 0))


def _respell(file: ParsedFile, column: int, known: Collection[str]) -> None:
    texts = file.sheet.texts(column)
    if meant := KnownNames(known).meant(texts):
        file.sheet.cells[:, column] = [meant.get(text, text) for text in texts]
        first = next(text for text in texts if text in meant)
        file.sheet.notes.append(
            f"Joined {words.count(len(meant), 'name')} in another spelling, such as {first!r} for {meant[first]!r}."
        )


def shared_key(areas: ParsedFile, other: ParsedFile, likely: list[int] | None = None) -> int:
    """The column of `areas` by which the other file joins it. That file's name is then the column that matches.

    The `likely` columns are tried first. Row numbers such as OBJECTID come last, as any two files share them.
    """
    for attempt in (None, areas, other):
        if attempt and not _add_us_geoid(attempt):
            continue
        written = {name for column in name_columns(other) for name in other.sheet.texts(column)}
        own = [column for column in name_columns(areas) if not headings.counts_rows(areas.headings[column])]
        matches = (best_match(areas, written, among) for among in (likely, own, name_columns(areas)) if among)
        column, count = next((match for match in matches if match[1]), (name_columns(areas)[0], 0))
        if count:
            break
    joining_column(other, set(areas.sheet.texts(column)))
    return _widened(areas, column, other)


def _widened(areas: ParsedFile, column: int, other: ParsedFile) -> int:
    """A name that recurs, as a tract's does in each county, is joined with other columns that both files have."""
    files = (areas, other)
    keys = ([column], [other.roles["name"]])

    def repeats(keys: tuple[list[int], list[int]]) -> int:
        return sum(len(file.sheet.cells) - len(set(_joined(file, key))) for file, key in zip(files, keys, strict=True))

    left = repeats(keys)
    for ours, theirs in _columns_in_both(areas, other) if left else ():
        wider = [*keys[0], ours], [*keys[1], theirs]
        if ours not in keys[0] and theirs not in keys[1] and repeats(wider) < left:
            _respell(other, theirs, set(areas.sheet.texts(ours)))
            keys = wider
            left = repeats(wider)
    if len(keys[0]) == 1:
        return column
    for file, key in zip(files, keys, strict=True):
        _add_key(file, key, _joined(file, key))
    other.roles["name"] = other.keys[-1]
    return areas.keys[-1]


def _columns_in_both(areas: ParsedFile, other: ParsedFile) -> list[tuple[int, int]]:
    """Those whose headings agree, as county and COUNTYFP do, and that have names in common."""

    def stems(file: ParsedFile) -> dict[int, str]:
        columns = [c for c in range(file.sheet.width) if c in (*file.spare(), *name_columns(file))]
        return {
            column: headings.plain_heading(file.headings[column]).replace(" ", "")
            for column in columns
            if file.could_be_names(column) and not headings.counts_rows(file.headings[column])
        }

    return [
        (ours, theirs)
        for ours, first in stems(areas).items()
        for theirs, second in stems(other).items()
        if first and second and (first.startswith(second) or second.startswith(first))
        if best_match(other, areas.sheet.texts(ours), [theirs])[1]
    ]


def _joined(file: ParsedFile, columns: list[int]) -> list[str]:
    return [", ".join(parts) for parts in zip(*map(file.sheet.texts, columns), strict=True)]


def _add_key(file: ParsedFile, parts: list[int], names: list[str]) -> None:
    heading = words.both(list(map(file.sheet.heading, parts)))
    file.keys += [*parts, file.sheet.add_column(heading, names, like=parts[0])]
    file.headings = file.sheet.header or [""] * file.sheet.width


def _add_us_geoid(file: ParsedFile) -> bool:
    """The US census gives a place's code whole in some files, and in its parts in others."""
    plain = [headings.plain_heading(heading).replace(" ", "") for heading in file.headings]
    parts = {}
    for pattern, digits in _GEOID_PARTS.items():
        found = [
            c for c, text in enumerate(plain) if re.fullmatch(rf"(?:{pattern})\d*", text) and file.sheet.is_numeric(c)
        ]
        if found:
            parts[found[0]] = digits
    if len(parts) < 2 or file.keys:
        return False
    padded = ([text.zfill(digits) for text in file.sheet.texts(column)] for column, digits in parts.items())
    _add_key(file, list(parts), list(map("".join, zip(*padded, strict=True))))
    return True


def join_demand(demand: ParsedFile, known: Collection[str], where: str, common: bool, lost: int = 0) -> list[str]:
    """The names of the demand's rows. With `common`, rows that are not `known` are left out.

    `lost` is the number of areas that the other file would lose in turn.
    """
    column = joining_column(demand, known)
    demand.require_weights()
    demand.is_joined_demand = True
    strangers = ~pd.Index(demand.names(column)).isin(known)
    if common and not strangers.all():
        demand.leave_out(strangers, f"not in {where}")
    names = demand.names(column)
    if not set(names) <= set(known):
        weights = demand.known_weights()
        shared = len(set(names) & set(known))
        loss = f"{strangers.sum():,} of {words.count(len(names), 'row')}"
        if weights is not None:
            loss = people_of(weights, strangers)
        loss += f", and {words.count(lost, 'area')} of {where}" if lost else ""
        _require_known(demand, column, names, known, where, _offer(shared, loss))
    return names


def demand_rows(areas: ParsedFile, column: int, demand: ParsedFile, common: bool) -> np.ndarray:
    """For each row of `areas`, its row of the demand. Both files have to hold the same areas, unless `common`."""
    known = set(areas.names(column))
    lost = len(known - set(demand.sheet.texts(joining_column(demand, known))))
    names = join_demand(demand, known, areas.source.name, common, lost)
    require_distinct(demand, names)
    if common:
        areas.sheet.leave_out(~pd.Index(areas.names(column)).isin(names), f"not in {demand.source.name}")
    offer = _offer(len(names), f"{lost:,} of {words.count(len(known), 'area')}")
    _require_known(areas, column, areas.names(column), names, demand.source.name, offer)
    return pd.Index(names).get_indexer(areas.names(column))


def require_distinct(file: ParsedFile, names: list[str]) -> None:
    file.sheet.refuse(pd.Index(names).duplicated(), file.roles["name"], "{} is listed a second time")


def _offer(shared: int, loss: str) -> Answers:
    label = f"Use the {words.count(shared, 'area')} in both files, which leaves out {loss}"
    return {label: {"common_areas": True}} if shared else {}


def _require_known(
    file: ParsedFile, column: int, names: list[str], known: Collection[str], where: str, answers: Answers | None = None
) -> None:
    known = set(known)
    strangers = np.array([name not in known for name in names]) & ~pd.Index(names).duplicated()
    if strangers.any():
        first = names[int(np.argmax(strangers))]
        others = {name.casefold(): name for name in sorted(known - set(names))[:5000]}
        close = [others[name] for name in difflib.get_close_matches(first.casefold(), others, 1)]
        advice = f"Is {first!r} meant to be {close[0]!r}?" if close else ""
        literal = where.replace("{", "{{").replace("}", "}}")
        file.sheet.refuse(strangers, column, f"{{}} is not in {literal}", advice, answers)
