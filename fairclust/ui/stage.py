"""The picture with its verdict: the heart of Explore, Plan and every lesson."""

from dataclasses import dataclass, replace

from fairclust.algorithms.registry import lookup, steps
from fairclust.errors import InputError
from fairclust.ui import canvas
from fairclust.ui.board import Board
from fairclust.ui.editing import Tool
from fairclust.ui.editing.toolbox import ANSWER
from fairclust.ui.picture.frames import frames
from fairclust.ui.picture.heat import heat_layers
from fairclust.ui.picture.layers import Layer, Scene
from fairclust.ui.picture.scene import plan_scene
from fairclust.ui.results import Result, keywords, result_of
from fairclust.ui.session import Session

TALL = "clamp(320px, 100vh - 290px, 760px)"


@dataclass(frozen=True)
class Staged:
    result: Result
    scene: Scene


def can_step(board: Board) -> bool:
    return not board.document.is_own and bool(lookup(board.document.settings.algorithm).steps)


def stage(
    session: Session,
    board: Board,
    key: str,
    tools: list[Tool],
    *,
    noun: str = "center",
    heat: bool = False,
    stepping: bool = False,
    height: str = TALL,
) -> Staged:
    """Call `canvas.receive` with the same key first."""
    document, ground = board.document, board.ground
    instance, settings = document.instance, document.settings
    result = result_of(session, document)
    board.shown = result.centers
    coalition = result.report.coalition if result.report else None
    under: list[Layer] = []
    film: list[Scene] = []
    remark = ""
    try:
        if heat and result.report:
            asked = "heat", instance, repr(result.centers), settings.alpha
            under, remark = session.remember(
                asked, lambda: heat_layers(ground, result.centers, settings.alpha), "The heat map"
            )
        if stepping and result.report and can_step(board):
            options = keywords(settings, settings.algorithm)
            run = steps(instance, settings.algorithm, **options)
            film = session.remember(
                ("frames", instance, settings.algorithm, *options.items()),
                lambda: frames(ground, run),
                "Recording the steps",
            )
    except InputError as error:
        remark = str(error)
    scene = plan_scene(ground, result.plan, coalition, noun=noun, under=under)
    scene.remarks += [remark] if remark else []
    film = [*film, replace(scene, caption="The plan is complete, and the auditor gives its verdict.")] if film else []
    verdict = result.verdict._replace(small_print=f"{result.remark} {result.verdict.small_print}".strip())
    answer = f"Move a {noun} there" if coalition and ANSWER in tools else ""
    canvas.show(key, scene, board=board, tools=tools, verdict=verdict, answer=answer, frames=film, height=height)
    session.offer_restart()
    return Staged(result, scene)
