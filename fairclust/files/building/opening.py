"""A file's content, with its cells in the shape that the rest of the reader expects."""

from collections.abc import Collection
from typing import Any

from fairclust.files.formats.recognise import open_source
from fairclust.files.sheets.observations import with_a_row_for_each_area
from fairclust.files.sheets.position_cells import with_split_positions
from fairclust.files.sheets.sheet import Sheet
from fairclust.files.sheets.source import Source


def content_of(source: Source, known: Collection[str] = ()) -> Any:
    """As `open_source`: a sheet, or plain JSON."""
    content = open_source(source, known)
    return with_split_positions(with_a_row_for_each_area(content)) if isinstance(content, Sheet) else content


def sheet_of(source: Source, known: Collection[str] = ()) -> Sheet:
    if not isinstance(content := content_of(source, known), Sheet):
        raise source.error(f"a file of {source.role} has to be a table or a GIS file, not plain JSON.")
    return content
