"""The report's tables as a workbook, with every figure unrounded."""

import io
import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from fairclust.planning import findings, tables, verdicts
from fairclust.planning.further import Further
from fairclust.planning.populations import has_populations, populations_table
from fairclust.planning.price import Price
from fairclust.planning.scenarios import robustness_of
from fairclust.planning.study import Study
from fairclust.planning.tables import Column, Table
from fairclust.report import content

MOST_ROWS = 100_000  # of a sheet; more take minutes to write
MOST_NAMES = 500  # of facilities in one cell, which holds 32,767 characters; the sheet of changes has a row for each
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_FORMATS = {
    "people": "#,##0",
    "money": "#,##0.##",
    "trip": "#,##0.00",
    "change": "+#,##0.00;-#,##0.00;0",
    "share": "0.0%",
    "factor": "0.000",
}


def report_workbook(study: Study, price: Price) -> bytes:
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    for name, table in _sheets(replace(study, most_names=MOST_NAMES), price).items():
        _fill(book.create_sheet(name), table, study.instance.distance_unit)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def _sheets(study: Study, price: Price) -> dict[str, Table]:
    option = study.featured
    before = study.baseline
    demands = study.document.demands
    every_area = np.arange(len(option.instance.agents))
    sheets = {
        "Summary": _summary(study, price),
        "Options": tables.compared_table(study, study.options, MOST_NAMES),
        "Changes": tables.sites_table(study, study.options),
        "Areas": tables.areas_table(study, option, every_area, f"Every area under “{option.name}”", before),
        "Coverage": tables.coverage_table(study, study.options),
        "Loads": tables.loads_table(study, study.options),
    }
    if new_sites := tables.new_sites_table(study, study.options):
        sheets["New sites"] = new_sites
    if further := Further.of(study):
        sheets["Further facilities"] = further.table
        sheets |= {"Order of building": further.order} if further.order else {}
    if option.sends_on:
        sheets["Who goes where"] = tables.sent_on_table(study, option, everyone=True)
    if has_populations(study):
        sheets["Populations"] = populations_table(study, study.options)
    if robustness := robustness_of(study):
        sheets["Scenarios"] = robustness.table
    for number, (name, options) in enumerate(study.under_other_demands.items(), 1):
        groups = study.instance.say_people(options[0].size)
        title = f"The options on another demand: {demands.say(study.instance, name)}; groups of {groups}"
        sheets[f"Demand {number}"] = tables.options_table(study, options, title)
    for number, heading in enumerate(study.instance.groups, 1):
        table = tables.groups_table(study, option, before, heading)
        sheets[f"Groups {number}"] = table._replace(title=f"{table.title}, under “{option.name}”")
    if price.options:
        table = tables.compared_table(study, price.options, MOST_NAMES)
        sheets["Price of fairness"] = table._replace(title="What fairness costs")
    for number, one in enumerate(study.options, 1):
        if coalition := one.case:
            title = f"The group with a case against “{one.name}”"
            sheets[f"Case {number}"] = tables.case_table(one, coalition)._replace(title=title)
    return sheets


def _summary(study: Study, price: Price) -> Table:
    option = study.featured
    lines = {
        "Date": [content.today()],
        "Question": [content.question(study)],
        "Recommended": [option.name if study.recommended else ""],
        "Comment": [study.document.brief.comment],
        "Demand": [findings.say_demand(study)],
        "Finding": [content.headline(study), *findings.findings(study, option)],
        "Fairness": [verdicts.say_test(study), *price.sentences],
        "Source": content.sources(study),
        "Assumption": content.assumptions(study),
        "Proof": content.proofs(study, price),
    }
    kinds, texts = zip(*((kind, text) for kind, some in lines.items() for text in some if text), strict=True)
    return Table(content.title(study), [Column("", kinds), Column("", texts)])


def _fill(sheet: Any, table: Table, unit: str) -> None:
    from openpyxl.cell.cell import WriteOnlyCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter

    def cell(value: Any, kind: str = "text", bold: bool = False) -> Any:
        value = value.item() if isinstance(value, np.generic) else value
        if isinstance(value, float) and not math.isfinite(value):
            value = "∞" if value > 0 else None
        made = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", value) if isinstance(value, str) else value)
        if isinstance(value, str):
            made.data_type = "s"  # or one that starts with = would be a formula
            made.alignment = Alignment(wrap_text=len(value) > 18 and value is not table.title, vertical="top")
        made.number_format = "@" if isinstance(value, str) else _FORMATS.get(kind, "General")
        if bold:
            made.font = Font(bold=True)
        return made

    for number, column in enumerate(table.columns, 1):
        longest = max(map(len, map(str, column.values[:200])), default=0) if column.kind == "text" else 0
        sheet.column_dimensions[get_column_letter(number)].width = min(110, max(16, longest + 2))
    sheet.freeze_panes = "B3"
    sheet.append([cell(table.title, bold=True)])
    sheet.append(
        [
            cell(f"{title} ({unit})" if unit and kind in ("trip", "change") else title, bold=True)
            for title, _, kind in table.columns
        ]
    )
    for row in zip(*(column.values[:MOST_ROWS] for column in table.columns), strict=True):
        sheet.append([cell(value, column.kind) for value, column in zip(row, table.columns, strict=True)])
    if (rows := len(table.columns[0].values)) > MOST_ROWS:
        sheet.append([cell(f"These are the first {MOST_ROWS:,} of {rows:,} rows. The CSV downloads have them all.")])
