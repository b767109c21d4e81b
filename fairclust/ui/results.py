"""A document's plan and verdict, each worked out again only when something that it depends on changes."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import partial
from typing import Any

from fairclust.algorithms import FEWEST, lookup, solve_or_nearest
from fairclust.auditor import (
    Coalition,
    Report,
    Tradeoff,
    Verdict,
    audit,
    proposed,
    say_few_positions,
    tradeoff,
    verdict_of,
    verdict_on_proposal,
)
from fairclust.base import InputError, words
from fairclust.figures.marks import Scene
from fairclust.figures.thumbnail import thumbnail
from fairclust.model import Instance, Plan
from fairclust.planning.document import OWN, Document
from fairclust.spaces import Position
from fairclust.ui.memory import Memory

DRAWN_BULK = 2_000_000  # of an instance whose best plan so far is drawn while a search runs


@dataclass(frozen=True)
class Result:
    plan: Plan | None
    report: Report | None
    verdict: Verdict  # or why there is none
    coalition: Coalition | None = None  # to draw
    remark: str = ""  # on the search: whether it proved its answer
    scene: Scene | None = None  # once it has been drawn

    @property
    def centers(self) -> list[Position]:
        return self.plan.centers if self.plan else []


class Results(Memory):
    def planned(self, instance: Instance, method: str, keywords: dict[str, Any]) -> tuple[Plan, str]:
        """The method's plan and a remark on it. Where no plan will do, the nearest and the reason."""
        key, entry = plan_key(instance, method, keywords), FEWEST if method == FEWEST.name else lookup(method)
        if "time_limit" not in keywords:
            return self.remember(key, partial(solve_or_nearest, instance, method, **keywords), entry.title)[:2]
        work = partial(solve_or_nearest, instance.without_map(), method, **keywords)
        plan, remark, _ = self.search(
            key, work, entry.title, partial(thumbnail, instance) if instance.bulk <= DRAWN_BULK else None
        )
        return plan, remark.replace("within the time limit", "before Stop") if self.was_cut_short(key) else remark

    def searched(self, document: Document) -> tuple[Plan, str]:
        return self.planned(document.instance, document.method, document.keywords)

    def audited(self, instance: Instance, centers: list[Position], alpha: float, beta: float) -> Report:
        key = "audit", instance, repr(centers), alpha, beta
        return self.remember(key, lambda: audit(instance, centers, alpha, beta), "Auditing")

    def curve_of(self, instance: Instance, centers: list[Position]) -> Tradeoff:
        points = 50 if len(instance.agents) <= 20_000 else 12
        key = "curve", instance, repr(centers)
        return self.remember(key, lambda: tradeoff(instance, centers, points=points), "The trade-off curve")

    def centers_of(self, document: Document) -> list[Position]:
        """The plan that the document shows, or will show; none if its algorithm cannot run."""
        if document.centers or document.is_own:
            return document.centers or []
        try:
            with self.without_progress():  # an edit comes before the page that would show it
                return self.searched(document)[0].centers
        except InputError:
            return []

    def known_centers(self, document: Document) -> list[Position] | None:
        if document.centers or document.is_own:
            return document.centers
        found = self.recall(key_of(document))
        return found and found[0].centers

    def result_of(self, document: Document) -> Result:
        instance, settings = document.instance, document.settings
        plan, remark = Plan(document.centers, OWN) if document.centers else None, ""
        if not instance.n:
            return Result(plan, None, Verdict("No one is here yet.", "Click on the picture to add people."))
        if instance.site_rule == "vertices" and len(instance.sites) == 1 < instance.k:
            return Result(plan, None, Verdict("One vertex so far.", "Click on the picture to add more."))
        try:
            instance.require_finished()
            plan, remark = document.plan(self.searched)
            if not plan or not plan.centers:
                return Result(
                    None, None, Verdict("There are no centers.", "Place one, or choose an algorithm that does.")
                )
            if proposal := document.proposal:
                group = proposed(instance, plan.centers, proposal.site, proposal.members) if proposal.site else None
                return Result(plan, None, verdict_on_proposal(instance, group), group)
            report = self.audited(instance, plan.centers, settings.alpha, settings.beta)
        except InputError as error:
            return Result(plan, None, Verdict("No verdict yet.", str(error)))
        remark = f"{remark} {say_few_positions(instance)}".strip()
        if (document.is_own or document.method == FEWEST.name) and len(plan.centers) != instance.k:
            remark += f" The plan has {words.count(len(plan.centers), 'center')}, and is judged for k = {instance.k}."
        return Result(plan, report, verdict_of(instance, report, pictured=True), report.coalition, remark.strip())


def plan_key(instance: Instance, method: str, keywords: dict[str, Any]) -> tuple[Hashable, ...]:
    return "plan", instance, method, repr(keywords)


def key_of(document: Document) -> tuple[Hashable, ...]:
    return plan_key(document.instance, document.method, document.keywords)
