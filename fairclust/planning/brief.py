"""What a planner asks, the standard that they ask it by, and the words of their report."""

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

from fairclust.base import InputError, checks, words
from fairclust.model import Limits

WHAT_IF = "what-if"
QUESTIONS = {
    "today": "How good is today's service, and who is badly served?",
    "next": "Where should the next ones go?",
    "close": "Which could close?",
    "fewest": "How many do we need to meet a standard?",
    "reach": "Where do they reach the most people?",
    "load": "Can no site be swamped?",
    "fair": "What is the fairest plan that meets our standard?",
    "plan": "What is the best plan within our limits?",
    "groups": "Does it serve some groups worse?",
    WHAT_IF: "What if we built here?",
}
SEARCHED = ("next", "close", "fewest", "reach", "load", "fair", "plan")  # the others are about a plan that is given
LONGEST_TEXT = 5000


@dataclass(frozen=True)
class Brief:
    """`share` and `max_load` bind the plans that are searched for. Without a share, `within` is only measured."""

    question: str = WHAT_IF
    within: float | None = None
    share: float | None = None
    max_load: float | None = None
    frees_today: bool = False  # else a new question keeps today's facilities
    grouping: str = ""  # a heading of the instance's groups
    focus: str = ""  # the group under it that the findings speak of

    # The report's; where one is blank, it has a default.
    title: str = ""
    asked: str = ""
    recommended: str = ""  # the name of an option
    comment: str = ""
    sources: str = ""

    def __post_init__(self) -> None:
        Limits.checked(self.within, self.share, self.max_load)
        for field in fields(self):
            if field.type is str and len(checks.text(getattr(self, field.name), field.name)) > LONGEST_TEXT:
                raise InputError(f"The {field.name} may have up to {LONGEST_TEXT:,} characters.")
        if self.question not in QUESTIONS:
            raise InputError(f"question must be {words.either(list(QUESTIONS))}, not {checks.shown(self.question)}.")
        if not isinstance(self.frees_today, bool):
            raise InputError(f"frees_today must be true or false, not {checks.shown(self.frees_today)}.")

    @classmethod
    def from_dict(cls, data: Any) -> "Brief":
        data = checks.mapping(data, "planning_brief")
        return cls(**{field.name: data[field.name] for field in fields(cls) if field.name in data})

    def to_dict(self) -> dict[str, Any]:
        """What differs from the defaults."""
        return {field.name: value for field in fields(self) if (value := getattr(self, field.name)) != field.default}

    @property
    def limits(self) -> Limits:
        return Limits(self.within, self.share, self.max_load)


def say_files(names: Iterable[str]) -> str:
    """The sources, until the user words them."""
    return f"Files: {', '.join(sorted(set(names)))}."[:LONGEST_TEXT]
