"""Explore: an instance, a plan, and the coalition that blocks it."""

import math

import pandas as pd
import streamlit as st

from fairclust import words
from fairclust.auditor import Report, proportionality
from fairclust.bounds import guarantee
from fairclust.service import serve
from fairclust.spaces import Matrix, Position
from fairclust.ui import canvas, controls, details
from fairclust.ui.board import Board
from fairclust.ui.editing.tables import MAX_TABLE_BULK, as_tables, from_tables
from fairclust.ui.editing.toolbox import drawing_tools
from fairclust.ui.session import Session
from fairclust.ui.stage import can_step, stage
from fairclust.ui.widgets import plain

_KEY = "explore-board"


def page(session: Session) -> None:
    board = session.board
    canvas.receive(board, _KEY, drawing_tools(board.ground))
    with st.sidebar:
        controls.instance_section(session)
        controls.k_control(board)
        controls.algorithm_control(board)
        uses = controls.uses_of(board.document.settings.algorithm)
        if "lam" in uses:
            controls.lambda_control(board, board.document.settings.algorithm)
        controls.core_controls(board)
        heat = st.toggle("Heat map of blocking sites", key="heat", persist_state="session")
        stepping = can_step(board) and st.toggle("Step through the algorithm", key="stepping")
        controls.option_controls(board, uses)

    staged = stage(session, board, _KEY, drawing_tools(board.ground), heat=heat, stepping=stepping)
    instance, report, centers = board.document.instance, staged.result.report, staged.result.centers
    names = ["Costs", "Coalition", "Guarantees", "Edit as a table", "Download"]
    costs, coalition, promises, editor, downloads = st.tabs(names, key="explore-tab", on_change="rerun")
    if costs.open and report:
        with costs:
            service = serve(instance, centers)
            totals = {
                "Total": words.figure(service.cost.total, 5),
                "Sum of squares": words.figure(service.cost.squared, 5),
            }
            loads = f"{words.figure(service.loads.min())} to {words.figure(service.loads.max())}"
            details.figures(details.trip_figures(instance, service) | totals | {"People per center": loads})
            st.caption(plain(instance.description))
    elif coalition.open and report:
        with coalition:
            details.coalition_panel(instance, report)
    elif promises.open and report:
        with promises:
            _guarantees(session, centers, report)
    elif editor.open:
        with editor:
            _editor(board, centers)
    elif downloads.open:
        with downloads:
            details.download_panel(instance, staged)


def _guarantees(session: Session, centers: list[Position], report: Report) -> None:
    document = session.board.document
    instance, settings = document.instance, document.settings
    rho = session.remember(
        ("rho", instance, repr(centers)), lambda: proportionality(instance, centers), "Proportionality"
    )
    st.markdown(
        f"Measured here: least β is **{words.factor(report.least_beta)}** at α = {words.factor(report.alpha)}. "
        f"Proportionality ρ, where *every* member has to gain, is **{words.factor(rho)}**."
    )
    if document.is_own:
        st.markdown("The theorems speak of algorithms, and this plan is your own.")
        return
    promised = guarantee(instance, settings.algorithm, lam=settings.lam)
    rows = [
        {
            "Source": bound.source,
            "Promise": bound.statement,
            "At this α": "nothing" if math.isinf(beta) else f"β ≤ {words.factor(beta)}",
        }
        for bound in promised.bounds
        for beta in [bound.beta(settings.alpha)]
    ]
    if rows:
        st.dataframe(pd.DataFrame(rows), hide_index=True)
    st.markdown(plain(promised.note if rows else f"No theorem applies. {promised.note}"))


def _editor(board: Board, centers: list[Position]) -> None:
    document = board.document
    if document.instance.bulk > MAX_TABLE_BULK:
        st.markdown(
            f"Tables of over {MAX_TABLE_BULK:,} rows or cells are better edited in a spreadsheet, and loaded again."
        )
        return
    before = as_tables(document.instance, centers, board.ground)
    after = {}
    with st.form("tables", border=False):
        for column, (title, table) in zip(
            st.columns([len(table.columns) + 1 for table in before.values()]), before.items(), strict=True
        ):
            column.markdown(f"**{title}**")
            fixed = title == "Centers" and isinstance(document.instance.space, Matrix)
            after[title] = column.data_editor(
                table,
                key=f"table-{title}-{id(document)}",
                num_rows="fixed" if fixed else "dynamic",
                disabled=["site"] if fixed else False,
                hide_index=True,
                height=300,
            )
        if st.form_submit_button("Apply the changes", type="primary"):
            if board.edit(lambda document: from_tables(document, before, after)):
                st.rerun()
            st.error(plain(board.notice))
