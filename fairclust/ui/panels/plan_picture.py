"""The picture with its verdict: the heart of Explore, Plan and every lesson."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from fairclust.algorithms import lookup, steps
from fairclust.auditor import Verdict, say_few_positions
from fairclust.base import InputError, words
from fairclust.base.voice import Voice
from fairclust.figures.frames import frames
from fairclust.figures.heat import heat_layers
from fairclust.figures.marks import Layer, Scene
from fairclust.figures.scene import plan_scene
from fairclust.model import Instance, serve
from fairclust.optimize.claims import Origin
from fairclust.planning.document import Document
from fairclust.spaces import Position
from fairclust.ui import canvas
from fairclust.ui.board import Board
from fairclust.ui.editing import Tool
from fairclust.ui.editing.toolbox import ANSWER
from fairclust.ui.live import Preview
from fairclust.ui.meter import meter
from fairclust.ui.panels.street_map import tiles_for
from fairclust.ui.results import Result, Results
from fairclust.ui.session import Session

TALL = "clamp(20rem, min(100vh - 21.5rem, 62vw), 48rem)"
COSTS = ("Mean distance", "Worst", "Total", "Sum of squares")

Judge = Callable[[Document, Result], dict[str, str] | None]  # how a lesson's task stands, or a planner's answer


class Planner(NamedTuple):
    scene: Callable[[Board, Result], Scene]
    verdict: Callable[[Document, Result], Verdict]  # for a result with a report


def can_step(board: Board) -> bool:
    return not board.document.is_own and bool(lookup(board.document.settings.algorithm).steps)


def show_plan(
    session: Session,
    board: Board,
    key: str,
    tools: list[Tool],
    *,
    noun: str = "center",
    heat: bool = False,
    stepping: bool = False,
    costs: Sequence[str] = COSTS,
    judge: Judge | None = None,
    planner: Planner | None = None,
    height: str = TALL,
) -> Result:
    """Call `canvas.receive` with the same key first. With a `planner`, the picture and the words are a planner's."""
    voice = Voice.PLANNER if planner else Voice.PAPER

    def scene_of(board: Board, result: Result, under: Sequence[Layer] = ()) -> Scene:
        if planner:
            return planner.scene(board, result)
        return plan_scene(board.projection, result.plan, result.coalition, noun=noun, under=under)

    def picture(board: Board, result: Result, scene: Scene) -> dict[str, Any]:
        document = board.document
        verdict = planner.verdict(document, result) if planner and result.report else result.verdict
        can_answer = result.coalition and any(tool.name == ANSWER.name for tool in tools)
        return canvas.picture(
            scene,
            verdict._replace(small_print=words.sentences(_remark(document, result, voice), verdict.small_print)),
            meter=meter(board, result.centers, result.report, verdict, voice),
            task=judge(document, result) if judge else None,
            answer=f"Move a {noun} there" if can_answer else "",
            figures=_figures(board.document.instance, result.centers, costs) if result.report and costs else {},
        )

    def draw(results: Results, moved: Board) -> dict[str, Any]:
        result = results.result_of(moved.document, voice)
        return picture(moved, result, scene_of(moved, result))

    document, result = board.document, session.result_of(board.document, voice)
    under: list[Layer] = []
    film: list[Scene] = []
    remark = ""
    try:
        if heat and result.report:
            asked = "heat", document.instance, repr(result.centers), document.settings.alpha
            work = partial(heat_layers, board.projection, result.centers, document.settings.alpha)
            under, remark = session.remember(asked, work, "The heat map")
        if stepping and result.report and can_step(board):
            film = _film(session, board)
    except InputError as error:
        remark = str(error)
    scene = scene_of(board, result, under)
    scene.remarks += [remark] if remark else []
    preview = Preview(board, tools, document, result.centers, draw)
    session.previews[key] = [*session.previews.get(key, [])[-1:], preview]  # the browser may still be asking the last
    pseudocode = lookup(document.settings.algorithm).pseudocode if film else ()
    canvas.show(
        key,
        picture(board, result, scene),
        preview=preview,
        frames=film and [*film, scene],
        pseudocode=pseudocode,
        height=height,
        tiles=tiles_for(board),
    )
    session.offer_restart(key)
    return replace(result, scene=scene)


def _remark(document: Document, result: Result, voice: Voice) -> str:
    """On how the plan was found. A planner's headline has the reason why a request was not met."""
    instance, answer = document.instance, result.answer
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


def _film(session: Session, board: Board) -> list[Scene]:
    instance, settings = board.document.instance, board.document.settings
    options = settings.keywords(settings.algorithm)
    work = partial(frames, board.projection, steps(instance, settings.algorithm, **options))
    return session.remember(("frames", instance, settings.algorithm, *options.items()), work, "Recording the steps")


def _figures(instance: Instance, centers: list[Position], wanted: Sequence[str]) -> dict[str, str]:
    service = serve(instance, centers)
    figures = {
        "Mean distance": lambda: instance.say_distance(service.mean),
        "Worst": lambda: instance.say_distance(service.cost.max),
        "Total": lambda: words.figure(service.cost.total, 4),
        "Sum of squares": lambda: words.figure(service.cost.squared, 4),
    }
    return {name: figures[name]() for name in wanted}
