"""A feature's own id or key, as one more column."""

from typing import Any

from fairclust.files.sheets.notation import as_text, is_number
from fairclust.files.sheets.sheet import cell_of
from fairclust.files.sheets.source import Source

_USUAL = ("id", "fid", "ogc_fid", "objectid")  # what programs call a key that they add themselves


def with_key(source: Source, columns: dict[str, list[Any]], heading: str, key: list[Any]) -> dict[str, list[Any]]:
    """Unless it is empty, repeats a column, or only numbers rows that have names.

    Such numbers would join any other file's row numbers, rightly or not. Giving the key a role brings it back.
    """
    texts = _texts(key)
    is_asked_for = heading.casefold() in (str(given).casefold() for given in source.columns.values())
    is_taken = heading.casefold() in map(str.casefold, columns)
    if is_asked_for and not is_taken:
        return columns | {heading: key}
    if not any(texts) or any(_texts(cells[:1]) == texts[:1] and _texts(cells) == texts for cells in columns.values()):
        return columns
    if heading.casefold() in _USUAL and _counts_rows(texts) and any(map(_are_names, columns.values())):
        return columns
    return columns | {f"feature {heading}" if is_taken else heading: key}


def _texts(cells: list[Any]) -> list[str]:
    return [as_text(cell_of(cell)) for cell in cells]


def _counts_rows(texts: list[str]) -> bool:
    """In rising order, with gaps where rows were deleted or filtered out."""
    numbers = [int(text) for text in texts if text.isdecimal() and len(text) < 10]
    return len(numbers) == len(texts) and numbers == sorted(numbers) and numbers[0] <= 1


def _are_names(cells: list[Any]) -> bool:
    return isinstance(cells[0], str) and not is_number(cells[0]) and 2 * len(set(_texts(cells))) > len(cells)
