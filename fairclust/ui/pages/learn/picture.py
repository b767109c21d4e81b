"""A lesson's picture, with nothing beside it that the reader has not been taught, or is still to find."""

from dataclasses import replace

from fairclust.auditor import Verdict, audit
from fairclust.planning.document import Document
from fairclust.ui.board import Board
from fairclust.ui.canvas.picture import Banner, Picture
from fairclust.ui.gauge import alpha_gauge, beta_gauge, with_best
from fairclust.ui.lessons.lesson import Lesson, Seen, Task, Values
from fairclust.ui.lessons.visit import Visit
from fairclust.ui.panels.existence import known_for, picture_with_blockers
from fairclust.ui.panels.plan_picture import unjudged_picture
from fairclust.ui.results import Result


def seen_in(values: Values, document: Document, result: Result) -> Seen | None:
    if not result.plan or not (result.report or document.proposal):
        return None
    return Seen(values, document, result.centers, result.report or audit(document.instance, result.centers))


def guessing_picture(board: Board, result: Result) -> Picture:
    picture = unjudged_picture(board, result, Verdict("", ""))
    return replace(
        picture, banner=Banner("Guess first.", "Look at the picture, and choose an answer. The verdict comes next.")
    )


def lesson_picture(lesson: Lesson, task: Task, values: Values, visit: Visit, board: Board, result: Result) -> Picture:
    seen = seen_in(values, board.document, result)
    report = result.report
    verdict = result.verdict
    picture = replace(picture_with_blockers(board, result, visit.blockers), banner=visit.banner(task, seen))
    if not report:
        return picture
    is_secret = task.is_secret and not visit.is_over(task, seen)
    if lesson.task_knob in ("alpha", "beta") and not lesson.curve and verdict.tone != "blocked":
        # The (α, β)-core comes in the lesson that has both.
        picture = replace(picture, verdict=verdict._replace(headline="Not blocked."))
    if lesson.untaught or is_secret:
        picture = replace(picture.without_details(), note=picture.note if report.in_core else "")
    if not verdict.tone:
        return picture
    if task.measure == "α":
        gauge = alpha_gauge(report)
    else:
        gauge = with_best(beta_gauge(report, verdict), board.document, known_for(board, result), report)
    if visit.is_explained:
        gauge = replace(gauge, impossible=task.best)
    if is_secret:
        gauge = replace(gauge, reading=f"least {task.measure} ?", grade="", best_text="", is_secret=True)
    return replace(picture, gauge=gauge.in_words() if "β" in lesson.untaught else gauge)
