"""Sums of money as people write them: "£1,200,000", "1.200.000 €", "USD 450k", "$1.2 million", "CHF 80'000.-"."""

import re
from typing import Any, NamedTuple

_CODES = "USD|EUR|GBP|CHF|CAD|AUD|NZD|JPY|CNY|INR|SEK|NOK|DKK|PLN|CZK|HUF|BRL|MXN|ZAR|KES|NGN"
_SIGN = rf"(?:[A-Z]{{0,2}}\$|[£€¥￥₹₩₽₺₪₦₱฿₫₴]|\b(?:{_CODES})(?![a-z]))"
_CURRENCY = rf"(?:{_SIGN}|{_CODES}|(?:kr|Fr|Rs|zł|Kč|Ft|R)\.?)"
_SAME = {"GBP": "£", "EUR": "€", "USD": "$", "US$": "$", "INR": "₹", "￥": "¥"}
_SCALES = {"k": 3, "thousand": 3, "m": 6, "mn": 6, "mio": 6, "million": 6, "bn": 9, "billion": 9}
_SUM = re.compile(
    rf"(?P<minus>[-−(]?)\s*(?P<before>{_CURRENCY})?\s*(?P<number>[-+−]?[.,]?\d(?:[\d.,'’\s]*\d)?(?:[eE][-+]?\d+)?)"
    rf"(?:[.,][-–])?\s*(?P<scale>(?i:{'|'.join(_SCALES)}))?\.?\s*(?P<after>{_CURRENCY})?\)?"
)
_SCALED_HEADING = re.compile(
    rf"(?i)(?<![^\W_])(?:(?:{_CODES})?(?:k|m|mn|mio|bn)(?:{_CODES})?|thousands?|millions?|billions?|1?,?000s?)(?![^\W_])"
)


class Sum(NamedTuple):
    number: Any  # as it is written, or the cell itself if that is no sum
    currency: str = ""
    zeros: int = 0  # that a word such as "million" adds


def sum_in(cell: Any) -> Sum:
    """An accountant's brackets make it negative."""
    if not isinstance(cell, str) or len(cell) > 100 or not (match := _SUM.fullmatch(cell)):
        return Sum(cell)
    sign = match["before"] or match["after"] or ""
    zeros = _SCALES.get((match["scale"] or "").lower(), 0)
    return Sum(("-" if match["minus"] else "") + match["number"], _SAME.get(sign, sign), zeros)


def currency_of(heading: str) -> str:
    match = re.search(_SIGN, " ".join(word.upper() if len(word) == 3 else word for word in re.split(r"[_ ]", heading)))
    return _SAME.get(match[0], match[0]) if match else ""


def names_a_scale(heading: str) -> bool:
    """As in "Cost (£000)" and cost_m."""
    return bool(_SCALED_HEADING.search(heading[:200]))
