"""Who is served how well: by area, and by group."""

import streamlit as st

from fairclust.planning import findings, tables
from fairclust.planning.document import Document
from fairclust.planning.study import Study
from fairclust.report.charts import coverage_chart
from fairclust.ui.panels.chart import show_table
from fairclust.ui.session import Session
from fairclust.ui.widgets import menu, plain

LISTED_AREAS = 10
LISTED_FACILITIES = 50
LISTED_PARTS = 5000  # of areas


def coverage_panel(session: Session, study: Study) -> None:
    shown = study.shown
    left, right = st.columns(2)
    with left:
        st.markdown(f"**Share of {study.instance.nouns[1]} within each length of trip**")
        st.image(coverage_chart(study, shown), width="stretch")
        loads = tables.loads_table(study, study.options)
        st.markdown(f"**{loads.title}**")
        show_table(loads.text(study, LISTED_FACILITIES))
        if (count := len(loads.columns[0].values)) > LISTED_FACILITIES:
            st.caption(f"These are the first {LISTED_FACILITIES} of {count:,} facilities. The report has them all.")
    with right:
        if shown.service.sent_past.any():
            sent_on = tables.sent_on_table(study, shown)
            st.markdown(f"**{plain(sent_on.title)}**")
            st.dataframe(sent_on.text(study, LISTED_PARTS), height=280)
        st.markdown(f"**The longest trips under “{plain(shown.name)}”**")
        show_table(tables.areas_table(study, shown, shown.worst_served[:LISTED_AREAS], "").text(study))


def groups_panel(session: Session, study: Study) -> None:
    board = session.board
    heading = study.grouping
    before = study.baseline
    if not heading:
        st.markdown(
            "These data have no groups. **Load** them again with a file of groups, such as each area's band of income, "
            "or with one of their columns chosen as groups."
        )
        return
    with st.container(horizontal=True):
        headings = {name: name for name in study.instance.groups}
        menu(
            "Groups by",
            f"grouping-{board.view}",
            heading,
            lambda name: board.edit(Document.with_brief, grouping=name, focus=""),
            headings,
            width=260,
        )
        names = {"": "The most affected"} | {name: name for name in before.group_means(heading).index}
        text = "The answer and the report speak of this one. The most affected is the one whose trips change most."
        menu(
            "The group that matters most",
            f"focus-{list(names)}",
            focus if (focus := study.document.brief.focus) in names else "",
            lambda name: board.edit(Document.with_brief, focus=name),
            names,
            width=260,
            help=text,
        )
    st.markdown(plain(f"{findings.say_group(study, study.shown)} {findings.say_group_range(study, study.shown)}"))
    show_table(tables.groups_table(study, study.shown, before, heading).text(study))
    if before is not study.shown:
        st.caption(plain(f"Before is “{before.name}”, and after is “{study.shown.name}”."))
