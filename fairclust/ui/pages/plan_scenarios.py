"""The Plan page's panel of named scenarios, and the report."""

from dataclasses import replace

import streamlit as st

from fairclust.base import InputError, words
from fairclust.figures import charts
from fairclust.figures.html_report import report_html
from fairclust.model import serve
from fairclust.planning import comparison
from fairclust.planning.scenarios import MAX_SCENARIOS, Outcome, Scenario
from fairclust.spaces import Position
from fairclust.ui.board import Board
from fairclust.ui.document import Document
from fairclust.ui.pages.plan_frontier import frontier_key
from fairclust.ui.panels.chart import show_chart
from fairclust.ui.results import Result
from fairclust.ui.session import Session
from fairclust.ui.widgets import download, file_stem, plain


def panel(session: Session, result: Result) -> None:
    board = session.board
    if result.report:
        _naming(board, result.centers)
    outcomes = []
    for index, scenario in enumerate(board.document.scenarios):
        with st.container(horizontal=True, vertical_alignment="center"):
            for label, change in (("Show", _showing), ("Remove", _without_scenario)):
                act = board.while_unchanged(board.edit, change, scenario)
                st.button(label, key=f"{label}-{index}-{board.revision}", on_click=act)
            st.markdown(f"**{plain(scenario.name)}**")
        try:
            outcomes.append(_outcome(session, scenario))
        except InputError as error:
            st.warning(plain(str(error)))
    if not outcomes and result.report:
        st.caption("Add the plan on the map as a scenario, change it, and add it again to compare the two.")
        instance, centers = board.document.instance, result.centers
        outcomes = [Outcome("The plan on the map", instance, centers, serve(instance, centers), result.report)]
    if outcomes:
        _compared(session, outcomes)
        for column, (key, figure) in zip(st.columns(2), charts.scenario_charts(outcomes).items(), strict=True):
            with column:
                show_chart(figure, key)


def _naming(board: Board, centers: list[Position]) -> None:
    suggested = _next_name(board.document)
    with (
        st.form("scenario", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        name = st.text_input("Name the plan on the map", placeholder=suggested, max_chars=80, width=320)
        if st.form_submit_button("Add as a scenario", type="primary"):
            board.edit(_with_scenario, name.strip() or suggested, centers)
            st.rerun()


def _compared(session: Session, outcomes: list[Outcome]) -> None:
    instance, price = session.board.document.instance, ""
    if found := session.recall(frontier_key(session)):
        price = (
            f"With {words.count(instance.k, 'facility', 'facilities')}: {comparison.price_of_fairness(instance, found)}"
        )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        usual = float(f"{outcomes[0].service.percentile(75):.1g}")
        label, key = plain(charts.with_unit(instance, "Count people within")), f"within-{session.board.view}"
        within = st.number_input(
            label, 0.0, None, usual, usual / 4 or 1.0, "%g", key, width=220, persist_state="session"
        )
        name = f"{file_stem(instance.name)}-report.html"
        download("Download the report (HTML)", name, lambda: report_html(outcomes, within, price))
    st.table(comparison.measures(outcomes, within).map(plain).rename(index=plain, columns=plain))


def _outcome(session: Session, scenario: Scenario) -> Outcome:
    instance, settings = session.board.document.instance, session.board.document.settings
    key = "outcome", instance, scenario, settings.alpha, settings.beta
    return session.remember(
        key, lambda: Outcome.of(scenario, instance, settings.alpha, settings.beta), "Auditing a scenario"
    )


def _next_name(document: Document) -> str:
    taken = {scenario.name for scenario in document.scenarios}
    return next(name for number in range(len(taken) + 1, 99) if (name := f"Scenario {number}") not in taken)


def _with_scenario(document: Document, name: str, centers: list[Position]) -> Document:
    if any(scenario.name == name for scenario in document.scenarios):
        raise InputError(f"There is a scenario called {name!r} already.")
    if len(document.scenarios) >= MAX_SCENARIOS:
        raise InputError(f"{MAX_SCENARIOS} scenarios are the limit. Remove one first.")
    return replace(document, scenarios=(*document.scenarios, Scenario.of(name, document.instance, centers)))


def _without_scenario(document: Document, unwanted: Scenario) -> Document:
    return replace(document, scenarios=tuple(other for other in document.scenarios if other.name != unwanted.name))


def _showing(document: Document, scenario: Scenario) -> Document:
    instance = scenario.applied_to(document.instance)
    centers = instance.space.decode(instance.space.encode(scenario.centers, "The scenario's centers"))
    return replace(document, instance=instance, sample=None).with_centers(centers)
