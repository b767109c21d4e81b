"""The Plan page's panel on what fairness costs."""

from collections.abc import Hashable

import streamlit as st

from fairclust.algorithms import Frontier, frontier
from fairclust.base import words
from fairclust.figures.curves import frontier_chart
from fairclust.model import serve
from fairclust.planning.comparison import price_of_fairness
from fairclust.ui.document import Document
from fairclust.ui.panels.chart import show_chart
from fairclust.ui.results import Result
from fairclust.ui.session import Session
from fairclust.ui.widgets import plain


def frontier_key(session: Session) -> tuple[Hashable, ...]:
    document = session.board.document
    return (
        "frontier",
        document.instance,
        document.settings.alpha,
        document.settings.seed,
        document.settings.time_limit,
    )


def panel(session: Session, result: Result) -> None:
    board = session.board
    instance, settings = board.document.instance, board.document.settings

    def search() -> Frontier:
        return frontier(
            instance, alpha=settings.alpha, seed=settings.seed, time_limit=settings.time_limit, progress=session.report
        )

    found = session.remember(frontier_key(session), search, "Searching from the cheapest plan to the fairest")
    st.markdown(plain(price_of_fairness(instance, found)))

    def describe(index: int) -> str:
        point = found.points[index]
        return (
            f"Mean distance {instance.say_distance(words.figure(point.total / instance.n, 4))}, least β "
            f"{words.at_most(point.least_beta)}"
        )

    def load(index: int) -> None:
        board.edit(Document.with_centers, found.points[index].centers)

    current = (serve(instance, result.centers).mean, result.report.least_beta) if result.report else None
    # A new key after each edit clears the click, so that it is acted on once.
    clicked = show_chart(
        frontier_chart(instance, found, current, describe), f"frontier-{board.revision}", clickable=True
    )
    if clicked:
        load(int(clicked[0]))
        st.rerun()
    with st.container(horizontal=True):
        st.button("Load the cheapest", on_click=board.while_unchanged(load, 0))
        st.button("Load the fairest", on_click=board.while_unchanged(load, -1))
