"""The tables that routers answer with in JSON: OSRM's, which others copy, and both of Valhalla's.

They name no place. Rows are called "source 1" and so on, and columns "destination 1", in the order of the request.
"""

from typing import Any

import numpy as np

from fairclust.base import checks, words
from fairclust.base.units import TITLES, unit_named
from fairclust.files.sheets.questions import Suggestion
from fairclust.files.sheets.sheet import Notes, Sheet, cell_of, headed_sheet
from fairclust.files.sheets.source import Source

_VALHALLA = "sources_to_targets"
_IN_A_PAIR = {"durations": "time", "distances": "distance"}  # each measure, and its field in Valhalla's long shape


def is_router_table(document: Any) -> bool:
    if not isinstance(document, dict) or document.keys() & {"space", "type"}:
        return False
    is_refusal = document.keys() >= {"code", "message"} or document.keys() >= {"error_code", "error"}
    has_distances = "distances" in document and bool(document.keys() & {"code", "sources", "metadata"})
    return is_refusal or has_distances or _VALHALLA in document or "durations" in document


def read_router_table(source: Source, document: dict[str, Any], notes: Notes) -> Sheet:
    """Of durations and distances, `layer` chooses."""
    if not (tables := _tables(source, document)):
        said = document.get("message") or document.get("error") or document.get("code")
        raise source.error("the router answered with no table" + (f": {checks.shown(said)}." if said else "."))
    measure = source.layer or next(iter(tables))
    if measure not in tables:
        raise source.error(f"it has no layer {measure!r}, only {words.both(list(map(repr, tables)))}.")
    table = tables[measure]
    width = _width(source, table, measure)
    source.check_size(len(table), len(table) * (width + 1))
    unit = "s" if measure == "durations" else _unit_of_distances(source, document)
    said = f"Read the router's {measure}, in {TITLES[unit].lower()}."
    others = {f"Use its {other}": {"layer": other} for other in tables if other != measure}
    notes.append(Suggestion(source, said, others) if others and not source.layer else said)
    if isinstance(guessed := document.get("fallback_speed_cells"), list) and guessed:
        notes.append(f"For {words.count(len(guessed), 'pair')} the router found no route, and took a straight line.")

    header = ["area", *(f"destination {number}" for number in range(1, width + 1))]
    rows = [(number, [f"source {number}", *map(cell_of, row)]) for number, row in enumerate(table, 1)]
    as_table = source.choosing(kind="wide", decimal=".", columns={"name": 1})
    sheet = headed_sheet(as_table, header, rows, notes, row_word="source")
    sheet.unit = unit
    sheet.sources = _places(source, document.get("sources"), len(table))[sheet.rows - 1]
    sheet.destinations = _places(source, document.get("destinations", document.get("targets")), width)
    return sheet


def _tables(source: Source, document: dict[str, Any]) -> dict[str, Any]:
    holder = document.get(_VALHALLA, document)
    if isinstance(holder, list):
        return _from_pairs(source, holder)
    return {measure: holder[measure] for measure in _IN_A_PAIR if isinstance(holder, dict) and holder.get(measure)}


def _from_pairs(source: Source, rows: list[Any]) -> dict[str, Any]:
    """Valhalla's long shape has an object for each pair, which says where it belongs."""
    pairs = [pair for row in rows for pair in (row if isinstance(row, list) else [row])]
    placed: dict[tuple[int, int], dict[str, Any]] = {}
    for number, pair in enumerate(pairs, 1):
        place: Any = (pair.get("from_index"), pair.get("to_index")) if isinstance(pair, dict) else (None, None)
        if not all(type(index) is int and index >= 0 for index in place) or placed.setdefault(place, pair) is not pair:
            raise source.error(f"pair {number} needs a from_index and a to_index of its own.")
    if not placed:
        return {}
    height, width = (max(indices) + 1 for indices in zip(*placed, strict=True))
    source.check_size(height, height * width)
    return {
        measure: [[placed.get((row, column), {}).get(field) for column in range(width)] for row in range(height)]
        for measure, field in _IN_A_PAIR.items()
        if any(field in pair for pair in pairs)
    }


def _width(source: Source, table: Any, measure: str) -> int:
    if not isinstance(table, list) or not all(isinstance(row, list) and row for row in table):
        raise source.error(f"its {measure} have to be a list of numbers for each source.")
    for number, row in enumerate(table, 1):
        if len(row) != len(table[0]):
            raise source.error(f"source {number} has {len(row):,} {measure}, and the first has {len(table[0]):,}.")
    return len(table[0])


def _unit_of_distances(source: Source, document: dict[str, Any]) -> str:
    """OSRM has metres. Valhalla states its unit, and openrouteservice repeats the request's."""
    query = document["metadata"].get("query") if isinstance(document.get("metadata"), dict) else None
    stated = document.get("units") or (query.get("units") if isinstance(query, dict) else None)
    if not stated:
        return "km" if _VALHALLA in document else "m"
    if (unit := unit_named(str(stated))) not in ("m", "km", "miles"):
        raise source.error(f"its units are {checks.shown(stated)}, and have to be metres, kilometres or miles.")
    return unit


def _places(source: Source, listed: Any, count: int) -> np.ndarray:
    places = np.full((count, 2), np.nan)
    if not isinstance(listed, list) or not listed:
        return places
    if len(listed) == 1 and isinstance(listed[0], list):  # as older versions of Valhalla have it
        listed = listed[0]
    if len(listed) != count:
        raise source.error(f"it lists {words.count(len(listed), 'place')} where its table has {count:,}.")
    for row, place in enumerate(listed):
        pair = place.get("location", [place.get("lon"), place.get("lat")]) if isinstance(place, dict) else None
        if isinstance(pair, list) and len(pair) == 2 and all(type(x) in (int, float) and abs(x) <= 360 for x in pair):
            places[row] = pair
    return places
