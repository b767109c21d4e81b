"""A task, an attempt at it, and whether the attempt meets the goal."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from fairclust.auditor import Report, audit, proposed, verdict_on_proposal
from fairclust.base import InputError, checks, words
from fairclust.model import Instance
from fairclust.planning.document import Proposal
from fairclust.spaces import TIE, Position, index_in

MAX_WORDS = 1000  # characters of a teacher's own
MAX_NAME = 80


@dataclass(frozen=True)
class Attempt:
    """All that a student hands in. Whatever it leaves out stands as the task has it."""

    name: str = ""
    centers: Mapping[int, Position] = field(default_factory=dict)  # by their number in the task, from 0
    people: Mapping[int, Position] = field(default_factory=dict)  # by row
    proposal: Proposal = field(default_factory=Proposal)
    is_handed_in: bool = False


class Mark(NamedTuple):
    passed: bool
    reason: str
    report: Report | None = None  # on the attempt's plan


@dataclass(frozen=True)
class Goal:
    name: str
    title: str
    say: Callable[["Task"], str]
    judge: Callable[["Task", Report], Mark] | None  # None where the student proposes a coalition
    measure: str = ""  # "α" or "β", if that has to come below a figure


@dataclass(frozen=True, eq=False)
class Task:
    instance: Instance
    centers: list[Position]
    goal: Goal
    figure: float | None = None
    alpha: float = 1
    beta: float = 1
    words: str = ""
    movable: tuple[int, ...] = ()  # of the centers
    moves_people: bool = False
    hides_verdict: bool = False  # until the attempt is handed in
    sample: str | None = None  # which the instance is, apart from k and what is kept or ruled out

    def __post_init__(self) -> None:
        self.instance.require_finished()
        checks.core(self.alpha, self.beta, most=1e15)
        if not self.centers:
            raise InputError("A task needs a plan to start from, and there are no centers.")
        if len(checks.text(self.words, "The task's text")) > MAX_WORDS:
            raise InputError(f"The task's text has {len(self.words):,} characters; the limit is {MAX_WORDS:,}.")
        if self.goal.measure and checks.number(self.figure, "The task's figure", least=1) == 1:
            raise InputError(f"Least {self.goal.measure} is never below 1, so the figure must be above 1.")
        if not set(self.movable) <= set(free_centers(self.instance, self.centers)):
            raise InputError("The task lets a center move that is kept, or that its plan does not have.")
        if self.moves_people and not can_move_people(self.instance):
            raise InputError("People cannot be moved in this instance.")
        if bool(self.goal.judge) != bool(self.movable or self.moves_people):
            raise InputError(
                "Let something be moved." if self.goal.judge else "A coalition is sought for a fixed plan."
            )

    def require_open(self) -> None:
        """For its teacher: refuses a task that is done before it starts, or whose coalition does not exist."""
        if self.goal.judge and (mark := self.mark(Attempt())).passed:
            raise InputError(f"The plan meets this goal already. {mark.reason}")
        if not self.goal.judge and audit(self.instance, self.centers, self.alpha, self.beta).in_core:
            raise InputError("No coalition blocks this plan, so there is none to find.")

    @property
    def rules(self) -> str:
        if not self.goal.judge:
            return "The centers stay where they are. Pick a site, and then the people who would move to it."
        centers = "the centers" if len(self.movable) == len(self.centers) else "the centers that are drawn as ■"
        movable = [centers] if self.movable else []
        if self.moves_people:
            movable.append("the people")
        return f"You may move {words.both(movable)}."

    def outcome(self, attempt: Attempt) -> tuple[Instance, list[Position]]:
        """The instance and plan after the attempt's moves. Any move that the task does not allow is refused."""
        instance = self.instance
        space = self.instance.space
        if attempt.people:
            if not self.moves_people or not attempt.people.keys() <= set(range(len(instance.agents))):
                raise InputError("It moves people whom the task does not let move.")
            agents = instance.agents.copy()
            agents[list(attempt.people)] = space.encode(list(attempt.people.values()), "Its people")
            instance = instance.replace(agents=space.written(agents))
        if not attempt.centers.keys() <= set(self.movable):
            raise InputError("It moves a center that the task does not let move.")
        moved = space.encode(list(attempt.centers.values()), "Its centers")
        self._require_sites(moved, "It puts a center where there is no site.", self.centers)
        places = dict(zip(attempt.centers, space.decode(moved), strict=True))
        return instance, [places.get(number, center) for number, center in enumerate(self.centers)]

    def mark(self, attempt: Attempt) -> Mark:
        """From a fresh audit."""
        try:
            instance, centers = self.outcome(attempt)
            report = audit(instance, centers, self.alpha, self.beta)
            if self.goal.judge:
                return self.goal.judge(self, report)
            return self._mark_coalition(attempt.proposal)._replace(report=report)
        except InputError as error:
            return Mark(False, str(error))

    def _mark_coalition(self, proposal: Proposal) -> Mark:
        instance = self.instance
        if proposal.site is None or not proposal.members:
            return Mark(False, "It names no coalition.")
        self._require_sites(instance.space.encode([proposal.site], "Its site"), "Its coalition's site is no site.", [])
        if not set(proposal.members) <= set(range(len(instance.agents))):
            raise InputError("Its coalition has members that the task does not have.")
        group = proposed(instance, self.centers, *proposal, self.alpha, self.beta)
        verdict = verdict_on_proposal(instance, group, self.alpha, self.beta)
        return Mark(verdict.tone == "blocked", words.sentences(verdict.headline, verdict.story))

    def _require_sites(self, positions: np.ndarray, refusal: str, also: list[Position]) -> None:
        instance = self.instance
        allowed = np.concatenate([instance.sites, instance.space.encode(also, "centers")])
        if not instance.anywhere and (index_in(positions, allowed) < 0).any():
            raise InputError(refusal)


def free_centers(instance: Instance, centers: list[Position]) -> list[int]:
    """The numbers of those that are not kept."""
    return np.flatnonzero(index_in(instance.space.encode(centers, "centers"), instance.keep) < 0).tolist()


def can_move_people(instance: Instance) -> bool:
    """They need coordinates that a picture shows whole, and must not take the sites along."""
    return 0 < len(instance.space.axes) <= 2 and instance.site_rule != "agents"


def _say_core(task: Task) -> str:
    if task.alpha == task.beta == 1:
        return "the core"
    return f"the ({words.factor(task.alpha)}, {words.factor(task.beta)})-core"


def _say_coalition(task: Task) -> str:
    size = task.instance.say_people(task.instance.coalition_size(task.alpha))
    by = "" if task.beta == 1 else f" by more than a factor of {words.factor(task.beta)}"
    return f"{size} or more who could cut their total distance{by} at one new site"


def _judge_core(task: Task, report: Report) -> Mark:
    if report.in_core:
        return Mark(True, f"The plan is in {_say_core(task)}. Searched: {report.searched}.", report)
    assert report.coalition
    site = task.instance.say_place(report.coalition.site)
    gain = words.at_least(report.least_beta)
    return Mark(False, f"Blocked: at {site}, {task.instance.say_people(report.size)} gain a factor of {gain}.", report)


def _judge_figure(task: Task, report: Report) -> Mark:
    assert task.figure
    value = report.least_beta if task.goal.measure == "β" else report.least_alpha
    passed = value * (1 + TIE) < task.figure
    shown, figure = words.telling_apart(value, task.figure)
    if not passed:
        return Mark(False, f"Least {task.goal.measure} is {shown}, which is not below {figure}.", report)
    return Mark(True, f"Least {task.goal.measure} is {shown}, below {figure}. Searched: {report.searched}.", report)


def _say_figure(task: Task) -> str:
    other = ("α", task.alpha) if task.goal.measure == "β" else ("β", task.beta)
    at = "" if other[1] == 1 else f", at {other[0]} = {words.factor(other[1])}"
    return f"Get least {task.goal.measure} below {task.figure:.12g}{at}."


GOALS = {
    goal.name: goal
    for goal in (
        Goal(
            "core",
            "Reach the core",
            lambda task: f"Reach {_say_core(task)}: leave no {_say_coalition(task)}.",
            _judge_core,
        ),
        Goal("beta", "Get β below a figure", _say_figure, _judge_figure, "β"),
        Goal("alpha", "Get α below a figure", _say_figure, _judge_figure, "α"),
        Goal("coalition", "Find a blocking coalition", lambda task: f"Find {_say_coalition(task)}.", None),
    )
}
