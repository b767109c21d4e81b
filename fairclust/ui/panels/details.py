"""The panels under the picture that Explore and Plan share."""

import streamlit as st

from fairclust.auditor import Report
from fairclust.base import words
from fairclust.figures.svg import to_svg
from fairclust.files import exports
from fairclust.files.tables import coalition_table
from fairclust.model import Instance
from fairclust.ui.results import Result
from fairclust.ui.widgets import download, file_stem, plain

SHOWN_ROWS = 1000


def coalition_panel(instance: Instance, report: Report) -> None:
    coalition = report.coalition
    if coalition is None:
        worst = report.worst
        closest = (
            f" The closest gains a factor of {words.at_most(worst.ratio)} at {instance.say_place(worst.site)}."
            if worst
            else ""
        )
        st.markdown(plain(f"No coalition blocks this plan.{closest}"))
        return
    before, after = words.telling_apart(coalition.total_before, coalition.total_after)
    st.markdown(
        plain(
            f"Add it up: {instance.nouns[1]} × distance comes to {before} now, and to {after} at "
            f"{instance.say_place(coalition.site)}. That is a factor of {words.at_most(coalition.ratio)}, which is "
            f"more than β = {words.factor(report.beta)}."
        )
    )
    table = coalition_table(instance, coalition)[["name", "people", "distance_before", "distance_after"]]
    st.dataframe(
        table.head(SHOWN_ROWS).set_axis(["Member", instance.nouns[1].capitalize(), "Now", "At the new site"], axis=1),
        hide_index=True,
        height=280,
    )
    if len(table) > SHOWN_ROWS:
        st.caption(f"The first {SHOWN_ROWS:,} of {len(table):,} rows. The download has them all.")


def download_panel(instance: Instance, result: Result) -> None:
    report = result.report
    stem = file_stem(instance.name)
    with st.container(horizontal=True):
        for label, (ending, content) in exports.offered(instance, result.centers, report).items() if report else ():
            download(label, stem + ending, content)
        if scene := result.scene:
            download("Picture (SVG)", f"{stem}.svg", lambda: to_svg(scene))
    st.caption("The PNG button on the picture saves the view as you have zoomed it.")
