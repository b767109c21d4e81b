"""The page itself: the question, the answer on the map, and the tabs below."""

from dataclasses import replace

import streamlit as st

from fairclust.auditor import Verdict
from fairclust.base.voice import Voice
from fairclust.figures.marks import Scene
from fairclust.figures.scene import plan_scene
from fairclust.figures.shaded import change_scene, trips_scene
from fairclust.planning import findings
from fairclust.planning.asking import ask
from fairclust.planning.document import Document
from fairclust.planning.questions import offered
from fairclust.planning.study import Study
from fairclust.planning.verdicts import planners_verdict
from fairclust.ui import canvas
from fairclust.ui.board import Board
from fairclust.ui.editing.toolbox import planning_tools
from fairclust.ui.pages.plan import compare, controls, fairness, report, service, sites
from fairclust.ui.panels import details
from fairclust.ui.panels.plan_picture import Planner, show_plan
from fairclust.ui.results import Result
from fairclust.ui.session import Session
from fairclust.ui.widgets import menu, plain

SAMPLE = "harbour-town"
_KEY = "plan-board"
_VIEWS = ["Trips", "Change", "Fairness"]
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
    board, session.voice = session.board, Voice.PLANNER
    canvas.receive(board, _KEY, planning_tools(board.projection))
    document = board.document
    within = controls.standard_of(session)
    with st.sidebar:
        controls.sidebar_controls(session, within)

    with st.container(horizontal=True, vertical_alignment="bottom", key="question"):
        asked = offered(document.instance) | {document.question.name: document.question.text}
        menu(
            "Your question",
            f"question-{'-'.join(asked)}",
            document.brief.question,
            lambda name: board.edit_plan(ask, name),
            asked,
            label_visibility="collapsed",
        )
        views = [view for view in _VIEWS if view != "Change" or len(document.instance.today)]
        view = st.segmented_control(
            "The map shows",
            views,
            default=views[0],
            required=True,
            key=f"plan-view-{len(views)}",
            persist_state="session",
            label_visibility="collapsed",
        )

    latest: list[tuple[Result, Study]] = []  # a picture's scene, verdict and headline are of one study

    def study_of(shown: Document, result: Result) -> Study:
        for known, study in list(latest):
            if known is result:
                return study
        study = Study(replace(shown, brief=replace(shown.brief, within=within)), result.centers, result.answer)
        latest[:] = [(result, study)]
        return study

    def verdict_of(shown: Document, result: Result) -> Verdict:
        assert result.report
        study = study_of(shown, result)
        return planners_verdict(study, study.shown, result.report)

    def scene_of(board: Board, result: Result) -> Scene:
        if not result.report or view == "Fairness":
            return plan_scene(board.projection, result.plan, result.coalition, noun="facility")
        study, star = study_of(board.document, result), result.coalition and result.coalition.site
        if view == "Change" and study.today:
            return change_scene(board.projection, study.shown, study.today, star)
        return trips_scene(board.projection, study.shown, within, star)

    def answer(shown: Document, result: Result) -> dict[str, str] | None:
        if not result.report:
            return None
        return dict(zip(("lead", "text"), findings.headline(study_of(shown, result)), strict=True))

    result = show_plan(
        session,
        board,
        _KEY,
        planning_tools(board.projection),
        noun="facility",
        costs=(),
        judge=answer,
        planner=Planner(scene_of, verdict_of),
        height="clamp(20rem, min(100vh - 24rem, 56vw), 42rem)",
    )
    *tabs, downloads = st.tabs([*_TABS, "Download"], key="plan-tab", on_change="rerun")
    if downloads.open:
        with downloads:
            details.download_panel(document.instance, result)
    for tab, panel in zip(tabs, _TABS.values(), strict=True):
        if tab.open and (result.report or (panel is sites.panel and document.instance.n)):
            with tab:
                study = session.remember(("study", document, repr(result.answer)), lambda: study_of(document, result))
                if result.report:
                    session.remember(("audited", document, study), study.audit_options, "Testing the options")
                for problem in study.problems:
                    st.warning(plain(problem))
                panel(session, study)
