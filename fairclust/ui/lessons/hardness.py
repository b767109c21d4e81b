"""Why deciding whether the core is empty is hard: the paper's two reductions from vertex cover."""

from collections.abc import Callable
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import networkx as nx

from fairclust.algorithms import solve
from fairclust.auditor import audit
from fairclust.base import words
from fairclust.model import Instance, NoFairPlan
from fairclust.planning.document import Document
from fairclust.spaces import Position
from fairclust.theory import constructions
from fairclust.ui.lessons.lesson import Attempt, Knob, Lesson, Question, Seen, Task, Values, in_core

GRAPHS: dict[str, Callable[[int], nx.Graph]] = {
    "Path": nx.path_graph,
    "Cycle": nx.cycle_graph,
    "Star": lambda size: nx.star_graph(size - 1),
    "Complete": nx.complete_graph,
    "Path and a loner": lambda size: nx.disjoint_union(nx.path_graph(size - 1), nx.empty_graph(1)),
}
# Each with its α and β. Any β below 2 would do for the first.
REDUCTIONS = {
    "Theorem 12": (1.0, 1.9),
    "Theorem 17, α = 1": (1.0, 1.0),
    "Theorem 17, α = 1.5": (1.5, 1.0),
    "Theorem 17, α = 2": (2.0, 1.0),
}


class Decision(NamedTuple):
    instance: Instance
    start: list[Position]  # like `centers`, but touching the fewest edges
    centers: list[Position]  # the proof's own plan, unless only another one is fair
    edges: list[tuple[str, str]]  # of the graph to be covered
    has_cover: bool
    has_fair_plan: bool | None  # None if the solver ran out of time


@lru_cache(maxsize=256)
def decide(shape: str, size: int, cover: int, reduction: str) -> Decision:
    graph = GRAPHS[shape](size)
    alpha, beta = REDUCTIONS[reduction]
    chosen = max(combinations(graph, cover), key=lambda some: len(graph.edges(some)))
    if reduction == "Theorem 12":
        instance = constructions.cover_by_triangles(graph, cover)
        names = instance.to_dict()["vertices"]
        elsewhere = [name for name in names[size:] if not name.endswith("3")]  # two corners of each triangle
    else:
        instance = constructions.cover_by_clique(graph, cover, alpha)
        names = instance.to_dict()["vertices"]
        elsewhere = names[len(names) + cover - instance.k :]  # the clique comes last
    centers = [names[vertex] for vertex in chosen] + elsewhere
    edges = [(names[tail], names[head]) for tail, head in graph.edges]
    poorest = min(combinations(graph, cover), key=lambda some: len(graph.edges(some)))
    start = [names[vertex] for vertex in poorest] + elsewhere
    decision = Decision(instance, start, centers, edges, len(graph.edges(chosen)) == len(edges), has_fair_plan=True)
    if audit(instance, centers, alpha, beta).in_core:
        return decision
    try:
        return decision._replace(
            centers=solve(instance, "cheapest-fair", alpha=alpha, beta=beta, time_limit=30).centers
        )
    except NoFairPlan as refusal:
        return decision._replace(has_fair_plan=False if refusal.proved else None)


def _decision(values: Values) -> Decision:
    return decide(values["graph"], values["size"], values["cover"], values["reduction"])


def _build(values: Values) -> Document:
    decision = _decision(values)
    alpha, beta = REDUCTIONS[values["reduction"]]
    return Document.opened(decision.instance).with_centers(decision.start).with_settings(alpha=alpha, beta=beta)


def _findings(seen: Seen) -> str:
    values = seen.values
    decision = _decision(seen.values)
    fair = {True: "**exists**", False: "**does not exist**", None: "was not found in time"}[decision.has_fair_plan]
    text = (
        f"A cover of {values['cover']} **{'exists' if decision.has_cover else 'does not exist'}**. By the exact "
        f"solver, a fair plan {fair}."
    )
    if untouched := [f"{a}–{b}" for a, b in decision.edges if a not in seen.centers and b not in seen.centers]:
        text += f" This plan leaves {words.some(untouched, 3)} untouched."
    if decision.has_fair_plan in (None, decision.has_cover):
        return text
    cause = "a vertex without edges needs no cover, but it does need a center"
    if values["reduction"].endswith("1.5"):
        cause = "⌈2α⌉ is less than 2⌈α⌉, so an uncovered vertex and its leaf outnumber the rest of a coalition"
    return f"{text} **Here the reduction fails:** {cause}."


def _task(values: Values) -> Task:
    text = "Drag the centers on a, b, c, … until no group blocks."
    decision = _decision(values)
    moral = (
        "Both ends of an untouched edge block, so a fair plan has to touch every edge: it is a vertex cover. "
        "Deciding whether one exists is NP-complete (Theorems 12 and 17)."
    )
    if decision.has_fair_plan:
        return Task(text, in_core, moral, lambda seen: Attempt(centers=decision.centers))
    alpha, _ = REDUCTIONS[values["reduction"]]
    return Task(text, in_core, moral, best=solve(decision.instance, "fairest", alpha=alpha).lower_bound or 1)


LESSONS = [
    Lesson(
        "hardness",
        "Finding a fair plan can hide a hard puzzle",
        "Look at the small graph a, b, c, … on the left. It has only a few centers to itself, since the parts on the "
        "right need all the others. Watch which edge the coalition sits on as you move them.",
        _build,
        _task,
        _findings,
        {
            "graph": Knob("Graph", list(GRAPHS), "Cycle"),
            "reduction": Knob("Reduction", list(REDUCTIONS), "Theorem 12"),
            "size": Knob("Vertices", range(3, 5), 4),
            "cover": Knob("Cover size", range(1, 3), 2),
        },
        Question(
            "Can two centers touch all four edges of the ring a, b, c, d?",
            ["Yes", "No"],
            "Yes",
            "They stand on opposite corners.",
            waits=True,
        ),
    )
]
