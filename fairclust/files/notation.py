"""Numbers as people write them: with a decimal point or comma, and with or without separators of thousands."""

import math
import re
from typing import Any

import numpy as np

MISSING = ["", "NA", "NaN", "nan", "inf", "Inf"]  # as R, pandas and routing tools write an unreachable pair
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


def to_number(cell: Any, decimal: str) -> float:
    """NaN unless the cell is a finite number. Workbooks and JSON give some cells as numbers already."""
    if isinstance(cell, str):
        if not _PATTERNS[decimal].fullmatch(cell):
            return math.nan
        cell = float(cell.translate(_CLEANERS[decimal]))
    return float(cell) if abs(cell) <= 1e100 else math.nan


def is_number(cell: Any) -> bool:
    return not isinstance(cell, str) or any(pattern.fullmatch(cell) for pattern in _PATTERNS.values())


def to_numbers(cells: np.ndarray, decimal: str) -> np.ndarray:
    """`to_number` for a column, at C speed where every cell is written plainly."""
    try:
        if not re.search(r"[^-+\deE.]" if decimal == "." else r"[^-+\deE]", "".join(cells), re.ASCII):
            values = cells.astype(float)
            return np.where(np.abs(values) <= 1e100, values, np.nan)
    except (TypeError, ValueError):
        pass
    return np.array([to_number(cell, decimal) for cell in cells], dtype=float)


def evidence(cells: np.ndarray) -> tuple[str | None, str | None]:
    """The decimal mark that most telling cells need, or if none tells, a cell that reads both ways."""
    votes, twofold = {".": 0, ",": 0}, None
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            fits = [decimal for decimal, pattern in _PATTERNS.items() if pattern.fullmatch(cell)]
            if len(fits) == 2:
                twofold = twofold or cell
            elif fits:
                votes[fits[0]] += 1
                if votes[fits[0]] >= 100:
                    break
    return (max(votes, key=votes.__getitem__), None) if any(votes.values()) else (None, twofold)


def mostly_numbers(cells: np.ndarray) -> bool:
    filled = [cell for cell in cells if cell != ""]
    return bool(filled) and 2 * sum(map(is_number, filled)) >= len(filled)


def as_text(cell: Any) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"
