"""A study's figures as tables, which the Plan page, the report and its workbook all show."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fairclust.auditor import Coalition
from fairclust.base import words
from fairclust.model import Service, service_of
from fairclust.model.groups import sorted_into
from fairclust.model.locating import say_coordinates
from fairclust.planning.outcomes import Outcome
from fairclust.planning.study import Study

NAMED_CHANGES = 4


class Column(NamedTuple):
    title: str
    values: Sequence[Any] | np.ndarray
    kind: str = "text"  # or people, money, trip, change, share or factor; None and NaN are blank


class Table(NamedTuple):
    """The first column names the rows."""

    title: str
    columns: list[Column]

    def text(self, study: Study, most: int | None = None) -> pd.DataFrame:
        def change(value: float) -> str:
            return "none" if not value else f"{'+' if value > 0 else '−'}{study.trip(abs(value))}"

        writers: dict[str, Callable[[Any], str]] = {
            "text": str,
            "people": lambda value: words.figure(value, 3),
            "money": study.instance.say_money,
            "trip": study.trip,
            "change": change,
            "share": lambda value: words.share(value, aligned=True),
            "factor": lambda value: words.at_most(value, 3),
        }
        cells = [
            ["" if value is None or value != value else writers[kind](value) for value in values[:most]]
            for _, values, kind in self.columns
        ]
        index, *titles = (column.title for column in self.columns)
        return pd.DataFrame(zip(*cells[1:], strict=True), pd.Index(cells[0], name=index), titles)


def options_table(study: Study, options: Sequence[Outcome], title: str = "Options") -> Table:
    """Gains and losses are against the first option."""
    first = options[0]
    people = study.instance.nouns[1].capitalize()
    services = [option.service for option in options]
    columns = [
        Column("", [option.name for option in options]),
        Column("Facilities", [len(option.centers) for option in options], "people"),
        *cost_column(study, options),
        Column("Average trip", [service.mean for service in services], "trip"),
        Column("Longest trip", [service.cost.max for service in services], "trip"),
        Column(f"Within {study.standard}", [service.share_within(study.within) for service in services], "share"),
    ]
    if first.overflow:
        sent_on = [option.service.sent_past.sum() if option.sends_on else None for option in options]
        columns.append(Column(f"{people} sent past the nearest", sent_on, "people"))
    else:
        columns.append(Column(f"{people} at the busiest", [service.loads.max() for service in services], "people"))
    if any(option.without_room for option in options):
        columns.append(Column(f"{people} without a place", [option.without_room for option in options], "people"))
    if len(options) > 1:
        gains, losses = zip(*(option.winners_and_losers(first) for option in options[1:]), strict=True)
        columns.append(Column(f"{people} better off", [None, *(shift.people for shift in gains)], "people"))
        columns.append(Column(f"{people} worse off", [None, *(shift.people for shift in losses)], "people"))
        if any(shift.people for shift in losses):
            columns.append(
                Column("Their average loss", [None, *(shift.mean_change or None for shift in losses)], "trip")
            )
    columns.append(Column("Unfairness (1 is fair)", [option.unfairness for option in options], "factor"))
    return Table(title, columns)


def cost_column(study: Study, options: Sequence[Outcome]) -> list[Column]:
    """Only where the sites have costs."""
    return (
        [] if study.instance.costs is None else [Column("Cost to open", [option.cost for option in options], "money")]
    )


def changes_table(study: Study, options: Sequence[Outcome], most: int | None = None) -> Table:
    """What each option opens and closes: all the names, or the first `most`."""
    changes = zip(*(study.changes(option.centers) for option in options), strict=True)
    columns = [
        Column(title, [words.some(names, most or len(names)) or "none" for names in sites])
        for title, sites in zip(("Opens", "Closes"), changes, strict=True)
        if any(sites)
    ]
    return Table("What each option changes", [Column("", [option.name for option in options]), *columns])


def sites_table(study: Study, options: Sequence[Outcome]) -> Table:
    """A row for each facility that an option opens or closes."""
    rows = [
        (option.name, verb, name)
        for option in options
        for verb, names in zip(("Opens", "Closes"), study.changes(option.centers), strict=True)
        for name in names
    ]
    titles = ("Option", "Change", "Facility")
    return Table("Changes", [Column(title, [row[at] for row in rows]) for at, title in enumerate(titles)])


def new_sites_table(study: Study, options: Sequence[Outcome]) -> Table | None:
    """Where each site is that an option opens. None if the files give no coordinates."""
    instance = study.instance
    today = study.today.centers if study.today else []
    sites = list({repr(site): site for one in options for site in one.centers if site not in today}.values())
    coordinates = [say_coordinates(instance, site) for site in sites]
    if not any(coordinates):
        return None
    positions = instance.space.encode(sites, "centers")
    names = study.names(sites)
    columns = [Column("Site", names), Column("Coordinates", coordinates)]
    if (codes := instance.site_codes(positions)) != names:
        columns.append(Column("In the files", codes))
    if instance.costs is not None:
        columns.append(Column("Cost", instance.costs_at(positions), "money"))
    return Table("Where the new sites are", columns)


def compared_table(study: Study, options: Sequence[Outcome], most: int = NAMED_CHANGES) -> Table:
    """The options' figures, with the first `most` of their changes."""
    title, (names, count, *figures) = options_table(study, options)
    changes = changes_table(study, options, most).columns[1:]
    return Table(title, [names, count, *changes, *figures])


def areas_table(study: Study, option: Outcome, rows: np.ndarray, title: str, before: Outcome | None = None) -> Table:
    instance = option.instance
    service = option.service
    facilities = np.array(study.names(option.centers), dtype=object)
    columns = [
        Column("Area", instance.agent_names(rows)),
        Column(instance.nouns[1].capitalize(), instance.weights[rows], "people"),
        *([Column(study.grouping, [instance.groups[study.grouping][row] for row in rows])] if study.grouping else []),
        Column("Main facility" if option.sends_on else "Nearest facility", facilities[service.nearest[rows]]),
    ]
    if before is None or before is option:
        trip = "Longest trip" if option.has_split_areas else "Trip"
        return Table(title, [*columns, Column(trip, option.longest_trips[rows], "trip")])
    old, new = before.service.distances[rows], service.distances[rows]
    return Table(
        title,
        [
            *columns,
            Column(before.name, old, "trip"),
            Column(option.name, new, "trip"),
            Column("Change", new - old, "change"),
        ],
    )


def loads_table(study: Study, options: Sequence[Outcome]) -> Table:
    """Blank where a facility is not open."""
    loads = [dict(zip(map(repr, option.centers), option.service.loads, strict=True)) for option in options]
    sites = {repr(site): site for option in options for site in option.centers}
    served = [
        Column(option.name, list(map(load.get, sites)), "people") for option, load in zip(options, loads, strict=True)
    ]
    people = study.instance.nouns[1].capitalize()
    names = Column("Facility", study.names(list(sites.values())))
    title = (
        f"{people} at each facility" if study.document.overflow else f"{people} for whom each facility is the nearest"
    )
    if study.instance.capacities is None:
        return Table(title, [names, *served])
    capacities = study.instance.capacities_at(study.instance.space.encode(list(sites.values()), "centers"))
    return Table(title, [names, Column("Capacity", capacities, "people"), *served])


def sent_on_table(study: Study, option: Outcome, everyone: bool = False) -> Table:
    """Those who go past their nearest facility, the largest number first; or where `everyone` goes."""
    instance = option.instance
    parts = option.service.parts
    chosen = np.arange(len(parts.rows)) if everyone else np.argsort(-parts.people, kind="stable")
    chosen = chosen if everyone else chosen[parts.is_past[chosen]]
    rows = parts.rows[chosen]
    facilities = np.array(study.names(option.centers), dtype=object)
    nearest = service_of(instance, option.positions)
    return Table(
        f"Who goes {'where' if everyone else 'past their nearest facility'} under “{option.name}”",
        [
            Column("Area", instance.agent_names(rows)),
            Column(instance.nouns[1].capitalize(), parts.people[chosen], "people"),
            Column("Go to", facilities[parts.centers[chosen]]),
            Column("Trip", parts.distances[chosen], "trip"),
            Column("Nearest", facilities[nearest.nearest[rows]]),
            Column("Trip to it", nearest.distances[rows], "trip"),
        ],
    )


def coverage_table(study: Study, options: Sequence[Outcome], points: int = 121) -> Table:
    trips = np.linspace(0, max(study.within, *(option.service.cost.max for option in options)), points)
    trips = np.union1d(trips, [study.within])
    shares = [Column(option.name, list(map(option.service.share_within, trips)), "share") for option in options]
    return Table("Coverage", [Column("Trip", trips, "trip"), *shares])


def groups_table(study: Study, option: Outcome, before: Outcome, heading: str) -> Table:
    """The last row is everyone."""
    names, group = sorted_into(option.instance.groups, heading)
    weights = option.instance.weights
    new = option.service
    old = before.service

    def sums(values: np.ndarray, counts: np.ndarray = weights) -> np.ndarray:
        return np.append(np.bincount(group, values * counts, len(names)), values @ counts)

    people = sums(np.ones(len(weights)))
    among = np.where(people > 0, people, np.nan)

    def within_share(service: Service) -> np.ndarray:
        return sums(np.ones(len(weights)), weights - service.people_beyond(study.within)) / among

    columns = [Column(heading, [*names, "Everyone"]), Column(option.instance.nouns[1].capitalize(), people, "people")]
    if before is option:
        worst = new.by_group(heading)["max"].reindex(names).tolist()
        columns += [
            Column("Average trip", sums(new.distances) / among, "trip"),
            Column("Longest trip", [*worst, new.cost.max], "trip"),
        ]
    else:
        columns += [
            Column("Average trip before", sums(old.distances) / among, "trip"),
            Column("Average trip after", sums(new.distances) / among, "trip"),
        ]
        columns += [Column("Change", sums(new.distances - old.distances) / among, "change")]
        columns += [Column(f"Within {study.standard} before", within_share(old), "share")]
    within = f"Within {study.standard}" + (" after" if before is not option else "")
    columns.append(Column(within, within_share(new), "share"))
    for title, shift in zip(("Better off", "Worse off"), option.winners_and_losers(before), strict=True):
        if shift.people:
            moved = np.bincount(shift.rows, shift.counts, len(weights))
            columns.append(Column(title, sums(np.ones(len(weights)), moved) / among, "share"))
    if coalition := option.case:
        members = sums(np.ones(len(weights)), np.bincount(coalition.members, coalition.counts, len(weights)))
        columns.append(Column("In the group with a case", members, "people"))
    return Table(f"By {heading}", columns)


def case_table(option: Outcome, coalition: Coalition) -> Table:
    """The group that the option is unfair to, for anyone to add up."""
    instance = option.instance
    return Table(
        "The group with a case",
        [
            Column("Area", instance.agent_names(np.array(coalition.members))),
            Column(instance.nouns[1].capitalize(), coalition.counts, "people"),
            Column("Trip under the plan", coalition.before, "trip"),
            Column(f"Trip to {instance.say_place(coalition.site)}", coalition.after, "trip"),
        ],
    )
