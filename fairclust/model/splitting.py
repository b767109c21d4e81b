"""Split each area into a row for each group that lives there. The rows share their trips, so no verdict changes."""

import re
from collections.abc import Mapping, Sequence
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from fairclust.base import InputError, checks
from fairclust.model import place_names
from fairclust.model.groups import UNKNOWN
from fairclust.model.instance import Instance
from fairclust.model.locating import are_areas_described
from fairclust.model.populations import POPULATION

TODAYS = "Today's demand"


class Division(NamedTuple):
    """How the people of each area divide under one heading."""

    heading: str
    names: Sequence[str | None]  # of its groups; None for those whose group is not known
    people: np.ndarray  # (areas, groups); each row adds up to the area's people


class Rows(NamedTuple):
    """New rows of agents, each a part of an old one."""

    areas: np.ndarray  # each one's old row
    groups: Mapping[str, np.ndarray]  # under each heading, the name of each one's group
    demands: Mapping[str, np.ndarray]  # the weights under each scenario, with the one in force first

    def where(self, wanted: np.ndarray) -> "Rows":
        groups, demands = ({key: some[wanted] for key, some in field.items()} for field in (self.groups, self.demands))
        return Rows(self.areas[wanted], groups, demands)


def demands_of(instance: Instance) -> dict[str, np.ndarray]:
    """The weights under each scenario of demand, with the one in force first."""
    given = checks.mapping(instance.extras.get("planning_demands", {"in_force": TODAYS}), "planning_demands")
    demands = {checks.text(given.get("in_force"), "planning_demands.in_force"): instance.weights}
    for name, weights in checks.mapping(given.get("others", {}), "planning_demands.others").items():
        demands[name] = checks.numbers(weights, what := f"planning_demands.others[{name!r}]", least=0)
        if len(demands[name]) != len(instance.weights):
            raise InputError(f"{what} has {len(demands[name])} entries for {len(instance.weights)} agents.")
    return demands


def demand_fields(demands: Mapping[str, np.ndarray]) -> dict[str, Any]:
    """The inverse of `demands_of`, as fields of an instance file."""
    (in_force, weights), *others = demands.items()
    is_plain = in_force == TODAYS and not others
    return {
        "weights": weights,
        "planning_demands": None if is_plain else {"in_force": in_force, "others": dict(others)},
    }


def apportioned(totals: np.ndarray, sizes: np.ndarray, whole: bool) -> np.ndarray:
    """Each total, shared in proportion to its row of `sizes`. Whole people go to the largest remainders."""
    sums = sizes.sum(axis=1, keepdims=True)
    exact = sizes * np.divide(totals[:, None], sums, out=np.zeros_like(sums), where=sums > 0)
    if not whole:
        return exact
    shares = np.floor(exact)
    ranks = np.argsort(np.argsort(shares - exact, axis=1, kind="stable"), axis=1)
    return shares + (ranks < (totals - shares.sum(axis=1))[:, None])


def divided(instance: Instance, divisions: Sequence[Division]) -> Rows:
    """Under several headings, the groups of each are spread evenly over those of the others, and keep their totals.

    In another scenario of demand an area has the same mix. One that has no people now gets the mix of all areas.
    """
    cells = instance.weights[:, None]
    for division in divisions:
        left = division.people.copy()
        parts = []
        for people in cells.T:
            parts.append(apportioned(people, left, not instance.divisible))
            left = np.maximum(left - parts[-1], 0)
        cells = np.hstack(parts)
    mix = np.where(instance.weights[:, None] > 0, cells, cells.sum(axis=0))
    demands = {
        name: apportioned(weights, mix, not (weights % 1).any()) if number else cells
        for number, (name, weights) in enumerate(demands_of(instance).items())
    }
    is_used = np.any([people > 0 for people in demands.values()], axis=0)
    is_used[:, 0] |= ~is_used.any(axis=1)  # an area without people stays on the map
    areas, columns = np.nonzero(is_used)
    indices = np.unravel_index(columns, [len(division.names) for division in divisions])
    groups = {
        division.heading: np.array(division.names, dtype=object)[index]
        for division, index in zip(divisions, indices, strict=True)
    }
    return Rows(areas, groups, {name: people[is_used] for name, people in demands.items()})


def with_rows(instance: Instance, rows: Rows) -> Instance:
    """At coordinates a row keeps its area's plain name, since that also names a center which stands there."""
    space = instance.space
    areas = rows.areas
    fields = instance.row_fields(areas) | demand_fields(rows.demands)
    every = fields.get("groups", {}) | {heading: some.tolist() for heading, some in rows.groups.items()}
    fields["groups"] = dict(sorted(every.items(), key=lambda pair: pair[0] != POPULATION))  # which results go by first
    groups = [[group or UNKNOWN for group in row] for row in zip(*rows.groups.values(), strict=True)] or [[]] * len(
        areas
    )
    names = [reduce(row_name, own, code) for code, own in zip(instance.agent_codes(areas), groups, strict=True)]
    if space.is_metric:
        fields["agents"] = space.written(instance.agents[areas])
        fields["labels"] = names if not space.axes else instance.labels and [instance.labels[row] for row in areas]
    else:
        fields |= {"agents": names, "labels": None, "distances": space.fields()["distances"][areas]}
    if "agents" in instance.layout:
        fields["layout"] = {**fields.get("layout", instance.layout), "agents": instance.layout["agents"][areas]}
    split = instance.replace(unfinished=True, **fields)
    if space.axes or not (shown := shown_areas(instance)):
        return split
    given = [shown.get(area) for area in areas.tolist()]
    return with_shown_rows(
        split, [one and (one[0], reduce(row_name, own, one[1])) for one, own in zip(given, groups, strict=True)]
    )


def shown_areas(instance: Instance) -> dict[int, tuple[str, str]]:
    """For each row that is not shown by its code: the field of the layout that has its name, and that name."""
    if not instance.layout.keys() & place_names.FIELDS:
        return {}
    rows = np.arange(len(instance.agents))
    each = zip(instance.agent_codes(rows), instance.agent_names(rows), are_areas_described(instance, rows), strict=True)
    return {
        row: ("descriptions" if is_described else "names", name)
        for row, (code, name, is_described) in enumerate(each)
        if name != code
    }


def with_shown_rows(instance: Instance, shown: Sequence[tuple[str, str] | None]) -> Instance:
    """With these in place of any names that its rows had. Each is as in `shown_areas`."""
    layout = dict(instance.layout)
    for field in place_names.FIELDS:
        each = zip(instance.area_keys, shown, strict=True)
        names = {key: one[1][: place_names.LONGEST] for key, one in each if one and one[0] == field}
        layout[field] = {**layout.get(field, {}), "agents": names}
    return instance.replace(unfinished=True, layout=layout)


def row_name(area: str, group: str) -> str:
    """As in "Docks (No car)" and "Docks (Over 65, No car)"."""
    return f"{area[:-1]}, {group})" if re.search(r"\S \(.*\)$", area) else f"{area} ({group})"


def area_names(instance: Instance, rows: np.ndarray) -> list[str]:
    """The area of each of these rows, without the groups that `row_name` added."""
    return _ungrouped(instance, rows, instance.agent_names(rows))


def area_codes(instance: Instance, rows: np.ndarray) -> list[str]:
    """The same, as the files call them."""
    return _ungrouped(instance, rows, instance.agent_codes(rows))


def count_areas(instance: Instance, rows: np.ndarray) -> int:
    """An area may have a row for each group in it. Such rows share a name, and a position if they have one."""
    if not instance.groups:
        return len(rows)
    if not instance.space.axes:
        return len(set(area_names(instance, rows)))
    names = [instance.labels[row] for row in rows] if instance.labels else [""] * len(rows)
    return len(set(zip(names, map(bytes, instance.agents[rows]), strict=True)))


def _ungrouped(instance: Instance, rows: np.ndarray, names: list[str]) -> list[str]:
    """The population is the first heading, but the last to be added."""
    as_added = sorted(instance.groups, key=lambda heading: heading == POPULATION)
    for heading in reversed(as_added):
        groups = instance.groups[heading]
        names = [_without(name, str(groups[row] or UNKNOWN)) for name, row in zip(names, rows, strict=True)]
    return names


def _without(name: str, group: str) -> str:
    if name.endswith(f", {group})"):
        return name.removesuffix(f", {group})") + ")"
    return name.removesuffix(f" ({group})")
