"""What the core asks for, and why it can be out of reach."""

import numpy as np

from fairclust.algorithms import solve
from fairclust.auditor import audit, proportionality
from fairclust.base import words
from fairclust.model import serve
from fairclust.theory import constructions
from fairclust.ui.document import Document
from fairclust.ui.lessons.lesson import Challenge, Knob, Lesson, Seen, Values


def _city(values: Values) -> Document:
    count = values["suburbs"]
    document = Document.opened(constructions.city_and_suburbs(count))
    if values["plan"] == "k-means":
        return document
    places = document.instance.agents.tolist()
    # Both give each district a park. The suburbs' one stands in the middle suburb, or in one at the edge.
    return document.with_centers([*places[:count], places[count if values["plan"] == "Core" else count + 1]])


def _city_findings(seen: Seen) -> str:
    instance, count = seen.instance, seen.values["suburbs"]
    parks = len(set(serve(instance, seen.centers).nearest[:count].tolist()))
    return (
        f"The city has {words.percent(instance.weights[:count].sum() / instance.n)} of the people, and uses {parks} "
        f"of the {instance.k} parks. Proportionality ρ is {words.at_most(proportionality(instance, seen.centers))} and "
        f"least β is {words.at_most(seen.report.least_beta)}; 1 is fair."
    )


def _transfers(seen: Seen) -> str:
    rho, coalition = words.at_most(proportionality(seen.instance, seen.centers)), seen.report.coalition
    if coalition is None:
        return f"No group gains in total, so there is nothing to share out. Proportionality ρ is {rho}."
    changes, counts = coalition.before - coalition.after, np.array(coalition.counts)
    gained, lost = (changes * counts)[~coalition.loses].sum(), -(changes * counts)[coalition.loses].sum()
    if not coalition.loses.any():
        return f"No member loses here, so no one needs paying. Proportionality ρ is {rho}."
    return (
        f"Proportionality ρ is {rho}. The winners save {words.figure(gained)} in all, and the ▼ side goes "
        f"{words.figure(lost)} farther. If each winner hands over {words.percent(lost / gained)} of their saving, no "
        f"one is worse off and {words.figure(gained - lost)} is left."
    )


def _clique(values: Values) -> Document:
    instance = constructions.complete_graph(values["n"], min(values["k"], values["n"]))
    return Document.opened(instance).with_settings(algorithm="p-median", alpha=values["alpha"], beta=values["beta"])


def _clique_findings(seen: Seen) -> str:
    instance, settings = seen.instance, seen.document.settings
    best = solve(instance, "fairest", alpha=settings.alpha)
    report = audit(instance, best.centers, settings.alpha, settings.beta)
    return (
        f"With k = {instance.k}{' (there are no more vertices)' * (seen.values['k'] > instance.k)}, the exact solver "
        f"finds that the lowest least β of any plan is {words.at_most(report.least_beta)}: this core is "
        f"**{'not empty' if report.in_core else 'empty'}**."
    )


def _clique_challenge(seen: Seen) -> Challenge | None:
    n, k = seen.instance.n, seen.instance.k
    return Challenge("least_beta", 2, "Proposition 6") if seen.report.size == 2 and k <= n - 2 else None


def _median_findings(seen: Seen) -> str:
    instance = seen.instance
    least = serve(instance, solve(instance, "p-median").centers).cost.total
    return (
        f"This plan's total distance is {words.figure(serve(instance, seen.centers).cost.total)}, and the least "
        f"possible is {words.figure(least)}. Its least β is {words.at_most(seen.report.least_beta)}."
    )


LESSONS = [
    Lesson(
        "city",
        "Short trips on average can short-change a crowd",
        "With n people and k parks, any n/k people deserve a park. k-means gives each small suburb its own. A "
        "**proportional** plan gives the city its share. A **core** plan also puts the suburbs' park where they travel "
        "least in total. (Example 1)",
        "Switch between the three plans, then drag the suburbs' park.",
        _city,
        _city_findings,
        {
            "plan": Knob("Plan", ["k-means", "Proportional", "Core"], "k-means"),
            "suburbs": Knob("Suburbs", range(3, 11), 3),
        },
    ),
    Lesson(
        "transfers",
        "Winners can pay a loser to come along",
        "Proportionality only heeds a group in which *everyone* gains. The neighbours on the left are one short of "
        "n/k, so they have no such claim. The core counts a group's *total*: they recruit the person who lives at "
        "the center, and make it worth their while.",
        "Drag the left center until no one blocks.",
        lambda values: Document.opened(constructions.transfers(values["neighbours"])),
        _transfers,
        {"neighbours": Knob("Neighbours", range(2, 11), 4)},
    ),
    Lesson(
        "empty-core",
        "Sometimes every plan is blocked",
        "People are all 1 apart. When four share two centers, the two left out can halve their total (Example 4). "
        "Asking for a larger group (α) or a larger gain (β) repairs this. With k = 1 or k ≥ n − 1 the core is never "
        "empty (Proposition 6).",
        "Move the centers; then raise α or β, or change k.",
        _clique,
        _clique_findings,
        {
            "n": Knob("People, n", range(4, 9), 4),
            "k": Knob("Centers, k", range(1, 9), 2),
            "alpha": Knob("α", [1.0, 1.1, 1.5, 2.0, 3.0], 1.0),
            "beta": Knob("β", [1.0, 1.5, 1.9, 2.0], 1.0),
        },
        _clique_challenge,
    ),
    Lesson(
        "k-medians",
        "The least total distance can be infinitely unfair",
        "k-medians spends two centers on a few remote people, and puts the third between two crowds. Each crowd is a "
        "whole coalition, and could bring its distance down to zero. No factor β covers that. (Appendix A)",
        "Give each crowd a center, and see what it costs.",
        lambda values: Document.opened(constructions.median_trap(values["crowd"])),
        _median_findings,
        {"crowd": Knob("People in each crowd", range(3, 15), 5)},
    ),
]
