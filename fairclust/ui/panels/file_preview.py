"""How one uploaded file was read, and the user's corrections to that."""

from typing import Any

import pandas as pd
import streamlit as st

from fairclust.base import InputError
from fairclust.files.columns.parsed_file import ParsedFile
from fairclust.files.columns.roles import ROLES_OF_KIND
from fairclust.files.formats.decoding import CODE_PAGES
from fairclust.files.formats.recognise import open_source
from fairclust.files.sheets.sheet import Sheet
from fairclust.files.sheets.source import Source
from fairclust.ui.panels.load_answers import correct, last
from fairclust.ui.terms import LABELS
from fairclust.ui.widgets import plain

_CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "kind": (
        "Holds",
        {"points": "Points", "names": "Names", "edges": "Edges", "wide": "A wide table", "long": "A long table"},
    ),
    "header": ("First row", {True: "Column names", False: "Data"}),
    "delimiter": (
        "Separator",
        {",": "Comma", ";": "Semicolon", "tab": "Tab", "|": "Bar", "space": "Spaces", "none": "None"},
    ),
    "decimal": ("Decimal mark", {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
    "encoding": ("Encoding", {name: name for name in ("utf-8", "utf-16", *CODE_PAGES, "mac-roman", "cp850")}),
}


_ROLES = {
    "lon": "longitude",
    "lat": "latitude",
    "weight": "people",
    "source": "from (area)",
    "target": "to (site)",
    "length": "distance",
    "class": "class (set aside)",
}


def preview(upload: str, source: Source, file: ParsedFile | None) -> None:
    """`file` is None if the reading failed; the file's cells are then shown as far as they can be."""
    sheet = file.sheet if file else last(upload, (repr(source), upload), lambda: _sheet_of(source))
    st.markdown(f"**{plain(source.name)}**: {plain(file.description()) if file else 'not read yet.'}")
    if sheet:
        headings = [f"{number}. {heading}" for number, heading in enumerate(sheet.header or [""] * sheet.width, 1)]
        st.dataframe(pd.DataFrame(sheet.cells[:4, :30], sheet.rows[:4], headings[:30]).astype(str), row_height=26)
    with st.expander(f"Correct how {plain(source.name)} is read", expanded=file is None):
        with st.container(horizontal=True):
            for choice, (label, options) in _CHOICES.items():
                _menu(upload, label, {None: "Automatic", **options}, getattr(source, choice), choice)
            _system_field(upload, source)
        if sheet:
            with st.container(horizontal=True):
                _column_menus(upload, sheet, file)


def _system_field(upload: str, source: Source) -> None:
    key, text = f"load-{upload}-crs", "For eastings and northings, or to overrule the file."
    more: Any = {"placeholder": "EPSG:27700", "help": text, "width": 170, "max_chars": 40}
    st.text_input(
        LABELS["crs"],
        source.crs or "",
        key=key,
        on_change=lambda: correct(upload, {"crs": st.session_state[key] or None}),
        **more,
    )


def _column_menus(upload: str, sheet: Sheet, file: ParsedFile | None) -> None:
    columns = {column + 1: sheet.heading(column) for column in range(min(sheet.width, 300))}
    kind = file.kind if file else sheet.source.kind
    roles = ROLES_OF_KIND[kind] if kind else dict.fromkeys(ROLES_OF_KIND["points"] + ROLES_OF_KIND["edges"])
    for role in ("name", "group") if sheet.source.role == "groups" else (role for role in roles if role != "group"):
        found = f" ({sheet.heading(file.roles[role])})" if file and role in file.roles else ""
        options: dict[Any, str] = {None: f"Automatic{found}", "": "None"}
        _menu(upload, _ROLES.get(role, role), options | columns, sheet.source.columns.get(role), "columns", role)


def _menu(upload: str, label: str, options: dict[Any, str], value: Any, choice: str, role: str = "") -> None:
    key, listed = f"load-{upload}-{label}-{value}-{options[None]}", list(options)

    def changed() -> None:
        correct(upload, {choice: {role: st.session_state[key]} if role else st.session_state[key]})

    index = listed.index(value) if value in listed else 0
    st.selectbox(label, listed, index, format_func=options.__getitem__, key=key, on_change=changed, width=170)


def _sheet_of(source: Source) -> Sheet | None:
    try:
        content = open_source(source)
    except InputError:
        return None
    return content if isinstance(content, Sheet) else None
