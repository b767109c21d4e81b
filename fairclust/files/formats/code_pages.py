"""The text of a shapefile's table, in the code page that its .cpg names."""

import codecs
import re
from typing import Any

from fairclust.base import checks, terms
from fairclust.files.sheets.sheet import Notes
from fairclust.files.sheets.source import Source

AS_BYTES = "ISO-8859-1"  # read so, each byte is one character, and can be decoded afterwards
# Windows' numbers for code pages that Python knows by other names
_NUMBERED = {"65001": "utf-8", "20127": "ascii", "20866": "koi8-r", "54936": "gb18030", "10000": "mac-roman"}


def encoding_of(source: Source, cpg: bytes, dbf: bytes, notes: Notes) -> str | None:
    """None leaves it to the mark of a language in the table's own header."""
    if source.encoding:
        if not (chosen := _codec(source.encoding)):
            raise source.error(f"there is no text encoding called {source.encoding!r}.")
        return chosen
    stated = cpg[:100].decode("utf-8-sig", "replace").strip(" \t\r\n\0")
    if named := _codec(stated):
        return named
    records = dbf[int.from_bytes(dbf[8:10], "little") :]
    if records.isascii():
        return None
    if records.decode("utf-8", "ignore").encode() == records:
        return "utf-8"
    lack = f"Its .cpg says {checks.shown(stated)}, which is no known code page" if stated else "It has no .cpg"
    notes.append(f"{lack}, so its code page is a guess. Check the names.")
    return None


def decoded(source: Source, cell: Any, encoding: str) -> Any:
    """A cell that was read `AS_BYTES`. A last letter that the field's width cut in two is dropped."""
    if not isinstance(cell, str) or cell.isascii():
        return cell
    try:
        return codecs.getincrementaldecoder(encoding)().decode(cell.encode(AS_BYTES))
    except UnicodeError:
        raise source.error(
            f"{checks.shown(cell)} is not valid {encoding}. Name its real code page ({terms.name('encoding')})."
        ) from None


def _codec(name: str) -> str | None:
    """Programs write a code page as UTF-8, 65001, ANSI 1252, OEM 850, 88591 or 28591."""
    if match := re.fullmatch(r"(?i)(?:ansi|oem|cp|windows|iso)?[ _-]*(\d+)(?:[ _-](\d+))?", name):
        number = "".join(match.groups(""))
        if number.startswith("8859"):
            name = f"iso8859-{number[4:]}"
        elif re.fullmatch(r"28(?:59|60)\d", number):
            name = f"iso8859-{int(number) - 28590}"
        else:
            name = _NUMBERED.get(number, f"cp{number}")
    try:
        b" ".decode(name, "ignore")  # fails too for a codec that is not one of text
    except (LookupError, ValueError):
        return None
    return codecs.lookup(name).name
