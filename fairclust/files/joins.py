"""Join files by name. A name that fails to join is reported with its place."""

import difflib
from collections.abc import Collection

import numpy as np
import pandas as pd

from fairclust.files.part import Part


def join(part: Part, known: Collection[str], where: str) -> list[str]:
    """The part's names, all of which are `known`. Unless the user chose, the column that joins best is the name."""
    if not part.is_chosen("name"):
        columns = dict.fromkeys([*([part.roles["name"]] if "name" in part.roles else []), *part.spare()])
        if columns:
            part.roles["name"] = max(columns, key=lambda column: overlap(part, column, known))
    if "name" not in part.roles:
        raise part.source.error(f"it has no column of names to join with {where}.")
    names = part.names()
    require_known(part, part.roles["name"], names, known, where)
    return names


def names_in(table: Part) -> set[str]:
    """Every name that an edge list or a travel table uses."""
    names = {name for role in table.roles.keys() & {"name", "source", "target"} for name in table.names(role)}
    return names | {table.sheet.heading(column) for column in table.values}


def overlap(part: Part, column: int, known: Collection[str]) -> int:
    return len(set(part.sheet.texts(column)).intersection(known))


def require_known(part: Part, column: int, names: list[str], known: Collection[str], where: str) -> None:
    known = set(known)
    strangers = np.array([name not in known for name in names]) & ~pd.Index(names).duplicated()
    if strangers.any():
        first = names[int(np.argmax(strangers))]
        close = difflib.get_close_matches(first, sorted(known - set(names))[:5000], 1)
        advice = f"Is {first!r} meant to be {close[0]!r}?" if close else ""
        part.sheet.refuse(strangers, column, f"{{}} is not in {_literal(where)}", advice)


def require_distinct(part: Part, names: list[str], role: str = "name") -> None:
    part.sheet.refuse(pd.Index(names).duplicated(), part.roles[role], "{} is listed a second time")


def _literal(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")
