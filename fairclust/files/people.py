"""What a load is asked to make of further columns of people: populations, groups by counts, and scenarios."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from fairclust.base import InputError, checks, terms, words
from fairclust.files.sheets.source import File, Source
from fairclust.model.populations import POPULATION
from fairclust.roads import TRAVEL

Headings = str | Sequence[str] | Mapping[str, str]  # of columns, or else the heading for each name


@dataclass(frozen=True)
class Population:
    """Some of every area's people, for `load`. Without a `table` or `travel`, they make the load's usual trips.

    Attributes:
        people: The heading of their counts or shares. With None, they are the rest of each area's people.
        table: A travel table of their own.
        travel: Their way of travelling on the load's roads: "car", "bike" or "walk".

    Example:
        >>> import pandas as pd
        >>> areas = pd.DataFrame({"area": ["North", "South"], "with_car": [90, 30], "no_car": [30, 50]})
        >>> car = pd.DataFrame({"area": ["North", "South"], "Mill": [4, 15], "Quay": [12, 3]})
        >>> bus = car.assign(Mill=[20, 50], Quay=[25, 8])
        >>> people = {"Car": "with_car", "No car": fairclust.Population("no_car", table=bus)}
        >>> fairclust.load(areas, k=1, table=car, unit="min", populations=people).n
        200
    """

    people: str | None = None
    table: File | None = None
    travel: str | None = None

    @property
    def has_own_trips(self) -> bool:
        return self.table is not None or self.travel is not None


@dataclass(frozen=True)
class People:
    populations: Mapping[str, Population]
    groups: Mapping[str, Mapping[str, str]]  # under each heading, the column of each group
    scenarios: Mapping[str, str]  # the column of each

    @classmethod
    def checked(cls, populations: Any = None, group_counts: Any = None, demand_scenarios: Any = None) -> "People":
        """From the keywords of `load`."""
        given = checks.mapping(group_counts or {}, terms.subject("group_counts"))
        groups = {_name(heading, "A heading of groups"): _by_name(given[heading], heading) for heading in given}
        if empty := [heading for heading, columns in groups.items() if not columns]:
            raise InputError(f"The groups under {empty[0]} need at least one column.")
        if populations and POPULATION in groups:
            raise InputError(f"The heading {POPULATION} is that of the populations. Give the groups another.")
        scenarios = _by_name(demand_scenarios or (), terms.subject("demand_scenarios"))
        return cls(_populations(populations) if populations else {}, groups, scenarios)

    @property
    def have_own_trips(self) -> bool:
        return any(population.has_own_trips for population in self.populations.values())

    @property
    def columns(self) -> dict[str, str | None]:
        return {name: population.people for name, population in self.populations.items()}

    def marking(self, sources: Mapping[str, Source]) -> dict[str, Source]:
        """The sources by role. Those about the areas keep these columns from any other use."""
        own = list(self.columns.values())
        of_groups = [list(columns.values()) for columns in self.groups.values()]
        counted = tuple(filter(None, [*own, *self.scenarios.values(), *(one for some in of_groups for one in some)]))
        first_groups = of_groups[0] if of_groups else []
        parts = own or first_groups
        summed = tuple(filter(None, parts)) if all(parts) else ()
        weighed = "demand" if "demand" in sources else ""
        return {
            role: replace(
                source,
                use=source.use._replace(counted=counted, summed=summed if role == weighed else (), sums_all=bool(own)),
            )
            if role in ("", "demand", "groups")
            else source
            for role, source in sources.items()
        }


def _name(given: Any, what: str) -> str:
    if not (name := checks.text(given, what).strip()):
        raise InputError(f"{what} cannot be blank.")
    return name


def _by_name(given: Any, what: str) -> dict[str, str]:
    if not isinstance(given, Mapping):
        listed = [given] if isinstance(given, str) else checks.sequence(given, what)
        given = {_name(heading, f"A column of {what}"): heading for heading in listed}
    columns = {_name(name, f"A name in {what}"): _name(given[name], f"A column of {what}") for name in given}
    _require_distinct(list(columns.values()), what)
    return columns


def _require_distinct(headings: list[str], what: str) -> None:
    if twice := [heading for heading in headings if headings.count(heading) > 1]:
        raise InputError(f"The column {twice[0]!r} is given twice in {what}, so its people would count twice.")


def _populations(given: Any) -> dict[str, Population]:
    what = terms.subject("populations")
    populations = {}
    for name, one in checks.mapping(given, what).items():
        population = Population(one) if one is None or isinstance(one, str) else one
        if not isinstance(population, Population):
            raise InputError(f"{name} must be a column's heading, None or a Population, not {checks.shown(one)}.")
        if population.table is not None and population.travel is not None:
            raise InputError(f"{name} has both a travel table and a way of travelling on the roads. Give it one.")
        if population.travel not in (None, *TRAVEL):
            raise InputError(f"The travel of {name} must be {words.either(list(TRAVEL))}, not {population.travel!r}.")
        people = None if population.people is None else _name(population.people, f"The column of {name}")
        populations[_name(name, "The name of a population")] = replace(population, people=people)
    if len(populations) < 2:
        raise InputError(
            f"{what} needs at least two, with different names. One with no column is the rest of the people."
        )
    if len(rest := [name for name, population in populations.items() if population.people is None]) > 1:
        raise InputError(f"Only one population can be the rest of the people, and {words.both(rest)} have no column.")
    _require_distinct([population.people for population in populations.values() if population.people], what)
    return populations
