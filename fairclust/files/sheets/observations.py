"""Statistical tables with a row for each area, sex, age and year become a row for each area.

Eurostat and the UK's statistical offices publish these: as SDMX-CSV, as Eurostat's TSV, or with a column "Observation".
"""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from fairclust.base import words
from fairclust.base.headings import axis_of, plain_heading
from fairclust.files.sheets import notation
from fairclust.files.sheets.sheet import Sheet
from fairclust.files.sheets.spelling import code_of

_FLAGS = re.compile(r"(?<=[\d:]) [a-z@|A-Z]{1,4}$")  # such as p for provisional
_AREA = ("geo", "geography code", "ref area", "geography", "cities", "metroreg")  # the likeliest first
_ABOUT_THE_FIGURE = re.compile(r"obs|conf|record|urn|last update|structure|dataflow")
_TOTAL = re.compile(r"t|_t|total|all (?:persons|people|ages|categories|usual residents)|(?:total|all categories):.*")
_TIME = re.compile(r"time|date|year")


def with_a_row_for_each_area(sheet: Sheet) -> Sheet:
    header = sheet.header or [""]
    plain = list(map(plain_heading, header))
    if re.fullmatch(r"\w+(?:,\w+)+\\\w+", header[0]):
        sheet, figures = _unpacked(sheet, header)
        return _spread(sheet, figures)
    if "obs value" in plain and not set(plain).isdisjoint(_AREA):
        figure = plain.index("obs value")
    elif plain[-1] == "observation" and plain[0].endswith(" code"):
        figure = len(plain) - 1
    else:
        return sheet
    if any(map(axis_of, header)):
        return sheet  # someone has already made it into a file of places
    if len(set(sheet.texts(_area_column(plain)))) < len(sheet.cells):
        return _spread(sheet, [figure])
    if "unit" in plain and _is_percent(sheet.texts(plain.index("unit"))[0]):
        header[figure] += " (%)"
    return sheet


def _area_column(plain: list[str]) -> int:
    return next((plain.index(heading) for heading in _AREA if heading in plain), 0)


def _is_percent(unit: str) -> bool:
    return code_of(unit).startswith(("pc", "percent"))


def _unpacked(sheet: Sheet, header: list[str]) -> tuple[Sheet, list[int]]:
    """Eurostat's TSV packs its dimensions into the first column, and puts flags after the figures."""
    dimensions = header[0].partition("\\")[0].split(",")
    packed = [text.split(",") for text in sheet.texts(0)]
    wrong = np.array([len(codes) != len(dimensions) for codes in packed])
    sheet.refuse(wrong, 0, f"{{}} does not have {len(dimensions)} codes")
    figures = np.frompyfunc(lambda cell: _FLAGS.sub("", notation.as_text(cell)), 1, 1)(sheet.cells[:, 1:])
    cells = np.hstack([np.array(packed, dtype=object), figures])
    sheet = replace(sheet, cells=cells, header=[*dimensions, *header[1:]], columns=None)
    return sheet, list(range(len(dimensions), sheet.width))


def _spread(sheet: Sheet, figures: list[int]) -> Sheet:
    """Where a breakdown has a total, that is kept. Otherwise each of its categories gets a column."""
    plain = [plain_heading(sheet.heading(column)) for column in range(sheet.width)]
    area = _area_column(plain)
    others = [c for c in range(sheet.width) if c not in (area, *figures) and not _ABOUT_THE_FIGURE.match(plain[c])]
    table = pd.DataFrame({column: sheet.texts(column) for column in (area, *others)})
    for column in others:
        totals = [value for value in table[column].unique() if _TOTAL.fullmatch(code_of(value))]
        if totals and table.duplicated(area).any():
            table = table[table[column] == totals[0]]
    fixed = {column: table[column].iloc[0] for column in others if table[column].nunique() == 1}
    varying = [column for column in others if column not in fixed]
    of_area = [column for column in varying if table.groupby(area)[column].nunique().max() == 1]
    breakdowns: list[int] = []
    for column in reversed([column for column in varying if column not in of_area]):  # a label follows its code
        if not breakdowns or table.groupby(breakdowns)[column].nunique().max() > 1:
            breakdowns.insert(0, column)

    rows = table.index.to_numpy()
    is_repeat = np.isin(np.arange(len(sheet.cells)), rows[table.duplicated([area, *breakdowns])])
    sheet.refuse(is_repeat, area, "{} has a second figure for the same thing")
    place, areas = pd.factorize(table[area])
    kind, kinds = pd.factorize(table[breakdowns].agg(" ".join, axis=1) if breakdowns else pd.Series([""] * len(table)))
    sheet.source.check_size(len(areas), len(areas) * len(kinds) * len(figures))
    spread = np.full((len(areas), len(kinds), len(figures)), "", dtype=object)
    spread[place, kind] = sheet.cells[rows][:, figures]
    cells = spread.reshape(len(areas), -1)
    titles = [
        category if breakdowns and len(figures) == 1 else f"{category} {sheet.heading(column)}".strip()
        for category in kinds
        for column in figures
    ]
    if any(plain[column] == "unit" and _is_percent(value) for column, value in fixed.items()):
        titles = [f"{title} (%)" for title in titles]
    elif len(breakdowns) == len(figures) == 1 and not _TIME.search(plain[breakdowns[0]]):
        sums = np.column_stack([notation.to_numbers(column, ".") for column in cells.T]).sum(axis=1)
        if not np.isnan(sums).any():
            cells = np.column_stack([sums.astype(object), cells])
            titles = ["All added up", *titles]

    if said := [f"{sheet.heading(column)} {value}" for column, value in fixed.items() if value]:
        sheet.tell_readers(f"Its figures are those for {words.both(said, 10)}.")
    firsts = rows[~table.duplicated(area)]
    return replace(
        sheet,
        cells=np.hstack([sheet.cells[firsts][:, [area, *of_area]], cells]),
        rows=sheet.rows[firsts],
        header=[*map(sheet.heading, (area, *of_area)), *titles],
        columns=None,
    )
