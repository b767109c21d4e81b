"""From bytes to text, and from text to JSON."""

import codecs
import json
import re
from collections import Counter
from itertools import pairwise
from typing import Any

from fairclust.files.formats.instance_file import excess
from fairclust.files.formats.json_size import measure
from fairclust.files.sheets import source as limits
from fairclust.files.sheets.sheet import Notes
from fairclust.files.sheets.source import Source

CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp932", "gbk", "cp949"]
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]


def decode(source: Source, notes: Notes) -> str:
    """The text with plain line ends and no byte-order mark."""
    data = source.data
    encoding = source.encoding or _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise source.error(f"there is no text encoding called {encoding!r}.") from None
    except UnicodeError as error:
        # Accents that are good UTF-8 mean a damaged UTF-8 file, not one in a code page.
        readable = data[:2_000_000].decode("utf-8", "replace")
        if encoding or len(re.findall(r"[^\x00-\x7f\ufffd]", readable)) > 2 * readable.count("\ufffd"):
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise source.error(
                f"row {line} has a byte that is not valid {encoding or 'UTF-8'}. Mend it, or name the encoding."
            ) from None
        text = _from_code_page(source, notes)
    if re.search(r"[\x00-\x08\x0e-\x19]", text[:100_000].rstrip("\x00")):
        raise source.error("this is not a text file, a workbook (.xlsx) or JSON.")
    return text.lstrip("\ufeff").rstrip("\x00\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:2000]
    for offset, encoding in ((1, "utf-16-le"), (0, "utf-16-be")):
        if start[offset::2].count(0) > len(start) / 4:
            return encoding
    return None


def _from_code_page(source: Source, notes: Notes) -> str:
    from charset_normalizer import from_bytes

    accented = b" ".join(re.findall(rb"[A-Za-z]*[\x80-\xff][\x40-\xff]*", source.data[:2_000_000])[:2000])
    chaos = {
        encoding: match.chaos
        for encoding in CODE_PAGES
        for match in from_bytes(accented, cp_isolation=[encoding], threshold=10, enable_fallback=False)
    }
    # Western text has few accents in a row, and on so little evidence any Latin page looks as good as its own.
    western = len(re.findall(rb"[\x80-\xff]{3}", accented)) * 8 <= accented.count(b" ")
    likely = CODE_PAGES[:2] if western else CODE_PAGES[2:]
    for encoding in sorted(
        CODE_PAGES, key=lambda page: (page not in likely, _oddness(accented, page), chaos.get(page, 99))
    ):
        try:
            text = source.data.decode(encoding)
        except UnicodeError:
            continue
        notes.append(f"It is not UTF-8, and was read as {encoding}. If names look wrong, choose another encoding.")
        return text
    raise source.error("its text encoding is unknown. Save it as UTF-8, or name the encoding.")


def _oddness(words: bytes, encoding: str) -> int:
    """Signs of the wrong code page: symbols inside words, and capitals after small letters."""
    text = words.decode(encoding, "replace")
    symbols = sum(not (letter.isalpha() or letter.isascii() or letter in "\xa0’–°") for letter in text)
    return symbols + sum(a.islower() and b.isupper() for a, b in pairwise(text))


def looks_like_json(source: Source, text: str) -> bool:
    return source.name.lower().endswith("json") or bool(re.match(r'\s*(\{|\[\s*[-\d"\[\]{])', text[:10_000]))


def parse_json(source: Source, text: str) -> Any:
    _check_json(source, text.encode("utf-8", "replace"))
    return _parsed(source, text)


def parse_instance_file(source: Source, notes: Notes) -> Any:
    """It may be huge, so it is measured before it is even decoded."""
    _check_json(source, source.data)
    return _parsed(source, decode(source, notes))


def _check_json(source: Source, data: bytes) -> None:
    """`data` is the document in UTF-8."""
    size = measure(data)
    if size.depth > limits.MAX_NESTING:
        raise source.error(f"it is nested more than {limits.MAX_NESTING} levels deep, which is the limit.")
    if "space" in size.fields:  # an instance file
        if problem := excess(size.fields, size.values):
            raise source.error(f"it {problem}, which is the limit.")
    else:
        source.check_bytes(len(source.data))
        for rows in size.fields.keys() & {"features", "coordinates"}:  # of GeoJSON
            source.check_size(size.fields[rows].rows, 0)
        if size.values > limits.MAX_CELLS:
            raise source.error(f"it holds more than {limits.MAX_CELLS:,} values, which is the limit.")
    if size.containers > limits.MAX_CELLS:
        raise source.error(f"it holds more than {limits.MAX_CELLS:,} lists and objects, which is the limit.")


def _parsed(source: Source, text: str) -> Any:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields = dict(pairs)
        if len(fields) < len(pairs):
            ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
            raise ValueError(f"the field {key!r} is given twice")
        return fields

    try:
        return json.loads(text, object_pairs_hook=without_repeats)
    except json.JSONDecodeError as error:
        raise source.error(
            f"this is not valid JSON at row {error.lineno}, column {error.colno}: {error.msg}."
        ) from None
    except ValueError as error:
        raise source.error(f"{error}.") from None
