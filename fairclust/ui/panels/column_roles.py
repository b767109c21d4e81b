"""In the dialog that loads files: a menu for each column, which says what it holds."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from fairclust.files.columns.columns import SEVERAL
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.sheets.sheet import Sheet
from fairclust.files.sheets.source import Source
from fairclust.ui.panels.load_answers import AUTOMATIC, Corrections, corrections, identity
from fairclust.ui.widgets import menu, plain

MENUS = 12  # at a time

_TITLES = {
    "name": "Name",
    "weight": "People",
    "existing": "Open today",
    "cost": "Cost",
    "capacity": "Capacity",
    "group": "Group",
    "lat": "Latitude",
    "lon": "Longitude",
    "x": "x",
    "y": "y",
    "z": "z",
    "lat_lon": "Latitude, longitude",
    "lon_lat": "Longitude, latitude",
    "x_y": "x, y",
    "source": "From (area)",
    "target": "To (site)",
    "length": "Distance",
    "reverse": "Distance back",
    "oneway": "One-way",
    "site": "Distances to a site",
    "code": "Code",
    "unused": "Not used",
}
_OF_TRIPS = ("source", "target", "length", "reverse", "oneway", "site")
_OF_SITES = ("cost", "capacity")
_NOT_FOR = {  # the roles that mean nothing in each slot
    "": ("group", *_OF_SITES),
    "table": ("group", "existing", "z", "code", *_OF_SITES),
    "demand": ("group", "existing", "z", "code", *_OF_TRIPS, *_OF_SITES),
    "sites": ("group", "weight", *_OF_TRIPS),
    "existing": ("group", "weight", *_OF_TRIPS),
    "groups": ("weight", "existing", "z", "code", *_OF_TRIPS, *_OF_SITES),
}


def role_menus(slot: str, source: Source, sheet: Sheet, file: ParsedFile | None) -> None:
    chosen = replace(sheet, source=source).chosen_columns()
    found = _found_roles(file) if file and not file.sheet.is_turned else {}
    columns = range(sheet.width - sheet.added)
    start = 0
    if len(columns) > MENUS:
        pages = {at: f"From column {at + 1}: {sheet.heading(columns[at])}" for at in range(0, len(columns), MENUS)}
        start = st.selectbox(
            "Columns", list(pages), format_func=pages.__getitem__, key=f"load-{identity(slot)}-page", width=340
        )
    offered = {role: title for role, title in _TITLES.items() if role not in _NOT_FOR[source.role]}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for column in columns[start : start + MENUS]:
            automatic = f"Auto: {_TITLES[found[column]]}" if column in found and column not in chosen else "Automatic"
            role = chosen.get(column, AUTOMATIC).replace("class", "unused")
            titles = {AUTOMATIC: automatic} | offered | ({role: _TITLES[role]} if role in _TITLES else {})
            heading = sheet.header[column] if sheet.header else ""
            label = f"Column {column + 1}: {plain(heading[:40])}".removesuffix(": ")
            menu(
                label,
                f"load-{identity(slot)}-role-{column}-{automatic}",
                role,
                partial(_give, corrections(slot), sheet, column),
                titles,
                width=170,
            )


def _found_roles(file: ParsedFile) -> dict[int, str]:
    found = dict.fromkeys(file.values if file.kind == "wide" else (), "site")
    found |= dict.fromkeys(file.group_columns, "group")
    for pair in file.end_axes:
        found |= {pair.x: "lon", pair.y: "lat"} if pair.in_degrees else {pair.x: "x", pair.y: "y"}
    found |= {column: role for role, column in file.roles.items() if role in _TITLES}
    return found | ({file.sheet.split[1]: file.sheet.split[0]} if file.sheet.split else {})


def _give(corrected: Corrections, sheet: Sheet, column: int, role: str) -> None:
    """The column loses any role that it had, and so does any other column that had this one."""
    given = corrected.columns
    chosen = replace(sheet, source=replace(sheet.source, columns=given)).chosen_columns()
    if (old := chosen.get(column)) in SEVERAL:
        given[old] = [number for number in given[old] if number != column + 1]
    elif old:
        del given[old]
    value: Any = [*given.get(role, []), column + 1] if role in SEVERAL else column + 1
    if role != AUTOMATIC:
        given[role] = value
