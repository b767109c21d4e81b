"""The page itself: the question, the answer on the map, and the tabs below."""

from dataclasses import replace

import streamlit as st

from fairclust.base.voice import Voice
from fairclust.model.populations import POPULATION
from fairclust.planning.asking import ask
from fairclust.planning.document import Document
from fairclust.planning.questions import offered
from fairclust.planning.searches import completed
from fairclust.planning.study import Study
from fairclust.ui import canvas
from fairclust.ui.board import Board
from fairclust.ui.canvas.picture import EMBEDDED, Frame, Picture
from fairclust.ui.editing.toolbox import planning_tools
from fairclust.ui.pages.plan import compare, controls, fairness, further, report, service, sites
from fairclust.ui.pages.plan.picture import planners_picture, views_of
from fairclust.ui.panels import details
from fairclust.ui.panels.plan_picture import show_plan
from fairclust.ui.results import Result
from fairclust.ui.session import Session
from fairclust.ui.widgets import menu, plain

SAMPLE = "harbour-town"
_KEY = "plan-board"
_FRAME = Frame("100vh - 72px - 5.1rem")  # under the question, and with the tabs below in view
_TABS = {
    "Compare": compare.panel,
    "Coverage": service.coverage_panel,
    "Groups": service.groups_panel,
    "Fairness": fairness.panel,
    "Sites": sites.panel,
    "Report": report.panel,
}


def page(session: Session) -> None:
    session.instead_of_first_sample(SAMPLE)
    board = session.board
    session.voice = Voice.PLANNER
    tools = planning_tools(board.projection)
    if session.is_embedded:
        tools = tools[:1]
    canvas.receive(board, _KEY, tools)
    document = board.document
    within = controls.standard_of(session)

    def study_of(shown: Document, result: Result) -> Study:
        return Study(replace(shown, brief=replace(shown.brief, within=within)), result.centers, result.answer)

    if session.is_embedded:

        def draw_bare(board: Board, result: Result) -> Picture:
            picture = planners_picture(board, result, study_of(board.document, result), "Fairness").without_details()
            return replace(picture, banner=None, gauge=None)

        show_plan(session, board, _KEY, tools, draw_bare, EMBEDDED, voice=Voice.PLANNER)
        return

    with st.sidebar:
        controls.sidebar_controls(session, within)
    view = _question_and_view(board)

    def draw(board: Board, result: Result) -> Picture:
        return planners_picture(board, result, study_of(board.document, result), view)

    has_more_to_say = document.overflow or POPULATION in document.instance.groups
    frame = replace(_FRAME, banner="74px") if has_more_to_say else _FRAME
    result = show_plan(session, board, _KEY, planning_tools(board.projection), draw, frame, voice=Voice.PLANNER)
    panels = {further.TITLE: further.panel} | _TABS if document.question.shows_further else _TABS
    *tabs, downloads = st.tabs([*panels, "Download"], key=f"plan-tab-{len(panels)}", on_change="rerun")
    if downloads.open:
        with downloads:
            details.download_panel(document.instance, result)
    for tab, panel in zip(tabs, panels.values(), strict=True):
        if tab.open and (result.report or (panel is sites.panel and document.instance.n)):
            with tab:
                study = study_of(document, result)
                if result.report:
                    study = _kept_study(session, completed(study, session.search))
                    session.remember(("audited", document, study), study.audit_options, "Testing the options")
                for problem in study.problems:
                    st.warning(plain(problem))
                panel(session, study)


def _kept_study(session: Session, study: Study) -> Study:
    """The one from an earlier run, which has its figures worked out."""
    key = "study", study.document.instance, repr(study.answer), id(study.ranking), id(study.expansion)
    return session.remember((*key, session.board.document), lambda: study)


def _question_and_view(board: Board) -> str:
    """Returns what the map is to show."""
    document = board.document
    with st.container(horizontal=True, vertical_alignment="bottom", key="question", gap="xsmall"):
        asked = offered(document.instance) | {document.question.name: document.question.text}
        menu(
            "Your question",
            f"question-{'-'.join(asked)}",
            document.brief.question,
            lambda name: board.edit_plan(ask, name),
            asked,
            label_visibility="collapsed",
        )
        views = views_of(document)
        return st.segmented_control(
            "The map shows",
            views,
            default=views[0],
            required=True,
            key=f"plan-view-{views}",
            persist_state="session",
            label_visibility="collapsed",
        )
