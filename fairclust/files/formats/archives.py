"""Zip archives, which hold a workbook, a shapefile or KML."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from fairclust.files.sheets.source import Source

MAX_ARCHIVED = 100_000  # files


def is_archive(source: Source) -> bool:
    return source.data.startswith(b"PK\x03\x04")


@contextmanager
def opened_archive(source: Source) -> Iterator[zipfile.ZipFile]:
    """It is measured first. Damage that only shows while it is being read gets the same error."""
    if source.data.count(b"PK\x01\x02") > MAX_ARCHIVED:  # each entry of its directory starts so
        raise source.error(f"it is an archive of more than {MAX_ARCHIVED:,} files, which is the limit.")
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            source.check_unpacked(sum(entry.file_size for entry in archive.infolist()))
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError) as error:
        raise source.error(f"it is damaged, and not a readable .xlsx workbook or zip archive ({error}).") from None
