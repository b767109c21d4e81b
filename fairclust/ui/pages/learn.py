"""Learn: one lesson at a time, with its task, picture and verdict beside it."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import streamlit as st

from fairclust.auditor import audit
from fairclust.base import InputError
from fairclust.figures.tradeoff import tradeoff_chart
from fairclust.planning.document import Document
from fairclust.theory.bounds import Guarantee, guarantee
from fairclust.ui import browser, canvas
from fairclust.ui.board import Board
from fairclust.ui.lessons import LESSONS, MAIN_PATH, SIDE_TRIPS, recap
from fairclust.ui.lessons.attempts import attempt_in, attempted, knobs_in, link_to
from fairclust.ui.lessons.lesson import Knob, Lesson, Seen, Task
from fairclust.ui.panels.chart import show_chart
from fairclust.ui.panels.plan_picture import can_step, show_plan
from fairclust.ui.results import Result
from fairclust.ui.session import Session
from fairclust.ui.shell import page_file
from fairclust.ui.widgets import bound, menu, plain, presenting_toggle

_KEY = "learn-board"
_KEEPING = "keeping-unseen"
_HEIGHT = "clamp(16rem, min(100vh - 23.5rem, 62vw), 44rem)"
TRIES = 3  # at an impossible task, before the reason is shown unasked
TITLES = {
    **{lesson.slug: f"{number}. {lesson.title}" for number, lesson in enumerate(MAIN_PATH, 1)},
    recap.SLUG: f"Recap: {recap.TITLE}",
    **{lesson.slug: f"Side trip: {lesson.title}" for lesson in SIDE_TRIPS},
}


@dataclass
class Visit:
    """The lesson that is open. Its board is built from `query` when it is first shown."""

    query: dict[str, str]
    board: Board | None = None
    has_tried: bool = False
    is_explained: bool = False

    @property
    def slug(self) -> str:
        return self.query["lesson"] if self.query.get("lesson") in TITLES else MAIN_PATH[0].slug


def page(session: Session) -> None:
    st.session_state.setdefault("visit", Visit(st.query_params.to_dict()))
    st.session_state.setdefault("finished", set())
    if query := browser.went_back(session, _KEEPING):
        _open(query)
    visit: Visit = st.session_state["visit"]
    keeping = st.container()  # in one place for every lesson, so that it is there to hear of Back and Forward
    link = _recap() if visit.slug == recap.SLUG else _lesson(session, visit, LESSONS[visit.slug])
    with keeping:
        browser.keep(session, _KEEPING, lesson=link)


def _open(query: Mapping[str, str], has_tried: bool = False) -> None:
    st.session_state["visit"] = Visit(dict(query), has_tried=has_tried)


def _chooser(slug: str) -> None:
    def go(slug: str) -> None:
        _open({"lesson": slug})

    slugs = list(TITLES)
    index = slugs.index(slug)
    titles = {other: "✓ " * (other in st.session_state["finished"]) + title for other, title in TITLES.items()}
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        st.button("‹", on_click=go, args=(slugs[index - 1],), disabled=not index, key="previous-lesson")
        # A menu whose labels change would take the browser's old label for a new choice, so a tick replaces it.
        menu(
            "Lesson", f"lesson-menu-{len(st.session_state['finished'])}", slug, go, titles, label_visibility="collapsed"
        )
        st.button("Next ›", on_click=go, args=(slugs[(index + 1) % len(slugs)],), disabled=index == len(slugs) - 1)


def _recap() -> dict[str, str]:
    with st.container(width=560):
        _chooser(recap.SLUG)
    st.markdown(f"#### {recap.TITLE}\n\n{recap.TEXT}", anchors=False)
    table = st.container(key="recap")
    for number, (question, cells) in enumerate(recap.ROWS.items()):
        heading, *columns = table.columns(4, vertical_alignment="center")
        heading.markdown(f"**{question}**")
        for column, space, cell in zip(columns, recap.SPACES, cells, strict=True):
            label = f"{space}: **{cell.result}**  \n:small[Theorem {cell.theorem}]"
            column.button(label, key=f"recap-{number}-{space}", on_click=_open, args=(cell.query,), width="stretch")
    return {"lesson": recap.SLUG}


def _lesson(session: Session, visit: Visit, lesson: Lesson) -> dict[str, str]:
    """Returns the link to the attempt on screen."""
    values = knobs_in(lesson, visit.query)
    start, task = session.remember(
        ("lesson", lesson.slug, *values.items()),
        lambda: (lesson.build(values), lesson.task(values)),
        "Building the instance",
    )
    board = visit.board = visit.board or _board(session, start, visit.query)
    canvas.receive(board, _KEY, lesson.tools)
    visit.has_tried |= bool(board.past)
    visit.is_explained |= task.solution is None and len(board.past) >= TRIES

    def seen_in(document: Document, result: Result) -> Seen | None:
        if not result.plan or not (result.report or document.proposal):
            return None
        return Seen(values, document, result.centers, result.report or audit(document.instance, result.centers))

    def judge(document: Document, result: Result) -> dict[str, str]:
        return _standing(task, seen_in(document, result), visit.is_explained)

    seen = seen_in(board.document, session.result_of(board.document))
    if _standing(task, seen, visit.is_explained)["state"] == "done":
        st.session_state["finished"].add(lesson.slug)

    left, right = st.container(key="lesson").columns([2, 3], gap="medium")
    with left, st.container(gap="xsmall"):
        _chooser(lesson.slug)
        st.markdown(f"#### {lesson.title}\n\n{lesson.text}", anchors=False)
        with st.container(key="lesson-extras", gap="xsmall"):
            with st.container(key="knobs", gap="xsmall"):
                _knobs(lesson, values)
            notes = st.container(gap="xsmall")
            with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
                show_me = partial(_show_me, session, visit, task, values, start)
                st.button(
                    "Show me",
                    on_click=show_me,
                    disabled=not visit.has_tried,
                    help=None if visit.has_tried else "Have a try first",
                )
                st.button(
                    "Start again", on_click=_open, args=({"lesson": lesson.slug}, True), disabled=not visit.has_tried
                )
                leave = st.button("Open in Explore")
                stepping = can_step(board) and st.toggle("Step through", lesson.animated, key=f"stepping-{lesson.slug}")
                presenting_toggle()
    with right:
        show_plan(session, board, _KEY, [*lesson.tools], stepping=stepping, costs=(), judge=judge, height=_HEIGHT)
    if leave:
        session.board.open(replace(board.document, proposal=None))
        st.switch_page(page_file("explore"))
    if seen and not stepping and (task.solution or visit.is_explained):  # the findings would give the end away
        with notes:
            _findings(session, lesson, seen)
    return link_to(lesson, values, start, board.document)


def _board(session: Session, start: Document, query: Mapping[str, str]) -> Board:
    board = Board(start, session.centers_of)
    try:
        board.edit(attempted, attempt_in(query, start))
    except InputError as error:
        board.notice = f"{error} The lesson starts afresh."
    return board


def _standing(task: Task, seen: Seen | None, is_explained: bool) -> dict[str, str]:
    if seen and task.is_done(seen):
        return {"state": "done", "lead": "Done ✓", "text": task.moral}
    if task.solution is None and is_explained:
        return {"state": "done", "lead": "It cannot be done.", "text": task.moral}
    return {"state": "open", "lead": "Your task.", "text": task.text}


def _show_me(session: Session, visit: Visit, task: Task, values: dict[str, Any], start: Document) -> None:
    visit.is_explained = True
    if task.solution is None or visit.board is None:
        return
    centers = session.centers_of(start)
    solution = task.solution(Seen(values, start, centers, audit(start.instance, centers)))
    if solution.knobs:
        _turn(visit.slug, values | dict(solution.knobs))
    else:
        visit.board.edit(attempted, solution)


def _findings(session: Session, lesson: Lesson, seen: Seen) -> None:
    st.markdown(session.remember(("findings", seen.document), lambda: lesson.findings(seen), "The exact solver"))
    if lesson.curve:
        settings = seen.document.settings
        bounds = () if seen.document.is_own else guarantee(seen.instance, settings.algorithm).bounds
        # There is room for one: the theorem that trades α for β.
        promised = Guarantee(tuple(bound for bound in bounds if bound.source in ("Theorem 18", "Theorem 19")))
        curves = {"This plan": session.curve_of(seen.instance, seen.centers)}
        figure = tradeoff_chart(curves, promised, chosen=(settings.alpha, seen.report.least_beta), height=205)
        show_chart(figure.update_layout(xaxis_title="<i>α</i>"), "lesson-curve")


def _turn(slug: str, values: Mapping[str, Any]) -> None:
    _open({"lesson": slug} | {name: str(value) for name, value in values.items()}, has_tried=True)


def _knobs(lesson: Lesson, values: dict[str, Any]) -> None:
    knobs = list(lesson.knobs.items())
    menus = sum(isinstance(knob.first, str) for _, knob in knobs)
    across = 2 if menus > 1 else max(1, len(knobs))  # menus need the width, and sliders do not
    for start in range(0, len(knobs), across):
        for column, (name, knob) in zip(st.columns(across), knobs[start : start + across], strict=False):
            with column:
                _knob(lesson, name, knob, values[name])


def _knob(lesson: Lesson, name: str, knob: Knob, value: Any) -> None:
    def turn(value: Any) -> None:
        _turn(lesson.slug, knobs_in(lesson, st.session_state["visit"].query) | {name: value})

    widget: Any = st.selectbox if isinstance(knob.first, str) else st.select_slider
    bound(
        widget,
        plain(knob.label),
        f"knob-{lesson.slug}-{name}",
        value,
        turn,
        options=list(knob.values),
        format_func=lambda value: knob.titles.get(value, str(value)),
    )
