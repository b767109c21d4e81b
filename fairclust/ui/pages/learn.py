"""Learn: one lesson at a time, with its picture and verdict beside it."""

from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from fairclust.base import words
from fairclust.figures.curves import tradeoff_chart
from fairclust.theory.bounds import Guarantee, guarantee
from fairclust.ui import browser, canvas
from fairclust.ui.board import Board
from fairclust.ui.editing.toolbox import ANSWER, MOVE
from fairclust.ui.lessons import LESSONS
from fairclust.ui.lessons.lesson import Challenge, Knob, Lesson, Seen
from fairclust.ui.panels.chart import show_chart
from fairclust.ui.panels.plan_picture import can_step, show_plan
from fairclust.ui.session import Session
from fairclust.ui.shell import page_file
from fairclust.ui.widgets import bound, menu, plain

_KEY = "learn-board"
_TOOLS = [MOVE, ANSWER]


@dataclass
class OpenLesson:
    """The lesson that is open, with the reader's knobs and tries."""

    lesson: Lesson
    values: dict[str, Any]
    board: Board | None = None
    tries: dict[str, float] = field(default_factory=dict)

    @classmethod
    def opened(cls, slug: str, query: dict[str, str] | None = None) -> "OpenLesson":
        lesson = LESSONS.get(slug, next(iter(LESSONS.values())))
        values = {
            name: next((value for value in knob.values if str(value) == (query or {}).get(name)), knob.first)
            for name, knob in lesson.knobs.items()
        }
        return cls(lesson, values)


def page(session: Session) -> None:
    if "current" not in st.session_state:
        st.session_state["current"] = OpenLesson.opened(st.query_params.get("lesson", ""), st.query_params.to_dict())
    if query := browser.went_back(session, "keeping-unseen"):
        st.session_state["current"] = OpenLesson.opened(query.get("lesson", ""), query)
    current: OpenLesson = st.session_state["current"]
    lesson = current.lesson
    link = {"lesson": lesson.slug} | {
        name: str(value) for name, value in current.values.items() if value != lesson.knobs[name].first
    }
    browser.keep(session, "keeping-unseen", lesson=link)

    left, right = st.columns([2, 3], gap="medium")
    with left, st.container(gap="xsmall"):
        _chooser(lesson)
        st.markdown(f"#### {lesson.title}\n\n{lesson.text}", anchors=False)
        with st.container(key="knobs", gap="xsmall"):
            _knobs(current)
        notes = st.container(gap="xsmall")
        footer = st.container(horizontal=True, vertical_alignment="center")
    if current.board is None:
        current.board = Board(
            session.remember(
                ("lesson", lesson.slug, *current.values.items()),
                lambda: lesson.build(current.values),
                "Building the instance",
            ),
            session.centers_of,
        )
    board = current.board
    canvas.receive(board, _KEY, _TOOLS)
    with footer:
        leave = st.button("Open in Explore")
        stepping = can_step(board) and st.toggle("Step through", lesson.animated, key=f"stepping-{lesson.slug}")
    with right:
        result = show_plan(session, board, _KEY, _TOOLS, stepping=stepping, costs=())
    if leave:
        session.board.open(board.document)
        st.switch_page(page_file("explore"))
    if not result.report:
        return

    seen = Seen(current.values, board.document, result.centers, result.report)
    findings, challenge = session.remember(
        ("findings", board.document), lambda: (lesson.findings(seen), lesson.challenge(seen)), "The exact solver"
    )
    notes.markdown(f"{findings}\n\n**Try it.** {lesson.attempt}")
    if challenge:
        notes.info(_score(current, seen, challenge))
    if lesson.curve:
        instance, settings = seen.instance, board.document.settings
        promised = Guarantee() if board.document.is_own else guarantee(instance, settings.algorithm)
        curves = {"Measured": session.curve_of(instance, seen.centers)}
        with notes:
            figure = tradeoff_chart(curves, promised, [], (settings.alpha, result.report.least_beta), height=205)
            show_chart(figure.update_layout(xaxis_title="α", yaxis_title="Least β"), "lesson-curve")


def _open(slug: str) -> None:
    st.session_state["current"] = OpenLesson.opened(slug)


def _chooser(lesson: Lesson) -> None:
    slugs = list(LESSONS)
    index = slugs.index(lesson.slug)
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        st.button("‹", on_click=_open, args=(slugs[index - 1],), disabled=not index, key="previous-lesson")
        titles = {slug: f"{number}. {LESSONS[slug].title}" for number, slug in enumerate(slugs, 1)}
        menu("Lesson", "lesson", lesson.slug, _open, titles, label_visibility="collapsed")
        st.button("Next ›", on_click=_open, args=(slugs[(index + 1) % len(slugs)],), disabled=index == len(slugs) - 1)


def _knobs(current: OpenLesson) -> None:
    knobs = list(current.lesson.knobs.items())
    menus = sum(isinstance(knob.first, str) for _, knob in knobs)
    across = 2 if menus > 1 else max(2, len(knobs))  # menus need the width, and sliders do not
    for start in range(0, len(knobs), across):
        for column, (name, knob) in zip(st.columns(across), knobs[start : start + across], strict=False):
            with column:
                _knob(current, name, knob)


def _knob(current: OpenLesson, name: str, knob: Knob) -> None:
    def turn(value: Any) -> None:
        st.session_state["current"] = replace(
            current, values=st.session_state["current"].values | {name: value}, board=None, tries={}
        )

    widget: Any = st.selectbox if isinstance(knob.first, str) else st.select_slider
    bound(
        widget,
        plain(knob.label),
        f"knob-{current.lesson.slug}-{name}",
        current.values[name],
        turn,
        options=list(knob.values),
    )


def _score(current: OpenLesson, seen: Seen, challenge: Challenge) -> str:
    name = {"least_beta": "least β", "least_alpha": "least α"}[challenge.measure]
    value, limit = getattr(seen.report, challenge.measure), words.at_least(challenge.bound)
    if not seen.document.is_own:
        return f"**Challenge:** get {name} below {limit}. The algorithm has {words.at_most(value)}."
    current.tries[repr(seen.centers)] = value
    if value < challenge.bound * (1 - 1e-9):
        return f"**You beat it:** {name} is {words.at_most(value)}, below {limit}."
    return (
        f"**The bound holds.** Your {name} is {words.at_most(value)}; your best in "
        f"{words.count(len(current.tries), 'try', 'tries')} is {words.at_most(min(current.tries.values()))}. By "
        f"{challenge.source}, no plan gets below {limit}."
    )
