"""Refuse a workbook that is past the limits from its XML, which openpyxl would take minutes to get through."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple

from fairclust.files.sheets.source import Source

_BLOCK = 1 << 22  # bytes that are looked at together
_ROW = re.compile(rb"<row[\s/>]")
_PREFIX = re.compile(rb"<\w++:")  # of a namespace, which a few programs write
_ROW_NUMBER = re.compile(rb"""[^<>]*?\br=["'](\d{1,10})""")
_COLUMN = re.compile(rb"""r=["']([A-Z]{1,3})\d""")
_FORMULA = re.compile(rb"<f[ >]")
_CONTENT = re.compile(rb"<(?:v|is|f)[ >]")


class Extent(NamedTuple):
    last_row: int  # that holds anything; a sheet may be formatted for a million rows below it
    has_formulas: bool


def checked_extents(source: Source, archive: zipfile.ZipFile) -> dict[str, Extent]:
    """By title, of the chosen sheet, or else of each."""
    from openpyxl.reader.excel import ExcelReader

    for name in archive.namelist():
        if "sharedstrings" in name.lower():
            source.check_size(0, sum(block.count(b"si>") for block in _blocks(archive, name)) // 2)
    reader = ExcelReader(io.BytesIO(source.data), read_only=True, keep_links=False)
    reader.read_manifest()
    reader.read_workbook()
    return {
        sheet.name: _checked_extent(source, archive, link.target)
        for sheet, link in reader.parser.find_sheets()
        if source.sheet in (None, sheet.name) and link.target in reader.valid_files
    }


def _checked_extent(source: Source, archive: zipfile.ZipFile, part: str) -> Extent:
    """A row counts up to its last cell, as it does once it is read."""
    from openpyxl.utils import column_index_from_string

    rows = cells = last_row = 0
    number = width = 0  # of the row that is being looked at, which may go on in the next block
    has_formulas = False
    for block in _blocks(archive, part):
        if b":" in block:
            block = _PREFIX.sub(b"<", block)
        has_formulas = has_formulas or bool(_FORMULA.search(block))
        for index, row in enumerate(_ROW.split(block)):
            if index:
                stated = _ROW_NUMBER.match(row)
                number = int(stated[1]) if stated else number + 1
                rows += 1
                cells += width
                width = 0
            width += row.count(b"<c ") + row.count(b"<c>") + row.count(b"<c/")
            if last := _COLUMN.match(row, row.rfind(b" r=") + 1):
                width = max(width, column_index_from_string(last[1].decode()))
            if _CONTENT.search(row):
                last_row = max(last_row, number)
        source.check_size(max(rows, last_row), cells + width)
    return Extent(last_row, has_formulas)


def _blocks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """None ends inside a tag."""
    with archive.open(name) as file:
        rest = b""
        while block := file.read(_BLOCK):
            end = block.rfind(b">") + 1 or len(block)
            yield rest + block[:end]
            rest = block[end:]
