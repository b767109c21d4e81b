"""Excel workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from itertools import islice, repeat
from typing import Any

from fairclust.base import InputError, words
from fairclust.files.formats.workbook_size import checked_extents
from fairclust.files.sheets.notation import UNCALCULATED, is_amount
from fairclust.files.sheets.questions import Question
from fairclust.files.sheets.sheet import Notes, Row, Sheet, build_sheet, cell_of
from fairclust.files.sheets.source import Source

_DAY_ZERO = datetime(1899, 12, 31)


def is_workbook(archive: zipfile.ZipFile) -> bool:
    return "[Content_Types].xml" in archive.namelist()


def read_workbook(source: Source, archive: zipfile.ZipFile, notes: Notes) -> Sheet:
    from openpyxl import load_workbook

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            extents = checked_extents(source, archive)
            book = load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            sheet = _chosen(source, book.worksheets, notes)
            last_row, has_formulas = extents[sheet.title]
            formulas = load_workbook(io.BytesIO(source.data), read_only=True)[sheet.title] if has_formulas else None
            return build_sheet(source, _rows(source, sheet, formulas, last_row, notes), notes)
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail anywhere in openpyxl, with any kind of error
        raise source.error(f"this is not a readable .xlsx workbook ({error}).") from None


def _chosen(source: Source, sheets: list[Any], notes: Notes) -> Any:
    by_title = {sheet.title: sheet for sheet in sheets}
    if source.sheet is not None:
        if source.sheet not in by_title:
            raise source.error(f"it has no sheet {source.sheet!r}, only {', '.join(map(repr, by_title))}.")
        return by_title[source.sheet]
    visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"]
    worth = [_worth(sheet) for sheet in visible]
    tables = [sheet for sheet, value in zip(visible, worth, strict=True) if value and value == max(worth)] or sheets[:1]
    if len(tables) > 1:
        raise Question(source, "Which sheet holds the data?", {sheet.title: {"sheet": sheet.title} for sheet in tables})
    if len(sheets) > 1:
        notes.append(f"Read the sheet {tables[0].title!r}; the others are hidden or hold no table.")
    return tables[0]


def _worth(sheet: Any) -> int:
    """2 for a sheet with rows of numbers, 1 for one with only text, and 0 for an empty one."""
    top = [list(map(_cell, row)) for row in sheet.iter_rows(max_row=100, max_col=50, values_only=True)]
    return any(cell != "" for row in top for cell in row) + (sum(any(map(is_amount, row)) for row in top) > 1)


def _rows(source: Source, sheet: Any, formulas: Any, last_row: int, notes: Notes) -> Iterator[Row]:
    """`formulas` is the same sheet with formulas in place of values, or None if it has none."""
    for view in filter(None, (sheet, formulas)):
        view.reset_dimensions()  # some programs state them wrongly, which would cut the table short
    written = formulas.iter_rows() if formulas else repeat(())
    count = uncalculated = 0
    for number, (row, as_written) in enumerate(zip(islice(sheet.iter_rows(), last_row), written, strict=False), 1):
        count += len(row)
        source.check_size(number, count)
        cells = ["" if cell.value is None else _cell(cell.value) for cell in row]
        for column, cell in enumerate(as_written):
            # A formula that came to empty text is of the type "str", and is a real blank.
            if cell.data_type == "f" and row[column].value is None and row[column].data_type == "n":
                cells[column] = UNCALCULATED
                uncalculated += 1
        yield number, cells
    if uncalculated:
        notes.append(f"It has {words.count(uncalculated, 'formula')} with no saved value.")


def _cell(value: Any) -> Any:
    """Excel keeps a duration as a time of day, or from 24 hours on as a date in January 1900."""
    if isinstance(value, time):
        value = datetime.combine(_DAY_ZERO, value)
    if isinstance(value, datetime) and value.year <= 1900:
        value -= _DAY_ZERO
    return cell_of(value)
