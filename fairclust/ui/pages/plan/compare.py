"""The options side by side, and a map of who gains and loses between any two."""

from dataclasses import replace

import numpy as np
import streamlit as st

from fairclust.base import InputError
from fairclust.figures.by_space import projection_for
from fairclust.figures.shaded import change_scene, trips_scene
from fairclust.planning import findings, tables
from fairclust.planning.document import Document
from fairclust.planning.scenarios import MAX_SCENARIOS, Scenario
from fairclust.planning.study import Study
from fairclust.spaces import Position
from fairclust.ui.board import Board
from fairclust.ui.panels.chart import show_picture, show_table
from fairclust.ui.session import Session
from fairclust.ui.widgets import plain


def panel(session: Session, study: Study) -> None:
    show_table(tables.options_table(study, study.options).text(study).T)
    against = f" Better and worse off are counted against “{study.options[0].name}”." * (len(study.options) > 1)
    st.caption(plain(findings.say_test(study) + against))
    _saved(session.board, study)
    if len(study.options) > 1:
        _two_maps(study)


def _saved(board: Board, study: Study) -> None:
    taken = {scenario.name for scenario in board.document.scenarios}
    names = [
        study.shown.name.removesuffix(" (on the map)"),
        *(f"Option {number}" for number in range(len(taken) + 1, 99)),
    ]
    suggested = next(name for name in names if name not in {*taken, "Proposed plan"})
    with (
        st.form("scenario", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        name = st.text_input(
            "Name the plan on the map, to keep it in the comparison", placeholder=suggested, max_chars=80, width=380
        )
        if st.form_submit_button("Keep as an option"):
            board.edit(_with_scenario, name.strip() or suggested, study.centers)
            st.rerun()
    for index, scenario in enumerate(board.document.scenarios):
        with st.container(horizontal=True, vertical_alignment="center"):
            for label, change in (("Show", _showing), ("Remove", _without_scenario)):
                st.button(
                    label,
                    key=f"{label}-{index}-{board.revision}",
                    on_click=board.while_unchanged(board.edit, change, scenario),
                )
            st.markdown(f"**{plain(scenario.name)}**")


def _two_maps(study: Study) -> None:
    options = {option.name: option for option in study.options}
    usual = study.options[0], study.options[1] if study.shown is study.options[0] else study.shown
    chosen = []
    for column, label, option in zip(st.columns(2), ("From", "To"), usual, strict=True):
        with column:
            name = st.selectbox(
                label, list(options), list(options).index(option.name), key=f"{label}-{list(options)}-{option.name}"
            )
            chosen.append(option := options[name])
            show_picture(trips_scene(projection_for(option.instance), option, study.within), 560, 420)
    before, after = chosen
    st.markdown(
        plain(findings.say_shifts(study, after, before) or "Choose two different options to see who gains and loses.")
    )
    if before is not after:
        show_picture(change_scene(projection_for(after.instance), after, before), 1000, 480)


def _with_scenario(document: Document, name: str, centers: list[Position]) -> Document:
    if any(scenario.name == name for scenario in document.scenarios):
        raise InputError(f"There is an option called {name!r} already.")
    for scenario in document.scenarios:
        if sorted(map(str, scenario.centers)) == sorted(map(str, centers)) and np.array_equal(
            scenario.weights, document.instance.weights
        ):
            raise InputError(f"This plan is kept already, as {scenario.name!r}.")
    if len(document.scenarios) >= MAX_SCENARIOS:
        raise InputError(f"{MAX_SCENARIOS} options are the limit. Remove one first.")
    return replace(document, scenarios=(*document.scenarios, Scenario.of(name, document.instance, centers)))


def _without_scenario(document: Document, unwanted: Scenario) -> Document:
    return replace(document, scenarios=tuple(other for other in document.scenarios if other.name != unwanted.name))


def _showing(document: Document, scenario: Scenario) -> Document:
    instance = scenario.applied_to(document.instance)
    centers = instance.space.decode(instance.space.encode(scenario.centers, "The option's facilities"))
    return replace(document, instance=instance, sample=None).with_centers(centers)
