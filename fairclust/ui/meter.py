"""How far a plan is from fair, and how fair a plan is known to get."""

import math
from functools import lru_cache
from typing import Any

from fairclust.auditor import Report, Verdict, audit
from fairclust.base import words
from fairclust.base.voice import Voice
from fairclust.files.samples import fairest_known, sample
from fairclust.spaces import Position, without
from fairclust.ui.board import Board

GRADES = {1.1: "Nearly fair", 2: "Unfair"}  # for a least β below so many times the allowed one; else very unfair
REMEMBERED = 50  # instances; drawing makes a new one at each click


def meter(
    board: Board, centers: list[Position], report: Report | None, verdict: Verdict, voice: Voice
) -> dict[str, Any] | None:
    """For the canvas, with None for infinity."""
    if not report or not verdict.tone:
        return None
    beta = report.least_beta
    grade = next((grade for limit, grade in GRADES.items() if beta < limit * report.beta), "Very unfair")
    if report.in_core:
        grade = "Passes the test" if verdict.tone == "caution" else "Fair" if beta == 1 else "Fair enough"
    shown = {
        "beta": _finite(beta),
        "text": words.at_most(beta, 3 if voice is Voice.PLANNER else 4),
        "grade": grade,
        "allowed": report.beta,
        "name": voice.pick("β", "unfairness"),
        "test": report.size if voice is Voice.PLANNER else [report.alpha, board.document.instance.k],
    }
    # A planner's options differ in size and in what they keep, so that no one of them is simply the best.
    return shown if voice is Voice.PLANNER else shown | _best(board, centers, report)


def _best(board: Board, centers: list[Position], report: Report) -> dict[str, Any]:
    """The board remembers the lowest least β of any real plan."""
    document, instance = board.document, board.document.instance
    key = instance, report.alpha
    best = board.fairest.pop(key, math.inf)
    plan = instance.space.encode(centers, "centers")
    if len(plan) <= instance.k and not len(without(instance.keep, plan)):
        best = min(best, report.least_beta)
    board.fairest = dict([*board.fairest.items(), (key, best)][-REMEMBERED:])
    is_free = not len(instance.keep) and not len(instance.ruled_out)
    known = _fairest_of_sample(document.sample, instance.k, report.alpha) if document.sample and is_free else math.inf
    label, best = "best known" if known < math.inf else "best so far", min(best, known)
    return {"best": _finite(best), "best_text": f"○ {label} {words.at_most(best)}"}


def _finite(beta: float) -> float | None:
    return beta if beta < math.inf else None


@lru_cache(maxsize=256)
def _fairest_of_sample(name: str, k: int, alpha: float) -> float:
    return audit(sample(name), fairest_known()[name], alpha).least_beta if k == sample(name).k else math.inf
