"""What the places of a table on roads are shown as: the user's names, and descriptions for those with only a code."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from string import ascii_uppercase

import numpy as np

from fairclust.base import words
from fairclust.model import Instance, place_names
from fairclust.roads import Ways
from fairclust.roads.whereabouts import whereabouts

SHORT_CODE = 4  # characters. Up to here it may be a name, as O2 is, unless most others are codes too.

_CODE = re.compile(r"(?=.*\d)[a-z\d_.:/#-]+", re.ASCII | re.IGNORECASE)
_WORD = re.compile(r"[a-z]{4}", re.IGNORECASE)
_HEXADECIMAL = re.compile(r"[a-f\d-]{8,}", re.IGNORECASE)
_NUMBERED = re.compile(
    r"(agent|area|block|candidate|cell|grid|hex|location|node|point|site|tract|zone)[ _#-]*[\d._-]+", re.IGNORECASE
)
_NOUNS = {"agents": "Area", "sites": "Site"}

Places = tuple[list[str], np.ndarray]  # their names in the table, and their longitudes and latitudes


def shown_names(
    given: Instance, sites: np.ndarray, ways: Ways, of_areas: Places, of_sites: Places
) -> tuple[dict[str, place_names.Names], list[str]]:
    """The fields for the table's layout, and the load's notes on them. `given` has the places without roads."""
    keys = {"agents": place_names.table_keys(*of_areas), "sites": of_sites[0]}
    rows = np.arange(len(given.agents))
    names: place_names.Names = {"agents": {}, "sites": {}}
    if "names" in given.layout:
        names["agents"] = _changed(keys["agents"], given.agent_codes(rows), given.agent_names(rows))
        names["sites"] = _changed(keys["sites"], given.site_codes(sites), given.site_names(sites))

    descriptions: place_names.Names = {}
    phrases: dict[bytes, list[str]] = {}  # often the sites are the areas
    for kind, (codes, degrees) in (("agents", of_areas), ("sites", of_sites)) if ways.has_names else ():
        coded = {keys[kind][row]: row for row in np.flatnonzero(are_codes(codes))}
        if len(spots := degrees[list(coded.values())]):
            if spots.tobytes() not in phrases:
                phrases[spots.tobytes()] = whereabouts(ways, spots)
            texts = _lettered(_NOUNS[kind], phrases[spots.tobytes()], {*codes, *names[kind].values()})
            descriptions[kind] = {key: text for key, text in zip(coded, texts, strict=True) if text}
    return {"names": names, "descriptions": descriptions}, _notes(descriptions)


def are_codes(names: Sequence[str]) -> list[bool]:
    """Which names say nothing to a reader: 89a8100c523ffff, E01016849, Site 3. In doubt, a name is a real one."""
    looks = [
        bool(
            _NUMBERED.fullmatch(name)
            or (_CODE.fullmatch(name) and (_HEXADECIMAL.fullmatch(name) or not _WORD.search(name)))
        )
        for name in names
    ]
    are_usual = 2 * sum(looks) > len(looks)
    return [
        is_like and (are_usual or len(name) > SHORT_CODE or name.isdigit())
        for name, is_like in zip(names, looks, strict=True)
    ]


def _changed(keys: list[str], codes: list[str], names: list[str]) -> dict[str, str]:
    return {key: name for key, code, name in zip(keys, codes, names, strict=True) if name != code}


def _lettered(noun: str, phrases: list[str], taken: set[str]) -> list[str]:
    """Places that share a phrase get letters, since numbers would read as those of houses, or of marks on the map."""
    counts = Counter(phrases)
    texts = []
    used: dict[str, int] = defaultdict(int)
    for phrase in phrases:
        text = f"{noun} {phrase}"
        is_shared = counts[phrase] > 1
        while phrase and (is_shared or text in taken):
            text = f"{noun} {_letters(used[phrase])}{',' if phrase[0].isdigit() else ''} {phrase}"
            used[phrase] += 1
            is_shared = False
        texts.append(text if phrase else "")
    return texts


def _letters(index: int) -> str:
    """A to Z, and then AA, AB and so on."""
    before, last = divmod(index, len(ascii_uppercase))
    return (_letters(before - 1) if before else "") + ascii_uppercase[last]


def _notes(descriptions: place_names.Names) -> list[str]:
    described = {_NOUNS[kind].lower(): texts for kind, texts in descriptions.items() if texts}
    if not described:
        return []
    counts = words.both([words.count(len(texts), noun) for noun, texts in described.items()])
    example = min((text for texts in described.values() for text in texts.values()), key=len)
    return [
        f"Places with only a code or no name are described by OpenStreetMap's streets and neighbourhoods, as in "
        f"“{example}”: {counts}. These are not official names. Exports have the codes too."
    ]
