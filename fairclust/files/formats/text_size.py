"""Refuse a text that is past the limits before it is split into cells, which takes many times its size."""

import numpy as np

from fairclust.files.sheets.sheet import SAMPLE
from fairclust.files.sheets.source import Source

_BLOCK = 1 << 22  # characters that are looked at together
_DELIMITERS = "\t;|,，"  # the likeliest first


def count_words(text: str, end: int | None = None) -> int:
    """The runs of characters between blanks, up to `end`."""
    end = len(text) if end is None else end
    count = 0
    was_blank = True
    for start in range(0, end, _BLOCK):
        block = text[start : min(end, start + _BLOCK)].encode("ascii", "replace")
        blank = np.append(was_blank, np.frombuffer(block, dtype=np.uint8) <= ord(" "))
        count += int(np.count_nonzero(blank[:-1] & ~blank[1:]))
        was_blank = blank[-1]
    return count


def check_delimited(source: Source, text: str) -> None:
    """Its delimiter is still unknown, and finding that splits its first rows by each one that it could be."""
    lines = text.count("\n") - text.count("\n\n")
    counts = [text.count(mark) for mark in _DELIMITERS]
    usual = next((count for count in counts if count and 2 * count >= lines), 0)
    if usual or source.delimiter not in (None, "space", " "):
        cells = max(usual + lines, count_words(text, _end_of_row(text, SAMPLE)))
    else:
        cells = count_words(text)
    source.check_size(0, max(cells, *counts))


def _end_of_row(text: str, row: int) -> int:
    end = 0
    for _ in range(row):
        if not (end := text.find("\n", end) + 1):
            return len(text)
    return end
