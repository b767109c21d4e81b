"""When two names are the same name, written otherwise."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from functools import cached_property

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200c\u200d\u2060\ufeff\u00ad"))
_US_CENSUS_PREFIX = re.compile(r"^\d{3}[0-9a-z]{2,4}us(?=\d)")  # the level of geography, as in 1400000US
_CODE_AND_LABEL = re.compile(r"([^\s:]+) ?: ?(\S.*)")  # as in "E01000001 : City of London 001A"


def plain_name(name: str) -> str:
    """Without differences of case, and of the kind and number of its blanks."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", name).translate(_INVISIBLE)
    return " ".join(name.casefold().split())


def code_of(name: str) -> str:
    """Without an agency's prefix or a label after it, and as a spreadsheet would leave it: 0601.0 is 601."""
    name = plain_name(name)
    code = _US_CENSUS_PREFIX.sub("", both[1] if (both := _CODE_AND_LABEL.fullmatch(name)) else name)
    return (code.removesuffix(".0").lstrip("0") or "0") if code.removesuffix(".0").isdecimal() else code


def _label_of(name: str) -> str:
    name = plain_name(name)
    return both[2] if (both := _CODE_AND_LABEL.fullmatch(name)) else name


_SPELLINGS = (plain_name, code_of, _label_of)  # from the safest


class KnownNames:
    """Names that others have to join with."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = set(names)

    @cached_property
    def _by_spelling(self) -> list[dict[str, list[str]]]:
        return [_grouped(self.names, spelling) for spelling in _SPELLINGS]

    def meant(self, written: Collection[str]) -> dict[str, str]:
        """For each unknown name, the one known name that it can stand for, unless that is written too."""
        present = set(written)
        found: dict[str, str] = {}
        if present <= self.names or self.names <= present:
            return found
        for spelling, known in zip(_SPELLINGS, self._by_spelling, strict=True):
            for key, names in _grouped(present - self.names - found.keys(), spelling).items():
                matches = known.get(key, [])
                if len(matches) == 1 and matches[0] not in present and (len(names) == 1 or spelling is plain_name):
                    found |= dict.fromkeys(names, matches[0])
            present.update(found.values())
        return found


def look_alikes(names: Iterable[str]) -> list[list[str]]:
    """Sets of different names that differ only in case, in blanks, or in a stop at the end."""
    alike = _grouped(set(names), lambda name: plain_name(name).rstrip(".,;").replace(" ", ""))
    return sorted(sorted(group) for group in alike.values() if len(group) > 1)


def _grouped(names: Iterable[str], key: Callable[[str], str]) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for name in names:
        groups[key(name)].append(name)
    return groups
