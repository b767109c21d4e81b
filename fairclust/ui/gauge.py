"""How far a plan is from fair, and how fair a plan is known to get."""

import math
from dataclasses import asdict, dataclass, replace
from functools import lru_cache
from typing import Any

from fairclust.auditor import Report, Verdict, audit
from fairclust.base import words
from fairclust.base.voice import Voice
from fairclust.files.samples import fairest_known, sample
from fairclust.planning.document import Document
from fairclust.spaces import TIE
from fairclust.ui.known import Known

GRADES = {1 + TIE: "Fair", 1.1: "Nearly fair", 2: "Unfair"}  # for a least β up to this; above them all, very unfair


@dataclass(frozen=True)
class Gauge:
    value: float  # a least β or a least α
    text: str  # that value
    reading: str  # with its name
    grade: str
    allowed: float  # the β or α that is asked for
    test: str  # values are only compared under one test
    best: float = math.inf
    best_text: str = ""
    impossible: float = 1  # no plan is below this
    is_secret: bool = False  # the value is for the reader to find

    def in_words(self) -> "Gauge":
        """For a reader who has not met β."""
        return replace(self, reading="", best_text="")

    def to_dict(self) -> dict[str, Any]:
        """Strict JSON, with None for infinity."""
        return {name: None if value == math.inf else value for name, value in asdict(self).items()}


def grade_of(least_beta: float) -> str:
    return next((grade for limit, grade in GRADES.items() if least_beta <= limit), "Very unfair")


def beta_gauge(report: Report, verdict: Verdict, voice: Voice = Voice.PAPER) -> Gauge:
    """Its word depends on least β alone. Where the verdict stops short of calling a plan fair, so does the gauge."""
    text = words.at_most(report.least_beta, 3 if voice is Voice.PLANNER else 4)
    is_qualified = report.least_beta <= 1 + TIE and verdict.tone != "core"
    return Gauge(
        report.least_beta,
        text,
        reading=f"{voice.pick('least β', 'unfairness')} {text}",
        grade="" if is_qualified else grade_of(report.least_beta),
        allowed=report.beta,
        test=f"β of {report.size}",
    )


def alpha_gauge(report: Report) -> Gauge:
    text = words.at_most(report.least_alpha)
    return Gauge(report.least_alpha, text, f"least α {text}", "", report.alpha, test=f"α at {report.beta}")


def with_best(gauge: Gauge, document: Document, known: Known, report: Report) -> Gauge:
    """With a ring at the fairest plan that is known, and hatching over what is proved impossible."""
    instance = document.instance
    is_free = not len(instance.keep) and not len(instance.ruled_out)
    stored = _fairest_of_sample(document.sample, instance.k, report.alpha) if document.sample and is_free else math.inf
    best = min(known.least_beta, stored)
    gauge = replace(gauge, impossible=known.bound)
    if best * (1 + TIE) >= report.least_beta:
        return gauge
    label = "best known" if stored < math.inf else "best so far"
    if known.proves_fairest(best):
        label = "best possible"
    return replace(gauge, best=best, best_text=f"○ {label} {words.at_most(best)}")


@lru_cache(maxsize=256)
def _fairest_of_sample(name: str, k: int, alpha: float) -> float:
    return audit(sample(name), fairest_known()[name], alpha).least_beta if k == sample(name).k else math.inf
