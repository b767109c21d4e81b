"""What the core asks for, and why it can be out of reach."""

from dataclasses import replace
from functools import cache

import numpy as np

from fairclust.algorithms import solve
from fairclust.auditor import audit, proposed, verdict_on_proposal
from fairclust.base import words
from fairclust.model import Instance, serve
from fairclust.planning.document import Document, Proposal
from fairclust.theory import constructions
from fairclust.ui.editing.toolbox import PICK
from fairclust.ui.lessons.lesson import Attempt, Knob, Lesson, Question, Seen, Task, Values, in_core
from fairclust.ui.terms import LABELS

_VILLAGERS = [[1, 2], [2, 4], [3, 1], [2, 7], [4, 8], [7, 1], [6, 3], [9, 6], [11, 8], [13, 8], [14, 5], [11, 4]]
_SUBURB = 4  # people


def _village(values: Values) -> Document:
    instance = Instance.from_dict({"name": "A village", "space": "points", "k": 3, "unit": "km", "agents": _VILLAGERS})
    return replace(Document.opened(instance).with_centers([[2, 2.4], [3, 7.4], [7, 2.5]]), proposal=Proposal())


def _proposal_blocks(seen: Seen) -> bool:
    site, members = seen.document.proposal or Proposal()
    group = proposed(seen.instance, seen.centers, site, members) if site is not None else None
    return verdict_on_proposal(seen.instance, group).tone == "blocked"


def _spiral(count: int, radius: float) -> np.ndarray:
    """Points spread evenly over a disc, around its middle."""
    turns = np.arange(count) + 0.5
    points = radius * np.sqrt(turns / count) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * turns)
    points -= points.mean()
    return np.column_stack([points.real, points.imag])


def city_of_homes(suburbs: int) -> Instance:
    """Example 1 with a dot for each person. Parks can stand in the middle of a district or a suburb."""
    example = constructions.city_and_suburbs(suburbs)
    district = _spiral(_SUBURB * suburbs, 18 / suburbs**2)
    suburb = _spiral(_SUBURB, 1.2)
    homes = np.vstack([middle + (district if i < suburbs else suburb) for i, middle in enumerate(example.agents)])
    return example.replace(agents=homes.round(3), weights=None, labels=None, settings=None, sites=example.agents)


def _city_plan(suburbs: int, name: str) -> list[list[float]]:
    places = constructions.city_and_suburbs(suburbs).agents.tolist()
    # Both give each district a park. The suburbs' one stands in the middle suburb, or in one at the edge.
    return [*places[:suburbs], places[suburbs if name == "Core" else suburbs + 1]]


def _city(values: Values) -> Document:
    document = Document.opened(city_of_homes(values["suburbs"]))
    if values["plan"] == "k-means":
        instance = document.instance  # one run can get stuck, and the lesson is about k-means at its best
        seed = min(
            range(5), key=lambda seed: serve(instance, solve(instance, "kmeans", seed=seed).centers).cost.squared
        )
        return document.with_settings(algorithm="kmeans", seed=seed)
    return document.with_centers(_city_plan(values["suburbs"], values["plan"]))


def _city_findings(seen: Seen) -> str:
    instance = seen.instance
    townsfolk = _SUBURB * seen.values["suburbs"] ** 2
    parks = len(set(serve(instance, seen.centers).nearest[:townsfolk].tolist()))
    return (
        f"The city has {words.percent(townsfolk / instance.n)} of the people, and uses {parks} of the {instance.k} "
        "parks."
    )


def _transfers(seen: Seen) -> str:
    coalition = seen.report.coalition
    if coalition is None or not coalition.loses.any():
        return ""
    changes = (coalition.before - coalition.after) * coalition.counts
    gained = changes[~coalition.loses].sum()
    lost = -changes[coalition.loses].sum()
    return (
        f"The ▲ people save {words.figure(gained)} in all, and the ▼ side goes {words.figure(lost)} farther. They can "
        f"make up for that, and still have {words.figure(gained - lost)} left."
    )


def _clique(values: Values) -> Document:
    instance = constructions.complete_graph(values["n"], min(values["k"], values["n"]))
    return Document.opened(instance).with_settings(algorithm="p-median", alpha=values["alpha"], beta=values["beta"])


@cache
def _fairest_clique(n: int, k: int, alpha: float) -> float:
    instance = constructions.complete_graph(n, min(k, n))
    return audit(instance, solve(instance, "fairest", alpha=alpha).centers, alpha).least_beta


def _clique_findings(seen: Seen) -> str:
    values = seen.values
    k = seen.instance.k
    is_empty = _fairest_clique(values["n"], k, values["alpha"]) > values["beta"]
    centers = words.count(k, "center") + (", since there are no more homes" if values["k"] > k else "")
    found = "every plan is blocked: **this core is empty**" if is_empty else "**a plan is in this core**"
    return f"With {centers}, an exact search finds that {found}."


def _clique_task(values: Values) -> Task:
    text = "Drag the centers until no group blocks."
    least = _fairest_clique(values["n"], values["k"], values["alpha"])
    if least > values["beta"]:
        why = (
            "Whoever is left without a center can meet at one of their own homes, and save a step. Every plan is "
            "blocked: the core is empty (Example 4)."
        )
        return Task(text, in_core, why, best=least, has_blockers=True)
    moral = (
        "With these settings some plan is in the core. One always is if there is a single center, or if at most one "
        "person is left without one (Proposition 6)."
    )
    return Task(text, in_core, moral, lambda seen: Attempt(centers=seen.centers))


LESSONS = [
    Lesson(
        "coalition",
        "A big enough group deserves a center",
        "Twelve people share three centers, and each walks to the nearest. So any 12 ÷ 3 = **4 people** pay for one "
        "center between them.\n\nIf four could walk less *in total* by all going to one new site, the plan is unfair "
        "to them. They are a **blocking coalition**.",
        _village,
        lambda values: Task(
            "Build a blocking coalition: pick a site, then four people who gain by it.",
            _proposal_blocks,
            "Your group blocks this plan. A plan that no group blocks is in the core.",
            lambda seen: Attempt(proposal=Proposal([12, 6], (8, 9, 10, 11))),
        ),
        untaught="αβ",
        tools=(PICK,),
    ),
    Lesson(
        "city",
        "Short trips on average can short-change a crowd",
        "With n people and k centers, any **n/k** of them are a coalition. From now on the "
        "**auditor** looks for one that blocks, and marks the strongest one's site with a ★.\n\nk-means keeps trips "
        "short on average. It gives each small suburb a park, and the crowded city has to share one (Example 1).",
        _city,
        lambda values: Task(
            "Drag parks to other sites until no group blocks.",
            in_core,
            "The city has its share of the parks, and the suburbs' park is where they travel least in total.",
            lambda seen: Attempt(centers=_city_plan(values["suburbs"], "Core")),
        ),
        _city_findings,
        {
            "plan": Knob("Start from", ["k-means", "Proportional", "Core"], "k-means"),
            "suburbs": Knob("Suburbs", range(3, 11), 3),
        },
        Question(
            "How much of their walk could 12 of these 48 people save with a park of their own?",
            ["Nothing", "A tenth", "Over half"],
            "Over half",
            "Compare the two bars.",
        ),
        untaught="αβ",
    ),
    Lesson(
        "transfers",
        "Winners can pay a loser to come along",
        "The neighbours on the left are far from their center, but they are one person short of a coalition. No one "
        "else would gain by going their way.",
        lambda values: Document.opened(constructions.transfers(values["neighbours"])),
        lambda values: Task(
            "Drag the left center until no group blocks.",
            in_core,
            "The center is at the group's median, where its total is least.",
            lambda seen: Attempt(centers=[values["neighbours"] // 2, seen.centers[1]]),
        ),
        _transfers,
        {"neighbours": Knob("Neighbours", range(2, 11), 4)},
        Question(
            "Who joins them?",
            ["No one", "The person who lives at their center", "Someone from the far right"],
            "The person who lives at their center",
            "That person loses, but the core counts a group's *total*. An older rule, proportionality, only heeds "
            "groups in which everyone gains, and calls this plan fair.",
        ),
        untaught="αβ",
    ),
    Lesson(
        "empty-core",
        "Is there always a fair plan?",
        "These people are all one step apart, and a center has to stand at someone's home. Any n/k of them are a "
        "coalition: with four people and two centers, any two.",
        _clique,
        _clique_task,
        _clique_findings,
        {
            "n": Knob("People, n", range(4, 9), 4),
            "k": Knob("Centers, k", range(1, 9), 2),
            # These two appear only for a link that sets them.
            "alpha": Knob(LABELS["alpha"], [1.0, 1.1, 1.5, 2.0, 3.0], 1.0),
            "beta": Knob(LABELS["beta"], [1.0, 1.5, 1.9, 2.0], 1.0),
        },
        Question(
            "Can the two centers stand so that no two people block?",
            ["Yes", "No"],
            "No",
            "There are six plans, and all look alike.",
            waits=True,
        ),
        untaught="αβ",
    ),
]
