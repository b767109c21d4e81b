"""The picture with its verdict: the heart of Explore, Plan and every lesson."""

from collections.abc import Sequence
from dataclasses import replace

from fairclust.algorithms import lookup, steps
from fairclust.base import InputError, words
from fairclust.figures.frames import frames
from fairclust.figures.heat import heat_layers
from fairclust.figures.marks import Layer, Scene
from fairclust.figures.scene import plan_scene
from fairclust.model import Instance, serve
from fairclust.spaces import Position
from fairclust.ui import canvas
from fairclust.ui.board import Board
from fairclust.ui.editing import Tool
from fairclust.ui.editing.toolbox import ANSWER
from fairclust.ui.results import Result, result_of
from fairclust.ui.session import Session

TALL = "clamp(320px, min(100vh - 305px, 62vw), 760px)"
COSTS = ("Mean distance", "Worst", "Total", "Sum of squares")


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
    height: str = TALL,
) -> Result:
    """Call `canvas.receive` with the same key first."""
    document, projection = board.document, board.projection
    instance, settings = document.instance, document.settings
    result = result_of(session, document)
    coalition = result.report.coalition if result.report else None
    under: list[Layer] = []
    film: list[Scene] = []
    remark = ""
    try:
        if heat and result.report:
            asked = "heat", instance, repr(result.centers), settings.alpha
            under, remark = session.remember(
                asked, lambda: heat_layers(projection, result.centers, settings.alpha), "The heat map"
            )
        if stepping and result.report and can_step(board):
            options = settings.keywords(settings.algorithm)
            run = steps(instance, settings.algorithm, **options)
            film = session.remember(
                ("frames", instance, settings.algorithm, *options.items()),
                lambda: frames(projection, run),
                "Recording the steps",
            )
    except InputError as error:
        remark = str(error)
    scene = plan_scene(projection, result.plan, coalition, noun=noun, under=under)
    scene.remarks += [remark] if remark else []
    film = [*film, replace(scene, caption="The plan is complete, and the auditor gives its verdict.")] if film else []
    verdict = result.verdict._replace(small_print=f"{result.remark} {result.verdict.small_print}".strip())
    figures = _figures(instance, result.centers, costs) if result.report else {}
    answer = f"Move a {noun} there" if coalition and ANSWER in tools else ""
    canvas.show(
        key,
        scene,
        board=board,
        tools=tools,
        verdict=verdict,
        answer=answer,
        frames=film,
        figures=figures,
        height=height,
    )
    session.offer_restart()
    return replace(result, scene=scene)


def _figures(instance: Instance, centers: list[Position], wanted: Sequence[str]) -> dict[str, str]:
    service = serve(instance, centers)
    figures = {
        "Mean distance": lambda: instance.say_distance(service.mean),
        "90% are within": lambda: instance.say_distance(service.percentile(90)),
        "Worst": lambda: instance.say_distance(service.cost.max),
        "Total": lambda: words.figure(service.cost.total, 4),
        "Sum of squares": lambda: words.figure(service.cost.squared, 4),
        "People per facility": lambda: f"{words.figure(service.loads.min())} to {words.figure(service.loads.max())}",
    }
    return {name.replace("People", instance.nouns[1].capitalize()): figures[name]() for name in wanted}
