"""The page itself, which opens a lesson, the recap or the self-test."""

import streamlit as st

from fairclust.ui import browser
from fairclust.ui.lessons import LESSONS, recap, self_test
from fairclust.ui.lessons.visit import Visit
from fairclust.ui.pages.learn import ending
from fairclust.ui.pages.learn.lesson import show_lesson
from fairclust.ui.pages.learn.menu import chooser, open_lesson, slug_of
from fairclust.ui.progress import Progress
from fairclust.ui.session import Session
from fairclust.ui.widgets import presenting_toggle

_KEEPING = "keeping-unseen"


def page(session: Session) -> None:
    st.session_state.setdefault("visit", Visit(st.query_params.to_dict()))
    if query := browser.went_back(session, _KEEPING):
        open_lesson(query)
    visit: Visit = st.session_state["visit"]
    slug = slug_of(visit)
    progress = Progress.current()
    keeping = st.container(key="unseen")  # in one place for every lesson, so that it hears of Back and Forward
    if ending.has_finished_self_test(progress):
        progress.tick(self_test.SLUG)
    link = {"lesson": slug}
    if slug in LESSONS:
        link = show_lesson(session, visit, LESSONS[slug], progress)
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            with st.container(width=560):
                chooser(slug, progress)
            presenting_toggle()
        if slug == recap.SLUG:
            ending.show_recap(session)
        else:
            ending.show_self_test(progress)
    with keeping:
        browser.keep(session, _KEEPING, lesson=link)
        progress.keep()
