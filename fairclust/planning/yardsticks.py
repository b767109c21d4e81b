"""What a planner's aim is measured by, for saying how far one option is behind another."""

from collections.abc import Callable
from typing import NamedTuple

from fairclust.algorithms import method_named
from fairclust.base import words
from fairclust.optimize.measures import Beyond, LeastBeta, Measure, Worst
from fairclust.planning.outcomes import Outcome
from fairclust.planning.study import Study


class Yardstick(NamedTuple):
    """Lower is better."""

    title: Callable[[Study], str]
    kind: str  # of its column in a table
    of: Callable[[Study, Outcome], float]
    say_gap: Callable[[Study, float], str]  # words that come before "behind"


def _say_trip(study: Study, gap: float) -> str:
    return study.instance.say_distance(words.figure(gap, 2))


AVERAGE = Yardstick(lambda study: "Average trip", "trip", lambda study, option: option.service.mean, _say_trip)
LONGEST = Yardstick(lambda study: "Longest trip", "trip", lambda study, option: option.service.cost.max, _say_trip)
BEYOND = Yardstick(
    lambda study: f"{study.instance.nouns[1].capitalize()} beyond {study.standard}",
    "people",
    lambda study, option: option.service.people_beyond(study.within).sum(),
    lambda study, gap: study.instance.say_people(float(f"{gap:.9g}")),
)
UNFAIRNESS = Yardstick(
    lambda study: "Unfairness",
    "factor",
    lambda study, option: option.report.least_beta,
    lambda study, gap: words.figure(gap, 2),
)
_OF_SERVICE: dict[type[Measure] | None, Yardstick] = {Worst: LONGEST, Beyond: BEYOND, LeastBeta: UNFAIRNESS}


def yardstick_of(study: Study) -> Yardstick:
    """That of the question's aim. A question that counts facilities or money is judged by its standard."""
    document = study.document
    if document.is_own:
        return AVERAGE
    if document.finds_its_count:
        return BEYOND if "share" in document.brief.limit_values else AVERAGE
    return _OF_SERVICE.get(method_named(document.method).measure, AVERAGE)


def say_title(study: Study, yardstick: Yardstick) -> str:
    """For the middle of a sentence."""
    title = yardstick.title(study)
    return title[0].lower() + title[1:]
