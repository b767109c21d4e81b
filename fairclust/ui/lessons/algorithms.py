"""Algorithms that work in any metric, and one that promises nothing."""

import math
from itertools import product

from fairclust.algorithms import lookup, solve
from fairclust.auditor import audit
from fairclust.base import words
from fairclust.model import serve
from fairclust.planning.document import Document
from fairclust.spaces import TIE
from fairclust.theory import constructions
from fairclust.theory.generators import gaussian_mixture, uniform
from fairclust.ui.lessons.core import city_of_homes
from fairclust.ui.lessons.lesson import Attempt, Knob, Lesson, Question, Seen, Task, Values
from fairclust.ui.lessons.promises import promise_and_result

_RIVALS = ["greedy", "kmeans", "greedy-kmeans"]


def _balls(values: Values) -> Document:
    return Document.opened(gaussian_mixture(values["people"], values["k"], seed=4).replace(sites="agents"))


def _pairs(values: Values) -> Document:
    instance = uniform(2 * values["k"], values["k"], seed=1).replace(sites="agents")
    return Document.opened(instance).with_settings(algorithm="spanning-tree")


def _median_findings(seen: Seen) -> str:
    instance = seen.instance
    least = serve(instance, solve(instance, "p-median").centers).cost.total
    return (
        f"This plan's total distance is {words.figure(serve(instance, seen.centers).cost.total)}, and the least "
        f"possible is {words.figure(least)}. Its least β is {words.at_most(seen.report.least_beta)}."
    )


def _beats_greedy(seen: Seen) -> bool:
    if not seen.document.is_own:
        return False
    greedy = audit(seen.instance, solve(seen.instance, "greedy").centers)
    return seen.report.in_core or seen.report.least_beta * (1 + TIE) < greedy.least_beta


def _worst_move(seen: Seen) -> Attempt:
    free = [home for home in seen.instance.agents.tolist() if home not in seen.centers]
    plans = (
        [home if center == moved else center for center in seen.centers] for moved, home in product(seen.centers, free)
    )
    return Attempt(centers=max(plans, key=lambda centers: audit(seen.instance, centers).least_beta))


def _two_stage(values: Values) -> Document:
    return Document.opened(city_of_homes(3).replace(sites="agents")).with_settings(algorithm=values["algorithm"])


def _two_stage_findings(seen: Seen) -> str:
    instance = seen.instance
    squares, usual = (serve(instance, plan).cost.squared for plan in (seen.centers, solve(instance, "kmeans").centers))
    return f"This plan's sum of squared distances is {words.figure(squares)}. That of k-means is {words.figure(usual)}."


BALLS = Lesson(
    "balls",
    "Growing balls are fair enough in any metric",
    "The **greedy** algorithm grows a ball around every site. The first to hold n/k uncaptured people opens, and goes "
    "on capturing. No tight group can end up far from every center, since its own ball would have opened first "
    "(Theorems 10 and 19).",
    _balls,
    lambda values: Task(
        "Play greedy to the end. Then drag a center to make its plan fairer.",
        _beats_greedy,
        "This beats greedy's plan. Its strength is a promise that holds on every instance, not the best plan on each.",
        lambda seen: Attempt(centers=solve(seen.instance, "fairest", time_limit=1).centers),
    ),
    promise_and_result,
    {"people": Knob("People, n", range(20, 81, 10), 40), "k": Knob("Centers, k", range(2, 9), 5)},
    Question(
        "Greedy placed these centers. Is its plan in the core?",
        ["Yes", "No"],
        "No",
        "Greedy only promises that no group gains very much.",
    ),
    animated=True,
)
SIDE_TRIPS = [
    Lesson(
        "k-medians",
        "The least total distance can be infinitely unfair",
        "k-medians spends two centers on a few remote people, and puts the third between two crowds. Each crowd is a "
        "whole coalition (Appendix A).",
        lambda values: Document.opened(constructions.median_trap(values["crowd"])),
        lambda values: Task(
            "Drag the centers until least β is finite.",
            lambda seen: math.isfinite(seen.report.least_beta),
            "Each crowd has its center. The price of that fairness is a longer total distance.",
            lambda seen: Attempt(centers=[0, 2, 22]),
        ),
        _median_findings,
        {"crowd": Knob("People in each crowd", range(3, 15), 5)},
        Question(
            "How far would the strongest coalition still travel, at a site of its own?",
            ["Half as far", "A tenth as far", "Not at all"],
            "Not at all",
            "A whole crowd lives in one place, so no factor β covers its gain.",
        ),
    ),
    Lesson(
        "two-stage",
        "Fair shares first, short trips second",
        "k-means ignores crowds. Greedy finds them, but one ball can swallow a whole city. **Algorithm 4** does one "
        "after the other: greedy forms the groups, each group gets centers in proportion to its size, and k-means "
        "places them within it.",
        _two_stage,
        lambda values: Task(
            "Get least β below 1.1. Drag the centers, or choose another algorithm.",
            lambda seen: seen.report.least_beta < 1.1,
            "The city has its share, and the suburbs travel farther for it. Algorithm 4 aims at this, though no "
            "theorem promises it. Step through it to see both stages.",
            lambda seen: Attempt({"algorithm": "greedy-kmeans"}),
        ),
        _two_stage_findings,
        {"algorithm": Knob("Algorithm", _RIVALS, "greedy", {name: lookup(name).menu_title for name in _RIVALS})},
        Question(
            "Greedy placed these parks. Does it leave a group that could halve its total?",
            ["Yes", "No"],
            "Yes",
            "Finding a crowd is not enough: it needs its share of the centers.",
        ),
        task_knob="algorithm",
    ),
    Lesson(
        "spanning-tree",
        "With a center for every two people, β = 2 is enough",
        "When k ≥ n/2, a coalition is a pair. Let centers touch every edge of the shortest tree through the people. "
        "Anyone without a center then has one at their nearest neighbour, so a pair can at most halve its total "
        "(Theorem 11).",
        _pairs,
        lambda values: Task(
            "Play the rule to the end. Then break it: move a center so that least β is above 2.",
            lambda seen: seen.report.least_beta > 2 * (1 + TIE),
            "Someone now has no center at their nearest neighbour, which the rule never allows.",
            _worst_move,
        ),
        promise_and_result,
        {"k": Knob("Centers, k", range(3, 16), 6)},
        Question(
            "Half of these people have a center at home. Can any pair still gain?",
            ["Yes", "No"],
            "Yes",
            "It can gain a little, which is why the promise is β = 2 and not the core itself.",
        ),
        animated=True,
    ),
]
