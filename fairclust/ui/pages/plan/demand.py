"""Scenarios of demand: making one by growth, and all the options judged again under each."""

import numpy as np
import streamlit as st

from fairclust.base import words
from fairclust.planning import tables
from fairclust.planning.scenarios import robustness_of
from fairclust.planning.study import Study
from fairclust.ui.board import Board
from fairclust.ui.editing import planner
from fairclust.ui.panels.chart import show_table
from fairclust.ui.widgets import plain

LISTED_AREAS = 5000
_EVERY_AREA = -1


def growth_form(board: Board) -> None:
    instance = board.document.instance
    demands = board.document.demands
    rows = np.argsort(-instance.weights, kind="stable")[:LISTED_AREAS].tolist()
    names = {_EVERY_AREA: "Every area"} | {
        row: f"{name} ({words.figure(instance.weights[row])}), row {row + 1}"
        for row, name in zip(rows, instance.agent_names(np.array(rows)), strict=True)
    }
    largest = f" (the {LISTED_AREAS:,} largest areas)" if len(instance.agents) > LISTED_AREAS else ""
    with st.form(f"growth-{board.view}-{board.document.demands.in_force}", clear_on_submit=True, enter_to_submit=False):
        areas = st.multiselect(
            f"What if demand grows in{largest}",
            list(names),
            format_func=names.__getitem__,
            placeholder="Choose areas",
        )
        with st.container(horizontal=True):
            percent = st.number_input("By how many percent", -100, 100_000, 50, step=10)
            name = st.text_input("Name of the scenario", placeholder=demands.name_for_growth(), max_chars=60)
        if st.form_submit_button("Change demand"):
            if areas:
                chosen = np.arange(len(instance.agents)) if _EVERY_AREA in areas else np.array(areas)
                board.edit(planner.grown, chosen, percent, name.strip())
                st.rerun()
            st.warning("No area is chosen, so nothing has changed.")
    if demands.others and not demands.is_todays:
        st.button(
            plain(f"Remove “{demands.in_force}”"), on_click=board.while_unchanged(board.edit, planner.without_demand)
        )


def under_other_demands(study: Study) -> None:
    instance = study.instance
    demands = study.document.demands
    if robustness := robustness_of(study):
        st.markdown(f"##### Will it hold?\n\n{plain(robustness.said)}")
        st.caption(plain(robustness.table.title))
        show_table(robustness.table.text(study))
    for name, options in study.under_other_demands.items():
        st.markdown("##### The same options on another demand")
        size = instance.say_people(options[0].size)
        st.caption(plain(f"This demand is {demands.say(instance, name)}. Fairness is tested against groups of {size}."))
        show_table(tables.options_table(study, options).text(study).T)
