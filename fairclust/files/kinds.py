"""Work out what kind of table a sheet is."""

from fairclust.files.columns import Columns
from fairclust.files.headings import AXES, ROLES, names_a_site, plain_heading
from fairclust.files.sheet import SAMPLE, Sheet
from fairclust.files.source import Question


def kind_of(sheet: Sheet, expected: tuple[str, ...]) -> str:
    """`expected` is the kinds that make sense for the part which the file plays."""
    columns = Columns(sheet)
    has = {role: bool(columns.named(role)) for role in ROLES}
    has_ends = has["source"] and has["target"]
    if "points" in expected and any(has[axis] for axis in AXES) and not has_ends:
        return "points"
    if "edges" not in expected:
        return "names"

    texts = columns.spare_texts()
    names = {*texts, *columns.named("source"), *columns.named("target"), *columns.named("name")}
    has_pairs = has["length"] and sheet.width <= 8 and (len(names) > 1 or has["source"] or has["target"])
    if has_ends or has_pairs or (not sheet.header and len(texts) == 2 and sheet.width <= 3):
        return _edges_or_long(columns, stands_alone="points" in expected)
    if "points" not in expected:
        return "long" if len(texts) == 2 and len(columns.spare_numbers()) == 1 else "wide"
    return _wide_or_points(columns, names)


def _wide_or_points(columns: Columns, names: set[int]) -> str:
    sheet = columns.sheet
    numbers = [column for column in columns.spare_numbers() if column not in {*names, *columns.named("weight")}]
    headings = [columns.headings[column] for column in numbers]
    if not sheet.header or len(numbers) < 2 or any(str(cell)[:1] == "-" for cell in sheet.cells[:SAMPLE, numbers].flat):
        return "points"
    if all(map(names_a_site, headings)) or _is_square(sheet, numbers):
        return "wide"
    if not names:
        return "points"
    if set(headings) <= set(sheet.texts(min(names))):
        return "wide"
    answers = {"Distances to sites": {"kind": "wide"}, "Coordinates": {"kind": "points"}}
    raise Question(sheet.source, f"What do the columns {', '.join(headings[:4])} hold?", answers)


def _is_square(sheet: Sheet, numbers: list[int]) -> bool:
    """Whether its columns are named like its rows, with 0 on the diagonal."""
    if len(sheet.cells) != len(numbers) or [sheet.heading(column) for column in numbers] != sheet.texts(0):
        return False
    return not any(str(cell).strip("0.,") for cell in sheet.cells[:, numbers].diagonal())


def _edges_or_long(columns: Columns, stands_alone: bool) -> str:
    columns.take_ends()
    sheet, ends = columns.sheet, (columns.roles["source"], columns.roles["target"])
    sources, targets = (set(sheet.texts(column)) for column in ends)
    wording = plain_heading(columns.headings[ends[0]]).split()
    every_pair = len(sheet.cells) == len(sources) * len(targets) and min(len(sources), len(targets)) > 1
    if sources & targets:
        # Every pair includes a name with itself, which no list of roads has.
        if every_pair or "origin" not in wording:
            return "long" if every_pair else "edges"
    elif stands_alone and "source" in wording:
        return "edges"
    elif every_pair or not stands_alone or "origin" in wording:
        return "long"
    elif min(len(sources), len(targets)) == 1:
        return "edges"
    answers = {"Edges of a network": {"kind": "edges"}, "Distances from areas to sites": {"kind": "long"}}
    raise Question(sheet.source, "What are its rows?", answers)
