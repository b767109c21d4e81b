"""The lower bounds, as challenges, and the algorithms that meet them."""

from functools import cache

from fairclust.algorithms import solve, usual_lambdas
from fairclust.auditor import audit, say_least_alpha
from fairclust.base import words
from fairclust.model import Instance
from fairclust.theory import constructions
from fairclust.theory.bounds import guarantee
from fairclust.theory.generators import gaussian_mixture, uniform
from fairclust.ui.document import Document
from fairclust.ui.lessons.lesson import Challenge, Knob, Lesson, Seen, Values

_LAMBDA = Knob("λ", ["⌈n/k⌉", "⌈n/(k+1)⌉", "Too small", "Too large"], "⌈n/k⌉")


def _by_lambda(instance: Instance, choice: str) -> Document:
    quota, smaller = usual_lambdas(instance)
    lam = dict(zip(_LAMBDA.values, (None, smaller, max(1, smaller // 2), 2 * quota), strict=True))[choice]
    # Added centers would hide what a bad λ does.
    return Document.opened(instance).with_settings(lam=lam, fill=not choice.startswith("Too"))


def promise_and_result(seen: Seen) -> str:
    """What the algorithm promises at this α, beside what the auditor measures."""
    instance, settings, report = seen.instance, seen.document.settings, seen.report
    measured = f"Least β is {words.at_most(report.least_beta)}, and least α is {say_least_alpha(report)}."
    if seen.document.is_own:
        return f"n = {instance.n}. {measured}"
    promised = guarantee(instance, settings.algorithm, lam=settings.lam)
    best = min(promised.bounds, key=lambda bound: (bound.beta(settings.alpha), not bound.from_paper))
    paper = min(promised.bounds, key=lambda bound: (not bound.from_paper, bound.beta(settings.alpha)))
    sources = [
        f"β ≤ {words.at_most(bound.beta(settings.alpha))} "
        f"({bound.source if bound.from_paper else 'its proof, on this instance'})"
        for bound in dict.fromkeys([paper, best])
        if bound.beta(settings.alpha) < float("inf")
    ]
    lam = f", λ = {settings.lam or instance.quota}" if settings.algorithm in ("line", "tree") else ""
    return (
        f"n = {instance.n}{lam}. Promised at α = {words.factor(settings.alpha)}: "
        f"{' and '.join(sources) or 'nothing'}. {measured}"
    )


def _twin_alpha(instance: Instance) -> float:
    """All but two of a pair's people, who are 2q − 1."""
    return instance.alpha_of(2 * instance.quota - 3)


def _twin_bound(seen: Seen, source: str) -> Challenge:
    return Challenge("least_alpha", _twin_alpha(seen.instance), source)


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


def _unit_tree_challenge(seen: Seen) -> Challenge | None:
    beta, proved = fairest_on_unit_tree(seen.values["arms"])
    return Challenge("least_beta", beta, "the exact solver") if proved else None


def _balls(values: Values) -> Document:
    return Document.opened(gaussian_mixture(values["people"], values["k"], seed=4).replace(sites="agents"))


def _pairs(values: Values) -> Document:
    instance = uniform(2 * values["k"], values["k"], seed=1).replace(sites="agents")
    return Document.opened(instance).with_settings(algorithm="spanning-tree")


def _alpha_buys_beta(values: Values) -> Document:
    instance = constructions.one_town_too_many(values["k"]).replace(sites="agents")
    algorithm = {"ALG_l": "line", "ALG_g": "greedy"}[values["algorithm"]]
    return Document.opened(instance).with_settings(algorithm=algorithm, alpha=values["alpha"])


LESSONS = [
    Lesson(
        "line-beta",
        "On a line, β has to grow like √n",
        "k + 1 towns of k people share k centers, so some town is at least ½ from any. With one neighbour it is a "
        "coalition, and gains a factor k/2, about √n/2 (Theorem 7). ALG_l puts a center on every λ-th person, and "
        "with the right λ it stays within twice that (Theorem 8).",
        "Drag the centers to beat the bound.",
        lambda values: _by_lambda(constructions.one_town_too_many(values["k"]), values["lam"]),
        promise_and_result,
        {"k": Knob("Centers, k", range(3, 13), 4), "lam": _LAMBDA},
        lambda seen: Challenge("least_beta", seen.instance.k / 2, "Theorem 7"),
    ),
    Lesson(
        "line-alpha",
        "On a line, α has to reach 2",
        "There is one center too few for every pair of twin towns to have two. Wherever a pair's single center "
        "stands, nearly all of that pair would move it: close to 2n/k people, as the pairs grow (Theorem 13). With λ "
        "= ⌈n/k⌉, ALG_l is never blocked by 2n/k (Theorem 14).",
        "Drag the centers to beat the bound.",
        lambda values: _at_twin_alpha(_by_lambda(constructions.twin_towns(values["pairs"]), values["lam"])),
        promise_and_result,
        {"pairs": Knob("Pairs of towns", range(4, 9), 5), "lam": _LAMBDA},
        lambda seen: _twin_bound(seen, "Theorem 13"),
    ),
    Lesson(
        "trees",
        "Trees are no easier, and no harder",
        "Both traps can be built on a tree. ALG_t counts people from the leaves up, and opens a center wherever a "
        "subtree holds λ of them. No piece between centers then holds λ, which gives the same guarantees as on a "
        "line (Theorems 9 and 15).",
        "Step through ALG_t, then try to beat the bound.",
        _trees,
        promise_and_result,
        {"bound": Knob("Bound", ["On β", "On α"], "On β"), "size": Knob("Size", range(4, 9), 6)},
        lambda seen: (
            Challenge("least_beta", seen.instance.k, "Theorem 9")
            if seen.values["bound"] == "On β"
            else _twin_bound(seen, "Theorem 15")
        ),
    ),
    Lesson(
        "unit-tree",
        "Even the plainest tree can have an empty core",
        "One person lives on each vertex, and every edge has length 1. Each arm needs a center. Far out, they leave "
        "the people near the hub to band together; close in, an arm's far end would pull its center outward. "
        "(Appendix B)",
        "Slide the centers along the arms to beat the bound.",
        _arms,
        _unit_tree_findings,
        {"arms": Knob("Arms", range(4, 8), 7)},
        _unit_tree_challenge,
    ),
    Lesson(
        "balls",
        "Growing balls are fair enough in any metric",
        "ALG_g grows a ball around every site. The first to hold n/k uncaptured people opens, and goes on capturing. "
        "A tight group that is far from every center cannot exist, since its own ball would have opened first "
        "(Theorems 10 and 19).",
        "Press Play, and watch which balls open.",
        _balls,
        promise_and_result,
        {"people": Knob("People, n", range(20, 81, 10), 40), "k": Knob("Centers, k", range(2, 9), 5)},
        animated=True,
    ),
    Lesson(
        "complete-graph",
        "Off lines and trees, α has to grow with k",
        "Among 2k people who are all 1 apart, the k without a center can always save one step by meeting at one of "
        "their homes. That is k/2 times n/k people (Theorem 16). It never gets worse than α = k: a plan that holds "
        "the best single center satisfies everyone together.",
        "Drag the centers to beat the bound.",
        lambda values: Document.opened(constructions.complete_graph(2 * values["k"], values["k"])).with_settings(
            alpha=values["k"] / 2
        ),
        lambda seen: f"n = {seen.instance.n}, and least α is {say_least_alpha(seen.report)}.",
        {"k": Knob("Centers, k", range(3, 9), 4)},
        lambda seen: Challenge("least_alpha", seen.instance.k / 2, "Theorem 16"),
    ),
    Lesson(
        "spanning-tree",
        "With a center for every two people, β = 2 is enough",
        "When k ≥ n/2, a coalition is a pair. Let centers touch every edge of the shortest tree through the people. "
        "Anyone without a center then has one at their nearest neighbour, so a pair can at most halve its total "
        "(Theorem 11).",
        "Step through the rule, and check each edge.",
        _pairs,
        promise_and_result,
        {"k": Knob("Centers, k", range(3, 16), 6)},
        animated=True,
    ),
    Lesson(
        "alpha-buys-beta",
        "A little α buys a lot of β",
        "A larger coalition has to take in people who are well served, and their losses eat up its gain. So β falls "
        "like 1/(α − 1) on lines and trees (Theorem 18), and to a constant in any metric (Theorem 19).",
        "Raise α one notch at a time.",
        _alpha_buys_beta,
        promise_and_result,
        {
            "alpha": Knob("α", [1.0, 1.1, 1.2, 1.3, 1.5, 1.75, 2.0], 1.0),
            "k": Knob("Centers, k", range(4, 15), 9),
            "algorithm": Knob("Algorithm", ["ALG_l", "ALG_g"], "ALG_l"),
        },
        curve=True,
    ),
]
