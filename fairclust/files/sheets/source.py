"""A user's file, the choices about how to read it, and the limits on its size."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from fairclust.base import InputError, checks

MAX_BYTES = 200_000_000
MAX_UNPACKED_BYTES = 600_000_000  # of a workbook, an archive or Parquet
MAX_ROWS = 2_000_000
MAX_CELLS = 20_000_000
MAX_NESTING = 32
# An instance file holds what several files gave, with numbers in full. docs/limits.md adds these up.
MAX_INSTANCE_BYTES = 2_000_000_000
MAX_INSTANCE_VALUES = 100_000_000

_START = 1000  # bytes, by which an instance file is recognised
_INSTANCE_START = re.compile(rb'(?:\xef\xbb\xbf)?\s*\{\s*(?:"version"\s*:\s*\d+\s*,\s*)?"space"\s*:')

SIDE_FILES = (".shp", ".shx", ".dbf", ".prj", ".cpg")  # together, a shapefile
KINDS = ("points", "edges", "wide", "long", "names")
PARTS_IN = ("people", "percent", "fractions")


class Use(NamedTuple):
    """What the rest of a load asks of one file."""

    owner: str = ""  # the population whose own travel table it is
    counted: tuple[str, ...] = ()  # the headings of further columns of people, which nothing else may take
    summed: tuple[str, ...] = ()  # those of them that add up to an area's people, if no column gives these
    sums_all: bool = False  # whether that sum is certain to leave no one out


def slot_of(population: str) -> str:
    return f"{population} table"


@dataclass(frozen=True)
class Source:
    """A file's bytes, and corrections to how it is read. None means: work it out from the file."""

    name: str
    data: bytes = field(repr=False)
    kind: str | None = None  # one of KINDS
    columns: Mapping[str, Any] = field(default_factory=dict)  # role → heading or number from 1; "" for none
    header: bool | None = None
    delimiter: str | None = None  # a character, "space" for runs of blanks, or "none"
    decimal: str | None = None  # "." or ","
    encoding: str | None = None
    sheet: str | None = None
    skip: Collection[int] = ()  # rows to leave out, as errors number them
    role: str = ""  # set by the reader for a further file, such as "demand"
    layer: str | None = None  # of a GIS file
    crs: str | int | None = None  # its coordinate system, such as "EPSG:27700", in place of any that it states
    header_row: int | None = None  # the row that names the columns, as errors number them; those above are set aside
    parts_in: str | None = None  # one of PARTS_IN, for the columns of populations and groups that do not say
    use: Use = field(default=Use(), repr=False)  # set by the reader

    def __post_init__(self) -> None:
        _within_size(self.name, len(self.data), _most_bytes(self.data))
        for option, allowed in (("kind", KINDS), ("decimal", (".", ",")), ("parts_in", PARTS_IN)):
            if getattr(self, option) not in (None, *allowed):
                raise self.error(f"{option} must be one of {' '.join(allowed)}, not {getattr(self, option)!r}.")

    @classmethod
    def open(cls, path: str | PathLike[str], **choices: Any) -> Source:
        path = Path(path)
        try:
            with path.open("rb") as file:
                most = _most_bytes(file.peek(_START))
                _within_size(path.name, path.stat().st_size, most)
                if path.suffix.lower() == ".shp":
                    return cls(path.name, _with_side_files(path), **choices)
                # A pipe states no size.
                return cls(path.name, path.read_bytes() if path.is_file() else file.read(most + 1), **choices)
        except OSError as error:
            raise InputError(f"Cannot read {path}: {error.strerror}.") from None

    @property
    def slot(self) -> str:
        """What tells it from the other files of its load. Flags take it as a prefix."""
        return slot_of(self.use.owner) if self.use.owner else self.role

    @property
    def starts_as_instance(self) -> bool:
        """With the fields that a saved instance has first."""
        return bool(_INSTANCE_START.match(self.data[:_START]))

    def choosing(self, **choices: Any) -> Source:
        columns = {**self.columns, **checks.mapping(choices.pop("columns", None) or {}, "columns")}
        return replace(self, columns=columns, **{key: value for key, value in choices.items() if value is not None})

    def error(self, message: str) -> InputError:
        return InputError(f"{self.name}: {message}")

    def check_bytes(self, size: int) -> None:
        _within_size(self.name, size, MAX_BYTES)

    def check_unpacked(self, size: int) -> None:
        if size > MAX_UNPACKED_BYTES:
            raise self.error(f"it unpacks to more than {MAX_UNPACKED_BYTES // 1_000_000} MB, which is the limit.")

    def check_size(self, rows: int, cells: int) -> None:
        if rows > MAX_ROWS:
            raise self.error(f"it has more than {MAX_ROWS:,} rows, which is the limit.")
        if cells > MAX_CELLS:
            raise self.error(f"it has more than {MAX_CELLS:,} cells, which is the limit.")


def _with_side_files(path: Path) -> bytes:
    """As a zip archive, so that a path is read in the same way as an upload."""
    files = [file for file in path.parent.iterdir() if file.stem == path.stem and file.suffix.lower() in SIDE_FILES]
    _within_size(path.name, sum(file.stat().st_size for file in files), MAX_BYTES)
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        for file in files:
            archive.writestr(file.name, file.read_bytes())
    return data.getvalue()


def _most_bytes(start: bytes) -> int:
    return MAX_INSTANCE_BYTES if _INSTANCE_START.match(start[:_START]) else MAX_BYTES


def _within_size(name: str, size: int, most: int) -> None:
    if size > most:
        raise InputError(f"{name}: it is larger than {most // 1_000_000:,} MB, which is the limit.")
