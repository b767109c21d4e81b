"""How far a plan is from fair, and how fair a plan is known to get."""

import math
from functools import lru_cache
from typing import Any

from fairclust.auditor import audit
from fairclust.base import words
from fairclust.files.samples import fairest_known, sample
from fairclust.spaces import without
from fairclust.ui.board import Board
from fairclust.ui.results import Result

GRADES = {1.1: "Nearly fair", 2: "Unfair"}  # for a least β below so many times the allowed one; else very unfair
REMEMBERED = 50  # instances; drawing makes a new one at each click


def meter(board: Board, result: Result, for_planner: bool) -> dict[str, Any] | None:
    """For the canvas, with None for infinity. The board remembers the lowest least β of any real plan."""
    report, document, instance = result.report, board.document, board.document.instance
    if not report or not result.verdict.tone:
        return None
    key, beta = (instance, report.alpha), report.least_beta
    best = board.fairest.pop(key, math.inf)
    plan = instance.space.encode(result.centers, "centers")
    if len(plan) <= instance.k and not len(without(instance.keep, plan)):
        best = min(best, beta)
    board.fairest = dict([*board.fairest.items(), (key, best)][-REMEMBERED:])
    is_free = not len(instance.keep) and not len(instance.ruled_out)
    known = _fairest_of_sample(document.sample, instance.k, report.alpha) if document.sample and is_free else math.inf
    unfair = next((grade for limit, grade in GRADES.items() if beta < limit * report.beta), "Very unfair")
    digits = 3 if for_planner else 4
    label = "best known" if known < math.inf else "best so far"
    return {
        "beta": _finite(beta),
        "text": words.at_most(beta, digits),
        "grade": ("Fair" if beta == 1 else "Fair enough") if report.in_core else unfair,
        "allowed": report.beta,
        "name": "unfairness" if for_planner else "β",
        "test": [report.alpha, instance.k],
        "best": _finite(best := min(best, known)),
        "best_text": f"○ {label} {words.at_most(best, digits)}",
    }


def _finite(beta: float) -> float | None:
    return beta if beta < math.inf else None


@lru_cache(maxsize=256)
def _fairest_of_sample(name: str, k: int, alpha: float) -> float:
    return audit(sample(name), fairest_known()[name], alpha).least_beta if k == sample(name).k else math.inf
