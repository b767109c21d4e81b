"""What a search makes as low as it can, and the words for it."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fairclust.auditor import Auditor
from fairclust.base import words
from fairclust.base.voice import Voice
from fairclust.model import Instance, Service, people_without_room, service_of, total_distance
from fairclust.optimize.limits import Limit, Standard, cost_of
from fairclust.optimize.limits.budget import say_uncounted
from fairclust.spaces import Position

BOUND_DIGITS = 5
GAP_DIGITS = 3


@dataclass(frozen=True)
class Measure(ABC):
    floor = 0.0  # a bound that is no higher says nothing

    @property
    def keywords(self) -> dict[str, Any]:
        """Those of `solve` that it is made of."""
        return dict(vars(self))

    @abstractmethod
    def of(self, instance: Instance, centers: np.ndarray) -> float: ...

    def under(self, instance: Instance, centers: np.ndarray, service: Service) -> float:
        """With these trips, which need not be to the nearest center. For a measure that overflow allows."""
        return self.of(instance, centers)

    @abstractmethod
    def say_value(self, instance: Instance, voice: Voice, value: float) -> str:
        """Words that follow "Best so far:"."""

    @abstractmethod
    def say_better(self, instance: Instance, voice: Voice) -> str:
        """Words that follow "no plan"."""

    @abstractmethod
    def say_below(self, instance: Instance, voice: Voice, bound: float) -> str:
        """Likewise. The bound is rounded so that it stays true."""

    def say_gap(self, instance: Instance, voice: Voice, value: float, bound: float) -> str:
        """How much better than this value a plan may be. Words that follow "the best of them", rounded up."""
        return ""


@dataclass(frozen=True)
class Total(Measure):
    def of(self, instance: Instance, centers: np.ndarray) -> float:
        return total_distance(instance, centers)

    def under(self, instance: Instance, centers: np.ndarray, service: Service) -> float:
        return service.cost.total

    def say_value(self, instance: Instance, voice: Voice, value: float) -> str:
        mean = instance.say_distance(words.figure(value / instance.n, BOUND_DIGITS))
        return f"{voice.pick('a mean distance', 'an average trip')} of {mean}"

    def say_better(self, instance: Instance, voice: Voice) -> str:
        return voice.pick("has a lower total distance", "has a shorter average trip")

    def say_below(self, instance: Instance, voice: Voice, bound: float) -> str:
        mean = instance.say_distance(words.at_least(bound / instance.n, BOUND_DIGITS))
        return f"has {voice.pick('a mean distance', 'an average trip')} below {mean}"


@dataclass(frozen=True)
class Worst(Measure):
    def of(self, instance: Instance, centers: np.ndarray) -> float:
        return float(instance.space.nearest(centers, instance.demand.positions)[1].max())

    def under(self, instance: Instance, centers: np.ndarray, service: Service) -> float:
        return service.cost.max

    def say_value(self, instance: Instance, voice: Voice, value: float) -> str:
        worst = instance.say_distance(words.figure(value, BOUND_DIGITS))
        return f"{voice.pick('a worst distance', 'a longest trip')} of {worst}"

    def say_better(self, instance: Instance, voice: Voice) -> str:
        return voice.pick("has a lower worst distance", "makes the longest trip shorter")

    def say_below(self, instance: Instance, voice: Voice, bound: float) -> str:
        worst = instance.say_distance(words.at_least(bound, BOUND_DIGITS))
        return f"has {voice.pick('a worst distance', 'a longest trip')} below {worst}"

    def say_gap(self, instance: Instance, voice: Voice, value: float, bound: float) -> str:
        gap = instance.say_distance(words.at_most(value - bound, GAP_DIGITS))
        return f"{voice.pick('lowers the worst distance', 'shortens the longest trip')} by at most {gap}"


@dataclass(frozen=True)
class LeastBeta(Measure):
    alpha: float
    floor = 1 + 1e-6

    def of(self, instance: Instance, centers: np.ndarray) -> float:
        return Auditor(instance, centers).worst_ratio(instance.coalition_size(self.alpha)).ratio

    def say_value(self, instance: Instance, voice: Voice, value: float) -> str:
        return f"{voice.pick('a least β', 'an unfairness')} of {words.at_most(value)}"

    def say_better(self, instance: Instance, voice: Voice) -> str:
        return f"is fairer {self._say_test(instance, voice)}"

    def say_below(self, instance: Instance, voice: Voice, bound: float) -> str:
        what = voice.pick("a least β", "an unfairness")
        return f"has {what} below {words.at_least(bound, BOUND_DIGITS)} {self._say_test(instance, voice)}"

    def _say_test(self, instance: Instance, voice: Voice) -> str:
        if speaks_of_alpha(voice, self.alpha):
            return f"at α = {self.alpha:.15g}"
        return f"to {say_groups(instance, self.alpha)}"


@dataclass(frozen=True)
class Beyond(Measure):
    """The people whose trip is longer than `within`."""

    within: float

    def of(self, instance: Instance, centers: np.ndarray) -> float:
        service = service_of(instance, centers)
        return float(service.weights[service.beyond(self.within)].sum())

    def under(self, instance: Instance, centers: np.ndarray, service: Service) -> float:
        return float(service.people_beyond(self.within).sum())

    def say_value(self, instance: Instance, voice: Voice, value: float) -> str:
        return Standard(self.within).say_level(instance, 1 - value / instance.n)

    def say_better(self, instance: Instance, voice: Voice) -> str:
        return f"brings more {instance.nouns[1]} within {instance.say_distance(words.limit(self.within))}"

    def say_below(self, instance: Instance, voice: Voice, bound: float) -> str:
        most = words.share(1 - bound / instance.n, up=True)
        return f"brings more than {most} within {instance.say_distance(words.limit(self.within))}"

    def say_gap(self, instance: Instance, voice: Voice, value: float, bound: float) -> str:
        gap = value - bound
        return f"reaches at most {words.at_most(gap, GAP_DIGITS)} more {instance.nouns[gap != 1]}"


@dataclass(frozen=True)
class Count(Measure):
    floor = 1

    def of(self, instance: Instance, centers: np.ndarray) -> float:
        return len(centers)

    def say_value(self, instance: Instance, voice: Voice, value: float) -> str:
        return voice.count(value)

    def say_better(self, instance: Instance, voice: Voice) -> str:
        return f"has fewer {voice.several}"

    def say_below(self, instance: Instance, voice: Voice, bound: float) -> str:
        return f"has fewer than {voice.count(bound)}"

    def say_gap(self, instance: Instance, voice: Voice, value: float, bound: float) -> str:
        return f"saves at most {voice.count(value - bound)}"


@dataclass(frozen=True)
class Cost(Measure):
    """The money for the centers that are not kept."""

    keep: tuple[Position, ...] = field(default=(), hash=False)  # a position may be a list

    @property
    def keywords(self) -> dict[str, Any]:
        return {"keep": list(self.keep)}

    def of(self, instance: Instance, centers: np.ndarray) -> float:
        return cost_of(instance, centers, self.keep)

    def say_value(self, instance: Instance, voice: Voice, value: float) -> str:
        return f"a cost of {instance.say_money(value)}"

    def say_better(self, instance: Instance, voice: Voice) -> str:
        return "costs less"

    def say_below(self, instance: Instance, voice: Voice, bound: float) -> str:
        return f"costs less than {instance.say_money(words.at_least(bound, BOUND_DIGITS))}{say_uncounted(self.keep)}"


@dataclass(frozen=True)
class WithoutRoom(Measure):
    """The people whom the centers' capacities leave over."""

    def of(self, instance: Instance, centers: np.ndarray) -> float:
        return people_without_room(instance, centers)

    def say_value(self, instance: Instance, voice: Voice, value: float) -> str:
        room, everyone = words.telling_apart(instance.n - value, instance.n)
        return f"room for {room} of the {everyone} {instance.nouns[1]}"

    def say_better(self, instance: Instance, voice: Voice) -> str:
        return "has more room"

    def say_below(self, instance: Instance, voice: Voice, bound: float) -> str:
        return f"has room for more than {words.at_most(instance.n - bound, BOUND_DIGITS)} {instance.nouns[1]}"


@dataclass(frozen=True)
class Level(Measure):
    """How far a limit would have to be raised."""

    limit: Limit

    def of(self, instance: Instance, centers: np.ndarray) -> float:
        return self.limit.level(instance, centers, service_of(instance, centers))

    def say_value(self, instance: Instance, voice: Voice, value: float) -> str:
        return self.limit.say_level(instance, value)

    def say_better(self, instance: Instance, voice: Voice) -> str:
        return f"comes nearer to the {self.limit.input.title}"

    def say_below(self, instance: Instance, voice: Voice, bound: float) -> str:
        return f"gets below {self.limit.say_level(instance, bound)}"


def speaks_of_alpha(voice: Voice, alpha: float) -> bool:
    """An α that stands for a size of group, such as 4/3, would name another size once it was rounded."""
    return voice is Voice.PAPER and alpha >= 1 and round(alpha, 6) == alpha


def say_groups(instance: Instance, alpha: float) -> str:
    return f"groups of {instance.say_people(instance.coalition_size(alpha))}"
