"""The dialog that loads users' files."""

from dataclasses import replace
from itertools import cycle
from typing import Any

import streamlit as st

from fairclust.base import InputError, words
from fairclust.base.units import TITLES, UNITS, unit_named
from fairclust.files.building.groups import group_columns
from fairclust.files.building.on_roads import Method
from fairclust.files.building.options import LoadOptions
from fairclust.files.reader import Reading, read
from fairclust.files.sheets.questions import LOAD_OPTIONS, Doubt, Question, Suggestion, Unreachable
from fairclust.files.sheets.source import Source
from fairclust.model import MAX_K
from fairclust.planning.brief import say_files
from fairclust.planning.document import Document
from fairclust.planning.units import in_unit
from fairclust.spaces import METRICS
from fairclust.ui.panels import load_people, road_controls
from fairclust.ui.panels.file_preview import preview
from fairclust.ui.panels.load_answers import (
    MOST_COLUMNS,
    Answer,
    LoadAnswers,
    corrections,
    forget_answers,
    identity,
    last,
    most_megabytes,
    set_uploads,
    trip_answers,
    uploads,
)
from fairclust.ui.session import Session
from fairclust.ui.terms import LABELS
from fairclust.ui.widgets import bound, menu, plain

_SLOTS = ("demand", "sites", "existing", "table", "roads", "groups")
_USUAL_UNITS = {"s": "min", "h": "min", "m": "km"}  # for a planner


@st.dialog("Load your own data", width="large")
def dialog(session: Session, for_planner: bool) -> None:
    sources = _sources(for_planner)
    if not sources:
        st.caption(
            "CSV, text, Excel, a zipped shapefile, GeoPackage, GeoParquet, KML, GeoJSON, TSPLIB, ARFF, GraphML or a "
            "saved instance. Columns are found by name: "
            "x, y, lat, lon, population, name, source, target, length. Nothing leaves this server."
        )
        return
    status = st.container()
    answers = LoadAnswers()
    on_roads = trip_answers()
    people = load_people.people_answers()
    tables = load_people.own_tables(people, "roads" in sources)
    options = on_roads.added_to(answers.options()) if "roads" in sources else answers.options()
    groups = answers.groups.value or []
    unit = answers.unit.value if tables else None
    key = repr((sources, tables, uploads(), people, options, groups, unit))
    outcome = last("reading", key, lambda: _read(sources, tables, people, options, groups, unit))
    parsed = {file.source.slot or "main": file for file in outcome.files[::-1]} if isinstance(outcome, Reading) else {}
    for slot, source in (sources | tables).items():
        if slot != "roads" and (slot in parsed or not isinstance(outcome, Reading)):
            role = "" if slot == "main" else slot
            preview(slot, replace(source, role="table" if slot in tables else role), parsed.get(slot), outcome)
    with status:
        if isinstance(outcome, Reading):
            routing = outcome.routing
            stated = outcome.instance.distance_unit or answers.unit.value
            shown = replace(outcome.instance, unit=stated) if stated and not outcome.has_k else outcome.instance
            st.success(plain(outcome.summary(shown)))
            for text in routing.notes if routing else ():
                (st.caption if isinstance(text, Method) else st.warning)(plain(text))
            for text in outcome.warnings:
                st.warning(plain(text))
            for file in outcome.files:
                for note in file.sheet.notes:
                    if isinstance(note, Suggestion):
                        _offer(note, answers)
                    else:
                        st.caption(plain(f"{file.source.name}: {note}" if len(sources) > 1 else note))
        elif isinstance(outcome, Doubt):
            _offer(outcome, answers)
        else:
            st.error(plain(str(outcome)))
        load_people.controls(people, sources, outcome)
        if "roads" in sources:
            road_controls.controls(on_roads, sources["roads"])
        with st.container(horizontal=True, vertical_alignment="bottom"):
            _option_controls(outcome, answers)
            if isinstance(outcome, Reading):
                names = [source.name for source in (sources | tables).values()]
                _accept(session, outcome, names, answers, for_planner, has_own_tables=bool(tables))


def _option_controls(outcome: Reading | InputError, answers: LoadAnswers) -> None:
    def control(widget: Any, name: str, **more: Any) -> None:
        answer: Answer[Any] = getattr(answers, name)
        bound(widget, LABELS[name], f"load-{name}", answer.value, answer.give, **more)

    if isinstance(outcome, Unreachable) or answers.unreachable.value is not None:
        hint = f"The longest is {words.figure(outcome.largest)}" if isinstance(outcome, Unreachable) else None
        control(st.number_input, "unreachable", min_value=0.0, placeholder=hint, format="%g", width=240)
    is_at_points = isinstance(outcome, Reading) and outcome.instance.space.kind == "points" and not outcome.routing
    if answers.metric.value or is_at_points:
        more = {"options": list(METRICS), "format_func": METRICS.get, "placeholder": "As the columns say"}
        control(st.selectbox, "metric", width=340, **more)
    chosen = answers.groups.value or []
    offered = list(group_columns(outcome.files))[:MOST_COLUMNS] if isinstance(outcome, Reading) else []
    if columns := list(dict.fromkeys([*offered, *chosen])):
        key = f"load-groups-{hash((identity('main'), *columns))}"
        st.multiselect(
            "Columns of groups",
            columns,
            chosen,
            key=key,
            placeholder="None",
            width=240,
            on_change=lambda: answers.groups.give(st.session_state[key]),
        )
    if answers.common_areas.value:
        control(st.checkbox, "common_areas")


def _sources(for_planner: bool) -> dict[str, Source]:
    upload, paste = st.tabs(["File", "Paste"])
    files = {
        "main": upload.file_uploader(
            "Places with their people, an edge list, a travel table or a saved instance", key="load-main"
        )
    }
    pasted = paste.text_area("Rows copied from a spreadsheet", key="load-text", placeholder="name\tx\ty\tpopulation")
    with st.expander("More files", expanded=for_planner):
        for column, slot in zip(cycle(st.columns(3)), _SLOTS):
            files[slot] = column.file_uploader(LABELS[slot], key=f"load-{slot}", max_upload_size=most_megabytes())
    contents = {slot: (file.file_id, file.name, file.getvalue()) for slot, file in files.items() if file}
    if pasted.strip() and "main" in contents:
        st.warning(plain(f"The pasted text is not used, as {contents['main'][1]} takes its place. Remove one of them."))
    elif pasted.strip():
        contents = {"main": (f"pasted-{hash(pasted)}", "Pasted text", pasted.encode("utf-8", "replace"))} | contents
    if "main" not in contents:
        first = next((slot for slot in ("demand", "table") if slot in contents), None)
        if contents and not first:
            st.info("Add the places where people live, or a travel table.")
        contents = {"main": contents.pop(first), **contents} if first else {}
    set_uploads({slot: upload for slot, (upload, _, _) in contents.items()})
    try:
        return {slot: corrections(slot).applied_to(Source(name, data)) for slot, (_, name, data) in contents.items()}
    except InputError as error:
        st.error(plain(str(error)))
        return {}


def _read(
    sources: dict[str, Source],
    tables: dict[str, Source],
    answers: load_people.PeopleAnswers,
    options: LoadOptions,
    groups: list[str],
    unit: str | None,
) -> Reading | InputError:
    others = {slot: source for slot, source in sources.items() if slot != "main"}
    try:
        with st.spinner("Reading"):
            people = load_people.people_of(answers, tables, "roads" in sources)
            reading = read(sources["main"], others, options, groups=groups, people=people, unit=unit)
            Document.opened(reading.instance)
    except InputError as error:
        return error
    return reading


def _offer(doubt: Doubt, answers: LoadAnswers) -> None:
    def answer(choices: dict[str, Any]) -> None:
        for keyword in choices.keys() & LOAD_OPTIONS:
            getattr(answers, keyword).give(choices[keyword])
        of_file = {keyword: value for keyword, value in choices.items() if keyword not in LOAD_OPTIONS}
        corrections(doubt.source.slot or "main").amend(**of_file)

    show = st.warning if isinstance(doubt, Question | Suggestion | Unreachable) else st.error
    show(plain(f"{doubt.source.name}: {doubt.problem}"))
    with st.container(horizontal=True):
        for label, choices in doubt.answers.items():
            st.button(plain(label), key=f"load-answer-{hash((str(doubt), label))}", on_click=answer, args=(choices,))


def _accept(
    session: Session,
    reading: Reading,
    names: list[str],
    answers: LoadAnswers,
    for_planner: bool,
    *,
    has_own_tables: bool,
) -> None:
    instance = reading.instance
    fields: dict[str, int | str | None] = {}
    converted_to = None
    if not reading.has_k:
        fields["k"] = _ask_for_k(reading, answers.k)
        unit = instance.distance_unit
        # With several tables, the reader has already given the answer to those that state no unit.
        is_applied = has_own_tables and answers.unit.value
        if is_applied or not (unit or reading.routing):
            stated = answers.unit
            menu(
                "Distances are in", "load-unit", stated.value, stated.give, TITLES, placeholder="Not stated", width=160
            )
            if not is_applied:
                fields["unit"] = stated.value
                unit = stated.value or unit
        if for_planner and not reading.routing:
            converted_to = _ask_for_conversion(unit_named(unit), answers.convert)

    def document() -> Document:
        opened = Document.opened(reading.whole().replace(unfinished=True, **fields))
        if for_planner and not reading.has_k and not opened.is_own:
            opened = opened.with_settings(algorithm="p-median")
        if converted_to:
            opened = in_unit(opened, converted_to)
        return opened.with_brief(sources=say_files(names)) if reading.files and not opened.brief.sources else opened

    if st.button(f"Use these {instance.say_people(instance.n)}", type="primary", key="load-accept"):
        forget_answers()
        session.opening = document  # a dialog cannot be interrupted, so the page does what may take long
        st.rerun()


def _ask_for_k(reading: Reading, answer: Answer[int]) -> int:
    instance = reading.instance
    sites = len(reading.routing.sites if reading.routing else instance.sites)
    most = MAX_K if instance.anywhere and not reading.routing else max(1, min(MAX_K, sites))
    usual = len(instance.existing) or min(10 if len(instance.agents) >= 1000 else 3, max(1, sites - 1))
    k = min(most, answer.value or usual)
    bound(st.number_input, "How many centers?", "load-k", k, answer.give, min_value=1, max_value=most, width=170)
    return k


def _ask_for_conversion(unit: str, answer: Answer[str]) -> str | None:
    """The unit to convert to, if it is another."""
    family = next((list(units) for units in UNITS if unit in units), None)
    if not family:
        return None
    chosen = answer.value if answer.value in family else _USUAL_UNITS.get(unit, unit)
    menu("Convert them to", "load-convert", chosen, answer.give, {name: TITLES[name] for name in family}, width=160)
    return None if chosen == unit else chosen
