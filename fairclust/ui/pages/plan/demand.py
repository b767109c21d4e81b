"""Scenarios of demand: making one by growth, and all the options judged again under each."""

import numpy as np
import streamlit as st

from fairclust.base import words
from fairclust.planning import tables
from fairclust.planning.study import Study
from fairclust.ui.board import Board
from fairclust.ui.editing import planner
from fairclust.ui.panels.chart import show_table
from fairclust.ui.widgets import plain

LISTED_AREAS = 5000


def growth_form(board: Board) -> None:
    instance, demands = board.document.instance, board.document.demands
    rows = np.argsort(-instance.weights, kind="stable")[:LISTED_AREAS].tolist()
    names = dict(zip(rows, instance.agent_names(np.array(rows)), strict=True))
    largest = f" (the {LISTED_AREAS:,} largest areas)" if len(instance.agents) > LISTED_AREAS else ""
    with st.form(f"growth-{board.view}-{board.document.demands.in_force}", clear_on_submit=True):
        areas = st.multiselect(
            f"What if demand grows in{largest}",
            rows,
            format_func=lambda row: f"{names[row]} ({words.figure(instance.weights[row])}), row {row + 1}",
            placeholder="Every area",
        )
        with st.container(horizontal=True):
            percent = st.number_input("By how many percent", -100, 100_000, 50, step=10)
            name = st.text_input("Name of the scenario", placeholder=demands.name_for_growth(), max_chars=60)
        if st.form_submit_button("Change demand"):
            board.edit(planner.grown, np.array(areas or range(len(instance.agents))), percent, name.strip())
            st.rerun()
    if demands.others and not demands.is_todays:
        st.button(
            plain(f"Remove “{demands.in_force}”"), on_click=board.while_unchanged(board.edit, planner.without_demand)
        )


def under_other_demands(study: Study) -> None:
    instance, demands = study.instance, study.document.demands
    for name, options in study.under_other_demands.items():
        st.markdown("##### The same options on another demand")
        size = instance.say_people(options[0].size)
        st.caption(plain(f"This demand is {demands.say(instance, name)}. Fairness is tested against groups of {size}."))
        show_table(tables.options_table(study, options).text(study).T)
