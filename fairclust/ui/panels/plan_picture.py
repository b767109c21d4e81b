"""The picture with its verdict and its bars: the heart of Explore, Plan, the lessons and the tasks."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from fairclust.algorithms import lookup, steps
from fairclust.auditor import Report, Verdict, say_few_positions, verdict_of
from fairclust.base import InputError, words
from fairclust.base.voice import Voice
from fairclust.figures.bars import Bars
from fairclust.figures.frames import frames
from fairclust.figures.heat import heat_layers
from fairclust.figures.marks import Scene
from fairclust.figures.projection import Projection
from fairclust.figures.scene import plan_scene
from fairclust.model import Plan
from fairclust.optimize.claims import Answer, Origin
from fairclust.planning.document import MAX_TIME_LIMIT, Document
from fairclust.ui import canvas
from fairclust.ui.board import Board
from fairclust.ui.canvas.packing import packed_picture
from fairclust.ui.canvas.picture import Frame, Offer, Picture, still_frame
from fairclust.ui.editing import Tool
from fairclust.ui.live import Preview
from fairclust.ui.panels.street_map import tiles_for
from fairclust.ui.results import Result, Results
from fairclust.ui.session import Session

Draw = Callable[[Board, Result], Picture]  # also in mid-drag, for a board that the gesture would lead to
Offering = Callable[[Session, Board, Result], Offer | None]


def can_step(board: Board) -> bool:
    return not board.document.is_own and bool(lookup(board.document.settings.algorithm).steps)


def offer_to_go_on(session: Session, board: Board, result: Result) -> Offer | None:
    """For a search that ran out of time: to start from its plan, with twice as long."""
    answer = result.answer
    limit = board.document.settings.time_limit
    is_unfinished = answer and answer.request and answer.plan.timed_out and not answer.plan.optimal
    if not answer or not is_unfinished or answer.origin is not Origin.FOUND or limit >= MAX_TIME_LIMIT:
        return None
    longer = min(2 * limit, MAX_TIME_LIMIT)

    def go_on() -> None:
        session.board.edit(Document.with_settings, time_limit=longer)
        session.start_from(session.board.document, result.centers)

    return Offer(f"Search on for {words.figure(longer)} s", go_on)


def show_plan(
    session: Session,
    board: Board,
    key: str,
    tools: Sequence[Tool],
    draw: Draw,
    frame: Frame,
    *,
    voice: Voice = Voice.PAPER,
    heat: bool = False,
    stepping: bool = False,
    offering: Offering = offer_to_go_on,
) -> Result:
    """Call `canvas.receive` with the same key first."""

    def draw_live(results: Results, moved: Board) -> dict[str, Any]:
        return packed_picture(draw(moved, results.result_of(moved.document, voice)))

    shown = board.snapshot()
    document = shown.document
    result = session.result_of(document, voice)
    picture = draw(shown, result)
    scene = picture.scene
    step_scenes: list[Scene] = []
    try:
        if heat and result.report:
            asked = "heat", document.instance, repr(result.centers), document.settings.alpha
            work = partial(heat_layers, shown.projection, result.centers, document.settings.alpha)
            layers, remark = session.remember(asked, work, "The heat map")
            scene.layers[:0] = layers
            scene.remarks += filter(None, [remark])
        if stepping and result.report and can_step(shown):
            step_scenes = [*_step_scenes(session, shown), scene]
    except InputError as error:
        scene.remarks.append(str(error))
    preview = Preview(board, tools, document, result.centers, draw_live)
    session.previews[key] = [*session.previews.get(key, [])[-1:], preview]  # the browser may still be asking the last
    pseudocode = lookup(document.settings.algorithm).pseudocode if step_scenes else ()
    if offer := offering(session, shown, result):
        offer = offer._replace(act=board.while_unchanged(offer.act))
    tiles = tiles_for(shown)
    canvas.show(
        key, picture, frame, preview=preview, step_scenes=step_scenes, pseudocode=pseudocode, tiles=tiles, offer=offer
    )
    session.offer_restart(key)
    return replace(result, scene=scene)


def show_still(key: str, projection: Projection, plan: Plan, report: Report, height: str) -> None:
    """A plan that is only to be looked at."""
    verdict = verdict_of(projection.instance, report, pictured=True)
    result = Result(Answer(plan), report, verdict, report.coalition, report.worst if report.in_core else None)
    canvas.show(key, plain_picture(projection, result, report.alpha, report.beta), still_frame(height))


def picture_of(board: Board, result: Result, noun: str = "center") -> Picture:
    """The plan, the group that blocks it or comes closest, the verdict and the bars."""
    settings = board.document.settings
    picture = plain_picture(board.projection, result, settings.alpha, settings.beta, noun)
    return replace(picture, note=words.sentences(picture.note, remark_on(board.document, result, Voice.PAPER)))


def plain_picture(projection: Projection, result: Result, alpha: float, beta: float, noun: str = "center") -> Picture:
    instance = projection.instance
    report = result.report
    group = result.coalition or result.closest
    scene = plan_scene(projection, result.plan, group, noun=noun, blocks=not result.closest)
    bars = None
    if result.plan and instance.n:
        site = "the ☆" if result.closest else "the ★"
        bars = Bars(instance, group, instance.coalition_size(alpha), alpha, beta, site)
    note = f"Searched: {report.searched}." if report and report.in_core else ""
    return Picture(projection, result.centers, scene, result.verdict, note=note, bars=bars)


def unjudged_picture(board: Board, result: Result, verdict: Verdict, noun: str = "center") -> Picture:
    """The plan alone. Nothing of its audit reaches the browser."""
    return Picture(
        board.projection, result.centers, plan_scene(board.projection, result.plan, None, noun=noun), verdict
    )


def remark_on(document: Document, result: Result, voice: Voice) -> str:
    """On how the plan was found. A planner's headline has the reason why a request was not met."""
    instance = document.instance
    answer = result.answer
    if not answer or not result.report or (answer.shortfall and voice is Voice.PLANNER):
        return ""
    said = [answer.say(instance, voice), say_few_positions(instance)]
    if answer.shortfall:
        said.insert(1, "This plan came nearest.")
    if answer.origin in (Origin.SAVED, Origin.OTHER):
        said.insert(1, "Change a setting to run it again.")
    if document.is_own and len(result.centers) != instance.k and voice is Voice.PAPER:
        said.append(f"The plan has {voice.count(len(result.centers))}, and is judged for k = {instance.k}.")
    return words.sentences(*said)


def _step_scenes(session: Session, board: Board) -> list[Scene]:
    instance = board.document.instance
    settings = board.document.settings
    options = settings.keywords(settings.algorithm)
    work = partial(frames, board.projection, steps(instance, settings.algorithm, **options))
    return session.remember(("frames", instance, settings.algorithm, *options.items()), work, "Recording the steps")
