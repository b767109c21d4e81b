"""Excel workbooks."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from fairclust.errors import InputError
from fairclust.files.notation import is_number
from fairclust.files.sheet import Row, Sheet, build_sheet
from fairclust.files.source import MAX_UNPACKED_BYTES, Question, Source


def is_workbook(source: Source) -> bool:
    return source.data.startswith(b"PK\x03\x04")


def read_workbook(source: Source, notes: list[str]) -> Sheet:
    from openpyxl import load_workbook

    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise source.error(f"it unpacks to more than {MAX_UNPACKED_BYTES // 1_000_000} MB, which is the limit.")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            book = load_workbook(io.BytesIO(source.data), read_only=True, data_only=True)
            return build_sheet(source, _rows(source, _chosen(source, book.worksheets, notes)), notes)
    except InputError:
        raise
    except Exception as error:  # a damaged archive can fail anywhere in openpyxl, with any kind of error
        raise source.error(f"this is not a readable .xlsx workbook ({error}).") from None


def _chosen(source: Source, sheets: list[Any], notes: list[str]) -> Any:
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
    top = [list(map(cell_of, row)) for row in sheet.iter_rows(max_row=100, max_col=50, values_only=True)]
    return any(cell != "" for row in top for cell in row) + (sum(any(map(is_number, row)) for row in top) > 1)


def _rows(source: Source, sheet: Any) -> Iterator[Row]:
    sheet.reset_dimensions()  # some programs state them wrongly, which would cut the table short
    cells = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        cells += len(values)
        source.check_size(number, cells)
        yield number, [cell_of(value) for value in values]


def cell_of(value: Any) -> Any:
    """A typed value as a sheet holds it: a number, or else trimmed text."""
    if isinstance(value, float) or (type(value) is int and abs(value) < 1e15):
        return value
    return "" if value is None else str(value).strip()
