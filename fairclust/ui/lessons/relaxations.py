"""The two ways to ask for less than the core: a larger gain, β, and a larger group, α."""

import math
from collections.abc import Callable
from typing import Any

from fairclust.algorithms import lookup
from fairclust.auditor import audit
from fairclust.base import words
from fairclust.model import Instance
from fairclust.planning.document import Document
from fairclust.theory import constructions
from fairclust.ui.lessons.lesson import Attempt, Knob, Lesson, Question, Seen, Task, Values
from fairclust.ui.lessons.promises import promise_and_result
from fairclust.ui.terms import LABELS

_BETA = Knob(LABELS["beta"], [1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0], 1.0)
_ALPHA = Knob(LABELS["alpha"], [1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5], 2.5)
_FINE_ALPHA = Knob(LABELS["alpha"], [1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.75, 2.0], 1.0)
_ALGORITHMS = {"ALG_l": "line", "ALG_g": "greedy"}  # by their names in links
_ALGORITHM_TITLES = {key: lookup(name).menu_title for key, name in _ALGORITHMS.items()}


def _street(homes: list[float], centers: list[float]) -> Callable[[Values], Document]:
    instance = Instance.from_dict(
        {"name": "A street", "space": "line", "k": len(centers), "unit": "km", "agents": homes}
    )
    return lambda values: Document.opened(instance).with_centers(centers).with_settings(**values)


def _turning_to(name: str, answer: Callable[[Seen], float], text: str, moral: str, **more: Any) -> Task:
    """To turn a knob to the notch that answers a question."""
    return Task(
        text,
        lambda seen: math.isclose(seen.values[name], answer(seen)),
        moral,
        lambda seen: Attempt({name: answer(seen)}),
        **more,
    )


def _alpha_findings(seen: Seen) -> str:
    alpha = words.factor(seen.values["alpha"])
    quota = words.figure(seen.instance.quota)
    return f"A coalition now needs {alpha} × {quota} = **{words.figure(seen.report.size)} people**."


def _alpha_buys_beta(values: Values) -> Document:
    instance = constructions.one_town_too_many(values["k"]).replace(sites="agents")
    return Document.opened(instance).with_settings(algorithm=_ALGORITHMS[values["algorithm"]], alpha=values["alpha"])


def _just_enough_alpha(seen: Seen) -> float:
    enough = (alpha for alpha in _FINE_ALPHA.values if audit(seen.instance, seen.centers, alpha, beta=2).in_core)
    return next(enough, _FINE_ALPHA.values[-1])


LESSONS = [
    Lesson(
        "beta",
        "β: only a large gain counts",
        "Since the core can be empty, we ask for less. One way is to overlook small gains. With **β = 2**, a group "
        "only blocks if it can cut its total to less than half. With β = 1, any gain blocks.",
        _street([0, 2, 4, 10, 12, 14], [5, 12]),
        lambda values: _turning_to(
            "beta",
            lambda seen: seen.report.least_beta,
            "Slide to the lowest β at which no group blocks. Watch the line on the bars.",
            "That is the plan's least β: the most that any group gains. It says how unfair a plan is, and 1 is fair.",
            is_secret=True,
        ),
        knobs={"beta": _BETA},
        guess=Question(
            "By what factor could the three on the left cut their total walk?",
            ["Under 1.5", "1.5 to 3", "Over 3"],
            "1.5 to 3",
            "They go from 9 km to 4 km, a factor of 2.25.",
            waits=True,
        ),
        task_knob="beta",
        untaught="α",
        tools=(),
    ),
    Lesson(
        "alpha",
        "α: only a large group counts",
        "The other way is to overlook small groups. With **α = 2**, it takes twice n/k people to block. With α = 1, "
        "n/k are enough.",
        _street([0, 1, 2, 3, 4, 5, 14, 15, 16, 22, 23, 24], [5, 15, 23]),
        lambda values: _turning_to(
            "alpha",
            lambda seen: seen.report.least_alpha,
            "Slide to the highest α at which a group still blocks. Watch the seats.",
            "That is the plan's least α: at every α above it, no group is large enough to block.",
            measure="α",
            is_secret=True,
        ),
        _alpha_findings,
        {"alpha": _ALPHA},
        Question(
            "Here n/k is 4. How large is the largest group that would gain in total?",
            ["4 people", "6 people", "9 people"],
            "6 people",
            "A seventh would have to come from far away, and would lose too much.",
        ),
        task_knob="alpha",
        tools=(),
    ),
    Lesson(
        "alpha-buys-beta",
        "A little α buys a lot of β",
        "Use both: a plan is in the **(α, β)-core** if no α·n/k people can divide their total by more than β. One of "
        "these towns has no center, and is one person short of a coalition.",
        _alpha_buys_beta,
        lambda values: _turning_to(
            "alpha",
            _just_enough_alpha,
            "Find the lowest α on the slider at which least β is 2 or less.",
            "The extra members' losses eat up the gain. On lines and trees the paper's algorithms keep β within "
            "max(1, 1/(α − 1)), and in any metric within max(4, 2/(α − 1) + 3) (Theorems 18 and 19).",
        ),
        promise_and_result,
        {
            "alpha": _FINE_ALPHA,
            "k": Knob("Centers, k", range(4, 15), 9),
            "algorithm": Knob("Algorithm", list(_ALGORITHMS), "ALG_l", _ALGORITHM_TITLES),
        },
        Question(
            "Ten people can divide their total by 9. How many must a group have before it cannot even halve it?",
            ["14", "20", "45"],
            "14",
            "Four more members are enough.",
            waits=True,
        ),
        task_knob="alpha",
        tools=(),
        curve=True,
    ),
]
