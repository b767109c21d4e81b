"""Explore: an instance, a plan, and the coalition that blocks it."""

import math
from dataclasses import replace

import pandas as pd
import streamlit as st

from fairclust.auditor import Report, proportionality
from fairclust.base import InputError, words
from fairclust.model import serve
from fairclust.planning.document import OWN, Document
from fairclust.spaces import Position
from fairclust.theory.bounds import guarantee
from fairclust.ui import browser, canvas
from fairclust.ui.board import Board
from fairclust.ui.canvas.picture import EMBEDDED, Frame, Intro, Picture
from fairclust.ui.editing.tables import FORMS, MAX_TABLE_BULK, as_tables, from_tables
from fairclust.ui.editing.toolbox import MOVE, drawing_tools
from fairclust.ui.gauge import beta_gauge, with_best
from fairclust.ui.panels import details, existence, sidebar
from fairclust.ui.panels.plan_picture import can_step, picture_of, show_plan
from fairclust.ui.results import Result
from fairclust.ui.session import FIRST_SAMPLE, Session
from fairclust.ui.widgets import plain, presenting_toggle

_KEY = "explore-board"
_FRAME = Frame("100vh - 64px - 2.6rem")  # the tabs below stay in view
_INTRO = Intro(
    "Is it fair where these three libraries stand?",
    "The ▲ people would rather have one at the ★. Drag the library ■ there from Dale.",
)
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
    canvas.receive(board, _KEY, [MOVE] if session.is_embedded else drawing_tools(board.projection))
    if session.is_embedded:
        show_plan(session, board, _KEY, [MOVE], _bare_picture, EMBEDDED)
        return
    with st.sidebar:
        sidebar.instance_section(session, "explore")
        sidebar.k_control(board)
        sidebar.algorithm_control(board)
        uses = sidebar.uses_of(board.document.settings.algorithm)
        if "lam" in uses:
            sidebar.lambda_control(board, board.document.settings.algorithm)
        sidebar.core_controls(board)
        stepping = can_step(board) and st.toggle("Step through the algorithm", key=f"stepping-{board.view}")
        presenting_toggle()
        sidebar.option_controls(board, uses, with_heat=True)
    heat = bool(st.session_state.get("heat"))

    names = ["About", "Coalition", "Guarantees", "Edit as a table", "Download"]
    document = board.document
    nothing_else_changes = not heat and st.session_state.get("explore-tab", names[0]) == names[0]
    if document.is_own and document.instance.bulk <= QUICK_BULK and nothing_else_changes:
        result = _dragging(session, document, bool(session.link()))
    else:
        with st.container():  # as a fragment has one, so that the canvas stays mounted between the two
            result = _show(session, heat=heat, stepping=stepping)

    instance = document.instance
    report = result.report
    centers = result.centers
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


def _show(session: Session, heat: bool = False, stepping: bool = False) -> Result:
    board = session.board
    tools = drawing_tools(board.projection)
    if not board.revision and session.is_untouched:
        frame = replace(_FRAME, intro=_INTRO, buttons=(), is_anchored=True)
        return show_plan(session, board, _KEY, tools, _first_picture, frame, heat=heat)
    return show_plan(
        session, board, _KEY, tools, _picture, _FRAME, heat=heat, stepping=stepping, offering=existence.offer_for
    )


def _picture(board: Board, result: Result) -> Picture:
    report = result.report
    instance = board.document.instance
    known = existence.known_for(board, result)
    picture = existence.picture_with_blockers(board, result, known.blockers)
    if not report:
        return picture
    service = serve(instance, result.centers)
    figures = {
        "Mean distance": instance.say_distance(service.mean),
        "Worst": instance.say_distance(service.cost.max),
        "Total": words.figure(service.cost.total, 4),
        "Sum of squares": words.figure(service.cost.squared, 4),
    }
    picture = existence.with_finding(picture, instance, result, known)
    gauge = with_best(beta_gauge(report, result.verdict), board.document, known, report)
    answer = "Move a center there" if result.coalition and not picture.blockers else ""
    return replace(picture, figures=figures, gauge=gauge if result.verdict.tone else None, answer=answer)


def _first_picture(board: Board, result: Result) -> Picture:
    """With one thing to try, and a gauge in words alone."""
    picture = _picture(board, result)
    return replace(picture, gauge=picture.gauge and picture.gauge.in_words(), answer="")


def _bare_picture(board: Board, result: Result) -> Picture:
    return picture_of(board, result).without_details()


@st.fragment
def _dragging(session: Session, document: Document, linked: bool) -> Result:
    """While only the centers change, the rest of the page is not run again.

    A fragment cannot be interrupted, which is why longer work stays outside of one.
    """
    board = session.board
    tools = drawing_tools(session.board.projection)
    canvas.receive(board, _KEY, tools)
    now = board.document
    if now.instance is not document.instance or now.settings != document.settings or linked != bool(session.link()):
        st.rerun()
    with session.without_progress():
        result = _show(session)
    browser.keep(session, "keeping-drags")
    return result


def _guarantees(session: Session, centers: list[Position], report: Report, from_algorithm: bool) -> None:
    document = session.board.document
    instance = document.instance
    settings = document.settings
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
