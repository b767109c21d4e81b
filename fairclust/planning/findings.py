"""What a study's figures show, in sentences that could be read out at a meeting. Nothing here is markup."""

from collections.abc import Callable

import numpy as np

from fairclust.base import words
from fairclust.base.units import TIMES, unit_named
from fairclust.base.voice import Voice
from fairclust.model import Instance
from fairclust.model.populations import POPULATION, Trips, trips_by_population
from fairclust.optimize.limits import Budget, cost_of
from fairclust.optimize.limits.budget import say_what_counts
from fairclust.planning.further import Further
from fairclust.planning.near_ties import is_close_call, say_runner_up
from fairclust.planning.outcomes import NAMED_AREAS, Outcome, say_areas
from fairclust.planning.populations import say_populations
from fairclust.planning.questions import Topic
from fairclust.planning.room import say_overfull, say_room
from fairclust.planning.study import Study
from fairclust.planning.verdicts import say_fairness
from fairclust.roads import TRAVEL
from fairclust.spaces import TIE

NOT_MET = "The requirement is not met."


def headline(study: Study) -> tuple[str, str]:
    """A lead, and a sentence or two on the plan on screen. It needs no audit, so it can follow a drag."""
    shown = study.shown
    question = study.document.question
    demand = say_scenario(study)
    if study.is_unmet:
        nearest = "The map shows the plan that came nearest." if study.answer and study.answer.shortfall else ""
        text = words.sentences(
            study.say_search(shown), nearest, say_trips(study, shown), say_room(study, shown), demand
        )
        return words.sentences(NOT_MET, say_losers(study, shown)), text
    lead, rest = ([_TOPICS[topic](study, shown) for topic in topics] for topics in (question.lead, question.rest))
    return words.sentences(*lead), words.sentences(*rest, demand)


def say_scenario(study: Study) -> str:
    """Nothing on today's demand."""
    demands = study.document.demands
    return (
        ""
        if demands.is_todays
        else f"These figures are for the demand {demands.say(study.instance, demands.in_force)}."
    )


def findings(study: Study, option: Outcome) -> list[str]:
    """For page one of a report, the most important first."""
    limits = study.document.brief.limits
    requirement = ""
    if limits and not option.without_room:
        asked = words.both([limit.say(study.instance) for limit in limits])
        requirement = f"It {'meets' if option.meets(limits) else 'does not meet'} the requirement that a plan {asked}."
    is_unmet = option is study.shown and study.is_unmet
    has_budget = any(isinstance(limit, Budget) for limit in limits)
    by_population = say_populations(study, option)
    repeats_that = by_population and study.grouping == POPULATION and not study.document.brief.focus
    found = [
        study.say_ruled_out(option),
        requirement,
        say_limits(study, option) if has_budget else "",
        study.say_search(option) if is_unmet else "",
        say_trips(study, option),
        say_runner_up(study) if option is study.shown and is_close_call(study) else "",
        further.said if (further := Further.of(study)) else "",
        say_room(study, option),
        say_overfull(study, option),
        by_population,
        say_shifts(study, option, study.baseline),
        say_fairness(study, option),
        "" if repeats_that else say_group(study, option),
        say_worst(study, option),
        "" if repeats_that else say_group_range(study, option),
        "" if has_budget else say_limits(study, option),
    ]
    return list(filter(None, found))


def say_demand(study: Study) -> str:
    demands = study.document.demands
    return f"Every option is judged on one demand: {demands.say(study.instance, demands.in_force)}."


def say_measure(instance: Instance) -> str:
    space = instance.space
    unit = instance.distance_unit
    in_unit = f"in {unit}" if unit else "with no stated unit"
    if populations := trips_by_population(instance):
        return _say_trips_of_each(populations, in_unit, is_time=unit_named(unit) in TIMES)
    if "roads" in instance.layout:
        roads = instance.layout["roads"]
        said = f"Trips are {TRAVEL[roads.travel]} on the roads, {in_unit}."
        if roads.traffic != 1:
            return f"{said} To allow for traffic, times on free roads are multiplied by {roads.traffic:g}."
        return f"{said} They assume free roads." if roads.travel == "car" and unit_named(unit) in TIMES else said
    if not space.is_metric:
        return f"Trips are {'times' if unit_named(unit) in TIMES else 'distances'} from the travel table, {in_unit}."
    if not space.axes:
        return f"Trips are shortest paths on the network, {in_unit}."
    return f"Trips are measured {_how(instance)}, {in_unit}, and not on roads."


def _say_trips_of_each(populations: dict[str, Trips], in_unit: str, is_time: bool) -> str:
    if all(trips.basis == "table" for trips in populations.values()):
        return f"Trips are {in_unit}, from each population's travel table."
    said = []
    for name, trips in populations.items():
        roads = ", assuming free roads" if trips.travel == "car" and is_time else ""
        if trips.traffic != 1:
            roads = f", with times on free roads multiplied by {trips.traffic:g}"
        said.append(f"for “{name}” {trips.say()}{roads}")
    return f"Trips are {in_unit}: {'; '.join(said)}."


def say_count(study: Study, option: Outcome) -> str:
    count = len(option.centers)
    kept = len(study.instance.keep)
    if count == kept:
        return f"No more are needed than the {Voice.PLANNER.count(kept)} that {'is' if kept == 1 else 'are'} kept."
    number = f"{count:,} of today's facilities" if study.document.question.among_today else Voice.PLANNER.count(count)
    beside = f", counting the {kept:,} that {'is' if kept == 1 else 'are'} kept" if kept else ""
    if study.answer and study.answer.plan.optimal:
        return f"It takes {number}{beside}."
    return f"It can be done with {number}{beside}, and perhaps with fewer."


def say_cost(study: Study, option: Outcome) -> str:
    instance = study.instance
    cost = instance.say_money(cost_of(instance, option.positions))
    beside = ", beside the facilities that are kept" if len(instance.keep) else ""
    counted = say_what_counts(instance, option.positions, instance.keep)
    if study.answer and study.answer.plan.optimal:
        return words.sentences(f"The least that it can cost is {cost}{beside}.", counted)
    return words.sentences(f"It can be done for {cost}{beside}, and perhaps for less.", counted)


def say_sites(study: Study, option: Outcome) -> str:
    opened, closed = map(study.say_names, study.changes(option.centers))
    if not opened and not closed:
        names = study.say_names(study.names(option.centers))
        return f"Today's {'facility is' if len(option.centers) == 1 else 'facilities are'} {names}."
    if not opened:
        return f"Close {closed}."
    return f"Open {opened}" + (f", and close {closed}." if closed else ".")


def say_losers(study: Study, option: Outcome) -> str:
    if not (loss := study.losers(option)):
        return ""
    instance = study.instance
    where = ""
    if instance.has_named_agents and instance.nouns[0] == "person":
        where = f" in {say_areas(instance, loss.rows)}"
    how_much = f"{study.trip(loss.mean_change)} longer" + (
        " on average" if len(loss.rows) > 1 or option.overflow else ""
    )
    return f"For {instance.say_people(loss.people)}{where}, the trip gets {how_much}."


def say_trips(study: Study, option: Outcome) -> str:
    def said(one: Outcome) -> tuple[str, str, str]:
        service = one.service
        return words.share(service.share_within(study.within)), study.trip(service.mean), study.trip(service.cost.max)

    share, mean, worst = said(option)
    was = ["", "", ""]
    if study.today and option is not study.today:
        was = [f" ({study.with_today} {old})" for old in said(study.today)]
    instance = study.instance
    how = f" {_how(instance)}" if instance.space.axes and not instance.space.is_line else ""
    if "roads" in instance.layout and not trips_by_population(instance):
        how = f" {TRAVEL[instance.layout['roads'].travel]}"
    return (
        f"{share} of {instance.nouns[1]} are within {study.standard}{how}{was[0]}. "
        f"The average trip is {mean}{was[1]}, and the longest {worst}{was[2]}."
    )


def say_limits(study: Study, option: Outcome) -> str:
    limits = study.document.brief.limits
    return words.sentences(*(limit.say_finding(option.instance, option.positions, option.service) for limit in limits))


def say_worst(study: Study, option: Outcome) -> str:
    trips = option.longest_trips
    rows = list(option.worst_areas)
    areas = [f"{option.worst_areas[row]} ({study.trip(trips[row])})" for row in rows[:NAMED_AREAS]]
    if len(rows) > NAMED_AREAS and trips[rows[NAMED_AREAS]] * (1 + TIE) >= trips[rows[NAMED_AREAS - 1]]:
        return f"The worst served include {words.both(areas)}."
    return f"The worst served {'is' if len(areas) == 1 else 'are'} {words.both(areas)}."


def say_shifts(study: Study, option: Outcome, before: Outcome) -> str:
    if option is before:
        return ""
    gain, loss = option.winners_and_losers(before)
    instance = option.instance
    gains = "no one has a shorter trip"
    losses = "No one has a longer trip."
    if gain.people:
        gains = (
            f"trips are shorter for {instance.say_people(gain.people)}, by {study.trip(gain.mean_change)} on average"
        )
    if loss.people:
        losses = (
            f"Trips are longer for {instance.say_people(loss.people)}, by {study.trip(loss.mean_change)} on average, "
            f"and by up to {study.trip(loss.largest_change)} ({instance.agent_names(loss.rows[:1])[0]})."
        )
    return f"Against {study.called(before)}, {gains}. {losses}"


def focus_of(study: Study, option: Outcome) -> str:
    """The group that the user chose; or else the one whose trips change most, and failing that the worst served."""
    old, new = (one.group_means(study.grouping) for one in (study.baseline, option))
    if study.document.brief.focus in new.index:
        return study.document.brief.focus
    change = (new - old).abs()
    return str(change.idxmax() if change.max() > TIE * new.max() else new.idxmax())


def say_group(study: Study, option: Outcome) -> str:
    if not study.grouping:
        return ""
    before = study.baseline
    focus = focus_of(study, option)
    old, new = (one.group_means(study.grouping)[focus] for one in (before, option))
    people = option.service.by_group(study.grouping).rename(str).loc[focus, "people"]
    who = f"For {_group(study, focus)} ({study.instance.say_people(people)}), the average trip"
    if before is option:
        return f"{who} is {study.trip(new)}, against {study.trip(option.service.mean)} for everyone."
    own = _moves(study, old, new)
    overall = _moves(study, before.service.mean, option.service.mean)
    against = "" if before is study.today else f" That is against {study.called(before)}."
    return f"{who} {own}. For everyone it {overall}.{against}"


def say_group_range(study: Study, option: Outcome) -> str:
    if not study.grouping:
        return ""
    means = option.group_means(study.grouping)
    if study.trip(means.min()) == study.trip(means.max()):
        return ""

    def groups_at(mean: float) -> str:
        names = [_group(study, name) for name in means.index[np.isclose(means, mean, TIE, 0)]]
        return f"{words.both(names, len(names))} ({study.trip(mean)})"

    return f"Trips are longest on average for {groups_at(means.max())}, and shortest for {groups_at(means.min())}."


def _say_chosen_group(study: Study, option: Outcome) -> str:
    return say_group(study, option) if study.document.brief.focus else ""


def _how(instance: Instance) -> str:
    space = instance.space
    if space.is_line:
        return "along a line"
    return "along a street grid" if space.ball == "rhombus" else "in a straight line"


def _group(study: Study, name: object) -> str:
    return f"{study.grouping} {name}" if str(name).isdecimal() else f"{study.grouping} “{name}”"


def _moves(study: Study, old: float, new: float) -> str:
    if study.trip(old) == study.trip(new):
        return f"stays at {'' if np.isclose(old, new, TIE, 0) else 'about '}{study.trip(new)}"
    return f"{'falls' if new < old else 'rises'} from {study.trip(old)} to {study.trip(new)}"


_TOPICS: dict[Topic, Callable[[Study, Outcome], str]] = {
    Topic.COUNT: say_count,
    Topic.COST: say_cost,
    Topic.SITES: say_sites,
    Topic.LOSERS: say_losers,
    Topic.TRIPS: say_trips,
    Topic.LIMITS: say_limits,
    Topic.ROOM: say_room,
    Topic.POPULATIONS: say_populations,
    Topic.WORST: say_worst,
    Topic.CHOSEN_GROUP: _say_chosen_group,
    Topic.GROUP: say_group,
    Topic.GROUP_RANGE: say_group_range,
}
