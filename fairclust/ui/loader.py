"""The dialog that loads users' files. It shows how each was read, and takes corrections."""

from typing import Any

import pandas as pd
import streamlit as st

from fairclust import words
from fairclust.errors import InputError
from fairclust.files.decoding import CODE_PAGES
from fairclust.files.opening import open_source
from fairclust.files.part import Part
from fairclust.files.reader import Reading, read
from fairclust.files.roles import ROLES_OF_KIND
from fairclust.files.sheet import Sheet
from fairclust.files.source import FaultyRows, Question, Source, Unreachable
from fairclust.schema import MAX_K
from fairclust.ui.document import Document
from fairclust.ui.session import Session
from fairclust.ui.widgets import plain

_SLOTS = {"sites": "Candidate sites", "existing": "Existing facilities", "table": "Travel table or edge list"}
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
}
_METRICS: dict[str | None, str] = {
    None: "As the columns say",
    "euclidean": "Straight line",
    "manhattan": "Manhattan",
    "geographic": "Great-circle km, from longitude and latitude",
}


@st.dialog("Load your own data", width="large")
def dialog(session: Session, for_planner: bool) -> None:
    sources = _sources(for_planner)
    if not sources:
        st.caption(
            "CSV, text, Excel (.xlsx), GeoJSON or a saved instance. Columns are found by name: "
            "x, y, lat, lon, population, name, source, target, length. Nothing leaves this server."
        )
        return
    status = st.container()
    metric, unreachable = st.session_state.get("load-metric"), st.session_state.get("load-unreachable")
    outcome = _last(
        "reading",
        (repr(sources), [_identity(slot) for slot in sources], metric, unreachable),
        lambda: _read(sources, metric, unreachable),
    )
    by_name = {part.source.name: part for part in outcome.parts} if isinstance(outcome, Reading) else {}
    for slot, source in sources.items():
        _preview(slot, source, by_name.get(source.name), failed=not isinstance(outcome, Reading))
    with status:
        slots = {source.name: slot for slot, source in sources.items()}
        if isinstance(outcome, Reading):
            _suggest_weights(outcome, slots)
        else:
            _explain(outcome, slots)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if isinstance(outcome, Unreachable) or unreachable is not None:
                hint = f"The longest is {words.figure(outcome.largest)}" if isinstance(outcome, Unreachable) else None
                st.number_input(
                    "Cost of an unreachable pair",
                    0.0,
                    value=None,
                    key="load-unreachable",
                    placeholder=hint,
                    format="%g",
                    width=240,
                )
            if metric or not isinstance(outcome, Reading) or outcome.instance.space.kind == "points":
                st.selectbox("Distance", list(_METRICS), format_func=_METRICS.__getitem__, key="load-metric", width=340)
            if isinstance(outcome, Reading):
                _accept(session, outcome, for_planner)


def _sources(for_planner: bool) -> dict[str, Source]:
    upload, paste = st.tabs(["File", "Paste"])
    files = {
        "main": upload.file_uploader(
            "People (demand), an edge list, a travel table or a saved instance", key="load-main"
        )
    }
    pasted = paste.text_area("Rows copied from a spreadsheet", key="load-text", placeholder="name\tx\ty\tpopulation")
    with st.expander("More files, joined by name", expanded=for_planner):
        for column, (slot, label) in zip(st.columns(len(_SLOTS)), _SLOTS.items(), strict=True):
            files[slot] = column.file_uploader(label, key=f"load-{slot}")
    contents = {slot: (file.name, file.getvalue()) for slot, file in files.items() if file}
    if pasted.strip() and "main" not in contents:
        contents = {"main": ("Pasted text", pasted.encode("utf-8", "replace"))} | contents
    if "main" not in contents:
        contents = {"main": contents.pop("table"), **contents} if "table" in contents else {}
    try:
        return {slot: Source(name, data).choosing(**_corrections(slot)) for slot, (name, data) in contents.items()}
    except InputError as error:
        st.error(plain(str(error)))
        return {}


def _identity(slot: str) -> str:
    """Corrections belong to one upload, and lapse when another takes its place."""
    file = st.session_state.get(f"load-{slot}") or st.session_state.get("load-table")
    return f"{slot}-{file.file_id if file else ''}-{hash(st.session_state.get('load-text')) if slot == 'main' else ''}"


def _corrections(slot: str) -> dict[str, Any]:
    known = st.session_state.setdefault("load-corrections", {})
    if known.get(slot, ("",))[0] != _identity(slot):
        known[slot] = _identity(slot), {"columns": {}}
    return known[slot][1]


def _correct(slot: str, choices: dict[str, Any]) -> None:
    corrections = _corrections(slot)
    corrections.update(
        choices,
        columns={
            role: column
            for role, column in (corrections["columns"] | choices.get("columns", {})).items()
            if column is not None
        },
    )


def _last(name: str, key: Any, work: Any) -> Any:
    """Keeps one result, since a reading can be as large as its file."""
    if st.session_state.get(f"load-last-{name}", (None,))[0] != key:
        st.session_state[f"load-last-{name}"] = key, work()
    return st.session_state[f"load-last-{name}"][1]


def _read(sources: dict[str, Source], metric: str | None, unreachable: float | None) -> Reading | InputError:
    others = {slot: source for slot, source in sources.items() if slot != "main"}
    try:
        with st.spinner("Reading"):
            reading = read(sources["main"], others, metric=metric, unreachable=unreachable)
            Document.opened(reading.instance)
    except InputError as error:
        return error
    return reading


def _explain(error: InputError, slots: dict[str, str]) -> None:
    if isinstance(error, Question):
        st.warning(plain(f"{error.source.name}: {error.question}"))
        with st.container(horizontal=True):
            for answer, choices in error.answers.items():
                st.button(plain(answer), on_click=_correct, args=(slots[error.source.name], choices))
        return
    st.error(plain(str(error).replace(" (--unreachable)", " below")))
    if isinstance(error, FaultyRows):
        skip = {"skip": (*error.source.skip, *error.rows)}
        st.button(
            f"Leave out {words.count(len(error.rows), 'row')}", on_click=_correct, args=(slots[error.source.name], skip)
        )


def _suggest_weights(reading: Reading, slots: dict[str, str]) -> None:
    """A column of numbers that goes unused may be the people, under a name that we do not know."""
    for part in reading.parts[:1]:
        spare = [column for column in part.spare() if part.sheet.is_numeric(column)]
        if spare and part.kind in ("points", "names") and "weight" not in part.roles and not part.is_chosen("weight"):
            with st.container(horizontal=True, vertical_alignment="center"):
                st.markdown("**Each row counts as one person.** Or take the number of people from:")
                for column in spare[:5]:
                    choices = {"columns": {"weight": column + 1}}
                    st.button(
                        plain(part.sheet.heading(column)),
                        key=f"load-weight-{column}",
                        on_click=_correct,
                        args=(slots[part.source.name], choices),
                    )


def _accept(session: Session, reading: Reading, for_planner: bool) -> None:
    instance = reading.instance
    fields: dict[str, Any] = {}
    if not reading.has_k:
        most = MAX_K if instance.anywhere else max(1, min(MAX_K, len(instance.sites)))
        usual = len(instance.existing) or (10 if len(instance.agents) >= 1000 else 3)
        fields["k"] = st.number_input("How many centers?", 1, most, min(most, usual), width=170)
        if not instance.distance_unit:
            fields["unit"] = st.text_input("Distances are in", placeholder="km, min, s", max_chars=20, width=130)
    if st.button(f"Use these {words.people(instance.n)}", type="primary", key="load-accept"):
        document = Document.opened(instance.replace(unfinished=True, **fields))
        if for_planner and not reading.has_k and not document.is_own:
            document = document.with_settings(algorithm="p-median")
        session.board.open(document)
        for key in [key for key in st.session_state if str(key).startswith("load-last")]:
            del st.session_state[key]
        st.rerun()


def _preview(slot: str, source: Source, part: Part | None, failed: bool) -> None:
    sheet = (
        part.sheet
        if part
        else _last(slot, (repr(source), _identity(slot)), lambda: _sheet_of(source))
        if failed
        else None
    )
    if sheet is None and not failed:
        return
    st.markdown(f"**{plain(source.name)}**: {plain(part.description()) if part else 'not read yet.'}")
    if sheet:
        for note in sheet.notes:
            st.caption(plain(note))
        shown = range(min(sheet.width, 30))
        table = pd.DataFrame(
            sheet.cells[:4, shown],
            sheet.rows[:4],
            [f"{c + 1}. {sheet.header[c] if sheet.header else ''}" for c in shown],
        )
        st.dataframe(table.astype(str), row_height=26)
    with st.expander(f"Correct how {plain(source.name)} is read", expanded=failed):
        with st.container(horizontal=True):
            for choice, (label, options) in _CHOICES.items():
                _chooser(
                    slot,
                    label,
                    options,
                    getattr(source, choice),
                    "Automatic",
                    lambda value, choice=choice: {choice: value},
                )
        if sheet:
            columns: dict[Any, str] = {column + 1: sheet.heading(column) for column in range(min(sheet.width, 300))}
            with st.container(horizontal=True):
                for role in (
                    ROLES_OF_KIND[part.kind]
                    if part
                    else ROLES_OF_KIND.get(source.kind or "", (*ROLES_OF_KIND["points"], *ROLES_OF_KIND["edges"]))
                ):
                    found = (
                        f"Automatic ({sheet.heading(part.roles[role])})" if part and role in part.roles else "Automatic"
                    )
                    _chooser(
                        slot,
                        _ROLES.get(role, role),
                        columns | {"": "None"},
                        source.columns.get(role),
                        found,
                        lambda value, role=role: {"columns": {role: value}},
                    )


def _chooser(slot: str, label: str, options: dict[Any, str], value: Any, automatic: str, as_choices: Any) -> None:
    listed = [None, *options]
    key = f"load-{_identity(slot)}-{label}-{value}-{automatic}"
    st.selectbox(
        label,
        listed,
        listed.index(value) if value in listed else 0,
        format_func=lambda option: options.get(option, automatic),
        key=key,
        on_change=lambda: _correct(slot, as_choices(st.session_state[key])),
        width=170,
    )


def _sheet_of(source: Source) -> Sheet | None:
    try:
        content = open_source(source)
    except InputError:
        return None
    return content if isinstance(content, Sheet) else None
