"""A document's plan and verdict, each worked out again only when something that it depends on changes."""

from dataclasses import dataclass
from functools import partial

from fairclust.algorithms import method_named, search
from fairclust.auditor import (
    Auditor,
    Coalition,
    Report,
    Tradeoff,
    Verdict,
    proposed,
    tradeoff,
    verdict_of,
    verdict_on_proposal,
)
from fairclust.base import InputError
from fairclust.base.voice import Voice
from fairclust.figures.marks import Scene
from fairclust.figures.thumbnail import thumbnail
from fairclust.model import Instance, Plan, encode_plan, people_without_room
from fairclust.optimize.claims import Answer
from fairclust.planning.document import OWN, Document
from fairclust.planning.options import same_plan
from fairclust.spaces import Position
from fairclust.ui.memory import Key, Memory

DRAWN_BULK = 2_000_000  # of an instance whose best plan so far is drawn while a search runs


@dataclass(frozen=True)
class Result:
    answer: Answer | None
    report: Report | None
    verdict: Verdict  # or why there is none
    coalition: Coalition | None = None  # that blocks, or that the user proposes
    closest: Coalition | None = None  # if none blocks: a group that is too small, or gains too little
    scene: Scene | None = None  # once it has been drawn

    @property
    def plan(self) -> Plan | None:
        return self.answer.plan if self.answer else None

    @property
    def centers(self) -> list[Position]:
        return self.plan.centers if self.plan else []


class Results(Memory):
    voice = Voice.PAPER  # of the page that is running

    def __init__(self) -> None:
        super().__init__()
        self._head_start: dict[Key, list[Position]] = {}  # for the next search

    def start_from(self, document: Document, centers: list[Position]) -> None:
        """Its search is to give a plan that is no worse than this one."""
        self._head_start = {key_of(document): centers} if centers else {}

    def carry_over(self, document: Document, changed: Document) -> None:
        """For a change that cannot alter what its search finds."""
        if found := self.recall(key_of(document)):
            self.remember(key_of(changed), lambda: found)

    def searched(self, document: Document) -> Answer:
        """What its method gives. Where no plan will do, that is the nearest, and the reason."""
        instance = document.instance
        key = key_of(document)
        starts = document.starts
        if key in self._head_start:
            starts = [*starts, self._head_start[key]]
        title = method_named(document.method).title
        if "time_limit" not in document.keywords:
            return self.remember(key, lambda: search(instance, document.request()), title)
        if (known := self.recall(key)) and not known.plan.optimal:
            tried = [known.plan.centers, *known.starts]
            if not all(any(same_plan(start, old) for old in tried) for start in starts):
                self.forget(key)  # an option has been kept since, which may be better
                starts = [known.plan.centers, *starts]
        voice = Voice.PLANNER if document.is_searched else self.voice
        answer = self.search(
            key,
            partial(search, instance.without_map(), document.request(), starts),
            voice.pick(title, "Searching"),
            partial(thumbnail, instance) if instance.bulk <= DRAWN_BULK else None,
            lambda standing: standing.say(instance, voice),
        )
        return answer.stopped() if self.was_cut_short(key) else answer

    def audited(
        self, instance: Instance, centers: list[Position], alpha: float, beta: float, overflow: bool = False
    ) -> Report:
        key = "audit", instance, repr(centers), alpha, beta, overflow
        return self.remember(
            key, lambda: Auditor.of(instance, centers, overflow=overflow).report(alpha, beta), "Auditing"
        )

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
                return self.searched(document).plan.centers
        except InputError:
            return []

    def known_centers(self, document: Document) -> list[Position] | None:
        if document.centers or document.is_own:
            return document.centers
        found = self.recall(key_of(document))
        return found and found.plan.centers

    def result_of(self, document: Document, voice: Voice = Voice.PAPER) -> Result:
        """A planner's verdict is for the study's size of group."""
        instance = document.instance
        settings = document.settings
        answer = Answer(Plan(document.centers, OWN)) if document.centers else None
        if not instance.n:
            return Result(answer, None, Verdict("No one is here yet.", "Click on the picture to add people."))
        if instance.site_rule == "vertices" and len(instance.sites) == 1 < instance.k:
            return Result(answer, None, Verdict("One vertex so far.", "Click on the picture to add more."))
        try:
            instance.require_finished()
            answer = document.answer(self.searched)
            if not answer or not (centers := answer.plan.centers):
                return Result(
                    None, None, Verdict("There are no centers.", "Place one, or choose an algorithm that does.")
                )
            if proposal := document.proposal:
                test = settings.alpha, settings.beta
                group = None if proposal.site is None else proposed(instance, centers, *proposal, *test)
                return Result(answer, None, verdict_on_proposal(instance, group, *test), group)
            alpha = document.planners_alpha if voice is Voice.PLANNER else settings.alpha
            overflow = voice is Voice.PLANNER and document.overflow
            overflow = overflow and not people_without_room(instance, encode_plan(instance, centers))
            report = self.audited(instance, centers, alpha, settings.beta, overflow)
            closest = self._closest(instance, centers, report)
        except InputError as error:
            return Result(answer, None, Verdict("No verdict yet.", str(error)))
        return Result(answer, report, verdict_of(instance, report, pictured=True), report.coalition, closest)

    def _closest(self, instance: Instance, centers: list[Position], report: Report) -> Coalition | None:
        if not report.in_core:
            return None
        if not 0 < report.largest_group < report.size:
            return report.worst
        # With divisible demand the largest group only just breaks even, so one a little smaller is shown.
        size = report.largest_group * (0.999 if instance.divisible else 1)
        smaller = self.audited(instance, centers, instance.alpha_of(size), report.beta, report.overflow)
        return smaller.coalition or report.worst


def key_of(document: Document) -> Key:
    return "plan", document.instance, document.method, repr(document.keywords)
