"""What a user works on: an instance with its settings, plan and scenarios. It is saved and linked whole."""

from __future__ import annotations

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, NamedTuple
from urllib.parse import quote

from fairclust.algorithms import FEWEST, TIME_LIMIT, lookup
from fairclust.base import InputError, checks
from fairclust.files.samples import sample
from fairclust.files.saving import MAX_LINK, MAX_LINKED_BULK, from_link, to_link
from fairclust.model import Instance, Plan
from fairclust.planning.brief import SEARCHED, WHAT_IF, Brief
from fairclust.planning.scenarios import MAX_SCENARIOS, Scenario
from fairclust.spaces import Position

OWN = "own"  # in place of an algorithm: the user placed the centers
RUN_AGAIN = " Change a setting to run it again."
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
            checks.number(self.lam, "lambda (λ)", least=1e-100, most=1e15)
        checks.core(self.alpha, self.beta, most=1e15)
        checks.whole_number(self.seed, "seed", most=2**32 - 1)
        checks.number(self.time_limit, "time_limit", least=0.1, most=MAX_TIME_LIMIT)
        if not isinstance(self.fill, bool):
            raise InputError(f"fill must be true or false, not {checks.shown(self.fill)}.")

    def keywords(self, algorithm: str) -> dict[str, Any]:
        """For `solve`."""
        return {name: value for name, value in vars(self).items() if name in lookup(algorithm).uses}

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
    scenarios: tuple[Scenario, ...] = ()
    sample: str | None = None  # the sample that this instance still is, apart from k and what is kept or ruled out
    brief: Brief = field(default_factory=Brief)
    proposal: Proposal | None = None  # shown in place of the auditor's coalition

    @classmethod
    def opened(cls, instance: Instance, sample: str | None = None) -> Document:
        extras = instance.extras
        saved = instance.centers if len(instance.centers) or "settings" in extras else instance.existing
        centers = instance.space.decode(saved) or None
        usual = next(name for name in ("line", "tree", "greedy") if not lookup(name).obstacle(instance))
        settings = Settings(OWN if centers else usual).updated(checks.mapping(extras.get("settings", {}), "settings"))
        listed = checks.sequence(extras.get("scenarios", []), "scenarios")
        if len(listed) > MAX_SCENARIOS:
            raise InputError(f"There are {len(listed)} scenarios; the limit is {MAX_SCENARIOS}.")
        scenarios = tuple(Scenario.from_dict(data, instance, f"scenarios[{i}]") for i, data in enumerate(listed))
        is_today = len(instance.existing) and not (len(instance.centers) or "settings" in extras)
        brief = Brief.from_dict(extras.get("planning_brief", {"question": "today"} if is_today else {}))
        if centers or extras:
            instance = instance.replace(
                unfinished=True, centers=None, settings=None, scenarios=None, planning_brief=None
            )
        return cls(instance, settings, centers, scenarios, sample, brief)

    def saved(self, centers: list[Position] | None) -> Instance:
        """The instance with everything else folded in. `centers` is the plan on screen."""
        return self.instance.replace(unfinished=True, **self.folded(centers))

    def folded(self, centers: list[Position] | None) -> dict[str, Any]:
        """The fields of an instance file that hold the rest of the document."""
        scenarios = [scenario.to_dict(self.instance) for scenario in self.scenarios] or None
        brief = self.brief.to_dict() or None
        return {"centers": centers, "settings": asdict(self.settings), "scenarios": scenarios, "planning_brief": brief}

    @property
    def is_own(self) -> bool:
        return self.settings.algorithm == OWN

    @property
    def is_searched(self) -> bool:
        """Whether its plan answers a planner's question, and so keeps to the brief's limits."""
        return self.brief.question in SEARCHED and not self.is_own

    @property
    def choice(self) -> str:
        """Its entry in a menu of algorithms. A plan under a planner's limits is not the plain algorithm's."""
        return OWN if self.is_searched else self.settings.algorithm

    @property
    def method(self) -> str:
        """What `solve_or_nearest` is to run."""
        return FEWEST.name if self.is_searched and self.brief.question == "fewest" else self.settings.algorithm

    @property
    def limit_keywords(self) -> dict[str, Any]:
        brief, instance = self.brief, self.instance
        keywords: dict[str, Any] = {"within": brief.within if self.method == "max-cover" else None}
        if self.is_searched:
            keywords |= {"max_load": brief.max_load} | (
                {"within": brief.within, "share": brief.share} if brief.share else {}
            )
            keywords |= {"among": instance.space.decode(instance.today)} if brief.question == "close" else {}
        return {name: value for name, value in keywords.items() if value is not None}

    @property
    def keywords(self) -> dict[str, Any]:
        """For its `method`."""
        return self.settings.keywords("p-median" if self.method == FEWEST.name else self.method) | self.limit_keywords

    def plan(self, search: Callable[[Document], tuple[Plan, str]]) -> tuple[Plan | None, str]:
        """The plan that it shows and a remark on it. `search` runs its method. A saved plan is never replaced."""
        saved = Plan(self.centers, OWN) if self.centers else None
        if self.is_own:
            return saved, ""
        if saved and "time_limit" in self.keywords and not self.is_searched:
            return saved, "This is the saved plan. No proof is saved with a plan." + RUN_AGAIN
        found, remark = search(self)
        if saved and saved.centers != found.centers:
            return saved, "This is the saved plan, which differs from the algorithm's." + RUN_AGAIN
        return found, remark

    def with_settings(self, **changes: Any) -> Document:
        settings = replace(self.settings, **changes)
        uses = () if settings.algorithm == OWN else ("algorithm", *lookup(settings.algorithm).uses)
        return replace(self, settings=settings, centers=None if changes.keys() & uses else self.centers)

    def with_algorithm(self, algorithm: str) -> Document:
        """The algorithm's own plan, free of any planner's question."""
        return self.with_settings(algorithm=algorithm).with_brief(question=WHAT_IF)

    def with_brief(self, **changes: Any) -> Document:
        edited = replace(self, brief=replace(self.brief, **changes))
        is_same_search = self.is_own or (edited.method, edited.keywords) == (self.method, self.keywords)
        return edited if is_same_search else replace(edited, centers=None)

    def with_centers(self, centers: list[Position]) -> Document:
        brief = self.brief if self.brief.question == "groups" else replace(self.brief, question=WHAT_IF)
        return replace(self, settings=replace(self.settings, algorithm=OWN), centers=centers, brief=brief)

    def with_facilities(self, centers: list[Position]) -> Document:
        """Open exactly these, and let k follow. One that closes is no longer kept, nor one that opens ruled out."""
        instance = self.instance
        if not centers:
            raise InputError("At least one facility has to stay open.")
        keep, ruled_out = instance.space.decode(instance.keep), instance.space.decode(instance.ruled_out)
        new = {
            "k": len(centers),
            "keep": [site for site in keep if site in centers],
            "ruled_out": [site for site in ruled_out if site not in centers],
        }
        return self.with_fields(**new).with_centers(centers)

    def with_fields(self, **changes: Any) -> Document:
        """Change fields of the instance file."""
        old = self.instance
        same = {"k": old.k, "keep": old.space.decode(old.keep), "ruled_out": old.space.decode(old.ruled_out)}
        if not (changes := {key: new for key, new in changes.items() if key not in same or new != same[key]}):
            return self
        sample = self.sample if changes.keys() <= same.keys() else None
        centers = self.centers if self.is_own else None
        return replace(self, instance=old.replace(unfinished=True, **changes), centers=centers, sample=sample)

    def link(self) -> dict[str, str] | None:
        """The query of an address that reopens this document; None if it is too large for one."""
        if self.sample and not self.scenarios:
            query = {"sample": self.sample, "k": str(self.instance.k), "algorithm": self.settings.algorithm}
            opened = Document.opened(sample(self.sample))
            usual = asdict(opened.settings)
            changed = {key: value for key, value in asdict(self.settings).items() if value != usual[key]}
            changed |= {"centers": self.centers or []} if self.is_own else {}
            for key in ("keep", "ruled_out"):
                sites, first = (one.space.decode(getattr(one, key)) for one in (self.instance, opened.instance))
                changed |= {key: sites} if sites != first else {}
            changed |= {"brief": self.brief.to_dict()} if self.brief != opened.brief else {}
            query = {key: json.dumps(value, separators=(",", ":")) for key, value in changed.items()} | query
            if len(quote("".join(query.values()), safe="")) < MAX_LINK * 0.9:
                return query
        packed = to_link(self.saved(self.centers)) if self.instance.bulk <= MAX_LINKED_BULK else None
        return {"d": packed} if packed else None

    @classmethod
    def from_link(cls, query: Mapping[str, str]) -> Document:
        if "d" in query:
            return cls.opened(from_link(query["d"]))
        given: dict[str, Any] = {"algorithm": query["algorithm"]} if "algorithm" in query else {}
        given |= values_in(query, {"k", "keep", "ruled_out", "centers", "brief", *asdict(Settings())} - {"algorithm"})
        document = cls.opened(sample(query["sample"]), query["sample"])
        opened = document
        document = document.with_fields(**{key: given[key] for key in ("k", "keep", "ruled_out") if key in given})
        if "centers" in given:
            space = document.instance.space
            document = document.with_centers(space.decode(space.encode(given["centers"], "The link's centers")))
        settings = document.settings.updated(given)
        centers = document.centers if settings.algorithm == OWN else None
        is_as_opened = (centers, settings.algorithm) == (opened.centers, opened.settings.algorithm)
        brief = opened.brief if is_as_opened else replace(opened.brief, question=WHAT_IF)
        brief = Brief.from_dict(given["brief"]) if "brief" in given else brief
        return replace(document, settings=settings, centers=centers, brief=brief)


def values_in(query: Mapping[str, str], names: set[str]) -> dict[str, Any]:
    """Those of the named parameters that a link has, each read as JSON."""
    values = {}
    for name in query.keys() & names:
        try:
            values[name] = json.loads(query[name])
        except (ValueError, RecursionError):
            raise InputError(f"The link has {checks.shown(query[name])} for {name}, which cannot be read.") from None
    return values
