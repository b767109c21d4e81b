"""The options side by side: today's facilities, the plan on screen and the kept ones, all put to one test."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count

from fairclust.algorithms import Expansion, Ranking
from fairclust.algorithms.runners_up import Ranked
from fairclust.auditor import Report
from fairclust.base import InputError, words
from fairclust.base.voice import Voice
from fairclust.model import Instance
from fairclust.optimize.claims import Answer
from fairclust.planning.asking import usual_standard
from fairclust.planning.document import Document
from fairclust.planning.options import same_plan
from fairclust.planning.outcomes import Outcome, Shift
from fairclust.spaces import Position

NAMED_CHANGES = 2  # a plan that differs from today by more has a general name
UNNAMED = "Proposed plan"
# Today's facilities: on today's demand, on another, and where the user has given one of those names to another plan.
_TODAY = "Today"
_TODAYS_FACILITIES = "Today's facilities"
_OPEN_TODAY = "Open today"


@dataclass(frozen=True, eq=False)
class Study:
    """Every option is judged on one demand, against groups of one size, and at the same sites."""

    document: Document
    centers: list[Position]  # on screen
    answer: Answer | None = None  # how they were found
    most_names: int = 10  # of facilities, in a sentence
    ranking: Ranking | None = None  # the best few plans of that search
    expansion: Expansion | None = None  # the best plans of other sizes, if the question asks for them

    @property
    def instance(self) -> Instance:
        return self.document.instance

    @cached_property
    def within(self) -> float:
        return usual_standard(self.instance) if self.document.brief.within is None else self.document.brief.within

    @property
    def size(self) -> float:
        return self.document.group_size

    def outcome(self, name: str, centers: list[Position]) -> Outcome:
        return Outcome(name, self.instance, centers, self.size, self.document.settings.beta, self.document.overflow)

    @cached_property
    def today(self) -> Outcome | None:
        if not (today := self.instance.space.decode(self.instance.today)):
            return None
        name = _TODAY if self.document.demands.is_todays else _TODAYS_FACILITIES
        is_taken = any(kept.name == name and not same_plan(kept.centers, today) for kept in self.document.options)
        return self.outcome(_OPEN_TODAY if is_taken else name, today)

    @cached_property
    def _kept(self) -> tuple[list[Outcome], list[str]]:
        """The kept options that fit the instance, and why the others do not."""
        outcomes = []
        problems = []
        for option in self.document.options:
            try:
                self.names(option.centers)
                if not option.centers:
                    raise InputError("It has no facilities.")
            except InputError as error:
                problems.append(f"The option {option.name!r} no longer fits the instance: {error}")
                continue
            is_today = self.today and option.name in (_TODAY, self.today.name)
            if not (self.today and is_today and same_plan(option.centers, self.today.centers)):
                outcomes.append(self.outcome(option.name, option.centers))
        return outcomes, problems

    @cached_property
    def shown(self) -> Outcome:
        """The plan on screen, as the option that it is."""
        for option in filter(None, [*self._kept[0], self.today]):
            if same_plan(option.centers, self.centers):
                return option
        name = self.name_for(self.centers)
        is_taken = any(kept.name == name for kept in self.document.options)
        return self.outcome(f"{name} (on the map)" if is_taken else name, self.centers)

    @property
    def is_unmet(self) -> bool:
        """Whether the plan on screen falls short of what its search was asked."""
        if self.answer and self.answer.shortfall:
            return True
        return self.document.question.searches and not self.shown.meets(self.document.brief.limits)

    @property
    def baseline(self) -> Outcome:
        """What gains and losses are counted against: today, or else the first option."""
        return self.today or next(iter(self._kept[0]), self.shown)

    @cached_property
    def options(self) -> list[Outcome]:
        """The first is the baseline. Once the user keeps options, a runner-up joins them only in a near tie."""
        kept = self._kept[0]
        runners_up = [option for option, _ in self.runners_up]
        if kept and self.ranking:
            runners_up = runners_up[: min(1, self.ranking.near_ties)]
        return list(dict.fromkeys(filter(None, [self.today, *kept, self.shown, *runners_up])))

    @cached_property
    def runners_up(self) -> list[tuple[Outcome, Ranked]]:
        """The ranking's other plans, each as the option that it is."""
        known = list(filter(None, [*self._kept[0], self.today]))
        others = []
        for ranked in self.ranking.plans if self.ranking else []:
            if same_plan(centers := ranked.answer.plan.centers, self.centers):
                continue
            option = next((one for one in known if same_plan(one.centers, centers)), None)
            if option is None:
                taken = {UNNAMED, self.shown.name, *(one.name for one in known)}
                names = chain([self.name_for(centers)], (f"Alternative {number}" for number in count(1)))
                known.append(option := self.outcome(next(name for name in names if name not in taken), centers))
            others.append((option, ranked))
        return others

    @property
    def recommended(self) -> Outcome | None:
        name = self.document.brief.recommended
        named = next((option for option in self.options if option.name == name), None)
        return named or (self.today if name in (_TODAY, _TODAYS_FACILITIES) else None)

    @property
    def featured(self) -> Outcome:
        """The option that a report is about."""
        return self.recommended or self.shown

    @cached_property
    def under_other_demands(self) -> dict[str, list[Outcome]]:
        """The same options, judged again under each scenario of demand that has people."""
        judged = {}
        for name in self.document.demands.names:
            if name != self.document.demands.in_force and (other := self.document.with_demand(name)).instance.n:
                study = Study(other, self.centers)
                judged[name] = [
                    study.today if study.today and one is self.today else study.outcome(one.name, one.centers)
                    for one in self.options
                ]
        return judged

    def audit_options(self) -> list[Report]:
        """The slow part of a study."""
        return [option.report for options in (self.options, *self.under_other_demands.values()) for option in options]

    @property
    def problems(self) -> list[str]:
        return self._kept[1] + list(filter(None, map(self.say_ruled_out, self.options)))

    def say_ruled_out(self, option: Outcome) -> str:
        banned = [site for site in option.centers if site in self.instance.space.decode(self.instance.ruled_out)]
        if not banned or option is self.today:
            return ""
        return f"“{option.name}” uses a site that is ruled out: {self.say_names(self.names(banned))}."

    def say_search(self, option: Outcome) -> str:
        """What is proved about an option, if anything: by the search on screen, or by the one that it was kept from."""
        answer = self.answer if option is self.shown else None
        if not (answer and answer.request):
            answer = self.document.proof_of(option.centers)
        return answer.say(self.instance, Voice.PLANNER) if answer else ""

    def losers(self, option: Outcome) -> Shift | None:
        """Those whose trips are longer than with today's facilities, if there are any."""
        loss = option.winners_and_losers(self.today)[1] if self.today else None
        return loss if loss and loss.people else None

    @property
    def grouping(self) -> str:
        heading = self.document.brief.grouping
        return heading if heading in self.instance.groups else next(iter(self.instance.groups), "")

    def changes(self, centers: list[Position]) -> tuple[list[str], list[str]]:
        """The names of the sites that open, and of today's that close."""
        today = self.today.centers if self.today else []
        opened = [site for site in centers if site not in today]
        closed = [site for site in today if site not in centers]
        return self._sorted_names(opened), self._sorted_names(closed)

    def _sorted_names(self, sites: list[Position]) -> list[str]:
        positions = self.instance.space.encode(sites, "centers")
        return self.instance.site_names(positions[self.instance.tie_order(positions)])

    def names(self, sites: list[Position]) -> list[str]:
        return self.instance.site_names(self.instance.space.encode(sites, "centers"))

    def say_names(self, names: list[str]) -> str:
        return words.both(names, self.most_names)

    @property
    def with_today(self) -> str:
        """Under growth, the figures of today's facilities are not today's figures."""
        return "today" if self.document.demands.is_todays else "with today's facilities"

    def called(self, option: Outcome) -> str:
        if option is not self.today:
            return f"“{option.name}”"
        return "today" if self.document.demands.is_todays else "today's facilities"

    def trip(self, value: float) -> str:
        """All trips get the same decimals, so that they compare at a glance, but none is rounded to nothing."""
        scale = (self.today or self.shown).service.mean or self.within or 1
        decimals = max(0, 1 - math.floor(math.log10(scale / 3)))
        if not 1e-6 < scale < 1e12 or (value and not round(value, decimals)):
            return self.instance.say_distance(words.figure(value, 3 if value >= scale / 100 else 1))
        return self.instance.say_distance(f"{value:,.{decimals}f}")

    @property
    def standard(self) -> str:
        return self.instance.say_distance(words.limit(self.within))

    def name_for(self, centers: list[Position]) -> str:
        opened, closed = self.changes(centers)
        if not self.today or not 0 < len(opened + closed) <= NAMED_CHANGES:
            return UNNAMED
        name = ", ".join(f"{verb} {words.both(names)}" for verb, names in (("add", opened), ("close", closed)) if names)
        return name[0].upper() + name[1:]
