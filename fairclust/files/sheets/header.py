"""Find where a table starts below any title, and whether it starts with a header."""

import re
from collections import Counter

import numpy as np

from fairclust.base.headings import NO, NOT_OPEN, OPEN, YES, exact_role, hinted_role, names_a_site, plain_heading
from fairclust.files.sheets import notation
from fairclust.files.sheets.questions import Question
from fairclust.files.sheets.source import Source

TITLE_ROWS = 30  # at most

_CODE = re.compile(r"(?=\S*[A-Z])\w*\d{5}")


def find_start(source: Source, grid: np.ndarray, counts: np.ndarray, below_preamble: bool = False) -> tuple[int, bool]:
    """The table's first row, and whether that is a header. `counts` says how many cells each row came with."""
    filled = (grid != "").sum(axis=1)
    usual = max(Counter(filled.tolist()).items(), key=lambda pair: pair[::-1])[0]
    numeric = np.array([[notation.is_value(cell) for cell in row] for row in grid[:TITLE_ROWS]])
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
        if sum(map(is_year, grid[row])) == numbers[row] > 1 and _count_up(grid[row]):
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
    return first, source.kind == "wide" or _is_header(source, grid[first], grid[first + 1 :], below_preamble)


def is_year(cell: object) -> bool:
    return bool(re.fullmatch(r"(?:19|20)\d\d", notation.as_text(cell)))


def stands_out_from_codes(cells: np.ndarray, body: np.ndarray) -> bool:
    """Whether one of these cells is a word above a column of codes such as E00900001."""

    return any(
        cell != "" and not _CODE.match(str(cell)) and notation.mostly(lambda code: bool(_CODE.match(str(code))), below)
        for cell, below in zip(cells, body.T, strict=True)
        if not notation.mostly(notation.is_amount, below)
    )


def _count_up(cells: np.ndarray) -> bool:
    """Whether its numbers go in steps of 1, as ages and years do."""
    numbers = [notation.to_number(cell, ".") for cell in cells if cell != "" and notation.is_number(cell)]
    return len(numbers) > 1 and set(np.diff(numbers)) in ({1}, {-1})


def _has_zero_diagonal(cells: np.ndarray) -> bool:
    """Whether these first rows could begin a square table of distances."""
    rows, columns = cells.shape
    is_square = rows == columns or TITLE_ROWS < rows < columns
    return is_square and rows > 2 and all(notation.to_number(cell, ".") == 0 for cell in cells.diagonal())


def _is_header(source: Source, cells: np.ndarray, body: np.ndarray, below_preamble: bool) -> bool:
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
    if re.fullmatch(r"[\w,]+\\\w+", texts[0]) and texts[0] not in body[:, 0] and "," in texts[0]:
        return True  # Eurostat's corner, as in unit,geo\TIME_PERIOD
    numeric = [column for column in range(len(cells)) if notation.mostly(notation.is_value, body[:, column])]
    words = [column for column in numeric if cells[column] != "" and not notation.is_value(cells[column])]
    numbers = [cells[column] for column in numeric if notation.is_value(cells[column])]
    if words and not numbers:
        return True
    # Headings may be ages or years, if something else shows that the row is no data.
    has_words = any(cells[column] not in notation.MISSING for column in words)
    if numbers and all(map(is_year, numbers)):
        opens_with_a_word = 0 not in numeric and (below_preamble or texts[0].lower() == "time")
        if opens_with_a_word or (_count_up(cells) and 0 not in numeric) or stands_out_from_codes(cells, body):
            return True
    elif has_words and ((len(numbers) > 2 and _count_up(cells)) or stands_out_from_codes(cells, body)):
        return True
    if not numeric and source.role == "groups":  # a group comes up again below, and a heading does not
        return not (body == cells)[:, cells != ""].any()
    if not numeric:
        are_known = all(exact_role(text) or hinted_role(text) or _is_site_word(text) for text in texts if text)
        return are_known or _heads_names(texts, body)
    # A table whose sites have numbers for names
    if len(texts) > 2 and not texts[0] and texts[1 : len(body) + 1] == list(map(notation.as_text, body[:, 0])):
        return True
    return len(texts) > 2 and (bool(exact_role(texts[0])) or (not texts[0] and body[0, 0] != "" and 0 not in numeric))


def _heads_names(texts: list[str], body: np.ndarray) -> bool:
    """Whether one cell is a heading for names, and the others are unlike the cells below them."""

    def is_like_a_cell(text: str, below: np.ndarray) -> bool:
        cells = {str(cell).casefold() for cell in below}
        if text.casefold() in OPEN | NOT_OPEN:  # "Closed" is a heading only above yes and no
            return not cells <= (YES | NO) - (OPEN | NOT_OPEN)
        return text.casefold() in cells | YES | NO or any(map(str.isdigit, text))

    has_name = any(exact_role(text) == "name" or "name" in plain_heading(text).split() for text in texts)
    return has_name and len(texts) > 1 and not any(map(is_like_a_cell, texts, body.T))


def _is_site_word(text: str) -> bool:
    """A heading such as "clinic" or "libraries", and not the name "Station" or "Clinic 2"."""
    return text.isalpha() and text.islower() and names_a_site(re.sub("s$", "", re.sub("ies$", "y", text)))
