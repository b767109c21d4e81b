"""Work out what kind of table a sheet is. Each kind needs evidence; where two have some, the user is asked."""

import re

import numpy as np

from fairclust.base import headings, words
from fairclust.base.headings import plain_heading
from fairclust.files.columns.columns import EVERY_ROW, Columns
from fairclust.files.sheets import notation
from fairclust.files.sheets.questions import Answers, Question
from fairclust.files.sheets.sheet import SAMPLE, Sheet

ONE_SCALE = 10  # the typical distances to two sites differ by less than this factor


def kind_of(sheet: Sheet, expected: tuple[str, ...], with_demand: bool) -> str:
    """`expected` is the kinds that suit the file's role. A file of demand beside it is evidence for a table."""
    columns = Columns(sheet)
    has_ends = bool(columns.named("source") and columns.named("target"))
    placed = "points" in expected and bool(columns.axes()) and not has_ends
    if "edges" not in expected:
        return "points" if placed else "names"
    stands_alone = "points" in expected and not with_demand
    if columns.several["site"]:
        return "wide"
    if has_ends or (not placed and _has_pairs(columns, stands_alone)) or columns.crossed():
        return _edges_or_long(columns, stands_alone)
    if not placed and (columns.roles.keys() & {"source", "target"}):  # the user said what the rows of a table are
        return "wide"
    return _wide_or_points(columns, with_demand) if "points" in expected else "wide"


def _has_pairs(columns: Columns, stands_alone: bool) -> bool:
    """Whether each row is about two named things, although its headings do not say from and to."""
    sheet = columns.sheet
    texts = columns.spare_texts()
    if not sheet.header:
        return len(texts) == 2 and sheet.width <= 3
    named = [column for role in ("source", "target", "name") for column in columns.named(role)]
    ends = list(dict.fromkeys([*named, *texts]))
    taken = {*ends, *columns.named("weight")}
    amounts = [column for column in columns.spare() if column not in taken]
    amounts = [column for column in amounts if not headings.is_no_distance(columns.headings[column])]
    lengths = columns.named("length")
    if len(ends) < 2 or not (lengths or len(amounts) == 1):
        return False
    if (set(amounts) <= set(lengths) and sheet.width <= 8) or (
        not stands_alone and len(texts) == 2 and len(amounts) == 1
    ):
        return True
    first, second = (sheet.texts(column) for column in ends[:2])
    pairs_differ = len(set(zip(first, second, strict=True))) == len(first)
    both_repeat = max(len(set(first)), len(set(second))) < len(first)
    return pairs_differ and (both_repeat or (len(texts) > 1 and not set(first).isdisjoint(second)))


def _edges_or_long(columns: Columns, stands_alone: bool) -> str:
    columns.take_ends()
    sheet = columns.sheet
    ends = (columns.roles["source"], columns.roles["target"])
    pairs = list(zip(*map(sheet.texts, ends), strict=True))
    sources, targets = ({pair[end] for pair in pairs} for end in (0, 1))
    fewer = min(len(sources), len(targets))
    wording = plain_heading(columns.headings[ends[0]]).split()
    if columns.named("oneway") or columns.named("reverse") or any(map(headings.way_there, columns.headings)):
        return "edges"
    every_pair = len(set(pairs)) == len(sources) * len(targets) and fewer > 1
    if not sources.isdisjoint(targets):
        # A list of roads does not lead from most places to themselves, and its two directions are alike.
        lengths = (columns.named("length") or [c for c in columns.spare() if columns.is_amounts(c)])[:1]
        length_of = dict(zip(pairs, sheet.cells[:, lengths[0]], strict=True)) if lengths else {}
        returns = [(length_of[b, a], length) for (a, b), length in length_of.items() if a != b and (b, a) in length_of]
        to_itself = [length for (a, b), length in length_of.items() if a == b]
        one_way_only = not returns and not any(notation.to_number(length, ".") for length in to_itself)
        from_r5 = any(re.fullmatch(r"travel_time_p\d+", heading) for heading in columns.headings)
        if every_pair or from_r5 or (2 * len(to_itself) > fewer and not one_way_only):
            return "long"
        directions_differ = any(there != back for there, back in returns)
        if "origin" not in wording and (not directions_differ or wording[:1] in (["source"], ["u"])):
            return "edges"
    elif stands_alone and "source" in wording:
        return "edges"
    elif every_pair or not stands_alone or "origin" in wording:
        return "long"
    elif fewer == 1:
        return "edges"
    answers: Answers = {
        "Two-way edges of a network": {"kind": "edges"},
        "Distances from areas to sites": {"kind": "long"},
    }
    if not sources.isdisjoint(targets):
        answers["One-way edges of a network"] = {"kind": "edges", "columns": {"oneway": EVERY_ROW}}
    raise Question(sheet.source, "What are its rows?", answers)


def _wide_or_points(columns: Columns, with_demand: bool) -> str:
    """Columns of amounts beside a column of names are distances to sites, or else coordinates, or neither."""
    sheet = columns.sheet
    axes = columns.axes()
    if not axes and (kind := _square(columns)):
        return kind
    columns.roles |= {role: column for role in axes for column in columns.named(role)[:1]}
    texts = columns.spare_texts()
    names = [*columns.named("name"), *columns.named("source"), *texts]
    name = min(names, key=lambda column: (column not in texts, column), default=columns.index if with_demand else None)
    sites = [column for column in site_columns(columns) if column != name]
    if name is None and sites and headings.names_areas(columns.headings[sites[0]]):  # with codes such as 101.02
        is_table = len(sites) > 2 and all(headings.names_a_site(columns.headings[column]) for column in sites[1:])
        name = sites.pop(0) if is_table else None
    titles = [columns.headings[column] for column in sites]
    one_will_do = not axes and (with_demand or all(map(headings.names_a_site, titles)))
    if not sheet.header or len(sites) < (1 if one_will_do else 2) or _has_negatives(columns, sites):
        return "points"
    if all(map(headings.names_a_feature, titles)) or all(map(headings.names_a_measure, titles)):
        return "points"
    durations = (any(map(notation.is_duration, sheet.cells[:SAMPLE, column])) for column in sites)
    certain = all(map(headings.names_a_site, titles)) or all(durations)
    if certain and (with_demand or not axes):
        return "wide"
    if axes:
        if not (certain or (with_demand and not all(map(headings.is_plural, titles)))):
            return "points"
    elif with_demand:
        return "wide"
    elif name is None or len(set(rows := sheet.texts(name))) < len(rows):  # a table has one row for each area
        return "points"
    elif set(titles) <= set(rows) or _name_places(columns, name, sites):
        return "wide"
    elif all(headings.is_plural(columns.headings[column]) and columns.is_whole(column) for column in sites):
        return "points"  # which then refuses them as counts
    other = "Other figures" if axes else "Coordinates"
    answers = {"Distances to sites": {"kind": "wide"}, other: {"kind": "points"}}
    raise Question(sheet.source, f"What do the columns {words.some(titles, 4)} hold?", answers)


def site_columns(columns: Columns) -> list[int]:
    """The spare columns that could hold distances: not remarks, totals, codes or counts."""
    stems = [plain_heading(heading).rstrip("0123456789 ") for heading in columns.headings]
    measures = list(map(headings.names_a_measure, columns.headings))

    def is_other(column: int) -> bool:
        heading = columns.headings[column]
        cells = columns.sheet.cells[:, column]
        if headings.is_total(heading) or headings.is_no_distance(heading):
            return True
        if not any(map(notation.is_amount, cells)) and any(cell not in notation.MISSING for cell in cells):
            return True
        # Of "ID 1" to "ID 9" each is a site, and so is a measure among other measures.
        alone = not headings.names_a_site(heading) and stems.count(stems[column]) == 1
        is_odd_measure = measures[column] and " " not in heading and 2 * sum(measures[1:]) < len(measures) - 1
        return alone and bool(headings.numbers_are(heading) or (is_odd_measure and column))

    return [column for column in columns.spare() if column in columns.several["site"] or not is_other(column)]


def _has_negatives(columns: Columns, sites: list[int]) -> bool:
    """Other than one code for "unreachable"."""
    negatives = {value for column in sites for value in columns.sample(column) if value < 0}
    return len(negatives) > 1 or not all(map(notation.looks_like_a_code, negatives))


def _name_places(columns: Columns, name: int, sites: list[int]) -> bool:
    """Whether the headings read as names of places, over numbers that could all be distances."""
    titles = [columns.headings[column] for column in sites]
    corner = columns.headings[name]
    typical = [np.median(values) for column in sites if len(values := columns.sample(column))]
    if not all(map(headings.is_proper_name, titles)) or max(typical, default=0) > ONE_SCALE * min(typical, default=0):
        return False
    if any(headings.names_a_measure(title) and not headings.names_a_site(title) for title in titles):
        return False
    stand_out = corner.islower() or (len(sites) > 2 and not any(map(headings.is_plural, titles)))
    return any(map(headings.names_a_site, titles)) or (headings.names_areas(corner) and stand_out)


def _square(columns: Columns) -> str | None:
    """Distances between all pairs have 0 or nothing on the diagonal, and nowhere else unless they are symmetric."""
    sheet = columns.sheet
    spare = columns.spare()
    size = len(sheet.cells)
    if len(spare) - size not in (0, 1) or size < (2 if sheet.header else 3):
        return None
    cells = sheet.cells[:SAMPLE, spare[-size:][:SAMPLE]]
    if not all(notation.as_text(cell).strip("0.,") in notation.MISSING for cell in cells.diagonal()):
        return None
    if sheet.header and [sheet.heading(column) for column in spare[-size:]] == sheet.texts(0):
        return "wide"
    values = np.nan_to_num(notation.to_numbers(cells.ravel(), notation.evidence(cells.ravel())[0] or "."), nan=1)
    values = values.reshape(cells.shape)
    apart = (values + np.eye(len(values)) > 0).all()
    has_names = len(spare) == size or columns.could_be_names(spare[0])
    if size < 3 or not has_names or (values < 0).any() or not (apart or (values == values.T).all()):
        return None
    if not apart and values.max() <= 1:
        answers = {"Distances between all pairs": {"kind": "wide"}, "Coordinates": {"kind": "points"}}
        raise Question(sheet.source, "What does this square table hold? A network has to be a list of edges.", answers)
    return "wide"
