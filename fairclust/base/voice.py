"""The two vocabularies in which a result is put into words."""

from enum import Enum

from fairclust.base import words


class Voice(Enum):
    PAPER = "center", "centers"  # with least β, the core and total distance
    PLANNER = "facility", "facilities"  # with unfairness, fair plans and average trips

    def pick(self, paper: str, planner: str) -> str:
        return paper if self is Voice.PAPER else planner

    @property
    def several(self) -> str:
        return self.value[1]

    def count(self, centers: float) -> str:
        return words.count(centers, *self.value)
