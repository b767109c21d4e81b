"""A file as rows and columns: titles set aside, the header found, and every cell's place remembered."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fairclust.base import checks, words
from fairclust.files.sheets import notation
from fairclust.files.sheets.header import TITLE_ROWS, find_start
from fairclust.files.sheets.headings import exact_role
from fairclust.files.sheets.questions import Answers, FaultyRows, Suggestion
from fairclust.files.sheets.source import Source
from fairclust.files.sheets.spelling import plain_name
from fairclust.spaces.systems import system_named

SAMPLE = 200  # rows that are looked at to tell how a file is laid out
FAULTS_SHOWN = 5
RECALCULATE = "Open the workbook in a spreadsheet program and save it, so that its formulas are worked out."


class ForReaders(str):
    """A note that bears on the figures, so that the readers of a report need it too."""


Notes = list[str | Suggestion]  # what was set aside or assumed
Row = tuple[int, Sequence[Any]]  # a row's number in the file, and its cells: trimmed text, or numbers


@dataclass
class Sheet:
    source: Source
    cells: np.ndarray  # objects, of shape (rows, columns); a blank is ""
    rows: np.ndarray  # each row's number in the file
    header: list[str] | None
    notes: Notes = field(default_factory=list)
    delimiter: str | None = None
    row_word: str = "row"
    columns: list[int] | None = None  # each column's index in the file, if empty ones were dropped
    has_geometry: bool = False  # its coordinates come from shapes, and are blank for a row that has none
    system: str = ""  # of its coordinates, if it states one
    shapes: dict[int, Any] = field(default_factory=dict)  # its polygons, by their rows' numbers
    unit: str = ""  # of its distances, if the format states it
    metric: str = ""  # likewise
    vertices: Sheet | None = None  # what a graph's file says about its vertices
    top: list[Row] = field(default_factory=list)  # the file's first rows, if its header had to be looked for
    skipped: list[int] = field(default_factory=list)  # the rows that were left out as asked

    @property
    def width(self) -> int:
        return self.cells.shape[1]

    @property
    def chosen_system(self) -> str:
        if not (given := self.source.crs):
            return ""
        if not (system := system_named(str(given).strip())):
            raise self.source.error(
                f"{checks.shown(given)} is no known coordinate system. Give its code, such as EPSG:27700."
            )
        return system

    def heading(self, column: int) -> str:
        return (self.header and self.header[column]) or f"column {column + 1}"

    def column_called(self, given: Any) -> int | None:
        """By its heading, as it is written or else in any case and spacing; or by its number from 1."""
        for alike in (str, plain_name):
            written = [alike(heading) for heading in self.header or []]
            if isinstance(given, str) and alike(given) in written:
                return written.index(alike(given))
        return int(given) - 1 if str(given).isdecimal() and 1 <= int(given) <= self.width else None

    def named_column(self, column: int) -> str:
        return f"the column “{self.header[column]}”" if self.header and self.header[column] else self.heading(column)

    def tell_readers(self, note: str) -> None:
        self.notes.append(ForReaders(note))

    def place(self, row: int, column: int) -> str:
        name = f" ({self.header[column]})" if self.header and self.header[column] else ""
        return (
            f"{self.row_word} {self.rows[row]}, column {(self.columns[column] if self.columns else column) + 1}{name}"
        )

    def faults(
        self,
        cells: Sequence[tuple[int, int]] | np.ndarray,
        problem: str,
        advice: str = "",
        answers: Answers | None = None,
    ) -> FaultyRows:
        """An error that lists (row, column) cells. `problem` has {} for a cell's content."""
        lines = [
            f"{self.place(row, column)}: {problem.format(self._shown(row, column))}"
            for row, column in cells[:FAULTS_SHOWN]
        ]
        more = f"; and {len(cells) - FAULTS_SHOWN:,} more" if len(cells) > FAULTS_SHOWN else ""
        rows = np.unique(self.rows[np.asarray(cells)[:, 0]]).tolist()
        answers = answers or ({} if len(rows) == len(self.rows) else answers)  # leaving out all is no way on
        return FaultyRows(self.source, f"{'; '.join(lines)}{more}. {advice}".strip(), rows, answers)

    def refuse(
        self, wrong: np.ndarray, column: int, problem: str, advice: str = "", answers: Answers | None = None
    ) -> None:
        """Raise if any row is marked in `wrong`."""
        if len(rows := np.flatnonzero(wrong)):
            raise self.faults(np.column_stack([rows, np.full(len(rows), column)]), problem, advice, answers)

    def row_fault(self, row: int, problem: str) -> FaultyRows:
        return FaultyRows(self.source, f"{self.row_word} {self.rows[row]}: {problem}.", [int(self.rows[row])])

    def refuse_uncalculated(self, column: int) -> None:
        cells = self.cells[:, column]
        self.refuse(cells != cells, column, "this is a formula with no saved value", RECALCULATE)

    def is_numeric(self, column: int) -> bool:
        """Whether it is mostly numbers, so that the rest are mistakes."""
        return notation.mostly(notation.is_number, self.cells[:SAMPLE, column])

    def texts(self, column: int) -> list[str]:
        """A column as names. The apostrophe that keeps a spreadsheet from running a name is dropped."""
        names = list(map(notation.as_text, self.cells[:, column]))
        # An accent can be typed as one character or as two, and both have to join.
        names = [name if name.isascii() else unicodedata.normalize("NFC", name) for name in names]
        return [name[1:] if name[:2] in ("'=", "'+", "'-", "'@") else name for name in names]

    def leave_out(self, unwanted: np.ndarray, why: str, *, for_readers: bool = False) -> None:
        if unwanted.all():
            raise self.source.error(f"no row is left once those {why} are set aside.")
        if unwanted.any():
            listed = words.some(list(map(str, self.rows[unwanted])), 10)
            note = f"Set aside {words.count(unwanted.sum(), self.row_word)} {why}: {listed}."
            self.notes.append(ForReaders(note) if for_readers else note)
            self.cells, self.rows = self.cells[~unwanted], self.rows[~unwanted]

    def skip_as_asked(self) -> None:
        asked = np.isin(self.rows, list(self.source.skip))
        self.skipped = self.rows[asked].tolist()
        self.leave_out(asked, "as asked", for_readers=True)

    def _shown(self, row: int, column: int) -> str:
        return checks.shown(cell) if (cell := self.cells[row, column]) != "" else "a blank"


def build_sheet(source: Source, rows: Iterable[Row], notes: Notes, delimiter: str | None = None) -> Sheet:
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

    first, has_header = find_start(source, grid[:SAMPLE], counts[:SAMPLE])
    if first:
        notes.append(
            f"Set aside as a title: {checks.shown(' '.join(map(str, grid[0])).strip())}"
            + (f" and {first - 1} more rows." if first > 1 else ".")
        )
    if has_header and (grid[first] != grid[first]).any():
        raise source.error(f"row {numbers[first]} has a heading that is a formula with no saved value. {RECALCULATE}")
    header = list(map(notation.as_text, grid[first])) if has_header else None
    start = first + has_header
    if start == len(grid):
        raise source.error("it has a header and no rows.")
    usual = Counter(counts[start : start + SAMPLE].tolist()).most_common(1)[0][0]
    if header and delimiter == "space" and header[0] == "#":
        header, counts[first] = [*header[1:], ""], counts[first] - 1
    if (
        header
        and counts[first] == usual - 1
        and _has_row_names(header, grid[start : start + SAMPLE, :usual], delimiter)
    ):
        header = ["", *header[:-1]]  # R leaves out the heading of its row names
        counts[first] += 1
    sheet = Sheet(source, grid[start:], np.array(numbers[start:]), header, notes, delimiter)
    sheet.top = [(numbers[row], grid[row, : lengths[row]].tolist()) for row in range(min(len(grid), TITLE_ROWS))]
    return _trimmed(sheet, counts[first] if header else usual)


def headed_sheet(source: Source, header: list[str], rows: Sequence[Row], notes: Notes, row_word: str = "row") -> Sheet:
    """For a format that says itself what its headings are. Every row has a cell for each."""
    if not rows:
        raise source.error(f"it has no {row_word}s.")
    source.check_size(len(rows), len(rows) * len(header))
    numbers = np.array([number for number, _ in rows])
    cells = np.array([cells for _, cells in rows], dtype=object)
    sheet = Sheet(source, cells, numbers, header, notes, row_word=row_word)
    sheet.skip_as_asked()
    return sheet


def cell_of(value: Any) -> Any:
    """A typed value as a sheet holds it: a number, or else trimmed text."""
    if value is None or value != value:
        return ""
    if isinstance(value, float) or (type(value) is int and abs(value) < 1e15):
        return value
    return str(value).strip()


def _has_row_names(header: list[str], body: np.ndarray, delimiter: str | None) -> bool:
    """Whether rows with one cell more than the header start with R's row names, and are not simply broken."""
    names = [str(cell) for cell in body[:, 0]]
    counted = names == [str(row + 1) for row in range(len(names))]
    worded = delimiter == "space" and "name" not in map(exact_role, header) and len(set(names)) == len(names)
    return (counted or worded) and any(cell != "" for cell in body[:, -1])


def _trimmed(sheet: Sheet, width: int) -> Sheet:
    """Drop comments and empty columns, and refuse rows with cells beyond the table."""
    comments = np.array([type(cell) is str and cell[:2] in ("#", "# ") for cell in sheet.cells[:, 0]])
    comments[comments] = [not any(map(notation.is_number, cells)) for cells in sheet.cells[comments]]
    sheet.leave_out(comments, "taken for comments")
    sheet.skip_as_asked()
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
    sheet.columns = used
    return sheet
