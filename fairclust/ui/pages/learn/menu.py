"""Which lesson is open, and the menu that leads to the others."""

from collections.abc import Mapping

import streamlit as st

from fairclust.ui.lessons import MAIN_PATH, SIDE_TRIPS, recap, self_test
from fairclust.ui.lessons.visit import Visit
from fairclust.ui.progress import Progress
from fairclust.ui.widgets import menu

TITLES = {
    **{lesson.slug: f"{number}. {lesson.title}" for number, lesson in enumerate(MAIN_PATH, 1)},
    recap.SLUG: f"Recap: {recap.TITLE}",
    self_test.SLUG: self_test.TITLE,
    **{lesson.slug: f"Side trip: {lesson.title}" for lesson in SIDE_TRIPS},
}


def slug_of(visit: Visit) -> str:
    return visit.query["lesson"] if visit.query.get("lesson") in TITLES else MAIN_PATH[0].slug


def open_lesson(query: Mapping[str, str], has_turned: bool = False) -> None:
    st.session_state["visit"] = Visit(dict(query), has_turned=has_turned)


def chooser(slug: str, progress: Progress) -> None:
    def go(slug: str) -> None:
        open_lesson({"lesson": slug})

    slugs = list(TITLES)
    index = slugs.index(slug)
    ticked = [other for other in slugs if progress.is_ticked(other)]
    titles = TITLES | {other: f"✓ {TITLES[other]}" for other in ticked}
    with st.container(horizontal=True, gap="xxsmall", wrap=False):
        st.button("‹", on_click=go, args=(slugs[index - 1],), disabled=not index, key="previous-lesson")
        # A menu whose labels change would take the browser's old label for a new choice, so a tick replaces it.
        menu("Lesson", f"lesson-menu-{len(ticked)}", slug, go, titles, label_visibility="collapsed")
        st.button(
            "Next ›",
            on_click=go,
            args=(slugs[(index + 1) % len(slugs)],),
            disabled=index == len(slugs) - 1,
            type="primary" if slug in ticked else "secondary",
        )
