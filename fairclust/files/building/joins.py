"""Join files by name. A name that fails to join is reported with its place."""

import difflib
from collections.abc import Collection

import numpy as np
import pandas as pd

from fairclust.base import words
from fairclust.files.columns.parsed_file import ParsedFile, people_of
from fairclust.files.sheets.questions import Answers


def join(file: ParsedFile, known: Collection[str], where: str) -> list[str]:
    """The file's names, all of which are `known`."""
    column = joining_column(file, known)
    names = file.names(column)
    _require_known(file, column, names, known, where)
    return names


def joining_column(file: ParsedFile, known: Collection[str]) -> int:
    """Unless the user chose one, the column that joins best. It becomes the file's name."""
    if not name_columns(file):
        raise file.source.error("it has no column of names to join by.")
    file.roles["name"] = best_column(file, known)
    return file.roles["name"]


def best_column(file: ParsedFile, known: Collection[str]) -> int:
    return max(name_columns(file), key=lambda column: overlap(file, column, known), default=0)


def name_columns(file: ParsedFile) -> list[int]:
    named = [file.roles["name"]] if "name" in file.roles else []
    return named if file.is_chosen("name") else named + file.spare()


def overlap(file: ParsedFile, column: int, known: Collection[str]) -> int:
    return len(set(file.sheet.texts(column)).intersection(known))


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
        weights, shared = demand.weights(), len(set(names) & set(known))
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
