"""A document's plan and verdict, each worked out again only when something that it depends on changes."""

from dataclasses import dataclass
from typing import Any

from fairclust import words
from fairclust.algorithms.plan import Plan
from fairclust.algorithms.registry import lookup, solve
from fairclust.auditor import Report, Tradeoff, audit, tradeoff
from fairclust.errors import InputError, NoFairPlan
from fairclust.instance import Instance
from fairclust.spaces import Position
from fairclust.ui.document import OWN, Document, Settings
from fairclust.ui.session import Session
from fairclust.words import Verdict


@dataclass(frozen=True)
class Result:
    plan: Plan | None
    report: Report | None
    verdict: Verdict  # or why there is none
    remark: str = ""  # on the search: whether it proved its answer

    @property
    def centers(self) -> list[Position]:
        return self.plan.centers if self.plan else []


def keywords(settings: Settings, algorithm: str) -> dict[str, Any]:
    return {name: value for name, value in vars(settings).items() if name in lookup(algorithm).uses}


def planned(session: Session, instance: Instance, algorithm: str, settings: Settings) -> tuple[Plan, str]:
    """The algorithm's plan and a remark on it. Where no plan is fair enough, the nearest and the reason."""
    entry, options = lookup(algorithm), keywords(settings, algorithm)

    def work() -> tuple[Plan, str]:
        try:
            plan = solve(instance, algorithm, progress=session.report, **options)
        except NoFairPlan as refusal:
            assert refusal.nearest
            return refusal.nearest, f"{refusal} This is the fairest plan found."
        return plan, words.proof(plan, entry.objective)

    return session.remember(("plan", instance, algorithm, *options.items()), work, entry.title)


def audited(session: Session, instance: Instance, centers: list[Position], alpha: float, beta: float) -> Report:
    key = "audit", instance, repr(centers), alpha, beta
    return session.remember(key, lambda: audit(instance, centers, alpha, beta), "Auditing")


def curve_of(session: Session, instance: Instance, centers: list[Position]) -> Tradeoff:
    points = 50 if len(instance.agents) <= 20_000 else 12
    key = "curve", instance, repr(centers)
    return session.remember(key, lambda: tradeoff(instance, centers, points=points), "The trade-off curve")


def result_of(session: Session, document: Document) -> Result:
    instance, settings = document.instance, document.settings
    plan, remark = Plan(document.centers, OWN) if document.centers else None, ""
    if not instance.n:
        return Result(plan, None, Verdict("No one is here yet.", "Click on the picture to add people."))
    try:
        instance.require_finished()
        if not document.is_own:
            if plan and "time_limit" in lookup(settings.algorithm).uses:
                remark = "This is the saved plan. Change a setting to search again."
            else:
                found, remark = planned(session, instance, settings.algorithm, settings)
                plan = found if plan is None or plan.centers == found.centers else plan
        if not plan or not plan.centers:
            return Result(None, None, Verdict("There are no centers.", "Place one, or choose an algorithm that does."))
        report = audited(session, instance, plan.centers, settings.alpha, settings.beta)
    except InputError as error:
        return Result(plan, None, Verdict("No verdict yet.", str(error)))
    if document.is_own and len(plan.centers) != instance.k:
        remark = f"The plan has {words.count(len(plan.centers), 'center')}, and is judged for k = {instance.k}."
    return Result(plan, report, words.verdict(instance, report, pictured=True), remark)
