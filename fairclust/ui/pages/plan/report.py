"""The user's own words for the report, and its downloads."""

import time
from dataclasses import replace
from typing import Any

import streamlit as st

from fairclust.planning import findings
from fairclust.planning.brief import LONGEST_TEXT
from fairclust.planning.document import Document
from fairclust.planning.study import Study
from fairclust.report import content, report_html, report_workbook
from fairclust.ui.pages.plan.fairness import price_for
from fairclust.ui.session import Session
from fairclust.ui.widgets import bound, download, file_stem, menu, plain

TYPING_LAG = 0.7  # seconds
_TEXTS = ("title", "asked", "comment", "sources")


def panel(session: Session, study: Study) -> None:
    board = session.board
    brief = study.document.brief

    def field(widget: Any, label: str, name: str, **more: Any) -> None:
        bound(
            widget,
            label,
            f"report-{name}",
            getattr(brief, name),
            lambda text: board.edit(Document.with_brief, **{name: text}),
            **more,
        )

    def as_typed() -> Study:
        """The click on a download is also what sends the text that was being typed, and that arrives just after."""
        time.sleep(TYPING_LAG)
        return replace(
            study, document=study.document.with_brief(**{name: getattr(board.document.brief, name) for name in _TEXTS})
        )

    words, preview = st.columns(2)
    with words:
        field(st.text_input, "Title", "title", placeholder=content.title(study), max_chars=200)
        field(st.text_input, "The question, in your words", "asked", placeholder=content.question(study), max_chars=500)
        names = {"": "None"} | {option.name: option.name for option in study.options}
        chosen = study.recommended.name if study.recommended else ""
        menu(
            "Recommended option",
            f"recommended-{list(names)}",
            chosen,
            lambda name: board.edit(Document.with_brief, recommended=name),
            names,
        )
        if brief.recommended and not chosen:
            st.warning(plain(f"“{brief.recommended}” is no longer among the options, so none is recommended."))
        field(st.text_area, "Your own words, for page one", "comment", max_chars=LONGEST_TEXT)
        field(st.text_area, "Sources", "sources", max_chars=LONGEST_TEXT, height=80)
    with preview:
        option = study.featured
        price = price_for(session, study, option)
        with st.container(horizontal=True):
            stem = file_stem(content.title(study))
            download(
                "Download the report (HTML)", f"{stem}.html", lambda: report_html(as_typed(), price), type="primary"
            )
            download("Its tables (Excel)", f"{stem}.xlsx", lambda: report_workbook(as_typed(), price))
        st.markdown(f"**The report will say, of “{plain(option.name)}”:** {plain(content.headline(study))}")
        st.markdown("\n".join(f"- {plain(line)}" for line in findings.findings(study, option)))
