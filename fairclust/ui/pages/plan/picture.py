"""The map, with a planner's answer above it and a planner's verdict beside it."""

from dataclasses import replace

from fairclust.base import words
from fairclust.base.voice import Voice
from fairclust.figures.bars import Bars
from fairclust.figures.scene import plan_scene
from fairclust.figures.shaded import change_scene, sent_on_scene, trips_scene
from fairclust.planning import findings
from fairclust.planning.document import Document
from fairclust.planning.study import Study
from fairclust.planning.verdicts import planners_verdict
from fairclust.ui.board import Board
from fairclust.ui.canvas.picture import Banner, Picture
from fairclust.ui.gauge import beta_gauge
from fairclust.ui.panels.plan_picture import remark_on, unjudged_picture
from fairclust.ui.results import Result


def views_of(document: Document) -> list[str]:
    """What the map can show."""
    offered = {
        "Trips": True,
        "Change": len(document.instance.today) > 0,
        "Sent on": document.overflow,
        "Fairness": True,
    }
    return [view for view, is_offered in offered.items() if is_offered]


def planners_picture(board: Board, result: Result, study: Study, view: str) -> Picture:
    """`study` is that of this result."""
    projection = board.projection
    report = result.report
    if not report:
        return replace(unjudged_picture(board, result, result.verdict, "facility"), banner=Banner("", ""))
    if study.shown.without_room:  # then fairness is not tested
        result = replace(result, coalition=None, closest=None)
    group = result.coalition or result.closest
    star = result.coalition.site if result.coalition else None
    if view == "Fairness":
        service = study.shown.service
        scene = plan_scene(projection, result.plan, group, noun="facility", blocks=not result.closest, service=service)
    elif view == "Sent on":
        scene = sent_on_scene(projection, study.shown, star)
    elif view == "Change" and study.today:
        scene = change_scene(projection, study.shown, study.today, star)
    else:
        scene = trips_scene(projection, study.shown, study.within, star)
    verdict = planners_verdict(study, study.shown, report)
    site = "their best site" if result.closest else "the ★"
    tested = verdict.small_print if report.in_core else ""
    return Picture(
        projection,
        result.centers,
        scene,
        verdict,
        note=words.sentences(tested, remark_on(board.document, result, Voice.PLANNER)),
        bars=Bars(projection.instance, group, report.size, beta=report.beta, site=site, voice=Voice.PLANNER),
        gauge=beta_gauge(report, verdict, Voice.PLANNER) if verdict.tone else None,
        banner=Banner(*findings.headline(study)),
        answer="Move a facility there" if result.coalition and not study.document.overflow else "",
    )
