"""Find where a table starts below any title, and whether it starts with a header."""

import re
from collections import Counter

import numpy as np

from fairclust.files.sheets import notation
from fairclust.files.sheets.headings import exact_role, hinted_role, names_a_site
from fairclust.files.sheets.questions import Question
from fairclust.files.sheets.source import Source

TITLE_ROWS = 30  # at most


def find_start(source: Source, grid: np.ndarray, counts: np.ndarray) -> tuple[int, bool]:
    """The table's first row, and whether that is a header. `counts` says how many cells each row came with."""
    filled = (grid != "").sum(axis=1)
    usual = max(Counter(filled.tolist()).items(), key=lambda pair: pair[::-1])[0]
    numeric = np.array([[notation.is_amount(cell) for cell in row] for row in grid[:TITLE_ROWS]])
    numbers = numeric.sum(axis=1)

    # The usual names settle it, unless rows of plain numbers come before them.
    for row, cells in enumerate(grid[:TITLE_ROWS]):
        if source.header is False or 1 < numbers[row] == filled[row]:
            break
        # Right above the data, they are a header even if the rows are too long for it.
        fits = filled[row] >= usual - 1 or numbers[row + 1 : row + 2].any()
        named = sum(bool(exact_role(cell)) or hinted_role(cell) in ("source", "target") for cell in map(str, cells))
        if not numbers[row] and fits and named >= min(2, usual):
            return row, True

    def is_title(row: int) -> bool:
        if numbers[row] and (numbers[row] == filled[row] or filled[row] >= max(2, usual - 1)):
            return False
        if usual == 1 and len(below := numeric[row + 1 :, 0]) and not below[0] and below.mean() >= 0.5:
            return True  # a second row of words stands above the numbers
        too_short = filled[row] < min(usual, max(2, usual - 1))
        too_long = filled[row] > usual and counts[row] != counts[row + 1]
        return bool(too_short or too_long or str(grid[row, 0]).startswith("# "))

    last = min(TITLE_ROWS, len(grid)) - 1
    first = next((row for row in range(last) if not is_title(row)), last)
    if source.header is not None:
        return first, source.header
    if _has_zero_diagonal(grid[first:]) or _has_zero_diagonal(grid[first:, 1:]):
        return first, False
    return first, source.kind == "wide" or _is_header(source, grid[first], grid[first + 1 :])


def _has_zero_diagonal(cells: np.ndarray) -> bool:
    """Whether these first rows could begin a square table of distances."""
    rows, columns = cells.shape
    is_square = rows == columns or TITLE_ROWS < rows < columns
    return is_square and rows > 2 and all(notation.to_number(cell, ".") == 0 for cell in cells.diagonal())


def _is_header(source: Source, cells: np.ndarray, body: np.ndarray) -> bool:
    texts = list(map(notation.as_text, cells))
    while len(texts) > 1 and not texts[-1]:
        texts.pop()
    counting = [str(number) for number in range(len(texts))]
    if len(texts) > 1 and texts == ["", *counting[:-1]]:
        return True  # pandas, for columns without names
    if _has_zero_diagonal(body) and len(set(texts)) == len(texts):
        return True
    if len(texts) > 1 and texts == counting and len(body) and all("." in str(cell) for cell in body[:, 0]):
        answers = {"It names the columns": {"header": True}, "It is data": {"header": False}}
        raise Question(source, f"The first row is {', '.join(texts)}. Is that a header?", answers)
    numeric = [column for column in range(len(cells)) if notation.mostly(notation.is_amount, body[:, column])]
    words = [column for column in numeric if cells[column] != "" and not notation.is_amount(cells[column])]
    if numeric and words and not any(notation.is_amount(cells[column]) for column in numeric):
        return True
    if not numeric and source.role == "groups":  # a group comes up again below, and a heading does not
        return not (body == cells)[:, cells != ""].any()
    if not numeric:
        return all(exact_role(text) or hinted_role(text) or _is_site_word(text) for text in texts if text)
    # A table whose sites have numbers for names
    if len(texts) > 2 and not texts[0] and texts[1 : len(body) + 1] == list(map(notation.as_text, body[:, 0])):
        return True
    return len(texts) > 2 and (bool(exact_role(texts[0])) or (not texts[0] and body[0, 0] != "" and 0 not in numeric))


def _is_site_word(text: str) -> bool:
    """A heading such as "clinic" or "libraries", and not the name "Station" or "Clinic 2"."""
    return text.isalpha() and text.islower() and names_a_site(re.sub("s$", "", re.sub("ies$", "y", text)))
