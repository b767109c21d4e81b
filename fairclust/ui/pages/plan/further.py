"""What each further facility buys, as a chart to pick a plan from, and an order of building."""

import streamlit as st

from fairclust.algorithms.expanding import Best
from fairclust.model import MAX_K
from fairclust.planning.document import Document
from fairclust.planning.further import Further
from fairclust.planning.searches import most_compared
from fairclust.planning.study import Study
from fairclust.report.charts import further_chart
from fairclust.ui.panels.chart import show_table, show_to_pick_from
from fairclust.ui.session import Session
from fairclust.ui.widgets import bound, menu, plain

TITLE = "Each further one"


def panel(session: Session, study: Study) -> None:
    board = session.board
    instance = study.instance
    if not (further := Further.of(study)):
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        bound(
            st.number_input,
            "Compare up to",
            f"up-to-{instance.k}",
            most_compared(study.document),
            lambda most: board.edit(Document.with_brief, up_to=most),
            min_value=min(instance.k, most_compared(study.document)),
            max_value=MAX_K if instance.anywhere else len(instance.sites),
            width=160,
        )
        if instance.costs is not None:
            titles = {"count": "Number of facilities", "budget": "Budget"}
            way = "budget" if further.by_money else "count"
            menu("Against", "further-by", way, lambda way: board.edit(_going_by, way), titles, width=220)
        st.caption("Click a plan in the chart to put it on the map.")
    st.markdown(plain(further.said))
    if not further.bests:
        return
    with st.container(width=860):
        picked = show_to_pick_from(further_chart(further, study.shown), f"further-{board.revision}")
    if picked is not None and picked < len(further.bests):
        board.edit(_picking, further.bests[picked], further.by_money)
        session.start_from(board.document, further.bests[picked].plan.centers)
        st.rerun()
    show_table(further.table.text(study))
    st.caption(plain(further.say_proved))
    if order := further.order:
        st.markdown(f"##### {order.title}\n\n{plain(further.say_order)}")
        show_table(order.text(study))


def _going_by(document: Document, way: str) -> Document:
    """A budget that was picked from the chart would cut the other chart short."""
    return document.with_brief(by_money=way == "budget", budget=None)


def _picking(document: Document, best: Best, by_money: bool) -> Document:
    document = document.with_count(best.k)
    return document.with_brief(budget=best.budget) if by_money else document
