"""Units of time and of length."""

from fractions import Fraction

TIMES = {"s": Fraction(1), "min": Fraction(60), "h": Fraction(3600)}
LENGTHS = {"m": Fraction(1), "km": Fraction(1000), "miles": Fraction("1609.344"), "ft": Fraction("0.3048")}
UNITS = (TIMES, LENGTHS)
TITLES = {
    "s": "seconds",
    "min": "minutes",
    "h": "hours",
    "m": "metres",
    "km": "kilometres",
    "miles": "miles",
    "ft": "feet",
}
_SPELLINGS = {"sec": "s", "hr": "h", "meter": "m", "kilometer": "km", "mi": "miles", "foot": "ft"}


def unit_named(text: str) -> str:
    """The short name of a unit however it is spelled, or else the text as it is."""
    names = {unit: unit for unit in TITLES} | {title: unit for unit, title in TITLES.items()} | _SPELLINGS
    word = text.strip().lower().rstrip(".")
    forms = [word, f"{word}s", word.removesuffix("s")] if len(word) > 2 else [word]
    return next((names[form] for form in forms if form in names), text)
