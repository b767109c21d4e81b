"""Is there a fair plan? The button that asks, and the answer that stands above the verdict."""

from dataclasses import replace
from functools import partial

from fairclust.base import words
from fairclust.base.voice import Voice
from fairclust.planning.document import Document
from fairclust.ui.board import Board
from fairclust.ui.canvas.picture import Offer, Picture
from fairclust.ui.known import Known, is_free_choice, learn
from fairclust.ui.panels.plan_picture import offer_to_go_on
from fairclust.ui.results import Result
from fairclust.ui.session import Session

SEARCH = "fairest"


def known_for(board: Board, result: Result) -> Known:
    """Nothing is known that bears on a plan with a center too many, or with one off the sites."""
    instance = board.document.instance
    if not result.report or not result.answer:
        return Known()
    known = learn(board.knowledge, instance, result.centers, result.report, result.answer.claims)
    return known if is_free_choice(instance, result.centers) else Known()


def with_finding(picture: Picture, document: Document, result: Result, known: Known) -> Picture:
    """A proof stays on screen while the user tries other plans."""
    instance, report = document.instance, result.report
    if not report or not result.verdict.tone:
        return picture
    is_plain = report.alpha == report.beta == 1
    if known.floor and known.proves_empty(report.beta):
        finding = "No fair plan exists." if is_plain else "Every plan is blocked."
        if len(instance.keep):
            finding = "Every plan with the kept centers is blocked."
        if known.proves_fairest(report.least_beta):
            finding += " This one is the fairest."
        elif _was_searched(result):
            finding += " This is the fairest found."
        is_said = result.answer is not None and bool(result.answer.claims) and _was_searched(result)
        proof = "" if is_said else known.floor.say(instance, Voice.PAPER)
        return replace(picture, finding=finding, note=words.sentences(picture.note, proof))
    if not _was_searched(result):
        return picture
    if report.in_core:
        return replace(picture, finding="A fair plan exists." if is_plain else "This core is not empty.")
    gap = f"from {words.at_least(known.bound)} to {words.at_most(known.least_beta)}"
    return replace(picture, finding=f"Not settled. The lowest least β of any plan lies {gap}.")


def offer_for(session: Session, board: Board, result: Result) -> Offer | None:
    """The one next step towards an answer."""
    report, known = result.report, known_for(board, result)
    if not report or not result.verdict.tone:
        return None
    if going_on := offer_to_go_on(session, board, result):
        return going_on
    if report.in_core or _was_searched(result):
        return None
    label = "Is there a fair plan?" if report.alpha == report.beta == 1 else "Is any plan in this core?"
    return Offer(label, partial(_search, session, known))


def _was_searched(result: Result) -> bool:
    request = result.answer and result.answer.request
    return bool(request and request.algorithm == SEARCH and not request.plans.limits and request.plans.among is None)


def _search(session: Session, known: Known) -> None:
    session.board.edit(Document.with_algorithm, SEARCH)
    session.start_from(session.board.document, known.centers)
