"""Mark the answers that a teacher has collected, in whatever text they came."""

import re
from dataclasses import replace
from typing import Any, NamedTuple
from urllib.parse import parse_qsl

import pandas as pd

from fairclust.base import InputError, tell, words
from fairclust.classroom.links import attempt_from_link, is_same_task, task_from_link
from fairclust.classroom.tasks import Attempt, Mark, Task
from fairclust.model import Instance

MAX_ANSWERS = 1000
# Packed text has only these characters, so a link ends before any bracket, quote or full stop around it.
_QUERY = re.compile(r"task/?\?((?:[\w=%-]|&(?:amp;)?)*)", re.ASCII)


class Marks(NamedTuple):
    task: Task
    table: pd.DataFrame  # a row for each link
    notes: list[str]

    @property
    def summary(self) -> str:
        return f"{self.table['passed'].sum():,} of {words.count(len(self.table), 'answer')} passed."


def task_in(text: str) -> str:
    """The packed task of the one link in a text."""
    tasks = {query["t"] for query in _queries(text) if "t" in query}
    if len(tasks) != 1:
        found = "no link to a task" if not tasks else f"links to {len(tasks)} tasks"
        raise InputError(f"Expected the link of the task, with “task?t=” in it, and found {found}.")
    return tasks.pop()


def mark_all(task_link: str, answers: str, file: Instance | None = None) -> Marks:
    """Each answer is audited against the teacher's task. Of its own link, only the name and the moves count."""
    packed_task = task_in(task_link)
    task = task_from_link(packed_task, file)
    lines = [(number, _queries(line)) for number, line in enumerate(answers.splitlines(), 1) if line.strip()]
    links = [(number, query) for number, queries in lines for query in queries]
    if not links:
        raise InputError("There is no answer here: an answer is a link with “task?t=” in it.")
    if len(links) > MAX_ANSWERS:
        raise InputError(f"There are {len(links):,} answers; the limit is {MAX_ANSWERS:,}.")

    rows: list[dict[str, Any]] = []
    first_line: dict[str, int] = {}  # of each set of moves
    for number, query in links:
        tell(len(rows) / len(links), f"Marking the answer on line {number}")
        attempt, mark = _mark(task, packed_task, query)
        moves = repr(replace(attempt, name="", is_handed_in=False))
        rows.append(
            {
                "line": number,
                "name": attempt.name,
                "passed": mark.passed,
                "reason": mark.reason,
                "least_beta": mark.report.least_beta if mark.report else None,
                "least_alpha": mark.report.least_alpha if mark.report else None,
                "same_as_line": first_line.get(moves) if mark.report else None,
            }
        )
        if mark.report:
            first_line.setdefault(moves, number)
    table = pd.DataFrame(rows).astype({"least_beta": float, "least_alpha": float, "same_as_line": "Int64"})
    notes = []
    if without_link := [str(number) for number, queries in lines if not queries]:
        noun = "line" if len(without_link) == 1 else "lines"
        notes.append(f"There is no answer on {noun} {words.some(without_link, 10)}.")
    return Marks(task, table, notes)


def _queries(text: str) -> list[dict[str, str]]:
    return [dict(parse_qsl(query.replace("&amp;", "&"))) for query in _QUERY.findall(text)]


def _mark(task: Task, packed_task: str, query: dict[str, str]) -> tuple[Attempt, Mark]:
    attempt = Attempt()
    try:
        if "a" not in query:
            raise InputError("The link holds no answer: it is the task's own, or was cut short.")
        attempt = attempt_from_link(query["a"])
        if not is_same_task(query.get("t", ""), packed_task):
            raise InputError("It answers another task, or one that was changed.")
    except InputError as error:
        return attempt, Mark(False, str(error))
    return attempt, task.mark(attempt)
