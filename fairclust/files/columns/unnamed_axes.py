"""Which columns are coordinates, where no heading names an axis.

In a plain table of features, all that are not codes, classes or counts. In a file about places and their people,
only those whose headings speak of a position: such a file is full of other numbers.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from fairclust.base import headings, words
from fairclust.files.columns.columns import Columns
from fairclust.files.sheets.questions import Answers, Doubt, Question

FEW_CLASSES = 20


def unnamed_coordinates(columns: Columns, is_main: bool) -> list[int]:
    """The roles other than coordinates have been taken. Only the main file is asked about: others must match it."""
    measured = columns.measurements()
    if columns.source.kind == "points":
        return measured or columns.spare_numbers()
    if _is_about_places(columns, measured, is_main):
        measured = [column for column in measured if headings.may_be_a_position(columns.headings[column])]
    elif is_main and len(measured) > 3 and not columns.sheet.header and _counts_rows(columns, measured[0]):
        columns.roles.setdefault("name", measured.pop(0))
    if not measured:
        raise _no_positions(columns)
    if is_main and len(answers := _readings(columns, measured)) > 1:
        listed = words.some(list(map(columns.sheet.heading, measured)), 6)
        raise Question(columns.source, f"What do its numbers hold ({listed})?", answers)
    return measured


def _is_about_places(columns: Columns, measured: list[int], is_main: bool) -> bool:
    def could_count(column: int) -> bool:
        is_measure = headings.names_a_measure(columns.headings[column])
        return not is_measure and columns.is_whole(column) and not (columns.sample(column) < 0).any()

    name, weight = (columns.roles.get(role) for role in ("name", "weight"))
    only_counts = all(map(could_count, measured))
    if not columns.sheet.header:
        return is_main and name is not None and len(measured) == 1 and only_counts
    plurals = only_counts and all(headings.is_plural(columns.headings[column]) for column in measured)
    if name is None:
        return weight is not None and only_counts and headings.plain_heading(columns.headings[weight]) != "weight"
    return plurals or (is_main and (weight is not None or headings.names_areas(columns.headings[name])))


def _no_positions(columns: Columns) -> Doubt:
    numbers = columns.measurements() or columns.spare_numbers()
    listed = words.some(list(map(columns.sheet.heading, numbers)), 6)
    problem = "it has no positions." + (f" Nothing marks {listed} as coordinates." if numbers else "")
    advice = "It needs coordinates (x and y, or lon and lat), or a travel table beside it."
    answers: Answers = {f"Use {listed} as coordinates": {"kind": "points"}} if numbers else {}
    return Doubt(columns.source, f"{problem} {advice}", answers)


def _counts_rows(columns: Columns, column: int) -> bool:
    values = columns.sample(column)
    return len(values) > 2 and columns.is_whole(column) and bool((np.diff(values) == 1).all())


def _readings(columns: Columns, numbers: list[int]) -> Answers:
    """Whole numbers under no telling heading may be people, classes or vertices."""
    answers: Answers = {f"Points in {len(numbers)} dimensions": {"kind": "points"}}
    titles = [columns.headings[column] for column in numbers]
    whole = [columns.is_whole(column) for column in numbers]
    if len(numbers) == 2 and not columns.sheet.header and all(whole) and _joins_up(columns, numbers):
        return answers | {"Edges: from and to": {"kind": "edges"}}
    told = [(headings.names_a_feature(title) and title != "y") or headings.names_a_measure(title) for title in titles]
    if len(numbers) < 3 or all(told) or columns.is_chosen("class"):
        return answers
    weighable = "weight" not in columns.roles and not columns.is_chosen("weight")
    counts = [is_whole and not (columns.sample(c) < 0).any() for c, is_whole in zip(numbers, whole, strict=True)]
    if len(numbers) == 3 and weighable:
        first, second, third = (column + 1 for column in numbers)
        if counts[2]:
            answers["x, y and a weight"] = {"columns": {"x": first, "y": second, "weight": third}}
        if _counts_rows(columns, numbers[0]):
            answers["A row number, x and y"] = {"columns": {"name": first, "x": second, "y": third}}
        if counts[0] and counts[1] and not (columns.sample(numbers[2]) < 0).any():
            answers["Edges: from, to and length"] = {"kind": "edges"}
            areas, sites = (len(set(columns.sheet.cells[:, column])) for column in numbers[:2])
            if min(areas, sites) > 1 and areas * sites == len(columns.sheet.cells):
                answers["Area, site and distance"] = {"kind": "long", "columns": {"source": first, "target": second}}
    for end in (0, -1):
        column = numbers[end]
        values = columns.sample(numbers[end])
        few = len(set(values)) <= min(FEW_CLASSES, len(values) / 2)
        if (
            whole[end]
            and not told[end]
            and len(values) > 2
            and (sum(whole) == 1 or (few and 2 * sum(whole) < len(whole)))
        ):
            heading = columns.sheet.heading(column)
            answers[f"Points, with a class or code in {heading}"] = {"columns": {"class": column + 1}}
            if weighable and counts[end] and (len(numbers), end) != (3, -1):
                answers[f"Points, with their people in {heading}"] = {"columns": {"weight": column + 1}}
    return answers


def _joins_up(columns: Columns, ends: list[int]) -> bool:
    """Whether two columns look like a sorted list of edges that connect the numbers from 0 or 1 up."""
    tails, heads = map(columns.sample, ends)
    if len(tails) != len(heads) or len(tails) < 4 or (tails == heads).any() or (np.diff(tails) < 0).any():
        return False
    vertices, index = np.unique([*tails, *heads], return_inverse=True)
    if vertices[0] not in (0, 1) or (len(tails) == len(columns.sheet.cells) and np.ptp(vertices) >= len(vertices)):
        return False
    links = coo_array((np.ones(len(tails)), index.reshape(2, -1)), shape=(len(vertices),) * 2)
    return connected_components(links, directed=False)[0] == 1
