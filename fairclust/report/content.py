"""What the HTML file and the workbook both say."""

from datetime import date

import numpy as np

from fairclust.base import words
from fairclust.base.voice import Voice
from fairclust.model import Instance
from fairclust.model.splitting import count_areas
from fairclust.planning import findings, room
from fairclust.planning.asking import question_of, say_question
from fairclust.planning.further import Further
from fairclust.planning.populations import has_populations
from fairclust.planning.price import Price
from fairclust.planning.questions import WHAT_IF, Topic
from fairclust.planning.study import UNNAMED, Study

_TO_THE_NEAREST = (
    "People go to the nearest open facility, however busy it is. Between equally near ones they go to one that is "
    "open today, and then to the first in the list of sites."
)


def title(study: Study) -> str:
    question = question_of(study.document) if _answers_the_question(study) else WHAT_IF
    return study.document.brief.title.strip() or question.title


def question(study: Study) -> str:
    usual = "Which option is to be chosen?"
    if _answers_the_question(study):
        usual = say_question(study.document, study.within)
    return study.document.brief.asked.strip() or usual


def _answers_the_question(study: Study) -> bool:
    """A recommended option may have been kept from another question than the one on screen."""
    option = study.featured
    request = study.answer and study.answer.request
    return option is study.shown or bool(request and not request.plans.objection(study.instance, option.positions))


def headline(study: Study) -> str:
    """The answer to the question: whether the featured option does what was asked, what it changes, and who loses."""
    option = study.featured
    lead = ""
    is_said = study.recommended and option.name == study.name_for(option.centers) != UNNAMED
    sites = "" if is_said else findings.say_sites(study, option)
    if option is study.shown and study.is_unmet:
        lead = findings.NOT_MET
        if study.answer and study.answer.shortfall:
            lead += " This report is about the plan that came nearest" + (":" if sites else ".")
    elif not option.meets(study.document.brief.limits):
        lead = findings.NOT_MET
    elif option is study.shown and Topic.COUNT in study.document.question.lead:
        lead = findings.say_count(study, option)
    elif option is study.shown and Topic.COST in study.document.question.lead:
        lead = findings.say_cost(study, option)
    return words.sentences(lead, sites, findings.say_losers(study, option), findings.say_scenario(study))


def today() -> str:
    return f"{date.today().day} {date.today():%B %Y}"


def sources(study: Study) -> list[str]:
    instance = study.instance
    sites = f"There {'is' if len(instance.sites) == 1 else 'are'} {words.count(len(instance.sites), 'possible site')}"
    size = f"{instance.say_people(instance.n)}, each counted once"
    if (instance.weights != 1).any():
        areas = count_areas(instance, np.arange(len(instance.agents)))
        size = f"{instance.say_people(instance.n)} in {words.count(areas, 'area')}"
    whose = "The data has" if study.document.demands.is_todays else f"“{study.document.demands.in_force}” has"
    return [
        *filter(str.strip, [*study.document.brief.sources.splitlines(), instance.description]),
        f"{whose} {size}. {'Facilities may go anywhere' if instance.anywhere else sites}.",
    ]


def assumptions(study: Study) -> list[str]:
    instance = study.instance
    said = [
        findings.say_measure(instance),
        f"Within an area, {'each population has' if has_populations(study) else 'all have'} one trip to each site.",
        room.RULE if study.document.overflow else _TO_THE_NEAREST,
        f"The standard is a trip of at most {study.standard}. Shares are rounded down, and unfairness up.",
        _say_costs(instance),
        *(limit.input.note for limit in study.document.brief.limits),
    ]
    for name, sites in (("Marked as kept", instance.keep), ("Ruled out", instance.ruled_out)):
        if len(sites):
            said.append(f"{name}: {words.both(instance.site_names(sites), len(sites))}.")
    if instance.layout.get("descriptions"):
        said.append(
            "A place that the files give only a code for is described by the streets and neighbourhoods near it in "
            "OpenStreetMap. Such a description is no official name."
        )
    if instance.divisible:
        said.append("Some counts of people are fractions, so group sizes are not rounded up.")
    return list(filter(None, said + study.problems))


def _say_costs(instance: Instance) -> str:
    if instance.costs is None:
        return "The costs of building, running and closing facilities are not counted."
    return "An option's cost is that of the sites that it opens. No other cost is counted."


def proofs(study: Study, price: Price) -> list[str]:
    searched = {option.name: said for option in study.options if (said := study.say_search(option))}
    lines = [f"“{name}”. {said}" for name, said in searched.items()]
    if study.runners_up:
        second, (answer, _) = study.runners_up[0]
        if second.name not in searched:
            lines.append(f"The next best plan. {answer.say(study.instance, Voice.PLANNER)}")
            searched[second.name] = lines[-1]
    if any(option.name not in searched for option in study.options):
        lines.append(
            f"The {'other ' if searched else ''}options are measured, with no claim that they are the best here."
        )
    if further := Further.of(study):
        lines.append(f"What each further facility buys. {further.say_proved} The order of building is not proved.")
    for demand in study.under_other_demands:
        other = study.document.with_demand(demand)
        for option in study.options:
            if proved := other.proof_of(option.centers):
                lines.append(f"“{option.name}”, on the demand “{demand}”. {proved.say(other.instance, Voice.PLANNER)}")
    sites = study.shown.report.searched
    if study.document.overflow:
        sites = "the sites that an option leaves closed and that have room for the group"
    lines.append(
        f"The test of fairness covers every group of {study.instance.say_people(study.size)} or more, at {sites}. It "
        "covers no smaller group, and no other site."
    )
    if price.frontier and not price.proofs:
        lines.append(
            "“What fairness costs” comes from a search of its own, which did not prove that it missed no plan."
        )
    return lines + [f"“{name}”. {said}" for name, said in price.proofs.items()]
