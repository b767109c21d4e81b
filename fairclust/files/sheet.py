"""A file as rows and columns: titles set aside, the header found, and every cell's place remembered."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fairclust import checks
from fairclust.errors import InputError
from fairclust.files import notation
from fairclust.files.headings import exact_role, hinted_role
from fairclust.files.source import Question, Source

SAMPLE = 200  # rows that are looked at to tell how a file is laid out
FAULTS_SHOWN = 5

Row = tuple[int, Sequence[Any]]  # a row's number in the file, and its cells: trimmed text, or numbers


@dataclass
class Sheet:
    source: Source
    cells: np.ndarray  # objects, of shape (rows, columns); a blank is ""
    rows: np.ndarray  # each row's number in the file
    header: list[str] | None
    notes: list[str] = field(default_factory=list)  # what was set aside or assumed
    delimiter: str | None = None
    row_word: str = "row"

    @property
    def width(self) -> int:
        return self.cells.shape[1]

    def heading(self, column: int) -> str:
        return (self.header and self.header[column]) or f"column {column + 1}"

    def place(self, row: int, column: int) -> str:
        name = f" ({self.header[column]})" if self.header and self.header[column] else ""
        return f"{self.row_word} {self.rows[row]}, column {column + 1}{name}"

    def faults(self, cells: Sequence[tuple[int, int]] | np.ndarray, problem: str, advice: str = "") -> InputError:
        """An error that lists (row, column) cells. `problem` has {} for a cell's content."""
        lines = [
            f"{self.place(row, column)}: {problem.format(self._shown(row, column))}"
            for row, column in cells[:FAULTS_SHOWN]
        ]
        more = f"; and {len(cells) - FAULTS_SHOWN:,} more" if len(cells) > FAULTS_SHOWN else ""
        return self.source.error(f"{'; '.join(lines)}{more}. {advice}".strip())

    def refuse(self, wrong: np.ndarray, column: int, problem: str, advice: str = "") -> None:
        """Raise if any row is marked in `wrong`."""
        if len(rows := np.flatnonzero(wrong)):
            raise self.faults(np.column_stack([rows, np.full(len(rows), column)]), problem, advice)

    def is_numeric(self, column: int) -> bool:
        """Whether it is mostly numbers, so that the rest are mistakes."""
        return _mostly_numbers(self.cells[:SAMPLE, column])

    def texts(self, column: int) -> list[str]:
        """A column as names. The apostrophe that keeps a spreadsheet from running a name is dropped."""
        names = [cell if isinstance(cell, str) else f"{cell:.15g}" for cell in self.cells[:, column]]
        # An accent can be typed as one character or as two, and both have to join.
        names = [name if name.isascii() else unicodedata.normalize("NFC", name) for name in names]
        return [name[1:] if name[:2] in ("'=", "'+", "'-", "'@") else name for name in names]

    def _shown(self, row: int, column: int) -> str:
        return checks.shown(cell) if (cell := self.cells[row, column]) != "" else "a blank"


def build_sheet(source: Source, rows: Iterable[Row], notes: list[str], delimiter: str | None = None) -> Sheet:
    flat: list[Any] = []
    numbers, lengths = [], []
    for number, cells in rows:
        if cells.count("") < len(cells):
            flat += cells
            numbers.append(number)
            lengths.append(len(cells))
            if not len(numbers) % 1000:
                source.check_size(len(numbers), len(flat))
    if not numbers:
        raise source.error("it is empty.")
    source.check_size(len(numbers), len(numbers) * max(lengths))
    counts = np.array(lengths)
    grid = np.full((len(counts), counts.max()), "", dtype=object)
    grid[np.arange(grid.shape[1]) < counts[:, None]] = np.array(flat, dtype=object)

    first, has_header = _first_row(source, grid[:SAMPLE], counts[:SAMPLE])
    if first:
        notes.append(
            f"Set aside as a title: {checks.shown(' '.join(map(str, grid[0])).strip())}"
            + (f" and {first - 1} more rows." if first > 1 else ".")
        )
    header = [cell if isinstance(cell, str) else f"{cell:.15g}" for cell in grid[first]] if has_header else None
    start = first + has_header
    if start == len(grid):
        raise source.error("it has a header and no rows.")
    usual = Counter(counts[start : start + SAMPLE].tolist()).most_common(1)[0][0]
    if header and delimiter == "space" and header[0] == "#":
        header, counts[first] = [*header[1:], ""], counts[first] - 1
    if header and counts[first] == usual - 1 and _row_names(grid[start : start + SAMPLE], usual):
        header = ["", *header[:-1]]  # R leaves out the heading of its row names
        counts[first] += 1
    sheet = Sheet(source, grid[start:], np.array(numbers[start:]), header, notes, delimiter)
    return _trimmed(sheet, counts[start:], counts[first] if header else usual)


def _row_names(body: np.ndarray, width: int) -> bool:
    return len(set(body[:, 0])) == len(body) and any(cell != "" for cell in body[:, width - 1])


def _trimmed(sheet: Sheet, counts: np.ndarray, width: int) -> Sheet:
    """Drop comments and empty columns, and refuse rows with cells beyond the table."""
    marked = [row for row, cell in enumerate(sheet.cells[:, 0]) if type(cell) is str and cell[:1] == "#"]
    comments = [
        row for row in marked if not any(map(notation.is_number, sheet.cells[row])) and sheet.cells[row, 0][1:2] in " "
    ]
    if comments and len(comments) < len(counts):
        sheet.notes.append(f"Set aside as comments: {len(comments)} rows, from row {sheet.rows[comments[0]]}.")
        sheet.cells, sheet.rows = np.delete(sheet.cells, comments, axis=0), np.delete(sheet.rows, comments)
    if len(beyond := np.argwhere(sheet.cells[:, width:] != "")):
        sheet.header = None
        advice = "A name or number that contains the separator needs quotes."
        raise sheet.faults(beyond + np.array([0, width]), f"{{}} lies beyond the table's {width} columns", advice)
    used = [
        column
        for column in range(width)
        if (sheet.header and sheet.header[column]) or any(cell != "" for cell in sheet.cells[:, column])
    ]
    sheet.cells = sheet.cells[:, used] if len(used) < sheet.width else sheet.cells
    sheet.header = sheet.header and [sheet.header[column] for column in used]
    return sheet


def _mostly_numbers(cells: np.ndarray) -> bool:
    filled = [cell for cell in cells if cell != ""]
    return bool(filled) and 2 * sum(map(notation.is_number, filled)) >= len(filled)


def _first_row(source: Source, grid: np.ndarray, counts: np.ndarray) -> tuple[int, bool]:
    """Where the table starts below any title, and whether it starts with a header."""
    filled = (grid != "").sum(axis=1)
    usual = max(Counter(filled.tolist()).most_common(), key=lambda pair: pair[::-1])[0]
    numeric = np.array([[notation.is_number(cell) for cell in row] for row in grid[:30]])
    holds_data = numeric.any(axis=1) & (filled[:30] >= usual - 1) & (filled[:30] >= min(usual, 2))

    if source.header is not False:
        for row, cells in enumerate(grid[:30]):
            roles = [exact_role(cell) for cell in cells if isinstance(cell, str)]
            if not numeric[row].any() and filled[row] >= usual - 1 and len(roles) - roles.count(None) >= min(2, usual):
                if not _all_numbers(numeric[:row], filled[:row]):
                    return row, True
    first = 0
    while (
        first < min(len(numeric), len(grid) - 1)
        and not holds_data[first]
        and not numeric[first].all(where=grid[first] != "")
    ):
        is_title = filled[first] < min(usual, max(2, usual - 1)) or str(grid[first, 0]).startswith("# ")
        is_title |= filled[first] > usual and counts[first] != counts[first + 1]
        if not (is_title or (usual == 1 and _words_then_numbers(numeric[first + 1 :, 0]))):
            break
        first += 1
    if source.header is not None:
        return first, source.header
    return first, source.kind == "wide" or _is_header(source, grid[first], grid[first + 1 :])


def _all_numbers(numeric: np.ndarray, filled: np.ndarray) -> bool:
    """Whether any of these rows is nothing but two or more numbers, and so no title."""
    return bool(((numeric.sum(axis=1) == filled) & (filled > 1)).any())


def _words_then_numbers(numeric: np.ndarray) -> bool:
    return not numeric[0] and numeric.mean() >= 0.5


def _is_header(source: Source, cells: np.ndarray, body: np.ndarray) -> bool:
    texts = [cell if isinstance(cell, str) else f"{cell:.15g}" for cell in cells]
    while len(texts) > 1 and not texts[-1]:
        texts.pop()
    counting = [str(number) for number in range(len(texts))]
    if len(texts) > 1 and texts == ["", *counting[:-1]]:
        return True  # pandas, for columns without names
    if len(texts) > 1 and texts == counting and len(body) and all("." in str(cell) for cell in body[:, 0]):
        answers = {"It names the columns": {"header": True}, "It is data": {"header": False}}
        raise Question(source, f"The first row is {', '.join(texts)}. Is that a header?", answers)
    numeric = [column for column in range(len(cells)) if _mostly_numbers(body[:, column])]
    words = [column for column in numeric if cells[column] != "" and not notation.is_number(cells[column])]
    if numeric and words and not any(notation.is_number(cells[column]) for column in numeric):
        return True
    if not numeric:
        return all(exact_role(text) or hinted_role(text) for text in texts if text)
    # A table whose sites have numbers for names
    return len(texts) > 2 and (bool(exact_role(texts[0])) or (not texts[0] and body[0, 0] != "" and 0 not in numeric))
