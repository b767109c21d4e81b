"""CSV, TSV and space-aligned text."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain

from fairclust.base.headings import exact_role
from fairclust.files.sheets import notation
from fairclust.files.sheets.questions import Question
from fairclust.files.sheets.sheet import SAMPLE, Notes, Row, Sheet, build_sheet
from fairclust.files.sheets.source import MAX_BYTES, Source

_WORDS = re.compile(r'"([^"]*)"|([^ \t]+)')
_COLUMNS = re.compile(r'"([^"]*)"|([^ \t]+(?: [^ \t]+)*)')  # two blanks or more part the columns
_QUOTED = re.compile(r'(?<![^\n,;|\t ])"(?:[^"]++|"")*+"(?![^\n,;|\t ])')
_MARKDOWN_RULE = re.compile(r"^ *\|? *:?-+:? *(?:\| *:?-+:? *)+\|? *$", re.MULTILINE)
_END = "\x00"  # a last line that only an open quote can swallow


def read_delimited(source: Source, text: str, notes: Notes) -> Sheet:
    delimiter = {"tab": "\t", "\\t": "\t"}.get(source.delimiter or "", source.delimiter)
    if declared := re.match(r'\s*"?sep=(.)"?[,;\t ]*\n', text, re.IGNORECASE):
        delimiter = delimiter or declared[1]
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    if (delimiter and len(delimiter) > 1 and delimiter not in ("space", "none")) or delimiter in ('"', "\n", "\r"):
        raise source.error(f"the delimiter must be one character, tab, space or none, not {delimiter!r}.")
    source.check_size(text.count("\n") // 2, 0)
    text = _MARKDOWN_RULE.sub("", text[:100_000], count=1) + text[100_000:]
    above = source.header_row - 1 if isinstance(source.header_row, int) and source.header_row > 0 else 0
    lines = _first_rows(text.split("\n", min(above, len(text)))[-1])
    delimiter = "space" if delimiter == " " else delimiter or _detect(source, lines)
    source.check_size(text.count("\n") - text.count("\n\n") - 100, text.count(delimiter) if len(delimiter) == 1 else 0)
    if delimiter != "space":
        return build_sheet(source, _separated(source, text, delimiter), notes, delimiter)
    words, columns = (_agreement([_split(pattern, line) for line in lines]) for pattern in (_WORDS, _COLUMNS))
    aligned = columns[0] > 1 and (columns[1] > words[1] or (columns[1] == words[1] == 1 and _has_names(lines)))
    return build_sheet(source, _blank_separated(text, _COLUMNS if aligned else _WORDS), notes, delimiter)


def _first_rows(text: str) -> list[str]:
    """To tell the layout by. A quoted cell is cut down to one short line."""
    for size in (1_000_000, len(text)):  # only a file of huge cells needs the second
        start = _QUOTED.sub(lambda cell: cell[0][:-1][:200].replace("\n", " ") + '"', text[:size])
        start = re.sub(r"(SRID=\d+);", r"\1", start)
        lines = [line for line in start.split("\n", 50 * SAMPLE)[: 50 * SAMPLE] if line.strip()]
        if len(lines) > 10:
            break
    return lines[:SAMPLE]


def _detect(source: Source, lines: list[str]) -> str:
    split = {mark: [_fields(line, mark) for line in lines] for mark in "\t;|,，"}
    words = [_split(_WORDS, line) for line in lines]
    named = any(sum(map(bool, map(exact_role, row))) > 1 for rows in (*split.values(), words) for row in rows[:10])
    if not named and _is_one_named_column(lines):
        return "none"
    spaced_numbers = sum(map(_are_spaced_numbers, words)) > len(words) / 2
    for mark, rows in split.items():
        width, share = _agreement(rows)
        if width > 1 and share >= 0.5 and not (mark == "," and spaced_numbers):
            if mark == "," and share < 1 and width == 2 and all(notation.is_number(line.strip()) for line in lines):
                answers = {"One column": {"delimiter": "none", "decimal": ","}, "Two columns": {"delimiter": ","}}
                raise Question(source, "Do its commas part two columns, or are they decimal marks?", answers)
            return mark
    if _agreement(words)[1] < 0.8 or not any(map(notation.is_number, chain(*words))):
        for mark, rows in split.items():  # a long preamble and footnotes can outnumber the rows of a table
            with_figures = [row for row in rows if len(row) > 1 and any(notation.is_number(c.strip('" ')) for c in row)]
            width, share = _agreement(with_figures)
            if width > 1 and share * len(with_figures) > 1 and share >= 0.5 and not spaced_numbers:
                return mark
    return "space" if _agreement(words)[0] > 1 else "none"


def _are_spaced_numbers(words: list[str]) -> bool:
    """In "1,5 2,5" the commas are decimal marks, and in "1, 5, 2" they are not."""
    return len(words) > 1 and all(notation.is_number(word) and not word.endswith(",") for word in words)


def _is_one_named_column(lines: list[str]) -> bool:
    """Under a lone heading such as "x" or "site", the comma of 1,5 and the blank of Old Town part nothing."""
    for row, line in enumerate(lines[:10]):
        if exact_role(line) and not re.search(r"[,;|\t]", line):
            cells = [cell.strip() for cell in lines[row + 1 :]]
            return all(
                notation.is_number(cell) or (re.fullmatch(r"\S[^,;|\t]*", cell) and not _starts_with_number(cell))
                for cell in cells
            )
    return False


def _starts_with_number(text: str) -> bool:
    return notation.is_number(text.split()[0])


def _agreement(rows: list[list[str]]) -> tuple[int, float]:
    """The usual number of cells in a row, and the share of rows that have it."""
    widths = Counter(map(len, rows))
    width = max(widths, key=lambda width: (widths[width], width), default=0)
    return width, widths[width] / max(1, len(rows))


def _has_names(lines: list[str]) -> bool:
    return any(
        " " in cell.strip() and not _starts_with_number(cell) for line in lines for cell in _split(_COLUMNS, line)
    )


def _fields(line: str, mark: str) -> list[str]:
    return re.sub(r'"[^"]*"', lambda quoted: quoted[0].replace(mark, " "), line).split(mark)


def _split(pattern: re.Pattern[str], line: str) -> list[str]:
    return [quoted or bare for quoted, bare in pattern.findall(line)]


def _blank_separated(text: str, pattern: re.Pattern[str]) -> Iterator[Row]:
    plain = pattern is _WORDS and text.isascii() and '"' not in text
    for number, line in enumerate(io.StringIO(text), 1):
        yield number, line.split() if plain else _split(pattern, line.strip())


def _separated(source: Source, text: str, delimiter: str) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), MAX_BYTES))  # the outline of one area can run to megabytes
    # The unit separator stands in for "none": it parts nothing, and quotes still work.
    lines = chain(io.StringIO(text), [_END])
    reader = csv.reader(lines, delimiter=delimiter.replace("none", "\x1f"), skipinitialspace=True)
    number = 1
    width = 0
    for cells in reader:
        if reader.line_num > number and (cells[-1].endswith(_END) or _swallows_rows(cells, delimiter, width)):
            end = "the end" if cells[-1].endswith(_END) else f"row {reader.line_num}"
            raise source.error(f"row {number} opens a quote that runs on to {end}. Close it.")
        if cells != [_END]:
            yield number, [cell.strip() for cell in cells]
        number = reader.line_num + 1
        width = len(cells) or width


def _swallows_rows(cells: list[str], delimiter: str, width: int) -> bool:
    """Whether a row of several lines is really several rows, with a stray quote in the first and in the last."""
    lines = [line.split(delimiter) for line in delimiter.join(cells).split("\n") if line]
    patterns = {tuple(notation.is_number(cell.strip()) for cell in line) for line in lines}
    return len(lines) > 1 and len(patterns) == 1 and len(lines[0]) == (width or len(cells)) and any(*patterns)
