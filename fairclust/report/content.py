"""What the HTML file and the workbook both say."""

from datetime import date
from typing import NamedTuple

from fairclust.algorithms import Frontier
from fairclust.base import words
from fairclust.model import NoPlan
from fairclust.planning import findings
from fairclust.planning.document import RUN_AGAIN
from fairclust.planning.questions import GOALS, say_question
from fairclust.planning.scenarios import Outcome
from fairclust.planning.study import Study


class Price(NamedTuple):
    """What fairness costs. There is no frontier where no plan meets the limits."""

    sentences: list[str]
    options: list[Outcome]
    frontier: Frontier | None


def price_of(study: Study, frontier: Frontier | NoPlan | None = None) -> Price:
    """`frontier` is the study's, if it has been searched for already."""
    if isinstance(frontier := frontier or study.frontier_search()(), NoPlan):
        return Price([findings.in_plain_words(str(frontier))], [], None)
    options = findings.price_options(study, frontier)
    return Price(findings.say_price(study, frontier, options), options, frontier)


def title(study: Study) -> str:
    return study.document.brief.title.strip() or "Where facilities should go"


def question(study: Study) -> str:
    return study.document.brief.asked.strip() or say_question(study.document, study.within)


def today() -> str:
    return f"{date.today().day} {date.today():%B %Y}"


def featured(study: Study) -> Outcome:
    """The option that the report is about."""
    return study.recommended or study.shown


def sources(study: Study) -> list[str]:
    instance = study.instance
    sites = (
        "Facilities may go anywhere"
        if instance.anywhere
        else f"There are {words.count(len(instance.sites), 'possible site')}"
    )
    size = f"{instance.say_people(instance.n)} in {words.count(len(instance.agents), 'area')}"
    size = size if (instance.weights != 1).any() else f"{instance.say_people(instance.n)}, each counted once"
    return [
        *filter(str.strip, [*study.document.brief.sources.splitlines(), instance.description]),
        f"The data has {size}. {sites}.",
    ]


def assumptions(study: Study) -> list[str]:
    instance, limits = study.instance, study.document.brief.limits
    said = [
        findings.say_measure(instance),
        "Everyone in an area makes the same trip, to the nearest open facility, however busy it is. Between equally "
        "near ones they go to the first in the plan: a kept one, and then in the order of the list of sites.",
        f"The standard is a trip of at most {study.standard}. Shares are rounded down, and unfairness up.",
        "The costs of building, running and closing facilities are not counted.",
    ]
    said += ["A cap on load limits which sites are chosen. It sends no one farther."] * bool(limits.max_load)
    for name, sites in (("Kept in every searched plan", instance.keep), ("Ruled out", instance.ruled_out)):
        said += [f"{name}: {words.both(instance.site_names(sites), 20)}."] * bool(len(sites))
    said += ["Some counts of people are fractions, so group sizes are not rounded up."] * instance.divisible
    return said + study.problems


def proofs(study: Study, price: Price) -> list[str]:
    document, shown = study.document, study.shown
    how = f"“{shown.name}” was given, not searched for, so it is not claimed to be the best."
    if study.remark and not document.is_own:
        goal = GOALS.get(document.method, "Fewest facilities" if document.method == "fewest" else document.method)
        size = f", with {len(shown.centers)} open" * (document.method != "fewest")
        how = f"“{shown.name}” comes from a search for: {goal.lower()}{size}. "
        how += findings.in_plain_words(study.remark.removesuffix(RUN_AGAIN))
    said = [how, "The other options are measured, with no claim that they are the best."][: len(study.options)]
    said.append(
        f"The test of fairness is exact. It covers every group of {study.instance.say_people(study.size)} or more, at "
        f"{shown.report.searched}, and no other site."
    )
    if price.frontier:
        said.append(
            f"Proved, among {findings.say_plans(study)}: none has shorter trips than the shortest under “What fairness "
            "costs”, and none is fairer than the fairest."
            if price.frontier.proved
            else "“What fairness costs” comes from a search of its own, which did not prove that it missed no plan."
        )
    return said
