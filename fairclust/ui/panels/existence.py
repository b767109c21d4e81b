"""Is there a fair plan? The button that asks, the answer above the verdict, and the groups that are the reason."""

from dataclasses import replace
from functools import partial
from typing import Any

from fairclust.algorithms import BlockingSet, blocking_set
from fairclust.auditor import verdict_of
from fairclust.base import words
from fairclust.base.voice import Voice
from fairclust.figures.blockers import LETTERS, Blockers
from fairclust.model import Instance
from fairclust.planning.document import Document
from fairclust.ui.board import Board
from fairclust.ui.canvas.picture import Offer, Picture
from fairclust.ui.known import Known, is_free_choice, learn
from fairclust.ui.panels.plan_picture import offer_to_go_on, picture_of
from fairclust.ui.results import Result
from fairclust.ui.session import Session

SEARCH = "fairest"
BLOCKERS_TIME = 4.0  # seconds


def known_for(board: Board, result: Result) -> Known:
    """Nothing is known that bears on a plan with a center too many, or with one off the sites."""
    instance = board.document.instance
    if not result.report or not result.answer:
        return Known()
    known = learn(board.knowledge, instance, result.answer, result.report)
    return known if is_free_choice(instance, result.centers) else Known()


def few_blockers(document: Document) -> BlockingSet | None:
    settings = document.settings
    found = blocking_set(document.instance, settings.alpha, settings.beta, BLOCKERS_TIME)
    if not found or len(found.blockers) > len(LETTERS):
        return None
    return replace(found, blockers=sorted(found.blockers))  # by site, so that on a line the letters are in order


def picture_with_blockers(board: Board, result: Result, found: BlockingSet | None) -> Picture:
    """The picture, the verdict and the bars show the strongest of these groups, in place of the auditor's."""
    instance = board.document.instance
    report = result.report
    is_covered = found and report and found.core == (report.alpha, report.beta)
    if not found or not report or not is_covered or not is_free_choice(instance, result.centers):
        return picture_of(board, result)
    groups = found.under(instance, result.centers)
    blockers = Blockers(instance, groups, [found.blocks(group) for group in groups])
    if report.in_core or not blockers.lit_letters:  # only within rounding of the proof's own bound
        return picture_of(board, result)
    group = groups[blockers.strongest]
    verdict = verdict_of(instance, replace(report, worst=group, size=group.size), pictured=True)
    picture = picture_of(board, replace(result, coalition=group, verdict=verdict))
    picture.scene.layers += blockers.layers(board.projection, result.centers)
    finding = f"{_say_every_plan(instance)} is blocked by one of these {len(groups)} groups."
    is_weaker = words.at_most(group.ratio) != words.at_most(report.least_beta)
    others = "Least β comes from a still stronger coalition, which is not among them." if is_weaker else ""
    return replace(picture, blockers=blockers, finding=finding, note=words.sentences(others, found.say(instance)))


def with_finding(picture: Picture, instance: Instance, result: Result, known: Known) -> Picture:
    """A proof stays on screen while the user tries other plans."""
    report = result.report
    if not report or not result.verdict.tone or picture.blockers:
        return picture
    is_plain = report.alpha == report.beta == 1
    was_searched = _was_searched(result)
    if known.floor and known.proves_empty(report.beta):
        is_whole = is_plain and not len(instance.keep)
        finding = "No fair plan exists." if is_whole else f"{_say_every_plan(instance)} is blocked."
        if known.proves_fairest(report.least_beta):
            finding += " This one is the fairest."
        elif was_searched:
            finding += " This is the fairest found."
        is_said = was_searched and result.answer and any(claim.bound == known.bound for claim in result.answer.claims)
        proof = "" if is_said else known.floor.say(instance, Voice.PAPER)
        return replace(picture, finding=finding, note=words.sentences(picture.note, proof))
    if not was_searched:
        return picture
    if report.in_core:
        return replace(picture, finding="A fair plan exists." if is_plain else "This core is not empty.")
    gap = f"from {words.at_least(known.bound)} to {words.at_most(min(known.least_beta, report.least_beta))}"
    return replace(picture, finding=f"Not settled: the lowest possible least β lies in the range {gap}.")


def offer_for(session: Session, board: Board, result: Result) -> Offer | None:
    """The one next step towards an answer."""
    report = result.report
    known = known_for(board, result)
    if not report or not result.verdict.tone:
        return None
    if known.blockers and known.blockers.core.beta == report.beta:
        return Offer("Hide the groups", partial(_amend, session.board, blockers=None))
    if known.proves_empty(report.beta) and not known.lacks_blockers:
        return Offer("Why is every plan blocked?", partial(_explain, session.board))
    if going_on := offer_to_go_on(session, board, result):
        return going_on
    if report.in_core or _was_searched(result):
        return None
    label = "Is there a fair plan?" if report.alpha == report.beta == 1 else "Is any plan in this core?"
    return Offer(label, partial(_search, session, known))


def _say_every_plan(instance: Instance) -> str:
    return "Every plan with the kept centers" if len(instance.keep) else "Every plan"


def _was_searched(result: Result) -> bool:
    request = result.answer and result.answer.request
    if not request or request.algorithm != SEARCH or not result.report:
        return False
    return request.alpha == result.report.alpha and not request.plans.limits and request.plans.among is None


def _search(session: Session, known: Known) -> None:
    session.board.edit(Document.with_algorithm, SEARCH)
    session.start_from(session.board.document, known.centers)


def _explain(board: Board) -> None:
    found = few_blockers(board.document)
    _amend(board, blockers=found, lacks_blockers=not found)
    board.notice = "" if found else "The proof stands, but no short list of groups that shows it was found."


def _amend(board: Board, **changes: Any) -> None:
    key = board.document.instance, board.document.settings.alpha
    board.knowledge[key] = replace(board.knowledge.get(key, Known()), **changes)
