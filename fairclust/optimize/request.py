"""What a search is asked: an objective, and the plans to choose from."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fairclust.auditor import searched_sites
from fairclust.base import words
from fairclust.base.voice import Voice
from fairclust.model import Instance, people_without_room, service_of
from fairclust.optimize.limits import Apart, Limit
from fairclust.optimize.measures import Measure, say_groups, speaks_of_alpha
from fairclust.spaces import Position, without

NAMED_SITES = 4  # of more, a sentence gives only the number


class Core(NamedTuple):
    alpha: float
    beta: float

    def say(self, instance: Instance, voice: Voice) -> str:
        """Words that follow "a plan that". β is rounded down, so they take in no plan that is outside."""
        beta = words.at_least(self.beta, 7)
        groups = say_groups(instance, self.alpha)
        if speaks_of_alpha(voice, self.alpha):
            return f"is in the ({self.alpha:.15g}, {beta})-core"
        if self.beta == 1:
            return f"is fair to {groups}"
        return f"has {voice.pick('a least β', 'an unfairness')} of at most {beta} to {groups}"


@dataclass(frozen=True)
class Plans:
    """A set of plans on an instance: those that a search chooses from, or that a claim speaks of."""

    count: int | None  # of centers, the kept ones included; None for any number
    keep: tuple[Position, ...] = ()
    among: tuple[Position, ...] | None = None  # the places for the others, if those are not the instance's sites
    limits: tuple[Limit, ...] = ()
    core: Core | None = None
    at_most: bool = False  # a plan may also have fewer centers than `count`
    apart: tuple[tuple[Position, ...], ...] = ()  # plans that are left out, since they were listed before
    overflow: bool = False  # the centers must hold everyone, and trips are those that `serve` gives with overflow

    def say(self, instance: Instance, voice: Voice) -> str:
        """Every condition, in words that follow "no" or "the best"."""
        size = "" if self.count is None else f" with {'at most ' if self.at_most else ''}{voice.count(self.count)}"
        clauses = [f"keeps {_say_places(instance, self.keep)}"] if self.keep else []
        clauses += ["serves everyone within capacity by overflow"] if self.overflow else []
        clauses += [limit.say(instance) for limit in self.all_limits(instance)]
        if self.core:
            clauses.append(self.core.say(instance, voice))
        that = f" that {words.both(clauses, len(clauses))}" if clauses else ""
        return f"plan{size} (chosen from {self.say_sites(instance)}){that}"

    def all_limits(self, instance: Instance) -> tuple[Limit, ...]:
        """A search treats the plans that are left out as one more."""
        return (*self.limits, Apart.of(instance, self.apart)) if self.apart else self.limits

    def say_sites(self, instance: Instance) -> str:
        return say_sites(instance) if self.among is None else _say_places(instance, self.among)

    def value(self, measure: Measure, instance: Instance, centers: np.ndarray) -> float:
        """The measure of one of these plans, on the trips that people make under it."""
        if not self.overflow:
            return measure.of(instance, centers)
        return measure.under(instance, centers, service_of(instance, centers, overflow=True))

    def objection(self, instance: Instance, centers: np.ndarray) -> str:
        """Why these distinct centers are not one of the plans, in words that follow "it". The core is not judged."""
        keep = instance.space.encode(self.keep, "keep")
        if self.count is not None and (len(centers) > self.count if self.at_most else len(centers) != self.count):
            return f"has {Voice.PLANNER.count(len(centers))}"
        if len(closed := without(keep, centers)):
            return f"does not keep {words.both(instance.site_names(closed))}"
        if self.among is not None or not instance.anywhere:
            allowed = instance.sites if self.among is None else instance.space.encode(self.among, "among")
            if len(outside := without(without(centers, keep), allowed)):
                return f"uses {words.both(instance.site_names(outside))}"
        if self.overflow and (short := people_without_room(instance, centers)):
            return f"has no room for {instance.say_people(short)}"
        if limits := self.all_limits(instance):
            service = service_of(instance, centers, overflow=self.overflow)
            for limit in limits:
                if not limit.is_met(instance, centers, service):
                    return f"misses the {limit.input.title}"
        return ""


@dataclass(frozen=True)
class Request:
    """The checked arguments of `solve`. An algorithm that does not search has no `objective`."""

    algorithm: str
    objective: Measure | None
    plans: Plans
    alpha: float
    beta: float
    lam: float
    seed: int
    fill: bool
    time_limit: float

    @property
    def conditions(self) -> dict[str, Any]:
        """The keywords of `solve` on which a proof of its answer depends, as plain JSON."""
        plans = self.plans
        keywords: dict[str, Any] = {"keep": list(plans.keep)}
        if plans.among is not None:
            keywords["among"] = list(plans.among)
        if plans.overflow:
            keywords["overflow"] = True
        if plans.apart:
            keywords["apart"] = list(map(list, plans.apart))
        for part in (*plans.limits, self.objective):
            keywords |= part.keywords if part else {}
        return keywords | (plans.core._asdict() if plans.core else {})


def say_sites(instance: Instance) -> str:
    if instance.site_rule != "listed" or len(instance.sites) == 1:
        return searched_sites(instance)
    return f"all {len(instance.sites):,} sites" + (" that are not ruled out" if len(instance.ruled_out) else "")


def _say_places(instance: Instance, places: tuple[Position, ...]) -> str:
    positions = instance.space.encode(places, "places")
    today = instance.today
    are_open = not len(without(positions, today))
    if are_open and len(positions) == len(today) > 1:
        return f"today's {len(today):,}"
    if 0 < len(positions) <= NAMED_SITES:
        return words.both(instance.site_names(positions))
    return (
        f"the given {len(positions):,} of today's {len(today):,}" if are_open else f"the {len(places):,} given places"
    )
