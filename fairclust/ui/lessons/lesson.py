"""What a lesson is made of."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from fairclust.auditor import Report
from fairclust.model import Instance
from fairclust.spaces import Position
from fairclust.ui.document import Document

Values = Mapping[str, Any]  # of a lesson's knobs


@dataclass(frozen=True)
class Knob:
    """A slider if its values are numbers, and otherwise a choice."""

    label: str
    values: Sequence[Any]
    first: Any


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
class Challenge:
    """Try to get `measure` (least_beta or least_alpha) below a bound, which holds for every plan."""

    measure: str
    bound: float
    source: str


@dataclass(frozen=True)
class Lesson:
    slug: str
    title: str  # states the point
    text: str
    attempt: str  # one thing to try
    build: Callable[[Values], Document]
    findings: Callable[[Seen], str]
    knobs: Mapping[str, Knob] = field(default_factory=dict)
    challenge: Callable[[Seen], Challenge | None] = lambda seen: None
    animated: bool = False  # opens on the algorithm's steps
    curve: bool = False  # shows the trade-off curve
