"""Join a router's table, which names no place, with the files of areas and sites that it was asked about.

Rows go with the request's places in their order. Where both sides have coordinates, that is checked: a router moves
each place to its nearest road, so no other place of the table can be nearer to it than its own.
"""

import numpy as np
from scipy.spatial import KDTree

from fairclust.base import terms, words
from fairclust.files.building.joins import best_match, name_columns
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.sheets.sheet import Sheet
from fairclust.spaces import Globe, systems

SLACK = 0.03  # km by which another place of the table may be nearer, as on the far side of a street
FARTHEST = 25.0  # km that a router may have moved a place


def name_router_table(
    table: ParsedFile, areas: ParsedFile | None, sites: ParsedFile | None, demand: ParsedFile | None = None
) -> None:
    """Give its rows and columns the names that these files have, so that they join as any table does.

    `demand` is a further file that `areas` is joined with by name.
    """
    sheet = table.sheet
    rows = sheet.texts(0)
    columns = table.headings[1:]
    is_among_areas = _is_among_one_set(sheet)
    if areas:
        rows = _names_from(areas, table, rows, sheet.sources, demand)
    if is_among_areas and not (sites and len(sites.sheet.cells) == len(columns)):
        columns = rows
        sheet.notes.append("Its destinations are taken to be its sources, so every area is a site.")
    elif sites:
        columns = _names_from(sites, table, columns, sheet.destinations)
    sheet.cells[:, 0] = rows
    table.headings[1:] = columns


def require_named_destinations(table: ParsedFile, existing: ParsedFile) -> None:
    """Today's facilities may be any of the destinations, so their order cannot name these."""
    if not best_match(existing, table.headings[1:])[1]:
        raise existing.source.error(
            f"none of its names is a destination of {table.source.name}, since a router's table names no place. "
            f"Give the destinations of the request, in its order, as the file of sites ({terms.name('sites')}). "
            "If they are just these facilities, this file will do for both."
        )


def _is_among_one_set(sheet: Sheet) -> bool:
    same_places = np.array_equal(sheet.sources, sheet.destinations, equal_nan=True)
    return same_places and len(sheet.cells) > 1 and bool((sheet.cells[:, 1:].diagonal() == 0).all())


def _names_from(
    file: ParsedFile, table: ParsedFile, own: list[str], places: np.ndarray, demand: ParsedFile | None = None
) -> list[str]:
    """For each source or each destination, its name in the file. `own` are the table's names for them."""
    if not _names_in(file).isdisjoint(own):
        return own
    end = own[0].split()[0]
    way_out = f"Give the places of the request in its order, or add a column that says {own[0]!r} and so on."
    if len(file.sheet.cells) != len(own):
        counts = f"{words.count(len(file.sheet.cells), 'row')}, and {table.source.name} {words.count(len(own), end)}"
        raise file.source.error(f"it has {counts}. Sources are areas, and destinations are sites. {way_out}")
    names = _distinct_names(file, own, demand)
    order = np.arange(len(own))
    how = "in their order, which no coordinates confirm"
    if file.kind == "points" and len(file.values) == 2 and file.system and np.isfinite(places).any():
        degrees = systems.moved(file.coordinates(), file.target or file.system, systems.DEGREES)
        file.require_degrees(degrees)
        strays, nearest = _strays(degrees, places)
        how = "in their order, as their coordinates confirm"
        if strays.any():
            order = np.argsort(nearest)
            how = "by their coordinates, since their order differs"
            if len(set(nearest.tolist())) < len(own) or _strays(degrees[order], places)[0].any():
                row = int(np.argmax(strays))
                place = f"{file.sheet.row_word} {file.sheet.rows[row]} ({names[row]})"
                raise file.source.error(f"{place} is not where {table.source.name} has its {own[row]}. {way_out}")
    names = [names[row] for row in order]
    table.sheet.tell_readers(
        f"Its {end}s are joined with the rows of {file.source.name} {how}: {own[0]} is {names[0]}."
    )
    return names


def _names_in(file: ParsedFile) -> set[str]:
    return {name for column in name_columns(file) for name in file.sheet.texts(column)}


def _strays(degrees: np.ndarray, places: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Which rows are not at the router's place of the same number, and the number of the nearest place to each."""
    globe = Globe()
    given = np.flatnonzero(np.isfinite(places).all(axis=1))
    ours, theirs = (globe.radius * globe.embed(points) for points in (degrees, places[given]))
    least, nearest = KDTree(theirs).query(ours)
    gaps = np.zeros(len(ours))
    gaps[given] = np.linalg.norm(ours[given] - theirs, axis=1)
    return gaps > np.minimum(least + SLACK, FARTHEST), given[nearest]


def _distinct_names(file: ParsedFile, own: list[str], demand: ParsedFile | None) -> list[str]:
    """A file without a name for each row gets the table's, as one more column."""
    sheet = file.sheet
    columns = [column for column in name_columns(file) if len(set(sheet.texts(column)) - {""}) == len(own)]
    columns = [column for column in columns if column != file.roles.get("weight")]
    if demand:
        written = _names_in(demand)
        columns.sort(key=lambda column: -len(written.intersection(sheet.texts(column))))
    else:
        columns = [column for column in columns if column == file.roles.get("name") or not sheet.is_numeric(column)]
    if not columns:
        columns = [sheet.add_column("its order", own, like=0)]
        file.headings = sheet.header or [""] * sheet.width
    file.roles["name"] = columns[0]
    return sheet.texts(columns[0])
