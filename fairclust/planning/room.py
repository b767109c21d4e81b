"""Whether people fit, and who is sent past their nearest facility. Nothing here is markup."""

import numpy as np

from fairclust.base import words
from fairclust.model import service_of
from fairclust.planning.outcomes import Outcome, say_areas
from fairclust.planning.study import Study
from fairclust.spaces import TIE

RULE = (
    "No facility takes more people than its capacity. Those who do not fit at their nearest go on to one with room, so "
    "that the total of all trips is least, and an area may split between facilities. The maps show each area's average."
)


def say_room(study: Study, option: Outcome) -> str:
    """Nothing without overflow."""
    if not option.overflow:
        return ""
    if option.without_room:
        return say_lack_of_room(option, "These facilities")
    today = ""
    if study.today and study.today.without_room:
        today = say_lack_of_room(study.today, "Today's facilities")
    return words.sentences(_say_sent_on(study, option), today)


def say_overfull(study: Study, option: Outcome) -> str:
    """Where the sites have capacities, and people go to their nearest all the same."""
    instance = study.instance
    if option.overflow or instance.capacities is None:
        return ""
    loads = option.service.loads
    capacities = instance.capacities_at(option.positions)
    if not len(over := np.flatnonzero(loads > capacities * (1 + TIE))):
        return ""
    names = instance.site_names(option.positions[over])
    each = [
        f"{name} ({words.figure(loads[at])} against {words.figure(capacities[at])})"
        for name, at in zip(names, over, strict=True)
    ]
    return f"If all go to their nearest, more people come than there is room for at {words.both(each)}."


def say_lack_of_room(option: Outcome, whose: str) -> str:
    return (
        f"{whose} have no place for {option.instance.say_people(option.without_room)}, so their figures count "
        "everyone at the nearest, however full."
    )


def _say_sent_on(study: Study, option: Outcome) -> str:
    instance = option.instance
    service = option.service
    if not (people := service.sent_past.sum()):
        return "Everyone fits at a nearest facility."
    rows = np.argsort(-service.sent_past, kind="stable")[: np.count_nonzero(service.sent_past)]
    where = f" in {say_areas(instance, rows)}" if instance.has_named_agents else ""
    detour = (service.cost.total - service_of(instance, option.positions).cost.total) / people
    return (
        f"Everyone fits, if {instance.say_people(people)}{where} go past their nearest facility, which adds "
        f"{study.trip(detour)} to their trip on average."
    )
