"""A column whose cells hold both coordinates, as in "(50.01, 10.00)", becomes two columns."""

import re
from dataclasses import replace

import numpy as np

from fairclust.base import headings
from fairclust.base.headings import AXES
from fairclust.files.sheets import notation
from fairclust.files.sheets.questions import Suggestion
from fairclust.files.sheets.sheet import SAMPLE, Sheet

# The roles that a user can give such a column, with the axes in their order
ORDERS = {"lat_lon": ("lat", "lon"), "lon_lat": ("lon", "lat"), "x_y": ("x", "y")}
_TITLES = {"lat": "latitude", "lon": "longitude", "x": "x", "y": "y"}


def with_split_positions(sheet: Sheet) -> Sheet:
    chosen = [(order, sheet.column_called(given)) for order, given in sheet.source.columns.items() if order in ORDERS]
    order, column = chosen[-1] if chosen else ("", _column_of_positions(sheet))
    if column is None:
        return sheet
    texts = sheet.texts(column)
    pairs = np.array([notation.to_position(text) or (np.nan, np.nan) for text in texts])
    is_blank = np.isin(texts, notation.MISSING)
    sheet.refuse(np.isnan(pairs[:, 0]) & ~is_blank, column, "{} is not a pair of coordinates")
    possible = [order] if order else _possible_orders(sheet.heading(column), texts, pairs[~is_blank])
    axes = ORDERS[possible[0]]
    said = f"Positions are from {sheet.named_column(column)}, read as {_TITLES[axes[0]]} and then {_TITLES[axes[1]]}."
    others = {
        f"{_TITLES[ORDERS[other][0]].capitalize()} first": {"columns": {other: column + 1}} for other in possible[1:]
    }
    sheet.notes.append(Suggestion(sheet.source, said, others) if others else said)

    positions = pairs.astype(object)
    positions[is_blank] = ""
    places = sheet.columns or list(range(sheet.width))
    roles = {role: given for role, given in sheet.source.columns.items() if role not in ORDERS}
    return replace(
        sheet,
        source=replace(sheet.source, columns=roles | {axes[0]: sheet.width + 1, axes[1]: sheet.width + 2}),
        cells=np.hstack([sheet.cells, positions]),
        header=[*(sheet.header or [""] * sheet.width), *(_TITLES[axis] for axis in axes)],
        columns=[*places, places[column], places[column]],
        has_geometry=True,
        added=2,
        split=(possible[0], column),
    )


def _column_of_positions(sheet: Sheet) -> int | None:
    """The only one, unless the file has other coordinates, or uses such pairs as the names of places."""
    header = sheet.header or [""] * sheet.width
    if sheet.has_geometry or any(sheet.source.columns.get(axis) for axis in AXES):
        return None
    found = [c for c in range(sheet.width) if notation.mostly(notation.is_position, sheet.cells[:SAMPLE, c])]
    if len(found) != 1 or any(map(notation.is_position, header)) or found[0] in sheet.chosen_columns():
        return None
    column = found[0]
    axes = {headings.axis_of(heading) for other, heading in enumerate(header) if other != column}
    return None if _are_names(sheet, header, column) or axes >= {"x", "y"} or axes >= {"lon", "lat"} else column


def _are_names(sheet: Sheet, header: list[str], column: int) -> bool:
    """Pairs name the vertices of a grid, or the rows of a travel table. Elsewhere a Site or a Centre is a position."""
    role = headings.exact_role(header[column])
    others = header[:column] + header[column + 1 :]
    if role != "name":
        return role in ("source", "target")
    amounts = [sheet.heading(other) for other in range(sheet.width) if sheet.is_numeric(other)]
    has_distances = "length" in map(headings.exact_role, others) or any(map(headings.names_a_site, amounts))
    is_a_table = sheet.source.role == "table" or sheet.source.kind in ("wide", "long", "edges") or has_distances
    return is_a_table or headings.plain_heading(header[column]) in ("name", "label", "id", "vertex", "node")


def _possible_orders(heading: str, texts: list[str], pairs: np.ndarray) -> list[str]:
    """As far as the heading, the points of the compass and the numbers leave it open. Latitude usually comes first."""
    first, second = np.abs(pairs).max(axis=0)
    if np.median(np.abs(pairs).max(axis=1)) > 360:
        return ["x_y"]
    if stated := re.search(r"(lat).*(?:lon|lng)|(?:lon|lng).*lat", heading.casefold()):
        return ["lat_lon" if stated[1] else "lon_lat"]
    if compass := re.search(r"\d\W*([NSEW])\W+\d[\d.]*\W*[NSEW]\W*$", texts[0]):
        return ["lat_lon" if compass[1] in "NS" else "lon_lat"]
    if (first > 90) != (second > 90):
        return ["lon_lat" if first > 90 else "lat_lon"]
    return ["lat_lon", "lon_lat"]
