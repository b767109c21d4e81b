"""Distance and travel-time tables, wide or long, joined with the files of demand and sites."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from fairclust.base import checks, terms, words
from fairclust.base.headings import exact_role, names_a_site, names_travellers, unit_after
from fairclust.files.building.joins import best_match, demand_rows, join, require_distinct
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.sheets import notation
from fairclust.files.sheets.questions import Answers, Question, Unreachable
from fairclust.files.sheets.source import MAX_CELLS
from fairclust.spaces import group_equal


class Travel(NamedTuple):
    agents: list[str]
    sites: list[str]
    distances: np.ndarray  # (agents, sites); NaN for a pair that is missing
    weights: np.ndarray | None


def names_in(table: ParsedFile) -> set[str]:
    """Every name that a travel table uses."""
    if table.kind == "wide":
        return {*_wide_names(table)[0], *_wide_names(table)[1]}
    return {name for role in ("source", "target") for name in table.names(table.roles[role])}


def table_fields(files: dict[str, ParsedFile], unreachable: float | None, common_areas: bool) -> dict[str, Any]:
    """`files` has a table, and any of the roles demand, sites and existing."""
    table = files["table"]
    demand = files.get("demand")
    sites = files.get("sites")
    if table.kind == "long":
        _orient(table, demand, sites)
        for end in ("source", "target"):
            table.sheet.note_look_alikes(table.names(table.roles[end]), "names")
    else:
        _require_one_unit(table)
    if demand:
        demand_rows(table, table.roles["source" if table.kind == "long" else "name"], demand, common_areas)
    travel = _completed(table, _long(table) if table.kind == "long" else _wide(table))
    fields = {"space": "matrix", "agents": travel.agents, "weights": travel.weights, "unit": table.unit}
    if demand and (weights := demand.weights()) is not None:
        fields["weights"] = weights[pd.Index(demand.names(demand.roles["name"])).get_indexer(travel.agents)]
        table.roles.pop("weight", None)

    where = f"the sites of {table.source.name}"
    chosen = travel.sites
    today = []
    if sites:
        sites.places = chosen = join(sites, travel.sites, where)
        require_distinct(sites, chosen)
        today = [name for name, marked in zip(chosen, sites.existing(), strict=True) if marked]
    if existing := files.get("existing"):
        marks = existing.existing() | ("existing" not in existing.roles)
        if marks.any():
            existing.sheet.leave_out(~marks, "not marked as existing")
            existing.places = join(existing, travel.sites, where)
            today += existing.places
    listed = {*chosen, *today}
    columns = [column for column, name in enumerate(travel.sites) if name in listed]
    names = [travel.sites[column] for column in columns]
    if sites and (left_out := [name for name in travel.sites if name not in listed]):
        table.sheet.notes.append(f"Left out, because {sites.source.name} does not list them: {words.some(left_out)}.")
    distances = priced(table, travel, unreachable, columns)
    return fields | {"sites": names, "existing": list(dict.fromkeys(today)), "distances": distances}


def _wide_names(table: ParsedFile) -> tuple[list[str], list[str]]:
    return table.names(table.roles["name"]), [table.headings[column] for column in table.values]


def _wide(table: ParsedFile) -> Travel:
    agents, sites = _wide_names(table)
    require_distinct(table, agents)
    for column, name, again in zip(table.values, sites, pd.Index(sites).duplicated(), strict=True):
        if again or not name:
            raise table.source.error(f"column {column + 1} needs a site name of its own in the header, not {name!r}.")
    return Travel(agents, sites, table.distances(table.values, gaps=True), table.weights())


def _long(table: ParsedFile) -> Travel:
    (agent, agents), (site, sites) = (
        pd.factorize(np.array(table.names(table.roles[role]), dtype=object)) for role in ("source", "target")
    )
    if len(agents) * len(sites) > MAX_CELLS:
        raise table.source.error(
            f"{len(agents):,} areas by {len(sites):,} sites make more than {MAX_CELLS:,} cells, which is the limit."
        )
    values = table.distances([table.roles["length"]], gaps=True)[:, 0]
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


def _orient(table: ParsedFile, demand: ParsedFile | None, sites: ParsedFile | None) -> None:
    """Make `source` the column of areas and `target` the column of sites, whatever the headings call them."""
    if table.is_chosen("source") or table.is_chosen("target"):
        return
    ends = [table.roles["source"], table.roles["target"]]
    names = [table.sheet.texts(column) for column in ends]

    def matches(file: ParsedFile | None) -> np.ndarray:
        return np.array([best_match(file, end)[1] if file else 0 for end in names])

    as_areas = matches(demand) - matches(sites)
    if as_areas[0] == as_areas[1] and (weights := table.weights()) is not None:
        as_areas = np.array([len(set(zip(end, weights, strict=True))) == len(set(end)) for end in names])
    titles = [table.headings[end] for end in ends]
    if as_areas[0] == as_areas[1] and any(map(names_travellers, titles)):
        as_areas = np.array([names_travellers(own) and names_a_site(other) for own, other in (titles, titles[::-1])])
    if as_areas[0] == as_areas[1] and exact_role(table.sheet.heading(ends[0]).removesuffix("_id")) != "source":
        as_areas = np.array([len(set(end)) for end in names])
        if as_areas[0] <= as_areas[1] and set(names[0]) != set(names[1]):
            answers = {
                table.sheet.heading(areas): {"columns": {"source": areas + 1, "target": others + 1}}
                for areas, others in (ends, ends[::-1])
            }
            raise Question(table.source, "Which column names the areas where people live?", answers)
    if as_areas[1] > as_areas[0]:
        table.roles["target"], table.roles["source"] = ends


def _completed(table: ParsedFile, travel: Travel) -> Travel:
    """Between the same places, a table often leaves out its diagonal, or one of its two halves."""
    if set(travel.agents) != set(travel.sites) or len(travel.sites) < 2:
        return travel
    order = pd.Index(travel.sites).get_indexer(travel.agents)
    square = travel.distances[:, order]
    if np.isnan(square.diagonal()).all():
        np.fill_diagonal(square, 0)
        table.sheet.notes.append("The distance from each place to itself is taken as 0.")
    for half in (np.tri(len(square), k=-1, dtype=bool), ~np.tri(len(square), dtype=bool)):
        if len(square) > 2 and not square[half].any() and (square[half.T] > 0).all():
            square[half] = np.nan
    if (np.isnan(square) ^ np.isnan(square.T) | np.eye(len(square), dtype=bool)).all():
        square = np.fmax(square, square.T)
        table.sheet.notes.append("It gives each pair once, so both directions are taken as equal.")
    travel.distances[:, order] = square
    return travel


def priced(table: ParsedFile, travel: Travel, unreachable: float | None, sites: list[int] | None = None) -> np.ndarray:
    """The distances to these `sites` or all, with `unreachable` for the pairs that are missing or have a code."""
    columns = list(range(len(travel.sites))) if sites is None else sites
    distances = travel.distances[:, columns]
    if table.kind != "edges" and (doubled := int(np.count_nonzero((distances == 0).sum(axis=1) > 1))):
        seen = f"{words.count(doubled, 'area is', 'areas are')} at distance 0 from several sites"
        table.sheet.notes.append(f"{seen}. If 0 stands for no value there, leave those cells blank.")
    codes = notation.codes_among(distances)
    written = words.both([f"{code:.15g}" for code in codes])
    missing = np.isnan(distances)
    coded = np.isin(distances, codes)
    if not (gaps := missing | coded).any():
        return distances
    largest = float(distances.max(where=~gaps, initial=0))
    stranded = [travel.agents[row] for row in np.flatnonzero(gaps.all(axis=1))]
    reach = f" {words.some(stranded)} {'reaches' if len(stranded) == 1 else 'reach'} no site." if stranded else ""
    if unreachable is not None:
        cost = checks.number(unreachable, "The cost of an unreachable pair", least=0)
        note = f"Gave {words.count(gaps.sum(), 'unreachable pair')} the cost {cost:.15g}"
        note += f", in place of {written}" if codes and codes != [cost] else ""
        note += f", which is less than the longest real trip of {words.figure(largest)}" if cost < largest else ""
        is_real = codes == [cost] and not missing.any()
        table.has_unreachable = True
        table.sheet.tell_readers(f"Took {written} as a real distance." if is_real else f"{note}.{reach}")
        return np.where(gaps, cost, distances)

    problems = []
    answers: Answers = {}
    if missing.any():
        row, column = np.argwhere(missing)[0]
        place = f" ({table.sheet.place(row, table.values[columns[column]])})" if table.kind == "wide" else ""
        first = f"{travel.agents[row]!r} to {travel.sites[columns[column]]!r}{place}"
        problems.append(f"{words.count(missing.sum(), 'pair is', 'pairs are')} missing; the first is {first}.")
    if codes:
        seen = f"{words.count(coded.sum(), 'pair has', 'pairs have')} it, and no other is above {words.figure(largest)}"
        problems.append(f'{" or ".join(f"{code:.15g}" for code in codes)} looks like a code for "unreachable": {seen}.')
        if len(codes) == 1 and codes[0] > 0:
            answers = {f"{written} is a real value": {"unreachable": codes[0]}}
    problems.append(
        f"Give the {words.count(gaps.sum(), 'unreachable pair')} a cost ({terms.name('unreachable')}).{reach}"
    )
    raise Unreachable(table.source, " ".join(problems), answers, largest)


def _require_one_unit(table: ParsedFile) -> None:
    """Minutes beside km would pass for twice as many sites. Sites that the user chose are left as they are."""
    units = {column: unit_after(table.headings[column]) for column in table.values}
    named = list(dict.fromkeys(units.values()))
    if all(named) and len(named) > 1 and not set(units) <= set(table.several["site"]):
        unused = [column + 1 for column in table.several["unused"]]
        answers = {
            f"Those in {unit}": {"columns": {"unused": [*unused, *(at + 1 for at in units if units[at] != unit)]}}
            for unit in named
        }
        answers["All of them, as they are"] = {"columns": {"site": [column + 1 for column in units]}}
        raise Question(table.source, f"Its columns are in {words.both(named)}. Which hold the distances?", answers)
