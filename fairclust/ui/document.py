"""What a user works on: an instance with its settings, plan and scenarios. It is saved and linked whole."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Any, NamedTuple

from fairclust.algorithms import TIME_LIMIT, lookup
from fairclust.base import InputError, checks
from fairclust.files.samples import sample
from fairclust.files.saving import MAX_LINK, MAX_LINKED_BULK, from_link, to_link
from fairclust.model import Instance
from fairclust.planning.scenarios import MAX_SCENARIOS, Scenario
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
        return replace(self, **{field.name: given[field.name] for field in fields(self) if field.name in given})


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
    sample: str | None = None  # the sample that this instance still is, apart from k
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
        if centers or extras:
            instance = instance.replace(unfinished=True, centers=None, settings=None, scenarios=None)
        return cls(instance, settings, centers, scenarios, sample)

    def saved(self, centers: list[Position] | None) -> Instance:
        """The instance with everything else folded in. `centers` is the plan on screen."""
        return self.instance.replace(unfinished=True, **self.folded(centers))

    def folded(self, centers: list[Position] | None) -> dict[str, Any]:
        """The fields of an instance file that hold the rest of the document."""
        scenarios = [scenario.to_dict(self.instance) for scenario in self.scenarios] or None
        return {"centers": centers, "settings": asdict(self.settings), "scenarios": scenarios}

    @property
    def is_own(self) -> bool:
        return self.settings.algorithm == OWN

    def with_settings(self, **changes: Any) -> Document:
        settings = replace(self.settings, **changes)
        uses = () if settings.algorithm == OWN else ("algorithm", *lookup(settings.algorithm).uses)
        return replace(self, settings=settings, centers=None if changes.keys() & uses else self.centers)

    def with_centers(self, centers: list[Position]) -> Document:
        return replace(self, settings=replace(self.settings, algorithm=OWN), centers=centers)

    def with_fields(self, **changes: Any) -> Document:
        """Change fields of the instance file."""
        instance = self.instance.replace(unfinished=True, **changes)
        sample = self.sample if changes.keys() == {"k"} else None
        return replace(self, instance=instance, centers=self.centers if self.is_own else None, sample=sample)

    def link(self) -> dict[str, str] | None:
        """The query of an address that reopens this document; None if it is too large for one."""
        if self.sample and not self.scenarios:
            query = {"sample": self.sample, "k": str(self.instance.k), "algorithm": self.settings.algorithm}
            usual = asdict(Document.opened(sample(self.sample)).settings)
            changed = {key: value for key, value in asdict(self.settings).items() if value != usual[key]}
            changed |= {"centers": self.centers or []} if self.is_own else {}
            query = {key: json.dumps(value, separators=(",", ":")) for key, value in changed.items()} | query
            if len(query.get("centers", "")) < MAX_LINK / 3:
                return query
        packed = to_link(self.saved(self.centers)) if self.instance.bulk <= MAX_LINKED_BULK else None
        return {"d": packed} if packed else None

    @classmethod
    def from_link(cls, query: Mapping[str, str]) -> Document:
        if "d" in query:
            return cls.opened(from_link(query["d"]))
        given: dict[str, Any] = {"algorithm": query["algorithm"]} if "algorithm" in query else {}
        given |= values_in(query, {"k", "centers", *asdict(Settings())} - {"algorithm"})
        document = cls.opened(sample(query["sample"]), query["sample"])
        if "k" in given:
            document = document.with_fields(k=given["k"])
        if "centers" in given:
            space = document.instance.space
            document = document.with_centers(space.decode(space.encode(given["centers"], "The link's centers")))
        settings = document.settings.updated(given)
        return replace(document, settings=settings, centers=document.centers if settings.algorithm == OWN else None)


def values_in(query: Mapping[str, str], names: set[str]) -> dict[str, Any]:
    """Those of the named parameters that a link has, each read as JSON."""
    values = {}
    for name in query.keys() & names:
        try:
            values[name] = json.loads(query[name])
        except (ValueError, RecursionError):
            raise InputError(f"The link has {checks.shown(query[name])} for {name}, which cannot be read.") from None
    return values
