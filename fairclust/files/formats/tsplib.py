"""TSPLIB, with the demands of its vehicle-routing files."""

import re
from typing import Any

import numpy as np

from fairclust.files.formats.text_size import count_words
from fairclust.files.sheets.notation import to_numbers
from fairclust.files.sheets.sheet import Notes, Row, Sheet, headed_sheet
from fairclust.files.sheets.source import Source

Section = list[tuple[int, list[str]]]  # rows, each with its number in the file

_AXES = {
    **dict.fromkeys(("EUC_2D", "CEIL_2D", "ATT", "MAN_2D"), ("x", "y")),
    **dict.fromkeys(("EUC_3D", "MAN_3D"), ("x", "y", "z")),
    "GEO": ("latitude", "longitude"),
}
# The cells that each format lists, as a test of (row, column). One triangle by columns is the other by rows.
_LISTED: dict[str, Any] = {
    "FULL_MATRIX": lambda row, column: row + column >= 0,
    **dict.fromkeys(("UPPER_ROW", "LOWER_COL"), np.less),
    **dict.fromkeys(("LOWER_ROW", "UPPER_COL"), np.greater),
    **dict.fromkeys(("UPPER_DIAG_ROW", "LOWER_DIAG_COL"), np.less_equal),
    **dict.fromkeys(("LOWER_DIAG_ROW", "UPPER_DIAG_COL"), np.greater_equal),
}


def is_tsplib(text: str) -> bool:
    return bool(re.search(r"^ *(?:NODE_COORD|EDGE_WEIGHT)_SECTION", text[:10_000], re.MULTILINE))


def read_tsplib(source: Source, text: str, notes: Notes) -> Sheet:
    source.check_size(text.count("\n") // 2, count_words(text))
    if stated := re.search(r"^ *DIMENSION *:? *(\d{1,20})", text[:10_000], re.MULTILINE):
        nodes = int(stated[1])
        source.check_size(nodes, nodes * nodes if "EDGE_WEIGHT_SECTION" in text[:10_000] else 0)
    keys: dict[str, str] = {}
    sections: dict[str, Section] = {}
    section: Section = []
    for number, line in enumerate(text.split("\n"), 1):
        if match := re.match(r"\s*([A-Z_]+)\s*:?\s*(.*)", line):
            keys[match[1]] = match[2].strip()
            section = sections.setdefault(match[1], [])
        elif cells := line.split():
            section.append((number, cells))

    kind = keys.get("EDGE_WEIGHT_TYPE", "EUC_2D")
    if kind == "EXPLICIT":
        header, rows = _table(source, keys, sections.get("EDGE_WEIGHT_SECTION", []))
        source = source.choosing(kind="wide")
    elif kind in _AXES:
        header = ["node", *_AXES[kind]]
        rows = _points(source, kind, sections.get("NODE_COORD_SECTION", []))
        left_out = "rounding and scaling" if kind == "ATT" else "rounding"
        notes.append(f"Distances are exact, without the {left_out} of TSPLIB's {kind}.")
    else:
        raise source.error(f"TSPLIB's distance {kind} cannot be read. These can: EXPLICIT, {', '.join(_AXES)}.")
    if keys.get("DIMENSION", str(len(rows))) != str(len(rows)):
        raise source.error(f"its DIMENSION is {keys['DIMENSION']}, but it lists {len(rows):,} nodes.")
    if demands := {cells[0]: cells[-1] for _, cells in sections.get("DEMAND_SECTION", [])}:
        header = [*header, "demand"]
        rows = [(number, [*cells, demands.get(cells[0], "")]) for number, cells in rows]
    sheet = headed_sheet(source.choosing(decimal="."), header, rows, notes)
    sheet.metric = "manhattan" if kind.startswith("MAN") else ""
    return sheet


def _points(source: Source, kind: str, section: Section) -> list[Row]:
    rows: list[Row] = []
    for number, (node, *cells) in section:
        values = to_numbers(np.array(cells, dtype=object), ".")
        if len(cells) != len(_AXES[kind]) or np.isnan(values).any():
            raise source.error(f"row {number} has to be a node and its {len(_AXES[kind])} coordinates.")
        if kind == "GEO":  # 38.24 is 38 degrees and 24 minutes
            values = np.trunc(values) + (values - np.trunc(values)) / 0.6
        rows.append((number, [node, *values.tolist()]))
    return rows


def _table(source: Source, keys: dict[str, str], section: Section) -> tuple[list[str], list[Row]]:
    shape = keys.get("EDGE_WEIGHT_FORMAT", "")
    stated = keys.get("DIMENSION", "")
    if shape not in _LISTED or not stated.isdecimal():
        raise source.error(f"an EXPLICIT table needs a DIMENSION, and an EDGE_WEIGHT_FORMAT of {', '.join(_LISTED)}.")
    size = int(stated[:20])
    source.check_size(size, size * size)
    listed = _LISTED[shape](*np.ogrid[:size, :size])
    values = [cell for _, cells in section for cell in cells]
    if len(values) != listed.sum():
        raise source.error(f"{shape} needs {listed.sum():,} distances for {size:,} nodes, and it has {len(values):,}.")
    table: Any = np.zeros((size, size), dtype=object)
    table.T[listed] = values
    table[listed] = values
    np.fill_diagonal(table, 0)  # some files put a huge number there, to keep a tour from staying put
    names = [str(node + 1) for node in range(size)]
    return ["node", *names], [(node + 1, [name, *table[node]]) for node, name in enumerate(names)]
