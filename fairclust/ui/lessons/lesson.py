"""What a lesson is made of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fairclust.auditor import Report
from fairclust.model import Instance
from fairclust.planning.document import Document, Proposal
from fairclust.spaces import Position
from fairclust.ui.editing import Tool
from fairclust.ui.editing.toolbox import MOVE

Values = Mapping[str, Any]  # of a lesson's knobs
NEAR = 1.02  # times the best that any plan can do


@dataclass(frozen=True)
class Knob:
    """A slider if its values are numbers, and otherwise a choice."""

    label: str
    values: Sequence[Any]
    first: Any
    titles: Mapping[Any, str] = field(default_factory=dict)  # of values that links spell otherwise


@dataclass(frozen=True)
class Seen:
    """What is on screen. Every number in a lesson's findings is worked out from this."""

    values: Values
    document: Document
    centers: list[Position]
    report: Report

    @property
    def instance(self) -> Instance:
        return self.document.instance


@dataclass(frozen=True)
class Attempt:
    """All that a reader can change: knobs, then the plan or the coalition."""

    knobs: Values = field(default_factory=dict)
    centers: list[Position] | None = None
    proposal: Proposal | None = None


@dataclass(frozen=True)
class Task:
    """Without a `solution` it cannot be done, and `moral` says why. Otherwise `moral` is what doing it shows."""

    text: str
    is_done: Callable[[Seen], bool]
    moral: str
    solution: Callable[[Seen], Attempt] | None = None  # given the lesson as it opens
    measure: str = "β"  # on the gauge: least β, or least α
    best: float = 1  # for a task that cannot be done: no plan has that measure lower
    has_blockers: bool = False  # a few groups block every plan, and are shown once the reader has been told
    is_secret: bool = False  # the measure is what the reader is to find

    def is_near_best(self, seen: Seen) -> bool:
        return (seen.report.least_beta if self.measure == "β" else seen.report.least_alpha) <= NEAR * self.best


@dataclass(frozen=True)
class Question:
    """A guess before a lesson, or a question of the self-test."""

    text: str
    choices: Sequence[str]
    right: str
    because: str
    waits: bool = False  # for the end of the task, since the answer would give that away


def in_core(seen: Seen) -> bool:
    return seen.report.in_core


@dataclass(frozen=True)
class Lesson:
    slug: str
    title: str  # states the point, unless that would give the task away
    text: str
    build: Callable[[Values], Document]
    task: Callable[[Values], Task]
    findings: Callable[[Seen], str] = lambda seen: ""
    knobs: Mapping[str, Knob] = field(default_factory=dict)
    guess: Question | None = None  # on the lesson as it opens
    task_knob: str = ""  # the one that the task is about; the others come once it is done
    untaught: str = ""  # symbols that later lessons bring in
    tools: tuple[Tool, ...] = (MOVE,)
    animated: bool = False  # opens on the algorithm's steps
    curve: bool = False  # shows the trade-off curve, once the task is done

    def is_as_set(self, values: Values) -> bool:
        """Whether it is the instance that the guess and the tick are for."""
        return all(values[name] == knob.first for name, knob in self.knobs.items() if name != self.task_knob)
