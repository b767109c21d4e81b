"""A task as the parameter `t` of a link, and an attempt as its parameter `a`. docs/teaching.md has the format."""

import hashlib
import json
from collections.abc import Mapping
from typing import Any

from fairclust.base import InputError, checks
from fairclust.classroom.tasks import GOALS, MAX_NAME, Attempt, Task
from fairclust.files.reader import read_instance
from fairclust.files.samples import sample
from fairclust.files.saving import MAX_LINKED_BULK, packed, unpacked
from fairclust.files.sheets.source import Source
from fairclust.model import Instance
from fairclust.planning.document import Document, Proposal
from fairclust.spaces import Position

VERSION = 1
_NO_EFFECT = ("version", "name", "description")  # on any verdict


class FileNeeded(InputError):
    """The task's instance is too large for a link, and comes as a file."""


def task_to_link(task: Task) -> str:
    instance = task.instance
    fields = {
        "version": VERSION,
        "goal": task.goal.name,
        "figure": task.figure,
        "alpha": task.alpha,
        "beta": task.beta,
        "words": task.words,
        "centers": task.centers,
        "movable": task.movable,
        "moves_people": task.moves_people,
        "hides_verdict": task.hides_verdict,
    }
    text = None
    if task.sample:
        changes = {key: instance.space.decode(getattr(instance, key)) for key in ("keep", "ruled_out")}
        text = packed(fields | {"sample": task.sample, "k": instance.k} | changes)
    elif instance.bulk <= MAX_LINKED_BULK:
        text = packed(fields | {"instance": instance.to_dict()})
    if not (text := text or packed(fields | {"file": _fingerprint(instance)})):
        raise InputError("The task's text and its centers are too long for a link.")
    return text


def task_from_link(text: str, file: Instance | None = None) -> Task:
    """`file` is the instance of a task that is too large to hold it."""
    fields = _fields_of(text, "task")
    if fields.get("version") != VERSION or checks.text(fields.get("goal"), "The task's goal") not in GOALS:
        raise InputError("This task was set with a later version of fairclust.")
    instance = _instance_of(fields, file)
    return Task(
        instance,
        instance.space.decode(instance.space.encode(fields.get("centers"), "The task's centers")),
        GOALS[fields["goal"]],
        fields.get("figure"),
        fields.get("alpha", 1),
        fields.get("beta", 1),
        fields.get("words", ""),
        tuple(_numbers(fields.get("movable", []), "The task's movable centers")),
        fields.get("moves_people") is True,
        fields.get("hides_verdict") is True,
        fields.get("sample"),
    )


def needs_file(text: str) -> bool:
    return "file" in _fields_of(text, "task")


def is_same_task(text: str, other: str) -> bool:
    return _fields_of(text, "task") == _fields_of(other, "task")


def attempt_to_link(attempt: Attempt) -> str:
    fields = {
        "name": attempt.name,
        "centers": list(attempt.centers.items()),
        "people": list(attempt.people.items()),
        "site": attempt.proposal.site,
        "members": attempt.proposal.members,
        "handed_in": attempt.is_handed_in,
    }
    if not (text := packed(fields)):
        raise InputError("This answer has too many moves for a link. Undo some of them.")
    return text


def attempt_from_link(text: str) -> Attempt:
    fields = _fields_of(text, "answer")
    members = tuple(sorted(set(_numbers(fields.get("members", []), "The answer's members"))))
    return Attempt(
        checks.text(fields.get("name", ""), "The answer's name")[:MAX_NAME],
        _moves(fields.get("centers", []), "The answer's centers"),
        _moves(fields.get("people", []), "The answer's people"),
        Proposal(fields.get("site"), members),
        fields.get("handed_in") is True,
    )


def _fields_of(text: str, content: str) -> Mapping[str, Any]:
    data = unpacked(text, content)
    try:
        return json.loads(data)
    except (ValueError, RecursionError):
        raise InputError(f"The link is damaged, so its {content} cannot be opened.") from None


def _instance_of(fields: Mapping[str, Any], file: Instance | None) -> Instance:
    if "file" in fields:
        if file is None:
            raise FileNeeded("This task's instance is too large for its link, and comes as a file of its own.")
        instance = Document.opened(file).instance
        if _fingerprint(instance) != fields["file"]:
            raise FileNeeded("That is not the file that this task was set on, or it has been changed.")
        return instance
    if "sample" in fields:
        instance = Document.opened(sample(checks.text(fields["sample"], "The task's sample"))).instance
        return instance.replace(k=fields.get("k"), keep=fields.get("keep"), ruled_out=fields.get("ruled_out"))
    given = checks.mapping(fields.get("instance"), "The task's instance")
    return read_instance(Source("The task", json.dumps(given).encode()))


def _fingerprint(instance: Instance) -> str:
    fields = {name: value for name, value in instance.to_dict().items() if name not in _NO_EFFECT}
    return hashlib.sha256(json.dumps(fields, sort_keys=True).encode()).hexdigest()[:32]


def _numbers(values: Any, what: str) -> list[int]:
    return [checks.whole_number(value, what) for value in checks.sequence(values, what)]


def _moves(pairs: Any, what: str) -> dict[int, Position]:
    pairs = [checks.sequence(pair, what) for pair in checks.sequence(pairs, what)]
    if any(len(pair) != 2 for pair in pairs):
        raise InputError(f"{what} must be pairs of a number and a position.")
    return {checks.whole_number(number, what): position for number, position in pairs}
