"""How a layout holds the names that places are shown by: the user's own, and descriptions from a map.

Each is stored under its place's key, so it stays with that place when others are added, removed or sorted.
"""

import json
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from fairclust.base import InputError, checks
from fairclust.spaces import Space

FIELDS = ("descriptions", "names")  # of a layout
KINDS = ("agents", "sites")
LONGEST = 200  # characters

Names = dict[str, dict[str, str]]  # for each kind, by key


def checked_names(given: Any, what: str, space: Space) -> Names:
    """Without blanks. A key that fits no place stays, since an edit of the instance may have taken its place away."""
    names: Names = {}
    for kind, entries in checks.mapping(given, what).items():
        if kind not in KINDS:
            raise InputError(f"{what} may have 'agents' and 'sites', not {checks.shown(kind)}.")
        pairs = checks.mapping(entries, f"{what}.{kind}").items()
        names[kind] = {str(key): name for key, text in pairs if (name := tidied(text, f"A name in {what}.{kind}"))}
    if space.axes and "sites" in names:
        keys = site_keys(space, site_positions(space, names["sites"], f"{what}.sites"))
        names["sites"] = dict(zip(keys, names["sites"].values(), strict=True))
    return {kind: entries for kind, entries in names.items() if entries}


def tidied(name: Any, what: str) -> str:
    """On one line, with single spaces."""
    name = " ".join(checks.text(name, what).split())
    if len(name) > LONGEST:
        raise InputError(f"{what} has {len(name):,} characters, and the limit is {LONGEST}: {checks.shown(name)}.")
    return name


def stored(layout: Mapping[str, Any], field: str, kind: str) -> Mapping[str, str]:
    return layout.get(field, {}).get(kind, {})


def shown(layout: Mapping[str, Any], kind: str) -> dict[str, str]:
    return {**stored(layout, "descriptions", kind), **stored(layout, "names", kind)}


def site_keys(space: Space, positions: np.ndarray) -> list[str]:
    """The name of a column or a vertex, or the exact coordinates as JSON."""
    return list(map(json.dumps if space.axes else str, space.decode(positions)))


def site_positions(space: Space, keys: Iterable[str], what: str = "layout.names.sites") -> np.ndarray:
    """The inverse of `site_keys`, in a space with coordinates."""
    try:
        positions = [json.loads(key) for key in keys]
    except (ValueError, RecursionError):
        raise InputError(f'The keys of {what} must be positions, such as "[1.5, 2]".') from None
    return space.encode(positions, what)


def area_keys(codes: Sequence[str], spots: Sequence[str]) -> list[str]:
    """An area's code, and its spot too if the code is blank or is also found at another."""
    counts = Counter(code for code, _ in set(zip(codes, spots, strict=True)))
    return [
        code if code and counts[code] == 1 else f"{code} {spot}".strip()
        for code, spot in zip(codes, spots, strict=True)
    ]


def table_keys(codes: Sequence[str], places: np.ndarray | None) -> list[str]:
    """As `area_keys`, for a table's rows, which may have `places` on a map."""
    return area_keys(codes, [""] * len(codes) if places is None else list(map(str, (places + 0.0).tolist())))


def has_one_moved(old: np.ndarray, new: np.ndarray) -> bool:
    return old.shape == new.shape and (old != new).any(axis=1).sum() == 1


def rekeyed(names: Names, kind: str, old: Sequence[str], new: Sequence[str]) -> Names:
    """The names, once the places of this kind that had the `old` keys have the `new` ones."""
    entries = names.get(kind, {})
    gone = set(old)
    moved = {after: entries[before] for before, after in zip(old, new, strict=True) if before in entries}
    return names | {kind: {key: name for key, name in entries.items() if key not in gone} | moved} if entries else names
