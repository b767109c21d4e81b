"""Figures beside a file's main ones: money, capacities, and further counts or shares of people.

Each column settles its own decimal mark, so that it cannot change how the rest of the file is read.
"""

from typing import NamedTuple

import numpy as np

from fairclust.base import headings, words
from fairclust.files.columns.columns import Columns
from fairclust.files.sheets import money, notation
from fairclust.files.sheets.header import is_year
from fairclust.files.sheets.questions import Answers, Question
from fairclust.files.sheets.sheet import SAMPLE

_NO_COST = {"?", "tbc", "tbd", "unknown", "not known", "n/a", "na"}
_NO_CAPACITY = {"unlimited", "no limit", "none", "n/a", "na"}


class Figures(NamedTuple):
    values: np.ndarray  # NaN for a blank, and for a fault
    faults: dict[str, np.ndarray]  # for each problem, with {} for a cell's content, the rows that have it
    sign: str = ""  # a currency, or %


def costs_in(file: Columns, column: int) -> Figures:
    cells = file.sheet.cells[:, column]
    heading = file.headings[column]
    sums = list(map(money.sum_in, cells))
    numbers = np.array([one.number for one in sums], dtype=object)
    zeros = np.array([one.zeros for one in sums])
    signs = [one.currency for one in sums]
    is_scaled = money.names_a_scale(heading)
    currency = max(dict.fromkeys(filter(None, signs)), key=signs.count, default=money.currency_of(heading))
    # No currency has thousandths, but a sum in millions may.
    plain = numbers[zeros == 0]
    decimal = _decimal(file, column, plain, is_round=bool(any(signs)) and not is_scaled)
    values = notation.to_numbers(numbers, decimal)
    if zeros.any():
        mark = file.source.decimal or notation.evidence(numbers)[0] or _usual_mark(file)
        values[zeros > 0] = (notation.to_numbers(numbers[zeros > 0], mark) * 10.0 ** zeros[zeros > 0]).round(2)
    faults = {
        f"{{}} is not in {currency}, as the others are": np.array([sign not in ("", currency) for sign in signs]),
        "{} has a scale of its own, beside that of the heading": (zeros > 0) & is_scaled,
    }
    return _checked(values, _is_blank(cells, _NO_COST), "cost", faults, "" if is_scaled else currency)


def capacities_in(file: Columns, column: int) -> Figures:
    cells = file.sheet.cells[:, column]
    values = notation.to_numbers(cells, _decimal(file, column, cells))
    return _checked(values, _is_blank(cells, _NO_CAPACITY), "capacity", {})


def people_in(file: Columns, column: int) -> Figures:
    """Counts, or shares as they are written."""
    cells = file.sheet.cells[:, column]
    is_signed = np.array([isinstance(cell, str) and cell.endswith("%") for cell in cells])
    numbers = cells.copy()
    numbers[is_signed] = [cell[:-1].strip() for cell in cells[is_signed]]
    is_share = is_signed.any() or headings.names_a_part(file.headings[column])
    values = notation.to_numbers(numbers, _decimal(file, column, numbers, is_share=bool(is_share)))
    faults = {"{} has no % sign, and others in its column have": ~is_signed & (values > 0) & is_signed.any()}
    return _checked(values, _is_blank(cells, set()), "figure", faults, "%" if is_signed.any() else "")


def refuse_faults(
    file: Columns, column: int, figures: Figures, rows: np.ndarray, advice: str, answers: Answers | None = None
) -> None:
    """Those in these rows."""
    among = np.isin(np.arange(len(figures.values)), rows)
    cells = file.sheet.cells[:, column]
    file.sheet.refuse((cells != cells) & among, column, "this is a formula with no saved value", advice, answers)
    for problem, wrong in figures.faults.items():
        file.sheet.refuse(wrong & among, column, problem, advice, answers)


def could_count_people(file: Columns) -> list[int]:
    """The columns that could be offered as counts or shares of an area's people."""

    def suits(column: int) -> bool:
        heading = file.headings[column]
        cells = file.sheet.cells[:SAMPLE, column]
        if headings.axis_of(heading) or headings.is_a_margin(heading) or headings.site_value_named(heading):
            return False
        if headings.numbers_are(heading) in ("codes", "classes") or headings.exact_role(heading) not in (
            None,
            "weight",
        ):
            return False
        if notation.mostly(lambda cell: str(cell).endswith("%"), cells):
            return True
        values = file.sample(column)
        is_measure = headings.names_a_measure(heading) and not headings.names_a_kind_of_people(heading)
        is_years = headings.names_an_occasion(heading) and all(map(is_year, values))
        return file.sheet.is_numeric(column) and not (is_measure or is_years or (values < 0).any())

    return [column for column in sorted({*file.spare(), *file.counted.values()}) if suits(column)]


def _is_blank(cells: np.ndarray, besides: set[str]) -> np.ndarray:
    return np.array([isinstance(cell, str) and (cell in notation.MISSING or cell.lower() in besides) for cell in cells])


def _checked(
    values: np.ndarray, is_blank: np.ndarray, noun: str, more: dict[str, np.ndarray], sign: str = ""
) -> Figures:
    faults = {"{} is not a number": np.isnan(values) & ~is_blank, f"the {noun} {{}} is negative": values < 0} | more
    return Figures(np.where(np.any(list(faults.values()), axis=0), np.nan, values), faults, sign)


def _usual_mark(file: Columns) -> str:
    return "," if file.sheet.delimiter == ";" else "."


def _decimal(file: Columns, column: int, cells: np.ndarray, *, is_round: bool = False, is_share: bool = False) -> str:
    """A cell such as 1,200 reads both ways. A figure that `is_round` has no thousandths, and a share no thousands."""
    own, ambiguous = notation.evidence(cells)
    if mark := file.source.decimal or own or (not ambiguous and "."):
        return mark
    written, other = (",", ".") if "," in str(ambiguous) else (".", ",")
    if is_share or is_round:
        return written if is_share else other
    numeric = [c for c in range(file.sheet.width) if file.sheet.is_numeric(c)]
    elsewhere = notation.evidence(file.sheet.cells[:SAMPLE, numeric].ravel())[0]
    if elsewhere == other or (not elsewhere and written != _usual_mark(file)):
        return other
    if elsewhere == _usual_mark(file):
        return written
    row = next(row for row, cell in enumerate(file.sheet.cells[:, column]) if str(ambiguous) in str(cell))
    readings = {f"{notation.to_number(ambiguous, decimal):g}": {"decimal": decimal} for decimal in ".,"}
    place = file.sheet.place(row, column)
    if elsewhere:  # the other mark would spoil the rest of the file
        problem = f"At {place}, {ambiguous} could be {words.either(list(readings))}. Write it so that it reads one way."
        raise Question(file.source, problem, {})
    raise Question(file.source, f"At {place}, which number is {ambiguous}?", readings)
