"""What `settle` needs of a covering problem."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.cover.programme import Outcome, Programme
from fairclust.optimize.cover.reach import Reach
from fairclust.optimize.site_table import SiteTable


class Question(ABC):
    """The best plan so far and a bound, and the ways to bring them together."""

    plan: np.ndarray  # of the whole
    value: float
    bound: float  # no plan has a lower value

    def __init__(self, table: SiteTable, whole: Reach, enough: float | None) -> None:
        self.table = table
        self.whole = whole  # every plan is judged on this
        self.reduced = whole  # a part of it that holds a plan as good as any that meets the goal
        self.enough = enough  # if given, the only question is whether some plan's value is so low
        self._tried: list[np.ndarray] = []  # the solver's plans

    @property
    @abstractmethod
    def goal(self) -> float:
        """The highest value that a new plan may have to be of use."""

    @property
    def has_enough(self) -> bool:
        return self.enough is not None and self.value <= self.enough

    @property
    def is_settled(self) -> bool:
        return self.has_enough or self.bound > self.goal

    @abstractmethod
    def reduce(self, clock: Clock) -> None:
        """Leave the sites and groups that others make needless out of `reduced`."""

    @abstractmethod
    def branch(self, clock: Clock) -> Iterator[None]:
        """Our own branch and bound, with a pause after every few nodes."""

    @abstractmethod
    def walk(self, rng: np.random.Generator, clock: Clock) -> Iterator[None]:
        """Local search, with a pause after each burst. It goes on for as long as the question is open."""

    @abstractmethod
    def relax(self, clock: Clock) -> None:
        """Raise the bound by prices, and leave the sites that they rule out of `reduced`."""

    @abstractmethod
    def programme(self) -> Programme:
        """What to ask the solver."""

    def learn(self, programme: Programme, outcome: Outcome) -> None:
        if outcome.plan is not None:
            # The solver's plan wins a tie with one that was found meanwhile, so that timing seldom decides.
            self._offer(outcome.plan, wins_tie=self.value <= programme.goal)
            self._tried.append(outcome.plan)
        self._raise_bound(outcome.bound, programme.goal)

    @abstractmethod
    def _offer(self, plan: np.ndarray, wins_tie: bool = False) -> None:
        """It becomes the plan, if it is one and is better."""

    @abstractmethod
    def _raise_bound(self, bound: float, goal: float) -> None:
        """By one that holds of the plans that meet this goal. All others lie above the goal."""

    def _missed_by(self, plans: list[np.ndarray], spare: float) -> list[np.ndarray]:
        """The groups of `reduced` that each plan misses, where those are too many."""
        missed = (self.whole.beyond(plan)[self.reduced.groups] for plan in plans)
        return [groups for groups in missed if self.reduced.weights @ groups > spare]
