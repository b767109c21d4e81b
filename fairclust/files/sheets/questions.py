"""Why reading stopped, with the ways on. The app makes buttons of them, and a message spells them out."""

from collections.abc import Sequence
from typing import Any

from fairclust.base import InputError, terms, words
from fairclust.files.sheets.source import Source

Answers = dict[str, dict[str, Any]]  # what the user would say → the keywords of `Source` or `load` that say it
# The keywords that are for all the files of a load
LOAD_OPTIONS = ("metric", "unreachable", "common_areas", "max_leg", "spread_sites", "unit")


class Doubt(InputError):
    """A problem with a file, and `answers` that settle it. One that need not stop the reading is only shown."""

    _lead = "To go on"
    top: Sequence[Any] = ()  # the first rows of a file that could not be laid out as a table

    def __init__(self, source: Source, problem: str, answers: Answers) -> None:
        self.source = source
        self.problem = problem
        self.answers = answers
        ways = "; ".join(_say_way(source, answer, choices) for answer, choices in answers.items())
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


def _say_way(source: Source, answer: str, choices: dict[str, Any]) -> str:
    of_file = {keyword: value for keyword, value in choices.items() if keyword not in LOAD_OPTIONS}
    of_load = {keyword: value for keyword, value in choices.items() if keyword in LOAD_OPTIONS}
    settings = [terms.setting(some, file) for some, file in ((of_file, source.slot), (of_load, "")) if some]
    return f"{answer} ({' '.join(settings)})" if any(settings) else answer
