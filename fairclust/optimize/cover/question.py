"""What `settle` needs of a covering problem."""

from abc import ABC, abstractmethod
from collections.abc import Iterator

import numpy as np

from fairclust.base import Clock
from fairclust.optimize.cover.programme import Outcome, Programme
from fairclust.optimize.cover.reach import Reach


class Question(ABC):
    """The best plan so far and a bound, and the ways to bring them together."""

    whole: Reach  # every plan is judged on this
    core: Reach  # a part of it that holds a plan as good as any that meets the goal
    plan: np.ndarray  # of the whole
    value: float
    bound: float  # no plan has a lower value
    enough: float | None  # if given, the only question is whether some plan's value is so low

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
        """Leave the sites and groups that others make needless out of the core."""

    @abstractmethod
    def branch(self, clock: Clock) -> Iterator[None]:
        """Our own branch and bound, with a pause after every few nodes."""

    @abstractmethod
    def walk(self, rng: np.random.Generator, clock: Clock) -> Iterator[None]:
        """Local search, with a pause after each burst. It goes on for as long as the question is open."""

    @abstractmethod
    def relax(self, clock: Clock) -> None:
        """Raise the bound by prices, and leave the sites that they rule out of the core."""

    @abstractmethod
    def programme(self, clock: Clock) -> Programme | None:
        """What to ask the solver next, unless the question is settled on the way."""

    @abstractmethod
    def learn(self, programme: Programme, outcome: Outcome) -> None: ...

    def _raise_bound(self, bound: float, goal: float) -> None:
        """By one that holds of the plans that meet this goal. All others lie above the goal."""
        self.bound = max(self.bound, min(bound, float(np.nextafter(goal, np.inf))))
