"""What a search found and proved, as data. Every sentence about a search is made here, from the whole of that data."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import Enum
from typing import NamedTuple

from fairclust.base import terms, words
from fairclust.base.voice import Voice
from fairclust.model import Instance, Plan
from fairclust.optimize.limits.budget import say_uncounted
from fairclust.optimize.measures import Cost, LeastBeta, Measure, WithoutRoom
from fairclust.optimize.request import Core, Plans, Request, say_sites
from fairclust.spaces import TIE, Position

LONGER = 3  # times the time limit, for a search that goes on


@dataclass(frozen=True)
class Claim:
    """None of the `plans` has a `measure` below `bound`. Without a measure: there is no such plan at all."""

    plans: Plans
    measure: Measure | None = None
    bound: float = math.inf
    is_reached: bool = False  # by the plan that it comes with, which is then a best one
    tolerance: float = TIE  # relative, to which it is a best one

    @property
    def empty_core(self) -> Core | None:
        """One that holds none of the plans, if that follows."""
        return Core(self.measure.alpha, 1) if isinstance(self.measure, LeastBeta) and self.bound > 1 + TIE else None

    @property
    def is_telling(self) -> bool:
        """A bound may be too weak to be worth a sentence."""
        return self.measure is None or self.is_reached or self.bound > self.measure.floor or bool(self.empty_core)

    def say(self, instance: Instance, voice: Voice) -> str:
        if self.plans.count not in (None, instance.k):  # α stands for a size of group only together with k
            instance = replace(instance, k=self.plans.count or 1)
        plans = self.plans.say(instance, voice)
        measure = self.measure
        core = self.empty_core
        if measure is None:
            said = f"Proved: there is no {plans}."
        elif self.is_reached:
            said = f"Proved: no {plans} {measure.say_better(instance, voice)}{_say_tolerance(self.tolerance)}."
            said += f" So none of them {core.say(instance, voice)}." if core else ""
        elif core and self.bound <= measure.floor:
            said = f"No {plans} {core.say(instance, voice)}."
        else:
            said = f"No {plans} {measure.say_below(instance, voice, self.bound)}."
        if self.plans.among is not None and (self.plans.core or isinstance(measure, LeastBeta)):
            said += f" Groups are tested at {say_sites(instance)}."
        return said


class Standing(NamedTuple):
    """How a search stands while it runs."""

    best: dict[Measure, float]  # of the best plan so far
    claim: Claim | None = None

    def say(self, instance: Instance, voice: Voice) -> str:
        values = [measure.say_value(instance, voice, value) for measure, value in self.best.items()]
        best = f"Best so far: {words.both(values)}." if values else "Looking for a plan that meets the limits."
        return words.sentences(best, self.claim.say(instance, voice) if self.claim else "")


@dataclass(frozen=True)
class Shortfall:
    """A request that was not met, and how near a plan came to that."""

    is_proved: bool  # that none of the request's plans exists
    nearest: Claim | None = None  # the value of the plan that came nearest; a true claim only if it `is_nearest`
    is_nearest: bool = False
    reach: Claim | None = None  # on the people beyond the standard, however many sites open
    is_about_fairness: bool = False  # the limits can be met, and it is the core that was not reached
    affordable: Claim | None = None  # on the people beyond the standard, within a budget that is too small for it
    floor: Claim | None = None  # a bound on the measure of the `nearest`
    enough: Claim | None = None  # on the number of centers that have room for everyone


class Origin(Enum):
    FOUND = ""
    STOPPED = " before Stop"  # found by a search that the user cut short
    SAVED = "This is the saved plan. No proof is saved with it."
    OTHER = "This is the saved plan, which differs from the algorithm's."


@dataclass(frozen=True)
class Answer:
    """A plan, and what is known about it. One that was placed by hand has no `request`."""

    plan: Plan
    request: Request | None = None
    shortfall: Shortfall | None = None  # then the plan is the one that came nearest
    origin: Origin = Origin.FOUND
    starts: Sequence[list[Position]] = ()  # the plans that its search was given
    tolerance: float = TIE  # relative, to which its plan is optimal
    value: float | None = None  # the plan's objective is no higher, if the search says so

    @property
    def claims(self) -> list[Claim]:
        """All that its sentences assert about other plans."""
        plan = self.plan
        request = self.request
        shortfall = self.shortfall
        if request and shortfall:
            none = Claim(request.plans) if shortfall.is_proved else None
            nearest = shortfall.nearest if shortfall.is_nearest else shortfall.floor
            return list(filter(None, [none, nearest, shortfall.reach, shortfall.affordable, shortfall.enough]))
        if not request or not request.objective:
            return []
        claim = Claim(request.plans, request.objective, plan.lower_bound or 0.0, plan.optimal, self.tolerance)
        return [claim] if claim.is_telling else []

    def say(self, instance: Instance, voice: Voice) -> str:
        """Nothing for an algorithm that does not search."""
        if self.origin in (Origin.SAVED, Origin.OTHER):
            return self.origin.value
        if not self.request or not self.request.objective:
            return ""
        if self.shortfall:
            return _say_shortfall(instance, voice, self.request.plans, self.shortfall)
        proved = [claim.say(instance, voice) for claim in self.claims]
        if self.plan.optimal:
            return words.sentences(*proved)
        when = self.origin.value or (" within its time limit" if self.plan.timed_out else "")
        gap = self._say_gap(instance, voice)
        return words.sentences(f"Not proved optimal: this is the best that its search found{when}.", *proved, gap)

    def say_way_on(self, takes_starts: bool = True) -> str:
        """How to go on with a search that was cut short. Nothing in the app, which has a button for it."""
        if not self.request or not self.plan.timed_out or (self.shortfall and self.shortfall.is_proved):
            return ""
        if not (longer := terms.setting({"time_limit": math.ceil(LONGER * self.request.time_limit)})):
            return ""
        start = f", and give this plan in {terms.name('starts')}" if takes_starts and not self.shortfall else ""
        return f"To go on, search with {longer}{start}."

    def _say_gap(self, instance: Instance, voice: Voice) -> str:
        """Words that follow its claim, which names the plans."""
        for claim in self.claims:
            if claim.measure and self.value is not None and self.value > claim.bound:
                gap = claim.measure.say_gap(instance, voice, self.value, claim.bound)
                return gap and f"So the best of them {gap}."
        return ""

    def stopped(self) -> "Answer":
        return replace(self, origin=Origin.STOPPED) if self.plan.timed_out else self


def say_blocked_by(instance: Instance, voice: Voice, plans: Plans, core: Core, count: int) -> str:
    """Of so many coalitions that between them block all the plans."""
    noun = voice.pick("coalition", "group")
    which = f"this {noun}" if count == 1 else f"at least one of these {count} {noun}s"
    every = f"every {plans.say(instance, voice)}"
    return f"Proved: {every} is blocked by {which}. So no such plan {core.say(instance, voice)}."


def _say_tolerance(tolerance: float) -> str:
    """A tie needs no words, since it is one everywhere."""
    return f", to within one part in {round(1 / tolerance):,}" if tolerance > TIE else ""


def _say_shortfall(instance: Instance, voice: Voice, plans: Plans, shortfall: Shortfall) -> str:
    if shortfall.is_proved:
        said = [Claim(plans).say(instance, voice)]
    else:
        said = [f"The search found no {plans.say(instance, voice)}, which does not prove that there is none."]
    if (nearest := shortfall.nearest) and isinstance(nearest.measure, Cost):
        cheapest = nearest.plans.say(instance, voice)
        found = "" if shortfall.is_nearest else ", of those found,"
        said.append(
            f"The cheapest {cheapest}{found} costs {instance.say_money(nearest.bound)}{say_uncounted(plans.keep)}."
        )
        said += [shortfall.affordable.say(instance, voice)] if shortfall.affordable else []
    elif nearest and isinstance(nearest.measure, WithoutRoom) and shortfall.enough:
        room = nearest.measure.say_value(instance, voice, nearest.bound)
        count = nearest.plans.count or 0
        kept = ", with those that are kept," if plans.keep else ""
        said.append(f"The largest {voice.count(count)}{kept} would have only {room}.")
        said.append(f"It takes at least {voice.count(shortfall.enough.bound)} to hold everyone.")
    elif nearest and nearest.measure:
        # One condition is the one that failed. If its plans are free of any other, the sentence has to say so.
        dropped = len(plans.limits) - len(nearest.plans.limits) + (1 if plans.core else 0)
        lead = "With the other requirements set aside, the" if dropped > 1 else "The"
        value = nearest.measure.say_value(instance, voice, nearest.bound)
        if shortfall.is_nearest:
            said.append(f"{lead} nearest possible is {value}{', rounded' if nearest.tolerance > TIE else ''}.")
        else:
            said.append(f"{lead} nearest found is {value}.")
            said += [shortfall.floor.say(instance, voice)] if shortfall.floor else []
    if (reach := shortfall.reach) and reach.measure:
        kept = " beside those that are kept" if reach.plans.keep else ""
        most = reach.measure.say_value(instance, voice, reach.bound)
        said.append(f"Even opening {plans.say_sites(instance)}{kept} brings only {most}.")
    return words.sentences(*said)
