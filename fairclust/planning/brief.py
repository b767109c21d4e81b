"""What a planner asks, the standard that they ask it by, and the words of their report."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from fairclust.base import InputError, checks, terms, words
from fairclust.model import MAX_K
from fairclust.optimize.limits import Limit, limit_keywords, limits_in
from fairclust.planning.questions import QUESTIONS, WHAT_IF

LONGEST_TEXT = 5000


@dataclass(frozen=True)
class Brief:
    """In a file and in `updated`, each limit is a field of its own, under its keyword."""

    question: str = WHAT_IF.name
    within: float | None = None  # the standard, which is only measured unless a limit asks for a share within it
    limit_values: Mapping[str, Any] = field(default_factory=dict)
    frees_today: bool = False  # else a new question keeps today's facilities
    overflow: bool = False  # people go on from a full site to one with room
    grouping: str = ""  # a heading of the instance's groups
    focus: str = ""  # the group under it that the findings speak of
    group_share: float | None = None  # of all people, in the groups that fairness is tested for; else α/k
    up_to: int | None = None  # the most facilities in the chart of what each further one buys
    by_money: bool = False  # that chart goes by budget, and not by number
    inputs: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # of the other questions, as they were left

    # The report's; where one is blank, it has a default.
    title: str = ""
    asked: str = ""
    recommended: str = ""  # the name of an option
    comment: str = ""
    sources: str = ""

    def __post_init__(self) -> None:
        if self.within is not None:
            checks.number(self.within, terms.subject("within"), least=0)
        if self.group_share is not None:
            checks.number(self.group_share, "group_share", least=1e-15, most=1e15)
        if self.up_to is not None:
            checks.whole_number(self.up_to, "up_to", least=1, most=MAX_K)
        limits_in({"within": self.within, **self.limit_values})
        for text in (own.name for own in fields(self) if own.type is str):
            if len(checks.text(getattr(self, text), text)) > LONGEST_TEXT:
                raise InputError(f"The {text} may have up to {LONGEST_TEXT:,} characters.")
        if self.question not in QUESTIONS:
            raise InputError(f"question must be {words.either(list(QUESTIONS))}, not {checks.shown(self.question)}.")
        for switch in (own.name for own in fields(self) if own.type is bool):
            if not isinstance(value := getattr(self, switch), bool):
                raise InputError(f"{switch} must be true or false, not {checks.shown(value)}.")
        for name, inputs in checks.mapping(self.inputs, "inputs").items():
            checks.mapping(inputs, f"inputs.{name}")

    @classmethod
    def from_dict(cls, data: Any) -> "Brief":
        data = checks.mapping(data, "planning_brief")
        known = {own.name for own in fields(cls)} - {"limit_values"} | set(limit_keywords())
        return cls().updated(**{name: value for name, value in data.items() if name in known})

    def to_dict(self) -> dict[str, Any]:
        """What differs from the defaults."""
        usual = vars(Brief())
        data = {name: value for name, value in vars(self).items() if value != usual[name]}
        return data | data.pop("limit_values", {})

    def updated(self, **changes: Any) -> "Brief":
        """None removes a limit."""
        limits = {**self.limit_values, **{name: changes.pop(name) for name in limit_keywords() if name in changes}}
        return replace(self, **{"limit_values": {name: v for name, v in limits.items() if v is not None}, **changes})

    @property
    def limits(self) -> tuple[Limit, ...]:
        return limits_in({"within": self.within, **self.limit_values})


def say_files(names: Iterable[str]) -> str:
    """The sources, until the user words them."""
    return f"Files: {', '.join(sorted(set(names)))}."[:LONGEST_TEXT]
