"""What a user works on: an instance with its settings, plan and options. It is saved whole."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, NamedTuple

import numpy as np

from fairclust.algorithms import TIME_LIMIT, lookup, method_named, request_for
from fairclust.base import InputError, checks, terms
from fairclust.model import Instance, Plan
from fairclust.optimize.claims import Answer, Origin
from fairclust.optimize.measures import Beyond
from fairclust.optimize.request import Request
from fairclust.planning.brief import Brief
from fairclust.planning.demands import Demands
from fairclust.planning.options import MAX_OPTIONS, Option, same_plan
from fairclust.planning.questions import QUESTIONS, TODAY, WHAT_IF, WITHIN_LIMITS, Question, Subject
from fairclust.spaces import Position

OWN = "own"  # in place of an algorithm: the user placed the centers
MAX_TIME_LIMIT = 120.0  # seconds that a search may take in the app


@dataclass(frozen=True)
class Settings:
    algorithm: str = "greedy"
    lam: float | None = None
    alpha: float = 1.0
    beta: float = 1.0
    seed: int = 0
    fill: bool = True
    time_limit: float = TIME_LIMIT

    def __post_init__(self) -> None:
        if self.algorithm != OWN:
            lookup(self.algorithm)
        if self.lam is not None:
            checks.number(self.lam, terms.subject("lam"), least=1e-100, most=1e15)
        checks.core(self.alpha, self.beta, most=1e15)
        checks.whole_number(self.seed, terms.subject("seed"), most=2**32 - 1)
        checks.number(self.time_limit, terms.subject("time_limit"), least=0.1, most=MAX_TIME_LIMIT)
        if not isinstance(self.fill, bool):
            raise InputError(f"fill must be true or false, not {checks.shown(self.fill)}.")

    def keywords(self, algorithm: str) -> dict[str, Any]:
        """For `solve`."""
        return {name: value for name, value in vars(self).items() if name in method_named(algorithm).uses}

    def updated(self, given: Mapping[str, Any]) -> Settings:
        return replace(self, **{own.name: given[own.name] for own in fields(self) if own.name in given})


class Proposal(NamedTuple):
    """A coalition that the reader of a lesson puts together."""

    site: Position = None
    members: tuple[int, ...] = ()  # rows of agents


@dataclass(frozen=True, eq=False)
class Document:
    """`centers` is the user's own plan. With an algorithm it is its saved result, until anything changes."""

    instance: Instance
    settings: Settings = Settings()
    centers: list[Position] | None = None
    options: tuple[Option, ...] = ()
    sample: str | None = None  # the sample that this instance still is, apart from k and what is kept or ruled out
    brief: Brief = field(default_factory=Brief)
    proposal: Proposal | None = None  # shown in place of the auditor's coalition
    demands: Demands = field(default_factory=Demands)

    @classmethod
    def opened(cls, instance: Instance, sample: str | None = None) -> Document:
        extras = instance.extras
        saved = instance.centers if len(instance.centers) or "settings" in extras else instance.existing
        centers = instance.space.decode(saved) or None
        usual = next(name for name in ("line", "tree", "greedy") if not lookup(name).obstacle(instance))
        settings = Settings(OWN if centers else usual).updated(checks.mapping(extras.get("settings", {}), "settings"))
        listed = checks.sequence(extras.get("scenarios", []), "scenarios")
        if len(listed) > MAX_OPTIONS:
            raise InputError(f"There are {len(listed)} scenarios; the limit is {MAX_OPTIONS}.")
        options = tuple(Option.from_dict(data, instance, f"scenarios[{i}]") for i, data in enumerate(listed))
        demands = Demands.from_fields(extras.get("planning_demands"), listed, instance)
        is_today = len(instance.existing) and not (len(instance.centers) or "settings" in extras)
        brief = Brief.from_dict(extras.get("planning_brief", {"question": TODAY.name} if is_today else {}))
        document = cls(instance, settings, centers, options, sample, brief, demands=demands)
        if not (centers or extras):
            return document
        return replace(document, instance=instance.replace(unfinished=True, **dict.fromkeys(document.folded(None))))

    def saved(self, centers: list[Position] | None) -> Instance:
        """The instance with everything else folded in. `centers` is the plan on screen."""
        return self.instance.replace(unfinished=True, **self.folded(centers))

    def folded(self, centers: list[Position] | None) -> dict[str, Any]:
        """The fields of an instance file that hold the rest of the document."""
        return {
            "centers": centers,
            "settings": asdict(self.settings),
            "scenarios": [option.to_dict() for option in self.options] or None,
            "planning_brief": self.brief.to_dict() or None,
            "planning_demands": self.demands.to_dict(),
        }

    @property
    def is_own(self) -> bool:
        return self.settings.algorithm == OWN

    @property
    def question(self) -> Question:
        return QUESTIONS[self.brief.question]

    @property
    def is_searched(self) -> bool:
        """Whether its plan answers a planner's question, and so keeps to the brief's limits."""
        return self.question.searches and not self.is_own

    @property
    def choice(self) -> str:
        """Its entry in a menu of algorithms. A plan under a planner's limits or test is not the plain algorithm's."""
        if self.is_own or self.is_searched or "overflow" in self.keywords:
            return OWN
        is_plain_test = self.keywords.get("alpha", self.settings.alpha) == self.settings.alpha
        return self.settings.algorithm if is_plain_test else OWN

    @property
    def method(self) -> str:
        """The algorithm or search that gives its plan."""
        return self.question.aim if self.is_searched and self.question.has_fixed_aim else self.settings.algorithm

    @property
    def overflow(self) -> bool:
        """Whether all its plans are judged by the trips that people make when full sites send them on."""
        return self.brief.overflow and self.instance.capacities is not None

    @property
    def finds_its_count(self) -> bool:
        """Whether its search chooses the number of facilities, so that k follows the plan."""
        return self.is_searched and self.question.finds_its_count

    @property
    def group_size(self) -> float:
        """Of the groups that a planner tests fairness for. Once it is held, it no longer follows k."""
        instance = self.instance
        share = self.brief.group_share
        if share is None:
            return instance.coalition_size(self.settings.alpha)
        return share * instance.n if instance.divisible else max(1, math.ceil(share * instance.n * (1 - 1e-12)))

    @property
    def planners_alpha(self) -> float:
        """The α that gives that size. After a closure it is below 1."""
        is_held = self.brief.group_share is not None and self.instance.n
        return self.instance.alpha_of(self.group_size) if is_held else self.settings.alpha

    @property
    def keywords(self) -> dict[str, Any]:
        """For its `method`."""
        keywords = self.settings.keywords(self.method)
        if "alpha" in keywords:
            keywords["alpha"] = self.planners_alpha
        if method_named(self.method).measure is Beyond:
            keywords["within"] = self.brief.within
        if self.overflow and method_named(self.method).measure:
            keywords["overflow"] = True
        if self.is_searched:
            for limit in self.brief.limits:
                keywords |= limit.keywords
            if self.question.among_today:
                keywords["among"] = self.instance.space.decode(self.instance.today)
        return keywords

    def request(self) -> Request:
        return request_for(self.instance, method_named(self.method), **self.keywords)

    @property
    def starts(self) -> list[list[Position]]:
        """The plans that it has, from which every search starts."""
        space = self.instance.space
        starts = []
        for centers in [self.centers or [], *(option.centers for option in self.options)]:
            with suppress(InputError):  # an option that no longer fits the instance
                starts.append(space.decode(space.encode(centers, "centers")))
        return list(filter(None, [*starts, space.decode(self.instance.today)]))

    def proof_of(self, centers: list[Position]) -> Answer | None:
        """That of the option with these centers, if it still holds."""
        proofs = (option.proved(self.instance) for option in self.options if same_plan(option.centers, centers))
        answer = next(filter(None, proofs), None)
        return answer and replace(answer, plan=replace(answer.plan, centers=centers, algorithm=OWN))

    def answer(self, search: Callable[[Document], Answer]) -> Answer | None:
        """The plan that it shows. `search` runs its request. A saved plan is never replaced."""
        if not self.centers:
            return None if self.is_own else search(self)
        saved = Answer(Plan(self.centers, OWN))
        if self.is_own:
            return self.proof_of(self.centers) or saved
        if "time_limit" in self.keywords and not self.is_searched:
            return self.proof_of(self.centers) or replace(saved, origin=Origin.SAVED)
        found = search(self)
        return found if same_plan(found.plan.centers, self.centers) else replace(saved, origin=Origin.OTHER)

    def with_settings(self, **changes: Any) -> Document:
        """A new α sets the size of the groups afresh."""
        settings = replace(self.settings, **changes)
        uses = () if settings.algorithm == OWN else ("algorithm", *lookup(settings.algorithm).uses)
        brief = replace(self.brief, group_share=None) if "alpha" in changes else self.brief
        return replace(self, settings=settings, brief=brief, centers=None if changes.keys() & uses else self.centers)

    def with_algorithm(self, algorithm: str) -> Document:
        """The algorithm's own plan, free of any planner's question."""
        free = (self.leaving_question() if self.is_searched else self).with_settings(algorithm=algorithm)
        return free.with_brief(question=WHAT_IF.name, limit_values={}, group_share=None, overflow=False)

    def with_goal(self, algorithm: str) -> Document:
        """As a planner chooses one: any limits that are on the page then bind it."""
        question = WITHIN_LIMITS if self.brief.limits else WHAT_IF
        return self.with_settings(algorithm=algorithm).with_brief(question=question.name)

    def with_brief(self, **changes: Any) -> Document:
        edited = replace(self, brief=self.brief.updated(**changes))
        is_same_search = self.is_own or (edited.method, edited.keywords) == (self.method, self.keywords)
        return edited if is_same_search else replace(edited, centers=None)

    def leaving_question(self) -> Document:
        """With the inputs of its question put by, for when the user comes back to it."""
        question = self.question
        instance = self.instance
        decode = self.instance.space.decode
        if self.is_searched:
            kept_today = [site for site in decode(instance.keep) if site in decode(instance.today)]
            own = {"algorithm": self.settings.algorithm, "k": instance.k, "kept_today": kept_today}
            own |= self.brief.limit_values
        elif question.subject is Subject.BY_HAND and self.is_own and self.centers:
            own = {"centers": self.centers}
        else:
            return self
        others = {name: inputs for name, inputs in self.brief.inputs.items() if name != question.name}
        return replace(self, brief=replace(self.brief, inputs=others | {question.name: own}))

    def with_centers(self, centers: list[Position]) -> Document:
        """A plan of the user's own, which leaves any question that it is no answer to."""
        brief = self.brief
        if self.question.subject not in (Subject.ON_SCREEN, Subject.BY_HAND):
            brief = replace(self.leaving_question().brief, question=WHAT_IF.name)
        return replace(self, settings=replace(self.settings, algorithm=OWN), centers=centers, brief=brief)

    def holding_group_size(self) -> Document:
        """If there is a plan to compare with, the size of the groups stays as it is when k changes.

        More facilities would otherwise mean smaller groups, and a plan that harms no one could look less fair.
        """
        if self.brief.group_share is not None or not (len(self.instance.today) or self.options or self.is_own):
            return self
        return replace(self, brief=replace(self.brief, group_share=self.settings.alpha / self.instance.k))

    def with_count(self, k: int) -> Document:
        """A planner's new number of facilities."""
        return self if k == self.instance.k else self.holding_group_size().with_fields(k=k)

    def fitted_to(self, centers: list[Position]) -> Document:
        """With the k that the search for the fewest has found."""
        instance = self.instance
        count = len(centers) if instance.anywhere else min(len(centers), len(instance.sites))
        return replace(self.with_fields(k=count), centers=self.centers)

    def with_facilities(self, centers: list[Position]) -> Document:
        """Open exactly these, and let k follow. One that closes is no longer kept, nor one that opens ruled out."""
        instance = self.instance
        if not centers:
            raise InputError("At least one facility has to stay open.")
        keep = [site for site in instance.space.decode(instance.keep) if site in centers]
        ruled_out = [site for site in instance.space.decode(instance.ruled_out) if site not in centers]
        return self.with_centers(centers).with_count(len(centers)).with_fields(keep=keep, ruled_out=ruled_out)

    def with_demand(self, name: str, weights: np.ndarray | None = None) -> Document:
        """Judge everything on this scenario of demand: one that it has, or else with these weights."""
        if name == self.demands.in_force and weights is None:
            return self
        demands = self.demands.switched(name, self.instance.weights)
        changed = self.with_fields(weights=self.demands.others[name] if weights is None else weights)
        return replace(changed, demands=demands)

    def with_fields(self, **changes: Any) -> Document:
        """Change fields of the instance file."""
        old = self.instance
        same = {"k": old.k, "keep": old.space.decode(old.keep), "ruled_out": old.space.decode(old.ruled_out)}
        if not (changes := {key: new for key, new in changes.items() if key not in same or new != same[key]}):
            return self
        sample = self.sample if changes.keys() <= same.keys() else None
        centers = self.centers if self.is_own else None
        return replace(self, instance=old.replace(unfinished=True, **changes), centers=centers, sample=sample)
