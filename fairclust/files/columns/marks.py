"""Columns that mark some rows, as today's facilities or as one-way edges: by yes and no, a status or a count."""

import numpy as np
import pandas as pd

from fairclust.base import headings, words
from fairclust.base.headings import NO, NOT_OPEN, OPEN, YES
from fairclust.files.columns.columns import EVERY_ROW, Columns
from fairclust.files.sheets import notation
from fairclust.files.sheets.questions import Answers, Question, Suggestion
from fairclust.files.sheets.spelling import plain_name

MOST_STATUSES = 6  # a column with more different words is no status
MOST_OFFERS = 12

_FORWARD = ["yes", "y", "true", "1", "ft", "forward"]
_BACKWARD = ["-1", "tf", "reverse", "reversed", "backward"]
_BOTH_WAYS = ["no", "n", "false", "0", "", "b", "both", "unknown"]


def todays(file: Columns) -> np.ndarray:
    """Which rows its column of the role `existing` marks. An unknown word is asked about, and never left out."""
    sheet = file.sheet
    column = file.roles["existing"]
    sheet.refuse_uncalculated(column)
    if "existing" in file.marking:
        return rows_with(file, "existing")
    texts = sheet.texts(column)
    meanings = _meanings(file, column, _may_count(file, column))
    if unknown := [text for text, meaning in meanings.items() if meaning is None]:
        yes = [text for text, meaning in meanings.items() if meaning]
        ways = [[*yes, text] for text in unknown[:MOST_STATUSES]] + ([yes] if yes else [])
        answers = {f"Those with {words.both(values)}": _marked_by(file, "existing", column, values) for values in ways}
        answers["None: do not use this column"] = {"columns": {"existing": ""}}
        place = sheet.place(texts.index(unknown[0]), column)
        raise Question(file.source, f"{place}: {unknown[0]!r} is neither yes nor no. Which are open today?", answers)
    return np.array([meanings[text] for text in texts], dtype=bool)


def settle_status(file: Columns) -> None:
    """A file of existing facilities often lists closed ones too. Read its status if that is plain, or else warn."""
    sheet = file.sheet
    every_row: Answers = {"Count every row": {"columns": {"existing": ""}}}
    if "existing" not in file.roles and not file.is_chosen("existing"):
        doubtful = [column for column in file.spare() if _may_be_a_status(file, column)]
        plain = [column for column in doubtful if _is_plain_status(file, column)]
        if len(plain) == 1:
            file.roles["existing"] = plain[0]
            said = f"Which are open today is read from {sheet.named_column(plain[0])}."
            sheet.notes.append(Suggestion(file.source, said, every_row))
        elif doubtful:
            named = words.both([sheet.named_column(column) for column in doubtful[:MOST_STATUSES]])
            said = f"Every row counts as open today, although {named} may say otherwise."
            ways = [way for column in plain or doubtful for way in _ways_by_value(file, column).items()]
            sheet.notes.append(Suggestion(file.source, said, dict(ways[:MOST_OFFERS])))
    if "existing" in file.roles and not todays(file).any():
        column = file.roles["existing"]
        said = f"It gives no facilities, since {sheet.named_column(column)} marks none as open today."
        sheet.notes.append(Suggestion(file.source, said, _ways_by_value(file, column) | every_row))


def _may_be_a_status(file: Columns, column: int) -> bool:
    """By its heading or its cells, unless these say that all are open."""
    heading = file.headings[column]
    values = set(map(plain_name, file.sheet.texts(column)))
    if values == {""} or all(_meanings(file, column).values()):
        return False
    is_partly_filled = "" in values and headings.speaks_of_closing(heading)  # as dates of closing are
    return headings.tells_a_state(heading) or is_partly_filled or not values.isdisjoint(NOT_OPEN)


def _is_plain_status(file: Columns, column: int) -> bool:
    """Open and closed under a heading such as FAC_STATUS, or yes and no under one such as is_active."""
    heading = file.headings[column]
    values = set(map(plain_name, file.sheet.texts(column)))
    if headings.state_asked(heading):
        return set(_meanings(file, column).values()) == {True, False}
    return headings.names_a_status(heading) and bool(values & OPEN) and bool(values & NOT_OPEN)


def _ways_by_value(file: Columns, column: int) -> Answers:
    """Each value that could mean open, as an answer."""
    meanings = _meanings(file, column)
    values = [value for value, meaning in meanings.items() if meaning is not False or not value]
    values.sort(key=lambda value: (not meanings[value], bool(value)))
    return {
        f"Those whose {file.sheet.heading(column)} is {value or 'blank'}": _marked_by(file, "existing", column, [value])
        for value in values[:MOST_STATUSES]
    }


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
    # Beside codes for from and to, N means neither way. Beside a yes it is a no.
    is_closed = (texts == "n") & (texts.isin(["ft", "tf", "f", "t"]).any() and not texts.isin(["y", "yes"]).any())
    return ~backward & ~is_closed, ~forward & ~is_closed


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
        heading = file.sheet.heading(column)
        values = list(dict.fromkeys(file.sheet.texts(column)))
        by_heading = {"columns": {"existing": heading if file.sheet.column_called(heading) == column else column + 1}}
        meanings = {_meaning(value, may_count=False) for value in values}
        if headings.speaks_of_closing(heading):  # its yes must not be offered as open
            if unmarked := [value for value in values if _is_a_bare_no(value)]:
                shown = words.both([value or "blank" for value in unmarked])
                flags[f"{heading}, where it is {shown}"] = _marked_by(file, "existing", column, unmarked)
        elif True in meanings and None not in meanings:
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


def _meanings(file: Columns, column: int, may_count: bool = False) -> dict[str, bool | None]:
    """Whether each of its values means open. Under a heading such as "Closed", yes and no change places."""
    meanings = {text: _meaning(text, may_count) for text in dict.fromkeys(file.sheet.texts(column))}
    if headings.state_asked(file.headings[column]) in NOT_OPEN:
        for text, meaning in meanings.items():
            if meaning is not None and plain_name(text) not in OPEN | NOT_OPEN:
                meanings[text] = not meaning
    return meanings


def _is_a_bare_no(text: str) -> bool:
    return _meaning(text, may_count=False) is False and plain_name(text) not in NOT_OPEN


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
