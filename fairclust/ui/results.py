"""A document's plan and verdict, each worked out again only when something that it depends on changes."""

from dataclasses import dataclass

from fairclust.algorithms import lookup
from fairclust.auditor import Report, Verdict, say_few_positions, verdict_of
from fairclust.base import InputError, words
from fairclust.figures.marks import Scene
from fairclust.model import Plan
from fairclust.spaces import Position
from fairclust.ui.document import OWN, Document
from fairclust.ui.session import Session


@dataclass(frozen=True)
class Result:
    plan: Plan | None
    report: Report | None
    verdict: Verdict  # or why there is none
    remark: str = ""  # on the search: whether it proved its answer
    scene: Scene | None = None  # once it has been drawn

    @property
    def centers(self) -> list[Position]:
        return self.plan.centers if self.plan else []


def result_of(session: Session, document: Document) -> Result:
    instance, settings = document.instance, document.settings
    plan, remark = Plan(document.centers, OWN) if document.centers else None, ""
    if not instance.n:
        return Result(plan, None, Verdict("No one is here yet.", "Click on the picture to add people."))
    if instance.site_rule == "vertices" and len(instance.sites) == 1 < instance.k:
        return Result(plan, None, Verdict("One vertex so far.", "Click on the picture to add more."))
    try:
        instance.require_finished()
        if not document.is_own:
            if plan and "time_limit" in lookup(settings.algorithm).uses:
                remark = "This is the saved plan. Change a setting to search again."
            else:
                found, remark = session.planned(instance, settings.algorithm, settings)
                if plan is None or plan.centers == found.centers:
                    plan = found
                else:
                    remark = "This is the saved plan, which differs from the algorithm's. Change a setting to run it."
        if not plan or not plan.centers:
            return Result(None, None, Verdict("There are no centers.", "Place one, or choose an algorithm that does."))
        report = session.audited(instance, plan.centers, settings.alpha, settings.beta)
    except InputError as error:
        return Result(plan, None, Verdict("No verdict yet.", str(error)))
    remark = f"{remark} {say_few_positions(instance)}".strip()
    if document.is_own and len(plan.centers) != instance.k:
        remark = f"The plan has {words.count(len(plan.centers), 'center')}, and is judged for k = {instance.k}."
    return Result(plan, report, verdict_of(instance, report, pictured=True), remark)
