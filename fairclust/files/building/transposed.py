"""A wide table that has a row for each site, and a column for each area."""

from dataclasses import replace

import numpy as np

from fairclust.base import headings, words
from fairclust.files.building.joins import best_match
from fairclust.files.columns.parsed_file import ParsedFile, parse
from fairclust.files.sheets.questions import Question, Suggestion

_ONLY_SITES = {"site", "sites", "facility", "facilities", "candidate", "destination", "to"}  # a school can be either


def upright(table: ParsedFile, of_areas: list[ParsedFile], of_sites: list[ParsedFile]) -> ParsedFile:
    """With a row for each area. The user's word goes first, then the names in the other files, then the headings."""
    if table.kind != "wide" or table.is_chosen("source"):
        return table
    if table.is_chosen("target"):
        return _turned(table)
    corner = table.roles["name"]
    titles = [table.headings[column] for column in table.values]

    def fit(areas: list[str], sites: list[str]) -> int:
        return sum(
            best_match(file, names)[1] for files, names in ((of_areas, areas), (of_sites, sites)) for file in files
        )

    rows = table.sheet.texts(corner)
    if (lead := fit(rows, titles) - fit(titles, rows)) or set(rows) == set(titles):
        return _turned(table) if lead < 0 else table
    if any(map(headings.names_a_site, titles)):
        return table
    turning = {"A row for each site": {"columns": {"target": corner + 1}}}
    heading = headings.plain_heading(table.headings[corner])
    if heading in _ONLY_SITES and "weight" not in table.roles:
        answers = turning | {"A row for each area": {"columns": {"source": corner + 1}}}
        raise Question(table.source, f"Its rows are headed {table.headings[corner]}. Which way does it run?", answers)
    if headings.names_a_site(heading) or all(map(headings.names_a_site, rows)):
        problem = f"Its rows ({words.some(rows, 3)}) are taken as the areas where people live."
        table.sheet.notes.append(Suggestion(table.source, problem, turning))
    return table


def _turned(table: ParsedFile) -> ParsedFile:
    sheet = table.sheet
    places = table.sheet.columns or list(range(table.sheet.width))
    others = [sheet.heading(c) for c in range(sheet.width) if c not in (table.roles["name"], *table.values)]
    sheet.notes.append(
        "It is read with a row for each site and a column for each area."
        + (f" Not used: {words.some(others, 20)}." if others else "")
    )
    areas = np.array([table.headings[column] for column in table.values], dtype=object)
    turned = replace(
        sheet,
        source=replace(sheet.source, kind="wide", columns={"source": 1}),
        cells=np.column_stack([areas, sheet.cells[:, table.values].T]),
        rows=np.array(places)[table.values] + 1,
        header=["area", *table.names(table.roles["name"])],
        columns=[sheet.rows[0] - 2, *(sheet.rows - 1)],
        row_word="column",
        sources=None if sheet.destinations is None else sheet.destinations[np.array(table.values) - 1],
        destinations=sheet.sources,
    )
    return parse(turned, "wide")
