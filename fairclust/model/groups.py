"""Groups of people, such as bands of income: one value under each heading for each row of agents."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fairclust.base import InputError, checks, terms, words

Group = str | int | float | None  # None where a row's group is not known
Groups = Mapping[str, tuple[Group, ...]]
UNKNOWN = "Not given"


def checked_groups(given: Any, rows: int) -> Groups:
    groups = {}
    for heading, values in checks.mapping(given, "groups").items():
        what = f"groups[{checks.text(heading, 'A heading of groups')!r}]"
        if len(values := checks.sequence(values, what)) != rows:
            raise InputError(f"{what} has {len(values)} values for {rows} agents; it needs one for each.")
        groups[heading] = tuple(_checked(value, what) for value in values)
    return groups


def _checked(value: Any, what: str) -> Group:
    value = value.item() if isinstance(value, np.generic) else value
    if not isinstance(value, str | int | float | None) or value in (np.inf, -np.inf):
        raise InputError(f"{what} has {checks.shown(value)}, where a name or a number is needed.")
    if value is None or value != value or value == "":
        return None
    return int(value) if isinstance(value, float) and value.is_integer() else value


def sorted_into(groups: Groups, heading: str) -> tuple[list[str | int | float], np.ndarray]:
    """The groups under a heading in their natural order, and each row's index among them."""
    if heading not in groups:
        known = f"It has none; load them with {terms.name('groups')}."
        if groups:
            known = f"It has: {words.some(list(groups), 20)}."
        raise InputError(f"The instance has no groups called {checks.shown(heading)}. {known}")
    values: Sequence[str | int | float] = [UNKNOWN if value is None else value for value in groups[heading]]
    index = {name: place for place, name in enumerate(sorted(set(values), key=_natural))}
    return list(index), np.array([index[value] for value in values], dtype=np.intp)


def _natural(name: str | float) -> tuple[Any, ...]:
    """Numbers by size, also inside a name; low before high; the unknown last."""
    if not isinstance(name, str):
        return 0, name
    levels = ("lowest", "low", "lower", "mid", "middle", "medium", "higher", "high", "highest")
    level = next((levels.index(word) for word in name.casefold().split()[:1] if word in levels), len(levels))
    return 1 + (name == UNKNOWN), level, re.sub(r"\d+", lambda digits: digits[0].zfill(20), name.casefold()), name
