"""A user's file, the choices about how to read it, and the limits on its size."""

from __future__ import annotations

import io
import re
import sys
import zipfile
from collections.abc import Collection, Hashable, Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from fairclust.base import InputError, checks, words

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

File: TypeAlias = Any  # a path, an open file, a data frame, an array, a networkx graph or a Source


class Use(NamedTuple):
    """What the rest of a load asks of one file."""

    owner: str = ""  # the population whose own travel table it is
    counted: tuple[str, ...] = ()  # the headings of further columns of people, which nothing else may take
    summed: tuple[str, ...] = ()  # those of them that add up to an area's people, if no column gives these
    sums_all: bool = False  # whether that sum is certain to leave no one out
    dropped: tuple[int, ...] = ()  # the rows of areas that some population has no trips from


def slot_of(population: str) -> str:
    return f"{population} table"


@dataclass(frozen=True)
class Source:
    """A file, with corrections to how it is read. A correction of None means that the reader works it out.

    Attributes:
        name: What errors call it.
        data: Its bytes.
        kind: What it holds: "points", "edges", "wide" or "long" (travel tables), or "names".
        columns: For each role, such as "weight", a heading or a number from 1. An empty heading means none.
        header: Whether its first row names the columns.
        header_row: The number of the row that does. Those above it are set aside.
        delimiter: A character, "space" for runs of blanks, or "none".
        decimal: "." or ",".
        encoding: The encoding of its text, such as "cp1250".
        sheet: The sheet of a workbook.
        layer: The layer of a GIS file.
        crs: Its coordinate system, such as "EPSG:27700", in place of any that it states.
        skip: Rows to leave out, as errors number them.
        parts_in: What columns of populations and groups hold, if they do not say: "people", "percent" or "fractions".

    Example:
        >>> areas = fairclust.Source("areas.csv", b"x,a,b\\n0,5,1\\n9,7,2", columns={"weight": "a", "unused": "b"})
        >>> fairclust.load(areas, k=1).n
        12
    """

    name: str
    data: bytes = field(repr=False)
    kind: str | None = None
    columns: Mapping[str, Any] = field(default_factory=dict)
    header: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    skip: Collection[int] = ()
    role: str = ""  # set by the reader for a further file, such as "demand"
    layer: str | None = None
    crs: str | int | None = None
    header_row: int | None = None
    parts_in: str | None = None
    use: Use = field(default=Use(), repr=False)  # set by the reader
    held: Any = field(default=None, repr=False, compare=False)  # a data frame, array or graph, in place of `data`

    def __post_init__(self) -> None:
        _within_size(self.name, len(self.data), _most_bytes(self.data))
        checks.mapping({} if self.columns is None else self.columns, "columns")
        if self.header not in (None, True, False):
            raise self.error(f"header must be True or False, not {checks.shown(self.header)}.")
        if (
            isinstance(self.skip, str)
            or not isinstance(self.skip, Collection)
            or not all(isinstance(row, Hashable) for row in self.skip)
        ):
            raise self.error(f"skip must be a list of the numbers of rows, not {checks.shown(self.skip)}.")
        for option, allowed in (("kind", KINDS), ("decimal", (".", ",")), ("parts_in", PARTS_IN)):
            if getattr(self, option) not in (None, *allowed):
                raise self.error(
                    f"{option} must be {words.either(list(map(repr, allowed)))}, not {getattr(self, option)!r}."
                )

    @classmethod
    def open(
        cls,
        path: File,
        *,
        kind: str | None = None,
        columns: Mapping[str, Any] | None = None,
        header: bool | None = None,
        header_row: int | None = None,
        delimiter: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
        sheet: str | None = None,
        layer: str | None = None,
        crs: str | int | None = None,
        skip: Collection[int] | None = None,
        parts_in: str | None = None,
        role: str | None = None,
    ) -> Source:
        """A source for a path, an open file, a data frame, an array or a networkx graph, with these corrections."""
        choices = {name: value for name, value in locals().items() if name not in ("cls", "path") and value is not None}
        if isinstance(path, Source):
            return path.choosing(**choices)
        if isinstance(path, str | PathLike):
            return cls._from_disk(Path(path), choices)
        if isinstance(path, pd.DataFrame | pd.Series):
            return cls("The data frame", b"", held=path.to_frame() if isinstance(path, pd.Series) else path, **choices)
        if isinstance(path, np.ndarray | list | tuple):
            return cls("The array", b"", held=_as_array(path), **choices)
        if (networkx := sys.modules.get("networkx")) and isinstance(path, networkx.Graph):
            return cls("The graph", b"", held=path, **choices)
        if hasattr(path, "read"):
            return cls._from_stream(path, choices)
        raise InputError(
            "A file must be a path, an open file, a data frame, an array, a networkx graph or a Source, and not "
            f"{checks.shown(path)}. For the fields of an instance file, use Instance.from_dict."
        )

    @classmethod
    def _from_stream(cls, file: Any, choices: Mapping[str, Any]) -> Source:
        path = getattr(file, "name", None)
        name = Path(path).name if isinstance(path, str) and path else "The open file"
        try:
            content = file.read(MAX_INSTANCE_BYTES + 1)
        except (OSError, ValueError) as error:  # it is closed, not for reading, or in another encoding
            raise InputError(f"{name} cannot be read: {error}.") from None
        if not isinstance(content, str):
            return cls(name, bytes(content), **choices)
        if choices.get("encoding"):
            raise InputError(f"{name} was opened as text, so it has an encoding already. Open it with the mode 'rb'.")
        return cls(name, content.encode("utf-8", "replace"), **choices)

    @classmethod
    def _from_disk(cls, path: Path, choices: Mapping[str, Any]) -> Source:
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


def _as_array(values: Any) -> np.ndarray:
    if np.ma.is_masked(values):
        return values.astype(float).filled(np.nan)
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError("The array's rows have different lengths.") from None
    # NumPy would turn the numbers in rows such as ["Mill", 3] into text.
    return np.array(values, dtype=object) if array.dtype.kind == "U" else array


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
