"""A file as rows and columns: titles set aside, the header found, and every cell's place remembered."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fairclust.base import checks, terms, words
from fairclust.base.headings import exact_role, unit_of
from fairclust.files.sheets import margins, notation
from fairclust.files.sheets.header import TITLE_ROWS
from fairclust.files.sheets.questions import Answers, Doubt, FaultyRows, Suggestion
from fairclust.files.sheets.source import Source
from fairclust.files.sheets.spelling import look_alikes, plain_name
from fairclust.spaces.systems import system_named

SAMPLE = 200  # rows that are looked at to tell how a file is laid out
FAULTS_SHOWN = 5
STRAYS = 3  # so many rows may be left out, or in a long file this share of them
STRAY_SHARE = 0.05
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
    naming: int = 0  # how many of its first columns name a row, where its number alone would tell the user little
    columns: list[int] | None = None  # each column's index in the file, if empty ones were dropped
    has_geometry: bool = False  # its coordinates come from shapes, and are blank for a row that has none
    system: str = ""  # of its coordinates, if it states one
    shapes: dict[int, Any] = field(default_factory=dict)  # its polygons, by their rows' numbers
    unit: str = ""  # of its distances, if the format states it
    metric: str = ""  # likewise
    vertices: Sheet | None = None  # what a graph's file says about its vertices
    # A router's table says where its rows and its columns of distances are: longitude and latitude, or NaN.
    sources: Any = None
    destinations: Any = None
    top: list[Row] = field(default_factory=list)  # the file's first rows, if its header had to be looked for
    header_row: int | None = None  # the number of the one among them that was taken
    added: int = 0  # how many of its last columns were worked out from others
    skipped: list[int] = field(default_factory=list)  # the rows that were left out as asked
    has_parts: bool = False  # whether counts or shares of an area's people were read from it
    split: tuple[str, int] | None = None  # the role and column of cells whose two coordinates are now its last columns

    @property
    def width(self) -> int:
        return self.cells.shape[1]

    @property
    def is_turned(self) -> bool:
        """Whether its rows are the file's columns."""
        return self.row_word == "column"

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
        for alike in (str, plain_name, lambda text: plain_name(text.partition(" (")[0])):
            written = [alike(heading) for heading in self.header or []]
            if isinstance(given, str) and given and (key := given if alike is str else plain_name(given)) in written:
                return written.index(key)
        return int(given) - 1 if str(given).isdecimal() and 1 <= int(given) <= self.width else None

    def chosen_columns(self) -> dict[int, str]:
        """The role that the user gave each column, as far as there is such a column."""
        chosen = {}
        for role, given in self.source.columns.items():
            for one in listed(given):
                column = self.column_called(one)
                chosen[self.column_called(str(one).partition("=")[0]) if column is None else column] = role
        return {column: role for column, role in chosen.items() if column is not None}

    def add_column(self, heading: str, cells: list[str], like: int) -> int:
        """One that is worked out from others. An error in it is placed in the column `like`."""
        places = self.columns or list(range(self.width))
        self.columns = [*places, places[like]]
        if self.header is not None:
            self.header.append(heading)
        self.cells = np.column_stack([self.cells, np.array(cells, dtype=object)])
        self.added += 1
        return self.width - 1

    def named_column(self, column: int) -> str:
        return f"the column “{self.header[column]}”" if self.header and self.header[column] else self.heading(column)

    def tell_readers(self, note: str) -> None:
        self.notes.append(ForReaders(note))

    def place(self, row: int, column: int) -> str:
        name = f" ({self.header[column]})" if self.header and self.header[column] else ""
        across = "row" if self.is_turned else "column"
        return f"{self.say_row(row)}, {across} {(self.columns[column] if self.columns else column) + 1}{name}"

    def say_row(self, row: int) -> str:
        if not self.naming:
            return f"{self.row_word} {self.rows[row]}"
        name = " to ".join(f"“{notation.as_text(cell)}”" for cell in self.cells[row, : self.naming])
        return f"the {self.row_word} {name} (number {self.rows[row]})"

    def faults(
        self,
        cells: Sequence[tuple[int, int]] | np.ndarray,
        problem: str,
        advice: str = "",
        answers: Answers | None = None,
    ) -> FaultyRows:
        """An error that lists (row, column) cells. `problem` has {} for a cell's content.

        With no `answers` it offers to leave the rows out, if they are a few strays. More show a fault in the reading.
        """
        lines = [
            f"{self.place(row, column)}: {problem.format(self._shown(row, column))}"
            for row, column in cells[:FAULTS_SHOWN]
        ]
        more = f"; and {len(cells) - FAULTS_SHOWN:,} more" if len(cells) > FAULTS_SHOWN else ""
        rows = np.unique(self.rows[np.asarray(cells)[:, 0]]).tolist()
        are_few = len(rows) <= min(max(STRAYS, STRAY_SHARE * len(self.rows)), len(self.rows) / 2)
        if answers is None and (self.is_turned or not are_few):
            answers = {}
        if self.top and self.header is None and self.source.header is None and rows == self.rows[:1].tolist():
            # Leaving out a missed header would lose what it says, such as which column marks the closed sites.
            others = FaultyRows(self.source, "", rows, answers).answers
            answers = {"Take that row as the header": {"header": True}, **others}
        return FaultyRows(self.source, f"{'; '.join(lines)}{more}. {advice}".strip(), rows, answers)

    def refuse(
        self, wrong: np.ndarray, column: int, problem: str, advice: str = "", answers: Answers | None = None
    ) -> None:
        """Raise if any row is marked in `wrong`."""
        if len(rows := np.flatnonzero(wrong)):
            raise self.faults(np.column_stack([rows, np.full(len(rows), column)]), problem, advice, answers)

    def row_fault(self, row: int, problem: str) -> FaultyRows:
        return FaultyRows(self.source, f"{self.say_row(row)}: {problem}.", [int(self.rows[row])])

    def refuse_uncalculated(self, column: int) -> None:
        cells = self.cells[:, column]
        self.refuse(cells != cells, column, "this is a formula with no saved value", RECALCULATE)

    def is_numeric(self, column: int) -> bool:
        """Whether it is mostly numbers, so that the rest are mistakes."""
        return notation.mostly(notation.is_number, self.cells[:SAMPLE, column])

    def texts(self, column: int) -> list[str]:
        """A column as names. The apostrophe that keeps a spreadsheet from running a name is dropped."""
        names = list(map(notation.as_text, self.cells[:, column]))
        whole = "".join(names)
        if not whole.isascii():  # an accent can be typed as one character or as two, and both have to join
            names = [unicodedata.normalize("NFC", name) for name in names]
        return [name[1:] if name[:2] in ("'=", "'+", "'-", "'@") else name for name in names] if "'" in whole else names

    def leave_out(self, unwanted: np.ndarray, why: str, *, for_readers: bool = False) -> None:
        if unwanted.all():
            raise self.source.error(f"no row is left once those {why} are set aside.")
        if unwanted.any():
            numbers = words.some(list(map(str, self.rows[unwanted])), 10)
            note = f"Set aside {words.count(unwanted.sum(), self.row_word)} {why}: {numbers}."
            self.notes.append(ForReaders(note) if for_readers else note)
            self.cells = self.cells[~unwanted]
            self.rows = self.rows[~unwanted]
            if self.sources is not None:
                self.sources = self.sources[~unwanted]

    def skip_as_asked(self) -> None:
        asked = np.isin(self.rows, list(self.source.skip))
        self.skipped = self.rows[asked].tolist()
        self.leave_out(asked, "as asked", for_readers=True)

    def note_look_alikes(self, names: Iterable[str], what: str) -> None:
        """A slip of the keyboard makes two things out of one, and only the user can tell."""
        if alike := [words.both(list(map(repr, group))) for group in look_alikes(names)]:
            self.notes.append(f"These {what} look alike, but count as different: {words.some(alike)}.")

    def _shown(self, row: int, column: int) -> str:
        return checks.shown(cell) if (cell := self.cells[row, column]) != "" else "a blank"


def listed(given: Any) -> list[Any]:
    """The columns that were given a role: none, one or several."""
    return [one for one in (given if isinstance(given, list | tuple) else [given]) if one not in ("", None)]


def build_sheet(source: Source, rows: Iterable[Row], notes: Notes, delimiter: str | None = None) -> Sheet:
    flat: list[Any] = []
    numbers = []
    lengths = []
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

    top = [(numbers[row], grid[row, : lengths[row]].tolist()) for row in range(min(len(grid), TITLE_ROWS))]
    try:
        return replace(_below_the_header(source, grid, counts, numbers, notes, delimiter), top=top)
    except Doubt as doubt:
        doubt.top = top
        raise


def _header_row(source: Source, numbers: list[int]) -> int:
    if source.header is False:
        raise source.error(
            f"{terms.subject('header_row')} names a header, and {terms.name('header')} says there is none."
        )
    if isinstance(source.header_row, bool) or source.header_row not in numbers:
        raise source.error(
            f"{terms.subject('header_row')} is {source.header_row!r}, but that row is empty or not there."
        )
    return numbers.index(source.header_row)


def _below_the_header(
    source: Source, grid: np.ndarray, counts: np.ndarray, numbers: list[int], notes: Notes, delimiter: str | None
) -> Sheet:
    """`counts` says how many cells each row came with, and `numbers` where it stood."""
    if source.header_row is None:
        first, has_header = margins.find_header(source, grid[:SAMPLE], counts[:SAMPLE], numbers)
    else:
        first = _header_row(source, numbers)
        has_header = True
    if first:
        more = f" and {words.count(first - 1, 'more row')}" if first > 1 else ""
        notes.append(f"Set aside as a title: {checks.shown(' '.join(map(str, grid[0])).strip())}{more}.")
    if has_header and (grid[first] != grid[first]).any():
        raise source.error(f"row {numbers[first]} has a heading that is a formula with no saved value. {RECALCULATE}")
    header = list(map(notation.as_text, grid[first])) if has_header else None
    start = first + 1 if has_header else first
    if start == len(grid):
        raise source.error("it has a header and no rows.")
    usual = Counter(counts[start : start + SAMPLE].tolist()).most_common(1)[0][0]
    if header and delimiter == "space" and header[0] == "#":
        header = [*header[1:], ""]
        counts[first] = counts[first] - 1
    if (
        header
        and counts[first] == usual - 1
        and _has_row_names(header, grid[start : start + SAMPLE, :usual], delimiter)
    ):
        header = ["", *header[:-1]]  # R leaves out the heading of its row names
        counts[first] += 1
    unit = ""
    if header and (both := margins.with_second_row(header, grid[start : start + SAMPLE])):
        notes.append(f"Row {numbers[start]} is taken as a second row of headings.")
        if len(set(units := grid[start, 1:])) == 1 and unit_of(units[0]):  # the sites of a table keep their names
            unit = unit_of(units[0])
        else:
            header = both
        counts[first] = max(counts[first], counts[start])
        start += 1
    sheet = Sheet(source, grid[start:], np.array(numbers[start:]), header, notes, delimiter, unit=unit)
    sheet.header_row = numbers[first] if header else None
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
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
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
    """Drop comments, footnotes and empty columns, and refuse rows with cells beyond the table."""
    comments = np.array([type(cell) is str and cell[:2] in ("#", "# ") for cell in sheet.cells[:, 0]])
    comments[comments] = [not any(map(notation.is_number, cells)) for cells in sheet.cells[comments]]
    sheet.leave_out(comments, "taken for comments")
    sheet.skip_as_asked()
    sheet.leave_out(margins.footnotes(sheet.cells, sheet.rows, SAMPLE), "taken for notes or totals below the table")
    if sheet.header and not sheet.delimiter and not any(map(notation.is_amount, sheet.cells[:, width:].flat)):
        width = sheet.width  # no separator can have shifted a workbook's cells, so these are flags or remarks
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
