"""Turn a planner's question into a document that answers it."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from fairclust.base import Clock, InputError, words
from fairclust.model import Instance, serve
from fairclust.model.units import convert, rate, scaled
from fairclust.optimize.least_total import greedy_plan
from fairclust.optimize.site_table import SiteTable
from fairclust.planning.brief import QUESTIONS, SEARCHED
from fairclust.planning.document import Document
from fairclust.spaces import Position, without

GOALS = {
    "p-median": "Shortest trips on average",
    "max-cover": "Most people within the standard",
    "p-center": "Shortest worst trip",
    "fairest": "Fairest",
    "cheapest-fair": "Shortest trips that are fair",
}
USUAL_SHARE = 0.9
USUAL_HEADROOM = 1.3  # of a cap on load, over an even split


def offered(instance: Instance) -> dict[str, str]:
    today = len(instance.today)
    unfit = {"today": not today, "next": not today, "close": today < 2, "groups": not instance.groups}
    unfit["plan"] = True  # it stands for limits that come from flags, and any other question can take them too
    return {name: text for name, text in QUESTIONS.items() if not unfit.get(name)}


def usual_standard(instance: Instance) -> float:
    """A round trip length that most people are within: today, or else under a rough plan."""
    if len(instance.today):
        typical = serve(instance, instance.space.decode(instance.today)).percentile(75)
    else:
        table = SiteTable.of(instance, instance.sites[:0], np.random.default_rng(0), 20_000)
        costs = table.costs(greedy_plan(table, Clock(1)))
        typical = float(np.percentile(costs, 75, weights=table.weights, method="inverted_cdf"))
    if not typical:
        return 1.0
    rounds = 10.0 ** math.floor(math.log10(typical)) * np.array([1, 1.5, 2, 3, 5, 10])
    return float(f"{rounds[np.argmin(np.abs(np.log(rounds / typical)))]:.2g}")


def ask(document: Document, centers: list[Position], question: str) -> Document:
    """`centers` is the plan on screen. The standard and the report's text carry over from the last question."""
    instance, brief = document.instance, document.brief
    today = instance.space.decode(instance.today)
    brief = replace(brief, question=question, within=brief.within or usual_standard(instance))
    if question not in SEARCHED:
        given = document.with_facilities(today if question == "today" else centers) if centers or today else document
        return replace(given, brief=brief)

    keeps_today = question != "close" and not brief.frees_today
    keep = [site for site in instance.space.decode(instance.keep) if site not in today] + today * keeps_today
    most = len(keep) + len(without(instance.sites, instance.space.encode(keep, "keep")))
    k = {"next": len(today) + 1, "close": len(today) - 1}.get(question, max(instance.k, len(keep) + 1))
    k = k if instance.anywhere or question == "close" else min(k, most, len(instance.sites))
    ruled_out = [site for site in instance.space.decode(instance.ruled_out) if site not in keep]
    algorithm = {"reach": "max-cover", "fair": "fairest"}.get(question, "p-median")
    document = document.with_settings(algorithm=algorithm).with_fields(k=k, keep=keep, ruled_out=ruled_out)
    share = (brief.share or USUAL_SHARE) if question in ("fewest", "fair") else None
    max_load = (brief.max_load or float(f"{USUAL_HEADROOM * instance.n / k:.2g}")) if question == "load" else None
    return replace(document, brief=replace(brief, share=share, max_load=max_load), centers=None)


def say_question(document: Document, within: float) -> str:
    """The question with its figures, for a report."""
    instance, brief = document.instance, document.brief
    change, count = instance.k - len(instance.today), words.count(instance.k, "facility", "facilities")
    standard, limits = instance.say_distance(words.figure(within, 7)), brief.limits.say(instance)
    sentences = {
        "next": f"Where should the next {'facility' if change == 1 else f'{change} facilities'} go?",
        "close": f"Which {'facility' if change == -1 else f'{-change} facilities'} could close?",
        "fewest": f"How many facilities does it take for a plan that {limits}?",
        "reach": f"Where do {count} bring the most people within {standard}?",
        "load": f"Is there a plan of {count} that {limits}?",
        "fair": f"What is the fairest plan of {count}{f' that {limits}' if limits else ''}?",
        "plan": f"What is the best plan of {count}{f' that {limits}' if limits else ''}?",
        "groups": "Does the plan serve some groups worse than others?",
        "what-if": f"How well would {count} at these sites serve people?",
    }
    is_amiss = (brief.question == "next" and change < 1) or (brief.question == "close" and change > -1)
    is_amiss |= brief.question in ("fewest", "load") and not limits
    return sentences["what-if"] if is_amiss else sentences.get(brief.question, QUESTIONS[brief.question])


def in_unit(document: Document, unit: str) -> Document:
    """Converts the distances, and with them the standard and every saved plan."""
    space, by = document.instance.space, rate(document.instance, unit)

    def moved(positions: list[Position]) -> Any:
        is_flat = space.axes and not space.geographic
        return space.decode(scaled(space.encode(positions, "centers"), by)) if is_flat else positions

    try:
        scenarios = tuple(
            replace(old, centers=moved(old.centers), keep=moved(old.keep), ruled_out=moved(old.ruled_out))
            for old in document.scenarios
        )
    except InputError as error:
        raise InputError(f"A saved option no longer fits the instance: {error}") from None
    brief = replace(document.brief, within=document.brief.within and scaled(document.brief.within, by))
    centers = document.centers and moved(document.centers)
    instance = convert(document.instance, unit)
    return replace(document, instance=instance, centers=centers, scenarios=scenarios, brief=brief, sample=None)
