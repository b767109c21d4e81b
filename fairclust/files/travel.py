"""Distance and travel-time tables, wide or long, joined with the files of demand and sites."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fairclust import checks, words
from fairclust.files.headings import exact_role, unit_of
from fairclust.files.joins import join, overlap, require_distinct, require_known
from fairclust.files.part import Part
from fairclust.files.source import MAX_CELLS, Question, Unreachable
from fairclust.spaces import group_equal


class Travel(NamedTuple):
    agents: list[str]
    sites: list[str]
    distances: np.ndarray  # NaN for an unreachable pair
    weights: np.ndarray | None


def table_fields(
    table: Part, demand: Part | None, sites: Part | None, existing: Part | None, unreachable: float | None
) -> dict[str, Any]:
    if table.kind == "long":
        _orient(table, demand, sites)
    travel = _long(table) if table.kind == "long" else _wide(table)
    where = table.source.name
    fields: dict[str, Any] = {"space": "matrix", "agents": travel.agents, "weights": travel.weights}
    placed: dict[str, tuple[Part, np.ndarray]] = {}
    if "length" in table.roles:
        fields["unit"] = unit_of(table.sheet.heading(table.roles["length"]))

    if demand:
        names = join(demand, travel.agents, f"the areas of {where}")
        require_distinct(demand, names)
        role = "source" if table.kind == "long" else "name"
        require_known(table, table.roles[role], table.names(role), names, demand.source.name)
        rows = pd.Index(names).get_indexer(travel.agents)
        if (weights := demand.weights()) is not None:
            fields["weights"] = weights[rows]
        placed["agents"] = demand, rows

    chosen, today = travel.sites, []
    if sites:
        chosen = join(sites, travel.sites, f"the sites of {where}")
        require_distinct(sites, chosen)
        today = [name for name, marked in zip(chosen, sites.existing(), strict=True) if marked]
    if existing:
        today += join(existing, travel.sites, f"the sites of {where}")
    listed = {*chosen, *today}
    columns = [column for column, name in enumerate(travel.sites) if name in listed]
    fields |= {"sites": [travel.sites[column] for column in columns], "existing": list(dict.fromkeys(today))}
    if sites and len(columns) == len(chosen):
        placed["sites"] = sites, pd.Index(chosen).get_indexer(fields["sites"])
    if sites and (left_out := [name for name in travel.sites if name not in listed]):
        note = f"Left out, because {sites.source.name} does not list them: {', '.join(left_out[:10])}"
        table.sheet.notes.append(note + (f" and {len(left_out) - 10} more." if len(left_out) > 10 else "."))
    fields["distances"] = _priced(table, travel, columns, unreachable)

    placed = {key: (part, rows) for key, (part, rows) in placed.items() if len(part.values) == 2}
    if len(systems := {part.geographic for part, _ in placed.values()}) == 1:
        fields["layout"] = {key: part.coordinates(part.geographic)[rows] for key, (part, rows) in placed.items()}
        fields["layout"]["geographic"] = systems.pop()
    return fields


def _wide(table: Part) -> Travel:
    agents, header = table.names(), table.sheet.header or []
    require_distinct(table, agents)
    sites = [header[column] for column in table.values]
    for column, name, again in zip(table.values, sites, pd.Index(sites).duplicated(), strict=True):
        if again or not name:
            raise table.source.error(f"column {column + 1} needs a site name of its own in the header, not {name!r}.")
    distances = np.column_stack([table.numbers(column, "distance", blanks=True) for column in table.values])
    return Travel(agents, sites, distances, table.weights())


def _long(table: Part) -> Travel:
    (agent, agents), (site, sites) = (
        pd.factorize(np.array(table.names(role), dtype=object)) for role in ("source", "target")
    )
    if len(agents) * len(sites) > MAX_CELLS:
        raise table.source.error(
            f"{len(agents):,} areas by {len(sites):,} sites make more than {MAX_CELLS:,} cells, which is the limit."
        )
    values = table.numbers(table.roles["length"], "distance", blanks=True)
    distances = np.full((len(agents), len(sites)), np.nan)
    first, _ = group_equal(np.column_stack([agent, site]))
    distances[agent[first], site[first]] = values[first]
    conflicts = ~np.isclose(distances[agent, site], values, rtol=0, atol=0, equal_nan=True)
    table.sheet.refuse(conflicts, table.roles["length"], "{} differs from an earlier row for the same pair")
    weights = None
    if (given := table.weights()) is not None:
        weights = given[group_equal(agent)[0]]
        table.sheet.refuse(weights[agent] != given, table.roles["weight"], "{} differs from that area's earlier weight")
    return Travel(agents.tolist(), sites.tolist(), distances, weights)


def _orient(table: Part, demand: Part | None, sites: Part | None) -> None:
    """Make `source` the column of areas and `target` the column of sites, whatever the headings call them."""
    if table.is_chosen("source") or table.is_chosen("target"):
        return
    ends = [table.roles["source"], table.roles["target"]]
    names = [table.sheet.texts(column) for column in ends]

    def matches(part: Part | None) -> np.ndarray:
        columns = range(part.sheet.width) if part else []
        return np.array([max((overlap(part, c, set(end)) for c in columns if part), default=0) for end in names])

    as_areas = matches(demand) - matches(sites)
    if as_areas[0] == as_areas[1] and (weights := table.weights()) is not None:
        as_areas = np.array([len(set(zip(end, weights, strict=True))) == len(set(end)) for end in names])
    if as_areas[0] == as_areas[1] and exact_role(table.sheet.heading(ends[0])) != "source":
        as_areas = np.array([len(set(end)) for end in names])
        if as_areas[0] <= as_areas[1] and set(names[0]) != set(names[1]):
            answers = {
                table.sheet.heading(areas): {"columns": {"source": areas + 1, "target": others + 1}}
                for areas, others in (ends, ends[::-1])
            }
            raise Question(table.source, "Which column names the areas where people live?", answers)
    if as_areas[1] > as_areas[0]:
        table.roles["target"], table.roles["source"] = ends


def _priced(table: Part, travel: Travel, columns: list[int], unreachable: float | None) -> np.ndarray:
    distances = travel.distances[:, columns]
    if not len(blanks := np.argwhere(np.isnan(distances))):
        return distances
    pairs = words.count(len(blanks), "unreachable pair")
    if unreachable is None:
        row, column = blanks[0][0], columns[blanks[0][1]]
        place = f" ({table.sheet.place(row, table.values[column])})" if table.kind == "wide" else ""
        raise Unreachable(
            f"{table.source.name}: it has {pairs} with no distance; the first is {travel.agents[row]!r} to "
            f"{travel.sites[column]!r}{place}. Give them a cost (--unreachable).",
            len(blanks),
            float(np.nan_to_num(distances).max()),
        )
    cost = checks.number(unreachable, "The cost of an unreachable pair", least=0)
    table.sheet.notes.append(f"Gave {pairs} the cost {cost:g}.")
    return np.nan_to_num(distances, nan=cost)
