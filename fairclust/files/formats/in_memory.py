"""Data frames, arrays and graphs as sheets, so that they are read by the same rules as files."""

import sys
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fairclust.files.formats.geometry import layer_sheet, with_wkt
from fairclust.files.formats.graphml import graph_sheet
from fairclust.files.sheets.sheet import Notes, Sheet, build_sheet, cell_of
from fairclust.files.sheets.source import Source

HEADER_ROW = 0  # so that errors count a frame's rows from 1


def read_in_memory(source: Source, notes: Notes) -> Sheet:
    held = source.held
    if isinstance(held, np.ndarray):
        return _array_sheet(source, held, notes)
    if not isinstance(held, pd.DataFrame):
        return graph_sheet(source, held, notes)
    if has_geometry(held):
        columns, shapes, system = layer_of(source)
        return layer_sheet(source, columns, shapes, system, notes)
    return with_wkt(_frame_sheet(source, held, notes))


def has_numbered_nodes(held: Any) -> bool:
    """Whether it is a graph whose nodes are all whole numbers, by which its caller knows them."""
    is_graph = held is not None and not isinstance(held, np.ndarray | pd.DataFrame)
    return is_graph and all(isinstance(node, int | np.integer) and not isinstance(node, bool) for node in held)


def has_geometry(held: Any) -> bool:
    geopandas = sys.modules.get("geopandas")  # whoever has such a frame has imported it
    return bool(geopandas and isinstance(held, geopandas.GeoDataFrame) and held.active_geometry_name in held.columns)


def layer_of(source: Source) -> tuple[dict[str, list[Any]], list[bytes | None], str]:
    """A GeoDataFrame's other columns by their headings, its shapes as well-known binary, and their system."""
    frame = source.held
    columns = _columns(source, pd.DataFrame(frame.select_dtypes(exclude="geometry")))
    headings = [heading or "id" for heading, _ in columns]
    if len(set(headings)) < len(headings):
        raise source.error("two of its columns have the same heading. Rename one.")
    shapes = [shape if isinstance(shape, bytes) else None for shape in frame.geometry.to_wkb()]
    system = frame.crs.to_string() if frame.crs else ""
    return {heading: cells for heading, (_, cells) in zip(headings, columns, strict=True)}, shapes, system


def _frame_sheet(source: Source, frame: pd.DataFrame, notes: Notes) -> Sheet:
    columns = _columns(source, frame)
    rows = list(enumerate(map(list, zip(*(cells for _, cells in columns), strict=True)), HEADER_ROW + 1))
    if not rows:
        raise source.error("it is empty.")
    is_chosen = source.header is not None or source.header_row is not None
    if _is_default(frame.columns):
        return build_sheet(source if is_chosen else replace(source, header=False), rows, notes)
    headed = [(HEADER_ROW, [heading for heading, _ in columns]), *rows]
    return build_sheet(source if is_chosen else replace(source, header_row=HEADER_ROW), headed, notes)


def _array_sheet(source: Source, array: np.ndarray, notes: Notes) -> Sheet:
    """Its numbers are coordinates, unless it is given as a table or has the shape of one."""
    if array.dtype.names:
        return _frame_sheet(source, pd.DataFrame(array), notes)
    if array.ndim not in (1, 2):
        raise source.error(f"it needs a row for each place, and so one or two dimensions. Its shape is {array.shape}.")
    is_numeric = array.dtype.kind in "iuf"
    is_square = array.ndim == 2 and array.shape[0] == array.shape[1] > 2
    if is_numeric and not source.kind:
        if source.role == "table" or (is_square and not array.diagonal().any()):
            source = replace(source, kind="wide")
        elif source.role == "":
            source = replace(source, kind="points")
    return _frame_sheet(source, pd.DataFrame(array), notes)


def _columns(source: Source, frame: pd.DataFrame) -> list[tuple[str, list[Any]]]:
    """Each heading with its cells. The index comes first, unless it is the default one."""
    source.check_size(len(frame), frame.size)
    # Without headings, row numbers that a filter left behind could not be told from a coordinate.
    counts_rows = frame.index.name is None and frame.index.dtype.kind in "iu" and _is_default(frame.columns)
    levels = (
        [] if counts_rows or _is_default(frame.index) else map(frame.index.get_level_values, range(frame.index.nlevels))
    )
    named = [*((level.name, level.to_series()) for level in levels), *frame.items()]
    return [(_heading(label), _cells(values)) for label, values in named]


def _is_default(index: pd.Index) -> bool:
    return index.nlevels == 1 and index.name is None and index.equals(pd.RangeIndex(len(index)))


def _heading(label: Any) -> str:
    """A pivot table's label has several levels, of which the last names the column."""
    if isinstance(label, tuple):
        label = next((part for part in reversed(label) if part != ""), "")
    return str(cell_of(label))


def _cells(values: pd.Series) -> list[Any]:
    cells = values.astype(object).where(values.notna(), None)
    return [cell_of(cell.to_pytimedelta() if isinstance(cell, pd.Timedelta) else cell) for cell in cells]
