"""Numbers as people write them: with either decimal mark, with separators of thousands, or as durations."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

# As R, pandas, spreadsheets and routing tools write an unreachable pair
MISSING = ["", "-", "–", "—", "∞", "inf", "Inf", "Infinity", "unreachable"]
MISSING += ["NA", "N/A", "n/a", "#N/A", "NaN", "nan", "null", "NULL", "None", "NaT", "n.a.", "no route", "No route"]
MISSING += [":", "..", "...", "(X)", "**", "***", "*****", "[x]", "[c]", "[z]"]  # and as statistical offices do
UNCALCULATED = math.nan  # the cell of a formula whose workbook holds no value for it
_BLANKS = " \u00a0\u202f\u2009'’"


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    grouped = (
        rf"[1-9]\d{{0,2}}(?:(?:[{grouping}{_BLANKS}]\d{{3}})+|(?:,\d\d)+,\d{{3}})"
        if decimal == "."
        else (rf"[1-9]\d{{0,2}}(?:[{grouping}{_BLANKS}]\d{{3}})+")
    )
    return re.compile(rf"[-+−]?(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_CLEANERS = {".": str.maketrans("−", "-", "," + _BLANKS), ",": str.maketrans("−,", "-.", "." + _BLANKS)}


_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，－＋：", "0123456789.,-+:")
_CLOCK = re.compile(r"(?:(\d{1,4}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)
_AMOUNT = r"(?:(\d{1,9}(?:\.\d+)?) ?(?:%s) ?)?"
_SPELLED = re.compile(
    r"(?![\d.]+ ?m$)(?:PT)?(?=\d.*[a-z])"  # a lone "12 m" is as likely to be metres
    + "".join(_AMOUNT % unit for unit in ("h|hrs?|hours?", "m|mins?|minutes?", "s|secs?|seconds?")),
    re.ASCII | re.IGNORECASE,
)
_COORDINATE = r"([-+]?\d{1,9}(?:\.\d+)?) ?°? ?([NSEW]?)"
_POSITION = re.compile(rf"[(\[]? ?{_COORDINATE}(?: ?[,;/] ?| ){_COORDINATE} ?[)\]]?", re.ASCII)
_WKT = re.compile(r"(?i)(?:SRID=\d+;)?\s*(?:MULTI)?(?:POINT|POLYGON|LINESTRING)\s*Z?M?\s*\(")
_TOPS_OF_INTEGERS = {str(2**bits - less) for bits in (31, 32) for less in (0, 1)}  # also as thousandths
FAR_ABOVE = 50  # times all other values, for one that recurs
FAR_ABOVE_ALONE = 10_000


def _narrow(cell: str) -> str:
    return cell if cell.isascii() else cell.translate(_FULL_WIDTH)


def to_number(cell: Any, decimal: str) -> float:
    """NaN unless the cell is a finite number. Workbooks and JSON give some cells as numbers already."""
    if isinstance(cell, str):
        if not _PATTERNS[decimal].fullmatch(cell := _narrow(cell)):
            return math.nan
        cell = float(cell.translate(_CLEANERS[decimal]))
    return float(cell) if abs(cell) <= 1e100 else math.nan


def is_number(cell: Any) -> bool:
    return not isinstance(cell, str) or any(pattern.fullmatch(_narrow(cell)) for pattern in _PATTERNS.values())


def to_minutes(cell: Any, short_clock: str = "h:mm") -> float:
    """NaN unless the cell is a duration, such as 0:12:30 or "1 h 5 min". `short_clock` is h:mm or m:ss."""
    text = _narrow(cell) if isinstance(cell, str) else ""
    if match := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups("0"))
        if match[4] is None and short_clock == "m:ss":
            hours, minutes, seconds = 0, hours, minutes
        return 1440 * days + 60 * hours + minutes + seconds / 60
    if match := _SPELLED.fullmatch(text):
        hours, minutes, seconds = map(float, match.groups("0"))
        return 60 * hours + minutes + seconds / 60
    return math.nan


def is_duration(cell: Any) -> bool:
    return not math.isnan(to_minutes(cell))


def is_amount(cell: Any) -> bool:
    """A number or a duration, or what is meant as one, such as "850 m" or ">60"."""
    return is_number(cell) or is_duration(cell) or bool(re.fullmatch(r"[<>~]? ?\d[\d.,]* ?(k?m|mi|miles?|ft)?", cell))


def to_position(cell: Any) -> tuple[float, float] | None:
    """The two numbers of a cell such as "(50.01, 10.00)" or "50.01 N 10.00 W", as they come."""
    if not isinstance(cell, str) or is_number(cell):
        return None
    text = cell[cell.rfind("(") :] if cell.endswith(")") and "(" in cell else cell  # an address may come first
    if not (match := _POSITION.fullmatch(text.replace(",", ".") if ";" in text else text)):
        return None
    first, second = (-float(match[at]) if match[at + 1] in ("S", "W") else float(match[at]) for at in (1, 3))
    return first, second


def is_position(cell: Any) -> bool:
    """Beyond doubt: "3, 4" may be a list, so it takes decimals, or the six digits of a grid reference."""
    return to_position(cell) is not None and len(re.findall(r"\d[.,]\d|\d{6}", cell)) > 1 and not _WKT.match(cell)


def is_value(cell: Any) -> bool:
    """Something that no heading is: an amount, a position or a shape."""
    return is_amount(cell) or is_position(cell) or bool(_WKT.match(cell))


def to_numbers(cells: np.ndarray, decimal: str) -> np.ndarray:
    """`to_number` for a column, at C speed where every cell is written plainly."""
    try:
        if not re.search(r"[^-+\deE.]" if decimal == "." else r"[^-+\deE]", "".join(cells), re.ASCII):
            values = cells.astype(float)
            return np.where(np.abs(values) <= 1e100, values, np.nan)
    except (TypeError, ValueError):
        pass
    return np.array([to_number(cell, decimal) for cell in cells], dtype=float)


def looks_like_a_code(value: float) -> bool:
    """As programs write "no value": -1, -666, all nines, a large power of ten, or the top of a type of integer."""
    digits = f"{abs(value):.6f}".rstrip("0").replace(".", "")
    if value < 0:
        return value == -1 or set(digits) == {"9"} or (value <= -111 and len(set(digits)) == 1)
    is_round = set(digits) == {"9"} or digits.rstrip("0") == "1"
    return value >= 999 and (is_round or value in (32767, 65535) or digits in _TOPS_OF_INTEGERS or value > 1e9)


def codes_among(values: np.ndarray) -> list[float]:
    """Those that seem to stand for "no value" or "unreachable": negative codes, and any far above all others."""
    negatives = np.unique(values[values < 0]).tolist()
    codes = [value for value in negatives if looks_like_a_code(value)]
    if len(codes) < len(negatives):  # among real negative values, -1 is one of them
        codes = [code for code in codes if code < FAR_ABOVE * min(set(negatives) - set(codes))]
    largest = float(values.max(where=~np.isnan(values), initial=0))
    while rest := float(values.max(where=values < largest, initial=0)):
        if looks_like_a_code(largest):
            factor = 2 if "99" in f"{largest:f}" else 5
        else:
            factor = FAR_ABOVE if np.count_nonzero(values == largest) > 1 else FAR_ABOVE_ALONE
        if largest < 999 or largest <= factor * rest:
            break
        codes.append(largest)
        largest = rest
    return codes


def evidence(cells: np.ndarray) -> tuple[str | None, str | None]:
    """The decimal mark that most telling cells need, or if none tells, a cell that reads both ways."""
    votes = {".": 0, ",": 0}
    ambiguous = None
    for cell in cells:
        if isinstance(cell, str) and ("," in (cell := _narrow(cell)) or "." in cell):
            fits = [decimal for decimal, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]
            if len(fits) == 2:
                ambiguous = ambiguous or cell
            elif fits:
                votes[fits[0]] += 1
                if votes[fits[0]] >= 100:
                    break
    return (max(votes, key=votes.__getitem__), None) if any(votes.values()) else (None, ambiguous)


def mostly(test: Callable[[Any], bool], cells: np.ndarray) -> bool:
    """Whether at least half of the cells that are not blank pass the test."""
    filled = [cell for cell in cells if cell != ""]
    return bool(filled) and 2 * sum(map(test, filled)) >= len(filled)


def as_text(cell: Any) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"
