"""From a main file and the further ones to an instance: at coordinates, on a graph, or in a table."""

from dataclasses import replace
from pathlib import PurePath
from typing import Any, NamedTuple

from fairclust.base import InputError
from fairclust.files.building.network import graph_fields, is_or_library, or_library_fields, with_demand
from fairclust.files.building.opening import content_of, sheet_of
from fairclust.files.building.options import LoadOptions
from fairclust.files.building.places import with_places
from fairclust.files.building.points import joined_weights, look_like_degrees, points_fields
from fairclust.files.building.router_join import name_router_table, require_named_destinations
from fairclust.files.building.transposed import upright
from fairclust.files.building.travel import names_in, table_fields
from fairclust.files.columns import marks
from fairclust.files.columns.parsed_file import ParsedFile, parse
from fairclust.files.sheets.questions import Question, Suggestion
from fairclust.files.sheets.sheet import Sheet
from fairclust.files.sheets.source import Source
from fairclust.model import Instance
from fairclust.spaces import without

_TABLES = ("edges", "wide", "long")


class Assembled(NamedTuple):
    instance: Instance  # perhaps with a stand-in k
    has_k: bool
    files: list[ParsedFile]


def assemble(main: Source, others: dict[str, Source], options: LoadOptions) -> Assembled:
    """`others` has any of the roles demand, sites, existing and table."""
    content = content_of(main)
    if not isinstance(content, Sheet):
        return _from_instance_file(main, content, others, options.metric)
    if "table" not in others and is_or_library(content):
        edges, fields = or_library_fields(content)
        return _on_a_graph(main, edges, fields, None, others, options)

    if "table" in others:
        table = parse(sheet_of(others["table"]), *_TABLES)
        people = parse(content, "points", "names")
        people.roles.pop("existing", None)  # the facilities are the table's sites or vertices, not its areas
    else:
        table = parse(content, "points", *_TABLES, with_demand="demand" in others)
        people = None
    if table.kind == "points":
        return _at_points(main, table, others, options)
    if table.kind == "edges":
        return _on_a_graph(main, table, graph_fields(table), people, others, options)
    return _in_a_table(main, table, people, others, options)


def _in_a_table(
    main: Source, table: ParsedFile, people: ParsedFile | None, others: dict[str, Source], options: LoadOptions
) -> Assembled:
    files = {"table": table}
    known = names_in(table)
    listed = {}
    for role, source in others.items():
        if role == "demand":
            files[role] = parse(sheet_of(source, known), "points", "names")
        elif role != "table" and isinstance(sheet := content_of(source, known), Sheet):
            files[role] = parse(sheet, "points", "names")
        elif role != "table":
            listed[role] = source
    if table.sheet.sources is not None:  # a router's, which only the user can say is turned
        table = upright(table, [], [])
        name_router_table(table, people or files.get("demand"), files.get("sites"), people and files.get("demand"))
        if "existing" in files and "sites" not in files:
            require_named_destinations(table, files["existing"])
    if people and "demand" in files:  # the first says where the areas are, and the second how many live there
        joined_weights(people, files["demand"], options.common_areas)
    elif people:
        files["demand"] = people
    of_sites = [files[role] for role in ("sites", "existing") if role in files]
    files["table"] = upright(table, [files["demand"]] if "demand" in files else [], of_sites)
    instance = _instance(main, {"k": 1} | table_fields(files, options.unreachable, options.common_areas))
    return _assembled(with_places(instance, listed)[0], False, people, *files.values())


def _at_points(main: Source, people: ParsedFile, others: dict[str, Source], options: LoadOptions) -> Assembled:
    metric = options.metric
    demand = parse(sheet_of(others["demand"]), "names") if "demand" in others else None
    flat = _instance(main, {"k": 1} | points_fields(people, demand, options.common_areas, metric))
    instance, places = with_places(flat, others, people)
    placed = [file for file in (people, *places) if file.kind == "points"]
    in_degrees = {"Longitude and latitude": {"metric": "geographic"}}
    if not metric and not people.geographic and (odd := [file for file in placed if file.geographic]):
        question = f"It has longitudes and latitudes, and {main.name} plain x and y. What are they both?"
        raise Question(odd[0].source, question, in_degrees | {"Points on a plane": {"metric": "euclidean"}})
    if not metric and not people.geographic and not people.unit and look_like_degrees(flat.agents):
        problem = "These look like degrees of longitude and latitude, but are measured on a plane."
        people.sheet.notes.append(Suggestion(main, problem, {"Measure great-circle km": {"metric": "geographic"}}))
    metric = metric or people.sheet.metric or ("geographic" if people.geographic else None)
    if metric == "geographic":
        for file in placed:
            file.require_degrees(flat.agents if file is people else file.coordinates())
    if metric and flat.space.kind == "points":
        instance = _instance(main, {"metric": metric}, instance)
    return _assembled(instance, False, people, demand, *places)


def _on_a_graph(
    main: Source,
    edges: ParsedFile,
    fields: dict[str, Any],
    people: ParsedFile | None,
    others: dict[str, Source],
    options: LoadOptions,
) -> Assembled:
    demand = parse(sheet_of(others["demand"], fields["vertices"]), "points", "names") if "demand" in others else None
    own = parse(edges.sheet.vertices, "points", "names") if edges.sheet.vertices else None
    if own and "weight" not in own.roles:  # a graph's file has all kinds of numbers about its vertices
        own = parse(replace(own.sheet, source=own.source.choosing(columns={"weight": ""})), own.kind)
    of_people = list(filter(None, (own, people, demand)))
    for file in of_people:
        fields = with_demand(fields, file, edges.source.name, options.common_areas)
    for overruled in of_people[:-1]:
        overruled.roles.pop("weight", None)
    instance, places = with_places(_instance(main, {"k": 1} | fields), others)
    return _assembled(instance, "k" in fields, people, edges, own, demand, *places)


def _assembled(instance: Instance, has_k: bool, *found: ParsedFile | None) -> Assembled:
    files = list(dict.fromkeys(filter(None, found)))
    first = files[0]
    outside = 0 if instance.anywhere else len(without(instance.existing, instance.sites))
    if outside:
        first.sheet.notes.append(
            f"{outside:,} of today's facilities are not among the sites, so a new plan has them only if they are kept."
        )
    for file in files:
        file.check_sum_of_others()
        file.note_odd_weights()
        is_unmarked = file.source.role == "sites" and not len(instance.existing) and not file.is_chosen("existing")
        if is_unmarked and (flags := marks.offers(file, only_flags=True)):
            answers = {f"Take today's facilities from {heading}": way for heading, way in flags.items()}
            file.sheet.notes.append(Suggestion(file.source, "No site is marked as open today.", answers))
    unweighted = not any("weight" in file.roles or file.is_chosen("weight") for file in files)
    if unweighted and first.kind in ("points", "names") and (ways := first.weight_answers()):
        answers = {f"Take the people from {heading}": way for heading, way in ways.items()}
        first.sheet.notes.append(Suggestion(first.source, "Each row counts once.", answers))
    return Assembled(instance, has_k, files)


def _instance(source: Source, fields: dict[str, Any], changing: Instance | None = None) -> Instance:
    try:
        if changing:
            return changing.replace(unfinished=True, **fields)
        return Instance.from_dict({"name": PurePath(source.name).stem} | fields, unfinished=True)
    except InputError as error:
        raise source.error(str(error)) from None


def _from_instance_file(source: Source, document: Any, others: dict[str, Source], metric: str | None) -> Assembled:
    if not isinstance(document, dict) or not document.keys() & {"space", "version"}:
        raise source.error(
            'this JSON is no GeoJSON, and no instance file with "space", "k" and "agents". Save it as CSV.'
        )
    if others.keys() - {"sites", "existing"}:
        raise source.error("an instance file has its own demand and distances; only sites can be added to it.")
    fields = {"name": "", "k": 1} | document
    if metric and document.get("space") == "points":
        fields["metric"] = metric
    instance, files = with_places(_instance(source, fields), others)
    return Assembled(instance, "k" in document, files)
