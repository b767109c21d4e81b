"""The two ways to ask for less than the core: a larger gain, β, and a larger group, α."""

from collections.abc import Callable

from fairclust.auditor import audit
from fairclust.base import words
from fairclust.model import Instance
from fairclust.planning.document import Document
from fairclust.spaces import TIE
from fairclust.theory import constructions
from fairclust.ui.lessons.lesson import Attempt, Knob, Lesson, Seen, Task, Values
from fairclust.ui.lessons.promises import promise_and_result

_BETA = Knob("Gain asked for, β", [1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 2.75, 3.0], 1.0)
_ALPHA = Knob("Size asked for, α", [1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5], 2.5)
_FINE_ALPHA = Knob("α", [1.0, 1.1, 1.2, 1.3, 1.5, 1.75, 2.0], 1.0)


def _street(homes: list[float], centers: list[float]) -> Callable[[Values], Document]:
    instance = Instance.from_dict(
        {"name": "A street", "space": "line", "k": len(centers), "unit": "km", "agents": homes}
    )
    return lambda values: Document.opened(instance).with_centers(centers).with_settings(**values)


def _lowest_safe(name: str, knob: Knob, text: str, moral: str) -> Task:
    """To turn a knob to the lowest notch at which no group blocks."""

    def lowest(seen: Seen) -> float:
        safe = (value for value in knob.values if audit(seen.instance, seen.centers, **{name: value}).in_core)
        return next(safe, knob.values[-1])

    return Task(
        text,
        lambda seen: seen.report.in_core and seen.values[name] == lowest(seen),
        moral,
        lambda seen: Attempt({name: lowest(seen)}),
    )


def _beta_findings(seen: Seen) -> str:
    if (group := seen.report.coalition) is None:
        return f"No group can divide its total by more than {words.factor(seen.values['beta'])}."
    before, after = words.figure(group.total_before), words.figure(group.total_after)
    return f"This group's {before} km is more than {words.factor(seen.values['beta'])} × {after} km, so it blocks."


def _alpha_findings(seen: Seen) -> str:
    alpha, quota = words.factor(seen.values["alpha"]), words.figure(seen.instance.quota)
    return f"A coalition now needs {alpha} × {quota} = **{words.figure(seen.report.size)} people**."


def _alpha_buys_beta(values: Values) -> Document:
    instance = constructions.one_town_too_many(values["k"]).replace(sites="agents")
    algorithm = {"ALG_l": "line", "ALG_g": "greedy"}[values["algorithm"]]
    return Document.opened(instance).with_settings(algorithm=algorithm, alpha=values["alpha"])


def _just_enough_alpha(seen: Seen) -> Attempt:
    enough = (alpha for alpha in _FINE_ALPHA.values if audit(seen.instance, seen.centers, alpha, beta=2).in_core)
    return Attempt({"alpha": next(enough, _FINE_ALPHA.values[-1])})


LESSONS = [
    Lesson(
        "beta",
        "β: only a large gain counts",
        "Since the core can be empty, we ask for less. One way is to overlook small gains. With **β = 2**, a group "
        "only "
        "blocks if it can cut its total to less than half. With β = 1, any gain blocks.",
        _street([0, 2, 4, 10, 12, 14], [5, 12]),
        lambda values: _lowest_safe(
            "beta",
            _BETA,
            "Move the slider to the lowest β at which no group blocks.",
            "The lowest such β is the plan's least β. It says how unfair a plan is, and 1 is fair.",
        ),
        _beta_findings,
        {"beta": _BETA},
        tools=(),
    ),
    Lesson(
        "alpha",
        "α: only a large group counts",
        "The other way is to overlook small groups. With **α = 2**, it takes twice n/k people to block. With α = 1, "
        "n/k are enough.",
        _street([0, 1, 2, 3, 4, 5, 14, 15, 16, 22, 23, 24], [5, 15, 23]),
        lambda values: _lowest_safe(
            "alpha",
            _ALPHA,
            "Move the slider to the lowest α at which no group blocks.",
            "One notch lower, the six on the left block. A seventh would have to come from far away, and would lose "
            "too much.",
        ),
        _alpha_findings,
        {"alpha": _ALPHA},
        tools=(),
    ),
    Lesson(
        "alpha-buys-beta",
        "A little α buys a lot of β",
        "Use both: a plan is in the **(α, β)-core** if no α·n/k people can divide their total by more than β. The "
        "chart shades every (α, β) that this plan satisfies.",
        _alpha_buys_beta,
        lambda values: Task(
            "Raise α until least β is 2 or less.",
            lambda seen: seen.report.least_beta <= 2 * (1 + TIE),
            "The losses of the extra members eat up the gain. So β falls like 1/(α − 1) on lines and trees (Theorem "
            "18), and to a constant in any metric (Theorem 19).",
            _just_enough_alpha,
        ),
        promise_and_result,
        {
            "alpha": _FINE_ALPHA,
            "k": Knob("Centers, k", range(4, 15), 9),
            "algorithm": Knob("Algorithm", ["ALG_l", "ALG_g"], "ALG_l", {"ALG_l": "Line", "ALG_g": "Greedy"}),
        },
        curve=True,
    ),
]
