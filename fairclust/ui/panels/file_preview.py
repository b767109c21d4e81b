"""How one uploaded file was read, and the user's corrections to that, beside what comes of them."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from fairclust.base import InputError, words
from fairclust.files import needless
from fairclust.files.building.opening import content_of
from fairclust.files.building.people_columns import WAYS
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.formats.decoding import CODE_PAGES
from fairclust.files.formats.recognise import open_source
from fairclust.files.reader import Reading
from fairclust.files.sheets import notation
from fairclust.files.sheets.sheet import Row, Sheet
from fairclust.files.sheets.source import Source
from fairclust.model import Instance
from fairclust.model.groups import UNKNOWN
from fairclust.spaces import distinct, index_in
from fairclust.ui.panels.column_roles import role_menus
from fairclust.ui.panels.load_answers import AUTOMATIC, corrections, identity, last
from fairclust.ui.terms import LABELS
from fairclust.ui.widgets import bound, menu, plain

ROWS_SHOWN = 5
COLUMNS_SHOWN = 30
SITES_SHOWN = 4  # beside each row of people
SITES_LISTED = 50
ROW_HEIGHT = 26
_WIDTH = 170

_MENUS: dict[str, dict[Any, str]] = {
    "kind": {"points": "Points", "names": "Names", "edges": "Edges", "wide": "A wide table", "long": "A long table"},
    "delimiter": {",": "Comma", ";": "Semicolon", "tab": "Tab", "|": "Bar", "space": "Spaces", "none": "None"},
    "decimal": {".": "Point: 1,234.5", ",": "Comma: 1.234,5"},
    "parts_in": WAYS,
    "encoding": {name: name for name in ("utf-8", "utf-16", *CODE_PAGES, "mac-roman", "cp850")},
}
_LABELS = {"parts_in": "Parts of areas are"} | LABELS
_FIELDS = {"sheet": "Automatic", "layer": "Automatic", "crs": "EPSG:27700"}  # with their placeholders
_NO_HEADER = "none"


def preview(slot: str, source: Source, file: ParsedFile | None, outcome: Reading | InputError) -> None:
    """`file` is None if the reading failed; the file's cells are then shown as far as they can be."""
    if file and not file.sheet.is_turned:
        sheet: Sheet | None = file.sheet
        top = file.sheet.top
    else:
        sheet, top = last(slot, (identity(slot), repr(source)), lambda: _opened(source))
    st.markdown(f"**{plain(source.name)}**: {plain(file.description()) if file else 'not read yet.'}")
    # An expander folds up when its arguments change, so it stays as it first was.
    unfolded = st.session_state.setdefault("load-unfolded", {})
    unfolded[identity(slot)] = unfolded.get(identity(slot)) or file is None
    with st.expander(f"Correct how {plain(source.name)} is read", expanded=unfolded[identity(slot)]):
        as_written, as_read = st.columns([3, 2])
        with as_written:
            _cells(slot, source, sheet, top)
        with as_read:
            if isinstance(outcome, Reading):
                st.caption("The result")
                result = _sites(outcome.instance) if slot in ("sites", "existing") else _result(outcome.instance)
                st.dataframe(result, hide_index=True, row_height=ROW_HEIGHT)
            else:
                st.caption("The result will be shown here, once the files can be read.")
        if sheet:
            role_menus(slot, source, sheet, file)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if top:
                _header_menu(slot, source, top)
            _format_controls(slot, source, sheet)
            if corrections(slot).are_made:
                st.button("Undo the corrections", key=f"load-{identity(slot)}-undo", on_click=corrections(slot).undo)


def _opened(source: Source) -> tuple[Sheet | None, list[Row]]:
    """Its sheet and its first rows, with as many of the corrections as it takes."""
    attempts = (
        partial(content_of, source),
        partial(open_source, source),
        partial(open_source, Source(source.name, source.data, encoding=source.encoding, sheet=source.sheet)),
    )
    for attempt in attempts:
        try:
            content = attempt()
        except InputError as error:
            if top := getattr(error, "top", None):
                return None, top
        else:
            return (content, content.top) if isinstance(content, Sheet) else (None, [])
    return None, []


def _cells(slot: str, source: Source, sheet: Sheet | None, top: list[Row]) -> None:
    """Where the header had to be looked for, the file's own first rows, of which one can be picked."""
    if top:
        in_use = (
            f"The headings are in row {sheet.header_row}." if sheet and sheet.header_row else "No headings were found."
        )
        st.caption(f"The file. {in_use} Tick a row to take them from there.")
        rows = [list(map(notation.as_text, cells[:COLUMNS_SHOWN])) for _, cells in top]
        table = pd.DataFrame(rows, [number for number, _ in top]).fillna("").rename(columns=lambda at: str(at + 1))
        key = f"load-{identity(slot)}-rows-{source.header_row}-{source.header}"

        chosen = corrections(slot)

        def picked() -> None:
            for row in st.session_state[key].selection.rows:
                chosen.amend(header_row=top[row][0], header=None)

        height = 38 + ROW_HEIGHT * min(len(top), 8)
        st.dataframe(
            table, key=key, on_select=picked, selection_mode="single-row", row_height=ROW_HEIGHT, height=height
        )
    elif sheet:
        st.caption("The file")
        titles = [f"{column + 1}. {sheet.heading(column)}" for column in range(min(sheet.width, COLUMNS_SHOWN))]
        table = pd.DataFrame(sheet.cells[:ROWS_SHOWN, :COLUMNS_SHOWN], sheet.rows[:ROWS_SHOWN], titles)
        st.dataframe(table.astype(str), row_height=ROW_HEIGHT)
    if sheet and sheet.width > COLUMNS_SHOWN:
        st.caption(f"These are the first {COLUMNS_SHOWN} of {sheet.width:,} columns.")


def _result(instance: Instance) -> pd.DataFrame:
    """The first rows of people, as the instance has them."""
    rows = np.arange(min(ROWS_SHOWN, len(instance.agents)))
    space = instance.space
    columns: list[tuple[str, Any]] = [("Place", instance.agent_names(rows)), ("People", instance.weights[rows])]
    if space.axes:
        columns.append(("Position", list(map(words.position, space.decode(instance.agents[rows])))))
    elif not space.is_metric:
        sites = instance.sites[:SITES_SHOWN]
        trips = space.distances(sites, instance.agents[rows])
        columns += [(f"To {name}", trip) for name, trip in zip(instance.site_names(sites), trips, strict=True)]
    for heading, groups in instance.groups.items():
        columns.append((f"Group by {heading}", [UNKNOWN if groups[row] is None else str(groups[row]) for row in rows]))
    return pd.DataFrame(dict(columns))


def _sites(instance: Instance) -> pd.DataFrame:
    """The first sites, as the instance has them, with today's facilities before the others."""
    listed = instance.listed_sites if instance.site_rule == "listed" else instance.existing
    sites = distinct(np.concatenate([instance.existing, listed]))[:SITES_LISTED]
    table = pd.DataFrame({"Site": instance.site_names(sites), "Open today": index_in(sites, instance.existing) >= 0})
    if instance.costs is not None:
        table["Cost"] = instance.costs_at(sites)
    if instance.capacities is not None:
        table["Capacity"] = instance.capacities_at(sites)
    return table.replace(np.inf, np.nan)


def _header_menu(slot: str, source: Source, top: list[Row]) -> None:
    chosen = corrections(slot)

    def choose(row: int | str) -> None:
        chosen.amend(header_row=row if isinstance(row, int) else None, header=False if row == _NO_HEADER else None)

    titles: dict[Any, str] = {AUTOMATIC: "Automatic", _NO_HEADER: "None"}
    titles |= {number: f"{number}: {', '.join(map(notation.as_text, cells[:4]))[:60]}" for number, cells in top}
    shown = source.header_row if source.header_row in titles else AUTOMATIC
    if source.header is False:
        shown = _NO_HEADER
    menu(LABELS["header_row"], f"load-{identity(slot)}-header", shown, choose, titles, width=2 * _WIDTH)


def _format_controls(slot: str, source: Source, sheet: Sheet | None) -> None:
    """Only those that can bear on this file, and any that is set."""
    chosen = corrections(slot)

    def choose(choice: str, value: Any) -> None:
        chosen.amend(**{choice: None if value in (AUTOMATIC, "") else value})

    for choice in (*_MENUS, *_FIELDS):
        value = getattr(source, choice)
        applies, _ = needless.CHOICES[choice]
        if value is None and (not applies(sheet) if sheet else choice == "parts_in"):
            continue
        name = f"load-{identity(slot)}-{choice}"
        commit = partial(choose, choice)
        if choice in _MENUS:
            titles = {AUTOMATIC: "Automatic"} | _MENUS[choice]
            menu(_LABELS[choice], name, value or AUTOMATIC, commit, titles, width=_WIDTH)
        else:
            bound(st.text_input, LABELS[choice], name, value or "", commit, placeholder=_FIELDS[choice], width=_WIDTH)
