"""The group with a case against the plan, and what a fairer plan would cost."""

import streamlit as st

from fairclust.algorithms import Frontier
from fairclust.base import words
from fairclust.base.voice import Voice
from fairclust.figures.curves import frontier_chart
from fairclust.planning import tables, verdicts
from fairclust.planning.document import Document
from fairclust.planning.outcomes import Outcome
from fairclust.planning.price import Price, PriceSearch, price_of
from fairclust.planning.study import Study
from fairclust.ui.panels.chart import show_chart, show_table
from fairclust.ui.session import Session
from fairclust.ui.widgets import plain

SHOWN_ROWS = 1000


def price_for(session: Session, study: Study, option: Outcome) -> Price:
    if study.document.overflow:  # which has no such search
        return price_of(study, option)
    search = PriceSearch.of(study, option)
    key = "frontier", study.instance, repr(search.request), repr(search.starts)
    doing = "Searching from the shortest trips to the fairest plan"
    found = session.search(key, search.work, doing, say=lambda standing: standing.say(search.instance, Voice.PLANNER))
    return price_of(study, option, found)


def panel(session: Session, study: Study) -> None:
    st.markdown(plain(verdicts.say_fairness(study, study.shown)))
    if coalition := study.shown.case:
        members = tables.case_table(study.shown, coalition)
        with st.expander("The group, to add up"):
            before, after = words.telling_apart(coalition.total_before, coalition.total_after)
            st.markdown(
                f"{study.instance.nouns[1].capitalize()} × trip comes to {before} now, and to {after} there. The "
                "Download tab has every row, unrounded."
            )
            st.dataframe(members.text(study, SHOWN_ROWS), height=280)
    st.markdown("##### What fairness costs")
    price = price_for(session, study, study.shown)
    st.markdown(plain(" ".join(price.sentences)))
    if price.frontier:
        left, right = st.columns(2)
        with left:
            show_table(tables.compared_table(study, price.options).text(study).T)
        with right:
            _frontier(session, study, price.frontier)


def _frontier(session: Session, study: Study, found: Frontier) -> None:
    board = session.board
    instance = study.instance

    def describe(index: int) -> str:
        point = found.points[index]
        mean = instance.say_distance(words.figure(point.total / instance.n, 4))
        return f"Average trip {mean}, unfairness {words.at_most(point.least_beta)}"

    def load(index: int) -> None:
        board.edit(Document.with_centers, found.points[index].centers)

    # A new key after each edit clears the click, so that it is acted on once.
    chart = frontier_chart(instance, found, (study.shown.service.mean, study.shown.report.least_beta), describe)
    if clicked := show_chart(chart, f"frontier-{board.revision}", clickable=True):
        load(int(clicked[0]))
        st.rerun()
    with st.container(horizontal=True):
        st.button("Show the shortest", on_click=board.while_unchanged(load, 0))
        st.button("Show the fairest", on_click=board.while_unchanged(load, -1))
