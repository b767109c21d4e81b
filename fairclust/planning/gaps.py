"""How far one plan is behind another on a search's objective, in a planner's words."""

from fairclust.base import words
from fairclust.base.voice import Voice
from fairclust.model import Instance
from fairclust.optimize.measures import Beyond, Cost, Count, LeastBeta, Measure, Total, Worst


def say_gap(instance: Instance, measure: Measure, gap: float) -> str:
    """An amount of the measure: "0.3 min on the average trip"."""
    match measure:
        case Total():
            return f"{instance.say_distance(words.figure(gap / instance.n, 2))} on the average trip"
        case Worst():
            return f"{instance.say_distance(words.figure(gap, 2))} on the longest trip"
        case Beyond():
            return f"{instance.say_people(float(f'{gap:.9g}'))} within the standard"
        case LeastBeta():
            return f"{words.figure(gap, 2)} in unfairness"
        case Count():
            return Voice.PLANNER.count(round(gap))
    assert isinstance(measure, Cost)
    return f"{instance.say_money(gap)} in cost"


def say_aim(measure: Measure) -> str:
    """Words that follow "in"."""
    aims = {
        Total: "the average trip",
        Worst: "the longest trip",
        Beyond: "the people within the standard",
        LeastBeta: "unfairness",
        Count: "the number of facilities",
        Cost: "cost",
    }
    return aims[type(measure)]
