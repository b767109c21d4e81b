"""Weka's ARFF."""

import re
from typing import Any

from fairclust.files.formats.text_size import count_words
from fairclust.files.sheets.notation import is_number
from fairclust.files.sheets.sheet import Notes, Row, Sheet, headed_sheet
from fairclust.files.sheets.source import Source

_QUOTED = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_ATTRIBUTE = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.*)", re.IGNORECASE)
_VALUE = re.compile(rf"{_QUOTED}|%.*|[^,\s%{{}}]+")


def is_arff(text: str) -> bool:
    return bool(re.match(r"(?:\s++|%.*+)*+@(?:relation|attribute)\s", text, re.IGNORECASE))


def read_arff(source: Source, text: str, notes: Notes) -> Sheet:
    _check_size(source, text)
    lines = enumerate((line.strip() for line in text.split("\n")), 1)
    header = []
    labels = []
    for _, line in lines:
        if line.lower().startswith("@data"):
            break
        if match := _ATTRIBUTE.match(line):
            header.append(_unquoted(match[1]))
            labels.append(_values(match[2]) if match[2].startswith("{") else [])
    # A class is no position, even when it is written as a number.
    kept = [column for column, values in enumerate(labels) if not any(map(is_number, values))]
    if classes := [heading for column, heading in enumerate(header) if column not in kept]:
        notes.append(f"Set aside as classes: {', '.join(classes)}.")

    rows: list[Row] = []
    for number, line in lines:
        if cells := _values(line):
            cells = _spread(cells, labels) if line.startswith("{") else cells
            if len(cells) != len(header) and number not in source.skip:
                raise source.error(f"row {number} has {len(cells)} values for {len(header)} attributes.")
            rows.append((number, [cells[column] if column < len(cells) else "" for column in kept]))
    return headed_sheet(source, [header[column] for column in kept], rows, notes)


def _check_size(source: Source, text: str) -> None:
    """A sparse row has a cell for every attribute too."""
    source.check_size(text.count("\n") // 2, max(text.count(","), count_words(text)))
    attributes = sum(1 for _ in re.finditer(r"(?i)@attribute\s", text))
    rows = sum(1 for _ in re.finditer(r"\n[ \t]*+[^\s%@]", text))
    source.check_size(rows, rows * attributes)


def _values(line: str) -> list[str]:
    return ["" if value == "?" else _unquoted(value) for value in _VALUE.findall(line) if value[0] != "%"]


def _unquoted(value: str) -> str:
    return re.sub(r"\\(.)", r"\1", value[1:-1]) if value[0] in "'\"" else value


def _spread(pairs: list[str], labels: list[list[str]]) -> list[Any]:
    """A sparse row lists columns and values in turn. What it leaves out is 0, or a class's first label."""
    given = dict(zip(pairs[::2], pairs[1::2], strict=False))
    cells = [given.pop(str(column), values[0] if values else "0") for column, values in enumerate(labels)]
    return [*cells, *given.values()]
