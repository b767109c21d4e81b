"""Explore: an instance, a plan, and the coalition that blocks it."""

import math

import pandas as pd
import streamlit as st

from fairclust.auditor import Report, proportionality
from fairclust.base import InputError, words
from fairclust.planning.document import OWN, Document
from fairclust.spaces import Position
from fairclust.theory.bounds import guarantee
from fairclust.ui import browser, canvas
from fairclust.ui.board import Board
from fairclust.ui.editing.tables import FORMS, MAX_TABLE_BULK, as_tables, from_tables
from fairclust.ui.editing.toolbox import drawing_tools
from fairclust.ui.panels import details, sidebar
from fairclust.ui.panels.plan_picture import can_step, show_plan
from fairclust.ui.results import Result
from fairclust.ui.session import FIRST_SAMPLE, Session
from fairclust.ui.widgets import plain, presenting_toggle

_KEY = "explore-board"
_IDEA = (
    "**:blue[fairclust]** asks if centers are placed fairly: they are not if some group that is large enough to "
    "deserve one could cut its travel by moving to a new site together."
)
_FIRST_TRY = "drag a village's library (■) to the ★ in the town, until the verdict turns green."
_ABOUT = (
    "With n people and k centers, any n/k people have a claim to a center. They **block** a plan if one new site would "
    "cut their total distance, and a plan that no one blocks is in the **core**. Raising α asks for a larger group, "
    "and raising β for a larger gain. **Least β** is the most that any group gains; **least α** is the size of the "
    "largest group that gains, in units of n/k. The Learn page takes it step by step."
)
QUICK_BULK = 20_000  # rows that are audited well within a second


def page(session: Session) -> None:
    session.instead_of_first_sample(FIRST_SAMPLE)
    board = session.board
    canvas.receive(board, _KEY, drawing_tools(board.projection))
    with st.sidebar:
        sidebar.instance_section(session)
        sidebar.k_control(board)
        sidebar.algorithm_control(board)
        uses = sidebar.uses_of(board.document.settings.algorithm)
        if "lam" in uses:
            sidebar.lambda_control(board, board.document.settings.algorithm)
        sidebar.core_controls(board)
        heat = st.toggle("Heat map of blocking sites", key="heat", persist_state="session")
        stepping = can_step(board) and st.toggle("Step through the algorithm", key=f"stepping-{board.view}")
        presenting_toggle()
        sidebar.option_controls(board, uses)

    attempt = _FIRST_TRY if board.document.sample == FIRST_SAMPLE else "drag a center, and watch the verdict."
    st.container(key="intro").markdown(f"{_IDEA} **Try it:** {attempt}")

    names = ["About", "Coalition", "Guarantees", "Edit as a table", "Download"]
    document = board.document
    nothing_else_changes = not heat and st.session_state.get("explore-tab", names[0]) == names[0]
    if document.is_own and document.instance.bulk <= QUICK_BULK and nothing_else_changes:
        result = _dragging(session, document, bool(session.link()))
    else:
        with st.container():  # as a fragment has one, so that the canvas stays mounted between the two
            result = show_plan(session, board, _KEY, drawing_tools(board.projection), heat=heat, stepping=stepping)

    instance, report, centers = document.instance, result.report, result.centers
    about, coalition, promises, editor, downloads = st.tabs(names, key="explore-tab", on_change="rerun")
    if about.open:
        about.markdown(f"{plain(instance.description)}\n\n{_ABOUT}")
    elif coalition.open and report:
        with coalition:
            details.coalition_panel(instance, report)
    elif promises.open and report:
        with promises:
            _guarantees(
                session,
                centers,
                report,
                bool(result.plan and result.plan.algorithm != OWN and document.choice != OWN),
            )
    elif editor.open:
        with editor:
            _editor(board, centers)
    elif downloads.open:
        with downloads:
            details.download_panel(instance, result)


@st.fragment
def _dragging(session: Session, document: Document, linked: bool) -> Result:
    """While only the centers change, the rest of the page is not run again.

    A fragment cannot be interrupted, which is why longer work stays outside of one.
    """
    board, tools = session.board, drawing_tools(session.board.projection)
    canvas.receive(board, _KEY, tools)
    now = board.document
    if now.instance is not document.instance or now.settings != document.settings or linked != bool(session.link()):
        st.rerun()
    with session.without_progress():
        result = show_plan(session, board, _KEY, tools)
    browser.keep(session, "keeping-drags")
    return result


def _guarantees(session: Session, centers: list[Position], report: Report, from_algorithm: bool) -> None:
    document = session.board.document
    instance, settings = document.instance, document.settings
    rho = session.remember(
        ("rho", instance, repr(centers)), lambda: proportionality(instance, centers), "Proportionality"
    )
    st.markdown(
        f"Measured here: least β is **{words.at_most(report.least_beta)}** at α = {words.factor(report.alpha)}. "
        f"Proportionality ρ, where *every* member has to gain, is **{words.at_most(rho)}**."
    )
    if not from_algorithm:
        st.markdown(
            "The theorems speak of algorithms, and this plan is your own, or comes from a file or from the Plan page."
        )
        return
    promised = guarantee(instance, settings.algorithm, lam=document.keywords.get("lam"))
    rows = [
        {
            "Source": bound.source,
            "Promise": bound.statement,
            "At this α": "nothing" if math.isinf(beta) else f"β ≤ {words.at_most(beta)}",
        }
        for bound in promised.bounds
        for beta in [bound.beta(settings.alpha)]
    ]
    if rows:
        st.dataframe(pd.DataFrame(rows), hide_index=True)
    st.markdown(plain(promised.note if rows else f"No theorem applies. {promised.note}"))


def _editor(board: Board, centers: list[Position]) -> None:
    document = board.document
    if document.instance.bulk > MAX_TABLE_BULK or document.instance.space.kind not in FORMS:
        st.markdown("This instance is better edited in its file, and loaded again.")
        return
    before = as_tables(board.projection, centers)
    after = {}
    with st.form("tables", border=False):
        for column, (title, table) in zip(
            st.columns([len(table.columns) + 1 for table in before.values()]), before.items(), strict=True
        ):
            column.markdown(f"**{title}**")
            fixed = "center" in table.columns and "name" not in table.columns  # a tick for each of a table's sites
            after[title] = column.data_editor(
                table,
                key=f"table-{title}-{board.revision}",
                num_rows="fixed" if fixed else "dynamic",
                disabled=["site"] if fixed else False,
                hide_index=True,
                height=300,
            )
        if st.form_submit_button("Apply the changes", type="primary"):
            try:
                edited = from_tables(document, before, after)
            except InputError as error:  # said here, and with the tables left as the user typed them
                st.error(plain(str(error)))
                return
            board.edit(lambda _: edited)
            st.rerun()
