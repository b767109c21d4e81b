"""The lower bounds, as tasks, and the algorithms that meet them."""

from functools import cache

from fairclust.algorithms import solve, usual_lambdas
from fairclust.auditor import audit, say_least_alpha
from fairclust.base import words
from fairclust.model import Instance
from fairclust.planning.document import Document
from fairclust.spaces import TIE
from fairclust.theory import constructions
from fairclust.ui.lessons.lesson import Attempt, Knob, Lesson, Question, Seen, Task, Values, in_core
from fairclust.ui.lessons.promises import promise_and_result

_SOME_PAIR_SHARES = (
    "There is one center too few, so some pair of towns shares one. Wherever it stands, nearly all of that pair "
    "would move it: close to 2n/k people, as the towns grow"
)
_LAMBDA = Knob("λ", ["⌈n/k⌉", "⌈n/(k+1)⌉", "Too small", "Too large"], "⌈n/k⌉")


def _by_lambda(instance: Instance, choice: str) -> Document:
    quota, smaller = usual_lambdas(instance)
    lam = dict(zip(_LAMBDA.values, (None, smaller, max(1, smaller // 2), 2 * quota), strict=True))[choice]
    # Added centers would hide what a bad λ does.
    return Document.opened(instance).with_settings(lam=lam, fill=not choice.startswith("Too"))


def _twin_alpha(instance: Instance) -> float:
    """All but two of a pair's people, who are 2q − 1."""
    return instance.alpha_of(2 * instance.quota - 3)


def _beat(measure: str, bound: float, why: str, has_blockers: bool = True) -> Task:
    """A task that a theorem rules out. `measure` is α or β."""
    least = {"α": "least_alpha", "β": "least_beta"}[measure]
    text = f"Drag the centers to get least {measure} below {words.at_least(bound)}."

    def is_done(seen: Seen) -> bool:
        return getattr(seen.report, least) * (1 + TIE) < bound

    return Task(text, is_done, why, measure=measure, best=bound, has_blockers=has_blockers)


def _cannot(question: str, because: str) -> Question:
    return Question(question, ["Yes", "No"], "No", because, waits=True)


def _at_twin_alpha(document: Document) -> Document:
    """So that the picture shows the large coalition which the bound is about."""
    return document.with_settings(alpha=_twin_alpha(document.instance))


def _trees(values: Values) -> Document:
    if values["bound"] == "On β":
        return Document.opened(constructions.one_town_too_many_on_a_tree(values["size"]))
    return _at_twin_alpha(Document.opened(constructions.twin_towns_on_a_tree(values["size"])))


@cache
def fairest_on_unit_tree(arms: int) -> tuple[float, bool]:
    instance = constructions.unit_tree(arms)
    plan = solve(instance, "fairest", time_limit=60)
    return audit(instance, plan.centers).least_beta, plan.optimal


def _arms(values: Values) -> Document:
    """A center at the fork of each arm."""
    forks = [f"v{5 + 7 * arm}" for arm in range(values["arms"])]
    return Document.opened(constructions.unit_tree(values["arms"])).with_centers(forks)


def _unit_tree_findings(seen: Seen) -> str:
    beta, proved = fairest_on_unit_tree(seen.values["arms"])
    return (
        f"The exact solver {'proves that the fairest plan has' if proved else 'found no plan below'} least β "
        f"{words.at_most(beta)}. The paper's own bound, for seven arms, is 14/13."
    )


def _trees_task(values: Values) -> Task:
    if values["bound"] == "On β":
        why = (
            "There is one town more than there are centers. The town that goes without can take one neighbour along, "
            "and gain that factor (Theorem 9)."
        )
        return _beat("β", _trees(values).instance.k, why)
    return _beat("α", _twin_alpha(_trees(values).instance), f"{_SOME_PAIR_SHARES} (Theorem 15).")


def _share_one_center(seen: Seen) -> Attempt:
    first, second, *others = seen.instance.agents[:, 0].tolist()
    return Attempt(centers=[(first + second) / 2, *others])


LESSONS = [
    Lesson(
        "line-beta",
        "On a line, β has to grow like √n",
        "There is one town more than there are centers, and each town is one person short of a coalition. The line "
        "algorithm puts a center on every λ-th person, so one town goes without. With one neighbour, it blocks.",
        lambda values: _by_lambda(constructions.one_town_too_many(values["k"]), values["lam"]),
        lambda values: Task(
            f"Be kinder to that town: drag one center to get least β to {words.factor(7 * values['k'] / 10)} or less.",
            lambda seen: seen.report.least_beta <= 7 * values["k"] / 10,
            "Sharing helps, but some town is always half a step from any center. So no plan gets below k/2, about "
            "√n/2 (Theorem 7). The algorithm stays within twice that (Theorem 8).",
            _share_one_center,
        ),
        promise_and_result,
        {"k": Knob("Centers, k", range(3, 13), 4), "lam": _LAMBDA},
        Question(
            "The algorithm's plan has least β 4. How low can the best plan get it?",
            ["To 1", "To 2.5", "No lower"],
            "To 2.5",
            "That is (k + 1)/2, a little above the k/2 that the paper proves.",
            waits=True,
        ),
    ),
    Lesson(
        "line-alpha",
        "How large a group can be left unhappy on a line?",
        "Towns come in pairs, far from the other pairs. A pair with two centers is content. Least α measures the "
        "largest group that still blocks, in units of n/k.",
        lambda values: _at_twin_alpha(_by_lambda(constructions.twin_towns(values["pairs"]), values["lam"])),
        lambda values: _beat(
            "α",
            _twin_alpha(constructions.twin_towns(values["pairs"])),
            f"{_SOME_PAIR_SHARES} (Theorem 13). The line algorithm is never blocked by 2n/k (Theorem 14).",
        ),
        promise_and_result,
        {"pairs": Knob("Pairs of towns", range(4, 9), 5), "lam": _LAMBDA},
        _cannot("Seven people block this plan. Is there a plan that no seven block?", "Some pair of towns must share."),
    ),
    Lesson(
        "trees",
        "Trees are no easier, and no harder",
        "The tree algorithm counts people from the leaves up, and opens a center wherever a subtree holds λ of them. "
        "No piece between centers then holds λ, which gives the same guarantees as on a line.",
        _trees,
        _trees_task,
        promise_and_result,
        {"bound": Knob("Bound", ["On β", "On α"], "On β"), "size": Knob("Size", range(4, 9), 6)},
        _cannot("Can a cleverer plan be fairer than the algorithm's on this tree?", "Some town always goes without."),
    ),
    Lesson(
        "unit-tree",
        "Does the plainest tree have a fair plan?",
        "One person lives on each vertex, and every edge has length 1. Each arm holds about n/k people, so it needs a "
        "center. But where on the arm?",
        _arms,
        lambda values: Task(
            "Slide the centers along the arms until no group blocks.",
            in_core,
            "Far out, the centers leave the people near the hub to band together. Close in, an arm's far end would "
            "pull its center outward. The core is empty (Appendix B).",
            best=fairest_on_unit_tree(values["arms"])[0],
            has_blockers=True,
        ),
        _unit_tree_findings,
        {"arms": Knob("Arms", range(4, 8), 7)},
        _cannot("Is any plan on this tree in the core?", "Even equal edges and one person a vertex do not help."),
    ),
    Lesson(
        "complete-graph",
        "Off lines and trees, is α = 2 still enough?",
        "Here 2k people are all one step apart, so a coalition is any two of them.",
        lambda values: Document.opened(constructions.complete_graph(2 * values["k"], values["k"])).with_settings(
            alpha=values["k"] / 2
        ),
        lambda values: _beat(
            "α",
            values["k"] / 2,
            "The k people without a center can always save a step by meeting at one of their homes. That is k/2 "
            "times n/k people, so α has to grow with k. α = k is always enough (Theorem 16).",
            has_blockers=False,  # each plan has a group of its own
        ),
        lambda seen: f"n = {seen.instance.n}, and least α is {say_least_alpha(seen.report)}.",
        {"k": Knob("Centers, k", range(3, 9), 4)},
        _cannot(
            "On a line, 2n/k people need never block. Can you keep 2n/k from blocking here?", "All plans look alike."
        ),
    ),
]
