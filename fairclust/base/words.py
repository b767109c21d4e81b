"""Numbers in plain words. Nothing here is markup: callers escape it for their medium."""

import math
from collections.abc import Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from html import escape

import numpy as np

_NOISE = 1e-11  # relative rounding error, which must not turn 2 into 2.001


def figure(value: float, digits: int = 3) -> str:
    """About `digits` significant digits, without an exponent at everyday sizes."""
    if math.isinf(value):
        return "∞"
    if 10 ** (digits - 1) <= abs(value) < 1e15:
        return f"{value:,.0f}"
    if 1e-8 <= abs(value) < 1e-4:
        return np.format_float_positional(value, digits, fractional=False, trim="-")
    return f"{value:,.{digits}g}"


def limit(value: float) -> str:
    """A standard or a cap, as it was typed. One from another unit is rounded up, so that what ties stays within it."""
    return at_most(value, 7)


def money(amount: float) -> str:
    """In plain figures and with no currency, to the last digit that is not noise."""
    if 0 < amount < 1e-4:
        return (
            np.format_float_positional(amount, 15, fractional=False, trim="-") if amount > 1e-15 else f"{amount:.15g}"
        )
    return f"{amount:,.0f}" if 1e14 <= amount < 1e21 else f"{amount:,.15g}"


def factor(value: float) -> str:
    """An α or β. One that is just above 1 never reads as 1."""
    return figure(value, _digits(value))


def at_most(value: float, digits: int = 4) -> str:
    """A least β or an upper bound, rounded up: a plan is in the core at the β that is shown."""
    return _rounded(value / (1 + _NOISE), ROUND_CEILING, _digits(value, digits))


def at_least(value: float, digits: int = 4) -> str:
    """A lower bound, rounded down."""
    return _rounded(value * (1 + _NOISE), ROUND_FLOOR, max(digits, _digits(value)))


def _digits(value: float, least: int = 4) -> int:
    return max(least, least - 2 - math.floor(math.log10(value - 1))) if 1 + 1e-10 < value < 2 else least


def _rounded(value: float, rounding: str, digits: int) -> str:
    if 0 < value < 1e15:
        step = Decimal(1).scaleb(min(0, math.floor(math.log10(value)) + 1 - digits))
        value = float(Decimal(value).quantize(step, rounding))
    return figure(value, digits)


def telling_apart(first: float, second: float) -> tuple[str, str]:
    """Two figures, with as many digits as it takes to show that they differ."""
    digits = next((d for d in range(3, 13) if figure(first, d) != figure(second, d)), 3)
    return figure(first, digits), figure(second, digits)


def count(number: float, one: str, many: str = "") -> str:
    shown = f"{number:,.0f}" if number % 1 == 0 else figure(number, 4)
    return f"{shown} {one if number == 1 else many or one + 's'}"


def some(names: Sequence[str], most: int = 5) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def both(names: Sequence[str], most: int = 5) -> str:
    if len(names) > most:
        return some(names, most)
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def sentences(*some: str) -> str:
    return " ".join(filter(None, some))


def either(names: Sequence[str]) -> str:
    return " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def percent(share: float) -> str:
    return f"{figure(100 * share, 2)}%"


def share(value: float, *, up: bool = False, aligned: bool = False) -> str:
    """Rounded down, so that it never claims a standard that is missed. A bound is rounded `up`."""
    shown = (math.ceil(value * 1000 * (1 - 1e-13)) if up else math.floor(value * 1000 * (1 + 1e-13))) / 10
    return f"{shown:.1f}%" if aligned else f"{shown:.4g}%"


def html_table(title: str, rows: Mapping[str, object]) -> str:
    """For a notebook. The one function here that gives markup."""
    cells = (f"<tr><th>{escape(name)}</th><td>{escape(str(value))}</td></tr>" for name, value in rows.items() if value)
    return f"<p><b>{escape(title)}</b></p><table>{''.join(cells)}</table>"


def position(place: object) -> str:
    if isinstance(place, list):
        return f"({', '.join(map(position, place))})"
    return f"{place:.7g}" if isinstance(place, float) else str(place)
