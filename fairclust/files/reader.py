"""The one reader behind the app, the API and the command line."""

import logging
from dataclasses import dataclass
from os import PathLike
from pathlib import PurePath
from typing import Any

from fairclust.errors import InputError
from fairclust.files.joins import names_in
from fairclust.files.network import graph_fields, is_or_library, or_library_fields
from fairclust.files.opening import open_source
from fairclust.files.part import Part, part_of
from fairclust.files.places import read_places, with_places
from fairclust.files.points import points_fields
from fairclust.files.sheet import Sheet
from fairclust.files.source import Source
from fairclust.files.travel import table_fields
from fairclust.instance import Instance
from fairclust.spaces import Matrix, Position

File = str | PathLike[str] | Source
_TABLES = ("edges", "wide", "long")

log = logging.getLogger("fairclust")


@dataclass(frozen=True)
class Reading:
    """An instance, perhaps with a stand-in k, and how each of its files was understood."""

    instance: Instance
    has_k: bool
    parts: list[Part]


def load(
    file: File,
    k: int | None = None,
    *,
    demand: File | None = None,
    sites: File | None = None,
    existing: File | None = None,
    table: File | None = None,
    metric: str | None = None,
    unreachable: float | None = None,
    **choices: Any,
) -> Instance:
    """Read an instance file, or build an instance from tables. docs/files.md has the formats.

    file: an instance file, points, an edge list or a travel table.
    demand, sites, existing, table: further files, joined by name. `sites` may also be "agents".
    unreachable: the cost of a pair that a travel table leaves blank.
    choices: corrections to how `file` is read, as `Source` takes them; pass a `Source` to correct another file.

    Whatever was set aside or assumed is logged as a warning.
    """
    on_agents = isinstance(sites, str) and sites == "agents"
    others = {"demand": demand, "sites": None if on_agents else sites, "existing": existing, "table": table}
    sources = {slot: as_source(other) for slot, other in others.items() if other is not None}
    main = as_source(file).choosing(**choices)
    reading = read(main, sources, metric=metric, unreachable=unreachable)
    _log_notes(reading.parts)
    if k is None and not reading.has_k:
        raise main.error("it does not say how many centers there are. Give k.")
    changes: dict[str, Any] = {} if k is None else {"k": k}
    if on_agents:
        if isinstance(reading.instance.space, Matrix):
            raise main.error("a table's sites are its columns, and cannot be the agents' positions.")
        changes |= {"sites": "agents", "site_labels": None}
    instance = reading.instance.replace(**changes) if changes else reading.instance
    instance.require_finished()
    return instance


def load_centers(file: File, instance: Instance) -> list[Position]:
    """Positions in the instance's space: from a table, a JSON list, or JSON with a `centers` field."""
    positions, part = read_places(as_source(file), "centers", instance)
    _log_notes([part] if part else [])
    return positions


def as_source(file: File) -> Source:
    if not isinstance(file, str | PathLike | Source):
        raise InputError(
            f"A file must be a path or a Source(name, bytes), not a {type(file).__name__}. "
            "For data in memory, use Instance.from_dict."
        )
    return file if isinstance(file, Source) else Source.open(file)


def read(
    main: Source, others: dict[str, Source], *, metric: str | None = None, unreachable: float | None = None
) -> Reading:
    """`others` has any of the slots demand, sites, existing and table."""
    content = open_source(main)
    if not isinstance(content, Sheet):
        return _from_instance_file(main, content, others, metric)
    if not others and is_or_library(content):
        edges, fields = or_library_fields(content)
        return Reading(_instance(main, fields), True, [edges])

    parts: dict[str, Part] = {}
    if "table" in others:
        parts["table"] = part_of(_sheet(others["table"]), *_TABLES)
        first = part_of(content, "points", "names")
    else:
        first = part_of(content, *_TABLES) if "demand" in others else part_of(content, "points", *_TABLES)
    parts["table" if first.kind in _TABLES else "demand"] = first
    if "demand" in others and "demand" in parts:
        raise InputError(f"Both {main.name} and {others['demand'].name} are given as the demand.")
    known = names_in(parts["table"]) if "table" in parts else set()
    listed: dict[str, Source] = {}
    for slot, source in others.items():
        if slot == "table":
            continue
        if isinstance(other := open_source(source, known), Sheet):
            parts[slot] = part_of(other, *(("points", "names") if known else ("points",)))
        elif slot == "demand":
            raise source.error("demand has to be a table or GeoJSON.")
        else:
            listed[slot] = source

    table, demand, sites, existing = (parts.get(slot) for slot in ("table", "demand", "sites", "existing"))
    if table is None:
        fields = points_fields(first, sites, existing, metric)
    elif table.kind == "edges":
        fields = graph_fields(table, demand, sites, existing)
    else:
        fields = table_fields(table, demand, sites, existing, unreachable)
    instance = _instance(main, {"k": 1} | fields)
    understood = [first, *(part for part in parts.values() if part is not first)]
    return Reading(with_places(instance, listed)[0], False, understood)


def _sheet(source: Source) -> Sheet:
    if not isinstance(content := open_source(source), Sheet):
        raise source.error("a travel table has to be CSV, text or a workbook, not JSON.")
    return content


def _instance(source: Source, fields: dict[str, Any]) -> Instance:
    try:
        return Instance.from_dict({"name": PurePath(source.name).stem} | fields, unfinished=True)
    except InputError as error:
        raise source.error(str(error)) from None


def _from_instance_file(source: Source, document: Any, others: dict[str, Source], metric: str | None) -> Reading:
    if not isinstance(document, dict):
        raise source.error('an instance file is a JSON object with "space", "k" and "agents".')
    if others.keys() - {"sites", "existing"}:
        raise source.error("an instance file has its own demand and distances; only sites can be added to it.")
    fields = {"name": "", "k": 1} | document
    if metric and document.get("space") == "points":
        fields["metric"] = metric
    instance, parts = with_places(_instance(source, fields), others)
    return Reading(instance, "k" in document, parts)


def _log_notes(parts: list[Part]) -> None:
    for part in parts:
        unused = any(part.kind == "wide" or part.sheet.is_numeric(column) for column in part.spare())
        for note in [*part.sheet.notes, *([part.description()] if unused or part.axes else [])]:
            log.warning("%s: %s", part.source.name, note)
