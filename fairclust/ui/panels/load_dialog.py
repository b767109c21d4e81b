"""The dialog that loads users' files."""

from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import Any

import streamlit as st

from fairclust.base import InputError, words
from fairclust.base.units import TITLES, UNITS, unit_named
from fairclust.files.building.groups import group_columns
from fairclust.files.building.on_roads import Method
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
    Options,
    correct,
    corrections,
    forget_answers,
    identity,
    last,
    most_megabytes,
    set_uploads,
    trip_answers,
)
from fairclust.ui.session import Session
from fairclust.ui.terms import LABELS
from fairclust.ui.widgets import bound, menu, plain

_SLOTS = ("demand", "sites", "existing", "table", "roads", "groups")
_USUAL_UNITS = {"s": "min", "h": "min", "m": "km"}  # for a planner
MOST_OFFERED = 300  # columns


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
    options = Options()
    on_roads = trip_answers()
    every = options.of_reading() | (on_roads.of_reading() if "roads" in sources else {})
    people = load_people.people_answers(options)
    tables = load_people.own_tables(people, options, "roads" in sources)
    every |= {"unit": options.get("unit")} if tables else {}
    key = repr(sources), repr(tables), dict(options.uploads), repr(every), repr(people)
    outcome = last("reading", key, lambda: _read(sources, tables, people, every))
    parsed = {file.source.slot or "main": file for file in outcome.files[::-1]} if isinstance(outcome, Reading) else {}
    for slot, source in (sources | tables).items():
        if slot != "roads" and (slot in parsed or not isinstance(outcome, Reading)):
            role = "table" if slot in tables else "" if slot == "main" else slot
            preview(slot, replace(source, role=role), parsed.get(slot), outcome)
    with status:
        if isinstance(outcome, Reading):
            routing = outcome.routing
            st.success(plain(outcome.summary(outcome.instance)))
            for text in routing.notes if routing else ():
                (st.caption if isinstance(text, Method) else st.warning)(plain(text))
            for text in outcome.warnings:
                st.warning(plain(text))
            for file in outcome.files:
                for note in file.sheet.notes:
                    if isinstance(note, Suggestion):
                        _offer(note, options)
                    else:
                        st.caption(plain(f"{file.source.name}: {note}" if len(sources) > 1 else note))
        elif isinstance(outcome, Doubt):
            _offer(outcome, options)
        else:
            st.error(plain(str(outcome)))
        load_people.controls(people, sources, outcome)
        if "roads" in sources:
            road_controls.controls(on_roads, sources["roads"])
        with st.container(horizontal=True, vertical_alignment="bottom"):
            _option_controls(outcome, options)
            if isinstance(outcome, Reading):
                names = [source.name for source in (sources | tables).values()]
                _accept(session, outcome, names, options, for_planner, has_own_tables=bool(tables))


def _option_controls(outcome: Reading | InputError, options: Options) -> None:
    def control(widget: Any, name: str, **more: Any) -> None:
        bound(widget, LABELS[name], f"load-{name}", options.get(name), partial(options.set, name), **more)

    if isinstance(outcome, Unreachable) or options.get("unreachable") is not None:
        hint = f"The longest is {words.figure(outcome.largest)}" if isinstance(outcome, Unreachable) else None
        control(
            st.number_input,
            "unreachable",
            min_value=0.0,
            placeholder=hint,
            format="%g",
            width=240,
        )
    if options.get("metric") or (
        isinstance(outcome, Reading) and outcome.instance.space.kind == "points" and not outcome.routing
    ):
        more = {"options": list(METRICS), "format_func": METRICS.get, "placeholder": "As the columns say"}
        control(st.selectbox, "metric", width=340, **more)
    chosen = options.get("groups") or []
    offered = list(group_columns(outcome.files))[:MOST_OFFERED] if isinstance(outcome, Reading) else []
    if columns := list(dict.fromkeys([*offered, *chosen])):
        key = f"load-groups-{hash((identity('main'), *columns))}"
        st.multiselect(
            "Columns of groups",
            columns,
            chosen,
            key=key,
            placeholder="None",
            width=240,
            on_change=lambda: options.set("groups", st.session_state[key]),
        )
    if options.get("common_areas"):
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
        return {slot: Source(name, data).choosing(**corrections(slot)) for slot, (_, name, data) in contents.items()}
    except InputError as error:
        st.error(plain(str(error)))
        return {}


def _read(
    sources: dict[str, Source], tables: dict[str, Source], answers: load_people.PeopleAnswers, options: dict[str, Any]
) -> Reading | InputError:
    others = {slot: source for slot, source in sources.items() if slot != "main"}
    try:
        with st.spinner("Reading"):
            people = load_people.people_of(answers, tables, "roads" in sources)
            reading = read(sources["main"], others, people=people, **options)
            Document.opened(reading.instance)
    except InputError as error:
        return error
    return reading


def _offer(doubt: Doubt, options: Options) -> None:
    def answer(choices: dict[str, Any]) -> None:
        for keyword in choices.keys() & LOAD_OPTIONS:
            options.set(keyword, choices[keyword])
        of_file = {keyword: value for keyword, value in choices.items() if keyword not in LOAD_OPTIONS}
        correct(doubt.source.slot or "main", of_file)

    show = st.warning if isinstance(doubt, Question | Suggestion | Unreachable) else st.error
    show(plain(f"{doubt.source.name}: {doubt.problem}"))
    with st.container(horizontal=True):
        for label, choices in doubt.answers.items():
            st.button(plain(label), key=f"load-answer-{hash((str(doubt), label))}", on_click=answer, args=(choices,))


def _accept(
    session: Session, reading: Reading, names: list[str], options: Options, for_planner: bool, *, has_own_tables: bool
) -> None:
    instance = reading.instance
    fields: dict[str, Any] = {}
    unit = shown_in = ""
    if not reading.has_k:
        sites = len(reading.routing.sites if reading.routing else instance.sites)
        most = MAX_K if instance.anywhere and not reading.routing else max(1, min(MAX_K, sites))
        usual = len(instance.existing) or (10 if len(instance.agents) >= 1000 else 3)
        usual = min(usual, max(1, sites - 1)) if not len(instance.existing) else usual
        fields["k"] = min(most, options.get("k") or usual)
        more: dict[str, Any] = {"min_value": 1, "max_value": most, "width": 170}
        bound(st.number_input, "How many centers?", "load-k", fields["k"], partial(options.set, "k"), **more)
        # With several tables, the reader has already given it to those that state none.
        is_given = has_own_tables and options.get("unit")
        if is_given or not (instance.distance_unit or reading.routing):
            fields |= {} if is_given else {"unit": options.get("unit")}
            more = {"placeholder": "Not stated", "width": 160}
            menu("Distances are in", "load-unit", options.get("unit"), partial(options.set, "unit"), TITLES, **more)
        unit = "" if reading.routing else unit_named(fields.get("unit") or instance.distance_unit)
        if (family := next((list(units) for units in UNITS if unit in units), None)) and for_planner:
            shown_in = options.get("convert") if options.get("convert") in family else _USUAL_UNITS.get(unit, unit)
            titles = {name: TITLES[name] for name in family}
            menu("Convert them to", "load-convert", shown_in, partial(options.set, "convert"), titles, width=160)

    def document() -> Document:
        opened = Document.opened(reading.whole().replace(unfinished=True, **fields))
        if for_planner and not reading.has_k and not opened.is_own:
            opened = opened.with_settings(algorithm="p-median")
        opened = opened if shown_in in ("", unit) else in_unit(opened, shown_in)
        return opened.with_brief(sources=say_files(names)) if reading.files and not opened.brief.sources else opened

    if st.button(f"Use these {instance.say_people(instance.n)}", type="primary", key="load-accept"):
        forget_answers()
        session.opening = document  # a dialog cannot be interrupted, so the page does what may take long
        st.rerun()
