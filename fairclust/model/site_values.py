"""What an instance knows of each listed site beside its place: its cost, and its capacity."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from fairclust.base import InputError, checks

# What null stands for in each field: a cost that is not known yet, and no capacity.
BLANK = {"costs": math.nan, "capacities": math.inf}
SINCE = 3  # the version of the instance file


def read_site_values(data: dict[str, Any], version: int, sites: int) -> dict[str, np.ndarray | None]:
    """Takes them out of `data`. An earlier version may have carried anything under these names, which then stays."""
    fields: dict[str, np.ndarray | None] = dict.fromkeys(BLANK)
    for key in BLANK.keys() & data.keys():
        try:
            fields[key] = _checked(data[key], key, sites)
            del data[key]
        except InputError:
            if version >= SINCE:
                raise
    return fields


def written(values: np.ndarray) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]


def set_aside(extras: Mapping[str, Any]) -> dict[str, Any]:
    """The carried fields under names that a file of this version does not read as its own."""
    return {f"carried_{key}" if key in BLANK else key: value for key, value in extras.items()}


def following(values: list[float | None], old_sites: list[Any], new_sites: list[Any]) -> list[float | None]:
    """Each value stays with its site when the list of sites is edited, also if that one site was moved."""
    changed = [old != new for old, new in zip(old_sites, new_sites, strict=False)]
    if len(old_sites) == len(new_sites) and sum(changed) <= 1:
        return values
    known = dict(zip(map(repr, reversed(old_sites)), reversed(values), strict=True))
    return [known.get(repr(site)) for site in new_sites]


def _checked(given: Any, key: str, sites: int) -> np.ndarray | None:
    entries = checks.sequence(given, key)
    if not sites:
        raise InputError(f"{key} needs a list of sites, with one entry for each, and this instance has no such list.")
    if len(entries) != sites:
        raise InputError(f"{key} has {len(entries)} entries for {sites} sites; it needs one for each.")
    blank = BLANK[key]

    def is_blank(entry: Any) -> bool:
        return entry is None or (isinstance(entry, float) and (math.isnan(entry) or entry == blank))

    values = np.array(
        [
            blank if is_blank(entry) else checks.number(entry, f"{key}[{row}]", least=0)
            for row, entry in enumerate(entries)
        ],
        dtype=float,
    )
    values.flags.writeable = False
    return values if np.isfinite(values).any() else None
