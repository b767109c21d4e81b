"""What the HTML file and the workbook both say."""

from datetime import date

from fairclust.base import words
from fairclust.planning import findings
from fairclust.planning.asking import question_of, say_question
from fairclust.planning.price import Price
from fairclust.planning.questions import WHAT_IF
from fairclust.planning.study import Study


def title(study: Study) -> str:
    """A recommended option that is not on the map need not answer the question that is."""
    question = question_of(study.document) if study.featured is study.shown else WHAT_IF
    return study.document.brief.title.strip() or question.title


def question(study: Study) -> str:
    usual = (
        say_question(study.document, study.within) if study.featured is study.shown else "Which option is to be chosen?"
    )
    return study.document.brief.asked.strip() or usual


def today() -> str:
    return f"{date.today().day} {date.today():%B %Y}"


def sources(study: Study) -> list[str]:
    instance = study.instance
    sites = f"There {'is' if len(instance.sites) == 1 else 'are'} {words.count(len(instance.sites), 'possible site')}"
    size = f"{instance.say_people(instance.n)}, each counted once"
    if (instance.weights != 1).any():
        size = f"{instance.say_people(instance.n)} in {words.count(len(instance.agents), 'area')}"
    whose = "The data has" if study.document.demands.is_todays else f"“{study.document.demands.in_force}” has"
    return [
        *filter(str.strip, [*study.document.brief.sources.splitlines(), instance.description]),
        f"{whose} {size}. {'Facilities may go anywhere' if instance.anywhere else sites}.",
    ]


def assumptions(study: Study) -> list[str]:
    instance = study.instance
    said = [
        findings.say_measure(instance),
        "Everyone in an area makes the same trip, to the nearest open facility, however busy it is. Between equally "
        "near ones they go to one that is open today, and then to the first in the list of sites.",
        f"The standard is a trip of at most {study.standard}. Shares are rounded down, and unfairness up.",
        "The costs of building, running and closing facilities are not counted.",
        *(limit.input.note for limit in study.document.brief.limits),
    ]
    for name, sites in (("Marked as kept", instance.keep), ("Ruled out", instance.ruled_out)):
        if len(sites):
            said.append(f"{name}: {words.both(instance.site_names(sites), len(sites))}.")
    if instance.divisible:
        said.append("Some counts of people are fractions, so group sizes are not rounded up.")
    return list(filter(None, said + study.problems))


def proofs(study: Study, price: Price) -> list[str]:
    searched = {option.name: said for option in study.options if (said := study.say_search(option))}
    lines = [f"“{name}”. {said}" for name, said in searched.items()]
    if len(searched) < len(study.options):
        lines.append(f"The {'other ' if searched else ''}options are measured, with no claim that they are the best.")
    lines.append(
        f"The test of fairness covers every group of {study.instance.say_people(study.size)} or more, at "
        f"{study.shown.report.searched}. It covers no smaller group, and no other site."
    )
    if price.frontier and not price.proofs:
        lines.append(
            "“What fairness costs” comes from a search of its own, which did not prove that it missed no plan."
        )
    return lines + [f"“{name}”. {said}" for name, said in price.proofs]
