"""The options side by side: today's facilities, the plan on screen and the saved ones, all put to one test."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from fairclust.algorithms import Frontier, frontier
from fairclust.auditor import Report
from fairclust.base import InputError, words
from fairclust.model import Instance, NoPlan
from fairclust.planning.document import Document
from fairclust.planning.questions import usual_standard
from fairclust.planning.scenarios import Outcome
from fairclust.planning.whatif import closures, next_sites
from fairclust.spaces import Position

RUNNERS_UP = 2
NAMED_CHANGES = 2  # a plan that differs from today by more has a general name


@dataclass(frozen=True, eq=False)
class Study:
    """Every option is tested against groups of one size, that of the plan on screen, and at the same sites.

    The size that has a claim shrinks as facilities are added, so at their own sizes a better plan could look less fair.
    """

    document: Document
    centers: list[Position]  # on screen
    remark: str = ""  # on the search that found them, or on why it could not meet the limits

    for_report: bool = False  # then the recommended option, if there is one, sets the test and the plans searched

    @cached_property
    def instance(self) -> Instance:
        instance = self.document.instance
        chosen = replace(self, for_report=False).recommended if self.for_report else None
        if not chosen or _same(chosen.centers, self.centers):
            return instance
        keep = [site for site in instance.space.decode(instance.keep) if site in chosen.centers]
        k = len(chosen.centers) if instance.anywhere else min(len(chosen.centers), len(instance.sites))
        return instance.replace(k=k, keep=keep[:k])

    @cached_property
    def within(self) -> float:
        return usual_standard(self.instance) if self.document.brief.within is None else self.document.brief.within

    @cached_property
    def size(self) -> float:
        return self.instance.coalition_size(self.document.settings.alpha)

    def outcome(self, name: str, centers: list[Position], weights: np.ndarray | None = None) -> Outcome:
        instance = self.instance
        if weights is not None and not np.array_equal(weights, instance.weights):
            instance = instance.replace(weights=weights)
        return Outcome(name, instance, centers, self.size, self.document.settings.beta)

    @cached_property
    def today(self) -> Outcome | None:
        today = self.instance.space.decode(self.instance.today)
        taken = any(
            scenario.name == "Today" and not _same(scenario.centers, today) for scenario in self.document.scenarios
        )
        return self.outcome("Open today" if taken else "Today", today) if today else None

    @cached_property
    def shown(self) -> Outcome:
        """The plan on screen, under the name of the option that it is."""
        for scenario in self.document.scenarios:
            if _same(scenario.centers, self.centers) and np.array_equal(scenario.weights, self.instance.weights):
                is_today = self.today and self.today.name == scenario.name
                return self.today if self.today and is_today else self.outcome(scenario.name, self.centers)
        if self.today and _same(self.today.centers, self.centers):
            return self.today
        return self.outcome(self._name(self.centers), self.centers)

    @cached_property
    def _saved(self) -> list[Outcome | str]:
        """Each scenario's outcome, or why it has none."""
        saved: list[Outcome | str] = []
        for scenario in self.document.scenarios:
            try:
                outcome = self.outcome(scenario.name, scenario.centers, scenario.weights)
                self.names(scenario.centers)
                saved.append(outcome)
            except InputError as error:
                saved.append(f"The option {scenario.name!r} no longer fits the instance: {error}")
        return saved

    @property
    def problems(self) -> list[str]:
        return [saved for saved in self._saved if isinstance(saved, str)] + list(
            filter(None, map(self.say_ruled_out, self.options))
        )

    def say_ruled_out(self, option: Outcome) -> str:
        banned = [site for site in option.centers if site in self.instance.space.decode(self.instance.ruled_out)]
        return (
            f"“{option.name}” uses a site that is ruled out: {words.both(self.names(banned))}."
            if banned and option is not self.today
            else ""
        )

    @cached_property
    def options(self) -> list[Outcome]:
        """The first is the baseline: today, if there is one."""
        saved = [saved for saved in self._saved if not isinstance(saved, str)]
        options: dict[str, Outcome] = {}
        for option in filter(None, [self.today, *saved, self.shown, *([] if saved else self._runners_up())]):
            options.setdefault(option.name, self.shown if option.name == self.shown.name else option)
        return list(options.values())

    def audit_options(self) -> list[Report]:
        """The slow part of a study."""
        return [option.report for option in self.options]

    @property
    def recommended(self) -> Outcome | None:
        return next((option for option in self.options if option.name == self.document.brief.recommended), None)

    @property
    def grouping(self) -> str:
        heading = self.document.brief.grouping
        return heading if heading in self.instance.groups else next(iter(self.instance.groups), "")

    def frontier_search(self) -> Callable[[], Frontier | NoPlan]:
        """Under the same limits as the plan on screen. It gives the reason instead, if nothing meets them."""
        limits = self.document.limit_keywords
        limits |= {} if limits.get("share") else {"within": None}
        limits |= {"among": None} if len(limits.get("among", ())) < self.instance.k else {}
        return partial(
            _frontier_or_why_not, self.instance.without_map(), **self.document.settings.keywords("fairest"), **limits
        )

    def changes(self, centers: list[Position]) -> tuple[list[str], list[str]]:
        """The names of the sites that open, and of today's that close."""
        today = self.today.centers if self.today else []
        opened, closed = (
            [site for site in one if site not in other] for one, other in ((centers, today), (today, centers))
        )
        return self.names(opened), self.names(closed)

    def names(self, sites: list[Position]) -> list[str]:
        return self.instance.site_names(self.instance.space.encode(sites, "centers"))

    def trip(self, value: float) -> str:
        """All trips get the same decimals, so that they compare at a glance."""
        scale = (self.today or self.shown).service.mean or self.within or 1
        if not 1e-6 < scale < 1e12:
            return self.instance.say_distance(value)
        return self.instance.say_distance(f"{value:,.{max(0, 1 - math.floor(math.log10(scale / 3)))}f}")

    @property
    def standard(self) -> str:
        return self.instance.say_distance(words.figure(self.within, 4))

    def _name(self, centers: list[Position]) -> str:
        opened, closed = self.changes(centers)
        parts = [f"{verb} {words.both(names)}" for verb, names in (("add", opened), ("close", closed)) if names]
        name = ", ".join(parts)
        if not self.today or len(opened + closed) > NAMED_CHANGES or not name:
            name = "proposed plan"
        name = name[0].upper() + name[1:]
        return name + " (on the map)" * any(scenario.name == name for scenario in self.document.scenarios)

    def _runners_up(self) -> list[Outcome]:
        """Where one facility is to open or close, the next best choices by average trip."""
        rank: Callable[..., list] | None = {"next": next_sites, "close": closures}.get(self.document.brief.question)
        if not rank or not self.today or sum(map(len, self.changes(self.centers))) != 1:
            return []
        today = self.today.centers
        plans = [
            [site for site in today if site != change.site] if change.site in today else [*today, change.site]
            for change in rank(self.instance, today, self.document.settings.alpha)
        ]
        others = [plan for plan in plans if not _same(plan, self.centers)][:RUNNERS_UP]
        return [self.outcome(self._name(plan), plan) for plan in others]


def _frontier_or_why_not(instance: Instance, **keywords: Any) -> Frontier | NoPlan:
    try:
        return frontier(instance, **keywords)
    except NoPlan as refusal:
        return refusal


def _same(one: list[Position], other: list[Position]) -> bool:
    return set(map(str, one)) == set(map(str, other))
