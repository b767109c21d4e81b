"""The dialog that loads users' files."""

from typing import Any

import streamlit as st

from fairclust import words
from fairclust.errors import InputError
from fairclust.files.reader import Reading, read
from fairclust.files.source import FaultyRows, Question, Source, Unreachable
from fairclust.schema import MAX_K
from fairclust.ui.document import Document
from fairclust.ui.file_preview import correct, corrections, identity, last, preview
from fairclust.ui.session import Session
from fairclust.ui.widgets import plain

_SLOTS = {"sites": "Candidate sites", "existing": "Existing facilities", "table": "Travel table or edge list"}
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
    outcome = last(
        "reading",
        (repr(sources), [identity(slot) for slot in sources], metric, unreachable),
        lambda: _read(sources, metric, unreachable),
    )
    by_name = {part.source.name: part for part in outcome.parts} if isinstance(outcome, Reading) else {}
    for slot, source in sources.items():
        if source.name in by_name or not isinstance(outcome, Reading):
            preview(slot, source, by_name.get(source.name))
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
        return {slot: Source(name, data).choosing(**corrections(slot)) for slot, (name, data) in contents.items()}
    except InputError as error:
        st.error(plain(str(error)))
        return {}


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
                st.button(plain(answer), on_click=correct, args=(slots[error.source.name], choices))
        return
    st.error(plain(str(error).replace(" (--unreachable)", " below")))
    if isinstance(error, FaultyRows):
        skip = {"skip": (*error.source.skip, *error.rows)}
        st.button(
            f"Leave out {words.count(len(error.rows), 'row')}", on_click=correct, args=(slots[error.source.name], skip)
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
                        on_click=correct,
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
