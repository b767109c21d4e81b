"""Why reading stopped, with the ways on. The app makes buttons of them, and a message gives them as flags."""

import shlex
from typing import Any

from fairclust.base import InputError, words
from fairclust.files.sheets.source import Source

Answers = dict[str, dict[str, Any]]  # what the user would say → the keywords of `Source` or `load` that say it
LOAD_OPTIONS = ("metric", "unreachable", "common_areas", "max_leg")  # these hold for all the files of a load
LISTED_ROWS = 12


class Doubt(InputError):
    """A problem with a file, and `answers` that settle it. One that need not stop the reading is only shown."""

    _lead = "To go on"

    def __init__(self, source: Source, problem: str, answers: Answers) -> None:
        self.source, self.problem, self.answers = source, problem, answers
        ways = "; ".join(f"{answer} ({_as_flags(source, choices)})" for answer, choices in answers.items())
        super().__init__(f"{source.name}: {problem}" + (f" {self._lead}: {ways}." if ways else ""))


class Question(Doubt):
    """A file has more than one plausible reading."""

    _lead = "Choose one"


class Suggestion(Doubt):
    """The file was read, but may have been meant otherwise."""

    _lead = "To change that"


class FaultyRows(Doubt):
    """Some rows cannot be read. The user may mend them, or leave them out."""

    def __init__(self, source: Source, problem: str, rows: list[int], answers: Answers | None = None) -> None:
        self.rows = rows
        skipping = {f"Leave out {words.count(len(rows), 'row')}": {"skip": (*source.skip, *rows)}}
        super().__init__(source, problem, skipping if answers is None else answers)


class Unreachable(Doubt):
    """A travel table has pairs with no real distance, and no cost was given for them."""

    def __init__(self, source: Source, problem: str, answers: Answers, largest: float) -> None:
        super().__init__(source, problem, answers)
        self.largest = largest


def _as_flags(source: Source, choices: dict[str, Any]) -> str:
    prefix = f"{source.role}:" if source.role else ""
    flags = [f"--column {shlex.quote(f'{prefix}{role}={n}')}" for role, n in choices.get("columns", {}).items()]
    for option, value in choices.items():
        flag = f"--{option.replace('_', '-')}"
        if option in LOAD_OPTIONS:
            flags.append(flag if value is True else f"{flag} {value}".removesuffix(".0"))
        elif option == "skip":
            flags.append(f"{flag} {prefix}{','.join(map(str, value[:LISTED_ROWS]))}{',…' * (len(value) > LISTED_ROWS)}")
        elif option != "columns":
            flags.append(f"{flag} {shlex.quote(prefix + (('no', 'yes')[value] if isinstance(value, bool) else value))}")
    return " ".join(flags)
