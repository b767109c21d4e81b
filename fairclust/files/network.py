"""Edge lists, joined with the files of demand and sites; and OR-Library's p-median graphs."""

from typing import Any

import numpy as np

from fairclust.files import notation
from fairclust.files.headings import unit_of
from fairclust.files.joins import join
from fairclust.files.part import Part
from fairclust.files.sheet import Sheet


def is_or_library(sheet: Sheet) -> bool:
    """`vertices edges k` on the first row, and then that many edges."""
    if sheet.header or sheet.width != 3 or sheet.source.kind or sheet.source.columns or len(sheet.cells) < 3:
        return False
    if not all(str(cell).isdecimal() for cell in sheet.cells[0]) or int(sheet.cells[0, 1]) != len(sheet.cells) - 1:
        return False
    vertices, _, k = map(int, sheet.cells[0])
    ends = np.unique(notation.to_numbers(sheet.cells[1:, :2].ravel(), "."))
    return 1 <= k <= vertices == len(ends) and bool((ends == np.arange(1, vertices + 1)).all())


def or_library_fields(sheet: Sheet) -> tuple[Part, dict[str, Any]]:
    vertices, _, k = map(int, sheet.cells[0])
    sheet.cells, sheet.rows = sheet.cells[1:], sheet.rows[1:]
    edges = Part(sheet, ("edges",))
    last = {frozenset(edge[:2]): edge for edge in _edges(edges)}
    sheet.notes.append(
        f"Read in OR-Library's format: the first row gives k = {k}, each vertex has one agent, "
        f"and of a repeated edge ({len(sheet.cells) - len(last)} here) the last counts."
    )
    names = [str(vertex + 1) for vertex in range(vertices)]
    return edges, {"space": "graph", "k": k, "vertices": names, "agents": names, "edges": list(last.values())}


def graph_fields(edges: Part, demand: Part | None, sites: Part | None, existing: Part | None) -> dict[str, Any]:
    listed, notes = _edges(edges), edges.sheet.notes
    vertices = list(dict.fromkeys(end for edge in listed for end in edge[:2]))
    fields: dict[str, Any] = {"space": "graph", "edges": listed, "agents": vertices, "existing": []}
    if "length" in edges.roles:
        fields["unit"] = unit_of(edges.sheet.heading(edges.roles["length"]))
    else:
        notes.append("It has no lengths, so every edge has length 1.")
    if repeats := len(listed) - len({frozenset(edge[:2]) for edge in listed}):
        notes.append(f"{repeats:,} edges repeat a pair of vertices. Edges run both ways, and the shortest counts.")
    where = f"the vertices of {edges.source.name}"
    if demand:
        fields |= {"agents": join(demand, vertices, where), "weights": demand.weights()}
        rows = {name: row for row, name in enumerate(fields["agents"])}
        if len(demand.values) == 2 and len(rows) == len(vertices):
            points = demand.coordinates(demand.geographic)[[rows[name] for name in vertices]]
            fields["layout"] = {"vertices": points, "geographic": demand.geographic}
    else:
        notes.append("With no file of demand, each vertex has one agent.")
    if sites:
        fields["sites"] = join(sites, vertices, where)
        fields["existing"] += [name for name, marked in zip(fields["sites"], sites.existing(), strict=True) if marked]
    if existing:
        fields["existing"] += join(existing, vertices, where)
    return fields


def _edges(edges: Part) -> list[tuple[str, str, float]]:
    lengths = (
        edges.numbers(edges.roles["length"], "length") if "length" in edges.roles else np.ones(len(edges.sheet.cells))
    )
    return list(zip(edges.names("source"), edges.names("target"), lengths.tolist(), strict=True))
