"""Data frames, arrays and graphs as sheets, so that they are read by the same rules as files."""

import sys
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from fairclust.base import words
from fairclust.base.headings import exact_role, numbers_are
from fairclust.files.formats.features import Features
from fairclust.files.formats.geometry import layer_sheet, with_wkt
from fairclust.files.formats.graphml import graph_sheet
from fairclust.files.sheets.questions import Question
from fairclust.files.sheets.sheet import Notes, Sheet, build_sheet, cell_of
from fairclust.files.sheets.source import Source

HEADER_ROW = 0  # so that errors count a frame's rows from 1
ROUNDING = 1e-7  # of a table's largest cell


def read_in_memory(source: Source, notes: Notes) -> Sheet:
    held = source.held
    if isinstance(held, np.ndarray):
        return _array_sheet(source, held, notes)
    if not isinstance(held, pd.DataFrame):
        return graph_sheet(source, held, notes)
    if has_geometry(held):
        return layer_sheet(source, features_of(source), notes)
    return with_wkt(_frame_sheet(source, held, _is_bare_table(source), notes))


def has_numbered_sites(source: Source) -> bool:
    """Whether its caller knows the sites by whole numbers: a graph's nodes, or the columns of a table."""
    held = source.held
    if isinstance(held, np.ndarray | pd.DataFrame):
        return _is_bare_table(source) and pd.DataFrame(held).columns.dtype.kind in "iu"
    return held is not None and all(isinstance(node, int | np.integer) and not isinstance(node, bool) for node in held)


def require_names_to_join(main: Source, demand: Source | None) -> None:
    """A frame of numbers that shares only its index with the people could hold distances, or else features."""
    if demand is None or not (isinstance(main.held, pd.DataFrame) and isinstance(demand.held, pd.DataFrame)):
        return
    if main.kind or demand.held.shape[1] > 1 or not _is_bare_table(replace(main, kind="wide")):
        return
    if _is_bare_table(main):  # a square with zeros on its diagonal leaves no doubt
        return
    counts_rows = main.held.iloc[:, 0].tolist() == main.held.index.tolist()  # then it is a column of names
    if demand.held.index.equals(main.held.index) and not counts_rows:
        problem = (
            "It has no column of names. Are its columns distances to sites? If they are coordinates, make the "
            "people one more column, called population."
        )
        raise Question(main, problem, {"Distances to sites": {"kind": "wide"}})


def has_geometry(held: Any) -> bool:
    geopandas = sys.modules.get("geopandas")  # whoever has such a frame has imported it
    return bool(geopandas and isinstance(held, geopandas.GeoDataFrame) and held.active_geometry_name in held.columns)


def features_of(source: Source) -> Features:
    """Of a GeoDataFrame."""
    frame = source.held
    columns = _columns(source, pd.DataFrame(frame.select_dtypes(exclude="geometry")))
    headings = [heading or "id" for heading, _ in columns]
    if len(set(headings)) < len(headings):
        raise source.error("two of its columns have the same heading. Rename one.")
    shapes = [shape if isinstance(shape, bytes) else None for shape in frame.geometry.to_wkb()]
    system = frame.crs.to_string() if frame.crs else ""
    return Features({heading: cells for heading, (_, cells) in zip(headings, columns, strict=True)}, shapes, system)


def _frame_sheet(source: Source, frame: pd.DataFrame, is_table: bool, notes: Notes) -> Sheet:
    if frame.empty:
        raise source.error("it is empty.")
    if frame.shape[1] > 1 and _heading(frame.index[-1]) == _heading(frame.columns[-1]) == "All":
        raise source.error("its last row and column, “All”, are a pivot table's margins. Make it without them.")
    is_chosen = source.header is not None or source.header_row is not None
    if is_table:
        frame = _as_table(frame)
        source = replace(source, kind="wide")
    elif frame.shape[1] == 1:
        frame = _as_list(source, frame)
    columns = _columns(source, frame)
    rows = list(enumerate(map(list, zip(*(cells for _, cells in columns), strict=True)), HEADER_ROW + 1))
    if blank := [str(number) for number, cells in rows if not any(cell != "" for cell in cells)]:
        if isinstance(source.held, np.ndarray):
            raise source.error(f"row {blank[0]} has no values. Leave it out.")
        notes.append(f"Set aside {words.count(len(blank), 'row')} with no values: {words.some(blank, 10)}.")
    if _is_default(frame.columns):
        return build_sheet(source if is_chosen else replace(source, header=False), rows, notes)
    headed = [(HEADER_ROW, [heading for heading, _ in columns]), *rows]
    return build_sheet(source if is_chosen else replace(source, header_row=HEADER_ROW), headed, notes)


def _array_sheet(source: Source, array: np.ndarray, notes: Notes) -> Sheet:
    """Its numbers are coordinates, unless it is a table."""
    if array.ndim not in (1, 2):
        raise source.error(f"it needs a row for each place, and so one or two dimensions. Its shape is {array.shape}.")
    is_table = _is_bare_table(source)
    if array.dtype.kind in "iuf" and not (source.kind or source.role or is_table):
        source = replace(source, kind="points")
    return _frame_sheet(source, pd.DataFrame(array), is_table, notes)


def _is_bare_table(source: Source) -> bool:
    """Whether all its cells are distances, so that only its labels can name the areas and the sites."""
    if not isinstance(source.held, np.ndarray | pd.DataFrame) or source.held.ndim != 2 or has_geometry(source.held):
        return False
    frame = pd.DataFrame(source.held)
    if frame.empty or any(dtype.kind not in "iuf" for dtype in frame.dtypes) or source.kind not in (None, "wide"):
        return False
    headings = list(map(_heading, frame.columns))
    if source.columns or any(exact_role(heading) or numbers_are(heading) == "codes" for heading in headings):
        return False
    if source.kind == "wide" or source.role == "table":
        return frame.index.dtype.kind in "iu"
    return source.role == "" and len(frame) > 2 and _diagonal_is_zero(frame)


def _diagonal_is_zero(frame: pd.DataFrame) -> bool:
    """But for rounding, as in a table of cosine distances. Labels say where the diagonal is, also after sorting."""
    if not (frame.index.is_unique and frame.columns.is_unique) or set(frame.index) != set(frame.columns):
        return False
    cells = np.abs(frame.loc[frame.columns].to_numpy(float, na_value=np.nan))
    return bool((cells.diagonal() <= ROUNDING * cells[np.isfinite(cells)].max(initial=0)).all())


def _as_table(frame: pd.DataFrame) -> pd.DataFrame:
    """With its labels as names, so that an array's rows and columns still count from 0."""
    if _diagonal_is_zero(frame):
        frame = frame.mask(np.equal.outer(frame.index.to_numpy(), frame.columns.to_numpy()), 0)
    return frame.rename(columns=_heading).rename_axis("area")


def _as_list(source: Source, frame: pd.DataFrame) -> pd.DataFrame:
    """One column, as of a Series. As demand it holds people, and its index has to say where."""
    is_unnamed = _is_default(frame.columns)
    if source.role == "demand" and frame.dtypes.iloc[0].kind in "iuf":
        frame = frame.set_axis(["population"], axis=1) if is_unnamed else frame
        return frame if any(frame.index.names) else frame.rename_axis(["name"] * frame.index.nlevels)
    if source.role == "" and is_unnamed and (any(frame.index.names) or frame.index.dtype.kind not in "iu"):
        raise source.error('its values have no heading. Name them, as with `.rename("population")` or `.rename("x")`.')
    return frame


def _columns(source: Source, frame: pd.DataFrame) -> list[tuple[str, list[Any]]]:
    """Each heading with its cells. The index comes first, unless it is the default one."""
    source.check_size(len(frame), frame.size)
    # Without headings, row numbers that a filter left behind could not be told from a coordinate.
    counts_rows = frame.index.name is None and frame.index.dtype.kind in "iu" and _is_default(frame.columns)
    has_index = not (counts_rows or _is_default(frame.index))
    levels = map(frame.index.get_level_values, range(frame.index.nlevels if has_index else 0))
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
