"""What agencies put around a table: a preamble above it, a second row of headings, and footnotes below."""

import re

import numpy as np

from fairclust.base import headings
from fairclust.files.sheets import notation
from fairclust.files.sheets.header import TITLE_ROWS, find_start, is_year, stands_out_from_codes
from fairclust.files.sheets.source import Source

FOOTNOTE_ROWS = 50  # at most
SENTENCE = 8  # words, which no name has

_OPENS_A_NOTE = re.compile(r"(?i)(?:sources?|notes?|footnotes?|copyright) ?:|©|\*+ ")
_EUROSTAT_AXIS = re.compile(r".+ \((?:Codes|Labels)\)")


def find_header(source: Source, grid: np.ndarray, counts: np.ndarray, rows: list[int]) -> tuple[int, bool]:
    """As `find_start`, below any preamble. `rows` are the rows' numbers, whose gaps are the empty rows."""
    data = next((row for row, cells in enumerate(grid[:TITLE_ROWS]) if _holds_data(cells)), 0)
    starts = []
    for row in range(1, data + 1):
        above = grid[row - 1]
        if not _is_labelled(above) and sum(bool(headings.exact_role(str(cell))) for cell in above) > 1:
            break  # that is the header
        if rows[row] > rows[row - 1] + 1 or (_is_labelled(above) and not _is_labelled(grid[row])):
            starts.append(row)
    for start in reversed(starts):
        has_gap_below = start + 1 < len(rows) and rows[start + 1] > rows[start] + 1
        stands_apart = has_gap_below or any(map(_is_labelled, grid[:start]))
        first, has_header = find_start(source, grid[start:], counts[start:], below_preamble=stands_apart)
        if has_header and (start < data or (source.header is None and _has_figures(grid[start]))):
            return start + first, True
    return find_start(source, grid, counts)


def _is_labelled(cells: np.ndarray) -> bool:
    """As in "Units : Persons"."""
    return str(cells[0]).endswith(":")


def _holds_data(cells: np.ndarray) -> bool:
    has_no_value = any(cell in notation.MISSING for cell in cells[1:] if cell != "")
    return not _is_labelled(cells) and (has_no_value or _has_figures(cells))


def _has_figures(cells: np.ndarray) -> bool:
    return any(notation.is_value(cell) and not is_year(cell) for cell in cells)


def with_second_row(header: list[str], below: np.ndarray) -> list[str] | None:
    """Both rows as one, if the first of the rows `below` the header goes on describing the columns."""
    second = list(map(notation.as_text, below[0]))
    body = below[1:]
    if not len(body) or any(map(notation.is_value, below[0])):
        return None
    if _EUROSTAT_AXIS.fullmatch(second[0]):
        return [lower or upper for upper, lower in zip(header, second, strict=True)]
    numeric = [column for column in range(len(second)) if notation.mostly(notation.is_amount, body[:, column])]
    worded = [column for column in numeric if second[column] not in notation.MISSING]
    is_from_a_census = any("!!" in text for text in second)  # whose figures may be mostly marks, such as 250,000+
    if not is_from_a_census and (not worded or 2 * len(worded) < len(numeric)):
        return None
    if not (all(map(headings.describes_a_column, filter(None, second))) or stands_out_from_codes(below[0], body)):
        return None
    return [
        upper if lower in ("", upper) else f"{upper} ({lower.strip('()[] ')})".strip()
        for upper, lower in zip(header, second, strict=True)
    ]


def footnotes(cells: np.ndarray, rows: np.ndarray, sample: int) -> np.ndarray:
    """Which rows are notes below the table: they have no figures, and stand apart or read as a note."""
    marked = np.zeros(len(cells), dtype=bool)
    if len(cells) < 2:
        return marked
    numeric = [column for column, first in enumerate(cells[0]) if notation.is_amount(first)]
    steps = np.diff(rows)
    usual_step = np.median(steps[:sample][: max(1, len(steps) // 2)])
    start = len(cells)
    for row in range(len(cells) - 1, max(0, len(cells) - FOOTNOTE_ROWS), -1):
        texts = [notation.as_text(cell) for cell in cells[row] if cell != ""]
        stands_apart = steps[row - 1] > usual_step
        if stands_apart and headings.is_total(texts[0]):
            start = row
            continue
        figures = cells[row, numeric[1:] if len(numeric) > 1 and numeric[0] == 0 else numeric]
        has_a_place = any(notation.is_value(text) and not notation.is_amount(text) for text in texts)
        if has_a_place or any(map(notation.is_amount, figures)) or (not numeric and len(texts) > 1):
            break
        length = max(len(text.split()) for text in texts)
        is_a_note = bool(_OPENS_A_NOTE.match(texts[0])) or (len(texts) == 1 and length >= SENTENCE and bool(numeric))
        if is_a_note or (stands_apart and length > 1 and numeric and len(texts) < np.count_nonzero(cells[0] != "")):
            start = row
    marked[start:] = True
    return marked
