"""A layer of lines is a table of pairs: trips from origins to destinations, or a network's edges."""

import re
from typing import Any

import numpy as np
import pandas as pd

from fairclust.base import terms
from fairclust.base.headings import exact_role, hinted_role, plain_heading
from fairclust.files.sheets.sheet import Sheet

_ENDS = {"source", "target"}
_TOTAL = re.compile(r"total (?:cost|trav|minu|kilo|mile|mete|dist|leng)")  # a shapefile cuts headings to 10 letters


def roles_in(sheet: Sheet) -> set[str | None]:
    """Those that its headings name."""
    return {exact_role(heading) or hinted_role(heading) for heading in sheet.header or []}


def names_its_ends(sheet: Sheet) -> bool:
    return roles_in(sheet) | {role for role, column in sheet.source.columns.items() if column} >= _ENDS


def are_lines(shapes: Any) -> bool:
    import shapely

    is_line = shapely.get_dimensions(shapes) == 1
    return bool(is_line.any() and (is_line | shapely.is_missing(shapes) | shapely.is_empty(shapes)).all())


def as_pairs(sheet: Sheet, lines: Any = None) -> Sheet:
    """Where no headings name its two ends, the `lines` show which columns do."""
    chosen = sheet.source.columns
    found = {}
    if not names_its_ends(sheet) and sheet.source.kind not in ("edges", "long"):
        found = _end_columns(sheet, lines)
    totals = [column for column, heading in enumerate(sheet.header or []) if _TOTAL.match(plain_heading(heading))]
    has_length = "length" in {*roles_in(sheet), *chosen} or "weight" in map(plain_heading, sheet.header or [])
    if len(totals) == 1 and not has_length:
        found["length"] = totals[0]
        sheet.notes.append(f"Took {sheet.heading(totals[0])} as the distance.")
    sheet.source = sheet.source.choosing(columns={role: column + 1 for role, column in found.items()} | dict(chosen))
    return sheet


def _end_columns(sheet: Sheet, lines: Any) -> dict[str, int]:
    """The columns with one name for each place where lines start, and one for each place where they end."""
    import shapely

    points, owners = shapely.get_coordinates(lines, return_index=True)
    rows, firsts, counts = np.unique(owners, return_index=True, return_counts=True)
    starts, ends = (pd.factorize(points[at] @ [1, 1j])[0] for at in (firsts, firsts + counts - 1))
    names = [pd.factorize(sheet.cells[rows, column])[0] for column in range(sheet.width)]
    sources, targets = ([c for c, codes in enumerate(names) if (codes == places).all()] for places in (starts, ends))
    is_shared = min(len(set(starts)), len(set(ends))) < len(rows)  # else any column of distinct values would fit
    if not (is_shared and sources and targets) or sources[0] == targets[0]:
        first = int(np.argmax(shapely.get_dimensions(lines) == 1))
        raise sheet.source.error(
            f"{sheet.row_word} {sheet.rows[first]} is a {lines[first].geom_type}, and none is a point or a polygon. "
            f"If its lines are trips or edges, give two columns the roles source and target ({terms.name('columns')}). "
            f"If they are roads, give them as {terms.name('roads')}."
        )
    sheet.notes.append(f"Its lines lead from {sheet.heading(sources[0])} to {sheet.heading(targets[0])}.")
    return {"source": sources[0], "target": targets[0]}
