"""Edge lists, joined with a file of demand; and OR-Library's p-median graphs."""

from typing import Any

import numpy as np

from fairclust.base import words
from fairclust.files.building.joins import join_demand
from fairclust.files.columns import marks
from fairclust.files.columns.columns import EVERY_ROW
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.sheets import notation
from fairclust.files.sheets.questions import Suggestion
from fairclust.files.sheets.sheet import Sheet


def is_or_library(sheet: Sheet) -> bool:
    """`vertices edges k` on the first row, and then that many edges."""
    if sheet.header or sheet.width != 3 or sheet.source.kind or sheet.source.columns or len(sheet.cells) < 3:
        return False
    if not all(str(cell).isdecimal() for cell in sheet.cells[0]) or int(sheet.cells[0, 1]) != len(sheet.cells) - 1:
        return False
    vertices, _, k = map(int, sheet.cells[0])
    ends = np.unique(notation.to_numbers(sheet.cells[1:, :2].ravel(), "."))
    return 1 <= k <= vertices == len(ends) and bool((ends == np.arange(1, vertices + 1)).all())


def or_library_fields(sheet: Sheet) -> tuple[ParsedFile, dict[str, Any]]:
    vertices, _, k = map(int, sheet.cells[0])
    sheet.cells = sheet.cells[1:]
    sheet.rows = sheet.rows[1:]
    edges = ParsedFile(sheet, ("edges",))
    last = {frozenset(edge[:2]): edge for edge in _edges(edges)}
    sheet.notes.append(
        f"Read in OR-Library's format: the first row gives k = {k}, each vertex has one agent, "
        f"and of a repeated edge ({len(sheet.cells) - len(last)} here) the last counts."
    )
    names = [str(vertex + 1) for vertex in range(vertices)]
    return edges, {"space": "graph", "k": k, "vertices": names, "agents": names, "edges": list(last.values())}


def graph_fields(edges: ParsedFile) -> dict[str, Any]:
    """With one agent on each vertex."""
    listed = _edges(edges)
    notes = edges.sheet.notes
    if "length" not in edges.roles:
        notes.append("It has no lengths, so every edge has length 1.")
    if not edges.has_directions and (repeats := len(listed) - len({frozenset(edge[:2]) for edge in listed})):
        repeating = words.count(repeats, "edge repeats", "edges repeat")
        said = f"{repeating} a pair of vertices. Edges run both ways, and the shortest counts."
        lengths = {(tail, head): length for tail, head, length in listed}
        differ = any(lengths.get((head, tail), length) != length for (tail, head), length in lengths.items())
        one_way = {"Each edge runs one way": {"columns": {"oneway": EVERY_ROW}}}
        notes.append(Suggestion(edges.source, said, one_way) if differ else said)
    for code in notation.codes_among(np.array([edge[2] for edge in listed])):
        notes.append(f'The length {code:.15g} looks like a code for "no road", and counts as a real one.')
    vertices = list(dict.fromkeys(end for edge in listed for end in edge[:2]))
    edges.sheet.note_look_alikes(vertices, "vertices")
    if edges.sheet.vertices:  # this may name some that no edge reaches
        vertices = edges.sheet.vertices.texts(0)
    return {"space": "graph", "edges": listed, "vertices": vertices, "agents": vertices, "unit": edges.unit}


def with_demand(fields: dict[str, Any], demand: ParsedFile, where: str, common_areas: bool) -> dict[str, Any]:
    agents = join_demand(demand, fields["vertices"], f"the vertices of {where}", common_areas)
    return fields | {"agents": agents, "weights": demand.weights()}


def edge_lengths(edges: ParsedFile) -> tuple[np.ndarray, np.ndarray]:
    """From source to target, and back. NaN where an edge is closed that way."""
    if "reverse" in edges.roles and "length" in edges.roles:
        both = edges.distances([edges.roles["length"], edges.roles["reverse"]], gaps=True)
        both[(both < 0) | np.isin(both, notation.codes_among(both))] = np.nan
        return both[:, 0], both[:, 1]
    lengths = np.ones(len(edges.sheet.cells))
    if "length" in edges.roles:
        lengths = edges.distances([edges.roles["length"]], gaps=False)[:, 0]
    there, back = marks.open_ways(edges)
    return np.where(there, lengths, np.nan), np.where(back, lengths, np.nan)


def _edges(edges: ParsedFile) -> list[tuple[str, str, float]]:
    """Whichever way each runs."""
    lengths = np.fmin(*edge_lengths(edges))
    edges.sheet.leave_out(np.isnan(lengths), "that cannot be used either way")
    sources, targets = (edges.names(edges.roles[role]) for role in ("source", "target"))
    return list(zip(sources, targets, lengths[~np.isnan(lengths)].tolist(), strict=True))
