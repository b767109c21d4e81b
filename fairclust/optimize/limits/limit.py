"""What a kind of limit has to say about itself."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from fairclust.base import checks, terms
from fairclust.model import Instance, Service
from fairclust.optimize.site_table import SiteTable
from fairclust.spaces import Position

ROUNDING = 1e-13  # relative error in a sum of weights


class Input(NamedTuple):
    """How a limit is given: as a keyword, as a flag and as a control."""

    keyword: str
    metavar: str
    help: str
    label: str
    title: str  # "cap on load"
    note: str = ""  # what a reader has to know wherever the limit is in force
    is_percent: bool = False  # in its control
    word: str = ""  # that may be given in place of a number


@dataclass(frozen=True)
class Limit(ABC):
    """Its fields are the keywords of `solve` that it is made of. The one that `input` names is its `value`.

    A plan misses a limit by some *excess*, which is 0 if it meets it. On a `SiteTable` a plan is an array of rows, and
    `costs` has each agent's trip under it, which is infinite where nothing is open yet.
    """

    input: ClassVar[Input]
    favours_more_sites: ClassVar[bool] = False  # if any plan meets it, so does the one that opens all `usable` sites
    allows_fewer: ClassVar[bool] = False  # under it, k is only the most centers that a plan may have
    allows_overflow: ClassVar[bool] = False  # `algorithms/overflowing.py` can keep to it

    @classmethod
    def checked(cls, keywords: Mapping[str, Any]) -> "Limit":
        keyword = cls.input.keyword
        return cls(**{keyword: checks.number(keywords[keyword], terms.subject(keyword), least=1 / checks.LARGEST)})

    @classmethod
    def is_offered(cls, instance: Instance) -> bool:
        """Whether the instance has the data that it needs."""
        return True

    @classmethod
    @abstractmethod
    def usual(cls, instance: Instance) -> float:
        """A value to start from, for a question that needs one."""

    def fitted(self, instance: Instance, keep: tuple[Position, ...], choices: np.ndarray) -> Self:
        """For a search that keeps some centers and chooses among others. Refuses one that lacks the data."""
        return self

    @property
    def keywords(self) -> dict[str, Any]:
        return dict(vars(self))

    @property
    def value(self) -> Any:
        """A number, or the input's `word`."""
        return getattr(self, self.input.keyword)

    @property
    def allowed(self) -> float:
        """The highest `level` that meets it."""
        return self.value

    def at(self, level: float) -> Self:
        return replace(self, **{self.input.keyword: level})

    @abstractmethod
    def say(self, instance: Instance) -> str:
        """Words that follow "a plan that"."""

    @abstractmethod
    def level(self, instance: Instance, centers: np.ndarray, service: Service) -> float:
        """The strictest value at which these centers would meet it."""

    @abstractmethod
    def say_level(self, instance: Instance, level: float) -> str:
        """Words that follow "the nearest possible is"."""

    def is_met(self, instance: Instance, centers: np.ndarray, service: Service) -> bool:
        return self.level(instance, centers, service) <= self.allowed * (1 + ROUNDING)

    def say_finding(self, instance: Instance, centers: np.ndarray, service: Service) -> str:
        """A sentence on how a plan stands against it, unless the usual findings say that already."""
        return ""

    def json_fields(self, service: Service) -> dict[str, Any]:
        """What the command line adds to its result."""
        return {}

    @abstractmethod
    def excess(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray) -> float: ...

    def excess_with(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray, sites: np.ndarray) -> np.ndarray:
        """The excess of the plan with one more center, for each of `sites`. A limit may have a quicker way."""
        return np.array(
            [self.excess(table, np.append(plan, site), np.minimum(costs, table.distances[site])) for site in sites]
        )

    def remedies(self, table: SiteTable, plan: np.ndarray, costs: np.ndarray, sites: np.ndarray) -> list[np.ndarray]:
        """For each way in which a partial plan falls short, at most how much of that each of `sites` makes up.

        Each array has shape (shortfalls, sites). They only speed up a proof, which is right without them.
        """
        return []

    def usable(self, table: SiteTable, sites: np.ndarray) -> np.ndarray:
        """Those of `sites` that can be in a plan of them that meets it, or more."""
        return sites

    def fewest_centers(self, people: float) -> int:
        """No smaller plan meets it."""
        return 1
