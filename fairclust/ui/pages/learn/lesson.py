"""One lesson: its text, a guess, the task and its knobs on the left, and the picture on the right."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from fairclust.auditor import audit
from fairclust.base import InputError
from fairclust.figures.tradeoff import tradeoff_chart
from fairclust.planning.document import Document
from fairclust.planning.links import link_to as link_to_document
from fairclust.theory.bounds import Guarantee, guarantee
from fairclust.ui import canvas
from fairclust.ui.board import Board
from fairclust.ui.canvas.picture import HISTORY, ZOOMING, Frame
from fairclust.ui.lessons import MAIN_PATH
from fairclust.ui.lessons.attempts import attempt_in, attempted, knobs_in, link_to
from fairclust.ui.lessons.lesson import Knob, Lesson, Seen, Task, Values
from fairclust.ui.lessons.visit import SHOWN, Visit
from fairclust.ui.pages.learn.menu import chooser, open_lesson
from fairclust.ui.pages.learn.picture import guessing_picture, lesson_picture, seen_in
from fairclust.ui.pages.learn.questions import ask, say_outcome
from fairclust.ui.panels import share
from fairclust.ui.panels.chart import show_chart
from fairclust.ui.panels.existence import few_blockers
from fairclust.ui.panels.plan_picture import can_step, show_plan
from fairclust.ui.progress import Progress
from fairclust.ui.session import Session
from fairclust.ui.widgets import bound, page_file, presenting_toggle

_KEY = "learn-board"
_FRAME = Frame("100vh - 64px", narrow="min(80vw, 36svh)", buttons=(*HISTORY, *ZOOMING), is_anchored=True)


def show_lesson(session: Session, visit: Visit, lesson: Lesson, progress: Progress) -> dict[str, str]:
    """Returns the link to the attempt on screen."""
    values = knobs_in(lesson, visit.query)
    start, task = session.remember(
        ("lesson", lesson.slug, *values.items()),
        lambda: (lesson.build(values), lesson.task(values)),
        "Building the instance",
    )
    board = visit.board or _open_board(session, visit, start)
    choice = progress.answer_to(lesson.slug)
    is_fresh = not visit.has_tried and all(values[name] == knob.first for name, knob in lesson.knobs.items())
    asked = lesson.guess if lesson.is_as_set(values) else None
    guess = asked if is_fresh and choice is None and not progress.is_ticked(lesson.slug) else None
    tools = () if guess else lesson.tools
    canvas.receive(board, _KEY, tools)

    seen = seen_in(values, board.document, session.result_of(board.document))
    visit.note(task, seen)
    if visit.is_explained and task.has_blockers:
        visit.blockers = session.remember(("blockers", start), lambda: few_blockers(start), "Finding the groups")
    if visit.has_won(lesson, task, seen):
        progress.tick(lesson.slug)
    is_over = visit.is_over(task, seen)
    link = link_to(lesson, values, start, board.document) | (SHOWN if visit.was_shown else {})

    left, right = st.container(key="lesson").columns([30, 70], gap="small")
    with left, st.container(gap="xsmall"):
        chooser(lesson.slug, progress)
        st.markdown(f"#### {lesson.title}\n\n{lesson.text}".replace(" = ", "\xa0=\xa0"), anchors=False)
        if guess:
            st.markdown(f"**{guess.text}**")
            ask(guess, lesson.slug, progress, may_skip=True)
        else:
            if asked and not asked.waits:
                st.markdown(f"*{asked.text}* {say_outcome(asked, choice)}")
            if lesson.task_knob:
                _knob(lesson, lesson.task_knob, values)
        extras = st.container(key="lesson-extras", gap="xsmall")
    stepping = False
    with extras:
        if not guess:
            # Below the knob, and on a phone below the picture, so that neither moves when the task ends.
            if asked and asked.waits and is_over:
                st.markdown(f"*{asked.text}* {say_outcome(asked, choice)}")
            elif asked and asked.waits and choice:
                st.markdown(f"*{asked.text}* You said “{choice}”. Now find out.")
            _further_knobs(visit, lesson, values, is_over or progress.is_ticked(lesson.slug))
            notes = st.container(gap="xsmall")
            if can_step(board) and (lesson.animated or lesson not in MAIN_PATH):
                stepping = st.toggle("Step through", lesson.animated, key=f"stepping-{lesson.slug}")
        _buttons(session, visit, partial(_show_me, session, visit, lesson, task, values, start), link, bool(guess))
    with right, st.container(key="stage"):
        draw = guessing_picture if guess else partial(lesson_picture, lesson, task, values, visit)
        show_plan(session, board, _KEY, tools, draw, _FRAME, stepping=stepping)
    if seen and not guess and not stepping and (task.solution or visit.is_explained):  # or they give the end away
        with notes:
            _findings(session, lesson, seen, is_over)
    return link


def _open_board(session: Session, visit: Visit, start: Document) -> Board:
    board = visit.board = Board(start, session.centers_of)
    try:
        board.edit(attempted, attempt_in(visit.query, start))
    except InputError as error:
        board.notice = f"{error} The lesson starts afresh."
    visit.linked_moves = len(board.past)
    return board


def _buttons(
    session: Session, visit: Visit, show_me: Callable[[], None], link: dict[str, str], is_guessing: bool
) -> None:
    assert visit.board
    document = replace(visit.board.document, proposal=None)
    if visit.has_tried:
        with st.container(horizontal=True, gap="xsmall"):
            st.button("Show me", on_click=show_me)
            st.button("Start again", on_click=open_lesson, args=({"lesson": link["lesson"]},))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        presenting_toggle()
        if st.button("Share", type="tertiary"):
            share.dialog(("learn", link), ("explore", link_to_document(document)), offers_tasks=False)
        if not is_guessing and st.button("Open in Explore", type="tertiary"):
            session.board.open(document)
            st.switch_page(page_file("explore"))


def _show_me(session: Session, visit: Visit, lesson: Lesson, task: Task, values: Values, start: Document) -> None:
    visit.query |= SHOWN
    if task.solution is None or visit.board is None:
        return
    centers = session.centers_of(start)
    solution = task.solution(Seen(values, start, centers, audit(start.instance, centers)))
    if solution.knobs:
        _turn(visit, lesson, solution.knobs)
    else:
        visit.board.edit(attempted, solution)


def _findings(session: Session, lesson: Lesson, seen: Seen, is_over: bool) -> None:
    if text := session.remember(("findings", seen.document), lambda: lesson.findings(seen), "The exact solver"):
        st.markdown(text)
    if lesson.curve and is_over:
        settings = seen.document.settings
        bounds = () if seen.document.is_own else guarantee(seen.instance, settings.algorithm).bounds
        # There is room for one: the theorem that trades α for β.
        promised = Guarantee(tuple(bound for bound in bounds if bound.source in ("Theorem 18", "Theorem 19")))
        curves = {"This plan": session.curve_of(seen.instance, seen.centers)}
        figure = tradeoff_chart(
            curves, promised, instance=seen.instance, chosen=(settings.alpha, seen.report.least_beta), height=205
        )
        show_chart(figure.update_layout(xaxis_title="<i>α</i>"), "lesson-curve")


def _turn(visit: Visit, lesson: Lesson, changes: Mapping[str, Any]) -> None:
    values = knobs_in(lesson, visit.query) | dict(changes)
    is_same_task = changes.keys() == {lesson.task_knob}
    shown = SHOWN if visit.was_shown and is_same_task else {}
    open_lesson({"lesson": lesson.slug} | {name: str(value) for name, value in values.items()} | shown, has_turned=True)


def _further_knobs(visit: Visit, lesson: Lesson, values: Values, are_earned: bool) -> None:
    """They come once the task is over, or where a link has set them."""

    def is_taught(knob: Knob) -> bool:
        return not any(symbol in knob.label for symbol in lesson.untaught)

    are_open = are_earned or not lesson.is_as_set(values) or (visit.has_turned and not lesson.task_knob)
    names = [
        name
        for name, knob in lesson.knobs.items()
        if name != lesson.task_knob and (values[name] != knob.first or (are_open and is_taught(knob)))
    ]
    with st.container(key="knobs", gap="xsmall"):
        for start in range(0, len(names), 2):
            for column, name in zip(st.columns(2), names[start : start + 2], strict=False):
                with column:
                    _knob(lesson, name, values)


def _knob(lesson: Lesson, name: str, values: Values) -> None:
    knob = lesson.knobs[name]
    widget: Any = st.selectbox if isinstance(knob.first, str) else st.select_slider
    bound(
        widget,
        knob.label,
        f"knob-{lesson.slug}-{name}",
        values[name],
        lambda value: _turn(st.session_state["visit"], lesson, {name: value}),
        options=list(knob.values),
        format_func=lambda value: knob.titles.get(value, str(value)),
    )
