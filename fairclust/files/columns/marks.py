"""Columns that mark some rows, as today's facilities or as one-way edges: by yes and no, a status or a count."""

import numpy as np
import pandas as pd

from fairclust.base import words
from fairclust.files.columns.columns import EVERY_ROW, Columns
from fairclust.files.sheets import headings, notation
from fairclust.files.sheets.headings import NO, YES
from fairclust.files.sheets.questions import Answers, Question
from fairclust.files.sheets.spelling import plain_name

MOST_STATUSES = 6  # a column with more different words is no status
MOST_OFFERS = 12

_FORWARD = ["yes", "y", "true", "1", "ft", "forward"]
_BACKWARD = ["-1", "tf", "reverse", "reversed", "backward"]
_BOTH_WAYS = ["no", "n", "false", "0", "", "b", "both", "unknown"]


def todays(file: Columns) -> np.ndarray:
    """Which rows its column of the role `existing` marks. An unknown word is asked about, and never left out."""
    sheet, column = file.sheet, file.roles["existing"]
    sheet.refuse_uncalculated(column)
    if "existing" in file.marking:
        return rows_with(file, "existing")
    texts = sheet.texts(column)
    meanings = {text: _meaning(text, _may_count(file, column)) for text in texts}
    if unknown := [text for text, meaning in meanings.items() if meaning is None]:
        yes = [text for text, meaning in meanings.items() if meaning]
        ways = [[*yes, text] for text in unknown[:MOST_STATUSES]] + ([yes] if yes else [])
        answers = {f"Those with {words.both(values)}": _marked_by(file, "existing", column, values) for values in ways}
        answers["None: do not use this column"] = {"columns": {"existing": ""}}
        place = sheet.place(texts.index(unknown[0]), column)
        raise Question(file.source, f"{place}: {unknown[0]!r} is neither yes nor no. Which are open today?", answers)
    return np.array([meanings[text] for text in texts], dtype=bool)


def open_ways(file: Columns) -> tuple[np.ndarray, np.ndarray]:
    """Which edges can be used from source to target, and which the other way, by its column of the role `oneway`."""
    every = np.ones(len(file.sheet.cells), dtype=bool)
    if "oneway" not in file.roles:
        return every, ~every if file.source.columns.get("oneway") == EVERY_ROW else every
    if "oneway" in file.marking:
        return every, ~rows_with(file, "oneway")
    column = file.roles["oneway"]
    texts = pd.Index([text.casefold() for text in file.sheet.texts(column)])
    # Beside B for both, F and T mean from and to. Alone they may as well be false and true.
    forward = texts.isin([*_FORWARD, "f"] if "b" in texts else _FORWARD)
    backward = texts.isin([*_BACKWARD, "t"] if "b" in texts else _BACKWARD)
    if len(unknown := np.flatnonzero(~(forward | backward | texts.isin(_BOTH_WAYS)))):
        values = [value for value in dict.fromkeys(file.sheet.texts(column)) if value][:MOST_STATUSES]
        answers = {f"Those with {value}": _marked_by(file, "oneway", column, [value]) for value in values}
        answers["None"] = {"columns": {"oneway": ""}}
        problem = (
            f"{file.sheet.place(unknown[0], column)}: {file.sheet.cells[unknown[0], column]!r} is no known direction."
        )
        raise Question(file.source, f"{problem} Which edges run only from source to target?", answers)
    return ~backward, ~forward


def rows_with(file: Columns, role: str) -> np.ndarray:
    """Those that have one of the values that the user gave with this role."""
    column = file.roles[role]
    texts = pd.Index(list(map(plain_name, file.sheet.texts(column))))
    if absent := [value for value in file.marking[role] if plain_name(value) not in texts]:
        there = words.some(list(dict.fromkeys(file.sheet.texts(column))), MOST_OFFERS)
        raise file.source.error(f"{file.sheet.named_column(column)} has no {absent[0]!r}. It has: {there}.")
    return texts.isin(list(map(plain_name, file.marking[role])))


def offers(file: Columns, *, only_flags: bool = False) -> Answers:
    """The ways in which its columns could mark some rows as today's facilities, the likeliest first."""
    taken = {column for role in (*headings.AXES, "weight") for column in file.named(role)}
    flags: Answers = {}
    counts: Answers = {}
    statuses: Answers = {}
    for column in (column for column in file.spare() if column not in taken):
        heading, values = file.sheet.heading(column), list(dict.fromkeys(file.sheet.texts(column)))
        by_heading = {"columns": {"existing": heading if file.sheet.column_called(heading) == column else column + 1}}
        meanings = {_meaning(value, may_count=False) for value in values}
        if True in meanings and None not in meanings:
            flags[heading] = by_heading
        elif file.sheet.is_numeric(column):
            is_count = {_meaning(value, may_count=True) for value in values} == {True, False}
            if is_count and headings.numbers_are(heading) != "codes":
                counts[f"{heading} above 0"] = by_heading
        elif True in meanings and len(values) <= MOST_STATUSES:
            yes = [value for value in values if _meaning(value, may_count=False)]
            flags[f"{heading}, where it is {words.both(yes)}"] = _marked_by(file, "existing", column, yes)
        elif 1 < len(values) <= min(MOST_STATUSES, len(file.sheet.cells) - 1):
            statuses |= {
                f"{heading} is {value}": _marked_by(file, "existing", column, [value]) for value in values if value
            }
    return dict(list((flags if only_flags else flags | counts | statuses).items())[:MOST_OFFERS])


def _may_count(file: Columns, column: int) -> bool:
    """A status of 2 is a code, and not two facilities."""
    return file.is_chosen("existing") or headings.plain_heading(file.headings[column]) != "status"


def _meaning(text: str, may_count: bool) -> bool | None:
    if (word := plain_name(text)) in YES:
        return True
    if word in NO or text in notation.MISSING:
        return False
    number = notation.to_number(text, ".")
    return number > 0 if number in (0, 1) or (may_count and number > 0 and number.is_integer()) else None


def _marked_by(file: Columns, role: str, column: int, values: list[str]) -> dict[str, dict[str, str]]:
    heading = file.headings[column]
    called = heading if "=" not in heading and file.sheet.column_called(heading) == column else column + 1
    return {"columns": {role: f"{called}={'|'.join(values)}"}}
